"""Hearing the latest notes again, with what followed them. Slow, so a worker may do it."""

from collections.abc import Mapping
from typing import NamedTuple

from spellwright.live.chords import Sonority
from spellwright.live.events import Played
from spellwright.model.findings import Pitch
from spellwright.theory.keys import Key
from spellwright.theory.names import Naming


class Fault(NamedTuple):
    """A fault of part-writing, at the later chord of a connection."""

    rule: str
    """As in `assignment.RULE_NAMES`, for which `rule_title` has the words."""
    mistake: bool
    """Or else a doubt."""
    reason: str
    notes: tuple[Pitch, ...]
    sources: tuple[Pitch, ...]
    """Where those come from in the chord before, for a fault of motion."""


class Passage(NamedTuple):
    """A copy of the latest notes and chords."""

    seconds: float
    notes: tuple[Played, ...]
    sonorities: tuple[Sonority, ...]
    locked: Key | None
    faults: bool
    naming: Naming


class Settled(NamedTuple):
    """What a passage shows. Notes and chords are known by their numbers."""

    passage: Passage
    spellings: Mapping[int, int]
    key: Key | None
    faults: Mapping[int, tuple[Fault, ...]]


def settle(passage: Passage) -> Settled:
    from spellwright.theory.keys import key_of

    mean = sum(note.spelling for note in passage.notes) / len(passage.notes)
    return Settled(passage, {}, key_of(round(mean - 2), "major"), {})
