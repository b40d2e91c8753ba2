"""`tabu-cp`: tabu search on critical blocks, exchanging schedules and bounds with CP-SAT."""
