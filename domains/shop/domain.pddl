; Jobs of operations on machines, with capacities, setups, releases and deadlines.
; docs/shops.md explains the model. A problem uses only the parts that it needs.
;
; Whatever another action provides is needed `over all`, and a machine's load only goes up and
; down. So one operation can start at the very time at which another ends, and a plan's makespan
; is that of the schedule, with no small gaps between actions.
(define (domain shop)
  (:requirements :typing :durative-actions :numeric-fluents :timed-initial-literals)
  (:types job operation machine family)

  ; One operation of each problem is `done` from the start. It stands before the first operation of
  ; each job, and before the first on each machine that has setups.
  (:predicates
    (follows ?o ?previous - operation ?j - job)
    (can-do ?m - machine ?o - operation)
    (no-setups ?m - machine)
    (of-family ?o - operation ?f - family)

    (released ?j - job)                     ; A timed initial literal may add this,
    (in-time ?j - job)                      ; and delete this.
    (waiting ?o - operation)
    (done ?o - operation)
    (latest ?m - machine ?o - operation)    ; The last operation that the machine has begun,
    (ready ?m - machine ?o - operation ?f - family))  ; and a family that may come after it.

  (:functions
    (time-on ?m - machine ?o - operation)
    (demand ?m - machine ?o - operation)
    (cost ?m - machine ?o - operation)
    (capacity ?m - machine)
    (setup-time ?m - machine ?from ?to - family)  ; Where none is needed, `ready` holds already.
    (load ?m - machine)
    (total-cost))

  (:durative-action process
    :parameters (?o - operation ?m - machine ?j - job ?previous - operation)
    :duration (= ?duration (time-on ?m ?o))
    :condition (and
      (at start (follows ?o ?previous ?j))
      (at start (can-do ?m ?o))
      (at start (no-setups ?m))
      (at start (waiting ?o))
      (over all (done ?previous))
      (over all (released ?j))
      (over all (in-time ?j))
      (over all (<= (load ?m) (capacity ?m))))
    :effect (and
      (at start (not (waiting ?o)))
      (at start (increase (load ?m) (demand ?m ?o)))
      (at start (increase (total-cost) (cost ?m ?o)))
      (at end (decrease (load ?m) (demand ?m ?o)))
      (at end (done ?o))))

  ; On a machine with setups, an operation names the one that it comes directly after.
  (:durative-action process-after
    :parameters (?o - operation ?m - machine ?j - job ?previous ?last - operation ?f - family)
    :duration (= ?duration (time-on ?m ?o))
    :condition (and
      (at start (follows ?o ?previous ?j))
      (at start (can-do ?m ?o))
      (at start (of-family ?o ?f))
      (at start (waiting ?o))
      (at start (latest ?m ?last))
      (over all (done ?last))
      (over all (ready ?m ?last ?f))
      (over all (done ?previous))
      (over all (released ?j))
      (over all (in-time ?j)))
    :effect (and
      (at start (not (waiting ?o)))
      (at start (not (latest ?m ?last)))
      (at start (latest ?m ?o))
      (at start (increase (total-cost) (cost ?m ?o)))
      (at end (done ?o))))

  ; A setup may run while the next operation's job is still on another machine.
  (:durative-action set-up
    :parameters (?m - machine ?last - operation ?from ?to - family)
    :duration (= ?duration (setup-time ?m ?from ?to))
    :condition (and
      (at start (latest ?m ?last))
      (at start (of-family ?last ?from))
      (at start (> (setup-time ?m ?from ?to) 0))
      (over all (done ?last)))
    :effect (at end (ready ?m ?last ?to))))
