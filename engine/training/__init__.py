"""Makes all the shipped weights. docs/training.md describes the data and the method."""
