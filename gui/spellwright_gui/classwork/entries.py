"""A marked score as numbered marks with a list, the same on screen and on the hand-back sheet."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from spellwright import Finding, Proofreading, Score, Work, analyse
from spellwright.base.sentences import Sentence, joined, say, say_count, translated
from spellwright.marking.classwork.decisions import Decisions, Place, place_of, row_at
from spellwright.marking.classwork.work import why_no_mark
from spellwright.marking.places import measure_phrase, moment_name, voice_name
from spellwright.marking.summary import (
    finding_title,
    is_homework,
    is_of_numeral,
    is_spelling_only,
    points_lost,
    points_text,
)
from spellwright.model.findings import Pitch
from spellwright.model.marks import Mark
from spellwright.musicxml.patching.drawn_missing import MissingNote
from spellwright.theory.names import Naming, pitch_name
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.model import homework
from spellwright_gui.model.advice import with_advice
from spellwright_gui.model.places import transposition
from spellwright_gui.model.sheets import missing_note, with_numerals
from spellwright_gui.model.words import counts_of, mark_text


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One line of the list: a mistake, a doubt, or a comment on a note that has neither."""

    mark: Mark
    label: str = ""
    """Mistakes have numbers, and the others letters."""
    findings: Sequence[Finding] = ()
    """Several only where whole measures are left out."""
    place: Place
    row: int | None
    """None for a missing note, and for a numeral."""
    where: str
    wrote: str
    right: str = ""
    why: str = ""
    comment: str = ""
    title: str = ""
    """Its rule, or its kind."""
    lost: float | None = None
    """The points that a mistake takes in harmony homework."""

    @property
    def cost(self) -> str:
        return "" if self.lost is None else "−" * bool(self.lost) + points_text(self.lost)

    @property
    def comment_line(self) -> str:
        return self.comment and say("comment", "Comment: {comment}", comment=self.comment)


def entries_of(
    score: Score, found: Proofreading, decisions: Decisions, naming: Naming
) -> list[Entry]:
    """The mistakes in order, and then the doubts and comments."""
    comments, lost = dict(decisions.note_comments), points_lost(found)

    def entry(mark: Mark, group: Sequence[Finding]) -> Entry:
        made = entry_of(score, mark, group, naming, is_homework(found))
        cost = sum(lost[each] for each in group) if group[0] in lost else None
        return replace(made, comment=comments.pop(made.place, ""), lost=cost)

    mistakes = [entry(Mark.MISTAKE, group) for group in found.numbered]
    others = [entry(Mark.DOUBT, [doubt]) for doubt in found.doubts]
    others += _comments(score, comments, naming)
    others.sort(key=lambda each: each.place)
    return [
        *(replace(each, label=str(at + 1)) for at, each in enumerate(mistakes)),
        *(replace(each, label=_letters(at)) for at, each in enumerate(others)),
    ]


def entry_of(
    score: Score, mark: Mark, group: Sequence[Finding], naming: Naming, is_task: bool = False
) -> Entry:
    first = group[0]
    row = _nearest_row(score, first) if first.row is None else first.row
    wrote, right = (
        page_name(score, row, each, naming) if each else say("no-note", "nothing")
        for each in (first.written, first.right)
    )
    moment = moment_name(score, first.onset, first.measure, title=True)
    voices = homework.voices_of(score, first)
    if first.slip and not score.notes.staff.any():  # A dictation or a drill has no singers.
        voices = ""
    elif first.row is not None and not is_task:  # A plain melody is no soprano.
        voices = voice_name(score, row)
    spot = ", ".join(filter(None, (moment, voices)))
    why = joined(" ", dict.fromkeys(each.reason for each in group))
    if first.kind == "rhythm":
        wrote, right = translated(first.written_rhythm) or wrote, translated(first.right_rhythm)
    elif first.kind != "extra" and first.right is None:
        right = ""
    elif first.row is None and first.length is None:
        if first.onset > score.notes.measures.onset[first.measure]:
            spot = say("at-the-end", "At the end")
        else:
            spot = say("before", "Before {measure}", measure=measure_phrase(score, first.measure))
        right = say_count("notes", "{count} note", "{count} notes", len(group))
    return Entry(
        mark=mark,
        findings=group,
        place=place_of(score, first),
        row=None if is_of_numeral(first) else first.row,
        where=spot,
        wrote=wrote,
        right=right + "?" * (mark is Mark.DOUBT),
        why=why,
        title=finding_title(first),
    )


def out_of(mark: float, total: float) -> str:
    """
    >>> out_of(17.5, 20), out_of(87.5, 100)
    ('17.5 / 20', '87.5%')
    """
    if total == 100:
        return mark_text(mark)
    return say("out-of", "{mark} / {total}", mark=points_text(mark), total=points_text(total))


def mark_of(work: Work) -> str:
    """Empty for none. The mark for spelling alone must not pass for that of the whole work."""
    if work.mark is None:
        return ""
    mark, found = out_of(work.mark, work.grading.total), work.proofreading
    if found is None or work.decisions.percent is not None:
        return mark
    if is_homework(found) and found.points != (work.mark, work.grading.total):
        return f"{homework.points_text(found)}, {mark}"
    if is_spelling_only(found):
        return say("spelling-mark", "Spelling only: {mark}", mark=mark)
    return mark


def counted_in(work: Work) -> Proofreading | None:
    """None unless it gives a mark."""
    return None if why_no_mark(work) else work.proofreading


def tally_of(found: Proofreading, doubts: int) -> Sentence:
    if is_spelling_only(found) and not (found.mistakes or doubts):
        return say("no-misspellings", "No misspellings")
    return counts_of(len(found.mistakes), doubts)


def students_sheet(score: Score) -> Sheet:
    """The notes as they were written. A MIDI file has to be spelled."""
    if score.spellings is not None:
        return Sheet(score, boxed=True)
    estimate = analyse(score)
    return Sheet(score, estimate.spellings, estimate.signatures, boxed=True)


def analysed_sheet(score: Score, naming: Naming) -> Sheet:
    """With the keys, numerals and cadences of the notes as they were written."""
    sheet, analysis = students_sheet(score), analyse(score)
    harmony = analysis.harmony_of(
        analysis.spellings if score.spellings is None else score.spellings
    )
    return with_numerals(sheet, harmony, analysis.corrections, naming)


def numbered_sheet(sheet: Sheet, entries: Sequence[Entry]) -> Sheet:
    """A missing note is drawn in. If its measure is not there, the nearest note has its number."""
    score = sheet.score
    marks: dict[int, Mark] = {}
    labels: dict[int, list[str]] = {}
    missing: dict[int, MissingNote] = {}
    for entry in entries:
        row = entry.row
        if any(map(is_of_numeral, entry.findings)):
            continue
        if row is None and (note := missing_note(score, entry.findings[0])):
            row = len(score.notes) + len(missing)
            missing[row] = note
        elif row is None:
            row = _nearest_row(score, entry.findings[0])
        labels.setdefault(row, []).append(entry.label)
        marks.setdefault(row, entry.mark)
    tags = {row: ", ".join(each) for row, each in labels.items()}
    mistakes, doubts = (
        {each: entry.label for entry in entries if entry.mark is mark for each in entry.findings}
        for mark in (Mark.MISTAKE, Mark.DOUBT)
    )
    sheet = replace(sheet, marks=marks, tags=tags, missing=missing)
    return with_advice(sheet, mistakes, doubts, mistakes | doubts)


def where(score: Score, row: int) -> str:
    notes = score.notes
    moment = moment_name(score, float(notes.onset[row]), int(notes.measure[row]), title=True)
    return f"{moment}, {voice_name(score, row)}"


def page_name(score: Score, row: int, note: Pitch, naming: Naming) -> str:
    """With its octave, as the player of that row reads it."""
    fifths, semitones = transposition(score, row)
    written = note.spelling - fifths
    return pitch_name(written, note.midi - semitones, naming)


def _comments(score: Score, comments: dict[Place, str], naming: Naming) -> Iterator[Entry]:
    for place, comment in comments.items():
        if (row := row_at(score, place)) is not None:
            own = score.spellings
            yield Entry(
                mark=Mark.COMMENT,
                place=place,
                row=row,
                where=where(score, row),
                wrote=""
                if own is None
                else page_name(
                    score, row, Pitch(int(own[row]), int(score.notes.midi[row])), naming
                ),
                comment=comment,
            )


def _nearest_row(score: Score, finding: Finding) -> int:
    notes = score.notes
    elsewhere = (notes.staff != finding.staff) * (notes.onset[-1] + 1)
    return int(np.argmin(np.abs(notes.onset - finding.onset) + elsewhere))


def _letters(index: int) -> str:
    """a to z, then aa."""
    more, last = divmod(index, 26)
    return (_letters(more - 1) if more else "") + chr(ord("a") + last)
