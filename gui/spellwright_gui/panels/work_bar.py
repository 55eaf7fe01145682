"""A status bar that shows the progress of the work, with its Cancel button."""

from collections.abc import Sequence

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from spellwright_gui.jobs import Worker
from spellwright_gui.widgets import label, tool_button


class WorkBar(QStatusBar):
    """Follows the first of some workers that is busy."""

    def __init__(self, workers: Sequence[Worker]) -> None:
        super().__init__(sizeGripEnabled=False)
        self._workers = workers
        self._activity = label(muted=True)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress")
        self.progress.setFixedSize(110, 8)
        self.cancel_button = tool_button("Cancel", "Cancel the work")
        self.cancel_button.clicked.connect(self._cancel)
        # Or the score would jump whenever the button comes and goes.
        self.setMinimumHeight(self.cancel_button.sizeHint().height() + 6)
        for widget in (self._activity, self.progress, self.cancel_button):
            self.addPermanentWidget(widget)
        # A progress bar repaints the window at once, even in the middle of a change.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._show_progress)
        for worker in workers:
            worker.changed.connect(self._refresh)
        self._refresh()

    @property
    def worker(self) -> Worker | None:
        return next((worker for worker in self._workers if worker.busy), None)

    def _refresh(self) -> None:
        if worker := self.worker:
            self._activity.setText(f"{worker.activity}…")
            self.cancel_button.setEnabled(worker.percent != 100)  # A printer may have the pages.
            self._soon.start()
        for widget in (self._activity, self.progress, self.cancel_button):
            widget.setVisible(worker is not None)

    def _show_progress(self) -> None:
        if worker := self.worker:
            self.progress.setRange(0, 0 if worker.percent is None else 100)
            self.progress.setValue(worker.percent or 0)

    def _cancel(self) -> None:
        if worker := self.worker:
            worker.cancel()
