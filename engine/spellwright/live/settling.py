"""Hearing the latest notes again, with what followed them. Slow, so a worker may do it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from spellwright.harmony.analysing import analyse_harmony
from spellwright.live.chords import Sonority
from spellwright.live.events import Played
from spellwright.live.faults import Fault, faults_in
from spellwright.live.names import on_our_side, renamings
from spellwright.live.tables import BEATS, in_order, table_of_notes
from spellwright.model.corrections import Corrections
from spellwright.model.notes import SLACK, NoteTable
from spellwright.model.settings import Settings
from spellwright.spellers import SPELLERS
from spellwright.spellers.task import Task
from spellwright.theory.keys import Key, playable
from spellwright.theory.names import Naming

_ESTABLISHED = 2
"""In beats. A shorter key is passed over."""


class Passage(NamedTuple):
    """A copy of the latest notes and chords, with what is asked about them."""

    seconds: float
    notes: Sequence[Played]
    first_open: int
    """The number of the first note whose name is not final."""
    home: float
    """The mean of the names, over minutes."""
    key: Key | None = None
    """The one that is shown."""
    locked: bool = False
    find_key: bool = True
    sonorities: Sequence[Sonority] = ()
    """Those whose part-writing is to be judged."""
    naming: Naming = "auto"


class Settled(NamedTuple):
    """What a passage shows. Notes and chords are known by their numbers."""

    passage: Passage
    renamed: Mapping[int, int]
    key: Key | None
    since: float
    """When that key began."""
    faults: Mapping[int, tuple[Fault, ...]]


def settle(passage: Passage) -> Settled:
    notes, key = in_order(passage.notes), passage.key
    table, since = table_of_notes(notes), 0.0
    if key and passage.locked:
        pins = Corrections(key=key, local_keys=dict.fromkeys(range(len(table.measures)), key))
        task = Task(table, Settings(), (playable(key.signature),) * len(table.measures), pins)
    else:
        task = Task(table, Settings())
    found = SPELLERS["context"].spell(task)
    assert found.confidence is not None
    proposed = found.spellings.tolist()
    if not passage.locked:
        proposed = on_our_side(notes, proposed, passage.home)
    rows = zip(notes, proposed, found.confidence.tolist(), strict=True)
    renamed = dict(renamings([row for row in rows if row[0].number >= passage.first_open]))
    names = {note.number: renamed.get(note.number, note.spelling) for note in notes}
    if passage.find_key and not passage.locked:
        key, row = _latest_key(table, list(names.values()), key)
        since = notes[row].onset
    faults = faults_in(passage.sonorities, names, key, passage.naming) if key else {}
    return Settled(passage, renamed, key, since, faults)


def _latest_key(table: NoteTable, names: list[int], shown: Key | None) -> tuple[Key, int]:
    """With the row at which it begins."""
    first, *later = analyse_harmony(table, None, np.array(names), Corrections()).phrases
    end = float(table.onset[-1]) + 1
    ends = [*(each.onset for each in later), end][1:]
    lasting = [
        span
        for span, stop in zip(later, ends, strict=True)
        if min(stop, end) - span.onset > _ESTABLISHED - SLACK or span.key == shown
    ]
    onset, _, key = (first, *lasting)[-1]
    row = min(int(table.onset.searchsorted(onset - SLACK)), len(table) - 1)
    return key, row


def warm_up() -> None:
    """Load the networks, so that the first chord does not wait for them."""
    notes = [Played(number, 60, number, number) for number in range(BEATS)]
    settle(Passage(0, notes, 0, 0))
