"""The name that a note gets at once, and when it is given a better one.

The numbers were chosen on piano pieces of the training sets.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import groupby
from math import exp
from statistics import fmean

from spellwright.live.events import Played
from spellwright.theory import pitch
from spellwright.theory.chords import Quality, chords_in
from spellwright.theory.keys import Key
from spellwright.theory.pitch import ENHARMONIC

_MIDDLE = 2.0
"""D, the middle of the naturals. A key's notes lie round its signature plus this."""
_NEAR_RATE, _FAR_RATE, _HOME_RATE = 0.25, 0.025, 0.002
"""The weight of each new name in three running means."""
_NEAR_SHARE, _SHARPWARD = 0.3, 0.4
"""A name costs its distance from a blend of the first two, moved a little to the sharps."""
_HABIT, _FADING, _HABIT_NOTES = 0.5, 2.0, 16
"""In fifths, as are all gains: what a pitch's last name gains for good, and for so many notes."""
_CLASH = 1.0
"""What a name loses by making one of `_FALSE` with a note that is held."""
_FALSE = (7, 8, 11, 12)
"""The augmented unison, fifth, third and seventh, and their inversions."""
_STACKED: tuple[Quality, ...] = (
    "major", "minor", "dominant seventh", "German sixth", "minor seventh"
)  # fmt: skip
"""What sounds like another chord may well be none, as F G♯ B is."""
_LATEST = 24
"""So many notes show on which side the music now is."""
_STAY, _FOLLOW, _OWN = 2.0, 1.0, 1.0
"""What a side gains by agreeing with the latest names, with those before, and with the speller."""
_HOME_SHARE, _OPENING = 0.35, 64
"""It costs its distance from a point between `_MIDDLE` and the third mean, once that has so many
notes to go by."""
_USABLE = range(pitch.FLATTEST, pitch.SHARPEST + 1)
_SURE = 0.9
"""The confidence that a second renaming needs. There is no third."""


@dataclass
class Past:
    """Where the names so far lie on the line of fifths. It does not grow."""

    near: float = _MIDDLE
    far: float = _MIDDLE
    home: float = _MIDDLE
    latest: dict[int, tuple[int, int]] = field(default_factory=dict)
    """By fifths class: its last name, and that note's number."""
    count: int = 0

    def add(self, note: Played) -> None:
        if not note.since_silence:
            self.near = self.far = self.home = _MIDDLE
        # The first notes count for more, since there is nothing else to go by.
        least, name = 1 / (note.since_silence + 2), note.spelling
        self.near += max(_NEAR_RATE, least) * (name - self.near)
        self.far += max(_FAR_RATE, least) * (name - self.far)
        self.home += max(_HOME_RATE, least) * (name - self.home)
        self.latest[name % 12], self.count = (name, note.number), note.number + 1

    def after_silence(self) -> "Past":
        """Only the habits are left."""
        return Past(latest=self.latest, count=self.count)

    def plus(self, notes: Iterable[Played]) -> "Past":
        later = replace(self, latest=dict(self.latest))
        for note in notes:
            later.add(note)
        return later

    def first_name(self, midi: int, held: Sequence[int], locked: Key | None) -> int:
        """`held` are the names of the keys that are down.

        >>> Past().first_name(66, [], None), Past().first_name(66, [], Key(-5, "major"))
        (6, -6)
        """

        def cost(name: int) -> float:
            clashes = any(abs(name - other) in _FALSE for other in held)
            return self._cost(name, locked) + _CLASH * clashes

        return min(pitch.candidates(midi), key=cost)

    def stacked(self, names: Sequence[int], locked: Key | None) -> Sequence[int]:
        """The notes of a chord are named one by one, and may end up on both sides.

        >>> Past().stacked([8, 0, -3], None)  # G♯ C E♭ is A♭ C E♭.
        [-4, 0, -3]
        """
        stacks = _stacks(frozenset(name % 12 for name in names))
        if not stacks or frozenset(names) in stacks:
            return names
        best = min(stacks, key=lambda stack: sum(self._cost(name, locked) for name in stack))
        return [next(each for each in best if each % 12 == name % 12) for name in names]

    def _cost(self, name: int, locked: Key | None) -> float:
        if locked:
            return abs(name - locked.signature - _MIDDLE - _SHARPWARD - (locked.mode == "minor"))
        centre = _NEAR_SHARE * self.near + (1 - _NEAR_SHARE) * self.far + _SHARPWARD
        last, when = self.latest.get(name % 12, (None, 0))
        habit = _HABIT + _FADING * exp((when - self.count) / _HABIT_NOTES) if name == last else 0
        return abs(name - centre) - habit


class Names:
    """The names of a player's notes, of which at most `most_open` may still change."""

    def __init__(self, most_open: int) -> None:
        self._most_open = most_open
        self._open: deque[Played] = deque()
        self._chord: list[Played] = []
        """The last of those, which were struck together."""
        self._final, self._past = Past(), Past()
        """Up to the open notes, and up to that chord."""

    @property
    def first_open(self) -> int:
        return self._open[0].number

    @property
    def home(self) -> float:
        return self._past.home

    def add(self, note: Played, held: Sequence[int], locked: Key | None) -> None:
        """Name it. While its chord is being struck no one has read that, so it may change too."""
        if self._chord and (note.onset > self._chord[0].onset or len(self._chord) >= _LATEST):
            for each in self._chord:
                self._past.add(each)
            self._chord = []
        self._chord.append(note)
        past = self._past if self._chord[0].since_silence else self._past.after_silence()
        note.spelling = past.first_name(note.midi, held, locked)
        names = past.stacked([each.spelling for each in self._chord], locked)
        for each, name in zip(self._chord, names, strict=True):
            each.spelling = name
        self._open.append(note)
        if len(self._open) > self._most_open:
            self._final.add(self._open.popleft())

    def rename(self, names: Mapping[int, int]) -> None:
        """By the notes' numbers."""
        for note in self._open:
            if note.number in names:
                note.spelling, note.renamed = names[note.number], note.renamed + 1
        if names:
            self._past = self._final.plus(list(self._open)[: -len(self._chord)])

    def close(self, seconds: float, beat: int) -> None:
        """The names up to both are final."""
        while self._open[0].onset < seconds and self._open[0].beat <= beat:
            self._final.add(self._open.popleft())

    def reopen(self) -> None:
        """The open notes may be renamed again, however often they have been."""
        for note in self._open:
            note.renamed = 0


@cache
def _stacks(classes: frozenset[int]) -> list[frozenset[int]]:
    """Each way to write these fifths classes as one whole chord."""
    names = {name for each in classes for name in pitch.candidates(pitch.pitch_class(each))}
    found = (frozenset(each.members) for each in chords_in(names, _STACKED))
    return [each for each in found if {name % 12 for name in each} == classes]


def on_our_side(notes: Sequence[Played], proposed: Sequence[int], home: float) -> list[int]:
    """A speller chooses between D♭ and C♯ major afresh each time, and knows only these notes.

    Here the side is kept, until the music has gone too far round the circle of fifths.
    """
    gaps = [note.spelling - name for note, name in zip(notes, proposed, strict=True)]
    played = max(note.since_silence for note in notes if note.onset == notes[-1].onset) + 1
    count, known = min(played, _LATEST, len(notes)), min(played / _OPENING, 1)
    latest, earlier = gaps[-count:], gaps[:-count]
    centre = _MIDDLE + known * _HOME_SHARE * (home - _MIDDLE)
    away = fmean(proposed[-count:]) - centre

    def cost(shift: int) -> float:
        kept = _STAY * latest.count(shift) / len(latest)
        kept += _FOLLOW * earlier.count(shift) / max(len(earlier), count)
        return abs(away + shift) - kept - _OWN * (shift == 0)

    shift = min((0, ENHARMONIC, -ENHARMONIC), key=cost)
    # A change of side starts with the latest notes. What the class has read before them stays.
    since, before = notes[-count].onset, max({*earlier} or {0}, key=earlier[-_LATEST:].count)
    moved = (
        n + (shift if note.onset >= since else before)
        for note, n in zip(notes, proposed, strict=True)
    )
    return [new if new in _USABLE else old for old, new in zip(proposed, moved, strict=True)]


def renamings(rows: Sequence[tuple[Played, int, float]]) -> Iterator[tuple[int, int]]:
    """From notes with a proposed name and its confidence: the numbers and new names of those that
    are worth a change on the page. What was struck together changes together.
    """
    for onset, group in groupby(rows, lambda row: row[0].onset):
        chord = list(group)
        if not (changes := [row for row in chord if row[0].spelling != row[1]]):
            continue
        before, sure = max(row[0].renamed for row in changes), max(row[2] for row in changes)
        stacks = _is_chord({row[1] for row in chord}) > _is_chord({n.spelling for n, *_ in chord})
        # Nothing has followed the last notes. They change only to make a chord, or all together.
        if onset == rows[-1][0].onset and not stacks and not 1 < len(changes) == len(chord):
            continue
        if before == 0 or (before == 1 and (stacks or sure >= _SURE)):
            yield from ((note.number, name) for note, name, _ in changes)


def _is_chord(names: set[int]) -> bool:
    return any(names <= {*each.members} for each in chords_in(names, fifth=False))
