"""Branch and cut over the arcs and rooms of a visit."""
