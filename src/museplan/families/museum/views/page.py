"""A tour as HTML. The templates escape every text, since all of them are the user's."""

import json
from functools import cache
from importlib import resources

from jinja2 import Environment, PackageLoader

from museplan.base.errors import InputError
from museplan.families.museum.images import is_web_address
from museplan.families.museum.model import Museum
from museplan.families.museum.room_names import RoomNames
from museplan.families.museum.views import wording
from museplan.families.museum.views.guide import Guide
from museplan.families.museum.views.layout import Point
from museplan.families.museum.views.map_frames import WIDTH
from museplan.families.museum.views.maps import tour_atlas
from museplan.families.museum.views.pictures import picture_sources
from museplan.families.museum.visitor.profile import Visitor

LOCAL_SERVER = "http://127.0.0.1:8000/"
"""Where `museplan serve` listens by default."""


def as_html(guide: Guide, whole_page: bool = True, *, server: str = LOCAL_SERVER) -> str:
    """Return a page to walk the tour with. It needs no network, except for images on the web.

    To plan again, the page opens the address `server`, where `museplan serve` should run for the
    same museum. With `whole_page=False`, return only the tour, without style and script, to put
    into another page. For a guide without a tour, the page gives the reason.
    """
    check_server(server)
    pictures = picture_sources(guide)
    return _render("page.html" if whole_page else "tour.html", guide, pictures, server)


def served_html(guide: Guide, image_route: str) -> str:
    """Return the tour for the server's own page, with image files at `image_route` + work's id."""
    return _render("tour.html", guide, picture_sources(guide, image_route), server="")


def render_page(source: str, museum: Museum) -> str:
    """Render a Jinja template that extends `page.html`, and so shares the tour's look."""
    return _environment().from_string(source).render(museum=museum)


def walking_script() -> str:
    """Return the JavaScript that shows a tour one stage at a time."""
    return resources.files(str(__package__)).joinpath("templates/walk.js").read_text("utf-8")


def check_server(server: str) -> None:
    """Raise InputError unless a page could open this address."""
    if not is_web_address(server):
        raise InputError(f"give the server as an address such as {LOCAL_SERVER}, not '{server}'")


def _render(name: str, guide: Guide, pictures: dict[str, str], server: str) -> str:
    template = _environment().get_template(name)
    return template.render(
        guide=guide,
        museum=guide.museum,
        atlas=tour_atlas(guide) if guide.passages else None,
        visitor=_visitor_json(guide.wishes.visitor),
        names=RoomNames(guide.museum),
        pictures=pictures,
        server=server,
    )


def _visitor_json(visitor: Visitor) -> str:
    """Return the visitor without its defaults, which keeps a link short."""
    fields = visitor.model_dump(mode="json", exclude_defaults=True)
    return json.dumps({"minutes": visitor.minutes, **fields})


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(str(__package__), "templates"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["duration"] = wording.duration
    environment.globals["credit"] = wording.credit
    environment.globals["width"] = WIDTH
    environment.filters["capitalised"] = wording.capitalised
    environment.filters["point"] = _svg_point
    return environment


def _svg_point(point: Point) -> str:
    return f"{point.x:.1f},{point.y:.1f}"
