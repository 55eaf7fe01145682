"""Stacks systems on pages. Lengths here are in millimetres."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from spellwright.musicxml.score import Score
from spellwright_gui.engraving.annotations import numerals, texts
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.system import SPACE, System

MARGIN = 14.0
TITLE_HEIGHT = 12.0
_GAP = 3.5
_MOST_EXTRA_GAP = 7.0
_SPACES_FOR_A_STAFF = 11
_SMALLEST_SPACE = 0.5


class PageSize(NamedTuple):
    """A sheet of paper, in millimetres."""

    width: float
    height: float
    footer: float = 0.0
    """Kept free above the bottom margin."""

    @property
    def line_width(self) -> float:
        return self.width - 2 * MARGIN

    @property
    def text_height(self) -> float:
        return self.height - 2 * MARGIN - self.footer


A4 = PageSize(210.0, 297.0)


@dataclass(frozen=True)
class Placed:
    """A system on a page. A point of its ink lands at `scale` times that point plus (x, y)."""

    system: System
    x: float
    y: float
    scale: float
    top: float
    bottom: float


def line_width(score: Score, paper: PageSize) -> float:
    """In Verovio's units. The more staves, the smaller they are, so that a system fits a page."""
    staves = len(score.staves)
    space = {1: 1.7, 2: 1.55, 3: 1.5}.get(staves, 1.4)
    fitting = (paper.text_height - TITLE_HEIGHT) / (staves * _SPACES_FOR_A_STAFF)
    return paper.line_width / max(min(space, fitting), _SMALLEST_SPACE) * SPACE


def paginate(
    sheet: Sheet, systems: Iterable[System], paper: PageSize, labelled: bool = True
) -> list[list[Placed]]:
    usual_scale = paper.line_width / line_width(sheet.score, paper)
    pages: list[list[Placed]] = [[]]
    y, end = MARGIN + TITLE_HEIGHT, MARGIN + paper.text_height
    for system in systems:
        top = texts.top(system, sheet, labelled)
        height = numerals.bottom(system, sheet) - top
        scale = min(usual_scale, paper.line_width / system.staves.right)
        if pages[-1] and y + height * scale > end:
            pages[-1] = _spread(pages[-1], end)
            pages.append([])
            y = MARGIN
        scale = min(scale, (end - y) / height)
        pages[-1].append(Placed(system, MARGIN, y - top * scale, scale, y, y + height * scale))
        y += height * scale + _GAP
    return pages


def _spread(page: list[Placed], end: float) -> list[Placed]:
    """Share out the room that is left on a full page."""
    extra = min((end - page[-1].bottom) / max(len(page) - 1, 1), _MOST_EXTRA_GAP)
    return [
        Placed(
            at.system, at.x, at.y + i * extra, at.scale, at.top + i * extra, at.bottom + i * extra
        )
        for i, at in enumerate(page)
    ]
