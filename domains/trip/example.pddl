; From Oslo to Rome and Lyon and back in six days, with invented fares. Times are day numbers.
; The cheapest trip connects in Riga and costs 215.
(define (problem example)
  (:domain trip)
  (:objects
    oslo rome lyon riga - airport
    f1 f2 f3 f4 f5 f6 f7 - flight)
  (:init
    (at oslo)
    (= (deadline) 6)

    ; The timetable.
    (route f1 oslo rome) (= (departs f1) 0) (= (arrives f1) 1) (= (price f1) 120)
    (route f2 oslo riga) (= (departs f2) 0) (= (arrives f2) 1) (= (price f2) 40)
    (route f3 riga rome) (= (departs f3) 2) (= (arrives f3) 3) (= (price f3) 55)
    (route f4 rome lyon) (= (departs f4) 2) (= (arrives f4) 3) (= (price f4) 45)
    (route f5 rome lyon) (= (departs f5) 4) (= (arrives f5) 5) (= (price f5) 60)
    (route f6 lyon oslo) (= (departs f6) 4) (= (arrives f6) 5) (= (price f6) 90)
    (route f7 lyon oslo) (= (departs f7) 5) (= (arrives f7) 6) (= (price f7) 60)
    (= (connection oslo) 0) (= (connection rome) 0) (= (connection lyon) 0) (= (connection riga) 1)

    ; Every trip starts with these.
    (= (stayed oslo) 0) (= (stayed rome) 0) (= (stayed lyon) 0) (= (stayed riga) 0)
    (= (landed) 0) (= (connected) 0) (= (booked) 0) (= (staying) 0)
    (= (spent) 0) (= (flights) 0) (= (flying) 0) (= (missed) 0))
  (:goal (and (at oslo) (visited oslo) (visited rome) (visited lyon)))
  (:metric minimize (spent)))
