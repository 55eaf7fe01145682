"""The window, and whatever else needs Qt. Importing this package loads no Qt."""
