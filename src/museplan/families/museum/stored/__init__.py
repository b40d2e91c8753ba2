"""Museum files: tables, YAML and Graphviz dot. Each form is read into, and written from, rows."""
