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


def oven(shelves):
    return task_of(
        """(:predicates (baked ?x)) (:functions (shelves))
        (:durative-action bake :parameters (?x) :duration (= ?duration 10)
          :condition (at start (>= (shelves) 1))
          :effect (and (at start (decrease (shelves) 1)) (at end (increase (shelves) 1)) (at end (baked ?x))))""",
        f"(:objects a b c) (:init (= (shelves) {shelves})) (:goal (and (baked a) (baked b) (baked c)))",
    )


SHOP = task_of(
    """(:predicates (open) (bought))
    (:durative-action buy :parameters () :duration (and (>= ?duration 2) (<= ?duration 6))
      :condition (over all (open)) :effect (at end (bought)))""",
    "(:init (at 9 (open)) (at 17 (not (open)))) (:goal (bought))",
)


TANK = task_of(
    """(:predicates (clean)) (:functions (level))
    (:durative-action fill :parameters () :duration (<= ?duration 10) :condition (and)
      :effect (increase (level) (* #t 2)))
    (:action wash :parameters () :precondition (>= (level) 6) :effect (clean))""",
    "(:init (= (level) 0)) (:goal (clean))",
)


CAR = task_of(
    """(:predicates (at ?p) (road ?a ?b)) (:functions (fuel))
    (:durative-action drive :parameters (?a ?b) :duration (= ?duration (/ 1 3))
      :condition (and (at start (at ?a)) (at start (road ?a ?b)) (at start (>= (fuel) 1)))
      :effect (and (at start (not (at ?a))) (at end (at ?b)) (at end (decrease (fuel) 1))))
    (:durative-action refuel :parameters () :duration (= ?duration (- 5 (fuel))) :condition (and)
      :effect (at end (assign (fuel) 5)))""",
    """(:objects home park town) (:init (at home) (road home park) (road park home) (road home town) (= (fuel) 3))
    (:goal (and (at town) (>= (fuel) 5)))""",
)
