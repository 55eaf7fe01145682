"""Trains the choice of a church mode on hymns and songs that are moved into each mode."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import torch
from numpy.random import Generator

from spellwright.harmony.church_modes import MODES, is_diatonic, mode_evidence
from spellwright.model.notes import Ints
from spellwright.music.slices import Slices
from spellwright.networks.arrays import Float32s, Weights
from training.data.corpora import LEAD_SHEETS, Corpora, Piece, some
from training.data.variants import outer_voice
from training.fitting import as_arrays, fit, scaled

_SHARES = (0.56, 0.16, 0.1, 0.04, 0.04, 0.1)
"""Of `MODES`, among the diatonic tunes that a teacher may open."""
_CUT_SHORT = 0.25
"""The share of exercises and excerpts that stop anywhere, so that the last note says little."""
_VERSIONS = 10


def train(corpora: Corpora, random: Generator) -> Weights:
    """The folk tunes are left out, since they are the only real modal music to check on."""
    pieces = [*corpora.tables("chorales-hymns"), *corpora.tables(LEAD_SHEETS)]
    made = [version for piece in pieces for version in _versions(piece, random)]
    some(made, "diatonic tune")
    evidence = torch.from_numpy(np.stack([features for features, _ in made]))
    right = torch.tensor([candidate for _, candidate in made])
    parameters = {"modes": torch.zeros(evidence.shape[2])}

    def loss() -> torch.Tensor:
        drawn = torch.from_numpy(random.integers(len(right), size=256))
        scores = evidence[drawn] @ parameters["modes"]
        return torch.nn.functional.cross_entropy(scores, right[drawn])

    fit(parameters, loss, scaled(1200, corpora.size), rate=0.05, decay=0.01)
    return as_arrays(parameters)


def _versions(piece: Piece, random: Generator) -> Iterator[tuple[Float32s, int]]:
    notes = piece.notes
    last = np.flatnonzero(notes.onset == notes.onset.max())
    tonic = int(piece.spellings[last[notes.midi[last].argmin()]])
    if len(set(piece.signatures)) > 1 or tonic - piece.signatures[0] not in (0, 3):
        return
    for mode in random.choice(len(MODES), _VERSIONS, p=_SHARES):
        signature = tonic - MODES[mode].tonic
        moved = replace(notes, midi=_in_mode(piece, signature, tonic, mode == 1, random))
        kept = outer_voice(notes, top=True) | (random.random() < 0.3)
        if mode < 2 and random.random() < _CUT_SHORT:
            # Mostly at the end of a phrase of four measures, which is often a half close.
            kept &= notes.measure < random.choice([4, 5, 8, 9, 8, 9, int(random.integers(2, 17))])
        if kept.sum() >= 8 and is_diatonic(slices := Slices(moved.only(kept))):
            written = np.array([signature]) if random.random() < 0.5 else None
            yield mode_evidence(slices, written), 12 * mode + signature % 12


def _in_mode(piece: Piece, signature: int, tonic: int, minor: bool, random: Generator) -> Ints:
    """Each note keeps its letter, and takes the signature's accidental."""
    spellings = (piece.spellings - signature + 1) % 7 + signature - 1
    if minor and random.random() < 0.4:
        raised = (spellings == tonic - 2) & (random.random(len(spellings)) < 0.5)
        spellings += 7 * raised
    return piece.notes.midi + (spellings - piece.spellings) // 7
