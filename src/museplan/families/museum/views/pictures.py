"""Where a page gets the picture of each work on a tour."""

from base64 import b64encode
from urllib.parse import quote

from museplan.base.text import MEGABYTE
from museplan.families.museum.images import MEDIA_TYPES, image_file, is_web_address
from museplan.families.museum.views.guide import Guide

MAX_EMBEDDED_BYTES = 40 * MEGABYTE
"""For all the pictures in a saved page, which a phone must still be able to open."""


def picture_sources(guide: Guide, route: str = "") -> dict[str, str]:
    """Return the `src` of each work that has a usable image, by its id.

    A file is fetched from `route` followed by the id. Without a route, it becomes part of the page.
    """
    sources = {}
    embedded = 0
    for work_id in guide.artworks:
        image = guide.museum.artworks[work_id].image
        if is_web_address(image):
            sources[work_id] = image
            continue
        try:
            file = image_file(guide.museum, image)
            data = b"" if route else file.read_bytes()
        except (ValueError, OSError):  # `museplan convert` reports these.
            continue

        if route:
            sources[work_id] = route + quote(work_id, safe="")
        elif embedded + len(data) <= MAX_EMBEDDED_BYTES:
            embedded += len(data)
            media_type = MEDIA_TYPES[file.suffix.lower()]
            sources[work_id] = f"data:{media_type};base64,{b64encode(data).decode()}"
    return sources
