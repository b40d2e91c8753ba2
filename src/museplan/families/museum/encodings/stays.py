"""The rooms worth a stop, and a few stays in each: its best works for that length of stay."""

from collections.abc import Collection
from random import Random

from museplan.families.museum.instance import Instance

Stays = list[tuple[int, ...]]


def stay_options(instance: Instance, price: float, floor: float) -> dict[int, Stays]:
    """Stays that end where a room's works become worth less than some price of time.

    The prices lie around `price`, the likely one, and go down to `floor`. Where many works are
    worth the same, the stay is also offered in halves and quarters.
    """
    rooms: dict[int, list[int]] = {room: [] for room in instance.stops}
    for number, item in enumerate(instance.items):
        if item.utility >= floor * item.time:
            rooms.setdefault(item.room, []).append(number)
    from_start = instance.graph.tree(instance.start).distance
    options = {}
    for room, numbers in rooms.items():
        left, fitting = instance.budget - from_start[room] - instance.to_end[room], []
        for number in numbers:
            if instance.items[number].time <= left:
                left -= instance.items[number].time
                fitting.append(number)
        items = [instance.items[number] for number in fitting]
        above, at = (sum(i.utility >= price * f * i.time for i in items) for f in (1.15, 0.999))
        counts = {0, above, at, len(items), (above + at) // 2}
        if 3 * sum(item.time for item in items[:at]) > instance.budget:
            counts |= {at // 4, at // 2, 3 * at // 4}
        options[room] = [tuple(fitting[:count]) for count in sorted(counts)]
    return options


def promising(
    instance: Instance,
    options: dict[int, Stays],
    familiar: Collection[int],
    count: int,
    random: Random,
) -> set[int]:
    """The required and the familiar rooms, and others by their utility and nearness, with noise."""
    chosen = {room for room in options if room in familiar or room in instance.stops}
    anchors = chosen | {instance.start}
    gap: dict[int, int] = {}
    for anchor in anchors:
        for room, far in instance.graph.tree(anchor).distance.items():
            gap[room] = min(far, gap.get(room, far))
    stride = max(1, sorted(instance.arcs.values())[len(instance.arcs) // 2]) if instance.arcs else 1
    reach = stride * random.choice((1, 4, 16)) if familiar else instance.budget / 4 + 1

    def promise(room: int) -> float:
        return instance.points(options[room][-1]) * random.uniform(0.3, 1) / (reach + gap[room])

    others = sorted((room for room in options if room not in chosen), key=promise, reverse=True)
    return chosen | set(others[: max(count - len(chosen), count // 3)])


def opening_price(instance: Instance) -> float:
    """The price of time at which the museum holds works for a few times the budget."""
    total = 0
    for item in instance.items:
        total += item.time
        if total > 3 * instance.budget:
            return item.utility / item.time
    return 0


def price_along(instance: Instance, walk: Collection[int], seen: Collection[int]) -> float:
    """The utility per time of the best work that the walk passes by."""
    passed = (item for n, item in enumerate(instance.items) if item.room in walk and n not in seen)
    return next((item.utility / item.time for item in passed if item.time), 0)
