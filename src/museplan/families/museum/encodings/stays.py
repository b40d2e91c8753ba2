"""Chooses the rooms that are worth a stop, and a few stays in each.

A stay is a set of items to see in one room: its best ones by utility per time, up to some number.
The numbers are chosen by the price of time, which is the utility that one more unit of time would
gain. A good tour sees the items whose utility per time is above that price, and none below it. The
price is only estimated, so each room offers stays for several prices around it.

All this is heuristic. It decides what a sweep offers, and never whether a tour is valid.
"""

from collections.abc import Collection, Sequence
from random import Random

from museplan.families.museum.instance import Instance, Item

StayOptions = dict[int, list[tuple[int, ...]]]
"""Each room's stays, from the empty one to the longest. A stay is the numbers of its items."""

_WELL_ABOVE_PRICE = 1.15
_AT_PRICE = 0.999  # Just below 1, so that the item which set the price is not lost to rounding.
_LONG_STAYS_PER_BUDGET = 3  # A stay is long if fewer than so many of its kind fit the budget.
_BUDGETS_OF_ITEMS = 3  # A tour passes only some rooms, so more items are needed than it can see.

_REACHES_IN_MOVES = (1, 4, 16)
_OPENING_REACH_SHARE = 1 / 4
_LEAST_NOISE_FACTOR = 0.3
_NEW_ROOMS_DIVISOR = 3  # At least a third of the count are new rooms, however long the walk is.


def opening_price(instance: Instance) -> float:
    """Estimate the price of time before there is any tour. It is 0 if time is plentiful."""
    total_time = 0
    for item in instance.items:  # They come by falling utility per time.
        total_time += item.time
        if total_time > _BUDGETS_OF_ITEMS * instance.budget:
            return item.utility / item.time
    return 0


def price_along(instance: Instance, rooms: Collection[int], seen: Collection[int]) -> float:
    """Estimate the price of time as the utility per time of the best item that a tour skips."""
    for number, item in enumerate(instance.items):
        if item.room in rooms and number not in seen and item.time > 0:
            return item.utility / item.time
    return 0


def stay_options(instance: Instance, price: float, lowest_price: float) -> StayOptions:
    """Return the stays of each stop, and of each room with an item worth the lowest price."""
    worthwhile: dict[int, list[int]] = {room: [] for room in instance.stops}
    for number, item in enumerate(instance.items):
        if item.utility >= lowest_price * item.time:
            worthwhile.setdefault(item.room, []).append(number)

    options = {}
    for room, numbers in worthwhile.items():
        longest = _longest_stay(instance, room, numbers)
        items = [instance.items[number] for number in longest]
        sizes = _stay_sizes(items, price, instance.budget)
        options[room] = [longest[:size] for size in sizes]
    return options


def _longest_stay(instance: Instance, room: int, numbers: list[int]) -> tuple[int, ...]:
    """Return those of the items, best first, that fit into a tour to this room alone."""
    from_start = instance.graph.tree(instance.start).distance
    time_left = instance.budget - from_start[room] - instance.to_end[room]

    stay = []
    for number in numbers:
        time = instance.items[number].time
        if time <= time_left:
            time_left -= time
            stay.append(number)
    return tuple(stay)


def _stay_sizes(items: Sequence[Item], price: float, budget: int) -> list[int]:
    """Return how many of a room's items, best first, each of its stays takes."""
    well_above = _count_worth(items, price * _WELL_ABOVE_PRICE)
    at_price = _count_worth(items, price * _AT_PRICE)
    halfway = (well_above + at_price) // 2
    sizes = {0, well_above, halfway, at_price, len(items)}

    # Where many items are worth the same, no price cuts a long stay short. So offer its quarters.
    time_at_price = sum(item.time for item in items[:at_price])
    if _LONG_STAYS_PER_BUDGET * time_at_price > budget:
        for quarters in (1, 2, 3):
            sizes.add(quarters * at_price // 4)
    return sorted(sizes)


def _count_worth(items: Sequence[Item], price: float) -> int:
    return sum(item.utility >= price * item.time for item in items)


def promising_rooms(
    instance: Instance,
    options: StayOptions,
    familiar: Collection[int],
    count: int,
    random: Random,
) -> set[int]:
    """Return about `count` of the rooms that have stays.

    The stops and the `familiar` rooms, those of the best walk so far, are always among them. The
    others are chosen for their utility and their nearness to these, with noise.
    """
    kept = {room for room in options if room in familiar or room in instance.stops}
    distance = _distance_from_nearest(instance, kept | {instance.start})

    # A room as far away as the reach counts half. A short reach refines the walk, and a long one
    # explores.
    if familiar:
        reach: float = _median_move_time(instance) * random.choice(_REACHES_IN_MOVES)
    else:
        reach = instance.budget * _OPENING_REACH_SHARE + 1

    def promise(room: int) -> float:
        utility = instance.points(options[room][-1])
        noise = random.uniform(_LEAST_NOISE_FACTOR, 1)
        return utility * noise / (reach + distance[room])

    others = [room for room in options if room not in kept]
    others.sort(key=promise, reverse=True)
    wanted = max(count - len(kept), count // _NEW_ROOMS_DIVISOR)
    return kept | set(others[:wanted])


def _distance_from_nearest(instance: Instance, sources: set[int]) -> dict[int, int]:
    nearest: dict[int, int] = {}
    for source in sources:
        for room, distance in instance.graph.tree(source).distance.items():
            if room not in nearest or distance < nearest[room]:
                nearest[room] = distance
    return nearest


def _median_move_time(instance: Instance) -> int:
    """Return at least 1, so that a reach is never 0."""
    times = sorted(instance.arcs.values())
    if not times:
        return 1
    return max(times[len(times) // 2], 1)
