; Each group hears four talks. The east wing opens at minute 20, and closes from 45 to 60 for lunch.
; It can be done in 61 minutes, if the groups take the two works of the wing in opposite orders.
;
;   upper floor    portraits ---- balcony ---- textiles ---- treasury
;                  (queen)        (bench)      (tapestry)    (crown)
;                                    | lift    '------ east wing ------'
;   ground floor   cafe --------- hall ------- antiquities
;                  (bench)        (statue)     (mosaic, vase)
(define (problem p2)
  (:domain guided-museum)
  (:objects
    guide1 guide2 - guide
    school club - group
    hall cafe antiquities balcony portraits textiles treasury - room
    statue mosaic vase queen tapestry crown - work)

  (:init
    ; The building.
    (shaft hall balcony) (= (lift-minutes hall balcony) 3)
    (shaft balcony hall) (= (lift-minutes balcony hall) 3)
    (door hall cafe) (= (walk-minutes hall cafe) 1)
    (door cafe hall) (= (walk-minutes cafe hall) 1)
    (door hall antiquities) (= (walk-minutes hall antiquities) 2)
    (door antiquities hall) (= (walk-minutes antiquities hall) 2)
    (door balcony portraits) (= (walk-minutes balcony portraits) 1)
    (door portraits balcony) (= (walk-minutes portraits balcony) 1)
    (door balcony textiles) (= (walk-minutes balcony textiles) 2)
    (door textiles balcony) (= (walk-minutes textiles balcony) 2)
    (door textiles treasury) (= (walk-minutes textiles treasury) 1)
    (door treasury textiles) (= (walk-minutes treasury textiles) 1)
    (lift-at hall)
    (bench cafe) (bench balcony)

    ; The hours.
    (open hall) (open cafe) (open antiquities) (open balcony) (open portraits)
    (at 20 (open textiles)) (at 20 (open treasury))
    (at 45 (not (open textiles))) (at 45 (not (open treasury)))
    (at 60 (open textiles)) (at 60 (open treasury))

    ; The works.
    (shown-in statue hall) (vacant statue) (= (talk-minutes statue) 6)
    (shown-in mosaic antiquities) (vacant mosaic) (= (talk-minutes mosaic) 7)
    (shown-in vase antiquities) (vacant vase) (= (talk-minutes vase) 4)
    (shown-in queen portraits) (vacant queen) (= (talk-minutes queen) 5)
    (shown-in tapestry textiles) (vacant tapestry) (= (talk-minutes tapestry) 8)
    (shown-in crown treasury) (vacant crown) (= (talk-minutes crown) 9)

    ; The groups.
    (leads guide1 school) (free guide1) (in school hall)
    (= (stamina school) 18) (= (energy school) 18)
    (leads guide2 club) (free guide2) (in club hall)
    (= (stamina club) 20) (= (energy club) 20))

  (:goal (and (heard school statue) (heard school vase)
              (heard school tapestry) (heard school crown)
              (in school hall)
              (heard club mosaic) (heard club queen)
              (heard club tapestry) (heard club crown)
              (in club hall)))

  (:metric minimize (total-time)))
