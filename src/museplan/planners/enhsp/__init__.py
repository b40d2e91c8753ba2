"""`enhsp`: heuristic search for numeric tasks."""
