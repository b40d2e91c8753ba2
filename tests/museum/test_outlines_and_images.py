"""The columns `outline` and `image`."""

from dataclasses import replace

import pytest

from museplan.families.museum.images import MAX_IMAGE_BYTES, image_file, is_web_address
from museplan.families.museum.outlines import parse_outline
from tests.museum.museums import EXAMPLE


@pytest.mark.parametrize(
    ("text", "area"),
    [
        ("POLYGON ((0 0, 4.5 0, 0 -4, 0 0))", 9),
        ("polygon((0 0,4.5 0,0 −4,0 0))", 9),
        ("SRID=2154;POLYGON Z ((0 0 9, 4.5 0 9, 0 -4 9, 0 0 9))", 9),
        ("POLYGON ((0 0, 9 0, 0 9, 0 0), (1 1, 2 1, 1 2, 1 1))", 40),
        ("MultiPolygon (((0 0, 2 0, 0 2, 0 0)), ((5 0, 7 0, 5 2, 5 0)))", 4),
        ("POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))", 2),
    ],
)
def test_an_outline_is_read_as_map_programs_export_it(text, area):
    assert parse_outline(text).area == area


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a long room", "expected a polygon"),
        ("LINESTRING (0 0, 4 0)", "expected a polygon"),
        ("POLYGON ((0 0, 4 0, 0 3, 0 0)", "expected a polygon"),
        ("POLYGON ((0 0, 4,5 0, 0 3, 0 0))", "expected a polygon"),
        ("POLYGON ((0 0, 4 0, 0 3))", "ends at its first corner"),
        ("POLYGON ((0 0, 1e300 0, 0 3, 0 0))", "numbers of metres"),
        ("POLYGON ((0 0, 4 0, 2 0, 0 0))", "encloses nothing"),
    ],
)
def test_a_wrong_outline_gets_its_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_outline(text)


@pytest.fixture
def museum(tmp_path):
    folder = tmp_path / "museum"
    (folder / "pictures").mkdir(parents=True)
    (folder / "pictures/jug.JPG").write_bytes(b"picture")
    (folder / "notes.txt").write_text("private")
    (tmp_path / "holiday.png").write_bytes(b"private")
    (folder / "link.png").symlink_to(tmp_path / "holiday.png")
    with (folder / "scan.png").open("wb") as file:
        file.truncate(MAX_IMAGE_BYTES + 1)
    return replace(EXAMPLE, folder=folder)


@pytest.mark.parametrize("image", ["pictures/jug.JPG", r"pictures\jug.JPG"])
def test_an_image_is_found_in_the_museums_folder(museum, image):
    assert image_file(museum, image).read_bytes() == b"picture"


@pytest.mark.parametrize(
    ("image", "cause"),
    [
        ("notes.txt", "no file ending in"),
        ("../holiday.png", "outside the museum's folder"),
        ("link.png", "outside the museum's folder"),
        ("cup.png", "no such file"),
        ("scan.png", "larger than 5 MB"),
    ],
)
def test_any_other_file_is_refused(museum, image, cause):
    with pytest.raises(ValueError, match=cause):
        image_file(museum, image)


def test_only_http_and_https_are_web_addresses():
    assert is_web_address("HTTPS://museum.example/jug.jpg")
    assert not is_web_address("javascript:alert(1)")
