"""Spellings, keys and their names."""
