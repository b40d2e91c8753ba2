"""Believable random floor plans with exact numbers of rooms, arcs and works.

Rooms are cells of a grid. Each floor grows as wings of rooms in a row, which branch at right
angles, and stairs join the floors. These doors are two-way and form a tree, so every room can be
reached and left. Further doors between nearby rooms close loops until there are enough arcs, and
some of those are one-way.

A seed stands for one museum, so a change to the order of the random draws changes every museum.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from museplan.base.errors import InputError

MAX_ROOMS = 100_000
MAX_WORKS = 2_000_000

_MAX_ARCS_PER_ROOM = 4
_DEFAULT_ARCS_PER_ROOM = 2.5
_DEFAULT_WORKS_PER_ROOM = 15
_ROOMS_PER_FURTHER_FLOOR = 25
_MAX_DEFAULT_FLOORS = 4

_DIRECTIONS = ((1, 0), (0, 1), (-1, 0), (0, -1))
_SHORTEST_WING = 2
_LONGEST_WING = 6
_STAIRS_MINUTES = 3
_STAIRS_RARITY = 6  # How much later than a door on one floor a staircase tends to be drawn.
_SLOW_DOOR_SHARE = 0.25
_ONE_WAY_SHARE = 0.3
_EMPTY_ROOM_SHARE = 0.15
_GALLERY_SIZE_SIGMA = 0.75

Cell = tuple[int, int, int]
"""Floor, x and y."""

Door = tuple[Cell, Cell]


@dataclass(frozen=True)
class FloorPlan:
    """A museum without a visitor: its works have no utilities or viewing times yet."""

    arcs: dict[tuple[str, str], int]
    """The walking minutes from one room to the next."""
    entrances: tuple[str, ...]
    exits: tuple[str, ...]
    works: dict[str, str]
    """The room of each work."""
    cells: dict[str, Cell]
    """The floor and the grid position of each room."""


class CountError(InputError):
    """A count that no floor plan can have. `keyword` is the argument of `floor_plan` at fault."""

    keyword = ""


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
    """Return a random museum with these counts. Raises InputError if there can be none.

    A two-way door counts as two arcs. By default there are about 2.5 arcs and 15 works to a room,
    and one to four floors. The rooms are named r1, r2, ... and the works a1, a2, ...
    """
    _check_count("rooms", rooms, 1, MAX_ROOMS)
    if arcs is None:
        arcs = min(int(_DEFAULT_ARCS_PER_ROOM * rooms), _max_arcs(rooms))
    if works is None:
        works = _DEFAULT_WORKS_PER_ROOM * rooms
    if floors is None:
        floors = min(1 + rooms // _ROOMS_PER_FURTHER_FLOOR, _MAX_DEFAULT_FLOORS)

    arcs_of_a_tree = 2 * (rooms - 1)
    _check_count("arcs", arcs, arcs_of_a_tree, _max_arcs(rooms))
    _check_count("works", works, 0, MAX_WORKS)
    _check_count("floors", floors, 1, rooms)
    floor_sizes = _floor_sizes(rooms, floors)
    ground_size = floor_sizes[0]
    _check_count("entrances", entrances, 1, ground_size)
    _check_count("exits", exits, 1, ground_size)

    random = Random(f"floor plan {seed}")
    cells, tree = _grow_building(floor_sizes, random)
    minutes = _draw_arcs(cells, tree, arcs, random)

    names = {cell: f"r{number}" for number, cell in enumerate(cells, 1)}
    # Each entrance hall is an exit too, as far as the counts allow.
    hall_cells = _far_apart(cells[:ground_size], max(entrances, exits))
    halls = [names[cell] for cell in hall_cells]
    return FloorPlan(
        arcs={(names[tail], names[head]): time for (tail, head), time in minutes.items()},
        entrances=tuple(halls[:entrances]),
        exits=tuple(halls[:exits]),
        works=_hang_works(list(names.values()), set(halls), works, random),
        cells={name: cell for cell, name in names.items()},
    )


def _max_arcs(rooms: int) -> int:
    return min(_MAX_ARCS_PER_ROOM * rooms, rooms * (rooms - 1))


def _check_count(keyword: str, count: int, least: int, most: int) -> None:
    if not least <= count <= most:
        error = CountError(f"{keyword} must be between {least:,} and {most:,} here, not {count:,}")
        error.keyword = keyword
        raise error


def _floor_sizes(rooms: int, floors: int) -> list[int]:
    """Share the rooms evenly. The lowest floors get those that are left over."""
    size, left_over = divmod(rooms, floors)
    return [size + 1] * left_over + [size] * (floors - left_over)


def _grow_building(floor_sizes: list[int], random: Random) -> tuple[list[Cell], list[Door]]:
    """Return the rooms, from the ground floor up, and a tree of doors that joins them."""
    cells: list[Cell] = []
    doors: list[Door] = []
    for floor, size in enumerate(floor_sizes):
        if floor > 0:
            doors.append(((floor - 1, 0, 0), (floor, 0, 0)))  # The main staircase.
        floor_cells, floor_doors = _grow_floor(floor, size, random)
        cells += floor_cells
        doors += floor_doors
    return cells, doors


def _grow_floor(floor: int, size: int, random: Random) -> tuple[list[Cell], list[Door]]:
    cells = [(floor, 0, 0)]
    occupied = set(cells)
    doors = []
    while len(cells) < size:
        # A wing leads straight on from some room, and ends early if it meets another.
        cell = random.choice(cells)
        east, north = random.choice(_DIRECTIONS)
        length = random.randint(_SHORTEST_WING, _LONGEST_WING)
        for _ in range(min(length, size - len(cells))):
            _, x, y = cell
            next_cell = (floor, x + east, y + north)
            if next_cell in occupied:
                break
            cells.append(next_cell)
            occupied.add(next_cell)
            doors.append((cell, next_cell))
            cell = next_cell
    return cells, doors


def _draw_arcs(cells: list[Cell], tree: list[Door], count: int, random: Random) -> dict[Door, int]:
    """Return the minutes of so many arcs: the tree's doors both ways, and then loops."""
    minutes = {}
    for tail, head in tree:
        minutes[tail, head] = _walking_minutes(tail, head, random)
        minutes[head, tail] = minutes[tail, head]

    # A one-way door uses up a pair of rooms for one arc. A nearly complete museum cannot afford it.
    has_pairs_to_spare = _max_arcs(len(cells)) - count >= len(cells)

    candidates = _pairs_by_distance(cells, random)
    while len(minutes) < count:
        tail, head = next(candidates)
        if (tail, head) in minutes:
            continue
        minutes[tail, head] = _walking_minutes(tail, head, random)
        if len(minutes) == count:
            break
        is_one_way = has_pairs_to_spare and random.random() < _ONE_WAY_SHARE
        if not is_one_way:
            minutes[head, tail] = minutes[tail, head]
    return minutes


def _pairs_by_distance(cells: list[Cell], random: Random) -> Iterator[Door]:
    """Yield every pair of rooms once, by rising grid distance, and at random within a distance."""

    def random_rank(pair: Door) -> float:
        (floor, _, _), (other_floor, _, _) = pair
        if floor == other_floor:
            return random.random()
        return random.random() * _STAIRS_RARITY

    yielded: set[frozenset[Cell]] = set()
    for distance in range(1, len(cells) + 1):
        for pair in sorted(_pairs_at(cells, distance), key=random_rank):
            if frozenset(pair) not in yielded:
                yielded.add(frozenset(pair))
                yield pair


def _pairs_at(cells: list[Cell], distance: int) -> list[Door]:
    """Return the pairs of rooms at this Manhattan distance, some of them more than once."""
    offsets = []
    for up in range(distance + 1):
        across = distance - up
        for east in range(-across, across + 1):
            north = across - abs(east)
            offsets.append((up, east, north))
            offsets.append((up, east, -north))

    occupied = set(cells)
    pairs = []
    for cell in cells:
        floor, x, y = cell
        for up, east, north in offsets:
            other = (floor + up, x + east, y + north)
            if other in occupied:
                pairs.append((cell, other))
    return pairs


def _distance_across(cell: Cell, other: Cell) -> int:
    """Return the Manhattan distance as seen from above."""
    _, x, y = cell
    _, other_x, other_y = other
    return abs(x - other_x) + abs(y - other_y)


def _walking_minutes(tail: Cell, head: Cell, random: Random) -> int:
    minutes = _distance_across(tail, head)
    floors_apart = abs(tail[0] - head[0])
    if floors_apart > 0:
        return minutes + _STAIRS_MINUTES * floors_apart
    if random.random() < _SLOW_DOOR_SHARE:
        return minutes + 1
    return minutes


def _far_apart(cells: list[Cell], count: int) -> list[Cell]:
    """Choose the first cell, and then each time the one that is farthest from all chosen so far."""
    chosen = [cells[0]]
    distance_to_chosen = dict.fromkeys(cells, len(cells))  # No two cells are this far apart.
    while len(chosen) < count:
        for cell in cells:
            distance = _distance_across(cell, chosen[-1])
            distance_to_chosen[cell] = min(distance, distance_to_chosen[cell])
        chosen.append(max(cells, key=distance_to_chosen.__getitem__))
    return chosen


def _hang_works(rooms: list[str], halls: set[str], count: int, random: Random) -> dict[str, str]:
    """Return the room of each work. The halls, and some rooms as corridors, stay empty."""
    galleries = []
    for room in rooms:
        if room not in halls and random.random() > _EMPTY_ROOM_SHARE:
            galleries.append(room)
    if not galleries:
        galleries = rooms  # A tiny museum has to use its halls.

    # Log-normal sizes give many small galleries and a few large ones.
    sizes = [random.lognormvariate(0, _GALLERY_SIZE_SIGMA) for _ in galleries]
    drawn = random.choices(range(len(galleries)), sizes, k=count)
    drawn.sort()  # The works of one gallery get consecutive names.
    return {f"a{number}": galleries[index] for number, index in enumerate(drawn, 1)}
