"""One description of the music: its metre, its slices, its exercises, their voices and lines.

Each is a function of a note table, worked out once for a score, and blind to its spellings.
Times are in quarter notes, and a note is known by its row.
"""
