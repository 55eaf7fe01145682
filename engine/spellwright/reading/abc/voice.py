"""One voice of a tune while it is read: its measures, accidentals, ties and tuplets."""

from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction

from spellwright.base import limits
from spellwright.musicxml.elements import Element
from spellwright.musicxml.tree import OCTAVES
from spellwright.reading.abc.fields import VoiceSettings, alter_of, octave_of
from spellwright.reading.draft import signs
from spellwright.reading.draft.music import (
    LONGEST,
    ZERO,
    Draft,
    DraftBarline,
    DraftTuplet,
    Event,
    Sign,
    Time,
    Tone,
    tuplet_within,
)
from spellwright.reading.draft.remarks import Remark

_MOST_GRACES = 64
_SHORTEST = Fraction(1, 256)


@dataclass(eq=False)
class TypedMeasure:
    """What a voice has between two barlines. Its onsets count from the measure's start."""

    left: DraftBarline = field(default_factory=DraftBarline)
    length: Fraction = ZERO
    layers: dict[int, list[Event]] = field(default_factory=lambda: defaultdict(list))
    """The voice itself is layer 0, and each overlay adds one."""
    signs: list[Sign] = field(default_factory=list)
    repairs: list[Remark] = field(default_factory=list)
    carried: list[Fraction] = field(default_factory=list)
    """The notes that take an accidental from what the metre would make an earlier measure."""
    skipped: bool = False
    """It stands for each of the measures within a long rest, and so must not be changed."""
    hidden: bool = False


class AbcVoice:
    """Takes a voice's notes and barlines in the order in which they are typed."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self.settings = draft, VoiceSettings()
        self.measures = [TypedMeasure()]
        self.marks: list[str] = []
        """Wait for the next note, as `slurs_opening` and `stretch` do."""
        self.slurs_opening = 0
        self.stretch = Fraction(1)
        self.beam = object()
        self.last: Event | None = None
        self.sung: list[tuple[int, Event]] = []
        """The notes that can take a syllable, with their measures."""
        self.overlay_start: tuple[int, Fraction] | None = None
        self._index, self._layer, self._time = 0, 0, ZERO
        self._accidentals: dict[str, dict[int, float]] = defaultdict(dict)
        self._accidental_times: dict[str, Fraction] = {}
        self._ties: dict[int, list[Tone]] = defaultdict(list)
        self._ties_into_endings: list[Tone] = []
        self._slurs: list[Event] = []
        self._tuplets: list[tuple[DraftTuplet, int]] = []

    @property
    def measure(self) -> TypedMeasure:
        measure = self.measures[self._index]
        if measure.skipped:  # An overlay has gone back into a long rest.
            measure = self.measures[self._index] = TypedMeasure(length=measure.length)
        return measure

    def skip(self, count: int, length: Fraction, *, hidden: bool) -> None:
        """Pass over so many empty measures, after a barline."""
        self._draft.count(count)
        limits.check(self._index + count, limits.MEASURES, "measures")
        empty = TypedMeasure(length=length, skipped=True, hidden=hidden)
        self.measures[self._index : self._index] = [empty] * count
        self._index += count

    def show(self, *elements: Element) -> None:
        self.measure.signs += [Sign(self._time, element) for element in elements]
        if any(element.tag == "key" for element in elements):
            self._accidentals.clear()

    def remark(self, remark: Remark) -> None:
        self.measure.repairs.append(remark)

    def tone(self, accidental: str, letter: str, octave_marks: str, reach: str) -> Tone | None:
        """`reach` is how far an accidental holds in its measure: `not`, `octave` or `pitch`."""
        octave = octave_of(letter, octave_marks) + self.settings.octave_shift
        letter = letter.upper()
        in_signature = self.settings.alters.get(letter, 0)
        tone = Tone(letter, in_signature, octave, printed=bool(accidental))
        earlier = self._accidentals[letter]
        tied = [t for t in self._ties[self._layer] if (t.letter, t.octave) == (letter, octave)]
        if accidental:
            tone.alter = alter_of(accidental)
            earlier.pop(octave, None)
            earlier[octave] = tone.alter
            self._accidental_times[letter] = self._time
        elif tied:
            tone.alter = tied[0].alter
        elif earlier and reach != "not":
            own = earlier.get(octave, tone.alter)
            tone.alter = next(reversed(earlier.values())) if reach == "pitch" else own
            if tone.alter != own:
                self.remark("other-octave")
            if (metre := self.settings.metre) is not None and tone.alter != in_signature:
                full = signs.measure_length(metre)
                if self._time // full > self._accidental_times[letter] // full:
                    self.measure.carried.append(self._time)
        if octave in OCTAVES and abs(tone.alter) <= 2:
            return tone
        self.remark("odd-note")
        return None

    def add(self, tones: list[Tone], length: Fraction, *, grace: bool = False) -> Event | None:
        self._draft.count(len(tones) or 1)
        event = Event(self._time, length, tones, grace=grace, beam=self.beam)
        if not grace:
            event.tuplet = self._next_in_tuplet()
            event.length *= self.stretch
            if event.tuplet:
                event.length *= Fraction(event.tuplet.normal, event.tuplet.actual)
            event.marks, self.marks, self.stretch = self.marks, [], Fraction(1)
        if not _SHORTEST <= event.length <= LONGEST:
            self.remark("odd-note")
            return None
        self._close_ties(event)
        self._slurs += [event] * self.slurs_opening
        self.slurs_opening, self.last = 0, event
        if tones and not grace and not self._layer:
            self.sung.append((self._index, event))
        self.measure.layers[self._layer].append(event)
        self._move_to(event.end)
        return event

    def _move_to(self, time: Time) -> None:
        self._time = Fraction(time)
        self.measure.length = max(self.measure.length, self._time)

    def _close_ties(self, event: Event) -> None:
        waiting = self._ties[self._layer]
        if event.grace:  # A tie reaches over grace notes.
            return
        for tone in event.tones if waiting else ():
            for start in waiting:
                if start.pitch == tone.pitch:
                    start.tie_to(tone)
        if waiting and event.tones and self.last and not any(t.starts_tie for t in waiting):
            self._draft.slur(self.last, event)  # Typed as a tie, between two pitches.
        waiting.clear()

    def tie(self, tones: list[Tone]) -> None:
        waiting = self._ties[self._layer]
        waiting += [tone for tone in tones if tone not in waiting]

    def close_slur(self) -> None:
        if self._slurs and self.last:
            self._draft.slur(self._slurs.pop(), self.last)

    def open_tuplet(self, actual: int, normal: int, notes: int) -> None:
        outer = None
        if self._tuplets:
            outer, left = self._tuplets[-1]
            self._tuplets = [(outer, left - normal)]
        self._tuplets.append((tuplet_within(outer, actual, normal), notes))

    def _next_in_tuplet(self) -> DraftTuplet | None:
        if not self._tuplets:
            return None
        tuplet, left = self._tuplets.pop()
        self._tuplets = [pair for pair in (*self._tuplets, (tuplet, left - 1)) if pair[1] > 0]
        return tuplet

    def break_rhythm(self, sign: str) -> None:
        """A>B dots the first note and halves the second."""
        events = self.measure.layers[self._layer]
        if self.stretch != 1:
            return
        index = next(
            (i for i in range(len(events))[:-_MOST_GRACES:-1] if not events[i].grace), None
        )
        if index is None:
            return
        short = Fraction(1, 2 ** len(sign))
        first, self.stretch = (2 - short, short) if sign[0] == ">" else (short, 2 - short)
        events[index].length *= first
        for grace in events[index + 1 :]:
            grace.onset = events[index].end
        if not self._layer:
            self.measure.length = ZERO
        self._move_to(events[index].end)

    def overlay(self, measures: int) -> None:
        index = max(0, len(self.measures) - measures)
        self._index, self._time = self.overlay_start or (index, ZERO)
        self._layer += 1
        self._accidentals.clear()

    def open_overlay(self) -> None:
        self.overlay_start = self._index, self._time

    def close_overlay(self) -> None:
        self._index, self._layer, self.overlay_start = len(self.measures) - 1, 0, None
        self._time = self.measure.length

    def barline(self) -> DraftBarline:
        """Barlines with no notes between them are one."""
        if self.measure.length:
            if self.last and self.marks:  # A fermata over the barline.
                self.last.marks, self.marks = self.last.marks + self.marks, []
            for event in self.measure.layers[self._layer]:
                event.closing = event.grace and event.onset == self.measure.length
            self._index, self._time = self._index + 1, ZERO
            if self._index == len(self.measures):
                limits.check(self._index, limits.MEASURES, "measures")
                self.measures.append(TypedMeasure())
                self._layer = 0
        self._accidentals.clear()
        return self.measure.left

    def start_ending(self, passes: str) -> None:
        """A tie into the first ending also leads into the others."""
        self.barline().starts_ending = passes
        if passes.startswith("1"):
            self._ties_into_endings = list(self._ties[0])
        else:
            self._ties[0] = list(self._ties_into_endings)
