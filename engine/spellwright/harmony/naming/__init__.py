"""From chords and keys as they sound to numerals, cadences and roles."""
