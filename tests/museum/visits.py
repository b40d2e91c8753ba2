"""Random small visits, and their optima by a search that shares no code with the solvers."""

from fractions import Fraction
from itertools import permutations
from random import Random

from museplan.museum import Visit, Work

DETOUR = Visit.between(
    ["hall"],
    ["hall"],
    {("hall", "a"): 1, ("a", "hall"): 1, ("hall", "b"): 1, ("b", "hall"): 1, ("a", "b"): 10},
    [Work("wa", "a", 5, 1), Work("wb", "b", 5, 1)],
    6,
)
"""The best tour, worth 10, passes the hall twice."""


def small_visit(seed, most_rooms=7, most_works=9):
    """One-way doors, several gates, zero and decimal times, and required works all occur."""
    random = Random(seed)
    rooms = [f"r{i}" for i in range(random.randint(1, most_rooms))]
    times = random.choice(
        [(1, 2, 3), (0, 1, 2), (2, 4), (Fraction(1, 2), Fraction(7, 10), 2), range(1, 9)]
    )
    density, arcs = random.choice((0.1, 0.25, 0.8)), {}
    pairs = [pair for pair in permutations(rooms, 2) if random.random() < density]
    for one, other in pairs + [(random.choice(rooms[:i]), rooms[i]) for i in range(1, len(rooms))]:
        arcs[one, other] = random.choice(times)
        if random.random() < 0.7:
            arcs[other, one] = arcs[one, other] if random.random() < 0.8 else random.choice(times)
    utilities = random.choice([(1,), (0, 3, 5, 8), range(100), (Fraction(1, 4), 2)])
    works = [
        Work(
            f"w{i}",
            random.choice(rooms),
            random.choice(utilities),
            random.choice(times),
            random.random() < 0.06,
        )
        for i in range(random.randint(0, most_works))
    ]
    entrances, exits = (random.choices(rooms, k=random.randint(1, 2)) for _ in range(2))
    return Visit.between(entrances, exits, arcs, works, random.randint(1, 6 * int(max(times))))


def best_utility(visit):
    return max((utility for utility, _ in all_tours(visit)), default=None)


def all_tours(visit):
    """Utilities and walking times: the shortest walk for every set of rooms, with any works."""
    shortest, stack = {}, [(visit.start, frozenset([visit.start]), 0)]
    while stack:
        room, seen, time = stack.pop(0)
        if time <= visit.budget and time < shortest.get((room, seen), time + 1):
            shortest[room, seen] = time
            stack += [(b, seen | {b}, time + t) for (a, b), t in visit.arcs.items() if a == room]
    for (room, seen), walking in shortest.items():
        choices = {walking: 0} if room == visit.end else {}
        for work in visit.works:
            fitting = [
                (t + work.time, u + work.utility) for t, u in choices.items() if work.room in seen
            ]
            choices = {} if work.required else choices
            for time, utility in fitting:
                if time <= visit.budget and utility >= choices.get(time, utility):
                    choices[time] = utility
        yield from ((utility, walking) for utility in choices.values())
