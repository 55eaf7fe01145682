"""What the networks hear in a score. No correction changes it, so it is worked out once."""

from functools import cached_property
from threading import Lock
from weakref import WeakKeyDictionary

import numpy as np

from spellwright.harmony import measure_keys
from spellwright.harmony.chord_features import Features, chord_features
from spellwright.harmony.chord_network import FrameScores, frame_scores
from spellwright.harmony.church_modes import church_key
from spellwright.harmony.profiles import measure_profiles
from spellwright.harmony.progression import Progression
from spellwright.harmony.symbols import SymbolTable, accompanied
from spellwright.model.analysis import Progress, stage, unwatched
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Ints, NoteTable
from spellwright.music.metre import frames_of
from spellwright.music.slices import Texture
from spellwright.networks import weights
from spellwright.networks.arrays import Float32s, Weights
from spellwright.theory.keys import MOST_SHARPS, Key

Signatures = tuple[int, ...] | None
_LEFT_OUT = 0.04
"""An empty signature was just left out if another covers this much more of the notes."""
_WRONG = 0.2
"""Any signatures are wrong if one covers this much more. A Dorian one stays well within it."""
_KEPT_SCORES = 2
"""The open score, and its reference."""


class Hearing:
    """A score's texture, its chord symbols, its signatures as evidence and its keys' scores."""

    def __init__(
        self,
        notes: NoteTable,
        signatures: Signatures,
        key_weights: Weights,
        progress: Progress = unwatched,
    ) -> None:
        self.key_weights = key_weights
        self.texture = Texture(notes, stage(progress, 0, 0.3))
        self.symbols = SymbolTable(notes)
        played, own = accompanied(notes)
        self.heard = self.texture if played is notes else Texture(played)
        """The texture with the chord symbols played."""
        self.heard_note: Ints = np.flatnonzero(own[self.heard.rows])
        """Each struck note's number there."""
        self.counts = self.heard.per_measure()
        """Measures by pitch classes."""
        self.written = _as_evidence(signatures, self.counts)
        self.grid = frames_of(notes)
        self.fermatas = notes.fermatas
        progress(0.4)
        profiles = measure_profiles(self.heard, self.written)
        self.key_scores = measure_keys.key_scores(profiles, key_weights, stage(progress, 0.5, 1))
        self._frames: FrameScores | None = None
        self._last: tuple[object, Progression] | None = None

    @cached_property
    def church_key(self) -> Key | None:
        return church_key(self.heard, self.texture, self.written, weights.load("context/modes"))

    def features(self) -> Features:
        sections = self.key_scores[:, measure_keys.ESTABLISHED]
        return chord_features(self.heard, self.grid, self.fermatas, self.written, sections)

    def frame_scores(self, progress: Progress = unwatched) -> FrameScores:
        if self._frames is None:
            self._frames = frame_scores(self.features(), weights.load("context/chords"), progress)
        return self._frames

    def keep(self, progression: Progression, pins: Corrections) -> None:
        """Context finds the progression for its keys, and naming the chords needs it again."""
        self._last = _on_the_harmony(pins), progression

    def last_progression(self, pins: Corrections) -> Progression | None:
        last = self._last
        return last[1] if last and last[0] == _on_the_harmony(pins) else None


_hearings: WeakKeyDictionary[NoteTable, dict[Signatures, Hearing]] = WeakKeyDictionary()
_hearings_lock = Lock()


def hear(
    notes: NoteTable, signatures: Signatures, key_weights: Weights, progress: Progress = unwatched
) -> Hearing:
    """Two threads may both hear one score. The results are equal, and the later is kept."""
    with _hearings_lock:
        kept = _hearings.get(notes, {}).get(signatures)
    if kept and kept.key_weights is key_weights:
        return kept
    hearing = Hearing(notes, signatures, key_weights, progress)
    with _hearings_lock:
        for other in [other for other in _hearings if other is not notes][: 1 - _KEPT_SCORES]:
            del _hearings[other]
        _hearings.setdefault(notes, {})[signatures] = hearing
    return hearing


def _on_the_harmony(pins: Corrections) -> object:
    """A copy, since a caller may go on to change its dictionaries."""
    return pins.key, dict(pins.local_keys), dict(pins.key_changes), dict(pins.numerals)


def _as_evidence(signatures: Signatures, counts: Float32s) -> Ints | None:
    """The signatures, unless the writer has plainly left them out or got them wrong."""
    if signatures is None:
        return None
    written = np.array(signatures, np.int64)
    covered = counts[:, (measure_keys.ROTATIONS[:, :7] - 1) % 12].sum(axis=2) / counts.sum()
    shortfall = covered.sum(axis=0).max() - covered[np.arange(len(written)), written % 12].sum()
    if shortfall > (_WRONG if written.any() else _LEFT_OUT):
        return None
    return written.clip(-MOST_SHARPS, MOST_SHARPS)
