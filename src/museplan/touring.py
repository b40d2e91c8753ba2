"""Plan a visit to a real museum. docs/tours.md is the manual.

`read_museum` loads a museum, and a `Visitor` holds one person's time and preferences.
`plan_tour` returns a `Guide` for the two, which `as_text` and `as_html` show.
"""

from museplan.api.tours import (
    Artwork,
    Guide,
    Link,
    Museum,
    Room,
    Visitor,
    VisitorError,
    as_html,
    as_text,
    plan_tour,
    read_museum,
    read_others,
    read_visitor,
    replay_tour,
    write_museum,
)

__all__ = [
    "Artwork",
    "Guide",
    "Link",
    "Museum",
    "Room",
    "Visitor",
    "VisitorError",
    "as_html",
    "as_text",
    "plan_tour",
    "read_museum",
    "read_others",
    "read_visitor",
    "replay_tour",
    "write_museum",
]
