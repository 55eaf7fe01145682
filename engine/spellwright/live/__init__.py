"""Naming notes and chords as they are played. docs/live.md has the method. Times are in seconds."""
