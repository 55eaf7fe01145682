"""How a student's notes differ from the model answer's, before it is put into words."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple, TypeVar

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say, say_count
from spellwright.marking.alignment import check_same_piece, partners
from spellwright.marking.model_answer.music import Music, Note, Pairs, music_of
from spellwright.marking.model_answer.pairing import Pairing
from spellwright.marking.model_answer.rhythm import Slip, rhythm_of
from spellwright.musicxml.repeats import playing_order
from spellwright.musicxml.score import Score

Value = TypeVar("Value")

_MOST = 0.75
"""Of the notes. It leaves room for a student's other mistakes."""
_FEWEST = 4
"""Fewer notes than this are wrong one by one."""
_NEXT_KEY = 2
"""In semitones. A note further from the one that is wanted is not taken for it."""


class Gap(NamedTuple):
    """The place of a missing note."""

    note: Note
    """The model answer's."""
    measure: int
    offset: int
    """From the measure's barline."""
    staff: int
    has_room: bool
    """False if the student has no such measure. The place is then the barline."""


@dataclass(frozen=True, eq=False)
class Differences:
    """A wrong pitch or spelling is a pair that disagrees."""

    pairs: Pairs
    slips: list[Slip]
    extra: list[Note]
    gaps: list[Gap]

    def __len__(self) -> int:
        wrong = sum(note.midi != other.midi for note, other in self.pairs.items())
        return wrong + len(self.slips) + len(self.extra) + len(self.gaps)


def written_differences(score: Score, reference: Score) -> Differences:
    """Either may write out what the other repeats. Raises SpellwrightError for another piece.

    >>> found = written_differences(score_of("C4 r E4 F4 | G4:2"), score_of("C4 D4 E4 F4 | G4:4"))
    >>> [gap.note.midi for gap in found.gaps], [slip.written[0].midi for slip in found.slips]
    ([62], [67])
    """
    students, models = [music_of(score)], [music_of(reference)]
    _refuse_another_key(students[0], models[0])
    counts = len(score.measure_numbers), len(reference.measure_numbers)
    if counts[0] != counts[1]:
        shorter, readings = (score, students) if counts[0] < counts[1] else (reference, models)
        if len(order := playing_order(shorter)) > min(counts):
            readings.append(music_of(shorter, order))
    tried = [(_between(*both), both) for both in product(students, models)]
    found, both = min(tried, key=lambda each: len(each[0]))
    agreeing = sum(note.sounds_like(other) for note, other in found.pairs.items())
    check_same_piece(agreeing / min(len(music.notes) for music in both))
    return found


def usual(values: Sequence[Value]) -> Value | None:
    """What holds for so many notes that it is a fault of the whole piece."""
    if len(values) < _FEWEST:
        return None
    value, count = Counter(values).most_common(1)[0]
    return value if count >= _MOST * len(values) else None


def _refuse_another_key(student: Music, model: Music) -> None:
    """A scale that is moved by a step still shares most of its notes, each at another time."""
    if len(student.notes) != len(model.notes):
        return
    own, right = (sorted((n.start, n.midi) for n in each.notes) for each in (student, model))
    moved = usual([a - b for (_, a), (_, b) in zip(own, right, strict=True)]) or 0
    if moved % 12:
        distance = say_count("semitones", "a semitone", "{count} semitones", abs(moved))
        raise SpellwrightError(
            say(
                "transposed-up",
                "This is the model answer in another key, {distance} higher at concert pitch, "
                "so it is not marked.",
                distance=distance,
            )
            if moved > 0
            else say(
                "transposed-down",
                "This is the model answer in another key, {distance} lower at concert pitch, "
                "so it is not marked.",
                distance=distance,
            )
        )


def _between(student: Music, model: Music) -> Differences:
    pairing = Pairing(student, model)
    slips, extra, missing = rhythm_of(pairing)
    gaps = list(_gaps(missing, pairing.partners, student, model)) if pairing.pairs else []
    return Differences(pairing.pairs, slips, extra, gaps)


def played_differences(score: Score, reference: Score) -> Differences:
    """Time is ignored, and ornaments and repeats are the player's. Refuses another piece."""
    partner = partners(score.notes, reference.notes)
    played, written = music_of(score), music_of(reference)
    by_row = {note.row: note for note in written.notes}
    pairs = {note: by_row[partner[note.row]] for note in played.notes if partner[note.row] >= 0}
    # One key serves two voices in unison.
    heard = {(other.start, other.midi) for other in pairs.values()}
    unplayed = [note for note in written.notes if (note.start, note.midi) not in heard]
    wrong = _wrong_notes(played, pairs, unplayed)
    pairs |= wrong
    missing = sorted(set(unplayed) - set(wrong.values()))
    gaps = _gaps(missing, {other: note for note, other in pairs.items()}, played, written)
    return Differences(pairs, [], [note for note in played.notes if note not in pairs], list(gaps))


def _wrong_notes(played: Music, pairs: Pairs, unplayed: list[Note]) -> Pairs:
    """A foreign note just where a neighbouring key was wanted, and the only one to claim it."""
    right = sorted(pairs)
    claims: Pairs = {}
    for note in (note for note in played.notes if note not in pairs):
        at, after = bisect_left(right, (note.start,)), bisect_left(right, (note.start + 1,))
        # The right notes struck with it say where it stands, or else those on either side.
        times = [pairs[each].start for each in right[at:after] or right[max(at - 1, 0) : at + 1]]
        start = min(times) if at or after else 0
        first = bisect_left(unplayed, (start,))
        stop = bisect_left(unplayed, (max(times) + 1,)) if at < len(right) else len(unplayed)
        near = [
            each for each in unplayed[first:stop] if 0 < abs(each.midi - note.midi) <= _NEXT_KEY
        ]
        if near:
            claims[note] = min(near, key=lambda each: abs(each.midi - note.midi))
    claimed = Counter((other, note.midi) for note, other in claims.items())
    rivals = Counter(other for other, _ in claimed)
    return {note: other for note, other in claims.items() if rivals[other] == 1}


def _gaps(missing: list[Note], partners: Pairs, student: Music, model: Music) -> Iterator[Gap]:
    """`partners` gives the student's note for each of the model answer's that has one."""
    paired = sorted(partners)
    counts = Counter((other.voice, note.voice.staff) for other, note in partners.items())
    staves = dict(reversed([entry for entry, _ in counts.most_common()]))
    by_staff = {voice.staff: staff for voice, staff in staves.items()}
    for note in missing:
        staff = staves.get(note.voice, by_staff.get(note.voice.staff, note.voice.staff))
        time, has_room = _time(note, paired, partners, student, model)
        at = student.place(time)
        yield Gap(note, student.measures[at], time - student.barlines[at], staff, has_room)


def _time(
    note: Note, paired: list[Note], partners: Pairs, student: Music, model: Music
) -> tuple[int, bool]:
    """As far from the nearest note that the student has, best of its own voice and measure."""
    at = model.place(note.start)
    first, stop = (bisect_left(paired, (barline,)) for barline in model.barlines[at : at + 2])
    if first < stop:
        nearest = min(
            paired[first:stop],
            key=lambda each: (each.voice != note.voice, abs(each.start - note.start)),
        )
        time = partners[nearest].start + note.start - nearest.start
        return min(max(time, 0), student.barlines[-1]), 0 <= time < student.barlines[-1]
    # The measure is empty in the student's score, or it is not there.
    before = student.place(partners[paired[first - 1]].start) if first else -1
    after = student.place(partners[paired[stop]].start) if stop < len(paired) else None
    if first:
        own = before + at - model.place(paired[first - 1].start)
    else:
        own = (after or 0) + at - model.place(paired[stop].start)
    if before < own < (len(student.measures) if after is None else after):
        time = student.barlines[own] + model.after_barline(note.start)
        if time < student.barlines[own + 1]:
            return time, True
    return student.barlines[before + 1], False
