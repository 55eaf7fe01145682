"""The parent's side of the child process: start it, give it jobs, and outlive it."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Self

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say
from spellwright_gui.engraving.system import Job, System

Child = subprocess.Popen[bytes]
Broken = Callable[[int], object] | None


class EngraverCrashed(SpellwrightError):
    """The child process ended, or could not be started."""

    def __init__(self) -> None:
        super().__init__(say("engraver-stopped", "The engraver stopped."))


class Engraver:
    """Each thread that is in `engrave` has a child to itself. Any thread may call `close`.

    A child is a plain subprocess, since multiprocessing would import a user's script a second time
    and refuses to start inside a pool's worker.
    """

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._closed = False
        self._children: list[Child] = []
        self._busy: set[Child] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def start(self, count: int = 1) -> Child:
        """Make sure of live children that are idle. They get ready while the caller goes on."""
        with self._lock:
            if self._closed:
                raise EngraverCrashed
            for child in set(self._children) - self._busy:
                if child.poll() is not None:
                    self._end(child)
            while len(self._children) - len(self._busy) < count:
                self._children.append(_spawn())
            return next(child for child in self._children if child not in self._busy)

    def engrave(self, job: Job, broken: Broken = None) -> list[System]:
        """Raises `EngraverCrashed`, or `TimeoutError` if the child hangs. Either way it is gone.

        `broken` is told halfway, once the lines are chosen, at which measure the next will start.
        """
        with self._lock:
            self._busy.add(process := self.start())
        assert process.stdin is not None and process.stdout is not None
        overdue = threading.Event()

        def give_up() -> None:
            overdue.set()
            process.kill()

        timer = threading.Timer(job.seconds, give_up)
        timer.daemon = True
        timer.start()
        try:
            pickle.dump(job, process.stdin)
            process.stdin.flush()
            following: int = pickle.load(process.stdout)
            pickle.dump(None, process.stdin)
            process.stdin.flush()
            if broken:
                broken(following)
            systems: list[System] = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError) as error:
            self._end(process)
            raise (TimeoutError if overdue.is_set() else EngraverCrashed)() from error
        finally:
            timer.cancel()
            with self._lock:
                self._busy.discard(process)
        return systems

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for child in self._children[:]:
                self._end(child)

    def _end(self, child: Child) -> None:
        with self._lock:
            if child in self._children:
                child.kill()
                self._busy.discard(child)
                # Leaving the context closes the pipes and reaps the process.
                with suppress(OSError), child:
                    self._children.remove(child)


def _spawn() -> Child:
    environment = dict(os.environ)
    if getattr(sys, "frozen", False):
        arguments = ["--engraver"]
    else:
        # The child finds the packages that this process found, and none in the user's folder.
        arguments = ["-P", "-m", "spellwright_gui.engraving.child"]
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, map(str, sys.path)))
    try:
        return subprocess.Popen(
            [sys.executable, *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError as error:
        raise EngraverCrashed from error
