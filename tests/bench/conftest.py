import pytest


@pytest.fixture
def suite(tmp_path):
    """A function that writes a suite file and returns its path."""

    def write(text, name="mine"):
        path = tmp_path / f"{name}.yaml"
        path.write_text(text)
        return path

    return write


@pytest.fixture
def out(tmp_path):
    """Where the results go. It does not exist yet."""
    return tmp_path / "out"
