"""Small museums for tests of real visits, written in a few words each."""

from dataclasses import replace

from museplan.families.museum.pddl import LOOK, MOVE
from museplan.families.museum.recognition import Match
from museplan.families.museum.tour_codes import tour_code
from museplan.families.museum.visit import ENTRANCE, EXIT, Tour
from museplan.families.museum.visitor.personal_visit import personalise
from museplan.touring import Artwork, Link, Museum, Room, Visitor, read_museum, replay_tour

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


def with_rooms(museum, changes):
    """The museum with some fields of its rooms replaced, which `changes` has by the rooms' ids."""
    rooms = {key: room._replace(**changes.get(key, {})) for key, room in museum.rooms.items()}
    return replace(museum, rooms=rooms)


def guide_along(museum, walk, works=(), **fields):
    """The guide of a given tour, which is validated but needs no planner."""
    visitor = Visitor(**fields)
    personal = personalise(museum, visitor)
    rooms = {key: name for name, key in personal.ids.items() if name.startswith("r")}
    seen = [work.name for work in personal.visit.works if personal.ids[work.name] in works]
    tour = Tour((ENTRANCE, *(rooms[room] for room in walk), EXIT), tuple(seen))
    plan = Match(personal.visit, 0, MOVE, LOOK).plan(tour)
    return replay_tour(museum, visitor, tour_code(personal, plan))
