"""Paragraphs and tables that follow the music, on as many pages as they need. In millimetres."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from PySide6.QtCore import QLineF
from PySide6.QtGui import QColor, QPainter, QPen

from spellwright_gui.engraving import colours, lettering
from spellwright_gui.engraving.pages import MARGIN, PageSize
from spellwright_gui.engraving.system import Run, Text

SIZE = 3.5
_LINE = 4.5
_PADDING = 1.1
_GUTTER = 2.5
_RULE = 0.15

Cell = Sequence[Run]
"""Each run is a paragraph."""


class Rule(NamedTuple):
    """A line across the page."""

    y: float
    thickness: float = _RULE


@dataclass
class Column:
    """Sets text downwards from `y` on the last page of the music."""

    paper: PageSize
    y: float
    pages: list[list[Text | Rule]] = field(default_factory=lambda: [[]])

    def paragraph(self, heading: str, words: str) -> None:
        self._row([[Run(heading, SIZE, bold=True), Run(words, SIZE)]], [1.0], [])
        self.y += _LINE

    def table(
        self, titles: Sequence[str], shares: Sequence[float], rows: Sequence[Sequence[Cell]]
    ) -> None:
        """`shares` are the columns' widths. Each page repeats the titles."""
        if not rows:
            return
        head = [[Run(title, SIZE, bold=True)] for title in titles]
        if self._room() < 4 * _LINE:
            self._turn(shares, [])
        self._head(head, shares)
        for row in rows:
            self._row(row, shares, head)
            self.pages[-1].append(Rule(self.y))
        self.y += _LINE

    def _head(self, head: Sequence[Cell], shares: Sequence[float]) -> None:
        self._row(head, shares, [])
        self.pages[-1].append(Rule(self.y, 2.5 * _RULE))

    def _row(self, cells: Sequence[Cell], shares: Sequence[float], head: Sequence[Cell]) -> None:
        """It stays on one page unless it is longer than a page."""
        widths = [self.paper.line_width * share / sum(shares) for share in shares]
        lines = [
            [line for run in cell for line in lettering.wrapped(run, width - _GUTTER)]
            for cell, width in zip(cells, widths, strict=True)
        ]
        count = max(map(len, lines))
        if self._room() < count * _LINE + 2 * _PADDING < self.paper.text_height / 2:
            self._turn(shares, head)
        self.y += _PADDING
        for at in range(count):
            if self._room() < _LINE:
                self._turn(shares, head)
            for column, cell in enumerate(lines):
                x, baseline = MARGIN + sum(widths[:column]), self.y + 0.75 * _LINE
                self.pages[-1] += [Text(x, baseline, 0.0, [run]) for run in cell[at : at + 1]]
            self.y += _LINE
        self.y += _PADDING

    def _room(self) -> float:
        return MARGIN + self.paper.text_height - self.y

    def _turn(self, shares: Sequence[float], head: Sequence[Cell]) -> None:
        self.pages.append([])
        self.y = MARGIN
        if head:
            self._head(head, shares)


def draw(painter: QPainter, items: Sequence[Text | Rule], paper: PageSize) -> None:
    ink = QColor(colours.of_page().ink)
    for item in items:
        if isinstance(item, Rule):
            painter.setPen(QPen(ink, item.thickness))
            painter.drawLine(QLineF(MARGIN, item.y, paper.width - MARGIN, item.y))
        else:
            painter.setPen(ink)
            lettering.draw_text(painter, item)
