"""Small solvable tasks of many kinds, typed and untyped, each as its domain's and problem's sections."""

SMALL_TASKS = {
    "crates": (
        """(:predicates (on ?x ?y) (on-floor ?x) (uncovered ?x) (hoisted ?x) (hook-free))
        (:action lift :parameters (?x) :precondition (and (hook-free) (uncovered ?x) (on-floor ?x))
          :effect (and (hoisted ?x) (not (hook-free)) (not (uncovered ?x)) (not (on-floor ?x))))
        (:action lower :parameters (?x) :precondition (hoisted ?x)
          :effect (and (not (hoisted ?x)) (hook-free) (uncovered ?x) (on-floor ?x)))
        (:action lift-off :parameters (?x ?y) :precondition (and (hook-free) (uncovered ?x) (on ?x ?y))
          :effect (and (hoisted ?x) (uncovered ?y) (not (hook-free)) (not (uncovered ?x)) (not (on ?x ?y))))
        (:action lower-onto :parameters (?x ?y) :precondition (and (hoisted ?x) (uncovered ?y))
          :effect (and (not (hoisted ?x)) (not (uncovered ?y)) (hook-free) (uncovered ?x) (on ?x ?y)))""",
        """(:objects a b c) (:init (hook-free) (on a b) (on-floor b) (on-floor c) (uncovered a) (uncovered c))
        (:goal (and (on b c) (on c a)))""",
    ),
    "ferry": (
        """(:predicates (cart ?c) (bank ?b) (ferry-at ?b) (waits ?c ?b) (aboard ?c) (deck-empty) (crossing ?a ?b))
        (:action sail :parameters (?a ?b) :precondition (and (bank ?a) (bank ?b) (crossing ?a ?b) (ferry-at ?a))
          :effect (and (not (ferry-at ?a)) (ferry-at ?b)))
        (:action embark :parameters (?c ?b) :precondition (and (cart ?c) (waits ?c ?b) (ferry-at ?b) (deck-empty))
          :effect (and (aboard ?c) (not (waits ?c ?b)) (not (deck-empty))))
        (:action land :parameters (?c ?b) :precondition (and (aboard ?c) (ferry-at ?b))
          :effect (and (not (aboard ?c)) (waits ?c ?b) (deck-empty)))""",
        """(:objects hay milk north isle south)
        (:init (cart hay) (cart milk) (bank north) (bank isle) (bank south) (ferry-at north) (deck-empty)
          (crossing north isle) (crossing isle north) (crossing isle south) (crossing south isle)
          (waits hay north) (waits milk south))
        (:goal (and (waits hay south) (waits milk north)))""",
    ),
    "lift": (
        """(:types floor rider) (:predicates (car-at ?f - floor) (above ?a ?b - floor) (starts ?r - rider ?f - floor)
          (wants ?r - rider ?f - floor) (riding ?r - rider) (served ?r - rider))
        (:action move :parameters (?a ?b - floor) :precondition (and (car-at ?a) (or (above ?a ?b) (above ?b ?a)))
          :effect (and (not (car-at ?a)) (car-at ?b)))
        (:action stop :parameters (?f - floor) :precondition (car-at ?f)
          :effect (forall (?r - rider) (and (when (and (starts ?r ?f) (not (served ?r))) (riding ?r))
            (when (and (riding ?r) (wants ?r ?f)) (and (served ?r) (not (riding ?r)))))))""",
        """(:objects f0 f1 f2 - floor r1 r2 - rider)
        (:init (car-at f0) (above f1 f0) (above f2 f1) (starts r1 f1) (wants r1 f2) (starts r2 f2) (wants r2 f0))
        (:goal (forall (?r - rider) (served ?r)))""",
    ),
    "keys": (
        """(:types room key) (:predicates (in ?r - room) (door ?a ?b - room) (locked ?r - room)
          (fits ?k - key ?r - room) (lies ?k - key ?r - room) (has ?k - key))
        (:action go :parameters (?a ?b - room) :precondition (and (in ?a) (door ?a ?b) (not (locked ?b)))
          :effect (and (not (in ?a)) (in ?b)))
        (:action take :parameters (?k - key ?r - room) :precondition (and (in ?r) (lies ?k ?r))
          :effect (and (not (lies ?k ?r)) (has ?k)))
        (:action unlock :parameters (?a ?b - room)
          :precondition (and (in ?a) (door ?a ?b) (exists (?k - key) (and (has ?k) (fits ?k ?b))))
          :effect (not (locked ?b)))""",
        """(:objects hall shed study vault - room iron brass - key)
        (:init (in hall) (door hall shed) (door shed hall) (door hall study) (door study hall) (door study vault) (door vault study)
          (locked study) (locked vault) (fits iron study) (fits brass vault) (lies iron shed) (lies brass study))
        (:goal (in vault))""",
    ),
    "bakery": (
        """(:types loaf oven) (:predicates (kneaded ?l - loaf) (baked ?l - loaf) (hot ?o - oven) (plugged ?o - oven) (tin-for ?l - loaf))
        (:functions (flour) (flour-for ?l - loaf) (heat ?o - oven) (heat-for ?l - loaf))
        (:action knead :parameters (?l - loaf) :precondition (and (not (kneaded ?l)) (>= (flour) (flour-for ?l)))
          :effect (and (kneaded ?l) (decrease (flour) (flour-for ?l))))
        (:action warm :parameters (?o - oven) :precondition (plugged ?o) :effect (hot ?o))
        (:action bake :parameters (?l - loaf ?o - oven)
          :precondition (and (kneaded ?l) (tin-for ?l) (hot ?o) (>= (heat ?o) (heat-for ?l))) :effect (baked ?l))""",
        """(:objects rye wheat - loaf stove - oven)
        (:init (plugged stove) (tin-for rye) (tin-for wheat) (= (flour) 9) (= (flour-for rye) 4) (= (flour-for wheat) 5)
          (= (heat stove) 240) (= (heat-for rye) 230) (= (heat-for wheat) 200))
        (:goal (and (baked rye) (baked wheat)))""",
    ),
    "survey": (
        """(:types site) (:predicates (drone-at ?s - site) (leg ?a ?b - site) (charger ?s - site) (mapped ?s - site) (camera-on))
        (:functions (charge) (full-charge) (drain ?a ?b - site))
        (:action fly :parameters (?a ?b - site) :precondition (and (drone-at ?a) (leg ?a ?b) (>= (charge) (drain ?a ?b)))
          :effect (and (not (drone-at ?a)) (drone-at ?b) (decrease (charge) (drain ?a ?b))))
        (:action recharge :parameters (?s - site) :precondition (and (drone-at ?s) (charger ?s))
          :effect (assign (charge) (full-charge)))
        (:action map :parameters (?s - site) :precondition (and (drone-at ?s) (camera-on)) :effect (mapped ?s))""",
        """(:objects base mast dam - site)
        (:init (drone-at base) (camera-on) (charger mast) (= (charge) 4) (= (full-charge) 9)
          (leg base mast) (leg mast base) (leg mast dam) (leg dam mast)
          (= (drain base mast) 3) (= (drain mast base) 3) (= (drain mast dam) 4) (= (drain dam mast) 4))
        (:goal (and (mapped dam) (drone-at base)))""",
    ),
    "mains": (
        """(:types node switch) (:predicates (source ?n - node) (joins ?s - switch ?a ?b - node) (closed ?s - switch)
          (in-reach ?s - switch) (live ?n - node))
        (:derived (live ?n - node) (or (source ?n)
          (exists (?s - switch ?m - node) (and (joins ?s ?m ?n) (closed ?s) (live ?m)))))
        (:action close :parameters (?s - switch) :precondition (in-reach ?s) :effect (closed ?s))""",
        """(:objects plant town farm mill - node s1 s2 s3 - switch)
        (:init (source plant) (joins s1 plant town) (joins s2 town farm) (joins s3 town mill) (in-reach s1) (in-reach s2) (in-reach s3))
        (:goal (and (live farm) (live mill)))""",
    ),
    "courses": (
        """(:types course term) (:predicates (now ?t - term) (follows ?a ?b - term) (offered ?c - course ?t - term)
          (requires ?c ?d - course) (passed ?c - course) (has-time ?t - term))
        (:action wait :parameters (?a ?b - term) :precondition (and (now ?a) (follows ?b ?a)) :effect (and (not (now ?a)) (now ?b)))
        (:action attend :parameters (?c - course ?t - term)
          :precondition (and (now ?t) (has-time ?t) (offered ?c ?t) (forall (?d - course) (imply (requires ?c ?d) (passed ?d))))
          :effect (and (passed ?c) (not (has-time ?t))))""",
        """(:objects logic sets proofs - course t1 t2 t3 - term)
        (:init (now t1) (follows t2 t1) (follows t3 t2) (has-time t1) (has-time t2) (has-time t3)
          (offered logic t1) (offered logic t2) (offered sets t1) (offered sets t3) (offered proofs t3) (offered proofs t2)
          (requires proofs logic) (requires proofs sets))
        (:goal (passed proofs))""",
    ),
}
