; Two groups want to hear about the tapestry, in a wing that is open from minute 15 to minute 60.
;
;   upper floor    balcony (bench) ---- east-wing (tapestry)
;                     | lift
;   ground floor    hall (statue)
;
; The best plans take 41 minutes. From minute 15, one group walks in (2), each hears its talk in
; turn (8 + 8), and the second walks out (2), calls the lift back (3) and rides down (3).
(define (problem p1)
  (:domain guided-museum)
  (:objects
    guide1 guide2 - guide
    school club - group
    hall balcony east-wing - room
    statue tapestry - work)

  (:init
    ; The building.
    (shaft hall balcony) (= (lift-minutes hall balcony) 3)
    (shaft balcony hall) (= (lift-minutes balcony hall) 3)
    (door balcony east-wing) (= (walk-minutes balcony east-wing) 2)
    (door east-wing balcony) (= (walk-minutes east-wing balcony) 2)
    (lift-at hall)
    (bench balcony)

    ; The hours. A fact with a time is a "timed initial literal": it happens whatever the plan does.
    (open hall) (open balcony)
    (at 15 (open east-wing))
    (at 60 (not (open east-wing)))

    ; The works.
    (shown-in statue hall) (vacant statue) (= (talk-minutes statue) 6)
    (shown-in tapestry east-wing) (vacant tapestry) (= (talk-minutes tapestry) 8)

    ; The groups. The school cannot take both of its talks without a rest.
    (leads guide1 school) (free guide1) (in school hall)
    (= (stamina school) 10) (= (energy school) 10)
    (leads guide2 club) (free guide2) (in club hall)
    (= (stamina club) 20) (= (energy club) 20))

  (:goal (and (heard school statue) (heard school tapestry) (in school hall)
              (heard club tapestry) (in club hall)))

  (:metric minimize (total-time)))
