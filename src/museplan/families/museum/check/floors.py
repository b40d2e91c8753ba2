"""Finds floors that are probably one floor in several spellings.

Such a slip does harm in silence: a door between the two counts as stairs.
"""

import re
from collections import Counter
from collections.abc import Sequence

from museplan.base.prose import first_few
from museplan.families.museum.check.findings import Finding
from museplan.families.museum.labels import named
from museplan.families.museum.model import Museum, Room
from museplan.families.museum.typos import allowed_slips, misspelt_from

_WORDS_FOR_FLOOR = ("floor", "fl", "level", "lvl", "storey", "story", "etage", "niveau", "stock")
_ORDINALS = ("ground", "first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")
_NUMBER_OF_WORD = {word: str(number) for number, word in enumerate(_ORDINALS)}
_NUMBER_OF_WORD |= dict.fromkeys(("g", "gf", "eg", "erdgeschoss", "rdc"), "0")

_WORD = re.compile(r"[^\s,.()]+(?:[.,][0-9]+)?")
_NUMBER = re.compile(r"(?:level|floor|l|f)?(?P<number>-?[0-9]{1,9})(?:st|nd|rd|th|er|e|f)?")
_MAX_FLOORS = 200  # Each pair is compared. With more, the column holds something else.


def doubled_floors(museum: Museum) -> list[list[list[Room]]]:
    """Return each group of floors that are probably one. A floor is given as its rooms."""
    floors = _rooms_by_level(museum)
    if len(floors) > _MAX_FLOORS:
        return []

    # The spelling that most rooms have comes first, and is likely to be the right one.
    levels = sorted(floors, key=lambda level: -len(floors[level]))
    groups = [group for group in _groups_of_alike(levels) if len(group) > 1]
    return [[floors[level] for level in group] for group in groups]


def doubled_floor_warning(floors: Sequence[Sequence[Room]]) -> str:
    """Return the sentence for one group of `doubled_floors`."""
    spellings = first_few([f"'{rooms[0].floor}'" for rooms in floors])
    return f"the floors {spellings} are probably one, but doors between them count as stairs"


def floor_findings(museum: Museum) -> list[Finding]:
    """Return a warning for floors that may be one, and a note for those that are read as one."""
    findings = []
    for floors in doubled_floors(museum):
        rare = [room for rooms in floors[1:] for room in rooms]
        cases = [f"{named(room)} is on '{room.floor}'" for room in rare]
        findings.append(Finding(doubled_floor_warning(floors), cases))

    for rooms in _rooms_by_level(museum).values():
        spellings = Counter(f"'{room.floor}'" for room in rooms)
        if len(spellings) > 1:
            summary = f"the floors {first_few(list(spellings))} are read as one"
            findings.append(Finding(summary, severity="note"))
    return findings


def _rooms_by_level(museum: Museum) -> dict[str, list[Room]]:
    floors: dict[str, list[Room]] = {}
    for room in museum.rooms.values():
        if room.floor:
            floors.setdefault(room.level, []).append(room)
    return floors


def _groups_of_alike(levels: Sequence[str]) -> list[list[str]]:
    words = {level: _telling_words(level) for level in levels}
    groups: list[list[str]] = []
    for level in levels:
        for group in groups:
            if any(_are_alike(words[level], words[other]) for other in group):
                group.append(level)
                break
        else:
            groups.append([level])
    return groups


def _telling_words(level: str) -> list[str]:
    """Return the words that tell a floor from the others: of "ground floor", only "ground"."""
    words = _WORD.findall(level)
    telling = [word for word in words if not misspelt_from(word, _WORDS_FOR_FLOOR)]
    return telling or [level]


def _are_alike(words: Sequence[str], others: Sequence[str]) -> bool:
    if len(words) != len(others):
        return "".join(words).removesuffix("floor") == "".join(others).removesuffix("floor")
    return all(map(_are_alike_words, words, others))


def _are_alike_words(word: str, other: str) -> bool:
    if _as_number(word) == _as_number(other):
        return True
    slips_allowed = allowed_slips(word) and allowed_slips(other)  # Numbers allow none.
    return bool(slips_allowed and (misspelt_from(word, [other]) or misspelt_from(other, [word])))


def _as_number(word: str) -> str:
    """Return "1" for "first", "1st" and "L1", and any other word as it is."""
    if match := _NUMBER.fullmatch(word):
        return str(int(match["number"]))
    return _NUMBER_OF_WORD.get(word.removesuffix("floor"), word.removesuffix("floor"))
