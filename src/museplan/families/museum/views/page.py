"""A tour as HTML. The templates escape every text, since all of them are the user's."""

from functools import cache

from jinja2 import Environment, PackageLoader

from museplan.families.museum.model import Museum
from museplan.families.museum.views import wording
from museplan.families.museum.views.guide import Guide
from museplan.families.museum.views.layout import Point
from museplan.families.museum.views.maps import WIDTH, floor_maps


def as_html(guide: Guide, whole_page: bool = True) -> str:
    """Return a page with maps and the itinerary, which loads nothing from elsewhere.

    With `whole_page=False`, return only the tour, to put into another page. For a guide without
    a tour, the page gives the reason.
    """
    name = "page.html" if whole_page else "tour.html"
    template = _environment().get_template(name)
    return template.render(guide=guide, museum=guide.museum, maps=floor_maps(guide))


def render_page(source: str, museum: Museum) -> str:
    """Render a Jinja template that extends `page.html`, and so shares the tour's look."""
    return _environment().from_string(source).render(museum=museum)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(str(__package__), "templates"),
        autoescape=True,
        trim_blocks=True,
    )
    environment.globals["duration"] = wording.duration
    environment.globals["credit"] = wording.credit
    environment.globals["width"] = WIDTH
    environment.filters["point"] = _svg_point
    return environment


def _svg_point(point: Point) -> str:
    return f"{point.x:.1f},{point.y:.1f}"
