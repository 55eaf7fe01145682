"""The window, and whatever else needs Qt. Importing this package loads no Qt.

`export_pdf` is its whole public API.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from spellwright_gui.handout import export_pdf

__all__ = ["export_pdf"]


def __getattr__(name: str) -> object:
    if name != "export_pdf":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from spellwright_gui.handout import export_pdf

    return export_pdf
