"""The notes that deserve a look: their marks in the score, and the list that steps through them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spellwright import Comparison
from spellwright.base.sentences import Sentence, listed, number, paragraph, say, say_count
from spellwright.marking.accuracy import best_shift
from spellwright.model.findings import Finding, Proofreading
from spellwright.model.marks import Mark
from spellwright.model.notes import Bools, Floats, Ints
from spellwright.theory.scales import in_scale
from spellwright_gui.model import homework
from spellwright_gui.model.document import Document
from spellwright_gui.model.findings import Findings, Trial, title_of
from spellwright_gui.model.selection import Selection, of_notes
from spellwright_gui.model.sheets import tag, tags_of_comparison, tags_of_proofreading
from spellwright_gui.model.words import counts_of

_SURE = 0.9
_MOST_UNSURE = 200
_MOST_NAMED = 8
_DIFFERENCES = (Mark.WRONG, Mark.SPOILED)


class Column(NamedTuple):
    """A title, and the text under it for a row of the note table."""

    title: str
    text: Callable[[int], str]


@dataclass(frozen=True, eq=False)
class Review:
    """A list of notes to look at, with their marks."""

    heading: Sentence
    detail: str = ""
    columns: tuple[Column, ...] = ()
    groups: tuple[tuple[int, ...], ...] = ()
    """Struck notes, with the repeats of one finding together. Settled notes stay listed."""
    marks: dict[int, Mark] = field(default_factory=dict)
    tags: dict[int, str] = field(default_factory=dict)
    findings: dict[int, Finding] = field(default_factory=dict)
    """The proofreader's, by row."""
    missing: tuple[Finding, ...] = ()
    """The reference's notes that the score leaves out."""
    listed: tuple[Finding, ...] = ()
    """In harmony homework each line is one finding, and its group a note that stands for it."""

    @property
    def correctable(self) -> bool:
        """Whether a mistake is left that a correction may mend."""
        rows = self.findings if self.listed else self.marks
        return any(self.marks.get(row) is Mark.MISTAKE for row in rows)

    def selection_of(self, line: int) -> Selection:
        return replace(
            of_notes(self.groups[line]), finding=self.listed[line] if self.listed else None
        )

    def line_at(self, selection: Selection) -> int | None:
        """That of the selected finding, or else of the first about the selected note."""
        if not self.listed or len(selection.rows) != 1:
            return None
        return homework.place_among(self.listed, selection.finding, min(selection.rows))

    def next_to(self, selection: Selection, direction: int) -> Selection:
        """The next line (1) or the last (-1)."""
        if (line := self.line_at(selection)) is not None:
            return self.selection_of((line + direction) % len(self.groups))
        group = self.neighbour(selection.cursor, direction)
        return self.selection_of(self.groups.index(group)) if group else selection

    @cached_property
    def line_of(self) -> dict[int, int]:
        """The group of each listed note."""
        return {row: line for line, group in enumerate(self.groups) for row in group}

    def neighbour(self, row: int | None, direction: int) -> tuple[int, ...]:
        """The next group after `row` (1) or before it (-1), going round at the ends."""
        if row in self.line_of:
            return self.groups[(self.line_of[row] + direction) % len(self.groups)]
        groups = self.groups[::direction]
        beyond = (group for group in groups if row is None or (group[0] - row) * direction > 0)
        return next(beyond, groups[0] if groups else ())


def not_yet() -> Review:
    return Review(say("reading", "Reading the score…"))


def review_of(document: Document) -> Review:
    findings = document.findings
    if findings is None:
        return not_yet()
    if document.source == "file":
        if document.marked is None:
            return _listing(document, Review(say("not-proofread", "Not proofread yet")))
        return (_homework if document.assignment else _proofread)(document, document.marked)
    if document.rival and (rival := document.trials.get(document.rival)):
        return _against_rival(document, findings, rival)
    if document.comparison:
        return _against_truth(document, findings, document.comparison)
    if findings.analysis.confidence is not None:
        return _least_certain(document, findings, findings.analysis.confidence)
    return _outside_the_key(document, findings)


def differing_rows(document: Document, ours: Ints, theirs: Ints) -> list[int]:
    """The struck notes spelled otherwise, allowing one enharmonic shift for the whole piece."""
    struck = document.score.notes.struck
    shift = best_shift(ours[struck], theirs[struck])
    rows: list[int] = np.flatnonzero(struck & (ours + shift != theirs)).tolist()
    return rows


def _proofread(document: Document, proofreading: Proofreading) -> Review:
    own, settled = document.score.spellings, document.corrections.spellings
    assert own is not None
    kinds = proofreading.mistakes, proofreading.doubts
    # Of two mistakes in one note, the first is the one that a correction may mend.
    found = {each.row: each for kind in kinds for each in kind[::-1] if each.row is not None}
    mistakes, doubts = (sorted(found.keys() & {each.row for each in kind}) for kind in kinds)
    missing = tuple(each for each in proofreading.mistakes if each.row is None)
    left = [sum(each.row not in settled for each in kind) for kind in kinds]
    heading = counts_of(*left)
    if found.keys() & settled:
        heading = say("left", "{counts} left", counts=heading)
    if not (any(kinds) or document.reference):  # Parallel fifths and the like are not looked for.
        heading = say("no-spelling-mistakes", "No spelling mistakes")
    detail = _extent(document, proofreading.notes, missing)

    def right(row: int) -> str:
        wanted = found[row].right
        if wanted is None or found[row].kind == "rhythm":
            return found[row].right_rhythm or say("no-note", "no note")
        return document.page_name(wanted.spelling, row, wanted.midi)

    columns = (
        _names(document, say("column", "Written"), own),
        Column(say("column", "Right"), lambda row: right(row) if row in found else ""),
    )
    tags = tags_of_proofreading(document.score, proofreading, document.naming)
    review = Review(heading, detail, columns, (), proofreading.marks, tags, found, missing)
    return _listing(document, review, mistakes, doubts)


def _homework(document: Document, found: Proofreading) -> Review:
    assert document.proofreading
    score, every = document.score, (*found.mistakes, *found.doubts)
    heading, detail = counts_of(len(found.mistakes), len(found.doubts)), homework.points_text(found)
    if not found.items:
        heading = say("not-marked", "Not marked")
    if gone := len(document.proofreading.mistakes + document.proofreading.doubts) - len(every):
        detail = say_count(
            "dismissed", "{points}, with {count} finding dismissed",
            "{points}, with {count} findings dismissed", gone, points=detail,
        )  # fmt: skip
    on_notes = homework.on_notes(found)
    review = Review(
        heading,
        detail,
        marks=on_notes.marks,
        tags=homework.tags_of_homework(score, on_notes, document.naming),
        findings={f.row: f for f in every if f.row is not None and f.respelling is not None},
        missing=tuple(each for each in found.mistakes if each.row is None),
        listed=every,
    )
    groups = tuple((homework.row_for(score, each),) for each in every)
    return replace(_listing(document, review), groups=groups)


def _extent(document: Document, notes: int, missing: tuple[Finding, ...]) -> Sentence:
    """What was proofread, and where the notes are missing that the list cannot show."""
    if not document.reference:
        return say_count(
            "proofread", "{count:,} note proofread as written",
            "{count:,} notes proofread as written", notes,
        )  # fmt: skip
    if not missing:
        return say_count(
            "compared", "{count:,} note proofread against the reference",
            "{count:,} notes proofread against the reference", notes,
        )  # fmt: skip
    numbers = list(dict.fromkeys(document.score.measure_numbers[each.measure] for each in missing))
    where = say_count(
        "measures", "measure {numbers}", "measures {numbers}", len(numbers),
        numbers=listed(numbers, _MOST_NAMED),
    )  # fmt: skip
    return paragraph(
        [
            say_count(
                "compared-with-gaps",
                "{count:,} note proofread against the reference.",
                "{count:,} notes proofread against the reference.",
                notes,
            ),
            say_count(
                "missing-notes",
                "{count:,} note missing, in {where}",
                "{count:,} notes missing, in {where}",
                len(missing),
                where=where,
            ),
        ]
    )


def _against_rival(document: Document, findings: Findings, rival: Trial) -> Review:
    ours, theirs = findings.trial.analysis, rival.analysis
    rows = differing_rows(document, ours.spellings, theirs.spellings)
    columns = tuple(_names(document, title_of(a.settings), a.spellings) for a in (ours, theirs))
    heading = say_count(
        "differences-from-rival", "{count:,} difference from {rival}",
        "{count:,} differences from {rival}", len(rows), rival=title_of(theirs.settings),
    )  # fmt: skip
    tags = {row: _tag(document, row, theirs.spellings) for row in rows}
    marks = dict.fromkeys(rows, Mark.DIFFERS)
    detail = say("uncorrected", "Both without your corrections")
    review = Review(heading, detail, columns, (), marks, tags)
    return _listing(document, review, rows)


def _against_truth(document: Document, findings: Findings, comparison: Comparison) -> Review:
    settled = document.corrections.spellings
    rows = [
        row for row, mark in comparison.marks.items() if mark in _DIFFERENCES and row not in settled
    ]

    def truth(row: int) -> str:
        return document.page_name(comparison.truth[row], row) if comparison.matched[row] else "–"

    heading = _differences(document, len(rows))
    algorithm = title_of(findings.analysis.settings)
    detail = say("pitches-alone", "{algorithm} spells from the pitches alone", algorithm=algorithm)
    whose = say("column", "Reference") if document.reference else say("column", "File")
    columns = (
        _names(document, say("column", "Estimate"), findings.estimates),
        Column(whose, truth),
    )
    tags = tags_of_comparison(document.score, comparison, document.naming)
    review = Review(heading, detail, columns, (), dict(comparison.marks), tags)
    return _listing(document, review, rows)


def _differences(document: Document, count: int) -> Sentence:
    if document.corrections.spellings:
        if not count:
            return say("no-difference-left", "No difference left")
        return say_count(
            "differences-left", "{count:,} difference left", "{count:,} differences left", count
        )
    if not count:
        return say("no-difference", "No difference from {truth}", truth=document.truth_name)
    return say_count(
        "differences", "{count:,} difference from {truth}", "{count:,} differences from {truth}",
        count, truth=document.truth_name,
    )  # fmt: skip


def _least_certain(document: Document, findings: Findings, confidence: Floats) -> Review:
    doubted = _undecided(document, confidence < _SURE)
    rows = sorted(doubted, key=lambda row: confidence[row])[:_MOST_UNSURE]
    settled, others = document.corrections.spellings, findings.analysis.runners_up
    assert others is not None
    columns = (
        _names(document, say("column", "Estimate"), findings.estimates),
        Column(
            say("column", "Confidence"),
            lambda row: "" if row in settled else number(confidence[row], ".0%"),
        ),
    )
    heading = say("none-uncertain", "No note is in much doubt")
    if rows:
        heading = say_count(
            "uncertain", "{count:,} uncertain note", "{count:,} uncertain notes", len(rows)
        )
    tags = {row: f"{_tag(document, row, others)}?" for row in rows}
    detail = say("midi-unspelled", "A MIDI file has no spelling of its own")
    review = Review(heading, detail, columns, (), dict.fromkeys(rows, Mark.UNSURE), tags)
    return _listing(document, review, rows)


def _outside_the_key(document: Document, findings: Findings) -> Review:
    """For a speller that gives no confidence: a note of the scale is seldom misspelled."""
    keys, measures = findings.analysis.local_keys, document.score.notes.measure.tolist()
    pairs = zip(findings.estimates.tolist(), measures, strict=True)
    rows = _undecided(document, ~np.array([in_scale(spelling, keys[at]) for spelling, at in pairs]))
    heading = say_count(
        "outside-key", "{count:,} note outside the local key",
        "{count:,} notes outside the local key", len(rows),
    )  # fmt: skip
    detail = say("likeliest", "These are the likeliest to need a look")
    columns = (_names(document, say("column", "Estimate"), findings.estimates),)
    return _listing(document, Review(heading, detail, columns), rows)


def _listing(document: Document, review: Review, *kinds: list[int]) -> Review:
    """With each kind of note listed in turn, and the corrections laid over what may be older."""
    settled = document.corrections.spellings
    marks: dict[int, Mark] = {
        row: mark for row, mark in review.marks.items() if mark is not Mark.CORRECTED
    }
    marks |= dict.fromkeys(settled, Mark.CORRECTED)
    tags = {row: tag for row, tag in review.tags.items() if row not in settled}
    *first, last = kinds or ([],)
    last = [*last, *set(settled).difference(*kinds)]
    groups = tuple(group for rows in (*first, last) for group in _grouped(document, rows, marks))
    return replace(review, groups=groups, marks=marks, tags=tags)


def _grouped(
    document: Document, rows: Iterable[int], marks: dict[int, Mark]
) -> list[tuple[int, ...]]:
    """A note joins the last of its spelling and mark, if that is at most a measure before it."""
    measures, spellings = document.score.notes.measure.tolist(), document.shown.spellings.tolist()
    groups: list[list[int]] = []
    latest: dict[tuple[int, Mark | None], list[int]] = {}
    for row in sorted(rows):
        alike = (spellings[row], marks.get(row))
        group = latest.get(alike)
        if group is None or measures[row] - measures[group[-1]] > 1:
            group = latest[alike] = []
            groups.append(group)
        group.append(row)
    return list(map(tuple, groups))


def _undecided(document: Document, which: Bools) -> list[int]:
    rows = np.flatnonzero(which & document.score.notes.struck).tolist()
    return [row for row in rows if row not in document.corrections.spellings]


def _tag(document: Document, row: int, spellings: Ints) -> str:
    return tag(document.score, row, int(spellings[row]), document.naming)


def _names(document: Document, title: str, spellings: Ints) -> Column:
    return Column(title, lambda row: document.page_name(spellings[row], row))
