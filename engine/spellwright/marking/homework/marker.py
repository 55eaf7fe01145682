"""Puts the checks of one piece of homework together, and charges each slip to its points."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from spellwright.base.sentences import Sentence, listed, paragraph, say
from spellwright.harmony.analysing import analyse_harmony
from spellwright.marking.homework.advice import advice, singer
from spellwright.marking.homework.assignment import (
    CHORD_POINTS,
    CONNECTION_POINTS,
    OF_ONE_CHORD,
    Assignment,
    NamedChord,
    rule_title,
)
from spellwright.marking.homework.given import Given, given_in, onset_in
from spellwright.marking.homework.part_writing import Fault, Parts
from spellwright.marking.homework.slips import is_mistake, mend_of, slips_in
from spellwright.marking.homework.voicings import Voicing, is_chord, is_step, voicings_of
from spellwright.marking.places import moment_name
from spellwright.model.corrections import Corrections
from spellwright.model.findings import Change, Finding, FindingKind, Item, Pitch, Proofreading
from spellwright.model.notes import SLACK, Ints
from spellwright.music.exercises import exercises_of
from spellwright.music.voices import NO_NOTE, VOICES, voices_of
from spellwright.musicxml.score import Score
from spellwright.theory.names import Naming, measure_words, note_name

_MISSPELLING = 0.5
"""In points of its chord."""
_ADDED_TO = {1: 2, 2: 4, 3: 4}
"""The fewest voices that an answer has, by those that are given."""


def mark_homework(
    score: Score,
    spellings: Ints,
    spelling: Proofreading,
    assignment: Assignment,
    reference: Score | None,
    corrections: Corrections,
    naming: Naming,
) -> Proofreading:
    """`spelling` is what the proofreader finds in the score alone."""
    return _Marker(score, spellings, assignment, naming).marked(spelling, reference, corrections)


class _Marker:
    def __init__(
        self, score: Score, spellings: Ints, assignment: Assignment, naming: Naming
    ) -> None:
        self.score, self.notes, self.spellings = score, score.notes, spellings.copy()
        self.assignment, self.sheet, self.naming = assignment, assignment.given, naming
        self.given = (
            given_in(score, spellings, self.sheet, naming) if self.sheet else Given(set(), [])
        )
        self.mistakes: list[Finding] = []
        self.doubts: list[Finding] = []
        self.items: dict[Item, float] = {}
        self.warnings: list[str] = []
        self.checked: list[Sentence] = []

    def marked(
        self, spelling: Proofreading, reference: Score | None, corrections: Corrections
    ) -> Proofreading:
        writing = self.assignment.task == "part-writing"
        misspelled = list(self._misspelled(spelling)) if writing else []
        named: Sequence[NamedChord] = ()
        figured: Sequence[float] = ()
        wrong = list(self.given.changed)
        # NUMERALS
        if writing:
            self._mark_parts(
                _once_a_note(wrong), misspelled, named, figured, reference, corrections
            )
        else:
            self.mistakes += self.given.changed
        if self.sheet:
            self.checked.append(
                say("checked-given", "What was given had to stay, and earns nothing.")
            )
            if 2 * len(self.given.changed) > np.count_nonzero(self.sheet.notes.struck):
                self.warnings.append(
                    say(
                        "other-sheet",
                        "Most of the given notes are not in their places. This may answer another "
                        "sheet.",
                    )
                )
        if not self.items:
            self.warnings.append(
                say(
                    "nothing-asked",
                    "The score holds nothing that this task asks for, so it has no mark.",
                )
            )
        mistaken = {each.row for each in self.mistakes if each.kind != "part-writing"}
        return Proofreading(
            mistakes=_in_order(self.mistakes),
            doubts=_in_order(each for each in self.doubts if each.row not in mistaken),
            notes=int(np.count_nonzero(self.notes.struck)) if self.items else 0,
            warnings=tuple(self.warnings),
            checked=tuple(self.checked),
            items=tuple(self.items.items()),
        )

    def _misspelled(self, spelling: Proofreading) -> Iterator[Finding]:
        """Only a name that spoils its chord is a mistake. The rules then see the mended name."""
        notes, own = self.notes, lambda each: each.row not in self.given.rows
        self.doubts += filter(own, spelling.doubts)
        written = self.spellings.copy()
        mended = written.copy()
        for each in (slips := list(filter(own, spelling.mistakes))):
            assert each.right
            mended[notes.struck_row == each.row] = each.right.spelling
        for each in slips:
            sounding = (notes.onset < each.onset + SLACK) & (notes.release > each.onset + SLACK)
            if is_chord(set(mended[sounding].tolist())) > is_chord(set(written[sounding].tolist())):
                np.copyto(self.spellings, mended, where=notes.struck_row == each.row)
                yield each
            else:
                self.doubts.append(each)

    def _mark_parts(
        self,
        wrong: list[Finding],
        misspelled: list[Finding],
        named: Sequence[NamedChord],
        figured: Sequence[float],
        reference: Score | None,
        corrections: Corrections,
    ) -> None:
        score, rules = self.score, self.assignment.rules
        harmony = analyse_harmony(self.notes, score.signatures, self.spellings, corrections)
        chosen = [
            NamedChord(c.onset, c.key, c.root, c.quality, c.bass)
            for c in harmony.chords
            if c.overruled
        ]
        named = sorted([*named, *chosen], key=lambda each: each.onset)
        in_parts = {each.measures: each for each in voices_of(self.notes)}
        counts: set[int] = set()
        for measures in exercises_of(self.notes):
            if not (voices := in_parts.get(measures)):
                start = measure_words(score.measure_numbers, measures.start)
                self.warnings.append(
                    say(
                        "not-in-parts",
                        "From {measure} on, the music is not in two to four parts, so its "
                        "part-writing is not marked.",
                        measure=start,
                    )
                )
                continue
            chords = voicings_of(score, self.spellings, voices, harmony, named, figured)
            parts = Parts(voices.names, chords, rules)
            counts.add(asked := self._parts_asked(parts, measures, reference))
            start_time, end = self.notes.measures.barlines[[measures.start, measures.stop]] - SLACK
            inside = [
                [each for each in kind if start_time < each.onset < end]
                for kind in (wrong, misspelled)
            ]
            self._mark_exercise(parts, asked, *inside)
        self._mark_unwritten()
        self.checked[:0] = self._what_was_checked(sorted(counts))

    def _parts_asked(self, parts: Parts, measures: range, reference: Score | None) -> int:
        def usual(score: Score | None) -> int:
            found = (
                (each for each in voices_of(score.notes) if measures.start in each.measures)
                if score
                else ()
            )
            return max(
                (int(np.median((each.rows != NO_NOTE).sum(axis=1))) for each in found), default=0
            )

        fewest = max(
            _ADDED_TO.get(usual(self.sheet), 2), 3 * bool((self.sheet or self.score).figures)
        )
        return self.assignment.rules.parts or usual(reference) or max(len(parts.names), fewest)

    def _mark_exercise(
        self, parts: Parts, asked: int, wrong: list[Finding], misspelled: list[Finding]
    ) -> None:
        chords, given = parts.chords, self.given.rows
        onsets = [each.onset for each in chords]
        sung = [[voice for voice in range(len(parts.names)) if each.line(voice)] for each in chords]
        undone = [len(voices) < asked for voices in sung]
        own = [
            undone[at]
            or any(note.row not in given for voice in sung[at] for note in chord.line(voice))
            for at, chord in enumerate(chords)
        ]
        for at, onset in enumerate(onsets):
            if own[at]:
                self.items[Item("chord", onset)] = CHORD_POINTS
            if at and (own[at] or own[at - 1]):
                self.items[Item("connection", onset)] = CONNECTION_POINTS

        def index(finding: Finding) -> int:
            return max(bisect_right(onsets, finding.onset + SLACK) - 1, 0)

        def all_of(first: int, last: int) -> tuple[tuple[Item, float], ...]:
            """A wrong chord loses its connections too."""
            lost = [(Item("chord", each), CHORD_POINTS) for each in onsets[first : last + 1]]
            return (
                *lost,
                *(
                    (Item("connection", each), CONNECTION_POINTS)
                    for each in onsets[first : last + 2]
                ),
            )

        for left, run in groupby(range(len(chords)), undone.__getitem__):
            if left:
                first, *_, last = [*(indices := list(run)), indices[-1]]
                reason = self._undone(parts, chords[first], chords[last], asked, sung[first])
                self.mistakes.append(
                    self._at(chords[first], "missing", reason, costs=all_of(first, last))
                )
        wrong = [each for each in wrong if each in self.given.changed or not undone[index(each)]]
        named_wrong = {index(each) for each in wrong}
        for at, chord in enumerate(chords):
            if (
                own[at]
                and not undone[at]
                and at not in named_wrong
                and not chord.stack
                and asked > 2
            ):
                finding, sure = self._no_chord(parts, at)
                (wrong if sure else self.doubts).append(finding)
        self.mistakes += (replace(each, costs=all_of(index(each), index(each))) for each in wrong)
        for each in misspelled:
            self.mistakes.append(
                replace(each, costs=((Item("chord", onsets[index(each)]), _MISSPELLING),))
            )

        wrong_rows = {each.row for each in wrong if each.row is not None}
        for fault in slips_in(parts, given, wrong_rows):
            if not undone[fault.at] and not (fault.sources and fault.at and undone[fault.at - 1]):
                found = self.mistakes if is_mistake(fault, parts.rules) else self.doubts
                found.append(self._of_fault(fault, parts, given | wrong_rows))

    def _mark_unwritten(self) -> None:
        """Where the sheet has a numeral and the student no note at all."""
        notes, sheet = self.notes, self.sheet
        onsets = (
            (onset_in(self.score, sheet, each.measure, each.onset) for each in sheet.numerals)
            if sheet
            else ()
        )
        silent = [
            each
            for each in dict.fromkeys(onsets)
            if each is None
            or not ((notes.onset < each + SLACK) & (notes.release > each + SLACK)).any()
        ]
        times = [float(notes.measures.barlines[-1]) if each is None else each for each in silent]
        if lost := {Item(kind, each): points for each in times for kind, points in _WORTH}:
            self.items |= lost
            row = int(notes.struck_row[max(int(notes.onset.searchsorted(times[0])) - 1, 0)])
            reason = say(
                "unwritten",
                "From {start} on, there are numerals with no chord over them.",
                start=moment_name(self.score, times[0]),
            )
            self.mistakes.append(
                self._on(row, times[0], "missing", reason, costs=tuple(lost.items()))
            )

    def _undone(
        self, parts: Parts, first: Voicing, last: Voicing, asked: int, sung: list[int]
    ) -> Sentence:
        names = parts.names if len(parts.names) >= asked else VOICES
        there = {parts.names[voice] for voice in sung}
        voices = listed([singer(each) for each in names if each not in there])
        end = moment_name(self.score, last.onset)
        if len(parts.names) < asked < len(VOICES):
            return say(
                "parts-missing", "The other voices are missing, from here to {end}.", end=end
            )
        if first is last:
            return say("voice-missing", "This chord has no note for {voices}.", voices=voices)
        return say(
            "voices-missing",
            "Nothing is written for {voices}, from here to {end}.",
            voices=voices,
            end=end,
        )

    def _no_chord(self, parts: Parts, at: int) -> tuple[Finding, bool]:
        """It is a mistake, unless a note that resolves by step could explain it."""
        chord, following = parts.chords[at], parts.after(at)
        notes = {voice: note for voice, note in enumerate(chord.tones) if note}
        spellings = chord.moments[0].spellings
        own = {
            voice: note for voice, note in notes.items() if note.row not in self.given.rows
        } or notes
        odd = {voice: note for voice, note in own.items() if is_chord(spellings - {note.spelling})}
        resolves = following and any(
            is_step(note, following.moments[0].notes[voice]) for voice, note in odd.items()
        )
        names = listed(
            [
                note_name(each, self.naming)
                for each in dict.fromkeys(n.spelling for n in [*notes.values()][::-1])
            ]
        )
        reason = say("no-chord", "{notes} make no triad and no seventh chord.", notes=names)
        row = next(iter((odd or own).values())).row
        return self._on(row, chord.onset, "pitch", reason), len(chord.moments) == 1 and not resolves

    def _of_fault(self, fault: Fault, parts: Parts, fixed: set[int]) -> Finding:
        mend = mend_of(fault, parts, fixed)
        # The mark goes on a note that the student wrote, and if possible struck just here.
        note = max(
            fault.notes,
            key=lambda n: (
                n.row not in self.given.rows,
                self.notes.onset[n.row],
                any(n.row == each.row for each in mend),
            ),
        )
        chord = parts.chords[fault.at]
        within = fault.rule in OF_ONE_CHORD or not fault.at
        item = Item("chord" if within else "connection", chord.onset)
        moves = tuple(
            (old.row, new.row) for old, new in zip(fault.sources, fault.notes, strict=False)
        )
        return self._on(
            note.row,
            fault.onset,
            "part-writing",
            advice(fault, parts, mend, self.naming),
            right=fault.goal,
            rule=fault.rule,
            voices=tuple(parts.names[voice] for voice in sorted(set(fault.voices))),
            lines=() if fault.goal else moves,
            arrow=(fault.sources[0].row, Change(note.row, fault.goal)) if fault.goal else None,
            mend=tuple(Change(each.row, Pitch(each.spelling, each.midi)) for each in mend),
            costs=((item, parts.rules.rules[fault.rule].cost),),
        )

    def _at(self, chord: Voicing, kind: FindingKind, reason: str, **more: Any) -> Finding:
        lowest = next(note for note in chord.moments[0].notes[::-1] if note)
        return self._on(lowest.row, chord.onset, kind, reason, **more)

    def _on(self, row: int, onset: float, kind: FindingKind, reason: str, **more: Any) -> Finding:
        return Finding(
            row=row,
            measure=int(self.notes.measures.at(np.array(onset))),
            onset=onset,
            staff=int(self.notes.staff[row]),
            kind=kind,
            written=Pitch(int(self.spellings[row]), int(self.notes.midi[row])),
            reason=reason,
            right=more.pop("right", None),
            **more,
        )

    def _what_was_checked(self, counts: list[int]) -> Iterator[Sentence]:
        if not counts:
            return
        said = say(
            "checked-parts",
            "The part-writing was checked, in {parts} parts, with the spelling of its chords.",
            parts=listed(counts),
        )
        off = [
            rule_title(name)
            for name, rule in self.assignment.rules.rules.items()
            if rule.weight == "off"
        ]
        yield paragraph(
            [
                said,
                say("rules-off", "These rules were left out: {rules}.", rules=listed(off))
                if off
                else None,
            ]
        )


_WORTH: tuple[tuple[Any, float], ...] = (("chord", CHORD_POINTS), ("connection", CONNECTION_POINTS))


def _once_a_note(findings: Iterable[Finding]) -> list[Finding]:
    """A note may be against its figures and its numeral too."""
    first: dict[object, Finding] = {}
    for each in findings:
        first.setdefault(id(each) if each.row is None else each.row, each)
    return list(first.values())


def _in_order(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(findings, key=lambda each: (each.measure, each.onset, each.staff)))
