"""The chance that each note is a slip, by two networks.

The first finds the spelling that a note's surroundings call for. Composers often write another,
so the second weighs that call against the way the score itself writes the pitch.
Nothing in its inputs tells how many slips the rest of the score has, so a note is judged alike in a
clean score and in a faulty one.
"""

from typing import NamedTuple

import numpy as np

from spellwright.marking.proofreading.surroundings import CANDIDATES, Surroundings
from spellwright.marking.proofreading.written import WrittenNotes
from spellwright.model.notes import Floats, Ints
from spellwright.networks.arrays import Float32s, Weights, one_hot, perceptron
from spellwright.theory.pitch import FLATTEST, SHARPEST

_ODDS_SCALE = 4.0
_NAMES = 128  # Room for any spelling in a sort key.


class Challenge(NamedTuple):
    """What the surroundings say, by note."""

    twin: Ints
    odds: Floats
    """The log odds of the twin against the written spelling."""
    centre: Floats


def usage_features(notes: WrittenNotes, challenge: Challenge, chosen: Ints) -> Float32s:
    """Chosen notes by features."""
    groups = (
        _names(notes, challenge, chosen)
        | _elsewhere(notes, challenge, chosen)
        | _company(notes, challenge, chosen)
    )
    return np.column_stack([*groups.values()]).astype(np.float32)


def _names(notes: WrittenNotes, challenge: Challenge, chosen: Ints) -> dict[str, Floats | Float32s]:
    signature, odds = notes.signature[chosen], challenge.odds[chosen]
    first, last = (np.searchsorted(notes.measure, notes.measure[chosen] + d) for d in (-2, 3))
    groups: dict[str, Floats | Float32s] = {
        "odds": odds / _ODDS_SCALE,
        "twin is likelier": np.tanh(odds / 2),
        "twin is sharper": np.sign(challenge.twin - notes.spelling)[chosen].astype(float),
        "length": np.log2((notes.duration / notes.beat)[chosen].clip(1 / 32, 4)) / 3,
        "staves": one_hot(np.full(len(chosen), len(np.unique(notes.staff))), 1, 4),
        "change of signature": np.tanh(
            abs(notes.signature.take([first, last - 1], mode="clip") - signature).max(axis=0) / 6
        ),
    }
    for name, spelling in (("written", notes.spelling[chosen]), ("twin", challenge.twin[chosen])):
        groups[f"accidental, {name}"] = one_hot((spelling + 1) // 7, -2, 2)
        groups[f"in the signature, {name}"] = (abs(spelling - signature - 2) <= 3).astype(float)
        groups[f"from the signature, {name}"] = abs(spelling - signature - 2) / 8
        groups[f"from the centre, {name}"] = abs(spelling - challenge.centre[chosen]) / 8
    return groups


def _elsewhere(notes: WrittenNotes, challenge: Challenge, chosen: Ints) -> dict[str, Floats]:
    """How often each name is written in several places, and how well it suits its notes there."""
    odds = challenge.odds / _ODDS_SCALE
    before, after = notes.line
    chord = np.zeros(len(notes.times), np.int64)
    np.bitwise_or.at(chord, notes.moment, 1 << notes.midi % 12)
    chord, own_class = chord[notes.moment], notes.midi % 12
    shape = (chord >> own_class | chord << 12 - own_class) % 4096
    steps = [notes.midi[other] - notes.midi for other in (before, after, after[after])]
    figure = _numbered(shape, *steps)
    passage = _numbered(figure, chord[before], chord[after], (notes.position * 12).astype(np.int64))
    anywhere, itself, far = np.zeros(len(notes), np.int64), notes.spelling, 2**20
    from_next = notes.spelling - notes.spelling[after]
    # Each place has its groups, its clock, the times that count, and the names compared.
    places = {
        "chord": (anywhere, notes.moment, [(0, 0)], itself),
        "nearby": (anywhere, notes.moment, [(-4, -1), (1, 4)], itself),
        "staff's measure": (notes.staff, notes.measure, [(0, 0)], itself),
        "pitch's measure": (notes.midi, notes.measure, [(0, 0)], itself),
        "measure": (anywhere, notes.measure, [(0, 0)], itself),
        "measure before": (anywhere, notes.measure, [(-1, -1)], itself),
        "measure after": (anywhere, notes.measure, [(1, 1)], itself),
        "measures around": (anywhere, notes.measure, [(-6, -2), (2, 6)], itself),
        "signature": (notes.signature, notes.measure, [(-far, -1), (1, far)], itself),
        "same chord": (chord, notes.measure, [(-far, -1), (1, far)], itself),
        "same figure": (figure, notes.measure, [(-far, -1), (1, far)], itself),
        "same passage": (passage, notes.measure, [(-far, -1), (1, far)], itself),
        "figure in any key": (figure, notes.measure, [(-far, -1), (1, far)], from_next),
    }
    change = (challenge.twin - notes.spelling)[chosen]
    groups = {}
    for place, (group, clock, spans, names) in places.items():
        length = int(clock.max()) + 1
        starts = (group * _NAMES + names) * length
        order = np.argsort(starts + clock, kind="stable")
        keys, sums = (starts + clock)[order], np.append(0, np.cumsum(odds[order]))
        for name, start in (
            ("written", starts[chosen]),
            ("twin", starts[chosen] + change * length),
        ):
            count, total = np.zeros((2, len(chosen)))
            for earliest, latest in spans:
                low = np.searchsorted(keys, start + (clock[chosen] + earliest).clip(0, length))
                high = np.searchsorted(keys, start + (clock[chosen] + latest + 1).clip(0, length))
                count, total = count + high - low, total + sums[high] - sums[low]
            groups[f"{name} in {place}"] = np.log1p(count) / 2
            groups[f"odds against {name} in {place}"] = total / count.clip(min=1)
    return groups


def _company(notes: WrittenNotes, challenge: Challenge, chosen: Ints) -> dict[str, Floats]:
    """A note is less likely at fault if the notes that speak against it are suspected too."""
    odds, direction = challenge.odds / _ODDS_SCALE, np.sign(challenge.twin - notes.spelling)
    groups = {}
    for side, other in zip(("before", "after"), notes.line, strict=True):
        groups[f"odds {side}"] = np.where(notes.midi[other] == notes.midi, -3, odds[other])[chosen]
        groups[f"same direction {side}"] = (direction[other] * direction)[chosen].astype(float)
    own = (np.arange(len(chosen)), notes.midi[chosen] % 12)
    sharper = (direction > 0).astype(np.int64)
    for place, group in (("chord", notes.moment), ("measure", notes.measure)):
        highest = np.full((group.max() + 1, 2, 12), -3.0)
        np.maximum.at(highest, (group, sharper, notes.midi % 12), odds)
        for name, side in (("same", sharper[chosen]), ("other", 1 - sharper[chosen])):
            others = highest[group[chosen], side]
            others[own] = -3
            groups[f"highest odds, {name} direction, {place}"] = np.sort(others)[:, -2:]
    same_name = _numbered(notes.measure, notes.spelling)
    for name, extreme in (("lowest", np.minimum), ("highest", np.maximum)):
        found = np.zeros(len(notes))
        found[same_name] = odds
        extreme.at(found, same_name, odds)
        groups[f"{name} odds of the name in the measure"] = found[same_name[chosen]]
    return groups


def _numbered(*columns: Ints) -> Ints:
    """A small number for each note, equal where all the columns are."""
    number = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        values = column - column.min()
        number = np.unique(number * (values.max() + 1) + values, return_inverse=True)[1]
    return number


_BLOCK = 2048
"""Notes at a time, which bounds the memory."""
_SUREST = 14.0
_BEYOND_SUSPICION = -6.0
"""A twin with lower log odds than these is not put to the second network."""


class Suspicion(NamedTuple):
    """By note."""

    twin: Ints
    """The likeliest other spelling."""
    chance: Floats
    """That the written spelling is a slip for it."""


def suspicion(notes: WrittenNotes, surroundings: Weights, usage: Weights) -> Suspicion:
    challenge = challenge_of(notes, surroundings)
    chosen = suspects(challenge)
    chance = np.zeros(len(notes))
    if np.ptp(notes.midi % 12):  # One pitch alone gives nothing to judge it by.
        odds = perceptron(usage_features(notes, challenge, chosen), usage)[:, 0]
        chance[chosen] = 1 / (1 + np.exp(-odds.clip(-30, 30)))
    return Suspicion(challenge.twin, chance)


def suspects(challenge: Challenge) -> Ints:
    return np.flatnonzero(challenge.odds > _BEYOND_SUSPICION)


def challenge_of(notes: WrittenNotes, layers: Weights) -> Challenge:
    around, every = Surroundings(notes), np.arange(len(notes))
    blocks = np.split(every, every[_BLOCK::_BLOCK])
    scores = np.vstack([perceptron(around.features(block), layers) for block in blocks])
    candidates = around.middle[:, None] + CANDIDATES
    written = candidates == notes.spelling[:, None]
    usable = (candidates >= FLATTEST) & (candidates <= SHARPEST) & ~written
    others = np.where(usable, scores, -np.inf)
    best = others.argmax(axis=1)
    odds = others[every, best] - np.where(written, scores, -1e4).max(axis=1)
    return Challenge(candidates[every, best], odds.clip(-_SUREST, _SUREST), around.centre)
