"""New music for a sheet or its answer key, with room where a student is to write."""

from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from spellwright.model.findings import Pitch
from spellwright.model.notes import SLACK, Measures
from spellwright.musicxml.patching.rewrite import rewrite
from spellwright.musicxml.reading import read_score
from spellwright.musicxml.score import Score
from spellwright.reading.draft import signs
from spellwright.reading.draft.music import Draft, DraftStaff, Event, Sign, Tone
from spellwright.reading.draft.score_xml import as_musicxml
from spellwright.theory import keys, pitch

_FINEST = 2**5 * 3**2 * 5 * 7
"""Parts of a quarter note."""


class Note(NamedTuple):
    """One notehead of a line. Times are in quarter notes from the start of the whole score."""

    onset: float
    end: float
    pitch: Pitch
    tied: bool = False
    """To the one before."""


def tone_of(note: Pitch) -> Tone:
    return Tone(pitch.letter(note.spelling), pitch.accidental(note.spelling), pitch.octave(*note))


def score_of_draft(draft: Draft, path: Path) -> Score:
    """With the accidentals that its pitches need."""
    bare = read_score(as_musicxml(draft)[0], path)
    return read_score(rewrite(bare, complete=True).root, path)


class Staves:
    """Empty staves with the barlines, metres and signatures of some measures of a score."""

    def __init__(
        self, score: Score, signatures: Sequence[int], measures: range, clefs: str
    ) -> None:
        """`clefs` has a letter for each staff."""
        table, self._score = score.notes.measures, score
        self._start = float(table.onset[measures.start])
        self._draft = draft = Draft(composer=score.composer)
        self.staves = draft.staves = [DraftStaff(part=0) for _ in clefs]
        self._beats = sorted(set(map(self.time, _beats(table, measures))))
        self._end = self.time(table.barlines[measures.stop])
        for staff, clef in zip(self.staves, clefs, strict=True):
            staff.signs.append(Sign(0, signs.clef(clef)))
            for at in measures:
                onset = self.time(table.onset[at])
                staff.signs.append(Sign(onset, signs.key(keys.alters(signatures[at]))))
                metre = signs.time(str(table.beats[at]), str(table.beat_type[at]))
                staff.signs += [] if metre is None else [Sign(onset, metre)]
        for at in measures:
            barline = draft.barlines[self.time(table.onset[at])]
            barline.number = score.measure_numbers[at]
            barline.style = "light-light" * (at in table.double_bars)
        draft.barlines[self._end].style = "light-heavy"

    def time(self, onset: float) -> Fraction:
        return Fraction(float(onset) - self._start).limit_denominator(_FINEST)

    def write(self, staff: int, line: Sequence[Note], stem: str = "", whole: bool = True) -> None:
        """Another voice. One that is not `whole` is left open after its last note."""
        events: list[Event] = []
        fermatas = set(map(self.time, self._score.notes.fermatas))
        reached = Fraction(0)
        for note in line:
            onset, end = self.time(note.onset), self.time(note.end)
            events += self._rests(reached, onset)
            event = Event(onset, end - onset, [tone_of(note.pitch)], stem=stem)
            event.beam = bisect_right(self._beats, onset)
            if note.tied and events and events[-1].tones:
                events[-1].tones[0].tie_to(event.tones[0])
            if onset in fermatas and not any(e.tones for s in self.staves for e in _events(s)):
                event.marks.append("fermata")
            events.append(event)
            reached = end
        events += self._rests(reached, self._end) if whole else self._room(reached, ())
        self.staves[staff].voices[object()] = events

    def leave_open(self, staff: int, chords: Collection[float] = ()) -> None:
        """Another voice, for the student. It can take a sign at each beat and each of `chords`."""
        self.staves[staff].voices[object()] = self._room(Fraction(0), chords)

    def score(self) -> Score:
        return score_of_draft(self._draft, self._score.path)

    def _rests(self, start: Fraction, end: Fraction) -> list[Event]:
        """One that starts off the beat is first made up to it."""
        beat = next((each for each in self._beats if start <= each < end), end)
        return [Event(a, b - a) for a, b in pairwise((start, beat, end)) if a < b]

    def _room(self, start: Fraction, chords: Collection[float]) -> list[Event]:
        """Hidden rests keep a measure wide. They follow the beat, and so tell no rhythm."""
        times = {start, self._end, *self._beats, *map(self.time, chords)}
        edges = sorted(each for each in times if each >= start)
        return [Event(a, b - a, hidden=True) for a, b in pairwise(edges)]


def _events(staff: DraftStaff) -> Iterator[Event]:
    return (event for voice in staff.voices.values() for event in voice)


def _beats(table: Measures, measures: range) -> Iterator[float]:
    for at in measures:
        start, end = table.barlines[at : at + 2].tolist()
        beats = np.arange(start - table.upbeat[at], end - SLACK, table.beat_length[at])
        yield from (start, *beats[beats > start].tolist())
