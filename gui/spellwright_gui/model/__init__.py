"""What the window shows and edits. Nothing here imports Qt."""
