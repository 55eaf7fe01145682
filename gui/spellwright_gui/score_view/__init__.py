"""The engraved score as a widget."""
