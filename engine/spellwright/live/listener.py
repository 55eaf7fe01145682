"""Following a player: notes and pedal in, and what the page shows out."""

from collections import deque
from copy import copy
from math import inf
from typing import NamedTuple

from spellwright.live.chords import Grouping, Sonority, classes_of
from spellwright.live.events import Event, Played
from spellwright.live.faults import Fault, pitches_of
from spellwright.live.labels import labels
from spellwright.live.names import Names
from spellwright.live.settling import Passage, Settled
from spellwright.live.tables import SHORTEST_BEAT
from spellwright.model.findings import Pitch
from spellwright.theory.chords import Stack
from spellwright.theory.keys import Key, shifted
from spellwright.theory.names import Naming
from spellwright.theory.pitch import ENHARMONIC

WINDOW = 160
"""So many of the latest notes are heard again when names settle."""
FINAL = 4.0
"""A name is final after so long, unless its note is in the last `_OPEN_BEATS`."""
_OPEN_BEATS = 2
"""A chord that is held while the teacher talks must still wait for its resolution."""
_STEP, _SPREAD = 0.04, 0.08
"""Within these, notes are struck together: from note to note, and from first to last."""
_SOONEST, _LATEST = 0.25, 0.4
"""The least time between passages, and the longest that a note waits for a gap in the playing."""
_SILENCE = 3.0
"""After so long the player may be starting another example."""
_OWN_EXAMPLE = 3
"""In beats. Once that has so many, it is heard without what came before."""
_REJUDGED = 3
"""The faults of so many chords may still change."""
_KEY_WAIT = 1.5
"""Another key must be the likeliest for so long before it is shown."""
_FEWEST_FOR_KEY = 3
"""In pitch classes."""
_NO_RIVAL: tuple[Key | None, float] = (None, inf)
_NO_KEY = Key(0, "major")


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
    """Every method is quick, and all are for one thread. `settle` may run in another.

    `naming`, `faults` and `locked` may be changed at any time.
    """

    def __init__(self, naming: Naming = "auto", *, faults: bool = False) -> None:
        self.naming, self.faults = naming, faults
        self.recent: deque[Played] = deque(maxlen=WINDOW)
        self._names = Names(WINDOW)
        self._sounding: dict[int, Played] = {}
        self._grouping, self._pedal = Grouping(), False
        self._struck_at = self._silent_at = self._beat_at = self._asked_at = -inf
        self._waiting_since = inf
        self._asked: object = None
        self._found: Key | None = None
        self._rival = _NO_RIVAL
        """A key that is not shown yet, and when it was first found."""
        self._locked: Key | None = None
        self._keys: dict[int, Key] = {}
        self._faults: dict[int, tuple[Fault, ...]] = {}
        """Both by the number of a sonority."""
        self._worded_in = naming

    @property
    def key(self) -> Key | None:
        return self._locked or self._found

    @property
    def locked(self) -> Key | None:
        return self._locked

    @locked.setter
    def locked(self, key: Key | None) -> None:
        if key != self._locked:
            self._found, self._locked = self.key, key
            self._keys, self._faults = {}, {}
            self._rival, self._asked = _NO_RIVAL, None
            self._names.reopen()

    def hear(self, event: Event) -> None:
        if event.kind == "strike":
            self._strike(event.midi, max(event.seconds, self._struck_at))
        elif event.kind != "release":
            self._pedal = event.kind == "pedal-down"
        elif note := self._sounding.get(event.midi):
            note.released = min(note.released, event.seconds)
        if not self._pedal:
            for note in [each for each in self._sounding.values() if each.released < inf]:
                self._sounding.pop(note.midi).damped = self._silent_at = event.seconds

    def _strike(self, midi: int, seconds: float) -> None:
        if old := self._sounding.pop(midi, None):
            old.released = min(old.released, seconds)
            old.damped = self._silent_at = seconds
        last = self.recent[-1] if self.recent else None
        onset = last.onset if last else -inf
        if seconds - self._struck_at > _STEP or seconds - onset > _SPREAD:
            onset = seconds
        beat = last.beat if last else -1
        if onset - self._beat_at >= SHORTEST_BEAT:
            self._beat_at, beat = onset, beat + 1
        note = Played(last.number + 1 if last else 0, midi, onset, beat)
        if last and (self._sounding or seconds - self._silent_at < _SILENCE):
            note.since_silence = last.since_silence + 1
        held = [each.spelling for each in self._sounding.values() if each.released == inf]
        self._names.add(note, held, self._locked)
        self._grouping.add(note, self._sounding.values())
        self.recent.append(note)
        self._sounding[midi], self._struck_at = note, seconds
        self._waiting_since = min(self._waiting_since, seconds)

    def passage(self, seconds: float) -> Passage | None:
        """What is to be settled now, if anything. Take in its result before asking again."""
        striking = seconds - self._struck_at < _SPREAD and seconds - self._waiting_since < _LATEST
        if not self.recent or striking or seconds - self._asked_at < _SOONEST:
            return None
        # The last chord also changes when a key that was held over comes up.
        chord = self._grouping.sonorities()[-1].notes if self.faults else ()
        asked = (self.recent[-1], chord, self.naming)
        if asked == self._asked and seconds < self._rival[1] + _KEY_WAIT:
            return None
        self._asked, self._asked_at, self._waiting_since = asked, seconds, inf
        return self.passage_now(seconds, find_key=len(classes_of(self.recent)) >= _FEWEST_FOR_KEY)

    def passage_now(self, seconds: float, find_key: bool = True) -> Passage:
        """Whether or not it is due. There must be a note."""
        judged = self._grouping.sonorities() if self.faults else []
        notes = list(self.recent)
        latest = notes[-notes[-1].since_silence - 1 :]
        alone = latest[-1].beat - latest[0].beat + 1 >= _OWN_EXAMPLE
        return Passage(
            seconds,
            list(map(copy, latest if alone else notes)),
            self._names.first_open,
            self._names.home,
            self.key,
            self._locked is not None,
            find_key,
            [each._replace(notes=tuple(map(copy, each.notes))) for each in judged],
            self.naming,
        )

    def take_in(self, settled: Settled) -> None:
        passage = settled.passage
        if self._locked != (passage.key if passage.locked else None):
            return  # The lock was changed meanwhile.
        self._names.rename(settled.renamed)
        self._names.close(passage.seconds - FINAL, passage.notes[-1].beat - _OPEN_BEATS)
        if settled.key and self._believes(settled.key, passage):
            self._take_in_key(settled.key, settled.since)
        kept = sorted(self._faults)[:-_REJUDGED] if passage.naming == self._worded_in else []
        self._faults = {
            n: self._faults[n] if n in kept else new for n, new in settled.faults.items()
        }
        self._worded_in = passage.naming

    def _believes(self, key: Key, passage: Passage) -> bool:
        """The same key on its other side need not wait, since its notes have moved already."""
        if key != self._rival[0]:
            self._rival = key, passage.seconds
        same = self._found in (None, key, shifted(key, ENHARMONIC), shifted(key, -ENHARMONIC))
        if same or passage.seconds >= self._rival[1] + _KEY_WAIT:
            self._rival = _NO_RIVAL
        return self._rival == _NO_RIVAL

    def _take_in_key(self, key: Key, since: float) -> None:
        """The chords from the start of a new key on are numbered anew."""
        changed = key != self._found
        self._keys = {
            each.number: key if changed and each.onset >= since else self._key_of(each) or key
            for each in self._grouping.sonorities()
        }
        self._found = key

    def _key_of(self, sonority: Sonority) -> Key | None:
        return self._locked or self._keys.get(sonority.number, self._found)

    def view(self) -> View:
        sonorities = self._grouping.sonorities()
        keys = [self._key_of(each) or _NO_KEY for each in sonorities]
        chords = tuple(
            ShownChord(
                each.number,
                pitches_of(each.notes),
                key,
                label.numeral if self.key else "",
                label.symbol,
                label.stack,
                self._faults.get(each.number, ()) if self.faults else (),
            )
            for each, key, label in zip(
                sonorities, keys, labels(sonorities, keys, self.naming), strict=True
            )
        )
        sounding = [note for _, note in sorted(self._sounding.items())]
        held = frozenset(note.midi for note in sounding if note.released == inf)
        return View(chords, pitches_of(sounding), held, self._pedal, self.key)
