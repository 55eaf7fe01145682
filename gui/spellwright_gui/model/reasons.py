"""Reasons in music theory for what is on screen. They are empty until the harmony is there.

The sentences are imported on first use, so that the first page does not wait for them.
"""

import numpy as np

from spellwright_gui.model.document import Document
from spellwright_gui.model.places import transposition


def note_reason(document: Document, row: int, spelling: int | None = None) -> str:
    """With `spelling`, what would be said if the note had that name throughout its chord."""
    if document.harmony is None:
        return ""
    from spellwright.harmony import reasons

    notes, spellings = document.score.notes, document.shown.spellings
    if spelling is not None:
        chord_of = document.harmony.chord_of
        alike = (spellings == spellings[row]) & (chord_of == chord_of[row])
        tied = notes.struck_row == notes.struck_row[row]
        spellings = np.where(alike | tied, spelling, spellings)
    passage = reasons.Passage(notes, spellings, document.harmony, document.shown.signatures)
    to_concert = transposition(document.score, row).fifths
    return reasons.note_reason(passage, row, document.naming, to_concert=to_concert).text


def key_reason(document: Document, measure: int) -> str:
    # An earlier harmony would argue against a key that has just been pinned.
    if document.harmony is None or document.awaits_harmony or not document.up_to_date:
        return ""
    from spellwright.harmony import reasons

    score, shown = document.score, document.shown
    passage = reasons.Passage(score.notes, shown.spellings, document.harmony)
    key = shown.local_keys[measure]
    return reasons.key_reason(passage, measure, key, score.measure_numbers, document.naming)
