"""Everything that handles the objects of unified-planning."""
