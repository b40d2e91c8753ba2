"""Hashes of the contents of files."""

import hashlib
from collections.abc import Mapping
from functools import cache
from pathlib import Path

HASH_LENGTH = 16


def hash_of(value: object) -> str:
    """Return a short hash of plain data: texts, numbers, and tuples and lists of them."""
    return hashlib.sha256(repr(value).encode()).hexdigest()[:HASH_LENGTH]


def file_hash(path: Path) -> str:
    """Return the start of the file's SHA-256, as `sha256sum` prints it."""
    status = path.stat()
    return _file_hash(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


@cache
def _file_hash(path: Path, *_changes_with_the_contents: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:HASH_LENGTH]


def folder_hash(files: Mapping[str, Path]) -> str:
    """Return one hash for the names and the contents of some files."""
    return hash_of([(name, file_hash(files[name])) for name in sorted(files)])
