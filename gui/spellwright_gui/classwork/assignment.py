"""What the class is marked for, and by what: a menu, and the same in a row of buttons."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QBoxLayout, QMainWindow, QToolButton

from spellwright import Work
from spellwright.base.sentences import say
from spellwright.marking.classwork.saving import Marking
from spellwright.marking.classwork.stored import Check
from spellwright.reading.loading import SCORE_SUFFIXES
from spellwright_gui.actions import Menu, whenever_open
from spellwright_gui.classwork.session import ClassSession
from spellwright_gui.dialogs import paths
from spellwright_gui.dialogs.form import ask
from spellwright_gui.dialogs.rules import RulesDialog, rules_title
from spellwright_gui.widgets import action_button, label, row, segments, without_mnemonics

_WIDEST_NAME = 9
"""In lines of text."""


class AssignmentMenu(Menu[Marking]):
    """Each choice marks the class again."""

    def __init__(self, window: QMainWindow, session: ClassSession, folder: Callable[[], Path]):
        """`folder` gives where files are first looked for."""
        title = say("menu", "&Assignment")
        super().__init__(window, title, lambda: None if session.opener.busy else session.marking)
        self._session, self._folder = session, folder
        self.checks = self.choice(
            self._checks(), self._choose_check,
            lambda: session.marking and session.marking.check, when=lambda *_: True,
        )  # fmt: skip
        self.separate()
        self.sheet = self.add(
            say("command", "Choose the &Given Sheet…"), self._choose_sheet, when=whenever_open,
            tip=say("tip", "The score that was handed out. What it holds earns nothing"),
        )  # fmt: skip
        self.add(
            say("command", "Remo&ve the Given Sheet"),
            lambda: session.set_given(None),
            when=lambda m: m.given,
        )
        self.rules = self.add(
            say("command", "&Rules of Part-Writing…"), self._choose_rules, when=whenever_open
        )
        self.separate()
        self.model = self.add(
            say("command", "Choose the &Model Answer…"), self._choose_model, "Ctrl+R",
            when=whenever_open,
        )  # fmt: skip
        self.add(
            say("command", "Mark &Without a Model Answer"),
            lambda: session.set_model(None),
            when=lambda m: m.model,
        )
        self._buttons: dict[QAction, QToolButton] = {
            each: action_button(each) for each in (self.sheet, self.rules, self.model)
        }
        for button in self._buttons.values():
            button.hide()
        session.listed.connect(self._show)
        self.follow(session.opener.changed, session.listed)

    def bar(self) -> QBoxLayout:
        heading = label(say("assignment", "Check"))
        return row(heading, segments(self.checks.values()), *self._buttons.values(), spacing=8)

    def _checks(self) -> dict[Check, QAction]:
        return {
            "spelling": self.action(
                say("check", "Check the &Spelling"),
                short=say("check", "Spelling"),
                tip=say("tip", "Only whether each note has its right name"),
            ),
            "model-answer": self.action(
                say("check", "Check &Against a Model Answer"),
                short=say("check", "Against a model answer"),
                tip=say("tip", "For work with one right answer, such as a dictation"),
            ),
            "part-writing": self.action(
                say("check", "Check the &Part-Writing"),
                short=say("check", "Part-writing"),
                tip=say("tip", "Any voicing that keeps the rules, the figures and the numerals"),
            ),
            "numerals": self.action(
                say("check", "Check the &Numerals"),
                short=say("check", "Numerals"),
                tip=say("tip", "The student’s Roman numerals, against the notes"),
            ),
        }

    def _show(self) -> None:
        """Only the buttons that bear on the check are there, and each says what is chosen."""
        marking = self._session.marking
        assert marking
        sheet, model = say("assignment", "Given sheet…"), say("assignment", "Model answer…")
        if marking.given:
            sheet = say("assignment", "Sheet: {file}", file=self._name(marking.given))
        if marking.model:
            model = say("assignment", "Model: {file}", file=self._name(marking.model))
        homework = self._session.assignment is not None
        for action, text, shown in (
            (self.sheet, sheet, homework),
            (self.rules, rules_title(marking.rules), marking.check == "part-writing"),
            (self.model, model, marking.check != "spelling"),
        ):
            action.setIconText(without_mnemonics(text))
            self._buttons[action].setVisible(shown)

    def _name(self, file: Work) -> str:
        metrics = self.window.fontMetrics()
        room = _WIDEST_NAME * metrics.height()
        return metrics.elidedText(file.path.stem, Qt.TextElideMode.ElideMiddle, room)

    def _choose_check(self, check: Check) -> None:
        if check == "model-answer" and self._session.reference is None:
            if path := self._ask(say("class-window", "Model Answer")):
                self._session.set_model(path, check)
        else:
            self._session.set_check(check)

    def _choose_model(self) -> None:
        if path := self._ask(say("class-window", "Model Answer")):
            self._session.set_model(path)

    def _choose_sheet(self) -> None:
        if path := self._ask(say("dialog", "The Given Sheet")):
            self._session.set_given(path)

    def _choose_rules(self) -> None:
        session = self._session
        assert session.marking
        rules, naming = session.marking.rules, session.preferences.naming
        if ask(dialog := RulesDialog(self.window, rules, naming, self._folder())):
            session.set_rules(dialog.value())

    def _ask(self, title: str) -> Path | None:
        scores = say("class-window", "Scores")
        return paths.ask_to_open(self.window, title, self._folder(), scores, SCORE_SUFFIXES)
