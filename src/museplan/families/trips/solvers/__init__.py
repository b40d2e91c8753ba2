"""Solvers for trips. Each takes a trip in whole numbers, and sends routes and bounds."""
