"""What the network hears in a score."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from spellwright.base.memo import Memo
from spellwright.harmony.church_modes import church_key
from spellwright.harmony.features import frame_features, measure_profiles
from spellwright.harmony.passages import passages_of
from spellwright.harmony.symbols import accompanied, symbols_of
from spellwright.model.analysis import Progress, stage, unwatched
from spellwright.model.corrections import Corrections
from spellwright.model.notes import SLACK, ChordSymbol, Ints, NoteTable, Result, stretch_at
from spellwright.music.metre import frames_of
from spellwright.music.slices import slices_of
from spellwright.networks import weights
from spellwright.networks.arrays import ROTATIONS, Float32s, Weights
from spellwright.networks.harmony_network import FrameScores, frame_scores, measure_scores
from spellwright.theory.keys import MOST_SHARPS, Key

Signatures = tuple[int, ...] | None
_LEFT_OUT = 0.04
"""An empty signature was just left out if another covers this much more of the notes."""
_WRONG = 0.2
"""Any signatures are wrong if one covers this much more. A Dorian one stays well within it."""
_BARE_CHORD = 4
"""So few pitch classes say nothing against a signature whose two keys have them."""
_MAJOR_AND_MINOR = (*range(-1, 6), 8)
"""A signature's scale, and the leading note of its minor key."""
_FULL_CHORD = 3


class HeardScore:
    """A score's slices, chord symbols and signatures, with what the network makes of them.

    No correction changes any of it, and the frames are heard only when they are asked for.
    """

    def __init__(
        self,
        notes: NoteTable,
        signatures: Signatures,
        key_weights: Weights,
        progress: Progress = unwatched,
    ) -> None:
        self.key_weights, self.fermatas = key_weights, notes.fermatas
        self.slices, self.frames = slices_of(notes), frames_of(notes)
        self.symbols, self.figured = symbols_of(notes), notes.figured
        self.passages = passages_of(notes)
        played, own = accompanied(_with_figures_as_symbols(notes))
        self.accompanied = slices_of(played)
        """The slices with the chord symbols played, and the figures that no one has realised."""
        self.accompanied_note: Ints = np.flatnonzero(own[self.accompanied.rows])
        """Each struck note's number there."""
        self.counts = self.accompanied.per_measure()
        """Measures by pitch classes."""
        self.written = _as_evidence(signatures, self.counts)
        self.stated_minor = _stated_minor(notes, self.written)
        """(measures, 24): 1 for the minor key that a signature says it stands for."""
        progress(0.3)
        profiles = measure_profiles(self.accompanied, self.written)
        self.key_scores, self._summary = measure_scores(
            profiles, key_weights, stage(progress, 0.5, 1)
        )
        self.memo = Memo()
        """For what others work out from it."""
        self._latest: dict[object, tuple[object, Any]] = {}

    @cached_property
    def church_key(self) -> Key | None:
        """The tune of a blues may well keep to the Dorian scale, but its chords decide."""
        if (home := self.passages.home) and home.scale == "blues":
            return None
        return church_key(self.accompanied, self.slices, self.written)

    @cached_property
    def frame_scores(self) -> FrameScores:
        features = frame_features(self.accompanied, self.frames, self.fermatas, self.written)
        return frame_scores(features, self._summary, self.key_weights)

    def under(
        self, pins: Corrections, work: Callable[["HeardScore", Corrections], Result]
    ) -> Result:
        """Keeps the result for the latest pins: the speller and the numerals both ask for it."""
        latest = self._latest.get(work)
        if latest is None or latest[0] != _on_the_harmony(pins):
            latest = self._latest[work] = _on_the_harmony(pins), work(self, pins)
        result: Result = latest[1]
        return result


def hear(notes: NoteTable, signatures: Signatures, progress: Progress = unwatched) -> HeardScore:
    """`signatures` are the file's, where they are to be kept."""
    return notes.memo.get(
        (HeardScore, signatures),
        lambda: HeardScore(notes, signatures, weights.load("context/harmony"), progress),
    )


def _on_the_harmony(pins: Corrections) -> object:
    """A copy, since a caller may go on to change its dictionaries."""
    return pins.key, dict(pins.local_keys), dict(pins.key_changes), dict(pins.numerals)


def _with_figures_as_symbols(notes: NoteTable) -> NoteTable:
    """Figures are played where no chord is written out, so they never hide what a student wrote."""
    if notes.symbols or not notes.figured:
        return notes
    symbols = {}
    for each in notes.figured:
        midi = notes.midi[(notes.onset < each.onset + SLACK) & (notes.release > each.onset + SLACK)]
        suits = each.written or set((7 * midi % 12).tolist()) <= set(each.members)
        if len(midi) < _FULL_CHORD and suits:
            symbols[round(each.onset, 4)] = ChordSymbol(
                each.onset, each.bass, each.bass, each.members
            )
            symbols[round(each.end, 4)] = ChordSymbol(each.end, 0, 0, ())
    return replace(notes, symbols=tuple(symbols.values())) if symbols else notes


def _stated_minor(notes: NoteTable, written: Ints | None) -> Float32s:
    """Programs write "major" unless they are told otherwise, so that says nothing."""
    stated = np.zeros((len(notes.measures), 24), np.float32)
    if written is not None and notes.modes:
        onsets, modes = map(np.array, zip((0, ""), *notes.modes, strict=True))
        minor = np.isin(modes, ("minor", "aeolian"))[stretch_at(onsets, notes.measures.onset)]
        stated[minor, 12 + written[minor] % 12] = 1
    return stated


def _as_evidence(signatures: Signatures, counts: Float32s) -> Ints | None:
    """The signatures, unless the writer has plainly left them out or got them wrong."""
    if signatures is None:
        return None
    written = np.array(signatures, np.int64)
    covered = counts[:, (ROTATIONS[:, :7] - 1) % 12].sum(axis=2) / counts.sum()
    shortfall = covered.sum(axis=0).max() - covered[np.arange(len(written)), written % 12].sum()
    heard = set(np.flatnonzero(counts.sum(axis=0)).tolist())
    if len(heard) <= _BARE_CHORD and heard <= {(written[0] + at) % 12 for at in _MAJOR_AND_MINOR}:
        shortfall = 0
    if shortfall > (_WRONG if written.any() else _LEFT_OUT):
        return None
    return written.clip(-MOST_SHARPS, MOST_SHARPS)
