"""The window, and whatever else needs Qt. Importing this package loads no Qt.

`export_pdf` is its whole public API.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from os import PathLike

    from spellwright import Analysis, Comparison, Score
    from spellwright.theory.names import Naming
    from spellwright_gui.handout import Paper

__all__ = ["export_pdf"]


def export_pdf(
    score: Score,
    analysis: Analysis,
    path: str | PathLike[str],
    *,
    annotate: bool = False,
    comparison: Comparison | None = None,
    measures: range | None = None,
    paper: Paper = "a4",
    naming: Naming = "english",
) -> None:
    """Write a vector PDF, with the options of `spellwright.export`. It needs no display."""
    from spellwright_gui import handout

    handout.export_pdf(
        score,
        analysis,
        path,
        annotate=annotate,
        comparison=comparison,
        measures=measures,
        paper=paper,
        naming=naming,
    )
