"""Where a moment of the music lies along a system."""

import numpy as np

from spellwright.model.notes import SLACK
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.system import CLEF_WIDTH, SPACE, Ink, System

_AFTER_BARLINE = 1.2 * SPACE


class Columns:
    """The x of each onset of a system. Between its notes, time runs evenly."""

    def __init__(self, system: System, ink: Ink, sheet: Sheet) -> None:
        notes = sheet.score.notes
        starts = notes.measures.onset[system.measures.start : system.measures.stop].tolist()
        edges = [max(edge, system.staves.left + CLEF_WIDTH) for edge in system.edges]
        self._barlines = dict(zip([*starts, sheet.times(system.measures)[1]], edges, strict=True))
        struck: dict[float, float] = {}
        for row, head in ink.heads.items():
            if row < len(notes) and not notes.grace[row]:
                onset = float(notes.onset[row])
                struck[onset] = min(head.left, struck.get(onset, head.left))
        places = {onset: x + _AFTER_BARLINE for onset, x in self._barlines.items()} | struck
        self._onsets = sorted(places)
        self._places = np.maximum.accumulate([places[onset] for onset in self._onsets])

    def note_at(self, onset: float) -> float:
        """The left side of the noteheads."""
        return float(np.interp(onset, self._onsets, self._places))

    def boundary_at(self, onset: float) -> float:
        """The barline, or else a little before the notes."""
        barline = next((x for at, x in self._barlines.items() if abs(at - onset) < SLACK), None)
        return self.note_at(onset) - SPACE / 2 if barline is None else barline
