"""What is checked in Proofread, and what can be done with a finding of harmony homework."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow

from spellwright import Finding
from spellwright.base.sentences import say
from spellwright.marking.homework.assignment import Assignment, Task, encoded_rules
from spellwright.reading.loading import SCORE_SUFFIXES
from spellwright_gui.actions import Menu, whenever_open
from spellwright_gui.commands.edit import EditMenu
from spellwright_gui.commands.play import PlayMenu
from spellwright_gui.dialogs import paths
from spellwright_gui.dialogs.form import ask
from spellwright_gui.model.advice import mending
from spellwright_gui.model.document import Document
from spellwright_gui.model.preferences import Preferences
from spellwright_gui.playback.performance import of_finding
from spellwright_gui.session import Session


def _written(document: Document) -> bool:
    """A MIDI file has no Proofread view."""
    return not document.is_midi


class CheckMenu(Menu[Document]):
    """A sheet or rules alone ask for part-writing, as on the command line."""

    def __init__(
        self,
        window: QMainWindow,
        session: Session,
        preferences: Preferences,
        edit: EditMenu,
        play: PlayMenu,
    ) -> None:
        super().__init__(window, say("menu", "&Check"), lambda: session.settled)
        self._session, self._preferences, self._play = session, preferences, play
        tasks: dict[Task | None, QAction] = {
            None: self.action(say("task", "&Spelling")),
            "part-writing": self.action(say("task", "&Part-Writing")),
            "numerals": self.action(say("task", "&Numerals")),
        }
        self.task = self.choice(tasks, self._choose_task, self._task, when=lambda d, _: _written(d))
        self.separate()
        self.choose_sheet = self.add(
            say("command", "The &Given Sheet…"), self._choose_sheet, when=_written,
            tip=say("tip", "The score that was handed out. What it holds earns nothing"),
        )  # fmt: skip
        self.add(
            say("command", "Remo&ve the Given Sheet"),
            lambda: session.assign(replace(self._assignment(), given=None)),
            when=lambda d: d.assignment and d.assignment.given,
        )
        self.choose_rules = self.add(
            say("command", "&Rules of Part-Writing…"), self._choose_rules, when=_written
        )
        self.separate()
        self.setting = self.menu.actions()[:-1]
        """These are in the headline's menu too."""
        self.play_written = self.add(
            say("command", "Play as &Written"), partial(self._hear, mended=False), "W",
            when=self._if_finding(whenever_open), tip=say("tip", "Play the finding’s chords"),
        )  # fmt: skip
        self.play_mended = self.add(
            say("command", "Play &Mended"), partial(self._hear, mended=True), "Shift+W",
            when=self._if_finding(mending), tip=say("tip", "Play them with the right notes"),
        )  # fmt: skip
        self.menu.addAction(edit.dismiss)
        self.follow(session.changed, session.selected, session.opener.changed)

    def _if_finding(self, usable: Callable[[Finding], object]) -> Callable[[Document], object]:
        return lambda _: (finding := self._session.finding) and usable(finding)

    def _task(self) -> Task | None:
        document = self._session.document
        return document.assignment.task if document and document.assignment else None

    def _assignment(self) -> Assignment:
        return self._session.current.assignment or Assignment(rules=self._preferences.last_rules())

    def _choose_task(self, task: Task | None) -> None:
        self._session.assign(task and replace(self._assignment(), task=task))

    def _choose_sheet(self) -> None:
        folder, title = paths.usual_folder(self._preferences), say("dialog", "The Given Sheet")
        if path := paths.ask_to_open(self.window, title, folder, "Scores", SCORE_SUFFIXES):
            self._session.assign_with_sheet(self._assignment(), path)

    def _choose_rules(self) -> None:
        from spellwright_gui.dialogs.rules import RulesDialog

        assignment, folder = self._assignment(), paths.usual_folder(self._preferences)
        dialog = RulesDialog(self.window, assignment.rules, self._session.current.naming, folder)
        if ask(dialog):
            self._preferences.rules = encoded_rules(dialog.value())
            self._session.assign(replace(assignment, rules=dialog.value()))

    def _hear(self, mended: bool) -> None:
        finding = self._session.finding
        assert finding
        self._play.sound(of_finding(self._session.current.score.notes, finding, mended))
