"""The teacher's say in the marks: the class's total, a typed mark, and the bank of comments."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDoubleSpinBox, QMenu, QToolButton, QWidget

from spellwright import Work
from spellwright.base.sentences import say
from spellwright.marking.classwork.grading import FINEST_STEP, HIGHEST_TOTAL, Grading, Rounding
from spellwright.marking.summary import points_text
from spellwright_gui.classwork.session import ClassSession
from spellwright_gui.dialogs.form import Button, Form, Picker
from spellwright_gui.widgets import label, row, without_mnemonics

_STEPS = (FINEST_STEP, 0.1, 0.25, 0.5, 1.0, 5.0)
_WIDEST_COMMENT = 32
"""In lines of text."""


class TotalDialog(Form):
    """Asks what the class's marks are out of, and how they are rounded."""

    def __init__(self, parent: QWidget, grading: Grading) -> None:
        about = say(
            "total", "Each student’s points are scaled to this. A typed mark is not rounded."
        )
        super().__init__(parent, say("total", "Total and Rounding"), say("total", "Apply"), about)
        self.total = QDoubleSpinBox(minimum=1, maximum=HIGHEST_TOTAL, value=grading.total)
        self.total.selectAll()
        steps = sorted({*_STEPS, grading.step})
        self.step = Picker(((each, points_text(each)) for each in steps), grading.step)
        roundings: dict[Rounding, str] = {
            "down": say("rounding", "Down"),
            "nearest": say("rounding", "To the nearest"),
            "up": say("rounding", "Up"),
        }
        self.rounding = Picker(roundings.items(), grading.rounding)
        self.form.addRow(say("total", "Marks are &out of"), self.total)
        self.form.addRow(say("total", "In &steps of"), self.step)
        self.form.addRow(say("total", "&Rounded"), self.rounding)

    def applied_to(self, grading: Grading) -> Grading:
        total, step = self.total.value(), self.step.value()
        return replace(grading, total=total, step=step, rounding=self.rounding.value())


class MarkDialog(Form):
    """Asks for a mark that overrules. `value` is None once it is taken back."""

    def __init__(self, parent: QWidget, work: Work) -> None:
        super().__init__(parent, say("typed", "Type a Mark"), say("typed", "Set"), work.name)
        total, self._taken_back = work.grading.total, False
        self.mark = QDoubleSpinBox(maximum=total, value=work.mark or 0)
        self.mark.setAccessibleName(say("typed", "Mark"))
        out_of = label(say("typed", "out of {total}", total=points_text(total)))
        self.form.addRow(say("typed", "Mark"), row(self.mark, out_of, None))
        self.take_back = self.buttons.addButton(Button.Reset)
        self.take_back.setText(say("typed", "Take It &Back"))
        self.take_back.setEnabled(work.decisions.percent is not None)
        self.take_back.clicked.connect(self._take_back)
        self.mark.setFocus()
        self.mark.selectAll()

    def value(self) -> float | None:
        return None if self._taken_back else self.mark.value()

    def _take_back(self) -> None:
        self._taken_back = True
        self.accept()


class CommentBank(QToolButton):
    """Stands by a field for a comment. It keeps what is `typed`, and can `insert` a kept one."""

    def __init__(
        self, session: ClassSession, typed: Callable[[], str], insert: Callable[[str], object]
    ) -> None:
        super().__init__(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self._session, self._typed, self._insert = session, typed, insert
        self.setText(say("bank", "Kept comments"))
        self.setProperty("role", "dropdown")
        self.setMenu(QMenu(self))
        self.menu().aboutToShow.connect(self._fill)

    def _fill(self) -> None:
        menu, marking, typed = self.menu(), self._session.marking, self._typed().strip()
        kept = marking.grading.comments if marking else ()
        menu.clear()
        for each in kept:
            menu.addAction(self._short(each), partial(self._insert, each))
        menu.addSeparator()
        keep = menu.addAction(say("bank", "&Keep This Comment"), lambda: self._set((*kept, typed)))
        keep.setEnabled(bool(marking and typed) and typed not in kept)
        forget = menu.addMenu(say("bank", "&Forget"))
        forget.setEnabled(bool(kept))
        for each in kept:
            others = tuple(other for other in kept if other != each)
            forget.addAction(self._short(each), partial(self._set, others))

    def _short(self, comment: str) -> str:
        metrics, line = self.fontMetrics(), " ".join(comment.split())
        room = _WIDEST_COMMENT * metrics.height()
        return without_mnemonics(metrics.elidedText(line, Qt.TextElideMode.ElideRight, room))

    def _set(self, comments: tuple[str, ...]) -> None:
        assert self._session.marking
        self._session.set_grading(replace(self._session.marking.grading, comments=comments))
