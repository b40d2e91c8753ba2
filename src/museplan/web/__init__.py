"""`museplan serve`: a page for planning visits, over a JSON API."""
