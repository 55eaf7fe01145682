"""Lays a handout out on pages, and paints them: for a PDF, a printer or a preview.

Lengths are in millimetres.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPagedPaintDevice, QPageLayout, QPainter

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say
from spellwright.model.analysis import Progress, stage, unwatched
from spellwright.model.marks import Mark
from spellwright.musicxml.score import measures_within
from spellwright_gui.engraving import colours, lettering, pages, painting
from spellwright_gui.engraving.annotations import mark_shapes
from spellwright_gui.engraving.engraver import Engraver
from spellwright_gui.engraving.pages import A4, MARGIN, PageSize, Placed
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.system import Run, Text
from spellwright_gui.engraving.typesetter import Typesetter
from spellwright_gui.handout import blocks
from spellwright_gui.handout.blocks import Column, Rule
from spellwright_gui.model.advice import green_notes
from spellwright_gui.model.homework import Report
from spellwright_gui.model.preferences import Paper
from spellwright_gui.model.words import whose_numerals

_SIZE = 3.1
_LINE = 4.8
_SAMPLE = 4.4
_GAP = 5.0
_REPORT_WIDTHS = (34, 38, 96, 14)
_MM_PER_INCH = 25.4
_ENGRAVING_SHARE = 0.8
"""Of the time; the rest is painting."""
PAPERS: dict[Paper, PageSize] = {"a4": A4, "letter": PageSize(215.9, 279.4)}
_OVERSAMPLING = 2
"""Staff lines are finer than a pixel at this size, and would come out uneven."""


class Legend:
    """Samples of the marks and some remarks, set in lines."""

    def __init__(self, marks: Sequence[Mark], remarks: Sequence[str], paper: PageSize) -> None:
        entries: list[tuple[Mark | None, str]] = [(mark, mark.legend) for mark in marks]
        lines = (lettering.wrapped(Run(words, _SIZE), paper.line_width) for words in remarks)
        entries += [(None, line.text) for each in lines for line in each]
        self._entries: list[tuple[Mark | None, Run, float, int]] = []
        x, line = 0.0, 0
        for mark, words in entries:
            indent = 0 if mark is None else _SAMPLE + 1
            run = lettering.fitted(Run(words, _SIZE), paper.line_width - indent)
            width = indent + lettering.width([run])
            if x and x + width > paper.line_width:
                x, line = 0.0, line + 1
            self._entries.append((mark, run, MARGIN + x + indent, line))
            x += width + _GAP
        self.height = (line + 1) * _LINE if entries else 0.0
        self._first_baseline = paper.height - MARGIN - self.height + _LINE + 2

    def draw(self, painter: QPainter) -> None:
        for mark, run, x, line in self._entries:
            y = self._first_baseline + line * _LINE
            if mark is not None:
                square = QRectF(x - _SAMPLE - 1, y - _SIZE / 3 - _SAMPLE / 2, _SAMPLE, _SAMPLE)
                mark_shapes.draw_sample(painter, mark, square)
            painter.setPen(QColor(colours.of_page().ink))
            lettering.draw_text(painter, Text(x, y, 0.0, [run]))


@dataclass(frozen=True)
class Handout:
    """A sheet, or some of its measures, for paper."""

    sheet: Sheet
    measures: range | None = None
    """By index from 0. None for all."""
    annotated: bool = True
    """Whether it has the sheet's key labels and marks, with their legend."""
    summary: str = ""
    """A line under the legend, such as the key and the accuracy."""
    report: Report | None = None
    """Of harmony homework. It follows the music, if that is annotated."""


@dataclass(frozen=True)
class Booklet:
    """A handout, engraved and laid out on pages."""

    sheet: Sheet
    paper: PageSize
    pages: list[list[Placed]]
    legend: Legend
    text: Sequence[Sequence[Text | Rule]] = ()
    """By page."""

    def draw_page(self, painter: QPainter, number: int) -> None:
        """The painter must be set to millimetres."""
        painter.setPen(QColor(colours.of_page().ink))
        painting.draw_heading(painter, self.sheet.score, number, self.paper)
        draw_systems(painter, self.pages[number], self.sheet)
        for items in self.text[number : number + 1]:
            blocks.draw(painter, items, self.paper)
        self.legend.draw(painter)


def draw_systems(painter: QPainter, page: list[Placed], sheet: Sheet) -> None:
    for placed in page:
        painter.save()
        painter.translate(placed.x, placed.y)
        painter.scale(placed.scale, placed.scale)
        painting.draw_system(painter, placed.system, placed.system.ink(), sheet)
        painter.restore()


def lay_out(
    handout: Handout, paper: PageSize, progress: Progress = unwatched, first_page: bool = False
) -> Booklet:
    """With `first_page`, engraving stops as soon as that page is full."""
    sheet = handout.sheet
    if not handout.annotated:
        sheet = replace(sheet, key_labels=(), marks={}, missing={}, advice={}, numeral_marks={})
    score, labelled = sheet.score, any(sheet.key_labels)
    measures = measures_within(score, handout.measures)
    systems = []
    with Engraver() as engraver:
        typesetter = Typesetter(engraver, score, pages.line_width(score, paper), measures, labelled)
        for system in typesetter.all_systems(sheet):
            systems.append(system)
            progress((system.measures.stop - measures.start) / len(measures))
            if first_page and len(pages.paginate(sheet, systems, paper, labelled)) > 1:
                break
    pinned = labelled and any(each in measures for each in sheet.pinned_measures)
    remarks = [
        say("boxed-keys", "Boxed keys were set by hand.") if pinned else "",
        whose_numerals() if sheet.numerals and score.numerals else "",
        green_notes(sheet),
        handout.summary if handout.annotated else "",
        typesetter.warning,
    ]
    legend = Legend(_marks_used(sheet, measures), remarks, paper)
    paper = paper._replace(footer=legend.height)
    music = pages.paginate(sheet, systems, paper, labelled)
    if not (handout.report and handout.annotated) or systems[-1].measures.stop < measures.stop:
        return Booklet(sheet, paper, music, legend)
    text = _set_report(handout.report, Column(paper, music[-1][-1].bottom + _GAP))
    blank: list[list[Placed]] = [[] for _ in text[1:]]
    return Booklet(sheet, paper, music + blank, legend, [*[()] * (len(music) - 1), *text])


def _set_report(report: Report, column: Column) -> list[list[Text | Rule]]:
    column.paragraph(report.mark, report.checked)
    rows = [
        [
            [Run(each.moment, blocks.SIZE), Run(each.voices, blocks.SIZE)],
            [Run(each.title, blocks.SIZE, bold=each.mark is Mark.MISTAKE)],
            [Run(each.reason, blocks.SIZE)],
            [Run(each.cost, blocks.SIZE)],
        ]
        for each in report.findings
    ]
    titles = (
        say("column", "Where"),
        say("column", "Fault"),
        say("column", "Why"),
        say("column", "Points"),
    )
    column.table(titles, _REPORT_WIDTHS, rows)
    return column.pages


def paint(
    handout: Handout, device: QPagedPaintDevice, progress: Progress | None, final: bool = False
) -> None:
    """The device gets nothing until all is engraved, so a failure there wastes no paper.

    A `final` device cannot take a page back, so the last chance to cancel comes before its first.
    """
    report = progress or unwatched
    size = device.pageLayout().fullRect(QPageLayout.Unit.Millimeter)
    paper = PageSize(size.width(), size.height())
    booklet = lay_out(handout, paper, stage(report, 0, _ENGRAVING_SHARE))
    if final:
        report(1.0)
        report = unwatched
    painter, count = QPainter(), len(booklet.pages)
    if not painter.begin(device):
        raise SpellwrightError(say("no-printer", "The printer cannot be used."))
    try:
        set_to_millimetres(painter, device)
        for number in range(count):
            if number and not device.newPage():
                raise SpellwrightError(
                    say("printer-stopped", "The printer stopped before the last page.")
                )
            booklet.draw_page(painter, number)
            report(1 - (1 - _ENGRAVING_SHARE) * (1 - (number + 1) / count))
    finally:
        painter.end()


def set_to_millimetres(painter: QPainter, device: QPagedPaintDevice) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.scale(device.logicalDpiX() / _MM_PER_INCH, device.logicalDpiY() / _MM_PER_INCH)


def _marks_used(sheet: Sheet, measures: range) -> list[Mark]:
    used = set(map(sheet.marks.get, sheet.rows(measures)))
    used |= {each.mark for each in sheet.numeral_marks_in(measures)}
    return [mark for mark in Mark if mark in used]


def first_page(handout: Handout, paper: Paper, room: QSize, progress: Progress) -> QImage:
    size = PAPERS[paper]
    return picture_of(lay_out(handout, size, progress, first_page=True).draw_page, size, room)


def picture_of(draw_page: Callable[[QPainter, int], None], size: PageSize, room: QSize) -> QImage:
    """The first page, as large as fits `room`, in pixels."""
    scale = _OVERSAMPLING * min(room.width() / size.width, room.height() / size.height)
    image = QImage(
        round(size.width * scale), round(size.height * scale), QImage.Format.Format_RGB32
    )
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(scale, scale)
        draw_page(painter, 0)
    return image.scaled(
        room, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
    )
