"""Generated progressions in the textures of a harmony class, with chromatic appoggiaturas.

Every chord is spelled by its function, and an appoggiatura as the letter below its resolution.
"""

import numpy as np
from numpy.random import Generator

from spellwright.theory import pitch
from training.data.textbook import MAJOR, MINOR, WrittenNote, as_work
from training.data.works import Work

_SEVENTH, _DIMINISHED = (*MAJOR, -2), (0, -3, -6, -9)
_Harmony = tuple[int, tuple[int, ...]]
"""A root in fifths above the tonic, and the members in fifths above the root."""
_DEGREES: dict[bool, tuple[_Harmony, ...]] = {
    False: ((-1, MAJOR), (2, MINOR), (3, MINOR), (4, MINOR), (1, MAJOR), (0, MAJOR)),
    True: ((-1, MINOR), (-4, MAJOR), (-3, MAJOR), (1, MAJOR), (0, MINOR)),
}
"""In major, and in minor."""
_BORROWED: tuple[_Harmony, ...] = ((-4, MAJOR), (-1, MINOR), (-5, MAJOR), (-4, (*MAJOR, 10)))


def progressions(count: int, random: Generator) -> list[Work]:
    return [_progression(random) for _ in range(count)]


def _progression(random: Generator) -> Work:
    signature, minor = int(random.integers(-4, 5)), bool(random.random() < 0.35)
    tonic, slices, length = signature + 3 * minor, random.integers(4), random.choice([2.0, 4.0])
    notes: list[WrittenNote] = []
    for index, (root, shape) in enumerate(_harmonies(minor, random)):
        members = [tonic + root + step for step in shape]
        bass = 48 + pitch.pitch_class(members[0])
        voices = sorted(
            ((m, bass + pitch.pitch_class(m - members[0])) for m in members), key=lambda v: v[1]
        )
        onset = index * length
        if shape == MAJOR and root in (-1, 0, 1) and not minor and random.random() < 0.3:
            notes += _leaning(voices, onset, length, random)
        else:
            notes += _in_texture(voices, int(slices), onset, length)
    return as_work(notes, signature)


def _harmonies(minor: bool, random: Generator) -> list[_Harmony]:
    degrees = _DEGREES[minor]
    harmonies = [degrees[-1]]
    for _ in range(random.integers(1, 5)):
        root, shape = degrees[random.integers(len(degrees))]
        kind = random.random()
        if kind < 0.15:
            harmonies += [_BORROWED[random.integers(len(_BORROWED))], (1, MAJOR), degrees[-1]]
        elif kind < 0.6:
            applied = [(root + 1, MAJOR), (root + 1, _SEVENTH), (root + 5, _DIMINISHED)]
            harmonies += [applied[random.integers(3)], (root, shape)]
        else:
            harmonies.append((root, shape))
    return [*harmonies, (1, _SEVENTH), degrees[-1]]


def _in_texture(
    voices: list[tuple[int, int]], slices: int, onset: float, length: float
) -> list[WrittenNote]:
    """A block chord, an arpeggio, an Alberti bass, or a bass with chords after it."""
    if slices == 0:
        return [(*voice, onset, length) for voice in voices]
    if slices == 3:
        after = [
            (*voice, onset + beat, 1.0) for beat in range(1, int(length)) for voice in voices[1:]
        ]
        return [(*voices[0], onset, 1.0), *after]
    order = (0, 1, 2, -1) if slices == 1 else (0, 2, 1, -1)
    eighths = np.arange(0, length, 0.5)
    return [(*voices[order[n % 4]], onset + time, 0.5) for n, time in enumerate(eighths)]


def _leaning(
    voices: list[tuple[int, int]], onset: float, length: float, random: Generator
) -> list[WrittenNote]:
    """The third or the fifth comes late, from the semitone below."""
    late, restruck, half = random.choice([1, 1, 2]), random.random() < 0.6, length / 2
    notes: list[WrittenNote] = []
    for index, (spelling, midi) in enumerate(voices):
        if index == late:
            notes += [(spelling + 5, midi - 1, onset, half), (spelling, midi, onset + half, half)]
        elif restruck:
            notes += [(spelling, midi, onset, half), (spelling, midi, onset + half, half)]
        else:
            notes.append((spelling, midi, onset, length))
    return notes
