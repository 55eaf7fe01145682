"""A line across the window for what the reader should know. It never blocks the work."""

from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame

from spellwright_gui.widgets import label, row, tool_button

_LONGEST = 500


class Banner(QFrame):
    """A message that can be dismissed."""

    def __init__(self, role: Literal["note", "alarm"]) -> None:
        super().__init__()
        self.setAccessibleName("Problem" if role == "alarm" else "Remarks")
        self.setProperty("role", role)
        self._label = label(wrap=True)
        self._label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.close_button = tool_button("", "Dismiss", "x")
        self.close_button.clicked.connect(self.hide)
        line = row(self._label, self.close_button, on=self)
        line.setContentsMargins(14, 3, 6, 3)
        line.setStretch(0, 1)
        self.hide()

    @property
    def text(self) -> str:
        return self._label.text()

    def say(self, text: str) -> None:
        """An empty text takes the banner away."""
        self._label.setText(text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…")
        self.setVisible(bool(text))
