"""Museum files: CSV tables, workbooks, YAML and Graphviz dot.

Every form is read into, and written from, the rows of three tables: rooms, links and artworks.
The checks in `records` therefore hold for all forms alike.
"""
