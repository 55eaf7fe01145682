"""The selected note's chord, with the buttons that play it and overrule it."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from spellwright_gui.engraving.annotations import figures
from spellwright_gui.model.chords import ChordText
from spellwright_gui.model.words import with_raised_figures
from spellwright_gui.widgets import action_button, column, label, row

_SIZE = 1.3
"""Of a numeral, in lines of text."""


class NumeralLabel(QWidget):
    """A numeral with its figures stacked."""

    def __init__(self) -> None:
        super().__init__()
        self.text = ""
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)

    def set_text(self, text: str) -> None:
        self.text = text
        self.setAccessibleName(text)
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        size = _SIZE * self.fontMetrics().height()
        return QSize(round(max(figures.lettered(self.text).width, 1) * size) + 2, round(1.4 * size))

    def paintEvent(self, event: QPaintEvent) -> None:
        size, numeral = _SIZE * self.fontMetrics().height(), figures.lettered(self.text)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            figures.draw(
                painter, numeral, (self.width() - numeral.width * size) / 2, 1.02 * size, size
            )


class ChordRow(QFrame):
    """It is hidden until the harmony is known."""

    def __init__(self, *commands: QAction) -> None:
        super().__init__()
        self.setProperty("role", "inset")
        self.numeral, self.name, self.detail = (
            NumeralLabel(),
            label(wrap=True),
            label(muted=True, wrap=True),
        )
        buttons = (action_button(each, "") for each in commands)
        words = column(self.name, self.detail, spacing=0)
        line = row(self.numeral, words, row(*buttons, spacing=0), on=self, spacing=10)
        line.setStretch(1, 1)
        line.setContentsMargins(10, 4, 4, 4)

    def describe(self, chord: ChordText | None) -> None:
        self.setVisible(chord is not None)
        if chord:
            self.numeral.set_text(chord.numeral)
            self.name.setText(chord.name)
            self.detail.setText(with_raised_figures(chord.detail))
