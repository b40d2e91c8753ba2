; The Optimal Search Path: the steps that most probably find an object moving by a Markov model.
; docs/search.md explains the model. Chances are weights over a total, so that thirds stay exact.
(define (domain search)
  (:requirements :typing :negative-preconditions :conditional-effects :numeric-fluents)
  (:types cell)
  (:predicates (at ?c - cell) (adjacent ?from ?to - cell) (flows ?from ?to - cell)
               (moved) (searched))
  (:functions
    (mass ?c - cell)  ; The chance that the object is here and has not been found, as a weight.
    (pod ?c - cell)   ; The chance that a search finds it, if it is here.
    (weight ?from ?to - cell) (total ?from - cell)
    (found) (steps-left))

  ; A step is at most one move, one search, and then the object's turn.
  (:action move
    :parameters (?from ?to - cell)
    :precondition (and (at ?from) (adjacent ?from ?to) (not (moved)))
    :effect (and (not (at ?from)) (at ?to) (moved)))

  (:action search
    :parameters (?c - cell)
    :precondition (and (at ?c) (not (searched)))
    :effect (and (moved) (searched) (decrease (steps-left) 1)
                 (increase (found) (* (mass ?c) (pod ?c)))
                 (decrease (mass ?c) (* (mass ?c) (pod ?c)))))

  (:action drift
    :parameters ()
    :precondition (and (searched) (>= (steps-left) 1))
    :effect (and (not (moved)) (not (searched))
                 (forall (?c - cell) (decrease (mass ?c) (mass ?c)))
                 (forall (?from ?to - cell)
                   (when (flows ?from ?to)
                     (increase (mass ?to)
                               (/ (* (mass ?from) (weight ?from ?to)) (total ?from))))))))
