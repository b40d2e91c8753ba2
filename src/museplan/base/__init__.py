"""Errors, text, numbers, tables, YAML and safe writes. Nothing here knows about planning."""
