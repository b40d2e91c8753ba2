"""Finds the outlines, images and works that a tour cannot use."""

from dataclasses import replace
from pathlib import Path

from museplan.families.museum.check.findings import Finding, counted_as
from museplan.families.museum.images import image_file, is_web_address
from museplan.families.museum.labels import named, shortened
from museplan.families.museum.model import Artwork, Museum
from museplan.families.museum.outlines import parse_outline
from museplan.families.museum.stored.records import Sources
from museplan.families.museum.stored.rows import place_of

_MAX_IMAGE_WIDTH = 80


def outline_findings(museum: Museum, sources: Sources) -> list[Finding]:
    """Return a warning for the rooms whose outline is no polygon."""
    cases = []
    for room in museum.rooms.values():
        if not room.outline:
            continue
        try:
            parse_outline(room.outline)
        except ValueError as error:
            cases.append(f"{place_of(sources.rooms[room.id], 'outline')}: {named(room)}: {error}")
    return counted_as("outline", "that cannot be read", cases)


def image_findings(museum: Museum, sources: Sources, copy_folder: Path | None) -> list[Finding]:
    """Return warnings for images that are refused, or that a copy in this folder would lack."""
    copy = replace(museum, folder=copy_folder or museum.folder)
    refused = []
    left_behind = []
    for work in museum.artworks.values():
        if not work.image or is_web_address(work.image):
            continue
        subject = f"'{shortened(work.image, _MAX_IMAGE_WIDTH)}' of {named(work)}"
        if cause := _refusal(museum, work):
            refused.append(f"{place_of(sources.artworks[work.id], 'image')}: {subject}: {cause}")
        elif _refusal(copy, work):
            left_behind.append(subject)

    remedy = f"that the copy will not find unless you put the files into {copy_folder}"
    return [
        *counted_as("image", "that cannot be shown", refused),
        *counted_as("image", remedy, left_behind),
    ]


def roomless_findings(museum: Museum, sources: Sources) -> list[Finding]:
    """Return a warning for the works with no room. The most popular come first."""
    roomless = [work for work in museum.artworks.values() if not work.room]
    roomless.sort(key=lambda work: work.popularity or 0, reverse=True)
    cases = [f"{place_of(sources.artworks[work.id], 'room')}: {named(work)}" for work in roomless]
    return counted_as("work", "with no room, which tours leave out", cases)


def ranking_findings(museum: Museum) -> list[Finding]:
    """Return a warning if nothing tells a tour which works to prefer."""
    on_show = [work for work in museum.artworks.values() if work.room]
    if not on_show:
        return [Finding("no work is on show, so every tour is empty")]
    if any(work.popularity or work.utility for work in on_show):
        return []
    return [Finding("no work on show has a popularity or a utility, so tours cannot tell the best")]


def _refusal(museum: Museum, work: Artwork) -> str:
    """Return why the work's image file cannot be used, or "" if it can."""
    try:
        image_file(museum, work.image)
    except ValueError as error:
        return str(error)
    return ""
