"""Small museums for tests of real visits, written in a few words each."""

from museplan.touring import Artwork, Link, Museum, Room, read_museum

EXAMPLE = read_museum("example")


def link(origin, target, seconds=60, kind="door", one_way=False):
    return Link(origin, target, None, seconds, None, kind, one_way, {})


def artwork(name, room, minutes=1, utility=1):
    return Artwork(name, room, "", "", "", "", None, utility, minutes, {})


def museum_of(links, artworks, entrances=("hall",), exits=("hall",)):
    """A museum on one floor, with every room that the arguments name."""
    names = [*entrances, *exits]
    for each in links:
        names += [each.origin, each.target]
    names += [work.room for work in artworks if work.room]

    rooms = {}
    for name in names:
        rooms[name] = Room(
            id=name,
            name="",
            floor="",
            kind="",
            x=None,
            y=None,
            area=None,
            entrance=name in entrances,
            exit=name in exits,
            closed=False,
            attributes={},
        )
    return Museum(rooms, tuple(links), {work.id: work for work in artworks})
