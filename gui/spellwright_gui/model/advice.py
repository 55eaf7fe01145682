"""From the findings of harmony homework to the lines, arrows and small notes that show them."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from spellwright import Finding, Score
from spellwright.base.sentences import paragraph, say
from spellwright.marking.summary import is_of_numeral
from spellwright.model.findings import Change
from spellwright.model.marks import Mark
from spellwright.theory import pitch
from spellwright.theory.keys import alters, playable
from spellwright_gui.engraving.sheet import Advice, Ghost, Motion, NumeralMark, Sheet
from spellwright_gui.model.places import transposition


def mending(finding: Finding) -> tuple[Change, ...]:
    """Its mend, or else the one note that should have been another. Empty if neither is known."""
    written, right = finding.written, finding.right
    if finding.mend or finding.row is None or is_of_numeral(finding):
        return finding.mend
    if finding.kind == "rhythm" or not (written and right) or written.midi == right.midi:
        return ()
    return (Change(finding.row, right),)


def with_advice(
    sheet: Sheet,
    mistakes: Iterable[Finding],
    doubts: Iterable[Finding] = (),
    labels: Mapping[Finding, str] | None = None,
) -> Sheet:
    """It marks the numerals, with their `labels`. The notes' marks are left to the caller."""
    advice, numerals = {}, list[NumeralMark]()
    for findings, mark in ((mistakes, Mark.MISTAKE), (doubts, Mark.DOUBT)):
        for each in findings:
            if is_of_numeral(each):
                label = (labels or {}).get(each, "")
                numerals.append(NumeralMark(each.onset, mark, each.right_numeral, label))
            elif each.lines or each.arrow or _drawn_mend(each):
                advice[each] = _advice(sheet, each, mark)
    return replace(sheet, advice=advice, numeral_marks=_once_each(numerals))


def green_notes(sheet: Sheet) -> str:
    """A remark for the page, if it has anything in green."""
    notes = any(each.mend or any(m.goal for m in each.motions) for each in sheet.advice.values())
    numerals = any(each.right for each in sheet.numeral_marks.values())
    return paragraph(
        [
            say("green-notes", "A small green note is one that might stand instead.")
            if notes
            else None,
            say("green-numerals", "A green numeral is the right one.") if numerals else None,
        ]
    )


def _once_each(marks: Sequence[NumeralMark]) -> dict[float, NumeralMark]:
    """A numeral and the key before it may both be wrong. The first mark takes all the labels."""
    merged: dict[float, NumeralMark] = {}
    for each in marks:
        first = merged.setdefault(each.onset, each)
        if first is not each:
            label = ", ".join(filter(None, (first.label, each.label)))
            merged[each.onset] = first._replace(right=first.right or each.right, label=label)
    return merged


def _advice(sheet: Sheet, finding: Finding, mark: Mark) -> Advice:
    def motion(start: int, end: int, goal: Ghost | None = None) -> Motion:
        steps = _step(sheet, end) - _step(sheet, start) + (goal.steps if goal else 0)
        return Motion(_last_tied(sheet.score, start, end), end, steps, goal)

    motions = [motion(start, end) for start, end in finding.lines]
    if finding.arrow:
        start, change = finding.arrow
        motions.append(motion(start, change.row, _ghost(sheet, change)))
    return Advice(mark, tuple(motions), tuple(_ghost(sheet, each) for each in _drawn_mend(finding)))


def _drawn_mend(finding: Finding) -> tuple[Change, ...]:
    """An arrow shows its own note, and outside harmony homework the right name is enough."""
    wrong_note = finding.kind in ("figure", "numeral") or (
        finding.kind == "pitch" and finding.costs
    )
    return mending(finding) if wrong_note else finding.mend


def _last_tied(score: Score, start: int, end: int) -> int:
    """A line leaves from the last notehead of a tie."""
    chain = score.notes.struck_row
    return next((row for row in range(end - 1, start, -1) if chain[row] == chain[start]), start)


def _ghost(sheet: Sheet, change: Change) -> Ghost:
    """Its accidental is printed unless the signature and the whole measure agree with it."""
    score, row, spelling = sheet.score, change.row, change.pitch.spelling
    notes, fifths = score.notes, transposition(score, row).fifths
    measure, letter = int(notes.measure[row]), pitch.letter(spelling)
    signatures = sheet.signatures or score.signatures
    signature = playable(signatures[measure] - fifths) if signatures else 0
    beside = range(bisect_left(notes.measure, measure), bisect_left(notes.measure, measure + 1))
    others = {_spelling(sheet, at) for at in beside if notes.staff[at] == notes.staff[row]}
    alter = pitch.accidental(spelling - fifths)
    needed = alter != alters(signature)[pitch.letter(spelling - fifths)] or any(
        pitch.letter(each) == letter and each != spelling for each in others
    )
    steps = pitch.staff_step(*change.pitch) - _step(sheet, row)
    return Ghost(row, steps, alter if needed else None)


def _spelling(sheet: Sheet, row: int) -> int:
    spellings = sheet.score.spellings if sheet.spellings is None else sheet.spellings
    assert spellings is not None, "a MIDI file is spelled before it is marked"
    return int(spellings[row])


def _step(sheet: Sheet, row: int) -> int:
    return pitch.staff_step(_spelling(sheet, row), int(sheet.score.notes.midi[row]))
