; Activities that run any number of times, under rules such as "before each B, an A has ended".
; docs/shops.md explains the model.
;
; The actions only note when each run begins and ends. A problem states its rules as facts, and
; its goal, which is the same in all problems, says what each kind of rule means.
(define (domain activities)
  (:requirements :typing :durative-actions :duration-inequalities :continuous-effects
                 :numeric-fluents :adl)
  (:types activity run resource)

  ; One run of each problem is `done` from the start. It stands before each activity's first run.
  (:predicates
    (follows ?r ?previous - run ?a - activity)
    (run-of ?r - run ?a - activity)
    (can-do ?m - resource ?r - run)

    (responded-existence ?a ?b - activity)
    (not-co-existence ?a ?b - activity)
    (precedence ?a ?b - activity)
    (response ?a ?b - activity)
    (alternate-precedence ?a ?b - activity)
    (alternate-response ?a ?b - activity)
    (chain-precedence ?a ?b - activity)
    (chain-response ?a ?b - activity)
    (not-succession ?a ?b - activity)
    (not-alternate-precedence ?a ?b - activity)
    (not-chain-succession ?a ?b - activity)

    (waiting ?r - run)
    (done ?r - run)
    (wound)                                 ; The clock can be started, once.
    (ticking))

  (:functions
    (time-on ?m - resource ?r - run)
    (least-runs ?a - activity)
    (most-runs ?a - activity)
    (tick)                                  ; Times that must differ do so by at least this.
    (load ?m - resource)
    (runs ?a - activity)
    (now)
    (began ?r - run)
    (ended ?r - run))

  ; No action can read the time, so this one keeps it in a fluent for as long as any runs.
  (:durative-action keep-time
    :parameters ()
    :duration (>= ?duration 0)
    :condition (at start (wound))
    :effect (and
      (at start (not (wound)))
      (at start (ticking))
      (increase (now) (* #t 1))
      (at end (not (ticking)))))

  (:durative-action perform
    :parameters (?r - run ?m - resource ?a - activity ?previous - run)
    :duration (= ?duration (time-on ?m ?r))
    :condition (and
      (at start (follows ?r ?previous ?a))
      (at start (can-do ?m ?r))
      (at start (waiting ?r))
      (over all (ticking))
      (over all (done ?previous))
      (over all (<= (load ?m) 1)))
    :effect (and
      (at start (not (waiting ?r)))
      (at start (increase (load ?m) 1))
      (at start (increase (runs ?a) 1))
      (at start (assign (began ?r) (now)))
      (at start (assign (ended ?r) (+ (now) (time-on ?m ?r))))
      (at end (decrease (load ?m) 1))
      (at end (done ?r)))))
