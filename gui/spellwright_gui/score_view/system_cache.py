"""Keeps the engraved systems in step with the latest sheet, a short job at a time."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import takewhile

import numpy as np
from PySide6.QtCore import QObject, Qt, QTimer, Signal

from spellwright.base.errors import SpellwrightError
from spellwright.model.notes import Ints
from spellwright_gui.engraving import lettering, pages
from spellwright_gui.engraving.engraver import Engraver
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.system import System
from spellwright_gui.engraving.typesetter import Typesetter

# Past either of these, the lines are broken anew.
_SPARE_ACCIDENTALS = 2
"""How many a signature may gain or lose."""
_MOST_RESPELLED = 0.2
"""A share of the notes."""


@dataclass
class _LineBreaks:
    """One choice of line breaks, as far as it has been engraved."""

    sheet: Sheet
    """The one that the breaks were first chosen for, or that it failed on."""
    typesetter: Typesetter
    systems: list[System] = field(default_factory=list)
    engraved_from: list[object] = field(default_factory=list)
    failed: bool = False
    warned: bool = False

    @property
    def reached(self) -> int:
        return self.systems[-1].measures.stop if self.systems else 0

    @property
    def complete(self) -> bool:
        return self.failed or self.reached == self.typesetter.measures.stop


class SystemCache(QObject):
    """Lines keep their measures when notes are respelled, so only those lines are engraved again.

    The measures that the reader is looking at go first.
    """

    changed = Signal()
    failed = Signal(str)
    _finished = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.systems: list[System] = []
        """What there is to show, which may lag behind the sheet."""
        self.visible = range(0)
        self._sheet: Sheet | None = None
        self._layout: _LineBreaks | None = None
        self._stale: set[int] = set()
        self._working = False
        # As with a worker, the window is repainted before the next job competes for the GIL.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._go_on)
        engraver = self._engraver = Engraver()
        self.destroyed.connect(lambda: engraver.close())
        self._thread = ThreadPoolExecutor(1, "engraving")
        self._finished.connect(self._take, Qt.ConnectionType.QueuedConnection)
        with suppress(SpellwrightError):  # The first job will try again, and say so.
            self._engraver.start()
        lettering.load_fonts()

    @property
    def busy(self) -> bool:
        return self._layout is not None and not (self.complete and not self._stale)

    @property
    def complete(self) -> bool:
        return self._layout is None or self._layout.complete

    @property
    def current(self) -> bool:
        """Whether the visible systems show the latest sheet."""
        layout = self._layout
        return layout is not None and self.systems is layout.systems and not self._stale_in_view()

    def show(self, sheet: Sheet | None) -> None:
        self._sheet, layout = sheet, self._layout
        if sheet is None or layout is None or sheet.score is not layout.sheet.score:
            self.systems, self.visible, layout = [], range(0), None
        if sheet is not None and (layout is None or _outgrown(layout, sheet)):
            width = pages.line_width(sheet.score, pages.A4)
            layout = _LineBreaks(sheet, Typesetter(self._engraver, sheet.score, width))
        self._layout, self._stale = layout, set()
        self._find_stale(range(len(layout.systems) if layout else 0))
        self._soon.start()

    def close(self) -> None:
        self.show(None)
        self._engraver.close()
        self._thread.shutdown()

    def _find_stale(self, indices: range) -> None:
        sheet, layout = self._sheet, self._layout
        if sheet is not None and layout is not None:
            self._stale.difference_update(indices)
            self._stale.update(
                index
                for index in indices
                if layout.engraved_from[index] != _content(sheet, layout.systems[index].measures)
            )

    def _go_on(self) -> None:
        sheet, layout = self._sheet, self._layout
        if sheet is None or layout is None or self._working or not self.busy:
            return
        if urgent := self._stale_in_view() or (sorted(self._stale) if layout.complete else []):
            start = urgent[0]
            batch = layout.typesetter.batch(layout.systems[start].measures.start)
            run = takewhile(
                lambda i: i in self._stale and layout.systems[i].measures.start in batch,
                range(start, urgent[-1] + 1),
            )
            old = [layout.systems[index].measures for index in run]
            self._submit(layout, sheet, start, lambda: layout.typesetter.again(sheet, old))
        else:
            start, measure = len(layout.systems), layout.reached
            self._submit(
                layout, sheet, start, lambda: layout.typesetter.systems_from(sheet, measure)
            )

    def _stale_in_view(self) -> list[int]:
        systems = self._layout.systems if self._layout else []
        return [i for i in sorted(self._stale) if systems[i].measures.start in self.visible]

    def _submit(
        self, layout: _LineBreaks, sheet: Sheet, start: int, job: Callable[[], list[System]]
    ) -> None:
        def work() -> list[System]:
            systems = job()
            lettering.load_glyphs(systems)
            return systems

        def report(future: "Future[list[System]]") -> None:
            with suppress(RuntimeError):  # The view has been deleted meanwhile.
                self._finished.emit((layout, sheet, start, future))

        self._working = True
        self._thread.submit(work).add_done_callback(report)

    def _take(self, outcome: tuple[_LineBreaks, Sheet, int, "Future[list[System]]"]) -> None:
        layout, sheet, start, future = outcome
        self._working = False
        if layout is not self._layout:
            self._soon.start()
            return
        error = future.exception()
        if error is None:
            systems = future.result()
            where = slice(start, start + len(systems))
            layout.systems[where] = systems
            layout.engraved_from[where] = [_content(sheet, each.measures) for each in systems]
            self._find_stale(range(where.start, where.stop))
        else:
            # Lines that can no longer be mended must not stay on show with their old spellings.
            layout.failed, layout.sheet = True, self._sheet or sheet
            keep = min(self._stale | {start})
            del layout.systems[keep:], layout.engraved_from[keep:]
            self._stale.clear()
        if layout.complete or layout.reached >= self.visible.stop:
            self.systems = layout.systems
        self._soon.start()
        self.changed.emit()
        if isinstance(error, SpellwrightError):
            self.failed.emit(str(error))
        elif error is not None:
            raise error
        elif layout.typesetter.warning and not layout.warned:
            layout.warned = True
            self.failed.emit(layout.typesetter.warning)


def _spellings(sheet: Sheet) -> Ints | None:
    return sheet.score.spellings if sheet.spellings is None else sheet.spellings


def _content(sheet: Sheet, measures: range) -> object:
    """All of a sheet that the engraving of these measures depends on."""
    spellings = _spellings(sheet)
    rows = sheet.rows(measures)
    around = slice(max(measures.start - 1, 0), measures.stop + 1)
    return (
        sheet.missing_in(measures),
        None if spellings is None else spellings[rows.start : rows.stop].tobytes(),
        (sheet.signatures or sheet.score.signatures or ())[around],
        sheet.modes and sheet.modes[0] == "none",
    )


def _outgrown(layout: _LineBreaks, sheet: Sheet) -> bool:
    """Whether to start afresh: a new spelling gets another try after a failure, too."""
    before, whole = layout.sheet, layout.typesetter.measures
    if layout.failed:
        return _content(before, whole) != _content(sheet, whole)
    if np.mean(np.asarray(_spellings(before)) != _spellings(sheet)) > _MOST_RESPELLED:
        return True
    old, new = (np.abs(each.signatures or each.score.signatures or 0) for each in (before, sheet))
    return bool(np.max(np.abs(new - old)) > _SPARE_ACCIDENTALS)
