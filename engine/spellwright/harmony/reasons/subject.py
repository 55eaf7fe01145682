"""The note that is being explained, the score round it, and the reason that it gets."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Literal, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from spellwright.base.sentences import Facts, Sentence, paragraph, say
from spellwright.harmony.naming.roles import Motion, keeps_to_no_key
from spellwright.model.harmony import Chord, Harmony
from spellwright.model.notes import SLACK, Ints, NoteTable
from spellwright.music.lines import NO_NOTE, STEP
from spellwright.theory import pitch
from spellwright.theory.keys import Key
from spellwright.theory.names import Naming, degree_name, interval_name, key_name, name_under
from spellwright.theory.scales import LEADING_NOTE, in_scale

Ground = Literal["chord", "line", "interval", "scale", "none"]

MINOR_SECOND = 5
"""In fifths, from the upper note to the lower."""
AUGMENTED_SIXTH, MINOR_SEVENTH = 10, -2
"""In fifths, from the lower note to the upper."""
UP, DOWN = 1, -1
_LOOK_AHEAD = 8
"""Chords, since one harmony may have several positions."""
_D = 2
"""The middle of the naturals on the line of fifths."""


class Reason(NamedTuple):
    """A few sentences about a note."""

    text: Sentence
    ground: Ground
    """What accounts for the note. A chord or a line gives it a specific role."""
    favours: int | None
    """The spelling for which the text argues. None if two can be defended, or no rule decides."""

    @property
    def is_open(self) -> bool:
        """Whether it defends two spellings."""
        return any(part.kind == "both-defended" for part in self.text.parts)

    @property
    def role(self) -> Sentence | None:
        """The sentence on what the note does, without what follows from that for its name."""
        first = self.text.parts[0]
        return None if self.ground == "none" or first.kind == "both-defended" else first


def because(ground: Ground, favours: int | None, *sentences: Sentence | None) -> Reason:
    return Reason(paragraph(sentences), ground, favours)


@dataclass(frozen=True, eq=False)
class AnalysedScore:
    """The notes on the page, at concert pitch, with the harmony of these `spellings`."""

    notes: NoteTable
    spellings: Ints
    harmony: Harmony
    signatures: Sequence[int] | None = None
    """The page's, by measure."""

    @property
    def motion(self) -> Motion:
        return self._by_sound()[0]

    @property
    def keyless(self) -> bool:
        return self._by_sound()[1]

    def _by_sound(self) -> tuple[Motion, bool]:
        """It holds under any spellings. Each edit makes a new harmony, so old ones are let go."""
        notes, harmony = self.notes, self.harmony
        known: WeakKeyDictionary[Harmony, tuple[Motion, bool]]
        known = notes.memo.get(AnalysedScore, WeakKeyDictionary)
        if harmony not in known:
            motion = Motion(notes, harmony.chords, harmony.chord_of)
            known[harmony] = motion, keeps_to_no_key(notes, harmony.roles)
        return known[harmony]

    def chord(self, row: int) -> Chord:
        return self.harmony.chords[int(self.harmony.chord_of[row])]

    def signatures_at(self, row: int) -> list[int]:
        """Those against which a natural is worth naming: the key's, and the page's."""
        page = [] if self.signatures is None else [self.signatures[self.notes.measure[row]]]
        return [self.chord(row).key.signature, *page]

    def during(self, start: float, end: float) -> Ints:
        """The rows that sound at some time between two moments."""
        onset = self.notes.onset
        lasts = (onset + self.notes.duration > start + SLACK) | (onset > start - SLACK)
        return np.flatnonzero(lasts & (onset < end - SLACK))

    def written_with(self, row: int, span: tuple[float, float] | None = None) -> set[int]:
        """A note and what sounds as it is struck, or within `span`. Grace notes do not count."""
        onset = float(self.notes.onset[row])
        rows = self.during(*(span or (onset, onset + 2 * SLACK)))
        return set(self.spellings[[row, *rows[~self.notes.grace[rows]]]].tolist())

    def written_in(self, chord: Chord) -> set[int]:
        return set(self.spellings[self.during(chord.onset, chord.end)].tolist())


def in_part(spelling: int, signatures: Sequence[int], naming: Naming, to_concert: int) -> Sentence:
    """A sounding name, with the written one if the part transposes. See `name_under`.

    >>> in_part(0, [0], "english", to_concert=-2)  # a clarinet in B♭
    'C (written D)'
    """
    name = name_under(spelling, signatures, naming)
    if not to_concert:
        return name
    written = name_under(spelling - to_concert, [each - to_concert for each in signatures], naming)
    return with_written(name, written)


def with_written(name: Sentence, written: Sentence) -> Sentence:
    return say(
        "transposed-note", "{name} (written {written})", **{**name.facts, "written": written}
    )


def is_odd(fifths: int) -> bool:
    """Whether an interval is augmented or diminished, and not doubly, which nobody would name.

    >>> is_odd(-8), is_odd(4)  # E to A♭, and E to G♯
    (True, False)
    """
    return 6 < abs(fifths) <= 12


def is_plainer(spelling: int, other: int) -> bool:
    """Whether a spelling avoids a double accidental, or a name such as E♯, that the other has.

    >>> is_plainer(-1, 11), is_plainer(6, -6)  # F against E♯, and F♯ against G♭
    (True, False)
    """
    return abs(pitch.accidental(spelling)) < 2 and abs(other - _D) > max(abs(spelling - _D), 8)


class Subject(Facts):
    """A note that is being explained, with its twin: the spelling that it is held against."""

    def __init__(
        self, score: AnalysedScore, row: int, naming: Naming, to_concert: int, rival: int | None
    ) -> None:
        self.score, self.row, self.naming, self.to_concert = score, row, naming, to_concert
        self.spelling, self.chord, self.motion = self.spelled(row), score.chord(row), score.motion
        self.key = key = self.chord.key
        self._signatures = score.signatures_at(row)
        self.source, self.goal = self.motion.source(row), self.motion.goal(row)
        twins = (self.spelling - pitch.ENHARMONIC, self.spelling + pitch.ENHARMONIC)
        self.twin = min(twins, key=lambda twin: abs(twin - _D)) if rival is None else rival
        self.in_scale = in_scale(self.spelling, key)
        leads = key.mode == "minor" and self.spelling - key.tonic == LEADING_NOTE
        self.altered = leads or not self.in_scale
        """Whether the key's signature does not give it."""
        self.has_rival = rival is not None
        self.contested = self.has_rival or (self.altered and abs(pitch.accidental(self.twin)) < 2)
        """Whether the twin deserves a word."""
        super().__init__(
            note=self.in_part(self.spelling),
            twin=self.in_part(self.twin),
            goal=None if self.goal == NO_NOTE else self.at(self.goal),
            key=self.key_name(key),
            degree=self.degree(key),
        )

    def name(self, spelling: int) -> Sentence:
        return name_under(spelling, self._signatures, self.naming)

    def in_part(self, spelling: int) -> Sentence:
        """A name in the note's own line."""
        return in_part(spelling, self._signatures, self.naming, self.to_concert)

    def at(self, row: int) -> Sentence:
        return self.in_part(self.spelled(row))

    def spelled(self, row: int) -> int:
        return int(self.score.spellings[row])

    def key_name(self, key: Key) -> Sentence:
        return key_name(key, self.naming)

    def degree(self, key: Key) -> Sentence:
        degree = degree_name(self.spelling, key)
        return say("degree-of-key", "{degree} of {key}", degree=degree, key=self.key_name(key))

    def semitones_to(self, row: int) -> int:
        """0 if there is no such note."""
        return 0 if row == NO_NOTE else self.motion.midi[row] - self.motion.midi[self.row]

    def is_below(self, row: int) -> bool:
        return self.semitones_to(row) > 0

    def is_second(self, row: int, spelling: int | None = None) -> bool:
        """Whether a note a step away has the next letter."""
        fifths = {1: -MINOR_SECOND, -1: MINOR_SECOND, 2: 2, -2: -2}.get(self.semitones_to(row))
        spelling = self.spelling if spelling is None else spelling
        return fifths is not None and self.spelled(row) - spelling == fifths

    def is_repeated(self) -> bool:
        """Whether its line has the same pitch just before or after it."""
        beside = (self.motion.lines.before[self.row], self.motion.lines.after[self.row])
        return any(row != NO_NOTE and not self.semitones_to(row) for row in beside)

    def is_followed_by(self, root: int) -> bool:
        """Whether one of the next two harmonies has this root."""
        harmony = self.score.harmony
        at = int(harmony.chord_of[self.row])
        later = (each.root % 12 for each in harmony.chords[at + 1 : at + _LOOK_AHEAD])
        roots = [each for each, _ in groupby(later) if each != self.chord.root % 12]
        return root % 12 in roots[:2]

    def is_chromatic_passing(self) -> bool:
        """Whether it lies between two notes a semitone to either side."""
        return self.semitones_to(self.source) * self.semitones_to(self.goal) == -1

    def is_passing(self) -> bool:
        """Whether it comes and goes by step in one direction."""
        came, goes = self.semitones_to(self.source), self.semitones_to(self.goal)
        return came * goes < 0 and max(abs(came), abs(goes)) <= STEP

    def returns(self) -> bool:
        """Whether the line steps to it and back."""
        came = self.semitones_to(self.source)
        return came == self.semitones_to(self.goal) and 0 < abs(came) <= STEP

    def before_source(self) -> int:
        """The same pitch just before its source, where the line left it and came back."""
        earlier = NO_NOTE if self.source == NO_NOTE else self.motion.source(self.source)
        return NO_NOTE if self.semitones_to(earlier) else earlier

    def say_step(self, way: int = 0) -> Sentence | None:
        """If the line goes on by a second, and not against `way`."""
        if not self.is_second(self.goal) or way * self.semitones_to(self.goal) < 0:
            return None
        if self.is_below(self.goal):
            return self.say("rises", "It rises to {goal}.")
        return self.say("falls", "It falls to {goal}.")

    def say_semitones(self) -> Sentence:
        facts = self.plus(source=self.at(self.source))
        if self.is_below(self.goal):
            return facts.say("semitones-up", "It passes by semitones from {source} up to {goal}.")
        return facts.say("semitones-down", "It passes by semitones from {source} down to {goal}.")

    def say_motion(self) -> Sentence | None:
        """Its step, or else the chromatic line that it lies in."""
        slides = self.is_chromatic_passing() and not self.is_repeated()
        return self.say_step() or (self.say_semitones() if slides else None)

    def say_both(self, twin: int) -> Sentence:
        facts = self.plus(twin=self.in_part(twin))
        return facts.say("both-defended", "Both {note} and {twin} can be defended.")

    def say_degree(self) -> Sentence:
        return self.say("is-degree", "{note} is {degree}.")

    def say_plainer(self) -> Sentence:
        return self.say("easier", "{note} is easier to read.")

    def say_interval(self, lower: int, upper: int) -> Sentence:
        """One of the two is the note itself, or else its twin."""
        names = {"lower": self.name(lower), "upper": self.name(upper)}
        facts = self.plus(**names, interval=interval_name(upper - lower))
        if self.spelling in (lower, upper):
            return facts.say("interval-is", "{lower} to {upper} is {interval}.")
        return facts.say("interval-would-be", "{lower} to {upper} would be {interval}.")
