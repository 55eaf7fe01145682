"""Makes a student's copy of a score, with known mistakes of every kind."""

import random
from copy import deepcopy
from pathlib import Path

import numpy as np
from lxml import etree

from spellwright import Score, load
from spellwright.exports.notation import serialised
from spellwright.music.voices import voices_of
from spellwright.musicxml.elements import Element, new
from spellwright.musicxml.patching.rewrite import rewrite
from spellwright.theory import pitch

KINDS = ("spelling", "pitch", "rhythm", "missing", "extra")
_HALVES = {"whole": "half", "half": "quarter", "quarter": "eighth", "eighth": "16th"}
_KEPT = ("pitch", "duration", "voice", "type", "dot", "stem", "staff")

Planted = tuple[int, float, int, str]
"""The measure, onset, staff and kind."""


def write_student(model: Score, path: Path, count: int, rng: random.Random) -> list[Planted]:
    """Each mistake has a measure to itself, and spoils a note that stands alone in its voice."""
    edition, notes = rewrite(model), model.notes
    for element in edition.root.iter("divisions", "duration", "offset"):
        element.text = str(round(2 * float(element.text or 0)))
    rows = [row for row, note in edition.notes.items() if _is_plain(note)]
    by_measure = {int(notes.measure[row]): row for row in rng.sample(rows, len(rows))}
    planted = []
    for measure in rng.sample(sorted(by_measure), min(count, len(by_measure))):
        row, kind = by_measure[measure], rng.choice(KINDS)
        together = set(notes.midi[np.isclose(notes.onset, notes.onset[row])].tolist())
        spoil(edition.notes[row], kind, together, rng)
        planted.append((measure, float(notes.onset[row]), int(notes.staff[row]), kind))
    etree.strip_elements(edition.root, "accidental")
    path.write_bytes(serialised(model, edition))
    student = load(path)
    path.write_bytes(serialised(student, rewrite(student, complete=True)))
    return sorted(planted)


def write_bass(model: Score, path: Path) -> None:
    """A sheet to hand out: the lowest voice, with rests for the others."""
    edition, notes = rewrite(model), model.notes
    bass = {row for each in voices_of(notes) for row in each.rows[:, -1].tolist()}
    for row, note in edition.notes.items():
        if notes.struck_row[row] not in bass:
            etree.strip_elements(note, "tie", "accidental", "beam", "stem", "notations")
            note.replace(next(note.iterchildren("pitch")), new("rest"))
    path.write_bytes(serialised(model, edition))


def spoil(note: Element, kind: str, together: set[int], rng: random.Random) -> None:
    """`together` holds the pitches that are struck with it, which a wrong note avoids."""
    spelling = pitch.from_letter(note.findtext("pitch/step", ""), _alter(note))
    midi = pitch.midi_number(spelling, int(note.findtext("pitch/octave", "")))
    if kind == "spelling":
        twin = next(each for each in pitch.plainest_first(midi) if each != spelling)
        _set_pitch(note, twin, midi)
    elif kind == "pitch" and _alter(note) and midi - _alter(note) not in together:
        _set_pitch(note, spelling - 7 * _alter(note), midi - _alter(note))
    elif kind == "pitch":
        wrong = _another(midi, (1, 2, -1, -2, 3, -3), together, rng)
        _set_pitch(note, pitch.plainest_first(wrong)[0], wrong)
    elif kind == "extra":
        note.addnext(added := _bare(note))
        added.insert(0, new("chord"))
        wrong = _another(midi, (3, 4, -3, -4, 5, 7), together, rng)
        _set_pitch(added, pitch.plainest_first(wrong)[0], wrong)
    elif kind == "rhythm":
        for duration, value in zip(note.iter("duration"), note.iter("type"), strict=True):
            duration.text, value.text = str(int(duration.text or 0) // 2), _HALVES[value.text or ""]
        note.addnext(rest := _bare(note))
        rest[0] = new("rest")
    else:
        note[:] = [new("rest"), *list(_bare(note))[1:]]


def _is_plain(note: Element) -> bool:
    following = note.getnext()
    alone = following is None or following.find("chord") is None
    odd = note.xpath("chord | grace | tie | beam | time-modification | notations/tied")
    return alone and not odd and note.findtext("type") in _HALVES


def _bare(note: Element) -> Element:
    copy = new("note")
    copy.extend([deepcopy(each) for each in note.iterchildren(*_KEPT)])
    return copy


def _another(midi: int, steps: tuple[int, ...], taken: set[int], rng: random.Random) -> int:
    return rng.choice([midi + step for step in steps if midi + step not in taken])


def _alter(note: Element) -> int:
    return round(float(note.findtext("pitch/alter") or 0))


def _set_pitch(note: Element, spelling: int, midi: int) -> None:
    for element in note.iterchildren("pitch"):
        element[:] = [
            new("step", pitch.letter(spelling)),
            new("alter", str(pitch.accidental(spelling))),
            new("octave", str(pitch.octave(spelling, midi))),
        ]
