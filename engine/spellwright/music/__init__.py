"""One description of the music."""
