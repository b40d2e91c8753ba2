"""Programs and scripts that were written against release 0.1.0 keep working."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "interface.json").read_text())


def output_of(script, folder):
    done = subprocess.run(
        [sys.executable, HERE / script], cwd=folder, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def breaks(old, new, path=()):
    """Yield each difference between two interfaces that would break a caller of the old one."""
    place = " / ".join(path)
    if old == "<null>":  # The key's type is not known.
        return
    if not (isinstance(old, dict) and isinstance(new, dict)):
        became_optional = path[-1] == "required" and not new
        if old != new and not became_optional:
            yield f"{place} was {old!r} and is {new!r}"
        return

    for key in old:
        if key in new:
            yield from breaks(old[key], new[key], (*path, key))
        else:
            yield f"{place} has lost {key}"
    if path[-1:] == ("parameters",):
        for key in new.keys() - old.keys():
            if new[key]["required"]:
                yield f"{place} requires the new {key}"


def test_a_program_written_against_the_release_runs(tmp_path):
    assert output_of("program.py", tmp_path).endswith("all done\n")


def test_the_interface_has_only_grown(tmp_path):
    interface = json.loads(output_of("interface.py", tmp_path))
    assert list(breaks(RELEASED, interface)) == []


OPTIONAL = {"required": False, "default": 1, "position": 0}
REQUIRED = {"required": True, "position": 0}


@pytest.mark.parametrize(
    ("old", "new", "is_break"),
    [
        pytest.param({"a": OPTIONAL}, {}, True, id="removed"),
        pytest.param({"a": OPTIONAL}, {"a": REQUIRED}, True, id="made required"),
        pytest.param({"a": OPTIONAL}, {"a": OPTIONAL | {"default": 2}}, True, id="new default"),
        pytest.param({"a": OPTIONAL}, {"a": OPTIONAL | {"position": 1}}, True, id="moved"),
        pytest.param({}, {"a": REQUIRED}, True, id="new and required"),
        pytest.param({}, {"a": OPTIONAL}, False, id="new and optional"),
        pytest.param({"a": REQUIRED}, {"a": OPTIONAL}, False, id="made optional"),
    ],
)
def test_the_comparison_tells_a_break_from_an_addition(old, new, is_break):
    assert any(breaks({"parameters": old}, {"parameters": new})) == is_break
