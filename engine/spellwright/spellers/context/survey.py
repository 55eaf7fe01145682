"""What is found in a score before anything is spelled. No pin can change it."""

from functools import cached_property

from spellwright.harmony.hearing import hear
from spellwright.model.analysis import Progress
from spellwright.model.notes import NoteTable
from spellwright.networks.arrays import Float32s, Weights
from spellwright.spellers.context.breaks import section_breaks
from spellwright.spellers.context.chords import find_chords
from spellwright.spellers.context.style import is_atonal


class Survey:
    """What was heard in a score, with the chords that are struck and the breaks of its form."""

    def __init__(
        self,
        notes: NoteTable,
        signatures: tuple[int, ...] | None,
        key_weights: Weights,
        progress: Progress,
    ) -> None:
        self.hearing = hearing = hear(notes, signatures, key_weights, progress)
        self.texture, self.symbols, self.written = hearing.texture, hearing.symbols, hearing.written
        self.heard, self.heard_note = hearing.heard, hearing.heard_note
        self.counts, self.key_scores = hearing.counts, hearing.key_scores
        self.chords = find_chords(self.texture)
        self.atonal = not self.symbols and is_atonal(self.texture, self.chords.common())

    @cached_property
    def breaks(self) -> Float32s:
        return section_breaks(self.texture)
