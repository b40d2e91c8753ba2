"""A planned tour for a person: as text, as maps, and as a page."""
