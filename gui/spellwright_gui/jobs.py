"""Engine work off the GUI thread, with progress and cancel."""

import ctypes
import sys
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from spellwright.base.errors import SpellwrightError
from spellwright.model.analysis import Progress

Result = TypeVar("Result")


class _Cancelled(Exception):
    pass


def _return_free_memory() -> None:
    """glibc keeps what each thread has freed, which comes to a whole score or two."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(ctypes.c_size_t(0))


class _JobThread(QThread):
    advanced = Signal()

    def __init__(self, parent: QObject, work: Callable[[Progress], object]) -> None:
        super().__init__(parent)
        self._work: Callable[[Progress], object] | None = work
        self.percent: int | None = None
        self.result: object = None
        self.error: Exception | None = None

    def run(self) -> None:
        work, self._work = self._work, None
        try:
            assert work is not None
            self.result = work(self._report)
        except _Cancelled:
            pass
        except Exception as error:
            self.error = error
        _return_free_memory()

    def _report(self, share: float) -> None:
        if self.isInterruptionRequested():
            raise _Cancelled
        if int(100 * share) != self.percent:
            self.percent = int(100 * share)
            self.advanced.emit()


class Worker(QObject):
    """Does one kind of work. A new job overtakes the last, whose result is then dropped."""

    changed = Signal()
    refused = Signal(str)
    """The message of a SpellwrightError. Any other error is raised again on the GUI thread."""
    abandoned = Signal()
    """The job ended without a result: the user cancelled it, or it failed."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.activity = ""
        self._job: _JobThread | None = None
        self._deliver: Callable[[Any], None] | None = None
        # The window is repainted first: beside a thread that wants the GIL, that is much slower.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._run)

    @property
    def busy(self) -> bool:
        return self._job is not None

    @property
    def percent(self) -> int | None:
        return self._job.percent if self._job else None

    def start(
        self, activity: str, work: Callable[[Progress], Result], deliver: Callable[[Result], None]
    ) -> None:
        self._interrupt()
        self.activity, self._deliver = activity, deliver
        self._job = _JobThread(self, work)
        self._job.advanced.connect(self.changed)
        self._job.finished.connect(self._finish)
        self._soon.start()
        self.changed.emit()

    def drop(self) -> None:
        if self._job:
            self._interrupt()
            self._job = self._deliver = None
            self.changed.emit()

    def cancel(self) -> None:
        if self.busy:
            self.drop()
            self.abandoned.emit()

    def shut_down(self) -> None:
        self.drop()
        for job in self.findChildren(_JobThread):
            job.wait()

    def _run(self) -> None:
        if self._job:
            self._job.start()

    def _interrupt(self) -> None:
        if self._job and self._soon.isActive():
            self._soon.stop()
            self._job.deleteLater()
        elif self._job:
            self._job.requestInterruption()

    def _finish(self) -> None:
        job = self.sender()
        assert isinstance(job, _JobThread)
        result, error, deliver = job.result, job.error, self._deliver
        job.result = job.error = None
        job.wait()
        job.deleteLater()
        if job is not self._job or deliver is None:
            return
        self._job = self._deliver = None
        if error is None:
            deliver(result)
            self.changed.emit()
            return
        self.abandoned.emit()
        self.changed.emit()
        if not isinstance(error, SpellwrightError):
            raise error
        self.refused.emit(str(error))
