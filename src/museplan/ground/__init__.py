"""The grounder, and relaxed reachability on ground tasks."""
