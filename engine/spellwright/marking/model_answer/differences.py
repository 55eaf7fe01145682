"""How a student's notes differ from the model answer's, before it is put into words."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import NamedTuple, TypeVar

from spellwright.marking.alignment import partners
from spellwright.marking.model_answer.barlines import misplaced_barlines, silent_measures
from spellwright.marking.model_answer.lags import lags_of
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
_FOLLOWED = 0.5
"""The share of right pitches from which they alone show what each note stands for."""
_SAME_PIECE = 0.5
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
    moved: int = 0
    """The semitones that are added to the model answer's notes here, to meet the student's."""

    def __len__(self) -> int:
        wrong = sum(note.midi != other.midi for note, other in self.pairs.items())
        return wrong + len(self.slips) + len(self.extra) + len(self.gaps)

    def share(self, agree: Callable[[Note, Note], bool]) -> float:
        """Of the notes of the score that has fewer."""
        fewer = len(self.pairs) + min(len(self.extra), len(self.gaps))
        return sum(agree(*pair) for pair in self.pairs.items()) / fewer

    @property
    def is_of_another_piece(self) -> bool:
        """Weak work still keeps near to the notes, and mostly to their rhythm."""
        return self.share(_near) < _SAME_PIECE


def written_differences(score: Score, reference: Score) -> Differences:
    """Either may write out what the other repeats.

    >>> found = written_differences(score_of("C4 r E4 F4 | G4:2"), score_of("C4 D4 E4 F4 | G4:4"))
    >>> [gap.note.midi for gap in found.gaps], [slip.written[0].midi for slip in found.slips]
    ([62], [67])
    """
    ways = readings(score, reference)
    found = next(ways)
    followed = found.share(Note.sounds_like) >= _FOLLOWED
    if followed and not _moved(found, music_of(score), music_of(reference)):
        return found
    return min((found, *ways), key=len)


def readings(score: Score, reference: Score) -> Iterator[Differences]:
    """First the one that follows the pitches, and then those for work whose pitches mislead."""
    students, models = [music_of(score)], [music_of(reference)]
    counts = len(score.measure_numbers), len(reference.measure_numbers)
    if counts[0] != counts[1]:
        shorter, orders = (score, students) if counts[0] < counts[1] else (reference, models)
        if len(order := playing_order(shorter)) > min(counts):
            orders.append(music_of(shorter, order))
    between = partial(_between, score, reference)
    tried = [(between(Pairing(*both)), *both) for both in product(students, models)]
    found, student, model = min(tried, key=lambda each: len(each[0]))
    yield found

    own, right = sorted(student.voices), sorted(model.voices)
    voices = dict(zip(own, right, strict=True)) if len(own) == len(right) else None
    in_place = between(Pairing(student, model, dict.fromkeys(student.notes, 0), voices))
    yield in_place
    outline = lags_of(student.as_intervals(), model.as_intervals())
    by_place = {note[:2]: lag for note, lag in outline.items()}
    lags = {note: by_place[note[:2]] for note in student.notes}
    yield between(Pairing(student, model, lags, voices))
    if moved := _moved(found, student, model) or _moved(in_place, student, model):
        yield replace(between(Pairing(student, model.moved(moved))), moved=moved)


def usual(values: Sequence[Value]) -> Value | None:
    """What holds for so many notes that it is a fault of the whole piece."""
    if len(values) < _FEWEST:
        return None
    value, count = Counter(values).most_common(1)[0]
    return value if count >= _MOST * len(values) else None


def metre_of(score: Score) -> str:
    """That of most measures: an upbeat may have one of its own."""
    measures = score.notes.measures
    metres = Counter(zip(measures.beats.tolist(), measures.beat_type.tolist(), strict=True))
    return "{}/{}".format(*metres.most_common(1)[0][0])


def _near(note: Note, other: Note) -> bool:
    close = abs(note.midi - other.midi) <= _NEXT_KEY
    return note.length == other.length and (close or note.sounds_like(other))


def _moved(found: Differences, student: Music, model: Music) -> int:
    """In semitones. A scale that is moved by a step still shares most notes, at other times."""
    own, right = (sorted((n.start, n.midi) for n in each.notes) for each in (student, model))
    in_turn = [a[1] - b[1] for a, b in zip(own, right, strict=False) if len(own) == len(right)]
    return usual(in_turn) or usual([a.midi - b.midi for a, b in found.pairs.items()]) or 0


def _between(score: Score, reference: Score, pairing: Pairing) -> Differences:
    student, model, pairs = pairing.student, pairing.model, pairing.pairs
    slips, extra, missing = rhythm_of(pairing)
    if pairs and metre_of(score) == metre_of(reference):
        both, causes = (student, model, reference.notes.measures), [s.right[0] for s in slips]
        placed = {slip.written[0].start for slip in slips if slip.late}
        slips += [s for s in silent_measures(*both, pairs) if s.written[0].start not in placed]
        slips += misplaced_barlines(*both, pairs, causes + missing)
    return Differences(pairs, slips, extra, list(_gaps(missing, pairing.partners, student, model)))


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
        own = at if after is None else after + at - model.place(paired[stop].start)
    if before < own < (len(student.measures) if after is None else after):
        time = student.barlines[own] + model.after_barline(note.start)
        if time < student.barlines[own + 1]:
            return time, True
    return student.barlines[before + 1], False
