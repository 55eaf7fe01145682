"""Reading MusicXML into a note table, and patching a copy of it."""
