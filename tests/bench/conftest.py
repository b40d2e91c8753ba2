import pytest

from tests.bench.samples import OWN_PLANNER, OWN_SUITE


@pytest.fixture
def suite(tmp_path):
    """A function that writes a suite file and returns its path."""

    def write(text, name="mine"):
        path = tmp_path / f"{name}.yaml"
        path.write_text(text)
        return path

    return write


@pytest.fixture
def write(tmp_path):
    """A function that writes a file beside the suite. One that starts with #! is executable."""

    def write_file(name, text):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        if text.startswith("#!"):
            path.chmod(0o755)
        return path

    return write_file


@pytest.fixture
def own_suite(suite, write):
    """Like `suite`, for lines to add to a suite whose planner is a script."""
    for name, text in OWN_PLANNER.items():
        write(name, text)
    return lambda more="": suite(OWN_SUITE + more)


@pytest.fixture
def out(tmp_path):
    """Where the results go. It does not exist yet."""
    return tmp_path / "out"
