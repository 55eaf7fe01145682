"""The key that labels each measure, on either level, with its rivals and how sure it is."""

from typing import NamedTuple

import numpy as np

from spellwright.harmony.measure_keys import ESTABLISHED
from spellwright.harmony.phrase_keys import by_measure
from spellwright.harmony.progression import Progression
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Floats, Ints, Measures
from spellwright.networks.arrays import Weights, softmax
from spellwright.spellers.context.estimate import Estimate
from spellwright.spellers.context.findings import with_draws
from spellwright.spellers.context.frames import spelled_key, written_sides
from spellwright.theory.keys import (
    CHURCH_MODES,
    MOST_SHARPS,
    ChurchMode,
    Key,
    number_of,
    sounding_index,
)
from spellwright.theory.pitch import ENHARMONIC

_BY_SOUNDING_INDEX = np.argsort([sounding_index(spelled_key(k % 12, k // 12)) for k in range(24)])
_FIT_SOFTENING = 0.3
"""The heat map shows chances to this power, or only the winner would be seen."""
_JUST_UNDER = 0.9999


class MeasureKeys(NamedTuple):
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


def of_sections(estimate: Estimate, best: Ints, weights: Weights) -> MeasureKeys:
    """Mostly the network's own chances: smoothing counts the same music twice, and is too sure."""
    smoothed, own = estimate.key_chances[:, ESTABLISHED], estimate.key_scores[:, ESTABLISHED]
    trust, lasting = weights["key_blend"]
    scores = trust * own + lasting * np.log(smoothed.clip(min=1e-30))
    return MeasureKeys(best, softmax(scores).astype(np.float64), np.exp(own, dtype=np.float64))


def of_phrases(progression: Progression, measures: Measures, weights: Weights) -> MeasureKeys:
    """A measure's key is the one that covers most of it, and in a draw the earlier."""
    onsets = progression.onset
    covered = by_measure(np.eye(24)[progression.key], onsets, measures)
    own = by_measure(progression.key_chances, onsets, measures)
    trust, lasting, per_chord = weights["phrase_blend"]
    # Where the harmony moves fast, a measure holds more evidence, and analysts agree more.
    trust += per_chord * np.log(np.clip(len(onsets) / len(measures), 1, 4))
    chances = softmax(trust * np.log(own + 1e-9) + lasting * covered)
    return MeasureKeys(covered.argmax(axis=1), chances.astype(np.float64), own)


def key_findings(
    estimate: Estimate, keys: MeasureKeys, home: Key, pins: Corrections
) -> KeyFindings:
    """Keys are named on the side on which their notes ended up."""
    best = keys.best
    won = best[:, None] == np.arange(24)
    # The winner keeps a hair's lead in a draw, so that the heat map agrees with the label.
    chances = with_draws(keys.chances, won) * np.where(won, 1, _JUST_UNDER)
    chances[list(pins.local_keys)] = won[list(pins.local_keys)]
    ranking = np.lexsort((-keys.by_notes, -chances, ~won))
    fifths = written_sides(estimate.texture, estimate.spellings, best)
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
        fit=(chances / chances.max(axis=1, keepdims=True))[:, _BY_SOUNDING_INDEX] ** _FIT_SOFTENING,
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
