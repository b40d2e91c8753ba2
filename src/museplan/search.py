"""Search paths: the path that most probably finds a moving object."""
