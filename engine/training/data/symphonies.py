"""Reads the Symbolic Symphony Set: notes without spellings, and human keys, chords and cadences.

Its labels and its notes were timed apart, and in places they disagree. Where they are in step, two
thirds of the notes or more are chord tones; where they are not, about half. Those stretches are
left out: see `_IN_STEP_UNTIL`.
"""

import csv
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from spellwright.model.notes import SLACK, Floats, Measures, NoteTable
from spellwright.theory.chords import MEMBERS, Quality, Stack
from spellwright.theory.keys import number_of
from training.data.analysed import Analysed, Label, key_named, number_of_chord
from training.data.corpora import SYMPHONIES, Corpora
from training.data.romantext import label_of, notes_of

_IN_STEP_UNTIL = {"be2": 3601, "be4": 0, "dv2": 132, "mo4": 1300, "tc3": 0}
"""In quarter notes. From there on the labels are 1 to 6 quarters off, or in tc3 fit at no shift."""
_UNPITCHED = ("bassdrum", "cymbal", "tamtam", "triangle")
_AT_PITCH = 0.5
"""A part with a smaller share of chord tones is not at concert pitch, as Dvořák's first trumpet."""
_TICKS = 48
"""To a quarter note. Some parts drift by less than one."""
_QUALITIES: dict[str, Quality] = {
    "M": "major",
    "m": "minor",
    "d": "diminished",
    "a": "augmented",
    "D7": "dominant seventh",
    "M7": "major seventh",
    "m7": "minor seventh",
    "h7": "half-diminished seventh",
    "d7": "diminished seventh",
}
_SIXTHS = {"Gr+6": "Ger65", "Fr+6": "Fr43", "It+6": "It6"}


def read_symphonies(corpora: Corpora) -> list[Analysed]:
    """The set has no signatures, so a movement has that of its opening key throughout."""
    folders = corpora.slice(sorted(corpora.folder(SYMPHONIES).glob("*/annotations")), SYMPHONIES)
    ends = ((folder, _IN_STEP_UNTIL.get(folder.parent.name, np.inf)) for folder in folders)
    return [_movement(folder, end) for folder, end in ends if end]


def marked_cadences(corpora: Corpora, name: str) -> list[tuple[float, str]]:
    """When each cadence of a movement resolves, and whether it is AC, HC, DC or PC."""
    rows = _rows(corpora.folder(SYMPHONIES) / name / "annotations/form/cadence.csv")
    return sorted((float(start) + float(length), kind) for start, length, _, kind in rows)


def _rows(path: Path) -> list[list[str]]:
    """Without the heading, whose words vary."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [row for row in list(csv.reader(file))[1:] if row]


def _movement(folder: Path, end: float) -> Analysed:
    harmony = [row for row in _rows(folder / "form/harmony.csv") if float(row[0]) < end]
    labels = sorted(map(_label, harmony), key=lambda label: label.onset)
    notes = _notes(folder, _measures(folder / "temporal_attributes", end))
    signatures = np.full(len(notes.measures), key_named(harmony[0][2].replace("+", "#")).signature)
    whole = Analysed(folder.parent.name, SYMPHONIES, False, notes, signatures, labels)
    tones = np.bincount(notes.staff, whole.chord_tones())
    at_pitch = tones >= _AT_PITCH * np.bincount(notes.staff)
    return replace(whole, notes=notes.only(at_pitch[notes.staff]))


def _label(row: list[str]) -> Label:
    """The numeral gives only the root, since its figures do not tell one seventh from another."""
    start, _, key_name, _, kind, inversion, numeral = row
    onset, key = float(start), key_named(key_name.replace("+", "#"))
    if numeral in _SIXTHS:
        return label_of(onset, key, _SIXTHS[numeral])
    triad = re.sub(r"(?<=[iv])[-=]", "o", re.sub(r"[\d^]|(?<=[IV])[-+]", "", numeral))
    notes = notes_of(triad.replace("-", "b").replace("+", "#"), key.mode)
    quality = _QUALITIES.get(kind)
    if not notes or not quality or int(inversion) >= len(MEMBERS[quality]):
        return Label(onset, number_of(key))
    chord = Stack(key.tonic + notes.root, quality)
    return Label(onset, number_of(key), number_of_chord(chord), chord.members[int(inversion)] % 12)


def _measures(folder: Path, end: float) -> Measures:
    onset = np.array([float(row[0]) for row in _rows(folder / "downbeat.csv")])
    onset = onset[onset < end]
    metres = np.array(_rows(folder / "time_signature.csv"), float)
    metres = metres[np.searchsorted(metres[:, 0], onset + SLACK) - 1]
    length = np.append(np.diff(onset), metres[-1, 2])
    return Measures(onset, length, metres[:, 3].astype(np.int64), metres[:, 4].astype(np.int64))


def _part(path: Path) -> Floats:
    """(notes, 3): onset, release and MIDI number."""
    table = np.array([row[:3] for row in _rows(path)], float).reshape(-1, 3)
    return np.asarray(np.round(table * _TICKS) / _TICKS)


def _notes(folder: Path, measures: Measures) -> NoteTable:
    """Each part has a staff. The first violins come first, as they mostly have the tune."""
    paths = sorted(folder.glob("note/*.csv"), key=lambda p: ("violin1" not in p.stem, p.stem))
    parts = [_part(path) for path in paths if path.stem not in _UNPITCHED]
    staff = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    onset, release, midi = np.concatenate(parts).T
    rows = np.lexsort((midi, release > onset, onset))
    rows = rows[(onset[rows] >= 0) & (onset[rows] < measures.barlines[-1])]
    duration = (np.minimum(release, measures.barlines[-1]) - onset)[rows].clip(min=0)
    return NoteTable(
        midi=midi[rows].astype(np.int64),
        onset=onset[rows],
        duration=duration,
        measure=measures.at(onset[rows]),
        staff=staff[rows],
        voice=staff[rows],
        grace=duration == 0,
        struck_row=np.arange(len(rows)),
        measures=measures,
    )
