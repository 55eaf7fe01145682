"""The stages in order: keys, their sides and signatures, notes, and the notes' agreement."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spellwright.harmony import measure_keys
from spellwright.model.analysis import Progress, stage
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Bools, Floats, Ints, NoteTable
from spellwright.music.slices import Texture
from spellwright.networks.arrays import Float32s, Weights
from spellwright.spellers.context import agreement
from spellwright.spellers.context.agreement import Tones
from spellwright.spellers.context.chords import stack_chords
from spellwright.spellers.context.frames import SHIFTS, SpelledKeys
from spellwright.spellers.context.lead_sheets import under_symbols
from spellwright.spellers.context.note_evidence import usual_spellings
from spellwright.spellers.context.note_scores import NoteScorer
from spellwright.spellers.context.passages.placing import spell_passages
from spellwright.spellers.context.passages.sides import Sides
from spellwright.spellers.context.style import Style, style_of
from spellwright.spellers.context.survey import Survey


class Model(NamedTuple):
    """The weights of every stage."""

    keys: Weights
    sides: Weights
    notes: Weights
    agreement: Weights
    calibration: Weights


@dataclass(frozen=True, eq=False)
class Estimate:
    """What the stages decided for one score and one set of pins."""

    texture: Texture
    key_scores: Float32s
    key_chances: Floats
    """Measures by levels by keys, as are the scores."""
    style: Style
    frames: SpelledKeys
    sides: Sides
    signatures: tuple[int, ...]
    tones: Tones
    pulled: Float32s
    """Each tone's scores with the pull of the pins."""
    agreed: Float32s
    """And in agreement with its chord and its neighbours."""
    pinned: Bools
    """By struck note, as are the next two."""
    by_symbol: Ints
    """The name that its chord symbol gives a note, or `NO_SPELLING`."""
    spellings: Ints


class Estimator:
    """Keeps what no pin can change, so that analysing again after a correction is quick."""

    def __init__(
        self, notes: NoteTable, signatures: tuple[int, ...] | None, model: Model, progress: Progress
    ) -> None:
        self._model, self._signatures = model, signatures
        self.survey = survey = Survey(notes, signatures, model.keys, progress)
        self._scorer = NoteScorer(survey, model.notes)

    def estimate(self, pins: Corrections, progress: Progress) -> Estimate:
        model, survey, texture = self._model, self.survey, self.survey.texture
        chances = measure_keys.local_chances(
            survey.key_scores, pins, model.keys, stage(progress, 0, 0.05)
        )
        home = pins.key or measure_keys.home_key(survey.heard, chances, model.keys)
        sides, frames = spell_passages(
            survey, chances, home, pins.local_keys, model.sides, stage(progress, 0.05, 0.25)
        )
        scores = self._scorer.scores(frames, stage(progress, 0.25, 0.9))
        usual = usual_spellings(texture, frames, np.arange(len(texture)))
        by_symbol = survey.symbols.chord_tones(texture, frames.symbol_shifts)
        candidates = usual[:, None] + SHIFTS
        scores = under_symbols(texture, survey.symbols, frames, candidates, by_symbol, scores)
        tones = agreement.tones_of(texture, usual, scores)

        notes, wanted = _pinned_notes(texture, pins.spellings)
        pulled = agreement.pin_pull(tones, tones.of_note[notes], wanted, model.agreement)
        agreed = agreement.agree(texture, tones, pulled, model.agreement, stage(progress, 0.9, 1))
        agreed = stack_chords(texture, survey.chords, tones, agreed, texture.slice[notes])

        spellings = tones.candidates[np.arange(len(agreed)), agreed.argmax(axis=1)][tones.of_note]
        spellings[notes] = wanted
        pinned = np.zeros(len(texture), np.bool_)
        pinned[notes] = True
        return Estimate(
            texture,
            survey.key_scores,
            chances,
            style_of(survey.counts, chances[:, measure_keys.PASSING].argmax(axis=1), sides.home),
            frames,
            sides,
            self._signatures or tuple(sides.signatures.tolist()),
            tones,
            pulled,
            agreed,
            pinned,
            by_symbol,
            spellings,
        )


def _pinned_notes(texture: Texture, spellings: Mapping[int, int]) -> tuple[Ints, Ints]:
    rows = sorted(spellings)
    wanted = np.array([spellings[row] for row in rows], np.int64)
    return np.searchsorted(texture.rows, rows), wanted
