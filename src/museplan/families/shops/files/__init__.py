"""Reads shops from benchmark files and from users' tables. docs/shops.md gives the formats."""
