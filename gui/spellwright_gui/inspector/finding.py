"""What the inspector shows of a finding in harmony homework."""

from PySide6.QtGui import QAction, QPalette
from PySide6.QtWidgets import QWidget

from spellwright.model.marks import Mark
from spellwright_gui.inspector.chord_row import ChordRow
from spellwright_gui.model.chords import ChordText
from spellwright_gui.model.homework import FindingText
from spellwright_gui.model.words import with_raised_figures
from spellwright_gui.theme import colour_of, scale_font
from spellwright_gui.widgets import action_button, column, label, row


class FindingPage(QWidget):
    """Its rule, voices, cost and reason, with the buttons that play it and dismiss it."""

    def __init__(self, playing: list[QAction], dismiss: QAction, *chord_commands: QAction) -> None:
        super().__init__()
        self._title, self._place = label(wrap=True), label(muted=True, wrap=True)
        self._verdict, self._reason = label(wrap=True), label(wrap=True)
        self._chord = ChordRow(*chord_commands)
        heading = row(column(self._title, self._place, spacing=0), action_button(dismiss))
        heading.setStretch(0, 1)
        buttons = list(map(action_button, playing))
        for each in buttons:  # In a narrow panel, their words give way.
            each.setMinimumWidth(each.sizeHint().height())
        column(
            heading,
            column(self._verdict, self._reason, spacing=3),
            row(*buttons, None, spacing=4),
            self._chord,
            on=self,
            spacing=8,
        )

    def scale_words(self, size: float) -> None:
        scale_font(self._title, 1.3 * size, bold=True)
        scale_font(self._verdict, size, bold=True)
        for each in (self._place, self._chord.detail):
            scale_font(each, 0.92 * size)
        for plain in (self._reason, self._chord.numeral, self._chord.name):
            scale_font(plain, size)

    def describe(self, text: FindingText, chord: ChordText | None) -> None:
        self._title.setText(text.title)
        self._place.setText(" · ".join(filter(None, (text.moment, text.voices))))
        self._verdict.setText(text.verdict)
        ink = QPalette()
        if text.mark is Mark.MISTAKE:
            ink.setColor(QPalette.ColorRole.WindowText, colour_of(text.mark))
        self._verdict.setPalette(ink)
        self._reason.setText(with_raised_figures(text.reason))
        self._chord.describe(chord)
