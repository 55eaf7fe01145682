"""What the class is marked for, and by what: a menu, and the same in a row of buttons."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QBoxLayout, QMainWindow, QMenu, QToolButton

from spellwright import Work
from spellwright.base.sentences import say
from spellwright.marking.classwork.saving import Marking
from spellwright.marking.classwork.stored import Check
from spellwright.marking.homework.assignment import BY_RULE
from spellwright.marking.summary import points_text
from spellwright.reading.loading import SCORE_SUFFIXES
from spellwright_gui.actions import Menu, whenever_open
from spellwright_gui.classwork.grading import TotalDialog
from spellwright_gui.classwork.session import ClassSession
from spellwright_gui.dialogs import paths
from spellwright_gui.dialogs.form import ask
from spellwright_gui.dialogs.rules import RulesDialog, rules_title
from spellwright_gui.theme import scale_font
from spellwright_gui.widgets import action_button, label, row, segments, without_mnemonics

_WIDEST_NAME = 6
"""In lines of text."""
_IN_THE_BAR: tuple[Check, ...] = ("spelling", "model-answer", *BY_RULE)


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
            say("command", "&Rules and Points…"), self._choose_rules, when=whenever_open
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
        self.separate()
        self.total = self.add(
            say("command", "&Total and Rounding…"), self._choose_total, when=whenever_open
        )
        self.more = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self.more.setProperty("role", "dropdown")
        self.more.setAccessibleName(say("assignment", "Other tasks"))
        self.more.setMenu(others := QMenu(self.more))
        others.addActions([each for check, each in self.checks.items() if check not in _IN_THE_BAR])
        self._buttons: dict[QAction, QToolButton] = {
            each: action_button(each) for each in (self.sheet, self.rules, self.model, self.total)
        }
        for button in self._buttons.values():
            button.hide()
        session.listed.connect(self._show)
        session.work_changed.connect(self._show)  # The total may have changed.
        self.follow(session.opener.changed, session.listed)

    def bar(self) -> QBoxLayout:
        heading = label(say("assignment", "Check"))
        first = segments(self.checks[each] for each in _IN_THE_BAR)
        return row(heading, first, self.more, *self._buttons.values())

    def _checks(self) -> dict[Check, QAction]:
        return {
            "spelling": self.action(
                say("check", "Check the &Spelling"),
                short=say("check", "Spelling"),
                tip=say("tip", "Only whether each note has its right name"),
            ),
            "model-answer": self.action(
                say("check", "Check &Against a Model Answer"),
                short=say("check", "Against a model"),
                tip=say("tip", "Note for note, for work with one right answer"),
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
            "dictation": self.action(say("check", "&Dictation")),
            "fundamentals": self.action(say("check", "&Fundamentals")),
            "cadences": self.action(say("check", "&Cadences")),
            "non-chord-tones": self.action(say("check", "Non-C&hord Tones")),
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
        other = None if marking.check in _IN_THE_BAR else self.checks[marking.check].iconText()
        self.more.setText(other or say("assignment", "Other tasks"))
        scale_font(self.more, 1, bold=bool(other))
        total = say("assignment", "Out of {total}", total=points_text(marking.grading.total))
        for action, text, shown in (
            (self.sheet, sheet, homework),
            (self.rules, rules_title(marking.rules), homework),
            (self.model, model, marking.check != "spelling"),
            (self.total, total, True),
        ):
            action.setIconText(without_mnemonics(text))
            self._buttons[action].setVisible(shown)

    def _name(self, file: Work) -> str:
        metrics = self.window.fontMetrics()
        room = _WIDEST_NAME * metrics.height()
        return metrics.elidedText(file.path.stem, Qt.TextElideMode.ElideMiddle, room)

    def _choose_check(self, check: Check) -> None:
        if check not in ("spelling", *BY_RULE) and self._session.reference is None:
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
        slips = bool(session.assignment and session.assignment.task not in BY_RULE)
        if ask(dialog := RulesDialog(self.window, rules, naming, self._folder(), slips)):
            session.set_rules(dialog.value())

    def _choose_total(self) -> None:
        marking = self._session.marking
        assert marking
        if ask(dialog := TotalDialog(self.window, marking.grading)):
            self._session.set_grading(dialog.applied_to(marking.grading))

    def _ask(self, title: str) -> Path | None:
        scores = say("class-window", "Scores")
        return paths.ask_to_open(self.window, title, self._folder(), scores, SCORE_SUFFIXES)
