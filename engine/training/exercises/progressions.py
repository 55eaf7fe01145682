"""The progressions of all exercises, as numerals: phrases, modulations and chromatic chords.

The tables restate textbook grammar: which chord may follow which, and how readily.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spellwright.theory.keys import Key, Mode
from training.data.romantext import notes_of

_FOLLOWERS: dict[Mode, str] = {
    "major": """
        I: I6 6, I 3, V 8, V6 6, V65 3, V7 2, viio6 6, IV 7, IV6 4, ii65 4, ii6 2, ii7 1, vi 6,
           ii42 1, iii 1, V42 1, V43 0.5, V42/IV 0.6, V7/IV 0.5, V6/vi 0.3, V42/V 0.5, V65/V 0.5;
        I6: I 4, IV 8, ii65 5, ii6 2, ii 2, viio6 5, V 4, V6 1, V65 1.5, vi 1, ii7 1, IVmaj7 0.6,
           V65/IV 0.7, V65/V 0.6, V42 0.5, Cad64 1;
        ii: V 4, V6 2, V7 2, viio6 3, I6 2, ii6 1, V65 1, vi 0.5, V6/ii 0.3;
        ii6: V 8, V7 2, V42 1, viio6 2, ii 1, Cad64 2, V65/V 0.6;
        ii7: V 5, V7 3, I6 1, viio6 1, V65 1;
        ii65: V 9, V7 3, V42 1, Cad64 1.5, V65/V 0.5;
        ii42: V6 3, V65 3;
        iii: IV 4, vi 3, IV6 1, ii6 0.6, I6 0.6;
        IV: V 5, V7 1.5, V42 2.5, I 4, I6 3, viio6 4, ii 1, ii65 1, IV6 1, V65 1, Cad64 1.5,
           V65/V 1, viio7/V 0.4, iv 0.15, V6/ii 0.3;
        IVmaj7: V 3, viio6 2, V42 1;
        IV6: V65 4, V6 3, V 3, I 3, IV 1, Cad64 1.5, ii65 1, I6 0.6, viiø7 0.5;
        V: I 12, I6 4, vi 4, V7 4, V6 1.5, V42 2, V 1.5, IV6 1.5, iii 0.6, V65/vi 0.7, viio7/vi 0.3;
        V7: I 9, vi 2, IV6 0.4;
        V6: I 9, V65 2, V 1.5, vi 1.5, V7 1, IV6 1, viio6/V 0.5, V42/IV 0.3;
        V65: I 1;  V43: I 1, I6 1;  V42: I6 1;  viio6: I 5, I6 6, V65/IV 0.3;  viiø7: I 1;
        vi: V 3, V6 3, IV 3, ii65 3, ii6 2, ii 1.5, iii 1.5, I6 1.5, V65 1.5, IV6 1, ii7 1, I 1,
           vi7 0.6, V65/V 1, V7/V 0.5, V6/ii 0.5, viio6/V 0.5, Cad64 0.5;
        vi7: ii 1, V6 1, V7/V 1;  iv: I 1, V 1, Cad64 1;  Cad64: V 3, V7 2;
        V42/IV: IV6 1;  V7/IV: IV 1;  V65/IV: IV 1;  V6/vi: vi 1;  V65/vi: vi 1;  viio7/vi: vi 1;
        V42/V: V6 1;  V65/V: V 4, Cad64 1;  V7/V: V 1;  viio7/V: V 2, Cad64 1;  viio6/V: V 1, V6 1;
        V6/ii: ii 1""",
    "minor": """
        i: i6 6, i 3, V 8, V6 6, V65 3, V7 1.5, viio6 6, iv 4, iv6 4, iiø65 4, iio6 1.5, VI 3,
           v6 2.5, viio7 2, iiø42 1.5, VII 1, IV6 1.2, III 0.7, V42 0.6, V6/iv 0.7, V7/iv 0.4;
        i6: i 4, iv 5, iiø65 6, iio6 2, viio6 5, V 5, V6 1, V65 1.5, IV 1, iv7 1, VI 0.6,
           V65/iv 0.7, V65/V 0.5, Cad64 1, N6 0.4;
        iio6: V 7, V7 2, V42 1, Cad64 2, viio7/V 1;  iiø65: V 9, V7 3, V42 1, Cad64 1.5, V65/V 0.5;
        iiø42: V6 3, V65 3, viio7 2;  N6: V 2, V7 1, Cad64 1, viio7/V 1, V42 0.5;
        III: iv 2, VI 2, viio6 2, iiø65 1.5, VII 1, i 1, V 1, V6 1;
        iv: V 6, V7 1.5, V42 2, i 3, i6 3, viio6 1, iiø65 1, iv6 1, Cad64 1.5, viio7/V 1.2,
           V65/V 0.6, VII 0.7, viio43 0.6;
        iv7: V 3, iio6 1, V7 1;  IV: viio6 3, V42 1, V7 0.6;  IV6: V65 3, V6 2, viio7 1;
        iv6: V 8, Cad64 2, i 1, iv 1, iiø65 1, i6 0.6, Ger65 0.4, It6 0.3, Fr43 0.2;
        V: i 12, i6 4, VI 3, V7 4, V6 1.5, V42 2, V 1.5, iv6 1, IV6 0.7;
        V7: i 9, VI 2;  V6: i 9, V65 2, V 1, V7 1, V42/iv 0.3;  v6: iv6 4, VI 2, IV6 0.3;
        V65: i 1;  V42: i6 1;  viio6: i 5, i6 6;  viio7: i 5, V65 1;  viio43: i6 1;
        VI: iiø65 4, iv 3, iio6 2, V 3, III 1.5, i6 1, iv7 1, Cad64 0.7, N6 0.4, Ger65 0.3;
        VII: III 3, V6 1, V65 1, i 0.6, iv6 0.5;  Cad64: V 3, V7 2;
        V6/iv: iv 1;  V7/iv: iv 1;  V65/iv: iv 1;  V42/iv: iv6 1, IV6 1;  V65/V: V 1;
        viio7/V: V 2, Cad64 1;  Ger65: Cad64 3, V 1;  It6: V 1;  Fr43: V 2, Cad64 1""",
}
_OPENINGS: dict[Mode, str] = {
    "major": "I 10, V 3, I6 2, vi 2, V6 2, IV 1.5, IV6 0.5",
    "minor": "i 10, V 3, i6 2, V6 2, iv 1, VI 0.7, III 0.7",
}
_CLOSES: dict[Mode, str] = {
    "major": "V I 5, V7 I 7, I V 1.5, I6 V 1, IV V 0.5, IV6 V 0.4, ii6 V 0.4, V65/V V 0.3,"
    "viio6 I 0.5, V65 I 0.5, V7 vi 0.5, IV I 0.4",
    "minor": "V i 4, V7 i 5, V7 I 1, iv6 V 2.5, i V 1.5, i6 V 0.7, iiø65 V 0.7, iv V 0.5,"
    "viio7/V V 0.3, viio6 i 0.3, V7 VI 0.4",
}
_GOALS: dict[Mode, str] = {
    "major": "0 major 40, 1 major 27, 3 minor 14, 2 minor 9, -1 major 6, 4 minor 3",
    "minor": "0 minor 38, -3 major 30, 1 minor 13, -2 major 8, -1 minor 7, -4 major 4",
}
"""The keys of the inner phrases, by their tonic's fifths above the home key's."""
_PIVOTING = 0.55
"""The share of new keys that are reached within their phrase, not at its start."""
_LEFT: dict[Mode, str] = {
    "major": "I 3, I6 2, V 3, V6 3, IV 2, IV6 1, vi 2, vi6 1, ii 1, ii6 2, iii 1, iii6 1, iv 1.5,"
    "iv6 1, N6 1.5, V/V 0.5, V6/V 0.7, V7 0.3",
    "minor": "i 3, i6 2, V 3, V6 3, iv 2, iv6 2, VI 2, VI6 1, III 1, III6 1, v 1, v6 1, N6 2.5,"
    "IV 0.5, V6/V 0.5, VII 0.5",
}
"""What a pivot may be in the key that it leaves, or in one that it only passes through."""
_AFTER_PIVOT: dict[Mode, dict[str, str]] = {
    "major": {
        "subdominant": "Cad64 V I 4, V7 I 3, V I 3, Cad64 V V7 I 1, V V7 I 1, V65 I 0.5",
        "tonic": "ii65 V I 1, ii7 V I 1, IV V I 1, V7 I 1, ii6 Cad64 V I 1",
        "dominant": "V7 I 2, V65 I 1, I 1, I IV V I 0.5",
    },
    "minor": {
        "subdominant": "Cad64 V i 4, V7 i 3, V i 3, Cad64 V V7 i 1, V V7 i 1, V65 i 0.5",
        "tonic": "iiø65 V i 1, iv V i 1, N6 V i 1, V7 i 1, iio6 Cad64 V i 1",
        "dominant": "V7 i 2, V65 i 1, i 1, i iv V i 0.5",
    },
}
"""By the function of the pivot in the key that it reaches."""
_DEGREES: dict[Mode, list[str]] = {
    "major": ["IV", "ii", "vi", "iii", "V", "I"],
    "minor": ["iv", "VI", "III", "V", "i"],
}
_BORROWED = ("bVI", "iv", "bII", "Ger65")
_APPLIED = ("V", "V7", "viio7")


class Step(NamedTuple):
    """One chord of a progression."""

    key: Key
    figure: str

    @property
    def members(self) -> frozenset[int]:
        notes = notes_of(self.figure, self.key.mode)
        assert notes
        return frozenset(self.key.tonic + member for member in notes.members)

    @property
    def bass(self) -> int:
        notes = notes_of(self.figure, self.key.mode)
        assert notes
        return self.key.tonic + notes.bass


def _weighted(text: str) -> dict[str, float]:
    pairs = (entry.strip().rpartition(" ") for entry in text.split(","))
    return {name: float(weight) for name, _, weight in pairs}


def _drawn(weights: dict[str, float], random: Generator) -> str:
    running = np.cumsum(list(weights.values()))
    return list(weights)[int(np.searchsorted(running, random.random() * running[-1]))]


_GRAMMAR = {
    mode: {
        figure.strip(): _weighted(followers)
        for figure, followers in (rule.split(":") for rule in table.split(";"))
    }
    for mode, table in _FOLLOWERS.items()
}


def phrases(home: Key, random: Generator, most: int = 7) -> list[list[Step]]:
    """Each ends in a cadence, and the last in the home key."""
    count, key, result = int(random.integers(2, most + 1)), home, []
    for index in range(count):
        fifths, mode = _drawn(_weighted(_GOALS[home.mode]), random).split()
        goal = Key(home.tonic + int(fifths), "major" if mode == "major" else "minor")
        if index == count - 1 or (not index and random.random() < 0.7):
            goal = home
        # A phrase often starts from home, wherever the last one closed.
        key = home if random.random() < 0.25 else key
        result.append(phrase(key, goal, not index, index == count - 1, random))
        key = goal
    return result


def phrase(start: Key, goal: Key, first: bool, last: bool, random: Generator) -> list[Step]:
    closes = _weighted(_CLOSES[goal.mode])
    if last:
        closes = {"V7 I": 3, "V I": 1} if goal.mode == "major" else {"V7 I": 3, "V7 i": 2, "V i": 1}
    elif goal != start:  # A new key is mostly confirmed by a full close.
        closes = {close: weight / (1 + close.endswith("V")) for close, weight in closes.items()}
    *_, before, final = _drawn(closes, random).split()
    pivots = goal != start and (first or random.random() < _PIVOTING)
    while True:
        key = start if pivots else goal
        opening = _drawn(_weighted(_OPENINGS[key.mode]), random)
        if first and random.random() < 0.8:
            opening = "I" if key.mode == "major" else "i"
        steps = _walk(Step(key, opening), int(random.integers(3, 7)) if pivots else 1, random)
        heard = steps.pop()
        common = [
            step
            for figure in _GRAMMAR[goal.mode]
            if "/" not in figure and figure != "Cad64"
            and (step := Step(goal, figure)).members == heard.members and step.bass == heard.bass
        ]  # fmt: skip
        if not common:
            pivots = pivots and (first or random.random() < 0.97)
            continue
        rest = _walk(common[0], int(random.integers(3, 7) + 3 * (not pivots)), random)
        if rest[-1].figure == before:
            return [*steps, *rest, Step(goal, final)]


def _walk(first: Step, length: int, random: Generator) -> list[Step]:
    steps = [first]
    while len(steps) < length:
        followers = _GRAMMAR[first.key.mode][steps[-1].figure]
        steps.append(Step(first.key, _drawn(followers, random)))
    return steps


def modulation(home: Key, random: Generator) -> list[Step]:
    """To any key, by shared chords. As in a textbook, each pivot stands in its new key."""
    steps = [Step(home, "I" if home.mode == "major" else "i")]
    for _ in range(random.choice([1, 1, 1, 2, 2, 3])):
        key = steps[-1].key
        for _ in range(random.choice([0, 0, 0, 1, 1, 2])):
            tonic = "I" if key.mode == "major" else "i"
            steps.append(Step(key, tonic if steps[-1].figure in ("V", "V6") else "V"))
        while not (ways := _heard_otherwise(Step(key, _drawn(_weighted(_LEFT[key.mode]), random)))):
            continue
        steps.append(ways[random.integers(len(ways))])
    goal, pivot = steps[-1]
    degree = pivot.rstrip("67")
    function = {"I": "tonic", "III": "tonic", "VII": "tonic", "V": "dominant"}.get(
        degree.upper(), "subdominant"
    )
    close = _drawn(_weighted(_AFTER_PIVOT[goal.mode][function]), random)
    return [*steps, *(Step(goal, figure) for figure in close.split())]


@cache
def _heard_otherwise(step: Step) -> list[Step]:
    """The same sound in other keys, each as often as its numeral is common there."""

    def sound(chord: Step) -> tuple[frozenset[int], int]:
        return frozenset(member % 12 for member in chord.members), chord.bass % 12

    return [
        other
        for mode, figures in _LEFT.items()
        for figure, weight in _weighted(figures).items()
        for tonic in range(12)
        if (other := Step(Key(tonic, mode), figure)).key != step.key and sound(other) == sound(step)
        for _ in range(round(2 * weight))
    ]


def chromatic_phrase(key: Key, random: Generator) -> list[Step]:
    """Applied and borrowed chords, far more densely than the grammar has them, to be spelled."""
    degrees = _DEGREES[key.mode]
    tonic, figures = degrees[-1], degrees[-1:]
    for _ in range(random.integers(1, 5)):
        degree, kind = degrees[random.integers(len(degrees))], random.random()
        if kind < 0.15:
            figures += [_BORROWED[random.integers(len(_BORROWED))], "V", tonic]
        elif kind < 0.6:
            figures += [f"{_APPLIED[random.integers(len(_APPLIED))]}/{degree}", degree]
        else:
            figures.append(degree)
    return [Step(key, figure) for figure in (*figures, "V7", tonic)]
