"""Finds PDDL in Markdown, where it stands between two *fences* of ``` or ~~~."""

import re

COMMENT = re.compile(r";[^\n]*")

_FENCE = re.compile(
    r"""
    ^ [ \t]* (?: `{3,} | ~{3,} ) (?: [^\n(`;]* $ | [a-z]* )  # It may name a language.
    | (?<! ` ) `{3,}+ [a-z]* [ \t]* $                       # It may also end a line.
    """,
    re.VERBOSE | re.MULTILINE | re.IGNORECASE,
)
# The brackets are optional, so that a missing one gets its own error.
_DEFINITION = re.compile(r"\bdefine[\s()]++(?:domain|problem)\b", re.IGNORECASE)


def fenced_code(text: str) -> str | None:
    """Return the text with all but its fenced definitions blanked, or None if it has none.

    Lines and columns stay as they are.
    """
    if "```" not in text and "~~~" not in text:
        return None
    pieces = _pieces(text)
    if len(pieces) == 1:
        return None

    # Every second piece is fenced, and the last fence may be missing.
    wanted = [piece for piece in pieces[1::2] if _has_definition(text[piece])]
    # So may the first, as when a prompt ended with it. Prose may quote a definition's first words,
    # but does not begin with them.
    wanted += [piece for piece in pieces[::2] if _begins_with_definition(text[piece])]
    if not wanted:
        return None

    parts = []
    done = 0
    for piece in sorted(wanted, key=lambda piece: piece.start):
        parts.append(_blanked(text[done : piece.start]))
        parts.append(text[piece])
        done = piece.stop
    return "".join(parts)


def _pieces(text: str) -> list[slice]:
    """Return the stretches of text before, between and after the fences."""
    pieces = []
    start = 0
    for fence in _FENCE.finditer(text):
        line_start = text.rfind("\n", 0, fence.start()) + 1
        is_in_comment = text[line_start : fence.start()].lstrip().startswith(";")
        if not is_in_comment:
            pieces.append(slice(start, fence.start()))
            start = fence.end()
    pieces.append(slice(start, len(text)))
    return pieces


def _has_definition(piece: str) -> bool:
    return _DEFINITION.search(COMMENT.sub("", piece)) is not None


def _begins_with_definition(piece: str) -> bool:
    code = COMMENT.sub("", piece).lstrip()
    return code.startswith("(") and _DEFINITION.match(code[1:].lstrip()) is not None


def _blanked(prose: str) -> str:
    last_line = prose.rpartition("\n")[2]
    return "\n" * prose.count("\n") + " " * len(last_line)
