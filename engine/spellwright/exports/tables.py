"""JSON, CSV and its workbook. Their fields are promised: never rename or remove one."""

import csv
import io
import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from spellwright.exports.outcome import ExportContents
from spellwright.exports.workbook import workbook
from spellwright.model.harmony import Chord
from spellwright.model.notes import SLACK
from spellwright.theory.keys import Key
from spellwright.theory.pitch import ascii_name

_CSV_COLUMNS = (
    *("measure", "number", "onset", "duration", "staff", "part", "midi", "name"),
    *("key", "signature", "estimate", "confidence", "truth", "verdict"),
)
Fields = dict[str, Any]


def as_json(contents: ExportContents) -> bytes:
    score, outcome, comparison = contents.score, contents.outcome, contents.comparison
    harmony = _HarmonyFields(contents)
    report = {
        "title": score.title,
        "algorithm": contents.analysis.settings.algorithm,
        "key": _key_fields(outcome.key),
        "accuracy": comparison and comparison.accuracy,
        "measures": [
            {
                "number": score.measure_numbers[index],
                "signature": int(outcome.signatures[index]),
                "key": _key_fields(outcome.local_keys[index]),
            }
            for index in contents.measures
        ],
        "notes": [note | harmony.of_note(row) for row, note in _notes(contents)],
        **harmony.of_score(),
        "warnings": score.warnings,
    }
    # One line an entry reads well, and is far quicker to write than an indented dump.
    fields = [
        f'"{name}": [\n  ' + ",\n  ".join(map(_dump, value)) + "\n ]"
        if isinstance(value, list) and value
        else f'"{name}": {_dump(value)}'
        for name, value in report.items()
    ]
    return ("{\n " + ",\n ".join(fields) + "\n}\n").encode()


def as_csv(contents: ExportContents) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, _CSV_COLUMNS)
    writer.writeheader()
    for line in _lines(contents):
        writer.writerow(line | {name: inert(line[name]) for name in ("number", "part")})
    return text.getvalue().encode()


def as_xlsx(contents: ExportContents) -> bytes:
    rows = ([line[name] for name in _CSV_COLUMNS] for line in _lines(contents))
    return workbook("notes", _CSV_COLUMNS, rows)


def _lines(contents: ExportContents) -> Iterator[Fields]:
    score, outcome = contents.score, contents.outcome
    for _, note in _notes(contents):
        measure = note["measure"] + contents.measures.start
        yield note | {
            "number": score.measure_numbers[measure],
            "part": score.staves[note["staff"]],
            "key": str(outcome.local_keys[measure]),
            "signature": int(outcome.signatures[measure]),
        }


def _notes(contents: ExportContents) -> Iterator[tuple[int, dict[str, Any]]]:
    """The struck notes, by row. In an excerpt, measures and onsets count from its start."""
    notes, analysis, comparison = contents.score.notes, contents.analysis, contents.comparison
    first, spellings = contents.measures.start, contents.outcome.spellings
    wanted = notes.struck & (notes.measure >= first) & (notes.measure < contents.measures.stop)
    durations = np.bincount(notes.struck_row, notes.duration)
    for row in np.flatnonzero(wanted).tolist():
        midi = int(notes.midi[row])
        truth = confidence = verdict = None
        if comparison:
            verdict = comparison.marks[row].name.lower() if row in comparison.marks else "right"
            if comparison.matched[row]:
                truth = ascii_name(int(comparison.truth[row]), midi)
        if row in analysis.corrections.spellings:
            verdict = "corrected"
        elif analysis.confidence is not None:
            confidence = round(float(analysis.confidence[row]), 4)
        fields = {
            "measure": int(notes.measure[row]) - first,
            "onset": float(notes.onset[row] - notes.measures.onset[first]),
            "duration": float(durations[row]),
            "staff": int(notes.staff[row]),
            "midi": midi,
            "name": ascii_name(int(spellings[row]), midi),
            "estimate": ascii_name(int(analysis.spellings[row]), midi),
            "confidence": confidence,
            "truth": truth,
            "verdict": verdict,
        }
        yield row, fields


def _dump(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def inert(text: str) -> str:
    """Spreadsheets run a cell that starts like a formula, unless an apostrophe leads."""
    return f"'{text}" if text.startswith(("=", "+", "-", "@", "\t", "\r")) else text


def _key_fields(key: Key) -> dict[str, str]:
    """A major or minor key has no third field, so it stays equal to what earlier releases wrote."""
    fields = {"tonic": ascii_name(key.tonic), "mode": key.mode}
    optional = {"church_mode": key.church_mode, "scale": key.scale}
    return fields | {name: value for name, value in optional.items() if value}


class _HarmonyFields:
    """What lies in the exported measures, cut to them and counted from their start."""

    def __init__(self, contents: ExportContents) -> None:
        self._harmony, self._measures = contents.harmony, contents.measures
        self._table = table = contents.score.notes.measures
        own, struck = contents.analysis.corrections, contents.score.notes.struck_row
        self._texts = own.texts
        # A tie chain is one note here, and shows the last role that the user gave it.
        self._roles = {int(struck[row]): role for row, role in sorted(own.roles.items())}
        last = contents.measures.stop - 1
        self._start = float(table.onset[contents.measures.start])
        self._end = float(table.onset[last] + table.length[last])
        chords = enumerate(self._harmony.chords)
        inside = (at for at, chord in chords if self._overlaps(chord.onset, chord.end))
        self._places = {at: place for place, at in enumerate(inside)}

    def of_score(self) -> Fields:
        harmony = self._harmony
        spans = {
            name: [
                self._stretch(onset, end) | {"key": _key_fields(key)}
                for onset, end, key in level
                if self._overlaps(onset, end)
            ]
            for name, level in (("phrases", harmony.phrases), ("sections", harmony.sections))
        }
        cadences = [
            self._moment(cadence.onset) | {"kind": cadence.kind, "key": _key_fields(cadence.key)}
            for cadence in harmony.cadences
            if cadence.measure in self._measures
        ]
        chords = [self._chord(harmony.chords[at]) for at in self._places]
        texts = [
            self._moment(onset) | {"text": text}
            for onset, text in sorted(self._texts.items())
            if self._start - SLACK < onset < self._end - SLACK
        ]
        return spans | {"chords": chords, "cadences": cadences, "texts": texts}

    def of_note(self, row: int) -> Fields:
        chord = self._places.get(int(self._harmony.chord_of[row]))
        return {"chord": chord, "role": self._roles.get(row, self._harmony.roles[row]).value}

    def _chord(self, chord: Chord) -> Fields:
        pivot = chord.pivot
        return self._stretch(chord.onset, chord.end) | {
            "key": _key_fields(chord.key),
            "numeral": chord.numeral,
            "root": ascii_name(chord.root),
            "quality": chord.quality,
            "bass": ascii_name(chord.bass),
            "inversion": chord.inversion,
            "pivot": pivot and {"key": _key_fields(pivot.key), "numeral": pivot.numeral},
            "overruled": chord.overruled,
            **({"added": list(map(ascii_name, chord.added))} if chord.added else {}),
        }

    def _overlaps(self, onset: float, end: float) -> bool:
        return onset < self._end - SLACK and end > self._start + SLACK

    def _moment(self, onset: float) -> Fields:
        measure = int(self._table.onset.searchsorted(onset + SLACK)) - 1
        return {"measure": measure - self._measures.start, "onset": float(onset - self._start)}

    def _stretch(self, onset: float, end: float) -> Fields:
        onset = max(onset, self._start)
        return self._moment(onset) | {"duration": float(min(end, self._end) - onset)}
