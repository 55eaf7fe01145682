"""Why this spelling, and why this key."""
