; The Traveller's Problem: the cheapest flights from home through all destinations and back.
; docs/trips.md explains the model. A problem uses only the parts that it needs.
;
; There is no clock. Each flight has fixed times, and the fluents `connected`, `booked` and
; `staying` hold three times before which the next flight may not depart.
(define (domain trip)
  (:requirements :typing :negative-preconditions :conditional-effects :numeric-fluents)
  (:types airport flight appointment)

  (:predicates
    (at ?a - airport)
    (route ?f - flight ?from ?to - airport)
    (visited ?a - airport)                  ; The traveller has landed there.
    (only-once ?a - airport)                ; It allows one landing at most,
    (closed ?a - airport)                   ; and that has been made.
    (venue ?e - appointment ?a - airport)
    (attended ?e - appointment)
    (needs-stay ?a - airport)               ; It needs one unbroken stay,
    (has-stayed ?a - airport)               ; and that has been made.
    (wished ?a - airport)                   ; It has a preferred length of stay,
    (reviewed ?a - airport)                 ; and the time missed there has been counted.
    (over))                                 ; Counting has begun, so flying has ended.

  (:functions
    ; What the problem gives.
    (departs ?f - flight)
    (arrives ?f - flight)
    (price ?f - flight)
    (connection ?a - airport)               ; The least time between landing and leaving.
    (deadline)                              ; The latest time for a landing.
    (starts ?e - appointment)
    (ends ?e - appointment)
    (least-stay ?a - airport)
    (wished-least ?a - airport)
    (wished-most ?a - airport)

    ; What changes on the way. All start at 0.
    (landed)                                ; The time of the last landing.
    (connected)                             ; The end of the connection time after it.
    (booked)                                ; The end of the last appointment attended.
    (staying)                               ; The end of the last unbroken stay.
    (stayed ?a - airport)                   ; The sum of all finished stays there.

    ; What the metric may weigh. All start at 0.
    (spent)
    (flights)
    (flying)                                ; Time in the air.
    (missed))                               ; Time by which preferred stays are missed.

  (:action fly
    :parameters (?f - flight ?from ?to - airport)
    :precondition (and (route ?f ?from ?to)
                       (at ?from)
                       (not (closed ?to))
                       (not (over))
                       (>= (departs ?f) (connected))
                       (>= (departs ?f) (booked))
                       (>= (departs ?f) (staying))
                       (<= (arrives ?f) (deadline)))
    :effect (and (not (at ?from))
                 (at ?to)
                 (visited ?to)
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
    :precondition (and (needs-stay ?a)
                       (at ?a))
    :effect (and (has-stayed ?a)
                 (assign (staying) (+ (landed) (least-stay ?a)))))

  ; Keeps the traveller here until the appointment ends. `booked` may only move forwards, so
  ; several appointments at one stop are attended in the order in which they end.
  (:action attend
    :parameters (?e - appointment ?a - airport)
    :precondition (and (venue ?e ?a)
                       (at ?a)
                       (<= (landed) (starts ?e))
                       (<= (booked) (ends ?e)))
    :effect (and (attended ?e)
                 (assign (booked) (ends ?e))))

  ; After the last flight, counts the time by which a preferred stay was missed.
  (:action review
    :parameters (?a - airport)
    :precondition (and (wished ?a)
                       (not (reviewed ?a)))
    :effect (and (reviewed ?a)
                 (over)
                 (when (< (stayed ?a) (wished-least ?a))
                       (increase (missed) (- (wished-least ?a) (stayed ?a))))
                 (when (> (stayed ?a) (wished-most ?a))
                       (increase (missed) (- (stayed ?a) (wished-most ?a)))))))
