"""Where the compiled kernels are kept, and how they get there without holding up a solve.

`python -m museplan.museum.solvers` compiles them now.
"""

import fcntl
import hashlib
import os
import platform
import subprocess
import sys
import tempfile
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path


@cache
def cache_directory() -> Path:
    """A folder for exactly these kernels, this numba and this machine."""
    numba = find_spec("numba")
    files = [
        *sorted(Path(__file__).with_name("kernels").glob("*.py")),
        Path(str(numba and numba.origin)),
    ]
    identity = [sys.version, platform.node(), *((str(f), f.stat().st_mtime_ns) for f in files)]
    name = f"kernels-{hashlib.sha256(repr(identity).encode()).hexdigest()[:16]}"
    with suppress(OSError, RuntimeError):
        folder = (
            Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "museplan" / name
        )
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    return Path(tempfile.mkdtemp(prefix="museplan-kernels-"))


def is_compiled() -> bool:
    return (cache_directory() / "ready").exists()


def compile_in_background() -> None:
    """Start a compilation. It may outlive a short solve, so that the next one gains from it."""
    paths = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
    subprocess.run(
        ["/bin/sh", "-c", '"$@" &', "sh", sys.executable, "-m", str(__package__), "--unless-busy"],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        cwd=cache_directory(),
        env={**os.environ, "PYTHONPATH": paths},
        start_new_session=True,
        check=False,
    )


def compile_now(wait: bool = True) -> None:
    """Solve a tiny visit, which calls every kernel."""
    with (cache_directory() / "lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        except BlockingIOError:
            return
        if not is_compiled():
            from museplan.museum.solvers.warm_up import warm_up

            warm_up()
            (cache_directory() / "ready").touch()
