"""A visitor, and the visit that their wishes make of a museum."""
