"""The stages in order: keys, their sides and signatures, notes, and the notes' agreement."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from spellwright.harmony.heard_score import HeardScore
from spellwright.harmony.keys import home_key
from spellwright.harmony.progression import measure_chances
from spellwright.model.analysis import Progress, stage
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Bools, Floats, Ints
from spellwright.music.slices import Slices
from spellwright.networks.arrays import Float32s, Weights
from spellwright.networks.harmony_network import PASSING
from spellwright.spellers.context.agreement import Tones, agree, pin_pull, tones_of
from spellwright.spellers.context.form import Style, style_of
from spellwright.spellers.context.lead_sheets import under_symbols
from spellwright.spellers.context.note_network import NoteScorer, usual_spellings
from spellwright.spellers.context.sides import Sides, spell_passages
from spellwright.spellers.context.spelled_keys import SHIFTS, SpelledKeys
from spellwright.spellers.context.stacking import chord_spans, stack_chords
from spellwright.spellers.context.within_signature import keeps_to_signatures, with_usual_ahead


class Model(NamedTuple):
    """The weights of every stage after the keys."""

    sides: Weights
    notes: Weights
    agreement: Weights
    calibration: Weights


class Estimate(NamedTuple):
    """What the stages decided for one score and one set of pins."""

    slices: Slices
    key_scores: Float32s
    key_chances: Floats
    """Measures by levels by keys, as are the scores."""
    style: Style
    spelled: SpelledKeys
    sides: Sides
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


def estimate_of(heard: HeardScore, pins: Corrections, model: Model, progress: Progress) -> Estimate:
    """What no pin can change is kept with `heard`, so analysing again after one is quick."""
    slices, chances = heard.slices, heard.under(pins, measure_chances)
    home = pins.key or home_key(heard.accompanied, chances, heard.key_weights)
    sides, spelled = spell_passages(
        heard, chances, home, pins, model.sides, stage(progress, 0.05, 0.25)
    )
    scores = heard.memo.get(NoteScorer, lambda: NoteScorer(model.notes)).scores(
        heard, spelled, stage(progress, 0.25, 0.9)
    )
    if keeps_to_signatures(heard, pins):
        scores = with_usual_ahead(scores)
    usual = usual_spellings(slices, spelled, np.arange(len(slices)))
    by_symbol = heard.symbols.chord_tones(slices, spelled.symbol_shifts)
    candidates = usual[:, None] + SHIFTS
    scores = under_symbols(slices, heard.symbols, spelled, candidates, by_symbol, scores)
    tones = tones_of(slices, usual, scores)

    notes, wanted = _pinned_notes(slices, pins.spellings)
    pulled = pin_pull(tones, tones.of_note[notes], wanted, model.agreement)
    agreed = agree(slices, tones, pulled, model.agreement, stage(progress, 0.9, 1))
    agreed = stack_chords(slices, chord_spans(heard), tones, agreed, slices.slice[notes])

    spellings = tones.candidates[np.arange(len(agreed)), agreed.argmax(axis=1)][tones.of_note]
    spellings[notes] = wanted
    pinned = np.zeros(len(slices), np.bool_)
    pinned[notes] = True
    return Estimate(
        slices,
        heard.key_scores,
        chances,
        style_of(heard.counts, chances[:, PASSING].argmax(axis=1), sides.home),
        spelled,
        sides,
        tones,
        pulled,
        agreed,
        pinned,
        by_symbol,
        spellings,
    )


def _pinned_notes(slices: Slices, spellings: Mapping[int, int]) -> tuple[Ints, Ints]:
    rows = sorted(spellings)
    wanted = np.array([spellings[row] for row in rows], np.int64)
    return np.searchsorted(slices.rows, rows), wanted
