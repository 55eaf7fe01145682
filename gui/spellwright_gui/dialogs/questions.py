"""Dialogs with a single question."""

from PySide6.QtWidgets import QMessageBox, QWidget

from spellwright.base.sentences import say
from spellwright_gui.dialogs.form import Form, MeasureBox, ask
from spellwright_gui.model.document import Document
from spellwright_gui.widgets import message_box

Answer = QMessageBox.StandardButton


class MeasureDialog(Form):
    """Asks which measure to go to."""

    def __init__(self, parent: QWidget, document: Document, measure: int) -> None:
        super().__init__(parent, "Go to Measure", "Go")
        self.measure = MeasureBox(document.score.measure_numbers, measure, "Measure")
        self.measure.selectAll()
        self.form.addRow("&Measure", self.measure)


def ask_about_unsaved_work(parent: QWidget, document: Document) -> Answer:
    """Save, Discard or Cancel."""
    text = say(
        "unsaved",
        "Your corrections to “{title}” are not saved. Save them first?",
        title=document.title,
    )
    box = message_box(parent, "Unsaved Corrections", text)
    box.setIcon(QMessageBox.Icon.Warning)
    box.setStandardButtons(Answer.Save | Answer.Discard | Answer.Cancel)
    box.setDefaultButton(Answer.Save)
    ask(box)
    return box.standardButton(box.clickedButton())
