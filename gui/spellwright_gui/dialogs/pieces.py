"""Asks which tune or movement of a file to open."""

from PySide6.QtWidgets import QListWidget, QWidget

from spellwright import Score
from spellwright.base.sentences import say_count
from spellwright_gui.dialogs.form import Form

_WIDTH_IN_LINES = 24


class PieceDialog(Form):
    """Lists the titles. Typing a number or double-clicking picks one."""

    def __init__(self, parent: QWidget, score: Score) -> None:
        introduction = say_count(
            "pieces",
            "This file holds {count} piece.",
            "This file holds {count} pieces. Which one do you want?",
            len(score.pieces),
        )
        super().__init__(parent, "Choose a Tune or Movement", "Open", introduction)
        self.titles = QListWidget()
        self.titles.setAccessibleName("Tunes or movements")
        self.titles.setMinimumWidth(_WIDTH_IN_LINES * self.fontMetrics().height())
        self.titles.addItems(
            [f"{number}. {title or 'Untitled'}" for number, title in enumerate(score.pieces, 1)]
        )
        self.titles.setCurrentRow(score.piece - 1)
        self.titles.itemDoubleClicked.connect(self.accept)
        self.form.addRow(self.titles)
        self.titles.setFocus()

    def piece(self) -> int:
        return self.titles.currentRow() + 1
