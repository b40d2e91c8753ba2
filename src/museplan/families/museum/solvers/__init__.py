"""Solvers that take only museum visits. docs/museum.md explains them."""
