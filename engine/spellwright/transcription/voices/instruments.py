"""The instruments of General MIDI: their names, clefs and keys, and where each drum stands."""

import re
from typing import NamedTuple

from spellwright.transcription.clefs import ALTO, BASS, LOW_BASS, TENOR_TREBLE, TREBLE, Clef
from spellwright.transcription.music import MidiNote, Pitches, StemChord, by_onset

_FAMILIES = (
    "Piano, Piano, Electric Piano, Honky-tonk Piano, Electric Piano, Electric Piano, Harpsichord, "
    "Clavinet",
    "Celesta, Glockenspiel, Music Box, Vibraphone, Marimba, Xylophone, Tubular Bells, Dulcimer",
    "Organ, Organ, Rock Organ, Organ, Reed Organ, Accordion, Harmonica, Bandoneon",
    "Guitar, Acoustic Guitar, Jazz Guitar, Electric Guitar, Muted Guitar, Overdriven Guitar, "
    "Distortion Guitar, Guitar Harmonics",
    "Acoustic Bass, Electric Bass, Electric Bass, Fretless Bass, Slap Bass, Slap Bass, "
    "Synth Bass, Synth Bass",
    "Violin, Viola, Cello, Double Bass, Tremolo Strings, Pizzicato Strings, Harp, Timpani",
    "Strings, Strings, Synth Strings, Synth Strings, Choir, Voice, Synth Voice, Orchestra Hit",
    "Trumpet, Trombone, Tuba, Muted Trumpet, Horn, Brass, Synth Brass, Synth Brass",
    "Soprano Saxophone, Alto Saxophone, Tenor Saxophone, Baritone Saxophone, Oboe, English Horn, "
    "Bassoon, Clarinet",
    "Piccolo, Flute, Recorder, Pan Flute, Blown Bottle, Shakuhachi, Whistle, Ocarina",
    ", ".join(["Synth Lead"] * 8),
    ", ".join(["Synth Pad"] * 8),
    ", ".join(["Synthesizer"] * 8),
    "Sitar, Banjo, Shamisen, Koto, Kalimba, Bagpipe, Fiddle, Shehnai",
    "Bells, Agogo, Steel Drums, Woodblock, Taiko, Tom-toms, Synth Drum, Reverse Cymbal",
    "Fret Noise, Breath Noise, Seashore, Birds, Telephone, Helicopter, Applause, Gunshot",
    "Sound Effect",
)
NAMES = tuple(name for family in _FAMILIES for name in family.split(", "))
"""By program number, counted from 0."""

DRUM_CHANNEL = 9
PIANOS = range(8)
UNPITCHED = range(115, 128)
OTHER_EFFECT = 128
"""Stands for the effects of other banks, which General MIDI has no program for."""
_PIANO_KEYS = range(21, 109)
_COMPASSES = {
    **dict.fromkeys(range(24, 32), range(30, 109)),  # Guitars, with eight strings and harmonics
    **dict.fromkeys([*range(32, 38), 43], range(23, 80)),  # Basses, with a fifth
    **dict.fromkeys([40, 41, 56, 59, 64, 65, 66, 68, 69, 110], range(36, 109)),
    **dict.fromkeys(range(71, 80), range(36, 109)),  # Like the row above, none goes below C2
    42: range(35, 94),  # Cello
    **dict.fromkeys([47, 58, 67, 70], range(22, 80)),  # Timpani and low winds
    **dict.fromkeys([57, 60], range(28, 84)),  # Trombone and horn
}
_SOLOISTS = [*range(24, 28), 33, *range(40, 44), 56, 57, 58, 60, *range(64, 75)]
_NAMED = {NAMES[program].lower(): program for program in _SOLOISTS} | {
    "bass guitar": 33,
    "violine": 40,
    "violino": 40,
    "violon": 40,
    "violoncello": 42,
    "contrabass": 43,
    "french horn": 60,
    "alto sax": 65,
    "tenor sax": 66,
    "flöte": 73,
    "flûte": 73,
    "flauto": 73,
}
_KEYBOARDS = {*range(9), *range(16, 22), 23, 46}
_CLEFS: dict[int, tuple[Clef, ...]] = {
    **dict.fromkeys(range(24, 32), (TENOR_TREBLE, TREBLE, BASS)),
    **dict.fromkeys([*range(32, 40), 43], (LOW_BASS, BASS, TREBLE)),
    **dict.fromkeys([42, 47, 57, 58, 67, 70], (BASS, TREBLE)),
    **dict.fromkeys([52, 53, 54, 66], (TREBLE, TENOR_TREBLE, BASS)),
    **dict.fromkeys(_KEYBOARDS, (TREBLE, BASS)),
    41: (ALTO, TREBLE),
}

DrumPlace = tuple[str, int, str]
"""The step and octave of a line in the treble clef, and a notehead."""

_FEET = {35, 36, 44}
_PLACES = {
    (35, 36): ("F", 4, ""),  # Bass drum
    (44,): ("D", 4, "x"),  # Hi-hat pedal
    (38, 40): ("C", 5, ""),  # Snare
    (37, 39): ("C", 5, "x"),  # Side stick, clap
    (41, 43): ("A", 4, ""),  # Floor toms
    (45, 47): ("D", 5, ""),  # Middle toms
    (48, 50): ("E", 5, ""),  # High toms
    (42,): ("G", 5, "x"),  # Closed hi-hat
    (46,): ("G", 5, "circle-x"),  # Open hi-hat
    (51, 59): ("F", 5, "x"),  # Ride cymbal
    (53,): ("F", 5, "diamond"),  # Ride bell
    (49, 52, 55, 57): ("A", 5, "x"),  # Crash cymbals
    (56,): ("E", 5, "triangle"),  # Cowbell
    tuple(range(60, 67)): ("B", 4, ""),  # Bongos, congas, timbales
}
_PLACE_OF = {key: place for keys, place in _PLACES.items() for key in keys}
_OTHER = ("B", 4, "x")
_LINES_AND_SPACES = [(step, 4, "") for step in "EFGAB"] + [(step, 5, "") for step in "CDEF"]


def is_keyboard(program: int) -> bool:
    """Whether it is written on a grand staff, as the harp is too."""
    return program in _KEYBOARDS


def compass(program: int) -> range:
    """The keys that the instrument or its larger kin can play, and where in doubt the piano's."""
    return _COMPASSES.get(program, _PIANO_KEYS)


def program_named(name: str) -> int | None:
    """The program of a string or wind instrument, if this is its name and nothing more."""
    return _NAMED.get(name.lower(), _NAMED.get(name.lower().removesuffix("s")))


def clefs_of(program: int) -> tuple[Clef, ...]:
    """The clefs in which the instrument may be written, the most usual first."""
    return _CLEFS.get(program, (TREBLE, BASS, LOW_BASS))


def abbreviation(name: str) -> str:
    """A short form for the margin: each long word is cut after its first syllable."""

    def shorten(word: str) -> str:
        vowels = [index for index, letter in enumerate(word) if letter in "aeiouy" and index >= 2]
        cut = next((index for index in vowels if word[index - 1] not in "aeiouy"), len(word))
        return word if len(word) <= 5 or cut == len(word) else f"{word[:cut]}."

    words = re.sub(r" in [A-G]♭?(?!\w)", "", name).split()
    return " ".join(shorten(word) for word in words[:3])[:16]


class Pitching(NamedTuple):
    """The key that an instrument is in, and how far above its sound it is written."""

    key: str
    steps: int
    semitones: int


_B_FLAT, _E_FLAT, _F = Pitching("B♭", 1, 2), Pitching("E♭", 5, 9), Pitching("F", 4, 7)
_LOW_B_FLAT = Pitching("B♭", 8, 14)
_BY_PROGRAM = {
    **dict.fromkeys([56, 59, 64, 71], _B_FLAT),  # Trumpets, soprano saxophone, clarinet
    **dict.fromkeys([60, 69], _F),  # Horn, English horn
    65: _E_FLAT,
    66: _LOW_B_FLAT,
    67: Pitching("E♭", 12, 21),
    72: Pitching("", -7, -12),  # Piccolo
}
_BY_NAME = {
    r"bass clar|tenor sax": _LOW_B_FLAT,
    r"bari(tone|\.)? sax": _BY_PROGRAM[67],
    r"alto (sax|clar)|(alto|tenor) horn": _E_FLAT,
    r"alto flute": Pitching("G", 3, 5),
    r"trumpet|cornet|fl[uü]e?gel|clarinet|soprano sax": _B_FLAT,
    r"(french|english) horn|cor anglais|^horns?\b": _F,
}
"""General MIDI lacks some of these, and a file may set no programs. The first match counts."""
_STATED = r"\bin ([A-G])(b|♭|[ -]flat)?(?!\w)|\b([BE])(b|♭|[ -]flat)(?!\w)"
_BY_KEY = {"A": Pitching("A", 2, 3), "D": Pitching("D", -1, -2), "E♭": Pitching("E♭", -2, -3)}
"""For the other sizes of clarinet and trumpet."""
_HORNS = {"E♭": _E_FLAT, "E": Pitching("E", 5, 8), "D": Pitching("D", 6, 10)}


def pitching_of(name: str, program: int) -> Pitching | None:
    """By the track's name if it tells, or else by its program. None for concert pitch.

    >>> pitching_of("Clarinet in A", program=0)
    Pitching(key='A', steps=2, semitones=3)
    """
    named = (found for words, found in _BY_NAME.items() if re.search(words, name.lower()))
    usual = next(named, _BY_PROGRAM.get(program))
    key = _stated_key(name)
    if usual and key == "C":
        return None
    sizes = _BY_KEY if usual == _B_FLAT else _HORNS if usual == _F else {}
    return sizes.get(key, usual)


def name_with_key(name: str, pitching: Pitching) -> str:
    """Such as "Trumpet in B♭ 2" from "Trumpet 2"."""
    if not pitching.key or _stated_key(name):
        return name
    stem = name.rstrip("0123456789 ") or name
    return f"{stem} in {pitching.key}{name[len(stem) :]}"


def _stated_key(name: str) -> str:
    found = re.search(_STATED, name)
    return "" if found is None else (found[1] or found[3]) + "♭" * bool(found[2] or found[4])


def drum_places(notes: list[MidiNote], kit: bool) -> dict[int, DrumPlace]:
    """The place of each key. The keys of a single sound stand in order about the middle line."""
    keys = sorted({note.pitch for note in notes})
    if kit:
        return {key: _PLACE_OF.get(key, _OTHER) for key in keys}
    top = len(_LINES_AND_SPACES) - 1
    step = min(2, top / max(1, len(keys) - 1))
    lowest = (top - step * (len(keys) - 1)) / 2
    return {key: _LINES_AND_SPACES[round(lowest + step * rank)] for rank, key in enumerate(keys)}


def drum_voices(
    notes: list[MidiNote], places: dict[int, DrumPlace], kit: bool
) -> list[list[StemChord]]:
    """What the hands play, and what the feet play."""
    feet = _FEET if kit else set()
    return [
        [
            StemChord(together[0].start, together[0].start, _heads(together, places))
            for together in by_onset([note for note in notes if (note.pitch in feet) == by_foot])
        ]
        for by_foot in (False, True)
    ]


def _heads(together: list[MidiNote], places: dict[int, DrumPlace]) -> Pitches:
    """One key for each line of the staff, since doubled drums would share a notehead."""
    return tuple(sorted({places[note.pitch][:2]: note.pitch for note in together}.values()))
