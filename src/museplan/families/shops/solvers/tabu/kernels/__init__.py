"""The compiled inner loops of the tabu search."""
