"""Reads the human analyses: RomanText, and TAVERN's Humdrum numerals, which it turns into that."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from spellwright.model.notes import SLACK, Measures
from spellwright.theory import pitch
from spellwright.theory.keys import Key, number_of
from training.data.analysed import UNKNOWN, Label, chord_on, key_named
from training.data.corpora import Piece

_MEASURE = re.compile(r"m(\d+)([a-z]?)\s+(.*)")
_BEAT = re.compile(r"b(\d+(?:\.\d+)?)[.\d]*$")
_KEY = re.compile(r"([A-Ga-g][#b-]*):$")
_REPEAT = re.compile(r"m(\d+)(?:-m?(\d+))?\s*=\s*m(\d+)")
_HUMDRUM_KEY = re.compile(r"\*([A-Ga-g][#-]*):")
_HARM = re.compile(r"\(?(\d+)(\.*)(.*?)\)?$")
_CHORD = re.compile(r"([#-]?)([IViv]+|N)([o+]?)([DMm]?[79])?([a-d]?)(/.*)?$")
_SIXTHS = {"Gn": "Ger65", "Fr": "Fr43", "Lt": "It6", "Cc": "Cad64"}
_TRIAD_FIGURES = {"": "", "a": "", "b": "6", "c": "64", "d": "42"}
_SEVENTH_FIGURES = {"": "7", "a": "7", "b": "65", "c": "43", "d": "42"}
_Harms = list[tuple[float, Key, str]]


class Entry(NamedTuple):
    """One numeral of an analysis."""

    beat: float
    """From 0."""
    key: Key
    figure: str


class NumeralNotes(NamedTuple):
    """A numeral's notes, in fifths above the tonic."""

    root: int
    bass: int
    members: frozenset[int]


def read_entries(text: str) -> dict[int, list[Entry]]:
    """By measure number. Variant readings and second endings are left out."""
    measures: dict[int, list[Entry]] = {}
    key = None
    for line in text.splitlines():
        if repeat := _REPEAT.match(line):
            first = int(repeat[1])
            for offset in range(int(repeat[2] or first) - first + 1):
                measures[first + offset] = copied = measures.get(int(repeat[3]) + offset, [])
                key = copied[-1].key if copied else key
        elif measure := _MEASURE.match(line):
            beat, entries = 0.0, []
            for token in measure[3].split():
                if found := _BEAT.match(token):
                    beat = float(found[1]) - 1
                elif found := _KEY.match(token):
                    key = key_named(found[1])
                elif key and re.search("[A-Za-z]", token) and not token.endswith(":"):
                    entries.append(Entry(beat, key, token))
            measures.setdefault(int(measure[1]), entries)
    return measures


def timed(text: str, measures: Measures, numbers: Sequence[str]) -> Iterator[tuple[float, Entry]]:
    """Each numeral with its onset. A pivot comes twice, the new key last."""
    entries = read_entries(text)
    number, skipped = -1, 0.0
    for index, name in enumerate(numbers):
        beats, length = int(measures.beats[index]), float(measures.length[index])
        unit = 4 / int(measures.beat_type[index])
        before = float(measures.length[index - 1])
        own = int(name) if name.isdigit() else number
        second_part = index > 0 and abs(before + length - beats * unit) < SLACK and not skipped
        if not index or (second_part and own in (number, number + 1)):
            skipped = max(0.0, beats * unit - length)
        else:
            skipped = 0.0
        number = own
        for entry in entries.get(number, ()) if name.isdigit() or skipped else ():
            position = entry.beat * unit * (3 if beats in (6, 9, 12) else 1)
            position = round(position * 12) / 12 - skipped
            if -SLACK < position < length or (not index and position < 0):
                yield float(measures.onset[index]) + max(0.0, position), entry


def read_labels(text: str, measures: Measures, numbers: Sequence[str]) -> list[Label]:
    labels = [label_of(onset, e.key, e.figure) for onset, e in timed(text, measures, numbers)]
    return sorted(labels, key=lambda label: label.onset)


def label_of(onset: float, key: Key, figure: str) -> Label:
    notes = notes_of(figure, key.mode)
    if notes is None:
        return Label(onset, number_of(key))
    chord = chord_on(key.tonic + notes.root, {key.tonic + each for each in notes.members})
    bass = UNKNOWN if chord == UNKNOWN else (key.tonic + notes.bass) % 12
    return Label(onset, number_of(key), chord, bass)


@cache
def notes_of(figure: str, mode: str) -> NumeralNotes | None:
    """As music21 reads a numeral in RomanText, or None if it cannot."""
    from music21 import Music21Exception, key, roman

    signs = roman.Minor67Default.CAUTIONARY
    try:
        numeral = roman.RomanNumeral(
            figure, key.Key("C", mode), sixthMinor=signs, seventhMinor=signs
        )
        root, bass, *members = (
            pitch.from_letter(each.step, int(each.alter))
            for each in (numeral.root(), numeral.bass(), *numeral.pitches)
        )
    except (Music21Exception, ValueError, AttributeError, IndexError):
        return None
    return NumeralNotes(root, bass, frozenset(members))


def tavern_labels(kern: Path, piece: Piece) -> list[Label]:
    """Annotator A's. The table of notes joins the phrases, so their measures are counted off."""
    files = sorted((kern / piece.name).glob("*_a.krn"))
    read = [measure for file in files for measure in _tavern_measures(file.read_text("latin-1"))]
    onsets = piece.notes.measures.onset
    if len(read) != len(onsets):
        return []
    labels = [
        label_of(start + position, key, _as_romantext(harm))
        for start, entries in zip(onsets, read, strict=True)
        for position, key, harm in entries
    ]
    return [labels[index] for index in np.argsort([label.onset for label in labels], kind="stable")]


def _tavern_measures(text: str) -> Iterator[_Harms]:
    column, key, position = UNKNOWN, None, 0.0
    entries: _Harms = []
    sounded = False
    for line in text.splitlines():
        cells = line.split("\t")
        if "**harm" in cells:
            column = cells.index("**harm")
        elif column == UNKNOWN or line.startswith("!") or len(cells) <= column:
            continue
        elif line.startswith("*"):
            key = key_named(found[1]) if (found := _HUMDRUM_KEY.match(cells[column])) else key
        elif line.startswith("="):
            if sounded:
                yield entries
            entries, position, sounded = [], 0.0, False
        else:
            sounded = True
            if key and (found := _HARM.match(cells[column])):
                entries.append((position, key, found[3]))
                position += 4 / (int(found[1]) or 0.5) * (2 - 0.5 ** len(found[2]))
    if sounded:
        yield entries


def _as_romantext(harm: str) -> str:
    found = _CHORD.match(harm)
    if not found:
        return _SIXTHS.get(harm[:2], "?") if "/" not in harm else "?"
    sign, degree, quality, seventh, inversion, target = found.groups("")
    if quality == "o" and seventh == "m7":
        quality = "ø"
    figure = (_SEVENTH_FIGURES if seventh else _TRIAD_FIGURES)[inversion]
    return f"{sign}{degree.replace('N', '-II')}{quality}{figure}{target}".replace("-", "b")
