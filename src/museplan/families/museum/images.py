"""Finds the picture that a work's column `image` names."""

import re
from pathlib import Path

from museplan.base.text import MEGABYTE
from museplan.families.museum.model import Museum

MAX_IMAGE_BYTES = 5 * MEGABYTE

# SVG is left out, since such a file can hold scripts.
MEDIA_TYPES = {
    ".avif": "image/avif",
    ".gif": "image/gif",
    ".jpeg": "image/jpeg",
    ".jpg": "image/jpeg",
    ".png": "image/png",
    ".webp": "image/webp",
}

_WEB_ADDRESS = re.compile(r"(?i)https?://")


def is_web_address(image: str) -> bool:
    return _WEB_ADDRESS.match(image) is not None


def image_file(museum: Museum, image: str) -> Path:
    """Return the file of an image that is no web address. Raises ValueError with the cause.

    Pages publish the file, so it must be a picture within the museum's folder. For a museum that a
    program has built without a folder, that is the working directory.
    """
    folder = (museum.folder or Path()).resolve()
    path = Path(image.replace("\\", "/"))  # As Windows writes it.
    if path.suffix.lower() not in MEDIA_TYPES:
        raise ValueError(f"it is no web address, and no file ending in {', '.join(MEDIA_TYPES)}")
    try:
        file = (folder / path).resolve()
        if not file.is_relative_to(folder):
            raise ValueError("the file is outside the museum's folder")
        if not file.is_file():
            raise ValueError("there is no such file")
        size = file.stat().st_size
    except OSError as error:
        raise ValueError(f"cannot read it: {error.strerror}") from None
    if size > MAX_IMAGE_BYTES:
        raise ValueError(f"the file is larger than {MAX_IMAGE_BYTES // MEGABYTE} MB")
    return file
