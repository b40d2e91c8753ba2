; A gardener waters beds from a can that is filled at a tap, in as few minutes as possible.
; Numeric: the can and the beds hold litres.
(define (domain watering)
  (:requirements :typing :fluents)
  (:types place)
  (:predicates (path ?from ?to - place) (gardener-at ?place - place) (tap ?place - place))
  (:functions (can) (capacity) (thirst ?place - place) (minutes))

  (:action walk
    :parameters (?from ?to - place)
    :precondition (and (gardener-at ?from) (path ?from ?to))
    :effect (and (not (gardener-at ?from)) (gardener-at ?to) (increase (minutes) 3)))

  (:action fill
    :parameters (?place - place)
    :precondition (and (gardener-at ?place) (tap ?place) (< (can) (capacity)))
    :effect (and (assign (can) (capacity)) (increase (minutes) 2)))

  (:action pour
    :parameters (?place - place)
    :precondition (and (gardener-at ?place) (>= (can) 1) (>= (thirst ?place) 1))
    :effect (and (decrease (can) 1) (decrease (thirst ?place) 1) (increase (minutes) 1))))
