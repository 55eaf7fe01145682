"""Passages of a dictation that keep their shape, but stand too high or too low."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

from spellwright.marking.model_answer.music import Note, Pairs, WrittenVoice
from spellwright.model.findings import Pitch
from spellwright.theory.pitch import staff_step

_SHORTEST = 3
"""Two notes are often wrong by the same step by chance. An octave is never chance."""
_MOST = 0.75
"""Of a line. Whoever strays several times, and for more than this, has not heard the notes."""
_SCATTERED = 0.25
"""Of a line. Among more wrong notes than this, a passage is chance."""


class Passage(NamedTuple):
    """The student's notes in order, and by how many lines and spaces they are too high."""

    notes: list[Note]
    rise: int


def passages_in(pairs: Pairs, pitches: Mapping[Note, tuple[Pitch, Pitch]]) -> list[Passage]:
    """`pitches` holds the written and the right one. Voices that stray together share a passage."""
    rises = {
        note: 0 if written.midi == right.midi else staff_step(*written) - staff_step(*right)
        for note, (written, right) in pitches.items()
    }
    found = []
    for line in _lines(pairs):
        own = [each for run in _between_right_notes(line, rises) for each in _passages(run, rises)]
        inside = sum(len(each.notes) for each in own)
        scattered = sum(rises[note] != 0 for note in line) - inside > _SCATTERED * len(line)
        lost = scattered or (len(own) > 1 and inside > _MOST * len(line))
        found += [each for each in own if not (lost and each.rise % 7)]
    joined: list[Passage] = []
    for notes, rise in sorted(found, key=lambda each: (each.rise, each.notes[0])):
        if joined and joined[-1].rise == rise and notes[0].start < joined[-1].notes[-1].end:
            joined[-1] = Passage(sorted(joined[-1].notes + notes), rise)
        else:
            joined.append(Passage(notes, rise))
    return joined


def _lines(pairs: Pairs) -> list[list[Note]]:
    """By the model answer's voices, and in its chords from the top down."""
    lines: dict[tuple[WrittenVoice, int], list[Note]] = defaultdict(list)
    ordered = sorted(pairs.items(), key=lambda pair: (pair[1].start, pair[1].voice, -pair[1].midi))
    for (_, voice), chord in groupby(ordered, lambda pair: (pair[1].start, pair[1].voice)):
        for rank, (note, _) in enumerate(chord):
            lines[voice, rank].append(note)
    return list(lines.values())


def _between_right_notes(line: list[Note], rises: Mapping[Note, int]) -> list[list[Note]]:
    return [list(run) for wrong, run in groupby(line, lambda note: rises[note] != 0) if wrong]


def _passages(run: list[Note], rises: Mapping[Note, int]) -> Iterator[Passage]:
    """A passage goes on past a note that is wrong in another way."""
    going: Passage | None = None
    for rise, alike in groupby(run, rises.__getitem__):
        notes = list(alike)
        if going and going.rise == rise:
            going.notes.extend(notes)
        elif len(notes) >= _SHORTEST or not rise % 7:
            yield (going := Passage(notes, rise))
