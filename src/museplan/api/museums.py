"""Checking and writing a museum's files."""

from museplan.families.museum.check.report import Report, check_files
from museplan.families.museum.stored.formats import write_museum

__all__ = ["Report", "check_files", "write_museum"]
