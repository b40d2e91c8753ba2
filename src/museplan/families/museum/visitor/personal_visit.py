"""Turns a museum and a visitor into a visit that a planner can solve, with times in seconds."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import NamedTuple

from museplan.base.errors import InputError, suggestion
from museplan.families.museum.check.warnings import tour_warnings
from museplan.families.museum.model import Artwork, Museum, check_museum
from museplan.families.museum.visit import Visit, Work
from museplan.families.museum.visitor.collaborative_filtering import OtherVisitor, predict_ratings
from museplan.families.museum.visitor.feasibility import why_infeasible
from museplan.families.museum.visitor.lifts import Arc
from museplan.families.museum.visitor.lookup import Lookup
from museplan.families.museum.visitor.profile import Visitor
from museplan.families.museum.visitor.utilities import Appraisal, Offer, UtilityModel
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
    passed_in_lift: Mapping[Arc, tuple[str, ...]] = field(default_factory=dict)
    """For each way that is a ride over several links, the rooms in between."""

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
    if visitor.breaks and visitor.budget <= 0:
        raise InputError("the breaks leave no time for the visit; allow more minutes")

    # Resolve the visitor's names, and find where they can walk.
    lookup = Lookup(museum)
    choices = _choices(visitor, lookup)
    network = _walking_network(museum, visitor, lookup)

    # Value the works that a tour could include.
    model = _utility_model(museum, visitor, lookup, others)
    appraisals = _appraisals(museum, visitor, network, model, choices)
    must_sees = choices.must_sees
    visit, ids = _numbered_visit(museum, visitor, network, appraisals, must_sees.keys())

    # Find what the visitor should be told, in the museum's own names.
    infeasibility = why_infeasible(
        museum,
        visitor,
        network,
        list(must_sees.values()),
        end=lookup.room(visitor.end) if visitor.end else None,
        viewing_seconds=sum(work.time for work in visit.works if work.required),
    )
    warnings = [
        *lookup.guesses,
        *tour_warnings(museum),
        *_roomless_warnings(museum),
        *_cut_off_warnings(museum, network),
        *model.warnings(),
    ]
    return PersonalVisit(
        museum,
        visitor,
        visit,
        ids,
        network.ways,
        tuple(warnings),
        infeasibility,
        network.passed_in_lift,
    )


class _Choices(NamedTuple):
    """The works that the visitor has decided on, by id."""

    must_sees: dict[str, Artwork]
    seen: set[str]
    skipped: set[str]


def _choices(visitor: Visitor, lookup: Lookup) -> _Choices:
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
    return _Choices(must_sees, seen, skipped)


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


def _appraisals(
    museum: Museum,
    visitor: Visitor,
    network: WalkingNetwork,
    model: UtilityModel,
    choices: _Choices,
) -> dict[str, Appraisal]:
    """Return the utility and viewing time of each work that a tour may see, by id."""
    required = {}
    for work in choices.must_sees.values():
        if work.room in museum.rooms:  # Any other makes the visit infeasible.
            required[work.id] = model.appraise_must_see(work)
    seconds = visitor.budget - sum(appraisal.seconds for appraisal in required.values())

    decided = choices.must_sees.keys() | choices.skipped
    optional = [
        work
        for work in museum.artworks.values()
        if work.room in network.visitable and work.id not in decided
    ]
    offer = Offer(optional, choices.seen, seconds, network)
    return required | model.appraise_optional(offer)


def _numbered_visit(
    museum: Museum,
    visitor: Visitor,
    network: WalkingNetwork,
    appraisals: Mapping[str, Appraisal],
    required: Set[str],
) -> tuple[Visit, dict[str, str]]:
    """Return the visit of the works in `appraisals`, and the museum's id for each of its names."""
    # A number is a position in the museum's table, so it is the same for every visitor.
    room_names = {room: f"r{number}" for number, room in enumerate(museum.rooms, 1)}
    ids = {name: room for room, name in room_names.items()}

    # A work that is worth nothing has no appraisal, and would only enlarge the task.
    works = []
    for number, artwork in enumerate(museum.artworks.values(), 1):
        appraisal = appraisals.get(artwork.id)
        if appraisal is None:
            continue
        work = Work(
            name=f"a{number}",
            room=room_names[artwork.room],
            utility=appraisal.utility,
            time=appraisal.seconds,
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
        budget=visitor.budget,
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
