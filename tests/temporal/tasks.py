"""Small temporal tasks that several tests share."""

from tests.support import task_of

# A fuse can be mended only while a match burns, so steps must overlap.
CELLAR = task_of(
    """(:types match fuse)
    (:predicates (hand-free) (unused ?m - match) (light ?m - match) (mended ?f - fuse))
    (:durative-action strike :parameters (?m - match) :duration (= ?duration 5)
      :condition (at start (unused ?m))
      :effect (and (at start (not (unused ?m))) (at start (light ?m)) (at end (not (light ?m)))))
    (:durative-action mend :parameters (?f - fuse ?m - match) :duration (= ?duration 2)
      :condition (and (at start (hand-free)) (over all (light ?m)))
      :effect (and (at start (not (hand-free))) (at end (hand-free)) (at end (mended ?f))))""",
    """(:objects m1 m2 - match f1 f2 f3 - fuse) (:init (hand-free) (unused m1) (unused m2))
    (:goal (and (mended f1) (mended f2) (mended f3))) (:metric minimize (total-time))""",
)

# Two cooks and three dishes. Nothing has to overlap, but the best plan takes 7 and not 12.
KITCHEN = task_of(
    """(:types cook dish) (:predicates (free ?c - cook) (raw ?d - dish) (done ?d - dish))
    (:functions (minutes ?d - dish))
    (:durative-action prepare :parameters (?c - cook ?d - dish) :duration (= ?duration (minutes ?d))
      :condition (and (at start (free ?c)) (at start (raw ?d)))
      :effect (and (at start (not (free ?c))) (at start (not (raw ?d)))
                   (at end (free ?c)) (at end (done ?d))))""",
    """(:objects c1 c2 - cook soup pie salad - dish)
    (:init (free c1) (free c2) (raw soup) (raw pie) (raw salad)
           (= (minutes soup) 4) (= (minutes pie) 5) (= (minutes salad) 3))
    (:goal (and (done soup) (done pie) (done salad))) (:metric minimize (total-time))""",
)
