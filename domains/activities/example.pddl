; A text is drafted and reviewed twice, in turn, and is sent just as a review ends.
(define (problem example)
  (:domain activities)
  (:objects
    draft review send - activity
    draft-1 draft-2 review-1 review-2 send-1 start - run
    author editor - resource)

  (:init
    (follows draft-1 start draft) (follows draft-2 draft-1 draft)
    (follows review-1 start review) (follows review-2 review-1 review)
    (follows send-1 start send)
    (run-of draft-1 draft) (run-of draft-2 draft)
    (run-of review-1 review) (run-of review-2 review)
    (run-of send-1 send)
    (can-do author draft-1) (= (time-on author draft-1) 3)
    (can-do author draft-2) (= (time-on author draft-2) 3)
    (can-do editor review-1) (= (time-on editor review-1) 2)
    (can-do editor review-2) (= (time-on editor review-2) 2)
    (can-do author send-1) (= (time-on author send-1) 1)

    (alternate-precedence draft review)
    (chain-precedence review send)
    (not-succession send review)
    (= (least-runs draft) 0) (= (most-runs draft) 2)
    (= (least-runs review) 2) (= (most-runs review) 2)
    (= (least-runs send) 1) (= (most-runs send) 1)

    (done start) (wound)
    (waiting draft-1) (waiting draft-2) (waiting review-1) (waiting review-2) (waiting send-1)
    (= (tick) 1) (= (now) 0) (= (load author) 0) (= (load editor) 0)
    (= (runs draft) 0) (= (runs review) 0) (= (runs send) 0)
    (= (began draft-1) 0) (= (began draft-2) 0) (= (began review-1) 0) (= (began review-2) 0)
    (= (began send-1) 0) (= (began start) 0)
    (= (ended draft-1) 0) (= (ended draft-2) 0) (= (ended review-1) 0) (= (ended review-2) 0)
    (= (ended send-1) 0) (= (ended start) 0))

  ; Throughout, ?x is a run of ?a and ?y a run of ?b.
  (:goal (and
    (forall (?a - activity) (and (>= (runs ?a) (least-runs ?a)) (<= (runs ?a) (most-runs ?a))))

    (forall (?a ?b - activity)
      (imply (responded-existence ?a ?b) (or (= (runs ?a) 0) (> (runs ?b) 0))))
    (forall (?a ?b - activity)
      (imply (not-co-existence ?a ?b) (or (= (runs ?a) 0) (= (runs ?b) 0))))

    (forall (?a ?b - activity ?y - run)
      (imply (and (precedence ?a ?b) (run-of ?y ?b) (done ?y))
        (exists (?x - run) (and (run-of ?x ?a) (done ?x) (<= (ended ?x) (began ?y))))))
    (forall (?a ?b - activity ?x - run)
      (imply (and (response ?a ?b) (run-of ?x ?a) (done ?x))
        (exists (?y - run) (and (run-of ?y ?b) (done ?y) (<= (ended ?x) (began ?y))))))

    (forall (?a ?b - activity ?y ?previous - run)
      (imply (and (alternate-precedence ?a ?b) (follows ?y ?previous ?b) (done ?y))
        (exists (?x - run)
          (and (run-of ?x ?a) (done ?x)
               (<= (ended ?previous) (began ?x)) (<= (ended ?x) (began ?y))))))
    (forall (?a ?b - activity ?x - run)
      (imply (and (alternate-response ?a ?b) (run-of ?x ?a) (done ?x))
        (exists (?y - run)
          (and (run-of ?y ?b) (done ?y) (<= (ended ?x) (began ?y))
               (forall (?next - run)
                 (imply (and (follows ?next ?x ?a) (done ?next))
                   (<= (ended ?y) (began ?next))))))))

    (forall (?a ?b - activity ?y - run)
      (imply (and (chain-precedence ?a ?b) (run-of ?y ?b) (done ?y))
        (exists (?x - run) (and (run-of ?x ?a) (done ?x) (= (ended ?x) (began ?y))))))
    (forall (?a ?b - activity ?x - run)
      (imply (and (chain-response ?a ?b) (run-of ?x ?a) (done ?x))
        (exists (?y - run) (and (run-of ?y ?b) (done ?y) (= (ended ?x) (began ?y))))))

    (forall (?a ?b - activity ?x ?y - run)
      (imply (and (not-succession ?a ?b) (run-of ?x ?a) (run-of ?y ?b) (done ?x) (done ?y))
        (<= (ended ?y) (began ?x))))
    (forall (?a ?b - activity ?x ?y ?next - run)
      (imply (and (not-alternate-precedence ?a ?b) (run-of ?x ?a) (run-of ?y ?b)
                  (follows ?next ?y ?b) (done ?x) (done ?next))
        (or (<= (ended ?x) (began ?y)) (<= (ended ?next) (began ?x)))))
    (forall (?a ?b - activity ?x ?y - run)
      (imply (and (not-chain-succession ?a ?b) (run-of ?x ?a) (run-of ?y ?b) (done ?x) (done ?y))
        (or (<= (+ (ended ?x) (tick)) (began ?y)) (<= (+ (began ?y) (tick)) (ended ?x)))))))

  (:metric minimize (total-time)))
