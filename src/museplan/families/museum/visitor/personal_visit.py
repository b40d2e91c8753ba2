"""Turns a museum and a visitor into a visit that a planner can solve, with times in seconds."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass

from museplan.base.errors import InputError, suggestion
from museplan.base.numbers import Number
from museplan.families.museum.model import SECONDS_PER_MINUTE, Artwork, Museum, check_museum
from museplan.families.museum.visit import Visit, Work
from museplan.families.museum.visitor.collaborative_filtering import OtherVisitor, predict_ratings
from museplan.families.museum.visitor.feasibility import why_infeasible
from museplan.families.museum.visitor.lookup import Lookup
from museplan.families.museum.visitor.profile import Visitor
from museplan.families.museum.visitor.utilities import UtilityModel
from museplan.families.museum.visitor.walking import WalkingNetwork, Ways


@dataclass(frozen=True)
class PersonalVisit:
    """The planning problem of one visitor, and what is needed to translate its plans back."""

    museum: Museum
    visitor: Visitor
    visit: Visit
    """Its rooms are r1, r2, ... and its works a1, a2, ..., so no user's text reaches a planner."""
    ids: Mapping[str, str]
    """The museum's id for each of those names."""
    ways: Ways
    """The links that the visitor can use, by the museum's ids."""
    warnings: tuple[str, ...]
    infeasibility: str
    """A proof in words that there is no tour, or "" if none was found."""

    @property
    def obstacle(self) -> str:
        """The name of `infeasibility` in release 0.1.0."""
        return self.infeasibility


def personalise(
    museum: Museum,
    visitor: Visitor,
    others: Sequence[OtherVisitor] = (),
) -> PersonalVisit:
    """Build the visitor's planning problem. `others` are other visitors with their ratings.

    Raises InputError for a name that is unknown or ambiguous. Constraints that cannot be met
    are no error: the result's `infeasibility` explains them.
    """
    check_museum(museum)

    # Resolve the visitor's names, and find where they can walk.
    lookup = Lookup(museum)
    must_sees, excluded = _chosen_works(visitor, lookup)
    network = _walking_network(museum, visitor, lookup)

    # Value the works that a tour could include.
    model = _utility_model(museum, visitor, lookup, others)
    utilities = model.utilities(_optional_works(museum, network, excluded | must_sees.keys()))
    for work in must_sees.values():
        if work.room in museum.rooms:  # Any other makes the visit infeasible, as found below.
            utilities[work.id] = model.must_see_utility(work)

    visit, ids = _numbered_visit(museum, visitor, network, model, utilities, must_sees.keys())

    # Find what the visitor should be told, in the museum's own names.
    infeasibility = why_infeasible(
        museum,
        visitor,
        network,
        list(must_sees.values()),
        end=lookup.room(visitor.end) if visitor.end else None,
        viewing_seconds=sum(work.time for work in visit.works if work.required),
    )
    warnings = [*_roomless_warnings(museum), *_cut_off_warnings(museum, network)]
    for text in model.unmatched_preferences():
        warnings.append(f"no work matches '{text}'")
    return PersonalVisit(museum, visitor, visit, ids, network.ways, tuple(warnings), infeasibility)


def _chosen_works(visitor: Visitor, lookup: Lookup) -> tuple[dict[str, Artwork], set[str]]:
    """Return the must-sees by id, and the ids of the works that the tour must leave out."""
    seen = {lookup.work(name).id for name in visitor.seen}
    skipped = {lookup.work(name).id for name in visitor.skip}

    must_sees = {}
    for name in visitor.must_see:
        work = lookup.work(name)
        if work.id not in seen:  # A visitor who plans again keeps their list of must-sees.
            must_sees[work.id] = work

    for work in must_sees.values():
        if work.id in skipped:
            raise InputError(f"'{work.label}' is both a must-see and skipped")
    return must_sees, seen | skipped


def _walking_network(museum: Museum, visitor: Visitor, lookup: Lookup) -> WalkingNetwork:
    closed = {lookup.room(name) for name in visitor.closed}
    starts = []
    ends = []
    for room_id, room in museum.rooms.items():
        if room.closed:
            closed.add(room_id)
        if room.entrance:
            starts.append(room_id)
        if room.exit:
            ends.append(room_id)

    # The visitor may start and end in any room, not only at an entrance and an exit.
    if visitor.start:
        starts = [lookup.room(visitor.start)]
    if visitor.end:
        ends = [lookup.room(visitor.end)]
    return WalkingNetwork(
        museum,
        visitor,
        starts,
        ends,
        closed=closed,
        step_free=visitor.avoids_stairs,
    )


def _utility_model(
    museum: Museum,
    visitor: Visitor,
    lookup: Lookup,
    others: Sequence[OtherVisitor],
) -> UtilityModel:
    ratings = {}
    for name, rating in visitor.ratings.items():
        ratings[lookup.work(name).id] = rating
    as_floats = {work_id: float(rating) for work_id, rating in ratings.items()}
    predictions = predict_ratings(others, visitor.type, as_floats)
    return UtilityModel(museum, visitor, ratings, predictions)


def _optional_works(museum: Museum, network: WalkingNetwork, decided: Set[str]) -> list[Artwork]:
    """Return the works within reach that the visitor has neither required nor ruled out."""
    return [
        work
        for work in museum.artworks.values()
        if work.room in network.visitable and work.id not in decided
    ]


def _numbered_visit(
    museum: Museum,
    visitor: Visitor,
    network: WalkingNetwork,
    model: UtilityModel,
    utilities: Mapping[str, Number],
    required: Set[str],
) -> tuple[Visit, dict[str, str]]:
    """Return the visit of the works in `utilities`, and the museum's id for each of its names."""
    # A number is a position in the museum's table, so it is the same for every visitor.
    room_names = {room: f"r{number}" for number, room in enumerate(museum.rooms, 1)}
    ids = {name: room for room, name in room_names.items()}

    # A work that is worth nothing has no utility here, and would only enlarge the task.
    works = []
    for number, artwork in enumerate(museum.artworks.values(), 1):
        if artwork.id not in utilities:
            continue
        utility = utilities[artwork.id]
        work = Work(
            name=f"a{number}",
            room=room_names[artwork.room],
            utility=utility,
            time=model.viewing_seconds(artwork, utility),
            required=artwork.id in required,
        )
        works.append(work)
        ids[work.name] = artwork.id

    arcs = {}
    for (origin, target), way in network.ways.items():
        arcs[room_names[origin], room_names[target]] = way.seconds

    visit = Visit.between(
        entrances=[room_names[room] for room in network.starts],
        exits=[room_names[room] for room in network.ends],
        arcs=arcs,
        works=works,
        budget=SECONDS_PER_MINUTE * visitor.minutes,
    )
    return visit, ids


def _roomless_warnings(museum: Museum) -> list[str]:
    """Report the works that no visitor can see: one warning for each cause, not for each work."""
    works = museum.artworks.values()
    warnings = []
    in_store = sum(not work.room for work in works)
    if in_store:
        warnings.append(f"{in_store:,} of {len(works):,} works have no room and are left out")

    # Reading a file refuses an unknown room, but a program may build a Museum itself.
    misplaced = [work for work in works if work.room and work.room not in museum.rooms]
    if misplaced:
        first = misplaced[0]
        hint = suggestion(first.room, museum.rooms)
        warnings.append(
            f"{len(misplaced):,} of {len(works):,} works are in unknown rooms and are left out, "
            f"such as '{first.label}' in '{first.room}'{hint}"
        )
    return warnings


def _cut_off_warnings(museum: Museum, network: WalkingNetwork) -> list[str]:
    """Report the rooms that this visitor cannot visit, if there are any."""
    cut_off = museum.rooms.keys() - network.visitable
    if not cut_off:
        return []

    on_show = [work for work in museum.artworks.values() if work.room]
    lost = sum(work.room in cut_off for work in on_show)
    warning = (
        f"{len(cut_off):,} of {len(museum.rooms):,} rooms, with {lost:,} of the "
        f"{len(on_show):,} works on show, are closed or cannot be reached"
    )
    if network.step_free:
        warning += " without steps"
    return [warning]
