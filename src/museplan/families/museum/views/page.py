"""A tour as HTML. Every text is escaped by the templates."""

from functools import cache

from jinja2 import Environment, PackageLoader

from museplan.families.museum.views import guide as words
from museplan.families.museum.views.guide import Guide
from museplan.families.museum.views.maps import WIDTH, floor_maps


@cache
def templates() -> Environment:
    environment = Environment(
        loader=PackageLoader(str(__package__), "templates"), autoescape=True, trim_blocks=True
    )
    environment.globals |= {
        "duration": words.duration,
        "way": words.way,
        "credit": words.credit,
        "width": WIDTH,
    }
    environment.filters["point"] = lambda point: f"{point[0]:.1f},{point[1]:.1f}"
    return environment


def as_html(guide: Guide, whole_page: bool = True) -> str:
    """One offline page, or only the tour to put into another."""
    template = templates().get_template("page.html" if whole_page else "tour.html")
    return template.render(guide=guide, museum=guide.wishes.museum, maps=floor_maps(guide))
