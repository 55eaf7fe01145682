"""A piece as the later stages see it: with estimated keys, on the sides that its composer chose."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from spellwright.harmony import keys as decoder
from spellwright.harmony.heard_score import HeardScore
from spellwright.model.analysis import unwatched
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Floats, Ints
from spellwright.music.slices import Slices
from spellwright.networks.arrays import Float32s
from spellwright.networks.harmony_network import PASSING
from spellwright.networks.weights import load
from spellwright.spellers.context import sides
from spellwright.spellers.context.side_model import SIGNATURES, potentials
from spellwright.spellers.context.sides import passage_evidence
from spellwright.spellers.context.spelled_keys import (
    SpelledKeys,
    both_sides,
    side_votes,
    usual_spelling,
    written_sides,
)
from training.data.corpora import Piece

_ODD = 0.015
"""A piece with this `oddness` counts half."""
_PLAIN_KEY = 4
"""Keys within so many fifths of C major and of each other leave no doubt about their sides."""


@dataclass(frozen=True, eq=False)
class Keyed:
    """A piece with its keys' chances, and those keys on the sides of its own spellings."""

    piece: Piece
    heard: HeardScore
    chances: Floats
    spelled: SpelledKeys

    @property
    def slices(self) -> Slices:
        return self.heard.slices

    @property
    def passing_keys(self) -> Ints:
        return np.asarray(self.chances[:, PASSING].argmax(axis=1))

    @property
    def signatures(self) -> Ints:
        return np.asarray(self.piece.signatures.clip(SIGNATURES[0], SIGNATURES[-1]))

    @property
    def misfit(self) -> Float32s:
        """Measures by sides: the share of the notes that are spelled as on the other side."""
        votes = side_votes(self.slices, self.truth, self.passing_keys)
        return votes[:, ::-1].astype(np.float32)

    @property
    def truth(self) -> Ints:
        return self.piece.spellings[self.slices.rows]

    @property
    def oddness(self) -> float:
        """The share of the keys' own notes that are spelled enharmonically.

        It is next to 0 in a classical score, and several percent in an atonal one.
        """
        fifths = self.spelled.fifths[self.slices.measure]
        usual = usual_spelling(self.slices.fifths_class, fifths, 0 * fifths)
        return float(np.mean((np.abs(usual - fifths - 2) <= 3) & (usual != self.truth)))

    @cached_property
    def reliability(self) -> float:
        """How much to learn from it. Where spelling follows no key, it mostly teaches noise."""
        if self.piece.source == "textbook":
            return 1.0
        return 0.05 + 0.95 / (1 + (self.oddness / _ODD) ** 2)


def keyed(piece: Piece) -> Keyed:
    key_weights = load("context/harmony")
    heard = HeardScore(piece.notes, None, key_weights, unwatched)
    chances = decoder.local_chances(heard.key_scores, Corrections(), key_weights, unwatched)
    path = chances[:, PASSING].argmax(axis=1)
    fifths = written_sides(heard.slices, piece.spellings[heard.slices.rows], path)
    home = min(
        sides.homes(decoder.home_key(heard.accompanied, chances, key_weights)),
        key=lambda key: np.abs(fifths - key.signature).sum() + 4 * abs(fifths[0] - key.signature),
    )
    in_place = np.zeros(len(heard.symbols), np.int64)
    spelled = SpelledKeys(fifths, path // 12, home, heard.written, in_place)
    return Keyed(piece, heard, chances, spelled)


def likely_sides(seen: Keyed) -> SpelledKeys:
    """The sides that the side stage would choose, drawn towards the composer's.

    That stage passes over a short stay on the other side, so the later ones must learn to see it.
    """
    fifths = seen.spelled.fifths
    if np.abs(fifths).max() <= _PLAIN_KEY and np.ptp(fifths) <= _PLAIN_KEY:
        return seen.spelled
    measures = seen.slices.measures
    sounding, (spelled,) = passage_evidence(seen.heard, measures, seen.chances, [seen.spelled.home])
    odds = potentials(sounding, spelled, load("context/sides"))
    costs = sides.reading_costs(seen.passing_keys, seen.spelled.home) + seen.misfit[..., None]
    odds = odds._replace(states=odds.states - costs)
    chances, _ = sides.side_chances(odds, seen.signatures, unwatched)
    both = both_sides(seen.passing_keys)
    return replace(seen.spelled, fifths=both[np.arange(len(both)), chances.argmax(axis=1)])
