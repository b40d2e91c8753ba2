"""Branch and cut over the doors and rooms of a visit. Start reading in `search.py`."""
