"""Slips of rhythm. Each counts once, however many notes it moves."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from spellwright.marking.model_answer.music import Music, Note, WrittenVoice, chords
from spellwright.marking.model_answer.pairing import Pairing


@dataclass
class Slip:
    """Notes of one voice, and those of the model answer that they stand for."""

    written: list[Note]
    right: list[Note]
    late: int = 0
    """How far out of place the first is, if that is the slip. Negative if it is early."""
    of: Literal["notes", "barline", "silence"] = "notes"
    """The last two are about what stands before the note."""


class Rhythm(NamedTuple):
    """The slips, and the notes without a partner that no slip accounts for."""

    slips: list[Slip]
    extra: list[Note]
    missing: list[Note]


def rhythm_of(pairing: Pairing) -> Rhythm:
    judge = _Judge(pairing, set(pairing.extra), set(pairing.missing))
    slips = [slip for voice in pairing.student.voices.values() for slip in judge.slips(voice)]
    return Rhythm(slips, sorted(judge.extra), sorted(judge.missing))


@dataclass
class _Judge:
    """Walks the student's voices. Only a note whose lag is new can be out of place."""

    pairing: Pairing
    extra: set[Note]
    missing: set[Note]
    _lags: dict[int, set[tuple[int, WrittenVoice]]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for note, other in self.pairing.pairs.items():
            self._lags.setdefault(note.start, set()).add((note.start - other.start, note.voice))

    def slips(self, voice: list[Note]) -> Iterator[Slip]:
        pairs = self.pairing.pairs
        run = chords(
            note for note in voice if note in pairs and (note.length or pairs[note].length)
        )
        before: Note | None = None
        # The slip that has put the voice out of step, and the lag that would put it back.
        pending: tuple[Slip, int] | None = None
        for chord in run:
            note = min(chord, key=lambda each: each.start - pairs[each].start != self._lag(before))
            lag = self._lag(note)
            if pending and (lag == pending[1] or self._back_in_step(note, pending[0])):
                pending = None
            slip = self._wrong_length(chord)
            if late := self._lateness(before, note):
                slip = Slip([note], [pairs[note]], late)
                yield slip
                pending = (slip, lag - late)
            elif slip and pending and self._makes_up(slip, *pending, last=chord is run[-1]):
                if pending[0].written[-1].end == note.start:
                    pending[0].written += slip.written
                    pending[0].right += slip.right
            elif slip:
                yield slip
                pending = (slip, lag)
            if pending and slip and slip.written[-1].end - slip.right[-1].end == pending[1]:
                pending = None
            before = note

    def _lag(self, note: Note | None) -> int:
        return 0 if note is None else note.start - self.pairing.pairs[note].start

    def _back_in_step(self, note: Note, cause: Slip) -> bool:
        """A measure that was too full or too short moves only the barlines after it."""
        student, model, other = self.pairing.student, self.pairing.model, self.pairing.pairs[note]
        later = student.place(note.start) > student.place(cause.written[0].start)
        return later and _in_place(student, note, model, other)

    def _makes_up(self, slip: Slip, cause: Slip, lag: int, last: bool) -> bool:
        """Whether a wrong length only fills up the measure, or the piece, after an earlier one."""
        student, note = self.pairing.student, slip.written[0]
        near = student.place(note.start) == student.place(cause.written[-1].end)
        return (near or last) and slip.written[-1].end - slip.right[-1].end == lag

    def _wrong_length(self, chord: list[Note]) -> Slip | None:
        """A note that gives room to an extra one, or takes that of a missing one, is not wrong."""
        slips = []
        for note in chord:
            other = self.pairing.pairs[note]
            if note.length == other.length:
                continue
            added = _filling(self.pairing.student, note, other.length, self.extra)
            dropped = _filling(self.pairing.model, other, note.length, self.missing)
            if not added and not dropped:
                slips.append(Slip([note], [other]))
            elif {each.midi for each in (*added, *dropped)} == {other.midi}:
                # One note struck twice, or two tied.
                self.extra.difference_update(added)
                self.missing.difference_update(dropped)
                slips.append(Slip([note, *added], [other, *dropped]))
        return slips[-1] if slips else None

    def _lateness(self, before: Note | None, note: Note) -> int:
        """0 if the note stands rightly against the note before it, the barline or another voice."""
        pairing, lag = self.pairing, self._lag(note)
        student, model, other = pairing.student, pairing.model, pairing.pairs[note]
        if lag == self._lag(before) or _in_place(student, note, model, other):
            return 0
        if any(same == lag and by != note.voice for same, by in self._lags[note.start]):
            return 0
        if before is None:
            return student.after_barline(note.start) - model.after_barline(other.start)
        earlier = pairing.pairs[before]
        rests = _rests(student, before, note), _rests(model, earlier, other)
        return 0 if rests[0] == rests[1] else lag - self._lag(before)


def _in_place(student: Music, note: Note, model: Music, other: Note) -> bool:
    """An upbeat may be written with rests before it, or without."""
    if student.after_barline(note.start) == model.after_barline(other.start):
        return True
    opening = note.start < student.barlines[1] and other.start < model.barlines[1]
    return opening and student.barlines[1] - note.start == model.barlines[1] - other.start


def _rests(music: Music, before: Note, note: Note) -> int:
    """How long the voice of `note` is silent between the two."""
    silence, time = 0, before.end
    for each in music.between(note.voice, before.start + 1, note.start):
        silence, time = silence + max(each.start - time, 0), max(time, each.end)
    return silence + note.start - time


def _filling(music: Music, note: Note, length: int, unpaired: set[Note]) -> list[Note]:
    """The unpaired notes next to a note in its voice that bring it up to `length`."""
    for start in (note.start, note.end - length):
        found = [note]
        within = music.between(note.voice, start, start + length)
        for chord in chords(each for each in within if each in unpaired and each.length):
            if chord[0].start != note.start:
                found.append(min(chord, key=lambda each: abs(each.midi - note.midi)))
        if sum(each.length for each in found) == length:
            return found[1:]
    return []
