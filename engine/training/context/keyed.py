"""A work as the later stages see it: with estimated keys, on the sides that its composer chose."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from spellwright.harmony import measure_keys
from spellwright.model.analysis import unwatched
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Floats, Ints
from spellwright.music.slices import Texture
from spellwright.networks.arrays import Float32s, Weights
from spellwright.spellers.context.frames import (
    SpelledKeys,
    both_sides,
    side_votes,
    usual_spelling,
    written_sides,
)
from spellwright.spellers.context.passages import sides
from spellwright.spellers.context.passages.placing import passage_evidence
from spellwright.spellers.context.passages.potentials import SIGNATURES, potentials
from spellwright.spellers.context.survey import Survey
from training.data.works import Work

_ODD = 0.015
"""A work with this `oddness` counts half."""


@dataclass(frozen=True, eq=False)
class Keyed:
    """A work with its keys' chances, and those keys on the sides of its own spellings."""

    work: Work
    survey: Survey
    chances: Floats
    frames: SpelledKeys

    @property
    def texture(self) -> Texture:
        return self.survey.texture

    @property
    def passing_keys(self) -> Ints:
        return np.asarray(self.chances[:, measure_keys.PASSING].argmax(axis=1))

    @property
    def signatures(self) -> Ints:
        return np.asarray(self.work.signatures.clip(SIGNATURES[0], SIGNATURES[-1]))

    @property
    def misfit(self) -> Float32s:
        """Measures by sides: the share of the notes that are spelled as on the other side."""
        votes = side_votes(self.texture, self.truth, self.passing_keys)
        return votes[:, ::-1].astype(np.float32)

    @property
    def truth(self) -> Ints:
        return self.work.spellings[self.texture.rows]

    @property
    def oddness(self) -> float:
        """The share of the keys' own notes that are spelled enharmonically.

        It is next to 0 in a classical score, and several percent in an atonal one.
        """
        fifths = self.frames.fifths[self.texture.measure]
        usual = usual_spelling(self.texture.fifths_class, fifths, 0 * fifths)
        return float(np.mean((np.abs(usual - fifths - 2) <= 3) & (usual != self.truth)))

    @cached_property
    def reliability(self) -> float:
        """How much to learn from it. Where spelling follows no key, it mostly teaches noise."""
        if self.work.source == "textbook":
            return 1.0
        return 0.05 + 0.95 / (1 + (self.oddness / _ODD) ** 2)


def keyed(work: Work, key_weights: Weights) -> Keyed:
    survey = Survey(work.notes, None, key_weights, unwatched)
    chances = measure_keys.local_chances(survey.key_scores, Corrections(), key_weights, unwatched)
    path = chances[:, measure_keys.PASSING].argmax(axis=1)
    fifths = written_sides(survey.texture, work.spellings[survey.texture.rows], path)
    home = min(
        sides.homes(measure_keys.home_key(survey.heard, chances, key_weights)),
        key=lambda key: np.abs(fifths - key.signature).sum() + 4 * abs(fifths[0] - key.signature),
    )
    in_place = np.zeros(len(survey.symbols), np.int64)
    frames = SpelledKeys(fifths, path // 12, home, survey.written, in_place)
    return Keyed(work, survey, chances, frames)


def likely_sides(seen: Keyed, side_weights: Weights) -> SpelledKeys:
    """The sides that the side stage would choose, drawn towards the composer's.

    That stage passes over a short stay on the other side, so the later ones must learn to see it.
    """
    measures = seen.texture.measures
    sounding, (spelled,) = passage_evidence(seen.survey, measures, seen.chances, [seen.frames.home])
    odds = potentials(sounding, spelled, side_weights)
    odds = odds._replace(states=odds.states - seen.misfit[..., None])
    chances, _ = sides.side_chances(odds, seen.signatures, unwatched)
    both = both_sides(seen.passing_keys)
    return replace(seen.frames, fifths=both[np.arange(len(both)), chances.argmax(axis=1)])
