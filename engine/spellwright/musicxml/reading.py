"""From a MusicXML tree to a Score."""

from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import numpy as np

from spellwright.base import limits
from spellwright.base.errors import SpellwrightError
from spellwright.model.notes import Measures, NoteTable
from spellwright.musicxml import concert, flaws, header, landmarks
from spellwright.musicxml.elements import Element
from spellwright.musicxml.mending import missing_measures
from spellwright.musicxml.parts import read_part
from spellwright.musicxml.score import Score
from spellwright.musicxml.ties import join_ties, struck_rows
from spellwright.musicxml.tree import TICKS, Archive, Head, Measure, Part, Tree

_USUAL_METRE = (4, 4)
_USUAL_TEMPO = 100.0


class _Row(NamedTuple):
    part: int
    midi: int
    head: Head


def read_score(root: Element, path: Path, archive: Archive | None = None) -> Score:
    silent_cues = header.cues_are_silent(root)
    elements = root.findall("part")
    missing = missing_measures.fill(elements)
    silent_slashes = _has_more_than_slashes(root)
    parts = tuple(
        read_part(part, first=not index, silent_cues=silent_cues, silent_slashes=silent_slashes)
        for index, part in enumerate(elements)
    )
    for part, gaps in zip(parts, missing, strict=True):
        part.flaws += gaps
    count = max((len(part.measures) for part in parts), default=0)
    staves = sum(part.staves for part in parts)
    limits.check(count * staves, limits.STAFF_MEASURES, "measures in all its staves")
    left_out = flaws.left_out_kinds(parts)
    rows = _sorted_rows(parts)
    if not rows:
        only = f", only {left_out}" if left_out else ""
        raise SpellwrightError(f"The score has no pitched notes to spell{only}.")

    columns = [[p.measures[i] for p in parts if i < len(p.measures)] for i in range(count)]
    signatures = concert.concert_signatures(parts, count)
    numbers = tuple(
        column[0].element.get("number", "").strip() or str(index + 1)
        for index, column in enumerate(columns)
    )
    starts, measures = _measures(columns, landmarks.barlines(parts, numbers, signatures))
    for part in parts:
        join_ties(part, starts)
    spellings = [
        concert.concert_spelling(head, parts[part].measures[head.measure], signatures[head.measure])
        for part, _, head in rows
    ]
    names = header.read_part_names(root)
    return Score(
        path=path,
        title=header.read_title(root),
        composer=header.read_composer(root),
        notes=_note_table(rows, parts, starts, measures, signatures),
        measure_numbers=numbers,
        spellings=np.array(spellings, dtype=np.int64),
        signatures=signatures,
        staves=tuple(names.get(p.element.get("id"), "") for p in parts for _ in range(p.staves)),
        transposing=tuple(p.transposing for p in parts for _ in range(p.staves)),
        tempos=_tempos(columns, starts),
        warnings=flaws.reading_warnings(parts, numbers),
        tree=Tree(root, parts, archive or Archive()),
    )


def _has_more_than_slashes(root: Element) -> bool:
    """A chart of nothing but slashes would otherwise have no notes, and could not be opened."""
    notes = root.iterfind("part/measure/note[pitch]")
    return any(note.findtext("notehead", "").strip() != "slash" for note in notes)


def _sorted_rows(parts: Sequence[Part]) -> list[_Row]:
    rows = [
        _Row(index, int(head.sounding), head)
        for index, part in enumerate(parts)
        for measure in part.measures
        for head in measure.heads
        if head.alter.is_integer() and not head.silent
    ]
    # The sort is stable, so grace notes stay in written order.
    rows.sort(key=lambda r: (r.head.measure, r.head.tick, -1000 if r.head.grace else r.midi))
    for index, row in enumerate(rows):
        row.head.row = index
    return rows


def _measures(
    columns: Sequence[Sequence[Measure]], barlines: dict[str, tuple[int, ...]]
) -> tuple[list[int], Measures]:
    """The measures of all parts together, and the tick at which each starts."""
    metres = [next((m.metre for m in column if m.metre), _USUAL_METRE) for column in columns]
    lengths = [
        max(measure.length for measure in column) or 4 * TICKS * beats // beat_type
        for column, (beats, beat_type) in zip(columns, metres, strict=True)
    ]
    starts = [0, *accumulate(lengths[:-1])]
    return starts, Measures(
        onset=np.array([start / TICKS for start in starts]),
        length=np.array([length / TICKS for length in lengths]),
        beats=np.array([metre[0] for metre in metres], dtype=np.int64),
        beat_type=np.array([metre[1] for metre in metres], dtype=np.int64),
        **barlines,
    )


def _note_table(
    rows: Sequence[_Row],
    parts: Sequence[Part],
    starts: Sequence[int],
    measures: Measures,
    signatures: Sequence[int],
) -> NoteTable:
    heads = [row.head for row in rows]
    midi = [row.midi for row in rows]
    onsets = [starts[head.measure] + head.tick for head in heads]
    staves_above = [0, *accumulate(part.staves for part in parts)]
    voices = {voice: i for i, voice in enumerate(sorted({(r.part, r.head.voice) for r in rows}))}
    struck = struck_rows(heads)
    return NoteTable(
        midi=np.array(midi, dtype=np.int64),
        onset=np.array([onset / TICKS for onset in onsets]),
        duration=np.array([head.length / TICKS for head in heads]),
        measure=np.array([head.measure for head in heads], dtype=np.int64),
        staff=np.array([staves_above[r.part] + r.head.staff - 1 for r in rows], dtype=np.int64),
        voice=np.array([voices[row.part, row.head.voice] for row in rows], dtype=np.int64),
        grace=np.array([head.grace for head in heads], dtype=np.bool_),
        struck_row=np.array(struck, dtype=np.int64),
        measures=measures,
        fermatas=landmarks.fermatas(parts, starts),
        symbols=landmarks.chord_symbols(parts, starts, signatures),
    )


def _tempos(
    columns: Sequence[Sequence[Measure]], starts: Sequence[int]
) -> tuple[tuple[float, float], ...]:
    marks = {
        (start + tick) / TICKS: tempo
        for start, column in zip(starts, columns, strict=True)
        for measure in column
        for tick, tempo in measure.tempos
    }
    marks.setdefault(0.0, marks[min(marks)] if marks else _USUAL_TEMPO)
    return tuple(sorted(marks.items()))
