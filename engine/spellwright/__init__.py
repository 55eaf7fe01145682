"""Spells the notes and finds the keys of a score."""
