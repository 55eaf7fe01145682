"""The controls that say what is checked."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QMenu, QToolButton

from spellwright import Score
from spellwright.base.sentences import say
from spellwright.marking.homework.assignment import BY_RULE
from spellwright_gui.commands.homework import CheckMenu
from spellwright_gui.session import Session
from spellwright_gui.theme import scale_font
from spellwright_gui.widgets import action_button, label, row, tool_button, without_mnemonics

_WIDEST_NAME = 140


def check_button(check: CheckMenu) -> QToolButton:
    """It bears the name of the task, and opens the menu."""
    button = tool_button("", say("check", "What is checked"))
    button.setProperty("role", "dropdown")
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    menu = QMenu(button)
    menu.addActions(check.setting)
    button.setMenu(menu)

    def name_task() -> None:
        chosen = next((each for each in check.task.values() if each.isChecked()), check.task[None])
        button.setText(say("check-task", "Check: {task}", task=chosen.iconText()))

    for action in check.task.values():
        action.toggled.connect(name_task)
    name_task()
    return button


class HomeworkBar(QFrame):
    """Over harmony homework: what was checked, against which sheet and by which rules."""

    def __init__(self, session: Session, check: CheckMenu) -> None:
        super().__init__()
        self.setAccessibleName(say("check", "What was checked"))
        self.setProperty("role", "ruled")
        self._session, self._check = session, check
        self._checked = label(muted=True, wrap=True)
        scale_font(self._checked, 0.92)
        self._rules = action_button(check.choose_rules)
        self._model = action_button(check.choose_model)
        sheet = action_button(check.choose_sheet)
        line = row(self._checked, sheet, self._model, self._rules, on=self)
        line.setStretch(0, 1)
        line.setContentsMargins(14, 4, 12, 4)
        self.hide()
        session.changed.connect(self._refresh)

    def _refresh(self) -> None:
        document = self._session.current
        self.setVisible(document.marks_homework)
        if not (assignment := document.assignment):
            return
        from spellwright_gui.dialogs.rules import rules_title

        found, sheet = document.proofreading, assignment.given
        self._checked.setText(" ".join(found.checked) if found else "")
        given = say("no-sheet", "No given sheet")
        if sheet:
            given = say("given-sheet", "Given: {file}", file=self._name(sheet))
        model = document.model_answer or document.reference
        self._model.setVisible(bool(model) and assignment.task not in BY_RULE)
        if model:
            answer = say("model-answer", "Answer: {file}", file=self._name(model))
            self._check.choose_model.setIconText(answer)
        self._check.choose_sheet.setIconText(given)
        self._check.choose_rules.setIconText(rules_title(assignment.rules))
        self._rules.setVisible(assignment.task == "part-writing")

    def _name(self, score: Score) -> str:
        metrics, middle = self.fontMetrics(), Qt.TextElideMode.ElideMiddle
        return without_mnemonics(metrics.elidedText(score.path.stem, middle, _WIDEST_NAME))
