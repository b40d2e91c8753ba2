; Two jobs are sawn and then painted. The booth must be cleaned between red and white.
(define (problem example)
  (:domain shop)
  (:objects
    table chair - job
    table-cut table-paint chair-cut chair-paint start - operation
    saw booth - machine
    red white - family)

  (:init
    (follows table-cut start table) (follows table-paint table-cut table)
    (follows chair-cut start chair) (follows chair-paint chair-cut chair)

    (no-setups saw) (= (capacity saw) 1) (= (load saw) 0)
    (can-do saw table-cut)
    (= (time-on saw table-cut) 4) (= (demand saw table-cut) 1) (= (cost saw table-cut) 0)
    (can-do saw chair-cut)
    (= (time-on saw chair-cut) 2) (= (demand saw chair-cut) 1) (= (cost saw chair-cut) 0)

    (latest booth start) (= (capacity booth) 1) (= (load booth) 0)
    (can-do booth table-paint) (of-family table-paint white)
    (= (time-on booth table-paint) 3) (= (demand booth table-paint) 1) (= (cost booth table-paint) 0)
    (can-do booth chair-paint) (of-family chair-paint red)
    (= (time-on booth chair-paint) 2) (= (demand booth chair-paint) 1) (= (cost booth chair-paint) 0)
    (= (setup-time booth red white) 5) (= (setup-time booth white red) 1)
    (= (setup-time booth red red) 0) (= (setup-time booth white white) 0)
    (ready booth start red) (ready booth start white)
    (ready booth chair-paint red) (ready booth table-paint white)

    (released table) (at 1 (released chair))
    (in-time table) (in-time chair) (at 20 (not (in-time table)))

    (done start) (= (total-cost) 0)
    (waiting table-cut) (waiting table-paint) (waiting chair-cut) (waiting chair-paint))

  (:goal (and (done table-paint) (done chair-paint)))
  (:metric minimize (total-time)))
