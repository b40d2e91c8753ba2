"""Encodings of a visit that general planners solve well. docs/encodings.md explains them."""
