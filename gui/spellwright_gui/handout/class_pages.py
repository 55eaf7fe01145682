"""The pages of a hand-back sheet: a heading, music, then text. In millimetres."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

from PySide6.QtGui import QPainter

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import joined, say, say_count
from spellwright.marking.classwork.work import Work
from spellwright.marking.summary import is_homework, parts_text
from spellwright.model.findings import Proofreading
from spellwright.model.marks import Mark
from spellwright.musicxml.score import Score
from spellwright.theory.names import Naming
from spellwright_gui.classwork.entries import (
    Entry,
    counted_in,
    entries_of,
    mark_of,
    numbered_sheet,
    students_sheet,
    tally_of,
)
from spellwright_gui.engraving import lettering, pages
from spellwright_gui.engraving.engraver import Engraver
from spellwright_gui.engraving.pages import MARGIN, PageSize, Placed
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.system import Run, Text
from spellwright_gui.engraving.typesetter import Typesetter
from spellwright_gui.handout import blocks
from spellwright_gui.handout.blocks import SIZE, Cell, Column, Rule
from spellwright_gui.handout.printing import draw_systems
from spellwright_gui.model.advice import green_notes

_LARGE, _SMALL = 6.2, 3.5
_UNDER_MUSIC, _UNDER_HEADING = 5.0, 14.0
_RIGHT_SHARE = 0.42
_ENTRY_WIDTHS = (9, 48, 25, 26, 74)
_HOMEWORK_WIDTHS = (8, 38, 34, 88, 14)


@dataclass(frozen=True)
class StudentPages:
    """Engraved and ready to paint, once `text` is filled."""

    sheet: Sheet | None
    """None for a hand-in that is no score. Its one page of music is empty."""
    paper: PageSize
    music: list[list[Placed]]
    text: Column
    heading: Sequence[Text | Rule]
    name: str
    """On the later pages, so that a loose one finds its owner."""

    def __len__(self) -> int:
        return len(self.music) + len(self.text.pages) - 1

    def draw_page(self, painter: QPainter, number: int) -> None:
        """The painter must be set to millimetres."""
        blocks.draw(painter, self._running_head(number) if number else self.heading, self.paper)
        if self.sheet and number < len(self.music):
            draw_systems(painter, self.music[number], self.sheet)
        if (after := number - len(self.music) + 1) >= 0:
            blocks.draw(painter, self.text.pages[after], self.paper)

    def _running_head(self, number: int) -> list[Text]:
        name = lettering.fitted(Run(self.name, _SMALL), self.paper.line_width * 0.8)
        page = Run(say("page", "{page} of {pages}", page=number + 1, pages=len(self)), _SMALL)
        right = self.paper.width - MARGIN
        return [Text(MARGIN, MARGIN - 4, 0.0, [name]), Text(right, MARGIN - 4, 1.0, [page])]


def _student_pages(
    sheet: Sheet, left: tuple[str, str], right: tuple[str, str], paper: PageSize, engraver: Engraver
) -> StudentPages:
    score, labelled = sheet.score, any(sheet.key_labels)
    typesetter = Typesetter(engraver, score, pages.line_width(score, paper), None, labelled)
    music = pages.paginate(sheet, typesetter.all_systems(sheet), paper, labelled)
    text = Column(paper, music[-1][-1].bottom + _UNDER_MUSIC)
    if typesetter.warning:
        text.paragraph("", typesetter.warning)
    return StudentPages(sheet, paper, music, text, heading_of(left, right, paper), left[0])


def heading_of(left: tuple[str, str], right: tuple[str, str], paper: PageSize) -> list[Text | Rule]:
    """Each side has a large line and a small one."""
    heading: list[Text | Rule] = [Rule(MARGIN + 8.5)]
    for at, (size, y) in enumerate(((_LARGE, MARGIN + 1), (_SMALL, MARGIN + 6.5))):
        second = lettering.fitted(Run(right[at], size, not at), paper.line_width * _RIGHT_SHARE)
        room = paper.line_width - lettering.width([second]) - _LARGE
        heading.append(Text(MARGIN, y, 0.0, [lettering.fitted(Run(left[at], size, not at), room)]))
        heading.append(Text(paper.width - MARGIN, y, 1.0, [second]))
    return heading


def hand_back_pages(
    work: Work, paper: PageSize, naming: Naming, engraver: Engraver
) -> StudentPages:
    """What a student gets back: their own notes with numbered marks, and a list."""
    by_hand = mark_of(work), say("sheet", "Marked by your teacher")
    mark = ("", say("sheet", "Not marked")) if work.mark is None else by_hand
    if (score := _score_of(work)) is None:
        text = Column(paper, MARGIN + _UNDER_HEADING)
        if work.decisions.comment:
            text.paragraph(say("sheet", "Comment"), work.decisions.comment)
        heading = heading_of((work.name, work.attempt.name), mark, paper)
        return StudentPages(None, paper, [[]], text, heading, work.name)
    found = work.proofreading or Proofreading()
    entries = entries_of(score, found, work.decisions, naming)
    sheet = numbered_sheet(students_sheet(score), entries)
    about = " · ".join(filter(None, (score.title, work.attempt.name)))
    tally = tally_of(found, doubts=0)
    if not is_homework(found):
        tally = say_count(
            "tally", "{mistakes} in {count} note", "{mistakes} in {count} notes", found.notes,
            mistakes=tally,
        )  # fmt: skip
    if counted_in(work) and work.decisions.percent is None:
        mark = mark_of(work), tally
    laid = _student_pages(sheet, (work.name, about), mark, paper, engraver)
    if found.checked:
        details = "\n".join(filter(None, (joined(" ", found.checked), parts_text(found))))
        laid.text.paragraph(say("sheet", "What was checked"), details)
    if work.decisions.comment:
        laid.text.paragraph(say("sheet", "Comment"), work.decisions.comment)
    for counts in (True, False):
        chosen = [each for each in entries if (each.mark is Mark.MISTAKE) == counts]
        (_homework_table if is_homework(found) else _notes_table)(laid.text, chosen, counts)
    if remarks := joined(" ", filter(None, (*found.warnings, *_legend(sheet, entries)))):
        laid.text.paragraph("", remarks)
    return laid


def has_sheet(work: Work) -> bool:
    """Whether there is anything to tell the student."""
    decisions = work.decisions
    said = decisions.comment or decisions.note_comments
    return bool(work.proofreading or said or decisions.percent is not None)


def _score_of(work: Work) -> Score | None:
    if work.proofreading:
        return work.score
    with suppress(SpellwrightError):
        return work.score if work.data else None
    return None


def _legend(sheet: Sheet, entries: Sequence[Entry]) -> Iterator[str]:
    yield green_notes(sheet)
    if sheet.missing:
        yield say("brackets", "A note in brackets is one that you left out.")
    if any(cost for each in entries if each.lost == 0 for _, cost in each.findings[0].costs):
        yield say("spent", "A mistake costs 0 where what it spoils has no point left.")


def _notes_table(text: Column, entries: Sequence[Entry], counts: bool) -> None:
    place = say("column", "Where") if counts else say("column", "Not counted")
    right = say("column", "It should be") if counts else say("column", "It might be")
    titles = "", place, say("column", "You wrote"), right, say("column", "Why")
    rows = [
        [*_place_cells(each), [Run(each.wrote, SIZE)], _bold(each.right), _why(each)]
        for each in entries
    ]
    text.table(titles, _ENTRY_WIDTHS, rows)


def _homework_table(text: Column, entries: Sequence[Entry], counts: bool) -> None:
    place = say("column", "Where") if counts else say("column", "Not counted")
    titles = "", place, say("column", "Rule"), say("column", "Why")
    rows = [
        [*_place_cells(each), _bold(each.title), _why(each), _bold(each.cost)] for each in entries
    ]
    text.table([*titles, say("column", "Points") if counts else ""], _HOMEWORK_WIDTHS, rows)


def _place_cells(entry: Entry) -> list[Cell]:
    return [_bold(entry.label), [Run(entry.where, SIZE)]]


def _bold(words: str) -> Cell:
    return [Run(words, SIZE, bold=True)]


def _why(entry: Entry) -> Cell:
    return [Run(entry.why, SIZE), Run(entry.comment_line, SIZE, italic=True)]
