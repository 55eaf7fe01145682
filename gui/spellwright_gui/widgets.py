"""Small widgets that the panels and dialogs share. Their text is never read as markup."""

from collections.abc import Iterable
from html import escape

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMessageBox,
    QTableView,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from spellwright_gui import icons

_TITLE_BAR = QSize(0, 32)


def label(text: str = "", *, muted: bool = False, wrap: bool = False) -> QLabel:
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    if muted:
        made.setProperty("role", "muted")
    return made


class ElidedLabel(QLabel):
    """One line that ends in an ellipsis rather than widen the window. Its tip is then the whole."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
        self.setToolTip("" if text == self.text() else f"<p>{escape(self.text())}</p>")
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, text)


def tool_button(text: str, name: str, icon: str = "") -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setAccessibleName(name)
    if icon:
        icons.give(button, icon)
    return button


def action_button(action: QAction, role: str = "outlined") -> QToolButton:
    """The roles are those of the style sheet. With none it is a bare icon."""
    button = QToolButton()
    button.setDefaultAction(action)
    button.setAccessibleName(action.text().replace("&", ""))
    button.setProperty("role", role)
    button.setIconSize(QSize(icons.SIZE, icons.SIZE))
    styles = {
        "": Qt.ToolButtonStyle.ToolButtonIconOnly,
        "tool": Qt.ToolButtonStyle.ToolButtonTextUnderIcon,
    }
    button.setToolButtonStyle(styles.get(role, Qt.ToolButtonStyle.ToolButtonTextOnly))
    return button


def segments(actions: Iterable[QAction]) -> QFrame:
    """One control whose parts are the choices."""
    made = frame("segments")
    row(*(action_button(action, "segment") for action in actions), on=made, spacing=0, margin=2)
    return made


def frame(role: str) -> QFrame:
    made = QFrame()
    made.setProperty("role", role)
    return made


Part = QWidget | QLayout | None
"""None takes up the spare room."""


def row(*parts: Part, on: QWidget | None = None, spacing: int = 6, margin: int = 0) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, on, spacing, margin)


def column(
    *parts: Part, on: QWidget | None = None, spacing: int = 6, margin: int = 0
) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, on, spacing, margin)


def _filled(
    layout: QBoxLayout, parts: Iterable[Part], on: QWidget | None, spacing: int, margin: int
) -> QBoxLayout:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    if on:
        on.setLayout(layout)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QWidget):
            layout.addWidget(part)
        else:
            layout.addLayout(part)
    return layout


def without_mnemonics(text: str) -> str:
    """For a menu or a button, where a lone ampersand would vanish."""
    return text.replace("&", "&&")


def style_as_list(table: QTableView, name: str) -> None:
    table.setAccessibleName(name)
    table.setShowGrid(False)
    table.setWordWrap(False)
    table.setTabKeyNavigation(False)
    table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 10)
    table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
    table.horizontalHeader().setHighlightSections(False)
    table.horizontalHeader().setSectionsClickable(False)
    table.horizontalHeader().setStretchLastSection(True)


def resize_within_screen(window: QWidget, size: QSize) -> None:
    window.resize(size.boundedTo(window.screen().availableSize() - _TITLE_BAR))


def bring_forward(window: QWidget) -> None:
    window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
    window.show()
    window.raise_()
    window.activateWindow()


def message_box(parent: QWidget | None, title: str, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setWindowTitle(title)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box
