; A librarian returns books to their shelves with a cart that has a few slots.
; Classical, with action costs.
(define (domain book-cart)
  (:requirements :strips :typing :action-costs)
  (:types spot book slot)
  (:predicates
    (aisle ?from ?to - spot)
    (cart-at ?spot - spot)
    (lies-at ?book - book ?spot - spot)
    (holds ?slot - slot ?book - book)
    (free ?slot - slot))
  (:functions (metres ?from ?to - spot) (total-cost))

  (:action push
    :parameters (?from ?to - spot)
    :precondition (and (cart-at ?from) (aisle ?from ?to))
    :effect (and (not (cart-at ?from)) (cart-at ?to)
                 (increase (total-cost) (metres ?from ?to))))

  (:action load
    :parameters (?book - book ?slot - slot ?spot - spot)
    :precondition (and (cart-at ?spot) (lies-at ?book ?spot) (free ?slot))
    :effect (and (not (lies-at ?book ?spot)) (not (free ?slot)) (holds ?slot ?book)
                 (increase (total-cost) 1)))

  (:action shelve
    :parameters (?book - book ?slot - slot ?spot - spot)
    :precondition (and (cart-at ?spot) (holds ?slot ?book))
    :effect (and (lies-at ?book ?spot) (free ?slot) (not (holds ?slot ?book))
                 (increase (total-cost) 1))))
