"""From a MusicXML tree to a Score."""

import re
from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import numpy as np

from spellwright.base import limits
from spellwright.base.errors import SpellwrightError
from spellwright.model.notes import Ints, Measures, NoteTable
from spellwright.model.typed import FiguredBass, TypedNumeral
from spellwright.musicxml import concert, flaws, landmarks, mending, sounding
from spellwright.musicxml.elements import Element, number, words
from spellwright.musicxml.parsing import read_software, read_version
from spellwright.musicxml.parts import read_part
from spellwright.musicxml.score import Score
from spellwright.musicxml.tree import TICKS, Archive, Head, Measure, Part, Tree
from spellwright.theory import pitch

_USUAL_METRE = (4, 4)
_USUAL_TEMPO = 100.0
# A tie into a second ending starts before the first ending.
_TIE_MEASURES = 8
# Programs round the lengths of tuplets.
_TIE_SLACK = TICKS // 24
_MOST_UNISONS = 8


class _Row(NamedTuple):
    part: int
    midi: int
    head: Head


def read_score(root: Element, path: Path, archive: Archive | None = None) -> Score:
    elements = root.findall("part")
    missing = mending.fill_measures(elements)
    kinds = {"cues": _cues_are_silent(root), "slashes": _has_more_than_slashes(root)}
    silent = {kind for kind, is_silent in kinds.items() if is_silent}
    parts = tuple(read_part(part, first=not at, silent=silent) for at, part in enumerate(elements))
    staves = 0
    for part, gaps in zip(parts, missing, strict=True):
        part.flaws += gaps
        part.staves_above, staves = staves, staves + part.staves
    count = max((len(part.measures) for part in parts), default=0)
    limits.check(count * staves, limits.STAFF_MEASURES, "measures in all its staves")

    columns = [[p.measures[i] for p in parts if i < len(p.measures)] for i in range(count)]
    signatures = concert.concert_signatures(parts, count)
    numbers = tuple(
        column[0].element.get("number", "").strip() or str(index + 1)
        for index, column in enumerate(columns)
    )
    starts, measures = _measures(columns, landmarks.barlines(parts, numbers, signatures))
    listed = {entry.get("id"): entry for entry in root.iterfind("part-list/score-part")}
    for part in parts:
        sounding.count_octave_once(part, listed.get(part.element.get("id")))
        sounding.silence_touched(part)
        _join_ties(part, starts)
    sounding.silence_invisible(parts)
    rows = _sorted_rows(parts)
    if not rows:
        raise SpellwrightError(flaws.nothing_to_spell(parts))

    numerals, figures = _typed(root, parts, starts)
    names = {name: words(entry.find("part-name")) for name, entry in listed.items()}
    notes = _note_table(rows, parts, starts, measures, signatures)
    spellings = _spellings(parts, signatures, len(rows))
    if figures:
        from spellwright.music.figured_bass import figured_sounds  # Few scores have figures.

        notes = replace(notes, figured=figured_sounds(notes, spellings, signatures, figures))
    return Score(
        path=path,
        title=_title(root),
        composer=words(root.find("identification/creator[@type='composer']"))
        or _credit(root, "composer"),
        notes=notes,
        measure_numbers=numbers,
        spellings=spellings,
        signatures=signatures,
        staves=tuple(names.get(p.element.get("id"), "") for p in parts for _ in range(p.staves)),
        transposing=tuple(p.transposing for p in parts for _ in range(p.staves)),
        tempos=_tempos(columns, starts),
        warnings=flaws.reading_warnings(parts, numbers, numerals),
        numerals=numerals,
        figures=figures,
        tree=Tree(root, parts, archive or Archive()),
    )


def _typed(
    root: Element, parts: Sequence[Part], starts: Sequence[int]
) -> tuple[tuple[TypedNumeral, ...], tuple[FiguredBass, ...]]:
    if not any(measure.labels or measure.figured for part in parts for measure in part.measures):
        return (), ()
    from spellwright.musicxml import typed  # Its patterns are slow to compile.

    software = " ".join(read_software(root))
    return typed.read_numerals(parts, starts, software), typed.read_figured_bass(parts, starts)


def _has_more_than_slashes(root: Element) -> bool:
    """A chart of nothing but slashes would otherwise have no notes, and could not be opened."""
    notes = root.iterfind("part/measure/note[pitch]")
    return any(note.findtext("notehead", "").strip() != "slash" for note in notes)


def _sorted_rows(parts: Sequence[Part]) -> list[_Row]:
    rows = [
        _Row(index, int(head.sounding), head)
        for index, part in enumerate(parts)
        for head in part.heads
        if head.alter.is_integer() and not head.silent
    ]
    # The sort is stable, so grace notes stay in written order.
    rows.sort(key=lambda r: (r.head.measure, r.head.tick, -1000 if r.head.grace else r.midi))
    for index, row in enumerate(rows):
        row.head.row = index
    return rows


def _spellings(parts: Sequence[Part], signatures: Sequence[int], count: int) -> Ints:
    spellings = [0] * count
    for part in parts:
        for measure, signature in zip(part.measures, signatures, strict=False):
            written = [measure.fifths(staff) for staff in range(part.staves + 1)]
            for head in measure.heads:
                if head.row is not None:
                    shift = concert.fifths_to_concert(head, written[head.staff], signature)
                    spellings[head.row] = pitch.from_letter(head.letter, int(head.alter)) + shift
    return np.array(spellings, dtype=np.int64)


def _measures(
    columns: Sequence[Sequence[Measure]], barlines: dict[str, tuple[int, ...]]
) -> tuple[list[int], Measures]:
    """The measures of all parts together, and the tick at which each starts."""
    metres = [next((m.metre for m in column if m.metre), _USUAL_METRE) for column in columns]
    lengths = [
        _length(column) or 4 * TICKS * beats // beat_type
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


def _length(column: Sequence[Measure]) -> int:
    filled, first = max(measure.length for measure in column), column[0].element
    if filled and (first.get("implicit") == "yes" or first.get("number") == "0"):
        return filled
    return max(filled, *(measure.rest_length for measure in column))


def _note_table(
    rows: Sequence[_Row],
    parts: Sequence[Part],
    starts: Sequence[int],
    measures: Measures,
    signatures: Sequence[int],
) -> NoteTable:
    heads = [row.head for row in rows]
    onsets = [starts[head.measure] + head.tick for head in heads]
    staves = [parts[row.part].staves_above + row.head.staff - 1 for row in rows]
    voices = {voice: i for i, voice in enumerate(sorted({(r.part, r.head.voice) for r in rows}))}
    return NoteTable(
        midi=np.array([row.midi for row in rows], dtype=np.int64),
        onset=np.array([onset / TICKS for onset in onsets]),
        duration=np.array([head.length / TICKS for head in heads]),
        measure=np.array([head.measure for head in heads], dtype=np.int64),
        staff=np.array(staves, dtype=np.int64),
        voice=np.array([voices[row.part, row.head.voice] for row in rows], dtype=np.int64),
        grace=np.array([head.grace for head in heads], dtype=np.bool_),
        struck_row=np.array(_struck_rows(heads), dtype=np.int64),
        measures=measures,
        fermatas=landmarks.fermatas(parts, starts),
        symbols=landmarks.chord_symbols(parts, starts, signatures),
        modes=landmarks.stated_modes(parts, starts),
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


def _join_ties(part: Part, starts: Sequence[int]) -> None:
    """Set each head's `tied_from`. A tie that nothing started leaves its note struck."""
    heads = [head for head in part.heads if head.starts_tie or head.stops_tie]
    heads.sort(key=lambda head: (head.measure, head.tick, not head.grace))
    started: dict[tuple[float, bool], deque[int]] = defaultdict(lambda: deque(maxlen=_MOST_UNISONS))
    continued: set[int] = set()
    onsets = [starts[head.measure] + head.tick for head in heads]
    for at, head in enumerate(heads):
        unisons = started[head.sounding, head.silent]
        if head.stops_tie:
            ranked = [
                (
                    abs(onsets[at] - onsets[start] - heads[start].length) > _TIE_SLACK,
                    start in continued,
                    (heads[start].staff, heads[start].voice) != (head.staff, head.voice),
                    -start,
                )
                for start in unisons
                if head.measure - heads[start].measure <= _TIE_MEASURES
                and (onsets[start] < onsets[at] or not heads[start].length)
            ]
            if ranked:
                start = -min(ranked)[-1]
                continued.add(start)
                head.tied_from = heads[start]
        if head.starts_tie:
            unisons.append(at)


def _struck_rows(heads: Sequence[Head]) -> list[int]:
    """The first row of each row's chain."""
    struck: list[int] = []
    for row, head in enumerate(heads):
        before = head.tied_from.row if head.tied_from else None
        struck.append(row if before is None else struck[before])
    return struck


def _title(root: Element) -> str:
    work, movement = words(root.find("work/work-title")), words(root.find("movement-title"))
    if work and movement and work != movement:
        return f"{work}: {movement}"
    return work or movement or _credit(root, "title") or _largest_credit(root)


def _cues_are_silent(root: Element) -> bool:
    """MusicXML has said so since 3.1. Earlier programs, and MuseScore 3, mean any small note."""
    programs = read_software(root)
    if any(re.match(r"MuseScore [0-3]\.", name) for name in programs):
        return False
    return not programs or read_version(root) >= 3.1


def _credit(root: Element, kind: str) -> str:
    return words(root.find(f"credit[credit-type='{kind}']/credit-words"))


def _largest_credit(root: Element) -> str:
    """Many programs give the title only as the largest centred text on the first page."""
    centred = [
        text
        for credit in root.iterfind("credit")
        if credit.get("page", "1") == "1" and credit.find("credit-type") is None
        for text in credit.findall("credit-words")[:1]
        if "center" in (text.get("justify"), text.get("halign")) and text.get("valign") != "bottom"
    ]
    return words(max(centred, key=lambda text: number(text.get("font-size")) or 0, default=None))
