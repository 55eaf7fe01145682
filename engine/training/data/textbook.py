"""Generated exercises of the kind that teachers type in, which songs and quartets lack.

They are bare chords in any order, spelled as stacked thirds, and chromatic lines over a held
chord, spelled with sharps going up and flats going down.
"""

import numpy as np
from numpy.random import Generator

from spellwright.model.notes import Ints, Measures, NoteTable
from spellwright.networks.key_network import LEVELS
from spellwright.theory import pitch
from training.data.works import Work

MAJOR, MINOR = (0, 4, 1), (0, -3, 1)
CHORDS = (MAJOR, MINOR, (*MAJOR, 3), (*MAJOR, 5), (*MAJOR, -2), (*MINOR, -2), (0, 2, 1), (0, -1, 1))
"""Fifths above the root: triads, the added sixth, three sevenths and two suspensions."""
RISING = (0, 7, 2, 9, 4, -1, 6, 1, 8, 3, 10, 5)
FALLING = (0, -5, 2, -3, 4, -1, 6, 1, -4, 3, -2, 5)
"""The chromatic scale of a major key by semitones above the tonic. The fifth is never flattened."""
WrittenNote = tuple[int, int, float, float]
"""A spelling, a MIDI number, an onset and a length."""


def exercises(count: int, random: Generator) -> list[Work]:
    return [(_chords if index % 2 else _chromatic_line)(random) for index in range(count)]


def _chords(random: Generator) -> Work:
    count, length = random.choice([1, 2, 4, 8, 12, 12]), random.choice([1.0, 2.0, 4.0, 4.0])
    stride = random.choice([7, -7, 1, -1, 2, 0])
    roots = (
        random.integers(12)
        + (stride * np.arange(count) if stride else random.permutation(12))[:count]
    )
    kinds = random.integers(len(CHORDS), size=count if random.random() < 0.3 else 1)
    notes = []
    for index, root in enumerate(roots):
        chord = np.array(CHORDS[kinds[index % len(kinds)]])
        # The side with the fewest accidentals, and the flat side in a draw.
        side = min(root % 12 - 12, root % 12, key=lambda r: abs(r + chord.mean() - 1.5))
        notes += _stacked(side + chord, index * length, length)
    return as_work(notes, 0)


def _chromatic_line(random: Generator) -> Work:
    tonic, rising = int(random.integers(-4, 5)), random.random() < 0.5
    low, high = sorted(random.choice([0, 4, 7, 12, 16], 2, replace=False))
    runs = [(RISING, range(low, high + 1)), (FALLING, range(high, low - 1, -1))]
    runs = (runs if rising else runs[::-1])[: random.integers(1, 3)]
    length, notes, onset = random.choice([0.25, 0.5, 1.0, 1.0]), [], 0.0
    for scale, semitones in runs:
        start, ends_long = onset, random.random() < 0.6
        for step in semitones:
            held = 4 - onset % 4 if ends_long and step == semitones[-1] else length
            notes.append(
                (tonic + scale[step % 12], 72 + pitch.pitch_class(tonic) + step, onset, held)
            )
            onset += held
        for barline in np.arange(start, onset, 4):
            notes += _stacked(tonic + np.array(MAJOR), barline, min(4, onset - barline))
    return as_work(notes, tonic)


def _stacked(spellings: Ints, onset: float, length: float) -> list[WrittenNote]:
    bass = 48 + pitch.pitch_class(spellings[0])
    return [(s, bass + pitch.pitch_class(s - spellings[0]), onset, length) for s in spellings]


def as_work(notes: list[WrittenNote], signature: int) -> Work:
    """In 4/4."""
    columns = zip(*sorted(notes, key=lambda note: (note[2], note[1])), strict=True)
    spellings, midi, onset, duration = map(np.array, columns)
    measure = (onset // 4).astype(np.int64)
    ones = np.ones(measure[-1] + 1, np.int64)
    measures = Measures(
        np.arange(0.0, 4 * len(ones), 4, dtype=float), np.full(len(ones), 4.0), 4 * ones, 4 * ones
    )
    zeros = np.zeros_like(midi)
    table = NoteTable(
        midi, onset, duration, measure, zeros, zeros, zeros > 0, np.arange(len(midi)), measures
    )
    keys = np.zeros((len(ones), len(LEVELS), 24), np.float32)
    return Work("exercise", "textbook", False, table, spellings, signature * ones, keys)
