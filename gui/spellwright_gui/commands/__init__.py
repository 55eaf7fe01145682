"""What the actions do, and when they can be used. One module a menu."""
