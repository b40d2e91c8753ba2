"""The compiled inner loops of iterative flattening."""
