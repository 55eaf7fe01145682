"""Which note of the model answer each of the student's notes stands for.

The surest pairs are made first. The two scores may share their notes out differently between
staves and voices, so what corresponds to a voice is learnt from the notes that agree.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property

from spellwright.marking.model_answer.lags import lags_of
from spellwright.marking.model_answer.music import QUARTER, Music, Note, Pairs, WrittenVoice

_RELATED = 0.25
"""The share of a voice's notes from which another voice counts as its counterpart."""
_SLIP_OF_THE_PEN = 2
"""In semitones. A pitch this near is taken for the same note in whichever voice."""
_FARTHEST_MOVE = 4 * QUARTER


class Pairing:
    """The pairs, and the notes of either score that are left without a partner.

    Where too few pitches agree to learn from, the `lags` and the model answer's `counterparts` of
    the student's voices can be stated.
    """

    def __init__(
        self,
        student: Music,
        model: Music,
        lags: Mapping[Note, int] | None = None,
        counterparts: Mapping[WrittenVoice, WrittenVoice] | None = None,
    ) -> None:
        self.student, self.model, self._counterparts = student, model, counterparts
        self.lags = lags or lags_of(student, model)
        self.pairs: Pairs = {}
        self.partners: Pairs = {}
        """The other way round."""
        self._shared = self._count_shared()
        self._pair(self._together, lambda a, b: a.midi == b.midi and self.related(a.voice, b.voice))
        self._pair(self._together, lambda a, b: a.midi == b.midi and a.length == b.length)
        self._pair(self._together, lambda a, b: a.length == b.length and self._may_be(a, b))
        self._pair(self._nearby, lambda a, b: a.midi == b.midi and self._in_order(a, b))
        self._pair(self._together, lambda a, b: self._may_be(a, b) and _alike(a, b))
        self._pair(self._nearby, lambda a, b: self._overlap(a, b) and self._in_order(a, b))

    @cached_property
    def extra(self) -> list[Note]:
        return self._left(self.student, self.pairs)

    @cached_property
    def missing(self) -> list[Note]:
        return self._left(self.model, self.partners)

    def related(self, voice: WrittenVoice, model_voice: WrittenVoice) -> bool:
        if self._counterparts:
            return self._counterparts[voice] == model_voice
        fewer = min(len(self.student.voices[voice]), len(self.model.voices[model_voice]))
        return self._shared[voice, model_voice] >= _RELATED * fewer

    def _count_shared(self) -> Counter[tuple[WrittenVoice, WrittenVoice]]:
        """The notes that two voices have in common. A whole voice may be in the wrong octave."""
        alike = Counter(
            (note.voice, other.voice, note.midi - other.midi)
            for note in self.student.notes
            for other in self._together(note)
            if note.sounds_like(other)
        )
        usual = {voice: apart for (voice, _, apart), _ in reversed(alike.most_common())}
        at_pitch = {
            voice
            for (voice, _, apart), count in alike.items()
            if not apart and 2 * count > len(self.student.voices[voice])
        }
        return Counter(
            {
                (voice, model_voice): count
                for (voice, model_voice, apart), count in alike.items()
                if apart == (0 if voice in at_pitch else usual[voice])
            }
        )

    def _pair(
        self, offers: Callable[[Note], Iterable[Note]], fits: Callable[[Note, Note], bool]
    ) -> None:
        free = (note for note in self.student.notes if note not in self.pairs)
        ranked = sorted(
            (self._rank(note, other), note, other)
            for note in free
            for other in offers(note)
            if other not in self.partners and fits(note, other)
        )
        for _, note, other in ranked:
            # An earlier pair may have put this one out of order.
            if note not in self.pairs and other not in self.partners and fits(note, other):
                self.pairs[note], self.partners[other] = other, note

    def _rank(self, note: Note, other: Note) -> tuple[int, ...]:
        return (
            not self.related(note.voice, other.voice),
            not _alike(note, other),
            abs(note.start - self.lags[note] - other.start),
            -self._shared[note.voice, other.voice] if note.midi == other.midi else 0,
            abs(note.midi - other.midi),
            abs(note.length - other.length),
        )

    def _together(self, note: Note) -> list[Note]:
        there = self.model.starting.get(note.start - self.lags[note], [])
        if self._counterparts:
            return [other for other in there if self.related(note.voice, other.voice)]
        return there

    def _nearby(self, note: Note) -> Iterator[Note]:
        time, notes = note.start - self.lags[note], self.model.notes
        first = bisect_left(notes, (time - _FARTHEST_MOVE,))
        stop = bisect_left(notes, (time + _FARTHEST_MOVE + 1,))
        return (other for other in notes[first:stop] if self.related(note.voice, other.voice))

    def _may_be(self, note: Note, other: Note) -> bool:
        same_staff = any(
            voice.staff == note.voice.staff and self.related(voice, other.voice)
            for voice in self.student.voices
        )
        return same_staff or abs(note.midi - other.midi) <= _SLIP_OF_THE_PEN

    def _overlap(self, note: Note, other: Note) -> bool:
        time = note.start - self.lags[note]
        return time < other.end and other.start < time + note.length

    def _in_order(self, note: Note, other: Note) -> bool:
        """Whether the pair would cross none of those around it in the student's voice."""
        voice = self.student.voices[note.voice]
        before = range(bisect_left(voice, (note.start,)) - 1, -1, -1)
        after = range(bisect_right(voice, (note.start + 1,)), len(voice))
        for side, direction in ((before, 1), (after, -1)):
            paired = (self.pairs[voice[at]] for at in side if voice[at] in self.pairs)
            if (found := next(paired, None)) is None:
                continue
            lead = direction * (other.start - found.start)
            if lead < 0 or (lead == 0 and other.length and found.length):
                return False
        return True

    def _left(self, music: Music, pairs: Pairs) -> list[Note]:
        """A unison of two voices may be one notehead where the other score has them in chords."""

        def doubled(note: Note) -> bool:
            twins = (twin for twin in music.starting[note.start] if twin.midi == note.midi)
            twins = (twin for twin in twins if twin.voice.staff == note.voice.staff or not alike)
            voices = [pairs[twin].voice for twin in twins if twin in pairs]
            return any(voice == main.get(note.voice, voice) for voice in voices)

        alike = self.student.staves == self.model.staves
        counts = Counter((note.voice, other.voice) for note, other in pairs.items())
        main = dict(reversed([voices for voices, _ in counts.most_common()]))
        return [note for note in music.notes if note not in pairs and not doubled(note)]


def _alike(note: Note, other: Note) -> bool:
    """Whether both are grace notes, or neither."""
    return bool(note.length) == bool(other.length)
