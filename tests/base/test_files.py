"""Reading text, writing safely, and finding files by name."""

import os
from pathlib import Path

import pytest

from museplan import InputError
from museplan.base.library import find_named
from museplan.base.text import read_prose, read_text
from museplan.base.writing import check_writable, write_text


@pytest.fixture
def file(tmp_path):
    return tmp_path / "file.txt"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_common_encodings_and_line_ends_give_the_same_text(file, encoding):
    file.write_bytes("Musée\r\nd'Orsay\r".encode(encoding))
    assert read_prose(file) == "Musée\nd'Orsay\n"


def test_prose_has_composed_accents(file):
    file.write_bytes("Muse\u0301e".encode())
    assert read_prose(file) == "Mus\xe9e"


def test_prose_in_an_unknown_encoding_is_refused_at_its_line(file):
    file.write_bytes("name\nЭрмитаж".encode("cp1251"))
    with pytest.raises(InputError, match=":2: damaged text"):
        read_prose(file)


def test_a_binary_file_is_refused(file):
    file.write_bytes(b"some text\0and more")
    with pytest.raises(InputError, match="not a text file"):
        read_text(file)


def test_a_file_past_the_size_limit_is_refused(file):
    with file.open("wb") as stream:
        stream.truncate(2**30)
    with pytest.raises(InputError, match="larger than the limit of 256 MB"):
        read_text(file)


def test_writing_makes_missing_folders_and_leaves_no_draft(tmp_path):
    file = tmp_path / "new" / "file.txt"
    write_text(file, "é")
    assert file.read_bytes() == "é".encode()
    assert list(file.parent.iterdir()) == [file]


def test_a_failed_write_leaves_the_old_file_and_no_draft(file, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    file.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="cannot write it: No space"):
        write_text(file, "new")
    assert file.read_text() == "old"
    assert list(file.parent.iterdir()) == [file]


def test_writing_goes_through_a_symbolic_link(file):
    link = file.with_name("link")
    link.symlink_to(file)
    write_text(link, "new")
    assert link.is_symlink()
    assert file.read_text() == "new"


@pytest.mark.parametrize("name", [".", "/", "file.txt/below", "x" * 5000], ids=len)
def test_a_path_that_can_be_no_file_is_not_writable(file, name):
    file.touch()
    with pytest.raises(InputError, match="cannot write a file here"):
        check_writable(file.parent / name)


def test_an_input_is_not_writable_under_another_name(file):
    file.touch()
    link = file.with_name("link")
    link.symlink_to(file)
    with pytest.raises(InputError, match="would overwrite an input"):
        check_writable(link, file)


def test_the_users_file_comes_before_a_shipped_one_of_the_same_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert find_named("large", "generators", (".yaml",)).is_file()
    own = Path("generators/large.yaml")
    write_text(own, "")
    assert find_named("large", "generators", (".yaml",)) == own
