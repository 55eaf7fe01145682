"""How much of one piece an analysis got right, with Krumhansl-Schmuckler beside it."""

import io
from contextlib import redirect_stderr
from dataclasses import dataclass

import numpy as np

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say
from spellwright.marking.accuracy import Tally, count_spellings, main_signature, same_signature
from spellwright.marking.comparison import compare
from spellwright.model.analysis import Analysis
from spellwright.model.notes import Floats, Ints
from spellwright.musicxml.score import Score
from spellwright.theory import pitch
from spellwright.theory.keys import Key


@dataclass(frozen=True)
class Evaluation:
    """How well one analysis agrees with its ground truth."""

    spelling: Tally
    unmatched: int
    written: int
    """The ground truth's signature."""
    estimated: tuple[int, ...]
    """One signature, or by the paper's protocol one for each staff, as in `krumhansl`."""
    krumhansl: tuple[int, ...]

    def tally(self, signatures: tuple[int, ...]) -> Tally:
        return Tally(sum(same_signature(s, self.written) for s in signatures), len(signatures))


def evaluate(score: Score, analysis: Analysis, reference: Score | None = None) -> Evaluation:
    """An analysis made as published is counted by the paper's protocol."""
    comparison = compare(score, analysis, reference)
    written = (reference or score).signatures
    if comparison is None or written is None:
        raise SpellwrightError(
            say("no-truth", "MIDI has no spelling to compare with: give a --reference.")
        )
    notes, by_staff = score.notes, analysis.staff_keys
    if by_staff:
        groups = [notes.staff == staff for staff in by_staff]
        estimated = tuple(key.signature for key in by_staff.values())
    else:
        groups = [np.ones(len(notes), dtype=np.bool_)]
        estimated = (main_signature(analysis.signatures),)
    return Evaluation(
        spelling=count_spellings(
            notes,
            analysis.spellings,
            comparison.truth,
            comparison.matched,
            published=bool(by_staff),
        ),
        unmatched=int(np.count_nonzero(notes.struck & ~comparison.matched)),
        written=written[0] if by_staff else main_signature(written),
        estimated=estimated,
        krumhansl=tuple(
            krumhansl_key(notes.midi[rows], notes.duration[rows]).signature for rows in groups
        ),
    )


def krumhansl_key(midi: Ints, durations: Floats) -> Key:
    """music21's key finder, which is the paper's baseline.

    >>> key = krumhansl_key(np.array([62, 66, 69, 73, 74]), np.array([2.0, 1, 1, 1, 2]))
    >>> key.signature, key.mode
    (2, 'major')
    """
    with redirect_stderr(io.StringIO()):  # It asks for matplotlib, which the bundle leaves out.
        from music21 import note, stream
        from music21.analysis.discrete import KrumhanslSchmuckler

    # The method sees only how long each pitch class sounds, so twelve notes stand for the piece.
    totals = np.bincount(midi % 12, durations if durations.any() else None)
    music = stream.Stream()
    for pitch_class, total in enumerate(totals.tolist()):
        if total:
            music.insert(0, note.Note(60 + pitch_class, quarterLength=total))
    key = KrumhanslSchmuckler().getSolution(music)
    return Key(pitch.from_letter(key.tonic.step, int(key.tonic.alter)), key.mode)
