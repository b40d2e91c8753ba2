; The Traveller's Problem: the cheapest flights from home through all destinations and back.
; docs/trips.md explains the model. A problem uses only the parts that it needs.
(define (domain trip)
  (:requirements :typing :negative-preconditions :conditional-effects :numeric-fluents)
  (:types airport flight appointment)
  (:predicates
    (at ?a - airport) (route ?f - flight ?from ?to - airport) (visited ?a - airport)
    (only-once ?a - airport) (closed ?a - airport)
    (venue ?e - appointment ?a - airport) (attended ?e - appointment)
    (needs-stay ?a - airport) (has-stayed ?a - airport)
    (wished ?a - airport) (reviewed ?a - airport) (over))
  (:functions
    (departs ?f - flight) (arrives ?f - flight) (price ?f - flight)
    (connection ?a - airport) (deadline)
    (starts ?e - appointment) (ends ?e - appointment)
    (least-stay ?a - airport) (wished-least ?a - airport) (wished-most ?a - airport)
    (landed)
    (connected) (booked) (staying)  ; Three times before which no flight may be taken.
    (stayed ?a - airport)
    (spent) (flights) (flying) (missed))

  (:action fly
    :parameters (?f - flight ?from ?to - airport)
    :precondition (and (route ?f ?from ?to) (at ?from) (not (closed ?to)) (not (over))
                       (>= (departs ?f) (connected)) (>= (departs ?f) (booked))
                       (>= (departs ?f) (staying)) (<= (arrives ?f) (deadline)))
    :effect (and (not (at ?from)) (at ?to) (visited ?to)
                 (when (only-once ?to) (closed ?to))
                 (increase (stayed ?from) (- (departs ?f) (landed)))
                 (assign (landed) (arrives ?f))
                 (assign (connected) (+ (arrives ?f) (connection ?to)))
                 (increase (spent) (price ?f))
                 (increase (flights) 1)
                 (increase (flying) (- (arrives ?f) (departs ?f)))))

  ; Makes this stop the unbroken stay that the destination needs.
  (:action stay
    :parameters (?a - airport)
    :precondition (and (needs-stay ?a) (at ?a))
    :effect (and (has-stayed ?a) (assign (staying) (+ (landed) (least-stay ?a)))))

  (:action attend
    :parameters (?e - appointment ?a - airport)
    :precondition (and (venue ?e ?a) (at ?a) (<= (landed) (starts ?e)) (<= (booked) (ends ?e)))
    :effect (and (attended ?e) (assign (booked) (ends ?e))))

  ; After the last flight, counts the time by which a wished stay was missed.
  (:action review
    :parameters (?a - airport)
    :precondition (and (wished ?a) (not (reviewed ?a)))
    :effect (and (reviewed ?a) (over)
                 (when (< (stayed ?a) (wished-least ?a))
                       (increase (missed) (- (wished-least ?a) (stayed ?a))))
                 (when (> (stayed ?a) (wished-most ?a))
                       (increase (missed) (- (stayed ?a) (wished-most ?a)))))))
