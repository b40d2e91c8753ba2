"""The public operations. The commands, benchmarks and server plan only through this package."""
