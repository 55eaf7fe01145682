"""The live view: what is played, spelled and named as it sounds."""
