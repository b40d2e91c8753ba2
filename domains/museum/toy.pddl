; Two rooms and three works. The best tour sees a1 and a3, for a utility of 16.
(define (problem toy)
  (:domain museum)
  (:objects re r2 r3 rs - room          ; re and rs are the virtual entrance and exit.
            a1 a2 a3 - artwork)
  (:init
    (visitor-at re) (= (remaining-time) 15) (= (total-utility) 0)
    (connected re r2) (= (time-move re r2) 0)
    (connected r2 r3) (= (time-move r2 r3) 5)
    (connected r3 rs) (= (time-move r3 rs) 0)
    (connected rs rs) (= (time-move rs rs) 0)
    (inroom a1 r2) (unseen a1) (= (utility a1) 5) (= (time-look a1) 3)
    (inroom a2 r2) (unseen a2) (= (utility a2) 15) (= (time-look a2) 8)
    (inroom a3 r3) (unseen a3) (= (utility a3) 11) (= (time-look a3) 3))
  (:goal (visitor-at rs))
  (:metric maximize (total-utility)))
