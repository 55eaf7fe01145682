"""Measuring and training programs. Each runs as `python -m benchmarks.NAME DATA`."""
