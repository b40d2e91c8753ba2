"""`maxsat`: bounded-horizon planning with soft goals, as partial weighted MaxSAT."""
