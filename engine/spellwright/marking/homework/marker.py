"""Puts the checks of one piece of homework together, and says what they were."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from statistics import median_low

import numpy as np

from spellwright.base.sentences import Sentence, listed, say
from spellwright.harmony.analysing import analyse_harmony
from spellwright.marking.homework.assignment import POINTS, Assignment, NamedChord, rule_title
from spellwright.marking.homework.given import (
    Given,
    given_checked,
    given_in,
    of_another_sheet,
    onset_in,
)
from spellwright.marking.homework.marked_parts import MarkedParts, finding_on
from spellwright.marking.homework.numerals.figures import mark_figures
from spellwright.marking.homework.numerals.marking import mark_numerals
from spellwright.marking.homework.part_writing import Parts
from spellwright.marking.homework.voicings import Note, is_chord, voicings_of
from spellwright.marking.places import moment_name
from spellwright.model.corrections import Corrections
from spellwright.model.findings import Finding, Item, Proofreading
from spellwright.model.harmony import Harmony
from spellwright.model.notes import SLACK, Bools, Ints, NoteTable
from spellwright.music.exercises import exercises_of
from spellwright.music.lines import lines_of
from spellwright.music.metre import BEAT
from spellwright.music.voices import NO_NOTE, Voices, voices_of
from spellwright.musicxml.score import Score
from spellwright.theory.names import Naming, measure_words

_ADDED_TO = {1: 2, 2: 4, 3: 4}
"""The fewest voices that an answer has, by those that are given."""
_FEWEST_FOR_FIGURES = 3


class Marker:
    """One student's score under one assignment. `spellings` are by row, at concert pitch."""

    def __init__(
        self,
        score: Score,
        spellings: Ints,
        assignment: Assignment,
        reference: Score | None,
        naming: Naming,
    ) -> None:
        self.score, self.spellings, self.assignment = score, spellings.copy(), assignment
        self.sheet, self.reference, self.naming = assignment.given, reference, naming
        self.given = (
            given_in(score, spellings, self.sheet, naming) if self.sheet else Given(set(), [])
        )

    def marked(self, spelling: Proofreading, corrections: Corrections) -> Proofreading:
        """`spelling` is what the proofreader finds in the score alone."""
        if self.assignment.task == "numerals":
            numerals, _ = self._numerals(self._harmony(corrections))
            checks = [numerals, Proofreading(mistakes=tuple(self.given.changed))]
        else:
            checks = list(self._part_writing(spelling, corrections))
        checks += self._of_the_sheet()
        mistakes = _in_order(each for check in checks for each in check.mistakes)
        wrong = {each.row for each in mistakes if each.kind in ("spelling", "pitch", "figure")}
        doubts = (each for check in checks for each in check.doubts if each.row not in wrong)
        items = dict(item for check in checks for item in check.items or ())
        warnings = [each for check in checks for each in check.warnings]
        if not items:
            warnings.append(
                say(
                    "nothing-asked",
                    "The score holds nothing that this task asks for, so it has no mark.",
                )
            )
        return Proofreading(
            mistakes=mistakes,
            doubts=_in_order(doubts),
            notes=int(np.count_nonzero(self.score.notes.struck)) if items else 0,
            warnings=tuple(warnings),
            checked=tuple(each for check in checks for each in check.checked),
            items=tuple(items.items()),
            weights=tuple(self.assignment.rules.weights.items()),
        )

    def _part_writing(
        self, spelling: Proofreading, corrections: Corrections
    ) -> Iterator[Proofreading]:
        score, notes = self.score, self.score.notes
        spelling = self._misspelled(spelling)
        harmony = self._harmony(corrections)
        numerals, named = self._numerals(harmony)
        figures, figured = self._figures()
        of_notes = [each for each in (*figures.mistakes, *numerals.mistakes) if _is_of_a_note(each)]
        # A note may be against its figures and its numeral too.
        by_row = {each.row: each for each in reversed(of_notes)}
        moved = [each for each in self.given.changed if _sounding(notes, each.onset).any()]
        changed = {each.row for each in moved}
        wrong = [each for row, each in by_row.items() if row not in changed]

        chosen = (each for each in harmony.chords if each.overruled)
        named = sorted(
            [*named, *(NamedChord(c.onset, c.key, c.root, c.quality, c.bass) for c in chosen)],
            key=lambda each: each.onset,
        )
        in_parts, counts, results = {each.measures: each for each in voices_of(notes)}, set(), []
        for measures in exercises_of(notes):
            if not (voices := in_parts.get(measures)):
                results.append(_not_in_parts(measure_words(score.measure_numbers, measures.start)))
                continue
            chords = voicings_of(
                notes, score.signatures, self.spellings, voices, harmony.phrases, named, figured
            )
            parts, asked = Parts(voices.names, chords, self.assignment.rules), self._asked(voices)
            inside = (
                [each for each in findings if each.measure in measures]
                for findings in (moved, wrong, spelling.mistakes)
            )
            results.append(
                MarkedParts(score, parts, asked, self.given.rows, self.naming).marked(*inside)
            )
            counts.add(asked)
        said = {each.row for result in results for each in result.doubts if each.right}
        doubts = tuple(each for each in spelling.doubts if each.row not in said)
        yield Proofreading(doubts=doubts, checked=tuple(self._rules_checked(counts)))
        yield from results
        yield from self._unwritten()
        for check in (figures, numerals):
            yield replace(
                check, mistakes=tuple(each for each in check.mistakes if not _is_of_a_note(each))
            )

    def _misspelled(self, found: Proofreading) -> Proofreading:
        """Only a name that spoils its chord is a mistake. All else then sees the mended name."""
        notes, written, mended = self.score.notes, self.spellings.copy(), self.spellings.copy()
        slips, doubts = (
            [each for each in kind if each.row not in self.given.rows]
            for kind in (found.mistakes, found.doubts)
        )
        for each in slips:
            assert each.right
            mended[notes.struck_row == each.row] = each.right.spelling
        mistakes = []
        for each in slips:
            chord = _sounding(notes, each.onset)
            if is_chord(set(mended[chord].tolist())) > is_chord(set(written[chord].tolist())):
                np.copyto(self.spellings, mended, where=notes.struck_row == each.row)
                mistakes.append(each)
            else:
                doubts.append(each)
        return Proofreading(mistakes=tuple(mistakes), doubts=tuple(doubts))

    def _harmony(self, corrections: Corrections) -> Harmony:
        """Of the notes alone. The figures may be the student's, and are checked apart."""
        score = self.score
        notes = replace(score.notes, figured=()) if score.notes.figured else score.notes
        return analyse_harmony(notes, score.signatures, self.spellings, corrections)

    def _numerals(self, harmony: Harmony) -> tuple[Proofreading, Sequence[NamedChord]]:
        task, sheet = self.assignment.task, self.sheet
        found = mark_numerals(
            self.score, self.spellings, sheet, self.reference, task, self.naming, harmony
        )
        checked = []
        if found.items:
            checked.append(say("checked-numerals", "The numerals were checked against the notes."))
        if sheet and sheet.numerals and task == "part-writing":
            checked.append(say("checked-notes", "The notes were held to the given numerals."))
        if task == "numerals":
            checked.append(say("parts-unchecked", "The part-writing was not checked."))
        return Proofreading(
            mistakes=found.mistakes,
            doubts=found.doubts,
            warnings=found.warnings,
            checked=tuple(checked),
            items=found.items,
        ), found.named

    def _figures(self) -> tuple[Proofreading, Sequence[float]]:
        figured = self.sheet if self.sheet and self.sheet.figures else self.score
        found = mark_figures(self.score, self.spellings, figured, self.naming)
        said = say("checked-figures", "The notes were held to the figured bass.")
        checked = (said,) if figured.figures else ()
        return Proofreading(
            mistakes=found.mistakes, doubts=found.doubts, checked=checked
        ), found.onsets

    def _asked(self, voices: Voices) -> int:
        """How many voices an exercise should have."""

        def sounding(score: Score | None) -> list[int]:
            """How many at each onset, the fewest first."""
            for each in voices_of(score.notes) if score else ():
                if voices.measures.start in each.measures:
                    return sorted((each.rows != NO_NOTE).sum(axis=1).tolist())
            return [0]

        figured = _FEWEST_FOR_FIGURES if (self.sheet or self.score).figures else 0
        given = sounding(self.sheet)
        fewest = max(len(voices.names), given[-1], _ADDED_TO.get(median_low(given), 2), figured)
        return self.assignment.rules.parts or median_low(sounding(self.reference)) or fewest

    def _rules_checked(self, counts: set[int]) -> Iterator[Sentence]:
        if not counts:
            return
        yield say(
            "checked-parts",
            "The part-writing was checked, in {parts} parts, with the spelling of its chords.",
            parts=listed(sorted(counts)),
        )
        rules = self.assignment.rules.rules
        if off := [rule_title(name) for name, rule in rules.items() if rule.weight == "off"]:
            yield say("rules-off", "These rules were left out: {rules}.", rules=listed(off))

    def _of_the_sheet(self) -> Iterator[Proofreading]:
        if not (sheet := self.sheet):
            return
        warnings = tuple(of_another_sheet(self.score, sheet, self.given.changed))
        yield Proofreading(checked=(given_checked(),), warnings=warnings)

    def _unwritten(self) -> Iterator[Proofreading]:
        """Where the sheet or the model answer has a chord, and the student no note at all."""
        score, notes = self.score, self.score.notes
        onsets = {
            round(onset_in(score, source, measure, onset), 6)
            for source in filter(None, (self.sheet, self.reference))
            for measure, onset in _chords_of(source)
        }
        silent = sorted(each for each in onsets if not _sounding(notes, each).any())
        if not silent:
            return
        items = (Item(kind, each) for each in silent for kind in ("chord", "connection"))
        lost = tuple({each: POINTS[each.kind] for each in items}.items())
        row = int(notes.struck_row[max(int(notes.onset.searchsorted(silent[0])) - 1, 0)])
        last = Note(row, int(notes.midi[row]), int(self.spellings[row]))
        start = min(silent[0], float(notes.measures.barlines[-1]))
        reason = say(
            "unwritten",
            "From {start} on, there are chords of which nothing is written.",
            start=moment_name(score, start),
        )
        missing = replace(finding_on(score, last, start, "missing", reason), costs=lost)
        yield Proofreading(mistakes=(missing,), items=lost)


def allowing(
    score: Score, found: Proofreading, reference: Score, own: Proofreading
) -> Proofreading:
    """Without the mistakes that the model answer makes too, by its `own` marking."""

    def fault(source: Score, each: Finding) -> object:
        offset = round(each.onset - source.notes.measures.onset[each.measure], 4)
        if each.kind == "missing":
            return each.kind, each.measure, offset, len(each.costs)
        what = each.rule or each.written_numeral or (each.written and each.written.spelling)
        return each.kind, each.measure, offset, what

    allowed = {fault(reference, each) for each in own.mistakes}
    mistakes = tuple(each for each in found.mistakes if fault(score, each) not in allowed)
    if mistakes == found.mistakes:
        return found
    said = say("model-faults", "A fault that the model answer has in the same place is allowed.")
    # What the model answer leaves out is not asked, and so earns nothing either.
    left_out = (each for each in found.mistakes if each.kind == "missing" and each not in mistakes)
    unasked = {item for each in left_out for item, _ in each.costs}
    items = tuple(entry for entry in found.items or () if entry[0] not in unasked)
    return replace(found, mistakes=mistakes, items=items, checked=(*found.checked, said))


def _not_in_parts(measure: Sentence) -> Proofreading:
    return Proofreading(
        warnings=(
            say(
                "not-in-parts",
                "From {measure} on, the music is not in two to four parts, so its part-writing is "
                "not marked.",
                measure=measure,
            ),
        )
    )


def _chords_of(score: Score) -> Iterator[tuple[int, float]]:
    """The measure and onset of each numeral, and of each note on a beat."""
    notes = score.notes
    on_beat = notes.struck & (np.array(lines_of(notes).place) <= BEAT)
    yield from zip(notes.measure[on_beat].tolist(), notes.onset[on_beat].tolist(), strict=True)
    yield from ((each.measure, each.onset) for each in score.numerals)


def _is_of_a_note(finding: Finding) -> bool:
    """Then its chord pays for it."""
    return not finding.costs and not finding.written_numeral


def _sounding(notes: NoteTable, time: float) -> Bools:
    return (notes.onset < time + SLACK) & (notes.release > time + SLACK)


def _in_order(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(findings, key=lambda each: (each.measure, each.onset, each.staff)))
