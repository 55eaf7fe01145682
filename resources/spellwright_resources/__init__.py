"""The icon, the examples and Context's weights."""

from pathlib import Path

FOLDER = Path(__file__).parent
DOCS = FOLDER / "docs" if (FOLDER / "docs").is_dir() else FOLDER.parents[1] / "docs"
"""The manual. The wheel and the bundle have a copy here, and a checkout has its own."""
