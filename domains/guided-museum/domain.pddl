; Guides lead their groups through a museum and give talks at its works. The tours go on at the
; same time, and the last one should end as early as possible. All times are in minutes.
;
; The groups get in each other's way: there is one lift, and a work has room for one group.
; Some rooms have opening hours, and listening is tiring.
;
; Temporal: each action lasts for its duration. A condition holds "at start", "at end" or
; "over all" the time in between, and an effect happens "at start" or "at end".
(define (domain guided-museum)
  (:requirements :typing :fluents :durative-actions :timed-initial-literals)
  (:types guide group room work)

  (:predicates
    ; What never changes.
    (leads ?guide - guide ?group - group)
    (door ?from ?to - room)
    (shaft ?from ?to - room)            ; The lift goes between these rooms, on different floors.
    (bench ?room - room)
    (shown-in ?work - work ?room - room)

    ; What the clock changes. A problem says when, as in (at 20 (open east-wing)).
    (open ?room - room)

    ; What the plan changes.
    (in ?group - group ?room - room)    ; The guide is always with the group.
    (heard ?group - group ?work - work)
    (lift-at ?room - room)              ; While the lift moves, it is at no room.

    ; Two locks. An action takes one at its start and gives it back at its end,
    ; so no other action that needs it can run in between.
    (free ?guide - guide)
    (vacant ?work - work))

  (:functions
    (walk-minutes ?from ?to - room)
    (lift-minutes ?from ?to - room)
    (talk-minutes ?work - work)
    (stamina ?group - group)            ; For how many minutes a rested group can listen.
    (energy ?group - group))            ; How many of those it has left. Only this number changes.

  ; A group may leave a closed room, but not enter one.
  (:durative-action walk
    :parameters (?guide - guide ?group - group ?from ?to - room)
    :duration (= ?duration (walk-minutes ?from ?to))
    :condition (and (at start (leads ?guide ?group))
                    (at start (free ?guide))
                    (at start (in ?group ?from))
                    (at start (door ?from ?to))
                    (over all (open ?to)))
    :effect (and (at start (not (free ?guide)))
                 (at start (not (in ?group ?from)))
                 (at end (in ?group ?to))
                 (at end (free ?guide))))

  ; The lift stays where its last ride ended. A group on another floor
  ; has to call it, and waits at the door while it comes.
  (:durative-action call-lift
    :parameters (?guide - guide ?group - group ?from ?to - room)
    :duration (= ?duration (lift-minutes ?from ?to))
    :condition (and (at start (leads ?guide ?group))
                    (at start (free ?guide))
                    (at start (in ?group ?to))
                    (at start (lift-at ?from))
                    (at start (shaft ?from ?to)))
    :effect (and (at start (not (free ?guide)))
                 (at start (not (lift-at ?from)))
                 (at end (lift-at ?to))
                 (at end (free ?guide))))

  ; The lift carries one group: once it has left, no other finds it anywhere until it arrives.
  (:durative-action ride-lift
    :parameters (?guide - guide ?group - group ?from ?to - room)
    :duration (= ?duration (lift-minutes ?from ?to))
    :condition (and (at start (leads ?guide ?group))
                    (at start (free ?guide))
                    (at start (in ?group ?from))
                    (at start (lift-at ?from))
                    (at start (shaft ?from ?to)))
    :effect (and (at start (not (free ?guide)))
                 (at start (not (in ?group ?from)))
                 (at start (not (lift-at ?from)))
                 (at end (lift-at ?to))
                 (at end (in ?group ?to))
                 (at end (free ?guide))))

  ; The whole talk must fit into the room's hours, and into the group's energy.
  (:durative-action talk
    :parameters (?guide - guide ?group - group ?work - work ?room - room)
    :duration (= ?duration (talk-minutes ?work))
    :condition (and (at start (leads ?guide ?group))
                    (at start (free ?guide))
                    (at start (in ?group ?room))
                    (at start (shown-in ?work ?room))
                    (at start (vacant ?work))
                    (at start (>= (energy ?group) (talk-minutes ?work)))
                    (over all (open ?room)))
    :effect (and (at start (not (free ?guide)))
                 (at start (not (vacant ?work)))
                 (at end (decrease (energy ?group) (talk-minutes ?work)))
                 (at end (heard ?group ?work))
                 (at end (vacant ?work))
                 (at end (free ?guide))))

  ; Five minutes on a bench restore a group. A good plan rests while it has to wait anyway.
  (:durative-action rest
    :parameters (?guide - guide ?group - group ?room - room)
    :duration (= ?duration 5)
    :condition (and (at start (leads ?guide ?group))
                    (at start (free ?guide))
                    (at start (in ?group ?room))
                    (at start (bench ?room)))
    :effect (and (at start (not (free ?guide)))
                 (at end (assign (energy ?group) (stamina ?group)))
                 (at end (free ?guide)))))
