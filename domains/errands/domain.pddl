; A free afternoon in town. Not every errand is worth the walk, so the problems state preferences.
(define (domain errands)
  (:requirements :typing :action-costs :preferences)
  (:types place item)
  (:predicates (at ?p - place) (street ?from ?to - place) (sells ?p - place ?i - item)
               (has ?i - item) (lies ?i - item ?p - place) (hands-free))
  (:functions (minutes ?from ?to - place) (total-cost))

  (:action walk
    :parameters (?from ?to - place)
    :precondition (and (at ?from) (street ?from ?to))
    :effect (and (not (at ?from)) (at ?to) (increase (total-cost) (minutes ?from ?to))))

  (:action buy
    :parameters (?i - item ?p - place)
    :precondition (and (at ?p) (sells ?p ?i) (hands-free))
    :effect (and (has ?i) (not (hands-free)) (increase (total-cost) 2)))

  (:action leave
    :parameters (?i - item ?p - place)
    :precondition (and (at ?p) (has ?i))
    :effect (and (not (has ?i)) (lies ?i ?p) (hands-free) (increase (total-cost) 1))))
