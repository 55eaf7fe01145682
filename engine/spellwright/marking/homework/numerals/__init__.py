"""The two shorthands for chords, numerals and figures, held to the notes of a page."""
