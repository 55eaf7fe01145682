"""The engraved score as a widget."""

from spellwright_gui.score_view.view import ScoreView

__all__ = ["ScoreView"]
