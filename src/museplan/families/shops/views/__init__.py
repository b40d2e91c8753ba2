"""A schedule for people: as a table, as a chart in the terminal, and as a page."""
