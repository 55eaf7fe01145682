"""Following a player: notes and pedal in, and what the page shows out."""

from collections import deque
from copy import copy
from typing import NamedTuple

from spellwright.live.chords import Grouping
from spellwright.live.events import Event, Played
from spellwright.live.first_names import first_name
from spellwright.live.labels import labels
from spellwright.live.settling import Fault, Passage, Settled
from spellwright.model.findings import Pitch
from spellwright.theory.chords import Stack
from spellwright.theory.keys import Key
from spellwright.theory.names import Naming


class ShownChord(NamedTuple):
    """One column of the page: a chord, or a note by itself."""

    number: int
    """It stays the same while the chord fills out or is renamed."""
    notes: tuple[Pitch, ...]
    """From the bass up."""
    key: Key
    numeral: str
    """Empty for what is no chord, as is `symbol`."""
    symbol: str
    """Such as F♯m7/A."""
    stack: Stack | None
    faults: tuple[Fault, ...]


class View(NamedTuple):
    """All that there is to show. An equal one needs no repaint."""

    chords: tuple[ShownChord, ...]
    """The latest comes last."""
    sounding: tuple[Pitch, ...]
    """From the bass up, with those that only the pedal holds."""
    held: frozenset[int]
    """The keys that are down."""
    pedal: bool
    key: Key | None
    """None until there is something to go by."""


class Listener:
    """Every method is quick, and all are for one thread. `settle` may run in another."""

    def __init__(self, naming: Naming = "auto", *, faults: bool = False) -> None:
        self.naming, self.faults = naming, faults
        self.locked: Key | None = None
        self._key: Key | None = None
        self._recent: deque[Played] = deque(maxlen=96)
        self._sounding: dict[int, Played] = {}
        self._grouping, self._pedal, self._changed = Grouping(), False, False

    @property
    def key(self) -> Key | None:
        return self.locked or self._key

    def hear(self, event: Event) -> None:
        seconds = event.seconds
        if event.kind == "strike":
            number = self._recent[-1].number + 1 if self._recent else 0
            name = first_name(event.midi, seconds, self._recent, self.key)
            note = Played(number, event.midi, seconds, name)
            self._grouping.add(note, self._sounding.values())
            self._recent.append(note)
            self._sounding[event.midi], self._changed = note, True
        elif event.kind == "release":
            if event.midi in self._sounding:
                self._sounding[event.midi].released = seconds
        else:
            self._pedal = event.kind == "pedal-down"
        for note in [] if self._pedal else list(self._sounding.values()):
            if note.released <= seconds:
                self._sounding.pop(note.midi).damped = seconds

    def passage(self, seconds: float) -> Passage | None:
        """What is to be settled now, if anything."""
        if not self._changed:
            return None
        self._changed = False
        notes = tuple(map(copy, self._recent))
        return Passage(seconds, notes, (), self.locked, self.faults, self.naming)

    def take_in(self, settled: Settled) -> None:
        self._key = settled.key

    def view(self) -> View:
        sonorities, key = self._grouping.sonorities(), self.key or Key(0, "major")
        named = labels(sonorities, [key] * len(sonorities), self.naming)
        chords = tuple(
            ShownChord(
                each.number, tuple(Pitch(n.spelling, n.midi) for n in each.notes), key, *label, ()
            )
            for each, label in zip(sonorities, named, strict=True)
        )
        sounding = [note for _, note in sorted(self._sounding.items())]
        held = frozenset(note.midi for note in sounding if note.released == float("inf"))
        return View(
            chords, tuple(Pitch(n.spelling, n.midi) for n in sounding), held, self._pedal, self.key
        )
