"""Random museums and visitors, and the recipes that ask for them."""
