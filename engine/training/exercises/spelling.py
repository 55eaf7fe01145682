"""Exercises in spelling, of the kinds that teachers type in and real scores lack.

They are bare chords, chromatic lines, progressions with appoggiaturas, drills and jazz lines.
Unlike the exercises in harmony, they know the right name of every note.
"""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.random import Generator

from spellwright.model.notes import ChordSymbol
from spellwright.theory import pitch
from spellwright.theory.chords import MEMBERS, Stack
from spellwright.theory.keys import Key
from training.data.analysed import spelled_chord
from training.data.corpora import Piece
from training.exercises.progressions import chromatic_phrase
from training.exercises.writing import Note, close_position, spelled_piece

_BARE_CHORDS = (
    *(MEMBERS["major"], MEMBERS["minor"], (*MEMBERS["major"], 3)),
    *(MEMBERS["major seventh"], MEMBERS["dominant seventh"], MEMBERS["minor seventh"]),
    *((0, 2, 1), (0, -1, 1)),
)
"""With the added sixth and two suspensions, which are typed in but have no numeral."""

_RISING = (0, 7, 2, 9, 4, -1, 6, 1, 8, 3, 10, 5)
_FALLING = (0, -5, 2, -3, 4, -1, 6, 1, -4, 3, -2, 5)
"""The chromatic scale of a major key by semitones above the tonic. The fifth is never flattened."""

_DRILLED = [members for quality, members in MEMBERS.items() if "sixth" not in quality]
"""Out of a key, an augmented sixth chord is more likely a misspelled dominant seventh."""
_INTERVALS = [(0, fifths) for fifths in range(-9, 11) if fifths]
"""From the diminished seventh to the augmented sixth."""
_DRILL_ROOTS = np.arange(-6, 9)  # G♭ to G♯.
_ROOT_SHARES = np.where((_DRILL_ROOTS >= -3) & (_DRILL_ROOTS <= 6), 3, 1) / 35
_MEASURE = 4.0

_Chord = tuple[int, ...]
"""Its members' spellings, from the root."""
_JAZZ_TONICS = (-5, -4, -3, -3, -2, -2, -1, -1, -1, 0, 0, 1)
_GOALS = (
    *(Stack(0, "major seventh"), Stack(0, "major"), Stack(0, "dominant seventh")),
    *(Stack(-1, "major seventh"), Stack(-1, "dominant seventh")),
    *(Stack(root, "minor seventh") for root in (-1, 2, 3, 4)),
    *(Stack(root, "dominant seventh") for root in (1, 2, -2, -4)),
    Stack(-3, "major seventh"),
)
"""The chords that a ii-V leads to, with their roots in fifths above the tonic."""
_APPROACHES = ((), (), (-1,), (-1,), (1,), (1,), (1, -1), (2, 1), (-2, -1), (2, -1), (-1, 1))
"""In semitones from the note that they lead to."""
_FOR_A_FIFTH, _LEADING, _IN_SIGNATURE, _RENAMED_WHITE_KEY = -0.3, 2.5, 1.0, -6.0
"""A name's merit: for each fifth from the key and the chord, and for what else it is."""


def chords_and_scales(count: int, random: Generator) -> list[Piece]:
    """Stacked thirds in any order, and lines with sharps going up and flats going down."""
    return [(_bare_chords if index % 2 else _chromatic_line)(random) for index in range(count)]


def _bare_chords(random: Generator) -> Piece:
    count, length = random.choice([1, 2, 4, 8, 12, 12]), random.choice([1.0, 2.0, 4.0, 4.0])
    stride = random.choice([7, -7, 1, -1, 2, 0])
    roots = (
        random.integers(12)
        + (stride * np.arange(count) if stride else random.permutation(12))[:count]
    )
    kinds = random.integers(len(_BARE_CHORDS), size=count if random.random() < 0.3 else 1)
    notes = []
    for index, root in enumerate(roots):
        chord = np.array(_BARE_CHORDS[kinds[index % len(kinds)]])
        # The side with the fewest accidentals, and the flat side in a draw.
        side = min(root % 12 - 12, root % 12, key=lambda r: abs(r + chord.mean() - 1.5))
        notes += _stacked(side + chord, index * length, length)
    return spelled_piece(notes, 0)


def _chromatic_line(random: Generator) -> Piece:
    tonic, rising = int(random.integers(-4, 5)), random.random() < 0.5
    low, high = sorted(random.choice([0, 4, 7, 12, 16], 2, replace=False))
    runs = [(_RISING, range(low, high + 1)), (_FALLING, range(high, low - 1, -1))]
    runs = (runs if rising else runs[::-1])[: random.integers(1, 3)]
    length, notes, onset = random.choice([0.25, 0.5, 1.0, 1.0]), [], 0.0
    for scale, semitones in runs:
        start, ends_long = onset, random.random() < 0.6
        for step in semitones:
            held = 4 - onset % 4 if ends_long and step == semitones[-1] else length
            notes.append(
                Note(onset, 72 + pitch.pitch_class(tonic) + step, held, tonic + scale[step % 12])
            )
            onset += held
        for barline in np.arange(start, onset, 4):
            notes += _stacked(Stack(tonic, "major").members, barline, min(4, onset - barline))
    return spelled_piece(notes, tonic)


def _stacked(members: Iterable[int], onset: float, length: float) -> list[Note]:
    return [Note(onset, midi, length, name) for name, midi in close_position(members)]


def progressions(count: int, random: Generator) -> list[Piece]:
    """Every chord is spelled by its function, and an appoggiatura as the letter below its goal."""
    return [_progression(random) for _ in range(count)]


def _progression(random: Generator) -> Piece:
    signature, minor = int(random.integers(-4, 5)), bool(random.random() < 0.35)
    key = Key(signature + 3 * minor, "minor" if minor else "major")
    texture, length = int(random.integers(4)), random.choice([2.0, 4.0])
    notes: list[Note] = []
    for index, step in enumerate(chromatic_phrase(key, random)):
        voices, onset = close_position([step.bass, *step.members - {step.bass}]), index * length
        chord = spelled_chord(step.members)
        primary = chord and chord.quality == "major" and abs(chord.root - key.tonic) <= 1
        if primary and not minor and random.random() < 0.3:
            notes += _leaning(voices, onset, length, random)
        else:
            notes += _in_texture(voices, texture, onset, length)
    return spelled_piece(notes, signature)


def _in_texture(
    voices: list[tuple[int, int]], texture: int, onset: float, length: float
) -> list[Note]:
    """A block chord, an arpeggio, an Alberti bass, or a bass with chords after it."""
    if texture == 0:
        strokes = [(voice, 0.0, length) for voice in voices]
    elif texture == 3:
        strokes = [(voices[0], 0.0, 1.0)]
        strokes += [(voice, beat, 1.0) for beat in range(1, int(length)) for voice in voices[1:]]
    else:
        order = (0, 1, 2, -1) if texture == 1 else (0, 2, 1, -1)
        strokes = [(voices[order[n % 4]], n / 2, 0.5) for n in range(int(2 * length))]
    return [Note(onset + time, midi, held, name) for (name, midi), time, held in strokes]


def _leaning(
    voices: list[tuple[int, int]], onset: float, length: float, random: Generator
) -> list[Note]:
    """The third or the fifth comes late, from the semitone below."""
    late, restruck, half = random.choice([1, 1, 2]), random.random() < 0.6, length / 2
    notes = []
    for index, (name, midi) in enumerate(voices):
        if index == late or restruck:
            below = int(index == late)
            notes.append(Note(onset, midi - below, half, name + 5 * below))
            notes.append(Note(onset + half, midi, half, name))
        else:
            notes.append(Note(onset, midi, length, name))
    return notes


def drill(random: Generator) -> Piece:
    """One interval or chord a measure, struck together or one note after another.

    Without these the proofreader faults C with G♭, or a row of augmented triads. They stand on any
    root, since it must accept every right spelling, where the speller must learn the usual one.
    """
    shapes = _INTERVALS if random.random() < 0.3 else _DRILLED
    kinds = random.integers(len(shapes), size=16 if random.random() < 0.5 else 1)
    broken, inverted = random.random(2) < (0.25, 0.3)
    notes: list[Note] = []
    for measure in range(random.choice([1, 1, 2, 4, 8, 12, 16])):
        shape = np.array(shapes[kinds[measure % len(kinds)]])
        members = random.choice(_DRILL_ROOTS, p=_ROOT_SHARES) + shape
        while members.min() < -10 or members.max() > 15:  # E𝄫 and G𝄪.
            members = random.choice(_DRILL_ROOTS, p=_ROOT_SHARES) + shape
        midi, length = 57, _MEASURE / (2 if len(shape) == 2 else 4) if broken else _MEASURE
        for index, member in enumerate(np.roll(members, inverted * random.integers(len(shape)))):
            midi += (pitch.pitch_class(member) - midi - 1) % 12 + 1
            notes.append(Note(_MEASURE * measure + broken * index * length, midi, length, member))
    return spelled_piece(notes, 0)


def jazz_lines(count: int, random: Generator) -> list[Piece]:
    """Solos and walking basses under chord symbols, since lead sheets have few chromatic lines.

    They are spelled by the habits of jazz charts: chord tones as in the symbol, a chromatic note by
    where it leads, and white keys by their own names.
    """
    return [_jazz_line(random, walking=bool(index % 2)) for index in range(count)]


def _jazz_line(random: Generator, walking: bool) -> Piece:
    tonic, length = int(random.choice(_JAZZ_TONICS)), 1.0 if walking else 0.5
    chords = _changes(tonic, random)
    targets = [40 if walking else 68]
    for chord, _ in chords:
        member = chord[0 if walking and random.random() < 0.8 else random.integers(len(chord))]
        near = (targets[0] + targets[-1]) // 2
        targets.append(near + (pitch.pitch_class(member) - near + 6) % 12 - 6)
    played: list[tuple[int, _Chord]] = []
    symbols = []
    for (chord, beats), ends in zip(chords, pairwise([*targets[1:], targets[-1]]), strict=True):
        symbols.append(ChordSymbol(len(played) * length, chord[0], chord[0], chord))
        played += [(midi, chord) for midi in _run(*ends, int(beats / length), chord, tonic, random)]
    following = [midi for midi, _ in played[1:] + played[-1:]]
    notes = [
        Note(index * length, midi, length, _name(midi, following[index], chord, tonic))
        for index, (midi, chord) in enumerate(played)
    ]
    piece = spelled_piece(notes, tonic)
    return replace(piece, notes=replace(piece.notes, symbols=tuple(symbols)))


def _changes(tonic: int, random: Generator) -> list[tuple[_Chord, int]]:
    """Chords with their beats: ii-V after ii-V, some with the dominant a tritone away.

    They are symbols and not numerals, since a chart respells a remote chord whatever its function.
    """
    steps = [(_GOALS[random.integers(3)], 4)]
    for index in [*random.integers(len(_GOALS), size=4), random.integers(3)]:
        goal, beats = _GOALS[index], int(random.choice([2, 4]))
        in_minor = goal.quality == "minor seventh" and random.random() < 0.5
        second = Stack(goal.root + 2, "half-diminished seventh" if in_minor else "minor seventh")
        dominant = Stack(goal.root + (-5 if random.random() < 0.15 else 1), "dominant seventh")
        steps += [(second, beats), (dominant, beats), (goal, 4)]
    chords = []
    for chord, beats in steps:
        shift = tonic + pitch.ENHARMONIC * (tonic + chord.root < -6)
        chords.append((tuple(shift + member for member in chord.members), beats))
    return chords


def _run(
    first: int, goal: int, count: int, chord: _Chord, tonic: int, random: Generator
) -> list[int]:
    """From one chord's first note to just before the next one's."""
    approach = [goal + step for step in _APPROACHES[random.integers(len(_APPROACHES))]][1 - count :]
    flattest = min(max(tonic - 1, max(chord) - 6), min(chord))
    if random.random() < 0.15:
        # The blue notes of the key, or a dominant's flat ninth and thirteenth.
        flattest -= 3
    scale = (*chord, *range(flattest, flattest + 7))
    run, direction = [first], random.choice([-1, 1])
    while len(run) < count - len(approach):
        if random.random() < 0.25 or abs(run[-1] - goal) > 7:
            direction = 1 if run[-1] < goal else -1
        allowed = (scale, scale, chord, chord, range(12))[random.integers(5)]
        steps = (run[-1] + direction * size for size in range(1, 12))
        run.append(next(m for m in steps if m % 12 in map(pitch.pitch_class, allowed)))
    return run + approach


def _name(midi: int, following: int, chord: _Chord, tonic: int) -> int:
    centre = (tonic + 2 + np.mean(chord)) / 2

    def merit(name: int) -> float:
        in_signature, renamed = abs(name - tonic - 2) <= 3, abs(name - 2) > 8
        if name in chord and not (renamed and name - chord[0] == -6):
            return np.inf
        leads = not renamed and following - midi == np.sign(pitch.accidental(name)) != 0
        own = _IN_SIGNATURE if in_signature else _RENAMED_WHITE_KEY * renamed
        return float(_FOR_A_FIFTH * abs(name - centre) + _LEADING * leads + own)

    return max((name for name in pitch.candidates(midi) if abs(name - 2) <= 10), key=merit)
