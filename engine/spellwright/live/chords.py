"""Which of the notes played belong together, as one chord on the page."""

from collections import deque
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from typing import NamedTuple

from spellwright.live.events import Played
from spellwright.music.lines import STEP
from spellwright.theory.chords import MEMBERS, QUALITIES, Quality, fifths_classes

_LEGATO = 0.12
"""A key that comes up this soon after the next goes down was only joined to it."""
KEPT = 16
"""So many chords are remembered."""
_TRIAD = 3
_FIFTH = 1
Shape = tuple[int, ...]
"""A chord's notes, in fifths above its root."""
_WITH_ADDED_NOTES: tuple[tuple[Quality, Shape, Shape], ...] = (
    ("dominant seventh", (0, 4, -2), (2, -5, 9, 6, 3, -4)),
    ("major seventh", (0, 4, 5), (2, 6, 3)),
    ("minor seventh", (0, -3, -2), (2, -1, 3)),
    ("major", (0, 4, 1), (2, 3)),
    ("minor", (0, -3, 1), (2, 3)),
    ("dominant seventh", (0, -1, -2), (2, 3)),
    ("major", (0, -1, 1), ()),
    ("major", (0, 2, 1), ()),
)
"""The notes that each needs, and those that it may have besides. The last three are sus chords."""
_MOST_ADDED = 2
"""With more it is rather a scale."""


class Sonority(NamedTuple):
    """The notes of one chord from the bass up, or a single note."""

    number: int
    """How many came before it."""
    onset: float
    notes: tuple[Played, ...]


class Grouping:
    """Follows the strikes. Only the latest sonority can still change."""

    def __init__(self) -> None:
        self._earlier: deque[Sonority] = deque(maxlen=KEPT - 1)
        self._struck: list[Played] = []
        self._sounding: list[Played] = []
        """The other notes that sounded when those were struck."""

    def add(self, note: Played, sounding: Iterable[Played]) -> None:
        if not self._struck or note.onset > self._struck[0].onset:
            self._earlier = deque(self.sonorities(), maxlen=KEPT - 1)
            self._struck, self._sounding = [], list(sounding)
        self._struck = [each for each in self._struck if each.midi != note.midi] + [note]

    def sonorities(self) -> list[Sonority]:
        if not self._struck:
            return []
        earlier, onset = list(self._earlier), self._struck[0].onset
        last = earlier[-1] if earlier else Sonority(-1, onset, ())
        again = {note.midi for note in self._struck}
        others = [n for n in self._sounding if n.midi not in again and n.damped > onset + _LEGATO]
        held = [note for note in others if note.released > onset + _LEGATO]
        pedalled = [note for note in last.notes if note in others and note not in held]
        notes = [*self._struck, *held]
        notes += _still_heard(pedalled, self._struck, notes)
        notes.sort(key=lambda note: note.midi)
        if _continues(last, self._struck, notes):
            return [*earlier[:-1], last._replace(notes=tuple(notes))]
        return [*earlier, Sonority(last.number + 1, onset, tuple(notes))]


def classes_of(notes: Iterable[Played]) -> frozenset[int]:
    """Their fifths classes."""
    return frozenset(7 * note.midi % 12 for note in notes)


def chord_of(notes: Sequence[Played]) -> tuple[int, Quality, Shape] | None:
    """Its root as a fifths class, its quality, and its shape if it has more than that quality.

    The notes are from the bass up.
    """
    return _chord_of(classes_of(notes), 7 * notes[0].midi % 12) if len(notes) >= _TRIAD else None


@cache
def _chord_of(classes: frozenset[int], bass: int) -> tuple[int, Quality, Shape] | None:
    """A seventh chord may lack its perfect fifth, and so may a triad in root position."""
    for quality in QUALITIES:
        for root in sorted(classes):
            members = fifths_classes(root, quality)
            may_lack = _FIFTH in MEMBERS[quality] and (len(members) > _TRIAD or bass == root)
            if classes == members or (may_lack and classes == members - {(root + _FIFTH) % 12}):
                return root, quality, ()
    above = {(each - bass) % 12 for each in classes}  # Added notes count only over the root.
    for quality, needed, allowed in _WITH_ADDED_NOTES:
        added = [each for each in allowed if each % 12 in above]
        notes = {each % 12 for each in (*needed, *added)}
        if notes <= above <= notes | {_FIFTH} and len(added) <= _MOST_ADDED:
            return bass, quality, tuple(dict.fromkeys([*needed, _FIFTH, *added]))
    return None


@cache
def _in_one_chord(classes: frozenset[int]) -> bool:
    return any(classes <= fifths_classes(root, each) for root in range(12) for each in QUALITIES)


def _still_heard(
    pedalled: Sequence[Played], struck: Sequence[Played], fingered: Sequence[Played]
) -> list[Played]:
    """Those that the ear keeps in the chord. The rest only ring on."""
    if len(classes_of(struck)) >= _TRIAD:
        # A whole chord takes over from all but a bass that was played for it.
        lowest = min(note.midi for note in fingered)
        kept = [note for note in pedalled if note.midi < lowest] * (len(classes_of(pedalled)) == 1)
    elif len(classes_of(pedalled)) >= _TRIAD and _in_one_chord(classes_of([*pedalled, *fingered])):
        kept = list(pedalled)
    else:
        # A step moves a voice on, where a leap adds one.
        kept = [old for old in pedalled if all(abs(old.midi - n.midi) > STEP for n in struck)]
    if not _in_one_chord(classes_of([*kept, *fingered])):
        return []
    return kept


def _continues(last: Sonority, struck: Collection[Played], notes: Sequence[Played]) -> bool:
    """Whether the new notes only fill out the chord before them."""
    if not last.notes or not {each.midi for each in last.notes} <= {each.midi for each in notes}:
        return False
    repeated = {each.midi for each in last.notes} <= {each.midi for each in struck}
    return not repeated and (_in_one_chord(classes_of(notes)) or bool(chord_of(notes)))
