"""Believable floor plans with exact numbers of rooms, arcs and works.

Each floor grows as wings of rooms in a row, which branch at right angles. Stairs join the floors.
These doors are two-way, so every room can be reached and left. Further doors between rooms that
lie near each other close loops, and some of those are one-way.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from museplan.base.errors import InputError

MAX_ROOMS = 100_000
MAX_WORKS = 2_000_000

_STAIRS_MINUTES = 3
_EMPTY_SHARE = 0.15
_ONE_WAY_SHARE = 0.3
_DIRECTIONS = ((1, 0), (0, 1), (-1, 0), (0, -1))

Cell = tuple[int, int, int]
"""Floor, x and y."""


@dataclass(frozen=True)
class FloorPlan:
    arcs: dict[tuple[str, str], int]
    """Walking minutes."""
    entrances: tuple[str, ...]
    exits: tuple[str, ...]
    works: dict[str, str]
    """The room of each work."""
    cells: dict[str, Cell]
    """The floor and the grid position of each room."""


def floor_plan(
    rooms: int,
    *,
    arcs: int | None = None,
    works: int | None = None,
    entrances: int = 1,
    exits: int = 1,
    floors: int | None = None,
    seed: int = 0,
) -> FloorPlan:
    """A museum with these counts. By default it has about 2.5 arcs and 15 works to a room."""
    _check("rooms", rooms, 1, MAX_ROOMS)
    fewest, most = 2 * (rooms - 1), min(4 * rooms, rooms * (rooms - 1))
    arcs = min(most, rooms * 5 // 2) if arcs is None else arcs
    works = 15 * rooms if works is None else works
    floors = min(4, 1 + rooms // 25) if floors is None else floors
    _check("arcs", arcs, fewest, most)
    _check("works", works, 0, MAX_WORKS)
    _check("floors", floors, 1, rooms)
    sizes = [rooms // floors + (floor < rooms % floors) for floor in range(floors)]
    _check("entrances", entrances, 1, sizes[0])
    _check("exits", exits, 1, sizes[0])
    random = Random(f"floor plan {seed}")
    cells, doors = _grow(sizes, random)
    name = {cell: f"r{number}" for number, cell in enumerate(cells, 1)}
    minutes = {}
    for one, other in doors:
        minutes[one, other] = minutes[other, one] = _minutes(one, other, random)
    loops = (
        (one, other) for one, other in _near_pairs(cells, random) if (one, other) not in minutes
    )
    while len(minutes) < arcs:
        one, other = next(loops)
        minutes[one, other] = _minutes(one, other, random)
        spare = most - arcs >= rooms  # A nearly complete museum cannot afford one-way doors.
        if len(minutes) < arcs and not (spare and random.random() < _ONE_WAY_SHARE):
            minutes[other, one] = minutes[one, other]
    gates = [name[cell] for cell in _spread(cells[: sizes[0]], max(entrances, exits))]
    return FloorPlan(
        arcs={(name[one], name[other]): time for (one, other), time in minutes.items()},
        entrances=tuple(gates[:entrances]),
        exits=tuple(gates[:exits]),
        works=_hang(list(name.values()), set(gates), works, random),
        cells={room: cell for cell, room in name.items()},
    )


def _check(what: str, count: int, least: int, most: int) -> None:
    if not least <= count <= most:
        raise InputError(f"{what} must be between {least:,} and {most:,} here, not {count:,}")


def _grow(sizes: list[int], random: Random) -> tuple[list[Cell], list[tuple[Cell, Cell]]]:
    cells: list[Cell] = []
    doors: list[tuple[Cell, Cell]] = []
    for floor, size in enumerate(sizes):
        rooms, taken = [(floor, 0, 0)], {(floor, 0, 0)}
        if floor:
            doors.append(((floor - 1, 0, 0), rooms[0]))
        while len(rooms) < size:
            room, (east, north) = random.choice(rooms), random.choice(_DIRECTIONS)
            for _ in range(min(random.randint(2, 6), size - len(rooms))):
                onward = floor, room[1] + east, room[2] + north
                if onward in taken:
                    break
                rooms.append(onward)
                taken.add(onward)
                doors.append((room, onward))
                room = onward
        cells += rooms
    return cells, doors


def _near_pairs(cells: list[Cell], random: Random) -> Iterator[tuple[Cell, Cell]]:
    """Every pair of rooms once: neighbours and a few stairs first, then ever longer corridors."""
    taken, given = set(cells), set[frozenset[Cell]]()
    for reach in range(1, len(cells) + 1):
        steps = [
            (up, east, side * (reach - up - abs(east)))
            for up in range(reach + 1)
            for east in range(up - reach, reach - up + 1)
            for side in (1, -1)
        ]
        pairs = [
            (c, to)
            for c in cells
            for u, e, n in steps
            if (to := (c[0] + u, c[1] + e, c[2] + n)) in taken
        ]
        pairs.sort(key=lambda pair: random.random() * (1 if pair[0][0] == pair[1][0] else 6))
        for pair in pairs:
            if frozenset(pair) not in given:
                given.add(frozenset(pair))
                yield pair


def _minutes(one: Cell, other: Cell, random: Random) -> int:
    across = abs(one[1] - other[1]) + abs(one[2] - other[2])
    if one[0] != other[0]:
        return _STAIRS_MINUTES * abs(one[0] - other[0]) + across
    return across + (random.random() < 0.25)


def _spread(ground: list[Cell], count: int) -> list[Cell]:
    """The main hall, then each time the room farthest from those already chosen."""
    chosen, gap = [ground[0]], dict.fromkeys(ground, len(ground))
    while len(chosen) < count:
        _, x, y = chosen[-1]
        gap = {cell: min(far, abs(cell[1] - x) + abs(cell[2] - y)) for cell, far in gap.items()}
        chosen.append(max(gap, key=gap.__getitem__))
    return chosen


def _hang(rooms: list[str], halls: set[str], count: int, random: Random) -> dict[str, str]:
    """Halls and some corridors stay empty. The galleries' sizes are log-normal."""
    galleries = [
        room for room in rooms if room not in halls and random.random() > _EMPTY_SHARE
    ] or rooms
    sizes = [random.lognormvariate(0, 0.75) for _ in galleries]
    places = sorted(random.choices(range(len(galleries)), sizes, k=count))
    return {f"a{number}": galleries[place] for number, place in enumerate(places, 1)}
