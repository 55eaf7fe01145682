"""What a figured bass asks for, read as Bach wrote it.

A figure names a letter above the bass. The signature gives its accidental, unless a sign or a
stroke alters it. An unfigured bass note bears a triad, or else passes under the chord before.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spellwright.model.notes import SLACK, FiguredSound, Ints, NoteTable
from spellwright.model.typed import Figure, FiguredBass
from spellwright.music.exercises import exercises_of
from spellwright.music.lines import STEP
from spellwright.music.metre import BEAT, places_in_measure
from spellwright.theory import pitch
from spellwright.theory.chords import Stack, chords_in
from spellwright.theory.keys import alters
from spellwright.theory.scales import LEADING_NOTE

_SHARP, MAJOR_THIRD, _DIMINISHED_THIRD = 7, 4, -10
"""In fifths."""
_DIMINISHED = {5: -6, 7: -9}
"""Fifths above the bass. A flat on these figures may mean only that the interval is diminished."""
_NEAR_FIGURES = 2
"""In measures. Further from any figure, a bare bass note no longer says that it bears a triad."""


class FiguredChord(NamedTuple):
    """What one stack of figures asks for, or a bass note without any."""

    onset: float
    end: float
    bass: int
    bass_span: tuple[float, float]
    """When the bass note starts and ends. Several stacks may share it."""
    figures: tuple[Figure, ...]
    notes: dict[int, tuple[int, ...]]
    """By figure from 1 to 7, written or understood: its spellings, the likeliest first."""
    kept: frozenset[int] = frozenset()
    """Spellings that may stay from the chord before."""
    may_pass: bool = False
    row: int = 0
    """The bass note's, in the score that has the figures."""

    @property
    def likeliest(self) -> list[int]:
        return [spellings[0] for spellings in self.notes.values()]

    @property
    def allowed(self) -> frozenset[int]:
        return self.kept.union(*self.notes.values())

    @property
    def stack(self) -> Stack | None:
        """The chord, unless the figures are those of a suspension."""
        notes = set(self.likeliest)
        return next((each for each in chords_in(notes) if set(each.members) == notes), None)

    def spellings_of(self, figure: Figure) -> tuple[int, ...]:
        return self.notes[number_of(figure) or 3]


def read_bass(
    notes: NoteTable, spellings: Ints, signatures: Sequence[int], stacks: Sequence[FiguredBass]
) -> Iterator[FiguredChord]:
    """An exercise without a single figure is no figured bass."""
    for measures in exercises_of(notes):
        if own := [each for each in stacks if each.measure in measures]:
            starts = _bass_notes(notes, own, measures)
            end = float(notes.measures.barlines[measures.stop])
            yield from _chords(notes, spellings, signatures, starts, end)


def figured_sounds(
    notes: NoteTable, spellings: Ints, signatures: Sequence[int], stacks: Sequence[FiguredBass]
) -> tuple[FiguredSound, ...]:
    """The harmony that the figures give. A chord goes on over a line, and over a passing note."""
    chords = list(read_bass(notes, spellings, signatures, stacks))
    if not (lengths := [each.end - each.onset for each in chords if each.figures]):
        return ()
    usual, figured = np.median(lengths), np.unique([each.measure for each in stacks])
    rows = [each.row for each in chords]
    leaps = np.abs(np.diff(notes.midi[rows], prepend=0, append=0)) > STEP
    places = places_in_measure(notes, np.array([each.onset for each in chords]))
    found: list[FiguredSound] = []
    for at, chord in enumerate(chords):
        last = found[-1] if found and found[-1].end > chord.onset - SLACK else None
        bass, end = chord.bass % 12, chord.end
        written = any(map(number_of, chord.figures))
        brief = end - chord.onset < usual - SLACK and not leaps[at : at + 2].any()
        if last and not written and (chord.kept or brief or places[at] > BEAT):
            if bass in last.members and places[at] <= BEAT:
                found.append(last._replace(onset=chord.onset, end=end, bass=bass))
            else:
                found[-1] = last._replace(end=end)
        elif np.abs(figured - notes.measure[chord.row]).min() <= _NEAR_FIGURES:
            members, stack = tuple(each % 12 for each in chord.likeliest), chord.stack
            stack = stack and stack._replace(root=stack.root % 12)
            found.append(FiguredSound(chord.onset, end, bass, members, stack, written))
    return tuple(found)


class _BassNote(NamedTuple):
    """One that is struck, or that gets new figures while it is held."""

    time: float
    row: int
    stack: FiguredBass | None


def _bass_notes(
    notes: NoteTable, stacks: Sequence[FiguredBass], measures: range
) -> list[_BassNote]:
    rows = np.arange(*notes.measure.searchsorted([measures.start, measures.stop]))
    rows = rows[notes.duration[rows] > SLACK]
    staff = int(np.bincount([each.staff for each in stacks]).argmax())
    # Figures may be typed over the bass, on the staff above it.
    if notes.staff.max() < 2 or staff not in notes.staff[rows]:
        staff = int(notes.staff[rows].max(initial=0))
    rows = rows[notes.staff[rows] == staff]
    rows = rows[np.argsort(notes.midi[rows], kind="stable")]
    onsets, ends = notes.onset[rows], notes.onset[rows] + notes.duration[rows]
    by_onset = {round(each.onset, 4): each for each in stacks}
    times = {round(time, 4): time for time in [*(each.onset for each in stacks), *onsets.tolist()]}
    found = []
    for rounded, time in sorted(times.items()):
        stack = by_onset.get(rounded)
        for row in rows[(onsets < time + SLACK) & (ends > time + SLACK)][:1].tolist():
            if stack or notes.onset[notes.struck_row[row]] > time - SLACK:
                found.append(_BassNote(time, row, stack))
    return found


def _chords(
    notes: NoteTable,
    spellings: Ints,
    signatures: Sequence[int],
    starts: Sequence[_BassNote],
    end: float,
) -> Iterator[FiguredChord]:
    last, line_end = None, 0.0
    for (time, row, stack), (following, *_) in pairwise([*starts, _BassNote(end, 0, None)]):
        bass = int(spellings[row])
        span = (float(notes.onset[notes.struck_row[row]]), float(notes.release[row]))
        figures = stack.figures if stack else ()
        same_bass = last if last and last.bass == bass else None
        asked = _notes(figures, bass, signatures[notes.measure[row]], same_bass)
        kept: frozenset[int] = frozenset()
        if last and (time < line_end - SLACK or any(map(_is_line, figures))):
            kept = last.allowed
        elif same_bass and figures:
            kept = _staying(same_bass, figures)
        if stack and any(each.line in ("start", "continue") for each in figures):
            line_end = time + stack.length
        last = FiguredChord(
            time, min(following, span[1]), bass, span, figures, asked, kept, row=row
        )
        yield last


def _is_line(figure: Figure) -> bool:
    return bool(figure.line) and number_of(figure) is None


def number_of(figure: Figure) -> int | None:
    """From 1 to 7, so a ninth is 2. A sign alone is the third's."""
    if figure.number:
        return (figure.number - 1) % 7 + 1
    return 3 if figure.accidental is not None or figure.stroke else None


def _understood(figures: Sequence[Figure]) -> set[int]:
    """All the figures that an abbreviation stands for.

    >>> sorted(_understood([Figure(7)])), sorted(_understood([Figure(2)]))
    ([1, 3, 5, 7], [1, 2, 4, 6])
    """
    numbers = {number for each in figures if (number := number_of(each))}
    second = any(each.number == 2 for each in figures)
    raised = any(each.number == 4 and (each.stroke or each.accidental == 1) for each in figures)
    if (second or raised) and not numbers & {3, 5, 7}:
        numbers |= {2, 4, 6}
    if second and 7 in numbers:
        numbers.add(4)
    if {3, 4} <= numbers:
        numbers.add(6)
    if not second and 4 not in numbers:
        numbers.add(3)
    if 6 not in numbers:
        numbers.add(5)
    return numbers | {1}


def _notes(
    figures: Sequence[Figure], bass: int, signature: int, before: FiguredChord | None
) -> dict[int, tuple[int, ...]]:
    """`before` is the last chord, if it has the same bass. Its accidentals may hold."""
    notes = {}
    signed = {
        number_of(each): each for each in figures if each.accidental is not None or each.stroke
    }
    for number in sorted(_understood(figures)):
        letter = pitch.letter(bass + 2 * (number - 1))
        plain = bass if number == 1 else pitch.from_letter(letter, alters(signature)[letter])
        if number in signed:
            notes[number] = _altered(signed[number], plain, bass, signature)
        else:
            held = before.notes.get(number, ()) if before else ()
            notes[number] = tuple(dict.fromkeys([*held, plain]))
    # No one writes a diminished third, or a diminished fifth over a major third, without a sign.
    if 3 not in signed and notes.get(3, ())[-1:] == (bass + _DIMINISHED_THIRD,):
        notes[3] = (bass + _DIMINISHED_THIRD + _SHARP, *notes[3])
    major = notes.get(3, ())[:1] == (bass + MAJOR_THIRD,)
    if major and 5 not in signed and notes.get(5, ())[-1:] == (bass + _DIMINISHED[5],):
        notes[5] = (bass + 1, *notes[5])
    return notes


def _altered(figure: Figure, plain: int, bass: int, signature: int) -> tuple[int, ...]:
    """In old use a sharp also cancels a flat, and a flat a sharp. A sign may be a mere reminder.

    In France a plus marks the leading note, whether or not that needs an accidental.
    """
    own = pitch.accidental(plain)
    natural, sign = plain - _SHARP * own, figure.accidental
    if sign is None and figure.stroke == "plus" and plain == signature + LEADING_NOTE:
        found = [plain, plain + _SHARP]
    elif sign is None:
        found = [plain + _SHARP, *[plain] * (own > 0)]
    elif sign * own < 0 and abs(sign) == 1:
        found = [natural]
    else:
        found = [natural + _SHARP * sign, *[plain + _SHARP * sign] * (sign == own == 1)]
    if figure.number in _DIMINISHED and (sign == -1 or figure.stroke == "slash"):
        found.append(bass + _DIMINISHED[figure.number])
    return tuple(dict.fromkeys(found))


def _staying(before: FiguredChord, figures: Sequence[Figure]) -> frozenset[int]:
    """Over one bass note only the figures that move are written again, as in 7/4 3."""
    new = {number for each in figures if (number := number_of(each))}
    moved = {(number + step - 1) % 7 + 1 for number in new for step in (0, 1)}
    moved |= {5} if 6 in new else set()
    return frozenset(
        each for number, notes in before.notes.items() if number not in moved for each in notes
    )
