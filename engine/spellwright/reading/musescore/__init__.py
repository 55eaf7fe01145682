"""MuseScore's own files, formats 2 to 4. They have no standard: what it writes is the rule."""
