"""The icon, the examples and Context's weights."""

from pathlib import Path

FOLDER = Path(__file__).parent
