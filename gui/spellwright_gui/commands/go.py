"""Moving through the score with the keyboard."""

import sys
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMainWindow, QMenu

from spellwright.base.sentences import say
from spellwright.model.notes import NoteTable
from spellwright_gui.actions import Menu, Standard, whenever_open
from spellwright_gui.dialogs.form import ask
from spellwright_gui.dialogs.questions import MeasureDialog
from spellwright_gui.model import selection
from spellwright_gui.model.document import Document
from spellwright_gui.model.selection import Selection
from spellwright_gui.panels.score import ScorePanel
from spellwright_gui.session import Session

Move = Callable[[NoteTable, int, int], int]


class GoMenu(Menu[Document]):
    """The commands that move the selection. Two of them stand in the Edit menu."""

    def __init__(
        self, window: QMainWindow, session: Session, score: ScorePanel, edit: QMenu
    ) -> None:
        super().__init__(window, say("menu", "&Go"), lambda: session.document)
        self._session, self._score = session, score
        self.select_all = self.add(
            say("command", "&Select All Notes"),
            self._select_all,
            Standard.SelectAll,
            when=whenever_open,
            menu=edit,
        )
        nothing = partial(session.select, Selection())
        self.add(say("command", "Select Nothing"), nothing, "Esc", when=whenever_open, menu=edit)
        self.next_finding = self.add(
            say("command", "&Next to Review"), partial(self._review, 1), "N",
            when=lambda _: session.review.groups, icon="chevron-down",
        )  # fmt: skip
        self.previous_finding = self.add(
            say("command", "&Previous to Review"), partial(self._review, -1), "P",
            when=lambda _: session.review.groups, icon="chevron-up",
        )  # fmt: skip
        self.separate()
        # macOS would fire a menu's arrow keys whatever has the focus, and lists need their own.
        menu = QMenu(window) if sys.platform == "darwin" else self.menu
        for text, key, move, direction, extend in (
            (say("command", "Next Note"), "Right", selection.along, 1, False),
            (say("command", "Previous Note"), "Left", selection.along, -1, False),
            (say("command", "Note Above"), "Up", selection.across, 1, False),
            (say("command", "Note Below"), "Down", selection.across, -1, False),
            (say("command", "Extend to the Next Note"), "Shift+Right", selection.along, 1, True),
            (
                say("command", "Extend to the Previous Note"),
                "Shift+Left",
                selection.along,
                -1,
                True,
            ),
        ):
            step = partial(self._step, move, direction, extend)
            arrow = self.add(text, step, key, when=whenever_open, menu=menu)
            window.removeAction(arrow)
            arrow.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            score.view.addAction(arrow)
        menu.addSeparator()
        self.why_key = self.add(
            say("command", "&Key of This Measure"),
            lambda: session.select(Selection(label=self._measure())),
            "K",
            when=whenever_open,
        )
        self.add(
            say("command", "Go to &Measure…"), self._go_to_measure, "Ctrl+G", when=whenever_open
        )
        self.follow(session.changed)

    @property
    def _notes(self) -> NoteTable:
        return self._session.current.score.notes

    def _measure(self) -> int:
        """The selection's, or else the first in view."""
        now = self._session.selection
        if now.cursor is not None:
            return int(self._notes.measure[now.cursor])
        return self._score.first_in_view if now.label is None else now.label

    def _step(self, move: Move, direction: int, extend: bool) -> None:
        notes, now = self._notes, self._session.selection
        if now.label is not None and move is selection.along and not extend:
            new = Selection(label=min(max(now.label + direction, 0), len(notes.measures) - 1))
        elif now.cursor is None:
            new = selection.of_notes([selection.first_note_from(notes, self._measure())])
        else:
            row = move(notes, now.cursor, direction)
            new = selection.extended(now, notes, row) if extend else selection.of_notes([row])
        self._session.select(new)

    def _review(self, direction: int) -> None:
        self._session.select(self._session.review.next_to(self._session.selection, direction))

    def _select_all(self) -> None:
        cursor = self._session.selection.cursor
        self._session.select(Selection(frozenset(range(len(self._notes))), cursor, cursor))

    def _go_to_measure(self) -> None:
        dialog = MeasureDialog(self.window, self._session.current, self._measure())
        if ask(dialog):
            self._session.select(Selection(label=dialog.measure.value()))
