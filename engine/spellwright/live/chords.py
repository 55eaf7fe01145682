"""Which of the notes played belong together, as one chord on the page."""

from collections import deque
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from typing import NamedTuple

from spellwright.live.events import Played
from spellwright.music.lines import STEP
from spellwright.theory.chords import QUALITIES, fifths_classes

_LEGATO = 0.12
"""A key that comes up this soon after the next goes down was only joined to it."""
KEPT = 16
"""So many chords are remembered."""
_TRIAD = 3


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


def _continues(last: Sonority, struck: Collection[Played], notes: Collection[Played]) -> bool:
    """Whether the new notes only fill out the chord before them."""
    if not last.notes or not {each.midi for each in last.notes} <= {each.midi for each in notes}:
        return False
    repeated = {each.midi for each in last.notes} <= {each.midi for each in struck}
    return not repeated and _in_one_chord(classes_of(notes))
