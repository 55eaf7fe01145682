"""Faults of part-writing in chords as they are played, by the rules that mark homework."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from spellwright.live.chords import Sonority
from spellwright.live.events import Played
from spellwright.live.tables import note_table
from spellwright.marking.homework import part_writing
from spellwright.marking.homework.advice import advice
from spellwright.marking.homework.assignment import COMMON
from spellwright.marking.homework.slips import is_mistake, slips_in
from spellwright.marking.homework.voicings import Note, voicings_of
from spellwright.model.findings import Pitch
from spellwright.model.harmony import KeySpan
from spellwright.music.voices import VOICES, voices_of
from spellwright.theory.keys import Key
from spellwright.theory.names import Naming

_BREAK = 2.0
"""After so long a silence the player starts afresh, and no rule reaches across."""


class Fault(NamedTuple):
    """It stands at the later chord of a connection."""

    rule: str
    """As in `assignment.RULE_NAMES`, for which `rule_title` has the words."""
    mistake: bool
    """Or else a doubt."""
    reason: str
    notes: tuple[Pitch, ...]
    sources: tuple[Pitch, ...]
    """Where those come from in the chord before, for a fault of motion."""


def faults_in(
    sonorities: Sequence[Sonority], names: Mapping[int, int], key: Key, naming: Naming
) -> dict[int, tuple[Fault, ...]]:
    """By the number of each sonority. `names` are by the number of a note."""
    found: dict[int, tuple[Fault, ...]] = {each.number: () for each in sonorities}
    for run in _runs_in_parts(sonorities):
        for number, fault in _faults_of_run(run, names, key, naming):
            found[number] += (fault,)
    return found


def _runs_in_parts(sonorities: Sequence[Sonority]) -> Iterator[list[Sonority]]:
    """In two parts, or in three and four: on a keyboard a unison is one note."""

    def texture(sonority: Sonority) -> int:
        count = len(sonority.notes)
        return min(count, 3) if 1 < count <= len(VOICES) else 0

    for parts, group in groupby(sonorities, texture):
        run: list[Sonority] = []
        for each in group if parts else ():
            if run and each.onset - max(note.damped for note in run[-1].notes) > _BREAK:
                yield run
                run = []
            run.append(each)
        if run:
            yield run


def _onsets(run: Sequence[Sonority]) -> list[float]:
    """A beat for each chord. One voice that moves under held notes does so after the beat."""
    onsets = [0.0]
    for old, new in pairwise(run):
        moving = {note.number for note in new.notes} - {note.number for note in old.notes}
        after_the_beat = len(moving) == 1 and len(new.notes) > 2 and onsets[-1] % 1 == 0
        onsets.append(onsets[-1] + 0.5 if after_the_beat else onsets[-1] // 1 + 1)
    return [*onsets, onsets[-1] // 1 + 1]


def _faults_of_run(
    run: Sequence[Sonority], names: Mapping[int, int], key: Key, naming: Naming
) -> Iterator[tuple[int, Fault]]:
    onsets = _onsets(run)
    starts: dict[int, tuple[Played, float]] = {}
    ends: dict[int, float] = {}
    for at, sonority in enumerate(run):
        for note in sonority.notes:
            starts.setdefault(note.number, (note, onsets[at]))
            ends[note.number] = onsets[at + 1]
    notes, times = zip(*starts.values(), strict=True)
    onset, midi = np.array(times), np.array([note.midi for note in notes])
    table = note_table(midi, onset, np.array(list(ends.values())) - onset)
    spellings = np.array([names.get(note.number, note.spelling) for note in notes])
    signatures, phrases = (key.signature,) * len(table.measures), [KeySpan(0, onsets[-1], key)]
    for voices in voices_of(table):
        *earlier, last = voicings_of(table, signatures, spellings, voices, phrases)
        parts = part_writing.Parts(voices.names, [*earlier, replace(last, closes=False)], COMMON)
        for fault in slips_in(parts, (), ()):
            if _is_one_key(fault) or (fault.at == len(earlier) and _depends_on_what_follows(fault)):
                continue
            reason, moves = advice(fault, parts, (), naming), (fault.notes, fault.sources)
            shown = Fault(fault.rule, is_mistake(fault, COMMON), reason, *map(pitches_of, moves))
            yield run[onsets.index(fault.onset)].number, shown


def _is_one_key(fault: part_writing.Fault) -> bool:
    """Three keys are read as four voices, but which two of them share one is only a guess."""
    return len(fault.notes) > 1 and len({*fault.notes}) == 1


def _depends_on_what_follows(fault: part_writing.Fault) -> bool:
    """A six-four may yet resolve, and a leap turn back."""
    return (fault.rule, fault.case) in (("six-four", ""), ("melodic-interval", "onward"))


def pitches_of(notes: Iterable[Note | Played]) -> tuple[Pitch, ...]:
    return tuple(Pitch(note.spelling, note.midi) for note in notes)
