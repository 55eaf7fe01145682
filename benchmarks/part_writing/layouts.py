"""Writes exercises as MusicXML, in the layouts that students use."""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from music21 import key as keys

from benchmarks.part_writing.exercises import measure_length
from benchmarks.part_writing.judge import Exercise, Note

LAYOUTS = {
    4: {
        "open": "0|1|2|3", "voices": "0 1|2 3", "chords": "01|23", "keyboard": "012|3",
        "melody over chords": "0 12|3", "voices over chords": "0 1|23",
    },
    3: {"open": "0|1|2", "voices": "0 1|2", "chords": "01|2", "low chords": "0|12"},
    2: {"open": "0|1"},
}  # fmt: skip
"""Staves are parted by `|` and written voices by a space. Digits together share a stem."""
_TYPES = {0.5: "eighth", 1: "quarter", 2: "half", 4: "whole"}


class Head(NamedTuple):
    onset: float
    length: float
    note: Note
    tied: bool
    """From the note before."""
    ties: bool
    fermata: bool


def onsets(work: Exercise) -> list[float]:
    """Of each chord, and of the end."""
    return list(accumulate(work.lengths, initial=0.0))


def line(work: Exercise, v: int) -> list[Head]:
    heads: list[Head] = []
    for at, (onset, length) in enumerate(zip(onsets(work), work.lengths, strict=False)):
        first, second, tied = work.sounding(at, 0)[v], work.sounding(at, 1)[v], (at, v) in work.ties
        if tied:
            heads[-1] = heads[-1]._replace(ties=True)
        cut = length if first == second else length / 2 if length in _TYPES else length * 2 / 3
        heads.append(Head(onset, cut, first, tied, False, at in work.fermatas))
        if cut < length:
            heads.append(Head(onset + cut, length - cut, second, False, False, False))
    return heads


def _note(head: Head, in_chord: bool, voice: int, staff: int) -> str:
    name, dotted = head.note.name, head.length not in _TYPES
    ties = ["stop"] * head.tied + ["start"] * head.ties
    notations = "".join(f'<tied type="{each}"/>' for each in ties) + "<fermata/>" * head.fermata
    return (
        f"<note>{'<chord/>' * in_chord}<pitch><step>{name[0]}</step>"
        f"<alter>{name.count('#') - name.count('-')}</alter>"
        f"<octave>{str(head.note)[-1]}</octave></pitch><duration>{2 * head.length:g}</duration>"
        + "".join(f'<tie type="{each}"/>' for each in ties)
        + f"<voice>{voice}</voice><type>{_TYPES[head.length / 1.5 if dotted else head.length]}"
        f"</type>{'<dot/>' * dotted}<staff>{staff}</staff><notations>{notations}</notations></note>"
    )


def _stems(lines: list[list[Head]]) -> Iterator[list[list[Head]]]:
    """Lines share stems in a measure where they share a rhythm. Else the top one parts."""
    if len({tuple(head.onset for head in each) for each in lines}) > 1:
        yield lines[:1]
        yield from _stems(lines[1:])
    elif lines:
        yield lines


def _staff(groups: list[list[list[Head]]], length: float, staff: int) -> Iterator[str]:
    """The written voices of one measure."""
    written = [stems for lines in groups for stems in _stems(lines)]
    for voice, lines in enumerate(written, 4 * staff - 3):
        yield "".join(
            _note(head, i > 0, voice, staff)
            for heads in zip(*lines, strict=True)
            for i, head in enumerate(sorted(set(heads)))  # A unison is one notehead.
        )
    if not written:
        yield (
            f'<note><rest measure="yes"/><duration>{2 * length:g}</duration>'
            f"<voice>{4 * staff - 3}</voice><staff>{staff}</staff></note>"
        )


def _measures(work: Exercise, staves: list[str], shown: str, clefs: str) -> Iterator[str]:
    lines = {str(v): line(work, v) for v in range(len(work.voicings[0])) if str(v) in shown}
    beats, unit = work.metre.split("/")
    start, end, full = 0.0, sum(work.lengths), measure_length(work.metre)
    opening = (
        f"<attributes><divisions>2</divisions><key><fifths>{keys.Key(work.chords[0].key).sharps}"
        f"</fifths></key><time><beats>{beats}</beats><beat-type>{unit}</beat-type></time>"
        f"<staves>{len(staves)}</staves>{clefs}</attributes>"
    )
    while start < end + full * work.empty_measure:
        length = work.lengths[0] if work.upbeat and not start else full
        here = {v: [h for h in each if 0 <= h.onset - start < length] for v, each in lines.items()}
        voices: list[str] = []
        for number, staff in enumerate(staves, 1):
            groups = [[here[v] for v in group if v in here] for group in staff.split()]
            voices += _staff(groups, length, number)
        start += length
        barred = start == end and not work.empty_measure
        yield (
            ' implicit="yes"' * (length < full)
            + f">{opening}"
            + f"<backup><duration>{2 * length:g}</duration></backup>".join(voices)
            + "<barline><bar-style>light-heavy</bar-style></barline>" * barred
        )
        opening = ""


def musicxml(works: Sequence[Exercise], layout: str, shown: str = "0123") -> str:
    """One file of the exercises. A sheet to hand out has only the voices `shown`."""
    staves = layout.split("|")
    parts = [[each] for each in staves] if len(staves) > 2 else [staves]
    listed = body = ""
    for number, part in enumerate(parts):
        low = [staves.index(each) >= len(staves) / 2 for each in part]
        clefs = "".join(
            f'<clef number="{i}"><sign>{"GF"[f]}</sign><line>{2 + 2 * f}</line></clef>'
            for i, f in enumerate(low, 1)
        )
        measures = (each for work in works for each in _measures(work, part, shown, clefs))
        listed += f'<score-part id="P{number}"><part-name/></score-part>'
        body += f'<part id="P{number}">'
        for i, each in enumerate(measures, not works[0].upbeat):
            body += f'<measure number="{i:d}"{each}</measure>\n'
        body += "</part>"
    return f'<score-partwise version="4.0"><part-list>{listed}</part-list>{body}</score-partwise>'
