"""The harmony for the panels: the chord of a note, and the course of keys and cadences."""

from typing import NamedTuple

import numpy as np

from spellwright.base.sentences import Sentence, say
from spellwright.model.harmony import CadenceKind, Chord, Harmony
from spellwright.model.notes import SLACK
from spellwright.theory.keys import Key
from spellwright.theory.names import cadence_name, quality_name
from spellwright_gui.model.document import Document
from spellwright_gui.model.selection import sounding_with


class ChordText(NamedTuple):
    """A numeral, and two lines that say what it stands for."""

    numeral: str
    name: str
    detail: str


def chord_text(document: Document, row: int) -> ChordText | None:
    harmony, chord = document.harmony, document.chord_of(row)
    if not (harmony and chord) or document.marks_drill:
        return None
    members = "\N{NO-BREAK SPACE}".join(map(document.note_name, chord.sounding))
    readings = [
        (members, chord.key),
        *([(chord.pivot.numeral, chord.pivot.key)] if chord.pivot else []),
    ]
    details = [
        say("chord-in-key", "{chord} in {key}", chord=text, key=document.key_name(key))
        for text, key in readings
    ]
    details += (cadence_name(each.kind) for each in harmony.cadences if each.onset == chord.onset)
    name = _chord_name(document, chord)
    return ChordText(
        document.corrections.numerals.get(chord.onset, chord.numeral), name, " · ".join(details)
    )


def _chord_name(document: Document, chord: Chord) -> Sentence:
    quality = quality_name(chord.quality)
    if chord.quality.endswith("sixth"):  # An augmented sixth is known by its bass, not by a root.
        return quality
    facts = {"root": document.note_name(chord.root), "quality": quality}
    return (
        say("root-position", "{root} {quality}", **facts),
        say("first-inversion", "{root} {quality}, first inversion", **facts),
        say("second-inversion", "{root} {quality}, second inversion", **facts),
        say("third-inversion", "{root} {quality}, third inversion", **facts),
    )[chord.inversion]


def first_row(document: Document, chord: int) -> int | None:
    """The lowest note that a chord starts with, by the chord's index."""
    assert document.harmony
    rows = np.flatnonzero(document.harmony.chord_of == chord)
    return int(rows[np.argmin(document.score.notes.grace[rows])]) if len(rows) else None


def chord_rows(document: Document, row: int) -> list[int]:
    """The chord's own notes, also of a broken chord. Without a harmony, whatever sounds."""
    notes, chord = document.score.notes, document.chord_of(row)
    rows = rows_of(document, chord) if chord else []
    return rows or sounding_with(notes, row)


def rows_of(document: Document, chord: Chord) -> list[int]:
    """From the bass up."""
    notes = document.score.notes
    ends = notes.onset + notes.duration
    during = (notes.onset < chord.end - SLACK) & (ends > chord.onset + SLACK)
    rows = np.flatnonzero(during & np.isin(notes.midi % 12, 7 * np.array(chord.sounding) % 12))
    ordered: list[int] = rows[np.argsort(notes.midi[rows], kind="stable")].tolist()
    return ordered


class Landmark(NamedTuple):
    """A chord that starts a key or closes a phrase."""

    chord: int
    """Its index in the harmony."""
    key: Key
    cadence: str
    """Empty at the start of a key."""


def landmarks(harmony: Harmony) -> list[Landmark]:
    cadences = {cadence.onset: cadence for cadence in harmony.cadences}
    found: list[Landmark] = []
    for at, chord in enumerate(harmony.chords):
        if at == 0 or chord.key != harmony.chords[at - 1].key:
            found.append(Landmark(at, chord.key, ""))
        if cadence := cadences.get(chord.onset):
            found.append(Landmark(at, cadence.key, cadence_title(cadence.kind)))
    return found


def cadence_title(kind: CadenceKind) -> Sentence:
    return {
        "perfect authentic": say("cadence-heading", "Perfect authentic cadence"),
        "imperfect authentic": say("cadence-heading", "Imperfect authentic cadence"),
        "half": say("cadence-heading", "Half cadence"),
        "phrygian": say("cadence-heading", "Phrygian half cadence"),
        "deceptive": say("cadence-heading", "Deceptive cadence"),
        "plagal": say("cadence-heading", "Plagal cadence"),
    }[kind]
