"""Where compiled kernels go when the usual cache cannot be written to."""

import os
import subprocess
import sys

import pytest

from museplan.runtime.cache import CACHE_VARIABLE

# Prints the cache that a process finds, and the one that a planner's process of it finds.
PROGRAM = """
import sys
from pathlib import Path
from museplan.runtime.cache import cache_directory
from museplan.runtime.process import guarded_process
print(cache_directory(), flush=True)
child = "from museplan.runtime.cache import cache_directory; print(cache_directory())"
with guarded_process([sys.executable, "-c", child], Path.cwd(), sys.stdout.buffer) as process:
    process.wait()
"""


@pytest.fixture
def caches(tmp_path):
    """A function that runs PROGRAM with no writable home."""
    (tmp_path / "file").touch()  # Not even root can make a folder inside a file.
    (tmp_path / "tmp").mkdir()
    environment = {**os.environ, "XDG_CACHE_HOME": tmp_path / "file", "TMPDIR": tmp_path / "tmp"}
    environment.pop(CACHE_VARIABLE, None)

    def run():
        command = [sys.executable, "-c", PROGRAM]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).split()

    return run


def test_without_a_home_every_run_and_its_planners_share_one_cache(caches, tmp_path):
    expected = str(tmp_path / "tmp" / f"museplan-cache-{os.getuid()}")
    assert caches() + caches() == [expected] * 4


def test_a_cache_that_others_may_write_to_is_not_used(caches, tmp_path):
    planted = tmp_path / "tmp" / f"museplan-cache-{os.getuid()}"
    planted.mkdir()
    planted.chmod(0o777)
    own, childs = caches()
    assert own == childs != str(planted)
    assert list(planted.parent.iterdir()) == [planted]  # The stand-in has been removed.
