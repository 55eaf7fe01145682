"""What is checked in Proofread, and what can be done with a finding of harmony homework."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import get_args

from PySide6.QtWidgets import QMainWindow

from spellwright import Finding
from spellwright.base.sentences import Sentence, say
from spellwright.marking.homework.assignment import BY_RULE, Assignment, Task, encoded_rules
from spellwright.musicxml.own_task import version_of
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


def task_title(task: Task | None) -> Sentence:
    """For a menu. None is the check of spelling."""
    return {
        None: say("task", "&Spelling"),
        "part-writing": say("task", "&Part-Writing"),
        "numerals": say("task", "&Numerals"),
        "dictation": say("task", "D&ictation"),
        "fundamentals": say("task", "&Fundamentals"),
        "cadences": say("task", "&Cadences"),
        "non-chord-tones": say("task", "Non-Chord &Tones"),
    }[task]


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
        tasks = {task: self.action(task_title(task)) for task in (None, *get_args(Task))}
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
        self.choose_model = self.add(
            say("command", "The Model &Answer…"), self._choose_model,
            when=lambda d: d.assignment and d.assignment.task not in BY_RULE,
        )  # fmt: skip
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
        """It asks for the scores that the task needs. Our own drills know their answers."""
        if task is None:
            self._session.assign(None)
            return
        document, assignment = self._session.current, replace(self._assignment(), task=task)
        model = sheet = None
        drill = task == "fundamentals"
        if task not in BY_RULE and not (drill and version_of(document.score)):
            if not (document.model_answer or document.reference or (model := self._ask_model())):
                return
            if drill and not (assignment.given or (sheet := self._ask_sheet())):
                return
        self._session.assign_with(assignment, sheet, model)

    def _choose_sheet(self) -> None:
        if path := self._ask_sheet():
            self._session.assign_with(self._assignment(), path, None)

    def _choose_model(self) -> None:
        if path := self._ask_model():
            self._session.assign_with(self._assignment(), None, path)

    def _ask_sheet(self) -> Path | None:
        return self._ask(say("dialog", "The Given Sheet"))

    def _ask_model(self) -> Path | None:
        return self._ask(say("dialog", "The Model Answer"))

    def _ask(self, title: str) -> Path | None:
        folder = paths.usual_folder(self._preferences)
        return paths.ask_to_open(
            self.window, title, folder, say("file-kind", "Scores"), SCORE_SUFFIXES
        )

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
