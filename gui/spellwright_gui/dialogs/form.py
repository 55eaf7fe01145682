"""What the dialogs share."""

from collections.abc import Iterable, Sequence
from typing import Generic, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent, QValidator
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLayout,
    QSpinBox,
    QStyledItemDelegate,
    QWidget,
)

from spellwright.base.languages import CUSTOMS, Language
from spellwright.base.sentences import say
from spellwright.theory.names import is_pickup
from spellwright_gui import widgets
from spellwright_gui.widgets import column, label

Value = TypeVar("Value")
_MOST_OFFERED = 16
Button = QDialogButtonBox.StandardButton


class Form(QDialog):
    """A sentence, some fields, and a button that says what it will do."""

    def __init__(self, parent: QWidget, title: str, verb: str, introduction: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.form = QFormLayout()
        self.form.setVerticalSpacing(12)
        self.form.setHorizontalSpacing(14)
        self.buttons = QDialogButtonBox(Button.Ok | Button.Cancel)
        self.buttons.button(Button.Ok).setText(verb)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        fields = column(self.form, None, self.buttons, spacing=14)
        if introduction:
            fields.insertWidget(0, text := label(introduction, wrap=True))
            text.setMinimumWidth(24 * self.fontMetrics().height())
        self.sides = widgets.row(fields, on=self, spacing=20)
        """A picture can be put beside the fields."""
        self.sides.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        self.sides.setContentsMargins(18, 18, 18, 16)

    def showEvent(self, event: QShowEvent) -> None:
        """The keyboard starts in the first field. Qt would give it to the button."""
        for row in range(self.form.rowCount()):
            item = self.form.itemAt(row, QFormLayout.ItemRole.FieldRole)
            if item and (field := item.widget()) and self.form.isRowVisible(row):
                if field.focusPolicy() != Qt.FocusPolicy.NoFocus:
                    field.setFocus()
                break
        super().showEvent(event)


def ask(dialog: QDialog) -> bool:
    """Run a dialog. It can still be read until control is back in the event loop."""
    accepted = dialog.exec() == QDialog.DialogCode.Accepted
    dialog.deleteLater()
    return accepted


class Picker(QComboBox, Generic[Value]):
    """A drop-down list of values. Qt would turn a tuple or a dataclass into something else."""

    def __init__(self, options: Iterable[tuple[Value, str]], chosen: Value) -> None:
        super().__init__()
        self.setItemDelegate(QStyledItemDelegate(self))  # Qt's own ignores the style sheet.
        self.setMaxVisibleItems(_MOST_OFFERED)
        self.offer(options, chosen)

    def offer(self, options: Iterable[tuple[Value, str]], chosen: Value) -> None:
        texts = dict(options)
        self.clear()
        self._values = list(texts)
        self.addItems(list(texts.values()))
        self.setCurrentIndex(self._values.index(chosen) if chosen in texts else 0)

    def value(self) -> Value:
        return self._values[self.currentIndex()]


class NameBox(QSpinBox):
    """Its value is a place among the names that it shows and takes."""

    def __init__(self, names: Sequence[str], place: int, title: str) -> None:
        self._names = names
        super().__init__()
        self.setAccessibleName(title)
        self.setMinimumWidth(4 * self.fontMetrics().height())
        self.offer(names, place)

    def offer(self, names: Sequence[str], place: int) -> None:
        self._names = names
        self.setRange(0, len(names) - 1)
        self.setValue(place)

    def textFromValue(self, value: int) -> str:
        return self._names[value] if value < len(self._names) else ""

    def valueFromText(self, text: str) -> int:
        # Names can repeat, so the one on show stays what it was.
        if text not in self._names or text == self._names[self.value()]:
            return self.value()
        return self._names.index(text)

    def validate(self, text: str, position: int) -> tuple[QValidator.State, str, int]:
        known = text in self._names
        state = QValidator.State.Acceptable if known else QValidator.State.Intermediate
        return state, text, position


class MeasureBox(NameBox):
    """Its value is a measure's index, and its names are the score's own numbers."""

    def offer(self, names: Sequence[str], place: int) -> None:
        super().offer(names, place)
        self.setSpecialValueText(say("measure-box", "Pickup") if is_pickup(names, 0) else "")


def language_picker(chosen: Language | None) -> Picker[Language | None]:
    """For a sheet, whose readers need not share the teacher's language."""
    options: dict[Language | None, str] = {None: say("sheet-language", "As the window")}
    options |= {language: customs.name for language, customs in CUSTOMS.items()}
    return Picker(options.items(), chosen)
