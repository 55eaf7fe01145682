"""Dialogs with a single question."""

from PySide6.QtWidgets import QListWidget, QMessageBox, QWidget

from spellwright import Score
from spellwright.base.sentences import say, say_count
from spellwright_gui.dialogs.form import Form, MeasureBox, ask
from spellwright_gui.model.document import Document
from spellwright_gui.widgets import message_box

Answer = QMessageBox.StandardButton
_WIDTH_IN_LINES = 24


class MeasureDialog(Form):
    """Asks which measure to go to."""

    def __init__(self, parent: QWidget, document: Document, measure: int) -> None:
        super().__init__(
            parent, say("question-dialog", "Go to Measure"), say("question-dialog", "Go")
        )
        self.measure = MeasureBox(
            document.score.measure_numbers, measure, say("question-dialog", "Measure")
        )
        self.measure.selectAll()
        self.form.addRow(say("question-dialog", "&Measure"), self.measure)


def ask_about_unsaved_work(parent: QWidget, document: Document) -> Answer:
    """Save, Discard or Cancel."""
    text = say(
        "unsaved",
        "Your corrections to “{title}” are not saved. Save them first?",
        title=document.title,
    )
    box = message_box(parent, say("question-dialog", "Unsaved Corrections"), text)
    box.setIcon(QMessageBox.Icon.Warning)
    box.setStandardButtons(Answer.Save | Answer.Discard | Answer.Cancel)
    box.setDefaultButton(Answer.Save)
    ask(box)
    return box.standardButton(box.clickedButton())


class PieceDialog(Form):
    """Lists the titles. Typing a number or double-clicking picks one."""

    def __init__(self, parent: QWidget, score: Score) -> None:
        introduction = say_count(
            "pieces", "This file holds {count} piece.",
            "This file holds {count} pieces. Which one do you want?", len(score.pieces),
        )  # fmt: skip
        super().__init__(
            parent,
            say("question-dialog", "Choose a Tune or Movement"),
            say("question-dialog", "Open"),
            introduction,
        )
        self.titles = QListWidget()
        self.titles.setAccessibleName(say("question-dialog", "Tunes or movements"))
        self.titles.setMinimumWidth(_WIDTH_IN_LINES * self.fontMetrics().height())
        untitled = say("question-dialog", "Untitled")
        self.titles.addItems(
            [f"{number}. {title or untitled}" for number, title in enumerate(score.pieces, 1)]
        )
        self.titles.setCurrentRow(score.piece - 1)
        self.titles.itemDoubleClicked.connect(self.accept)
        self.form.addRow(self.titles)
        self.titles.setFocus()

    def piece(self) -> int:
        return self.titles.currentRow() + 1
