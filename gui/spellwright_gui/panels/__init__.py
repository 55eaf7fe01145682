"""The views around the score. Each reads the document and asks the session for changes."""
