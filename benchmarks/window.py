"""How quick and how light the window is, on the first movement of the Waldstein sonata.

    python -m benchmarks.window DATA

Times are wall times, so run it on a quiet machine. Without a display it draws off screen.
"""

import argparse
import gc
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from PySide6.QtCore import QEventLoop, Qt, QTimer

from benchmarks import corpora
from spellwright import Score
from spellwright.exports.outcome import Outcome
from spellwright_gui.app import application
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.model.document import Document
from spellwright_gui.model.selection import Selection, of_notes
from spellwright_gui.window import Window

_PARSE = """
import sys, time, music21
start = time.perf_counter()
music21.converter.parse(sys.argv[1], forceSource=True, storePickle=False)
print(time.perf_counter() - start)
"""
_CORRECTIONS = 10
_FILES = 20
_ROUNDS = 2


class Bench:
    """A window, with the means to drive it and to time what it shows."""

    def __init__(self, folder: Path) -> None:
        self.window = Window(folder)
        self.window.resize(1280, 720)
        self.window.show()
        self.session, self.view = self.window.session, self.window.workspace.score.view
        self.peak = 0.0

    @property
    def document(self) -> Document:
        assert self.session.document is not None
        return self.session.document

    def until(self, condition: Callable[[], object], patience: float = 120) -> None:
        loop, timer, start = QEventLoop(), QTimer(interval=5), time.perf_counter()

        def look() -> None:
            if condition() or time.perf_counter() > start + patience:
                loop.quit()

        timer.timeout.connect(look)
        timer.start()
        loop.exec()
        timer.stop()
        if not condition():
            raise SystemExit(f"The window did not get there. {self.window.alarm.text}")

    def pause(self, seconds: float) -> None:
        end = time.perf_counter() + seconds
        self.until(lambda: time.perf_counter() > end)

    def settle(self) -> None:
        self.pause(0.05)
        self.until(lambda: not self.session.busy and not self.view.busy)
        self.peak = max(self.peak, self.megabytes())

    def time_to_screen(
        self, act: Callable[[], object], *wanted: Callable[[Sheet], object]
    ) -> list[float]:
        """Seconds from `act` until a sheet that suits each of `wanted` has been painted."""
        shown: list[tuple[float, Any]] = []
        connection = self.view.shown.connect(
            lambda: shown.append((time.perf_counter(), self.view.sheet))
        )
        start = time.perf_counter()
        act()
        self.until(lambda: any(wanted[-1](sheet) for _, sheet in shown))
        self.view.shown.disconnect(connection)
        return [next(at for at, sheet in shown if suits(sheet)) - start for suits in wanted]

    @contextmanager
    def stalls(self) -> Iterator[list[tuple[float, float]]]:
        """The ticks of a 2 ms timer, as wall time and as this process's CPU time."""
        ticks = []

        def tick() -> None:
            ticks.append((time.perf_counter(), time.process_time()))

        tick()
        timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(tick)
        timer.start()
        yield ticks
        timer.stop()

    def megabytes(self) -> float:
        """Resident, with the engraver's process."""
        own = psutil.Process()
        return sum(each.memory_info().rss for each in (own, *own.children(recursive=True))) / 1e6

    def correct(self, row: int) -> float:
        self.session.select(of_notes([row]))
        self.settle()
        self.pause(0.3)
        before = _spelling(self.document.shown, row)
        press_j = self.window.edit.cycle.trigger
        (seconds,) = self.time_to_screen(press_j, lambda sheet: _spelling(sheet, row) != before)
        self.settle()
        return seconds

    def browse(self) -> None:
        window, bar = self.window, self.view.verticalScrollBar()
        for action in (
            *list(window.analysis.algorithm.values())[::-1],
            *window.view.drawer.values(),
            *list(window.view.source.values())[::-1],
            *[window.go.next_finding] * 10,
            window.view.zoom_in,
            window.view.fit_width,
            window.view.theme.actions()[-1],
            window.go.select_all,
            window.edit.other_side,
            window.edit.undo,
        ):
            action.trigger()
            self.settle()
        self.session.select(Selection(label=0))
        for _ in range(30):
            bar.setValue(bar.value() + bar.pageStep())
            self.pause(0.05)

    def open(self, path: Path) -> None:
        self.session.open(path)
        self.settle()


def _spelling(shown: Sheet | Outcome, row: int) -> int | None:
    return None if shown.spellings is None else int(shown.spellings[row])


def _longest_gap(ticks: list[tuple[float, float]]) -> str:
    """On a busy machine the CPU time tells what was ours."""
    wall, cpu = 1000 * np.diff(ticks, axis=0).max(axis=0)
    return f"{wall:6.0f} ms (by CPU time {cpu:.0f} ms)"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--rounds", type=int, default=_ROUNDS, help=f"of {_FILES} files")
    arguments = parser.parse_args()
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    waldstein = arguments.data / corpora.WALDSTEIN
    running = application()
    print(f"Qt platform {running.platformName()}, load average {psutil.getloadavg()[0]:.1f}")

    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder))
        gc.freeze()  # As `run` does.
        # Opened at once, as from the command line: the engraver's process is still starting.
        with bench.stalls() as loading:
            page, findings, numerals = bench.time_to_screen(
                lambda: bench.session.open(waldstein),
                lambda _: True,
                lambda sheet: sheet.key_labels,
                lambda sheet: sheet.numerals,
            )
            bench.settle()
        print(f"first page on screen          {page:6.2f} s")
        print(f"  with its spellings and keys {findings:6.2f} s")
        print(f"  with its numerals           {numerals:6.2f} s")
        print(f"longest stall while loading   {_longest_gap(loading)}")

        struck = bench.document.score.notes.struck.nonzero()[0].tolist()
        with bench.stalls() as using:
            times = [bench.correct(row) for row in struck[:: len(struck) // _CORRECTIONS + 1]]
            bench.browse()
        print(f"a correction on screen        {1000 * statistics.median(times):6.0f} ms median")
        print(f"  the slowest of {len(times)}           {1000 * max(times):6.0f} ms")
        print(f"longest stall in use          {_longest_gap(using)}")
        print(f"most memory between steps     {bench.peak:6.0f} MB")

        bench.window.view.drawer["compare"].trigger()
        every = corpora.paths(arguments.data, "asap-paper")
        others = every[:: len(every) // _FILES][:_FILES]
        for done in range(arguments.rounds + 1):
            for path in (*(others if done else ()), waldstein):
                bench.open(path)
            scores = sum(isinstance(each, Score) for each in gc.get_objects())
            size = f"{bench.megabytes():15.0f} MB; scores held: {scores}"
            print(f"after {done * _FILES:2} other files {size}")
        bench.session.shut_down()
        bench.window.workspace.shut_down()

    parse = subprocess.check_output([sys.executable, "-W", "ignore", "-c", _PARSE, waldstein])
    print(f"music21 parses the file in    {float(parse):6.2f} s")


if __name__ == "__main__":
    main()
