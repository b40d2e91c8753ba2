"""What every planner runs on: its contract, processes, limits, compiled kernels and results."""
