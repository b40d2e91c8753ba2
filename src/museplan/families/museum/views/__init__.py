"""A planned tour for a person. `guide` holds the facts, and `text`, `maps` and `page` show them."""
