"""How sure each spelling and each measure's key is, and their rivals."""

from typing import NamedTuple

import numpy as np

from spellwright.harmony.keys import by_measure
from spellwright.harmony.progression import Progression
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Bools, Floats, Ints, Measures
from spellwright.networks.arrays import Weights, softmax
from spellwright.networks.harmony_network import SECTION
from spellwright.spellers.context.estimate import Estimate
from spellwright.spellers.context.spelled_keys import spelled_key, written_sides
from spellwright.theory.keys import (
    CHURCH_MODES,
    MOST_SHARPS,
    ChurchMode,
    Key,
    number_of,
)
from spellwright.theory.pitch import ENHARMONIC, FLATTEST, SHARPEST


class NoteFindings(NamedTuple):
    """How sure each spelling is. By struck note, but `side_doubt` is by measure."""

    candidates: Ints
    chances: Floats
    confidence: Floats
    runners_up: Ints
    side_doubt: Floats


def note_findings(estimate: Estimate, weights: Weights) -> NoteFindings:
    """A note is wrong if it is misjudged, or if its whole passage lies on the wrong side."""
    tones, measure = estimate.tones, estimate.slices.measure
    alone, together = weights["blend"]
    # The more chromatic the piece, the more freely its composer spells.
    note_trust, side_trust = np.exp(weights["freedom"] * (0.5 - estimate.style.chromatic))
    scores = note_trust * (alone * estimate.pulled + together * estimate.agreed)
    on_side = softmax(scores)[tones.of_note].astype(np.float64)

    sure = estimate.sides.confidence.clip(1e-6, 1 - 1e-6)
    slope, offset = weights["side_odds"]
    side_doubt = 1 / (1 + np.exp(side_trust * (slope * np.log(sure / (1 - sure)) + offset)))
    flatter, usual, sharper = on_side.T
    crossed = np.where(
        estimate.spelled.fifths[measure, None] > 0,
        np.stack([flatter + usual, sharper, 0 * usual], axis=1),
        np.stack([0 * usual, flatter, usual + sharper], axis=1),
    )
    chances = on_side + side_doubt[measure, None] * (crossed - on_side)

    candidates = tones.candidates[tones.of_note]
    usable = (candidates >= FLATTEST) & (candidates <= SHARPEST)
    won = candidates == estimate.spellings[:, None]
    chances = np.where(estimate.pinned[:, None], won, (chances + 1e-9) * usable)
    chances /= chances.sum(axis=1, keepdims=True).clip(min=1e-9)
    # Doubt about the side can tip a close call, yet the note must stay with its passage: a draw.
    chances = with_draws(chances, won)
    confidence = np.where(estimate.pinned, 1.0, (chances * won).sum(axis=1))

    # Among equals the plainer spelling is the runner-up, and it may lie beyond the candidates.
    rivals = estimate.spellings[:, None] + ENHARMONIC * np.array([-2, -1, 1, 2])
    merit = ((rivals[:, :, None] == candidates[:, None]) * chances[:, None]).sum(axis=2)
    merit -= 1e-10 * np.abs(rivals - 2) + ((rivals < FLATTEST) | (rivals > SHARPEST)) * 2
    runners_up = rivals[np.arange(len(rivals)), merit.argmax(axis=1)]
    return NoteFindings(candidates, chances, confidence, runners_up, side_doubt)


def with_draws(chances: Floats, won: Bools) -> Floats:
    """Where a winner is not the likeliest, it shares the first place."""
    drawn = won | (chances > (chances * won).sum(axis=1, keepdims=True))
    sharers = drawn.sum(axis=1, keepdims=True).clip(min=1)
    return np.where(drawn, (chances * drawn).sum(axis=1, keepdims=True) / sharers, chances)


_FIT_SOFTENING = 0.3
"""The heat map shows chances to this power, or only the winner would be seen."""
_JUST_UNDER = 0.9999


class KeyChances(NamedTuple):
    """The sounding keys of one level. The chances are (measures, 24)."""

    best: Ints
    chances: Floats
    by_notes: Floats
    """The network's own, before keys are made to last."""


class KeyFindings(NamedTuple):
    """Each measure's key, its rivals and their chances."""

    winners: tuple[Key, ...]
    runners_up: tuple[Key, ...]
    ranking: Ints
    """Each measure's sounding keys, from the winner down."""
    chances: Floats
    by_notes: Floats
    confidence: Floats
    fit: Floats


def of_sections(estimate: Estimate, best: Ints, weights: Weights) -> KeyChances:
    """Mostly the network's own chances: smoothing counts the same music twice, and is too sure."""
    smoothed, own = estimate.key_chances[:, SECTION], estimate.key_scores[:, SECTION]
    trust, lasting = weights["key_blend"]
    scores = trust * own + lasting * np.log(smoothed.clip(min=1e-30))
    return KeyChances(best, softmax(scores).astype(np.float64), np.exp(own, dtype=np.float64))


def of_phrases(progression: Progression, measures: Measures, weights: Weights) -> KeyChances:
    """A measure's key is the one that covers most of it, and in a draw the earlier."""
    onsets = progression.onset
    covered = by_measure(np.eye(24)[progression.key], onsets, measures)
    own = by_measure(progression.key_chances, onsets, measures)
    trust, lasting, per_chord = weights["phrase_blend"]
    # Where the harmony moves fast, a measure holds more evidence, and analysts agree more.
    trust += per_chord * np.log(np.clip(len(onsets) / len(measures), 1, 4))
    chances = softmax(trust * np.log(own + 1e-9) + lasting * covered)
    return KeyChances(covered.argmax(axis=1), chances.astype(np.float64), own)


def key_findings(estimate: Estimate, keys: KeyChances, home: Key, pins: Corrections) -> KeyFindings:
    """Keys are named on the side on which their notes ended up."""
    best = keys.best
    won = best[:, None] == np.arange(24)
    # The winner keeps a hair's lead in a draw, so that the heat map agrees with the label.
    chances = with_draws(keys.chances, won) * np.where(won, 1, _JUST_UNDER)
    chances[list(pins.local_keys)] = won[list(pins.local_keys)]
    ranking = np.lexsort((-keys.by_notes, -chances, ~won))
    fifths = written_sides(estimate.slices, estimate.spellings, best)
    named = map(spelled_key, fifths.tolist(), (best // 12).tolist())
    winners = [
        pins.local_keys.get(measure)
        or (home if home.church_mode and number_of(key) == number_of(home) else key)
        for measure, key in enumerate(named)
    ]
    return KeyFindings(
        winners=tuple(winners),
        runners_up=tuple(map(key_beside, ranking[:, 1].tolist(), winners)),
        ranking=ranking,
        chances=chances,
        by_notes=keys.by_notes,
        confidence=chances.max(axis=1),
        fit=(chances / chances.max(axis=1, keepdims=True)) ** _FIT_SOFTENING,
    )


def key_beside(sounding: int, other: Key) -> Key:
    """A sounding key, written with a real signature as near as may be to another key's."""
    lowest = (sounding + MOST_SHARPS) % 12 - MOST_SHARPS
    signatures = range(lowest, MOST_SHARPS + 1, ENHARMONIC)
    return spelled_key(min(signatures, key=lambda s: abs(s - other.signature)), sounding // 12)


def church_key_of(sounding: int, mode: ChurchMode, spellings: Ints) -> Key:
    """On the side of the notes, whose middle lies two fifths above their signature."""
    plain = spelled_key(sounding % 12, sounding // 12)
    signature = plain.tonic - CHURCH_MODES[mode][1]
    turns = round((float(spellings.mean()) - 2 - signature) / ENHARMONIC)
    return Key(plain.tonic + ENHARMONIC * turns, plain.mode, mode)
