"""The solvers of shops. Each runs in a worker, and sends ever better schedules and bounds."""
