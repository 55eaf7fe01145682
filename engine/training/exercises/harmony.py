"""Exercises in harmony: progressions in four parts, or as a tune over a broken or held chord."""

from dataclasses import replace
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spellwright.model.notes import Ints, NoteTable
from spellwright.theory.keys import Key
from training.data.analysed import Analysed
from training.data.romantext import label_of
from training.exercises.progressions import Step, modulation, phrase, phrases
from training.exercises.writing import Note, note_table

_RANGES = ((40, 60), (50, 67), (55, 73), (62, 79))
"""Bass, tenor, alto and soprano."""
_OFF_THE_BEAT = ("V7", "V42", "V65", "viio6", "ii42", "iiø42", "V6", "vi7", "V42/IV", "I6", "i6")
"""The chords that may come on the second half of a beat."""
_DUPLE = ("0.5 0 2 1 2", "0.5 0 1 2 1", "0.25 0 2 1 2", "1 0 12", "0.5 0 12 12 12", "0.5 0 2 3 2",
          "1 012", "0.5 012", "4 012", "4 0", "1 0 3", "1 0 1", "0.5 0 2")  # fmt: skip
_TRIPLE = ("1 0 12 12", "1 0 1 2", "3 012", "3 0", "1 0 2 1", "0.5 0 2 1 2 1 2", "1 0 r r", "1 0")
_COMPOUND = ("0.5 0 1 2", "0.5 0 12 12", "1.5 012", "1.5 0", "0.5 0 2 3", "0.25 0 2 3 r r r")
_LOWEST_BASS, _TUNE_RANGE = 45, range(64, 85)


class _Timed(NamedTuple):
    """A chord with its time, in beats."""

    step: Step
    onset: float
    length: float
    closes: bool


def chorale(random: Generator) -> Analysed:
    home = _home(random)
    beats = 3 if random.random() < 0.15 else 4
    chords = _by_beat(phrases(home, random), beats, random)
    # Baroque signatures often lack a flat.
    signature = int(random.random() < (0.2 if home.mode == "minor" else 0.03))
    notes = _in_four_parts(chords, beats, random.choice([0.15, 0.7, 1, 1]), random)
    return _analysed("generated", notes, signature, chords)


def modulation_exercise(random: Generator) -> Analysed:
    """One phrase in plain chords, which mostly modulates. Its signature may be any key's."""
    home, modulates = _home(random), random.random() < 0.75
    steps = modulation(home, random) if modulates else phrase(home, home, True, False, random)
    chords = _by_beat([steps], 4, random, brisk=modulates)
    notes = replace(_in_four_parts(chords, 4, random.choice([0, 0, 0.2]), random), fermatas=())
    signature = 0 if random.random() < 0.6 else int(random.integers(-5, 7))
    return _analysed("modulations", notes, signature, chords)


def _home(random: Generator) -> Key:
    return Key(0, "major") if random.random() < 0.52 else Key(3, "minor")


def _analysed(source: str, notes: NoteTable, signature: int, chords: list[_Timed]) -> Analysed:
    labels = [label_of(chord.onset, *chord.step) for chord in chords]
    return Analysed(
        "exercise", source, False, notes, np.full(len(notes.measures), signature), labels
    )


def _in_four_parts(chords: list[_Timed], beats: int, florid: float, random: Generator) -> NoteTable:
    voicings = _voiced([chord.step for chord in chords], random)
    notes = (
        Note(onset, midi, end - onset, staff=3 - voice)
        for voice in range(4)
        for onset, end, midi in _line(chords, voicings[:, voice], voice, florid, random)
    )
    table, _ = note_table(notes, (beats, 4), chords[-1].onset + chords[-1].length)
    return replace(table, fermatas=tuple(chord.onset for chord in chords if chord.closes))


def _by_beat(
    progression: list[list[Step]], beats: int, random: Generator, brisk: bool = False
) -> list[_Timed]:
    """Every phrase closes on a strong beat. If `brisk`, any chord may come off the beat."""
    chords: list[_Timed] = []
    strong = 2 if beats == 4 else 3
    time = 0.0 if brisk else float(random.choice([0, beats - 1]))
    for steps in progression:
        lengths = [1.0] * len(steps)
        for index in range(1, len(steps) - 1):
            passing = steps[index].figure in _OFF_THE_BEAT and lengths[index - 1] == 1
            seventh = (steps[index - 1].figure, steps[index].figure) == ("V", "V7")
            passing |= brisk and lengths[index - 1] == 1 and index > 1 and len(steps) > 5
            if passing and random.random() < (0.9 if seventh else 0.3):
                lengths[index - 1] = lengths[index] = 0.5
        while (time + sum(lengths[:-1])) % strong:
            whole = [index for index, length in enumerate(lengths[:-1]) if length >= 1]
            if not whole:
                lengths[:-1] = [1.0] * (len(steps) - 1)
                continue
            lengths[whole[-1] if random.random() < 0.5 else random.choice(whole)] += 1
        lengths[-1] = float(random.choice([1, 1, 2, 2, 3]))
        for index, (step, length) in enumerate(zip(steps, lengths, strict=True)):
            chords.append(_Timed(step, time, length, index == len(steps) - 1))
            time += length
    return chords


@cache
def _voicings(members: frozenset[int], bass: int) -> Ints:
    """(ways, 4 voices). A chord may lose its fifth, and voices do not cross."""
    classes = {7 * member % 12 for member in members}
    fifths = {(low + 7) % 12 for low in classes if {(low + 3) % 12, (low + 4) % 12} & classes}
    choices = [
        [midi for midi in range(low, high + 1) if midi % 12 in allowed]
        for (low, high), allowed in zip(_RANGES, [{7 * bass % 12}, *[classes] * 3], strict=True)
    ]
    return np.array(
        [
            way
            for way in product(*choices)
            if way[0] < way[1] <= way[2] < way[3] <= way[2] + 12
            and classes - {midi % 12 for midi in way} <= (fifths if len(fifths) == 1 else set())
        ]
    )


def _voiced(steps: list[Step], random: Generator) -> Ints:
    """(chords, 4 voices): each chord as near to the last as the rules of part-writing allow."""
    voiced = [np.array([48, 57, 64, 71])]
    for step in steps:
        ways, last = _voicings(step.members, step.bass), voiced[-1]
        moves = ways - last
        costs = np.abs(moves) @ np.array([0.3, 0.8, 0.8, 0.8]) + 1.5 * (moves[:, 3] == 0)
        classes = np.sort(ways % 12, axis=1)
        costs += 4 * (np.diff(classes, axis=1) == 0).sum(axis=1)
        costs += 8 * ((ways % 12 == (7 * step.key.tonic + 11) % 12).sum(axis=1) > 1)
        perfect = np.isin((last[:, None] - last) % 12, (0, 7)) & np.tri(4, k=-1, dtype=np.bool_)
        parallel = (moves[:, :, None] == moves[:, None]) & (moves != 0)[:, None] & perfect
        costs += 8 * parallel.sum(axis=(1, 2)) + 1.5 * random.gumbel(size=len(ways))
        voiced.append(ways[costs.argmin()])
    return np.array(voiced[1:])


def _line(
    chords: list[_Timed], pitches: Ints, voice: int, florid: float, random: Generator
) -> list[tuple[float, float, int]]:
    """One voice as (onset, end, midi)."""
    starts: list[tuple[float, int]] = []
    # The tune is the plainest voice, and the bass seldom holds a note over.
    passing, holding = (
        florid * (0.7, 0.6, 0.6, 0.35)[voice],
        florid * (0.04, 0.22, 0.3, 0.05)[voice],
    )
    for index, (chord, midi) in enumerate(zip(chords, pitches.tolist(), strict=True)):
        last, following = pitches[max(0, index - 1)], pitches[min(index + 1, len(chords) - 1)]
        free = chord.length >= 1 and not chord.closes
        continues = index > 0 and not chords[index - 1].closes and starts[-1][1] == last
        late = chord.onset + chord.length - 0.5
        between = _scale_between(chord.step, midi, following)
        before = _scale_between(chord.step, midi, last)
        if free and continues and last - midi in (1, 2) and random.random() < 1.5 * holding:
            if random.random() < 0.4:
                starts.append((chord.onset, last))
            starts.append((chord.onset + chord.length / 2, midi))
        elif (
            free
            and continues
            and last - midi in (3, 4)
            and before
            and random.random() < passing / 2
        ):
            starts += [(chord.onset, before[0]), (chord.onset + 0.5, midi)]
        elif continues and last == midi and voice and random.random() < 0.15:
            continue
        else:
            starts.append((chord.onset, midi))
            chance = random.random() if free else 1
            if abs(following - midi) in (3, 4) and between and chance < passing:
                starts.append((late, between[0]))
            elif abs(following - midi) == 5 and len(between) == 2 and chance < passing / 5:
                first, second = between if following > midi else between[::-1]
                starts += [(late, first), (late + 0.25, second)]
            elif following == midi and chance < passing / 4:
                lower = _scale_between(chord.step, midi, midi - 3)
                starts.append((late, lower[-1] if lower and voice else midi - 12 * (midi > 50)))
            elif abs(following - midi) in (1, 2) and voice and chance < florid * 0.04:
                starts.append((late, following))
    ends = [*(onset for onset, _ in starts[1:]), chords[-1].onset + chords[-1].length]
    return [(onset, end, int(midi)) for (onset, midi), end in zip(starts, ends, strict=True)]


def _scale_between(step: Step, one: int, other: int) -> list[int]:
    """The key's notes between two pitches, rising, altered as the chord alters them."""
    signature = step.key.signature
    scale = {place % 7: place for place in range(signature - 1, signature + 6)}
    scale |= {member % 7: member for member in step.members}
    if step.key.mode == "minor" and step.key.tonic + 5 in scale.values():
        scale[(step.key.tonic + 3) % 7] = step.key.tonic + 3  # No augmented second.
    classes = {7 * place % 12 for place in scale.values()}
    return [midi for midi in range(min(one, other) + 1, max(one, other)) if midi % 12 in classes]


class _KeyboardMetre(NamedTuple):
    """Lengths are in quarter notes."""

    beats: int
    beat_type: int
    first_part: float
    """Where a measure with two chords changes."""
    figures: tuple[str, ...]
    """For the left hand: a note's length, then which notes of the chord it plays, from the bass."""


_METRES = (
    _KeyboardMetre(4, 4, 2, _DUPLE),
    _KeyboardMetre(2, 4, 1, _DUPLE),
    _KeyboardMetre(3, 4, 2, _TRIPLE),
    _KeyboardMetre(3, 4, 2, _TRIPLE),
    _KeyboardMetre(6, 8, 1.5, _COMPOUND),
    _KeyboardMetre(3, 8, 1, _COMPOUND),
)


def keyboard_piece(random: Generator) -> Analysed:
    home = Key(0, "major") if random.random() < 0.7 else Key(3, "minor")
    metre = _METRES[random.integers(len(_METRES))]
    full = 4 * metre.beats / metre.beat_type
    chords = _by_measure(phrases(home, random, most=4), full, metre.first_part, random)
    figure = str(random.choice(metre.figures))
    left = [note for chord in chords for note in _left_hand(chord, figure, full)]
    notes, _ = note_table([*left, *_tune(chords, metre, random)], (metre.beats, metre.beat_type))
    return _analysed("easy pieces", notes, 0, chords)


def _by_measure(
    progression: list[list[Step]], full: float, first_part: float, random: Generator
) -> list[_Timed]:
    """One or two chords a measure, and more often two on the way to a cadence."""
    chords: list[_Timed] = []
    time, haste = 0.0, random.choice([0.1, 0.3, 0.7])
    for steps in progression:
        waiting = list(steps)
        while waiting:
            two = len(waiting) > 2 and random.random() < haste + 0.5 * (len(waiting) < 5)
            for length in (first_part, full - first_part) if two else (full,):
                chords.append(_Timed(waiting.pop(0), time, length, not waiting))
                time += length
    return chords


def _left_hand(chord: _Timed, figure: str, full: float) -> list[Note]:
    bass = _LOWEST_BASS + (7 * chord.step.bass - _LOWEST_BASS) % 12
    above = sorted(bass + (7 * member - bass) % 12 for member in chord.step.members)
    pitches = [bass, above[-2], above[-1], bass + 12]
    length, *strokes = figure.split()
    value = min(float(length), chord.length, full)
    return [
        Note(chord.onset + time, pitches[int(place)], min(value, chord.length - time), staff=1)
        for index, time in enumerate(np.arange(0, chord.length, value))
        for place in strokes[index % len(strokes)].replace("r", "")
    ]


def _tune(chords: list[_Timed], metre: _KeyboardMetre, random: Generator) -> list[Note]:
    """Chord tones, joined by passing and neighbour notes and now and then leaned on."""
    pulse = 1.0 if metre.beat_type == 4 else 0.5
    outline: list[tuple[float, int, float, Step]] = []
    for chord in chords:
        classes = {7 * member % 12 for member in chord.step.members}
        tones = np.array([midi for midi in _TUNE_RANGE if midi % 12 in classes])
        time = 0.0
        while time < chord.length:
            length = min(chord.length - time, pulse * random.choice([1, 1, 1, 2, 2]))
            length = chord.length if chord.closes else length
            apart = np.abs(tones - (outline[-1][1] if outline else 72))
            midi = tones[(apart + 3 * (apart == 0) + 2 * random.gumbel(size=len(tones))).argmin()]
            outline.append((chord.onset + time, int(midi), length, chord.step))
            time += length
    notes: list[Note] = []
    for (onset, midi, length, step), following in zip(
        outline, [*outline[1:], outline[-1]], strict=True
    ):
        between = _scale_between(step, midi, following[1])[:: 1 if following[1] > midi else -1]
        upper, chance = _scale_between(step, midi, midi + 4)[:1], random.random()
        if chance < 0.1:
            line = [*upper, midi] if chance < 0.07 else [midi - 1, midi]
        elif chance < 0.7 and len(between) in (1, 3) and length < 3 * pulse:
            line = [midi, *between]
        elif chance < 0.2:
            line = [midi, *upper, midi, midi - 1] if upper and chance < 0.15 else [midi, *upper]
        else:
            line = [midi]
        value = length / len(line)
        notes += [Note(onset + index * value, each, value) for index, each in enumerate(line)]
    return notes
