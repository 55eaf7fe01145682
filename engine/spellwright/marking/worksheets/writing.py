"""Sheets on which whole parts are written: under a melody, over a bass or numerals, or by ear.

The answer key is the score's own four parts. If it has none, or only numerals are given, the
parts are written to its chords.
"""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from statistics import mean

import numpy as np

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say
from spellwright.harmony.naming.cadences import tune_of
from spellwright.harmony.naming.numerals import parsed, written
from spellwright.harmony.reasons import AnalysedScore
from spellwright.marking.homework.numerals.figures import figured_chords
from spellwright.marking.homework.numerals.marking import mark_numerals
from spellwright.marking.worksheets.figuring import PLAIN_TRIAD, as_xml, figures_over, with_sign
from spellwright.marking.worksheets.realising import Slot, realised
from spellwright.marking.worksheets.staves import Note, Staves
from spellwright.marking.worksheets.tasks import Pair, WorksheetTask, too_few
from spellwright.model.findings import Pitch
from spellwright.model.harmony import Chord
from spellwright.model.notes import SLACK
from spellwright.model.typed import FiguredBass
from spellwright.music.voices import NO_NOTE, VOICES, voices_of
from spellwright.musicxml.elements import new
from spellwright.musicxml.score import Score
from spellwright.reading.draft import signs
from spellwright.reading.draft.music import Figures, Sign
from spellwright.theory.chords import Stack
from spellwright.theory.names import Naming, short_key_name
from spellwright.theory.scales import LEADING_NOTE

_SOPRANO_MIDDLE, _LOWEST_TREBLE = 70, 59
"""MIDI numbers, for the mean pitch of a line."""
_NUMERAL_Y = "-95"
"""In tenths from the top line. MuseScore 3.2 would put them above the staff."""
_SUNG = range(36, 85)
_LEAST_FULL = 0.9
"""The share of the onsets at which all four parts sound, in music that can be an answer key."""


class Passage:
    """The measures that are set."""

    def __init__(
        self,
        score: Score,
        analysed: AnalysedScore,
        signatures: Sequence[int],
        measures: range,
        naming: Naming,
    ) -> None:
        self.score, self.signatures, self.measures = score, signatures, measures
        self.analysed, self.naming = analysed, naming
        self.barlines = score.notes.measures.barlines.tolist()
        self.start, self.end = self.barlines[measures.start], self.barlines[measures.stop]
        self.notes = score.notes.within(measures)
        self.first_row = int(score.notes.measure.searchsorted(measures.start))
        self.chords = analysed.harmony.chords
        self.onsets = [each.onset for each in self.chords]
        self.own_figures = [each for each in score.figures if each.measure in measures]

    def pair(self, task: WorksheetTask) -> Pair:
        if self.notes.grace.all():
            raise SpellwrightError(too_few(task, 0))
        if task == "dictation":
            return self._dictation()
        chords = (self._typed_numerals() or self._found_numerals()) if task == "realise" else {}
        numerals = {slot.onset: text for slot, text in chords.items()}
        own = [] if task == "realise" else self._own_parts()
        parts = own or self._written_parts(task, list(chords))
        sheet, model = (Staves(self.score, self.signatures, self.measures, "GF") for _ in range(2))
        for at, line in enumerate(parts):
            model.write(at // 2, line, ("up", "down")[at % 2])
        if task == "harmonise":
            sheet.write(0, parts[0], "up")
        else:
            sheet.leave_open(0)
        sheet.leave_open(1, numerals)
        if task != "harmonise":
            sheet.write(1, _opening(parts[-1]) if numerals else parts[-1], "down", not numerals)
        figures = (self._signed_figures() or self._figures(parts)) if task == "figured-bass" else []
        for staves in (sheet, model):
            _add_figures(staves, figures)
            _add_numerals(staves, numerals)
        caution = say("written-key", "Spellwright wrote the answer key’s parts. Read them first.")
        return Pair(sheet.score(), model.score(), [], () if own else (caution,))

    def _dictation(self) -> Pair:
        tune = self._tune()
        clef = "F" if _height(tune) < _LOWEST_TREBLE else "G"
        sheet, model = (Staves(self.score, self.signatures, self.measures, clef) for _ in range(2))
        if len(_opening(tune)) == len(tune):
            raise SpellwrightError(say("one-note", "A dictation needs more than one note."))
        sheet.write(0, _opening(tune), whole=False)
        model.write(0, tune)
        tempo = [each for onset, each in self.score.tempos if onset <= self.start + SLACK][-1]
        model.staves[0].signs.append(Sign(0, signs.tempo(tempo)))
        return Pair(sheet.score(), model.score(), [])

    def _line(self, rows: Iterable[int]) -> list[Note]:
        """Rows of the passage. A note ends where the next starts, if not before."""
        notes, line = self.notes, list[Note]()
        for row in rows:
            onset = self.start + float(notes.onset[row])
            own = Pitch(int(self.analysed.spellings[self.first_row + row]), int(notes.midi[row]))
            if line and onset < line[-1].onset + SLACK:
                continue
            if line:
                line[-1] = line[-1]._replace(end=min(line[-1].end, onset))
            tied = notes.struck_row[row] != row and bool(line) and line[-1].pitch == own
            line.append(Note(onset, onset + float(notes.duration[row]), own, bool(tied)))
        return line

    def _own_parts(self) -> list[list[Note]]:
        found = voices_of(self.notes)
        measures = {at for each in found for at in each.measures}
        if (
            not measures.issuperset(self.notes.measure.tolist())
            or any(each.names != VOICES for each in found)
            or not set(self.notes.midi.tolist()).issubset(_SUNG)
            or any(np.mean((each.rows != NO_NOTE).all(axis=1)) < _LEAST_FULL for each in found)
        ):
            return []
        return [self._line(row for each in found for row in each.line(name)) for name in VOICES]

    def _tune(self) -> list[Note]:
        own = self._own_parts()
        return own[0] if own else self._line(tune_of(self.notes).tolist())

    def _bass(self) -> list[Note]:
        """The figured line, or a low one that stands alone. Else the chords make the bass."""
        notes = self.notes
        rows = np.flatnonzero((notes.staff == notes.staff.max()) & ~notes.grace)
        line = self._line(rows.tolist())
        alone = len(line) == np.count_nonzero(~notes.grace) and _height(line) < _LOWEST_TREBLE
        return line if self.own_figures or alone else []

    def _chord_at(self, onset: float) -> Chord:
        return self.chords[max(bisect_right(self.onsets, onset + SLACK) - 1, 0)]

    def _measure_at(self, onset: float) -> int:
        return bisect_right(self.barlines, onset + SLACK) - 1

    def _written_parts(self, task: WorksheetTask, slots: Sequence[Slot]) -> list[list[Note]]:
        tune = _in_soprano_range(self._tune()) if task == "harmonise" else []
        bass = self._bass() if task == "figured-bass" else []
        if bass and self.own_figures:
            slots = self._figured_slots(bass)
        elif tune or bass:
            slots = list(self._slots_of(tune or bass, bool(tune)))
        if not (slots := slots or self._slots()):
            raise SpellwrightError(too_few(task, 0))
        voicings = list(zip(slots, realised(slots), strict=True))
        parts = [
            [Note(slot.onset, slot.end, chord[voice]) for slot, chord in voicings]
            for voice in range(len(VOICES))
        ]
        return [tune or parts[0], *parts[1:3], bass or parts[3]]

    def _slots(self) -> list[Slot]:
        """Each chord, struck again at a barline. One that is off the beat only passes."""
        onsets = (each for each in self.onsets if self.start < each < self.end)
        edges = (*filter(self._is_on_beat, onsets), *self.barlines[self.measures.start :])
        times = sorted({round(t, 6): t for t in edges if t < self.end + SLACK}.values())
        return [
            _slot(self._chord_at(onset), onset, end)
            for onset, end in pairwise(times)
            if self.chords and len(self.analysed.during(onset, end))
        ]

    def _slots_of(self, line: Sequence[Note], is_tune: bool) -> Iterator[Slot]:
        """One for each run of its notes within a chord and a measure."""

        def place(at: int) -> tuple[Chord, int, float]:
            return self._chord_at(line[at].onset), self._measure_at(line[at].onset), rests[at]

        rests = np.cumsum([0, *(a.end < b.onset - SLACK for a, b in pairwise(line))]).tolist()
        for (chord, *_), run in groupby(range(len(line)) if self.chords else (), place):
            notes = [line[at] for at in run]
            main = next((each for each in notes if each.pitch.spelling in chord.members), notes[0])
            slot = _slot(chord, notes[0].onset, notes[-1].end)
            if is_tune:  # A first inversion may avoid parallels with the tune.
                basses, ends = (chord.bass, *chord.members[:2]), (notes[0].pitch, notes[-1].pitch)
                yield slot._replace(soprano=main.pitch, basses=basses, tune_ends=ends)
            else:
                yield slot._replace(bass=main.pitch, basses=(main.pitch.spelling,))

    def _figured_slots(self, bass: Sequence[Note]) -> list[Slot]:
        slots: list[Slot] = []
        for chord in figured_chords(self.score, self.score):
            if (note := _sounding(bass, chord.onset)) is None:
                continue
            end = min(chord.end, self.end)
            passes = chord.may_pass and not self._is_on_beat(chord.onset)
            if passes and slots and slots[-1].end > chord.onset - SLACK:
                slots[-1] = slots[-1]._replace(end=end)
                continue
            leading = self._chord_at(chord.onset).key.tonic + LEADING_NOTE
            members = _from_the_root(chord.likeliest)
            slots.append(Slot(chord.onset, end, members, (chord.bass,), leading, bass=note.pitch))
        return slots

    def _signed_figures(self) -> list[FiguredBass]:
        chords = figured_chords(self.score, self.score)
        by_stack = {(round(each.onset, 4), each.figures): each for each in chords}
        return [
            stack._replace(figures=tuple(with_sign(each, chord) for each in stack.figures))
            if (chord := by_stack.get((round(stack.onset, 4), stack.figures)))
            else stack
            for stack in self.own_figures
        ]

    def _figures(self, parts: Sequence[Sequence[Note]]) -> list[FiguredBass]:
        """For what sounds on each beat and at each new chord, and where a dissonance resolves."""
        found, last, resolves = list[FiguredBass](), set[int](), False
        for time in sorted({round(n.onset, 6): n.onset for line in parts for n in line}.values()):
            if (bass := _sounding(parts[-1], time)) is None:
                continue
            chord, name, at = self._chord_at(time), bass.pitch.spelling, self._measure_at(time)
            notes = {note.pitch.spelling for line in parts if (note := _sounding(line, time))}
            struck, plain = bass.onset > time - SLACK, notes.issubset(chord.members)
            notes |= set(chord.members) if plain else set()
            due = self._is_on_beat(time) or chord.onset > time - SLACK or (resolves and not struck)
            if not due or (notes == last and not struck):
                continue
            figures = figures_over(name, notes, self.signatures[at])
            if not figures and (bass.tied or not struck or not self._is_on_beat(time)):
                figures = PLAIN_TRIAD  # Or it would be read as the chord before, held.
            found.append(FiguredBass(time, bass.end - time, at, 1, figures))
            last, resolves = notes, not plain and self._is_on_beat(time)
        # A bass with no figure at all would not be known as a figured one.
        return [each for each in found if each.figures] or [found[0]._replace(figures=PLAIN_TRIAD)]

    def _typed_numerals(self) -> dict[Slot, str]:
        """The score's own, if each can be read."""
        score, analysed = self.score, self.analysed
        typed = {round(e.onset, 4): e.text for e in score.numerals if e.measure in self.measures}
        if not typed:
            return {}
        marked = mark_numerals(
            score, analysed.spellings, score, None, "part-writing", self.naming, analysed.harmony
        )
        named = {at: each for each in marked.named if (at := round(each.onset, 4)) in typed}
        if named.keys() != typed.keys():
            return {}
        chords = sorted(named.values(), key=lambda each: each.onset)
        found: dict[Slot, str] = {}
        for each, end in zip(chords, [*(c.onset for c in chords[1:]), self.end], strict=True):
            members, text = Stack(each.root, each.quality).members, typed[round(each.onset, 4)]
            slot = Slot(
                each.onset, end, tuple(members), (each.bass,), each.key.tonic + LEADING_NOTE
            )
            unnamed = not found and ":" not in text
            found[slot] = f"{short_key_name(each.key, self.naming)}: " * unnamed + text
        return found

    def _found_numerals(self) -> dict[Slot, str]:
        """A key is named where it starts. Added notes are left out, as they are in the parts."""
        found, key = {}, None
        for slot in self._slots():
            chord = self._chord_at(slot.onset)
            label = f"{short_key_name(chord.key, self.naming)}: " * (chord.key != key)
            plain = replace(parsed(chord.numeral, chord.key.mode), added=(), suspension="")
            found[slot], key = label + written(plain, chord.key.mode), chord.key
        return found

    def _is_on_beat(self, onset: float) -> bool:
        table, at = self.score.notes.measures, self._measure_at(onset)
        beats = (onset - table.onset[at] + table.upbeat[at]) / table.beat_length[at]
        return bool(abs(beats - round(beats)) < SLACK)


def _slot(chord: Chord, onset: float, end: float) -> Slot:
    leading = (chord.tonicized or chord.key).tonic + LEADING_NOTE
    return Slot(onset, end, chord.members, (chord.bass,), leading)


def _from_the_root(members: Sequence[int]) -> tuple[int, ...]:
    """In the closest stack of thirds.

    >>> _from_the_root([5, 2, -1, 1])  # B D F G
    (1, 5, 2, -1)
    """

    def thirds(root: int) -> list[tuple[int, int]]:
        return sorted((2 * (each - root) % 7, each) for each in members)

    return tuple(each for _, each in min(map(thirds, members), key=lambda stack: stack[-1][0]))


def _height(line: Sequence[Note]) -> float:
    return mean(each.pitch.midi for each in line)


def _in_soprano_range(tune: list[Note]) -> list[Note]:
    up = 12 * round((_SOPRANO_MIDDLE - _height(tune)) / 12)
    return [each._replace(pitch=each.pitch._replace(midi=each.pitch.midi + up)) for each in tune]


def _sounding(line: Sequence[Note], time: float) -> Note | None:
    at = bisect_right(line, time + SLACK, key=lambda note: note.onset) - 1
    return line[at] if at >= 0 and time < line[at].end - SLACK else None


def _opening(line: Sequence[Note]) -> Sequence[Note]:
    """The first note, with those that are tied to it."""
    return line[: next((at for at in range(1, len(line)) if not line[at].tied), len(line))]


def _add_figures(staves: Staves, figures: Sequence[FiguredBass]) -> None:
    *_, bass = staves.staves[-1].voices.values()
    for each in figures:
        onset, end = staves.time(each.onset), staves.time(each.onset + each.length)
        event = next(event for event in reversed(bass) if event.onset <= onset)
        until = end if end > onset else event.end
        event.figures += (Figures(onset, until, as_xml(each.figures), each.bracketed),)


def _add_numerals(staves: Staves, numerals: dict[float, str]) -> None:
    """Every MuseScore shows the text of <kind>, and only some that of <function>."""
    for onset, text in numerals.items():
        harmony = new("harmony", placement="below", **{"default-y": _NUMERAL_Y})
        harmony.extend([new("function"), new("kind", "none", text=text)])
        staves.staves[-1].signs.append(Sign(staves.time(onset), harmony))
