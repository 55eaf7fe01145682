"""The process in which Verovio runs.

Verovio holds the GIL, and odd input can crash or hang it, so it is kept out of the window's
process. The child answers pickled jobs on its standard streams until its input closes:
first with the measure after its last line, and then, when it is sent None, with the systems.
"""

import faulthandler
import gc
import os
import pickle
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle
from typing import IO

from spellwright_gui.engraving.system import Job

_MOST_MEMORY = 4 << 30
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
"""Reading an SVG makes many objects and no cycles."""


def serve() -> None:
    try:
        _answer_jobs()
    except Exception:
        # Left to itself, a Windows bundle would show the error and wait, which looks like a hang.
        sys.exit(traceback.format_exc())


def _answer_jobs() -> None:
    # By descriptor, since a windowed program has no sys.stdin. Verovio's chatter goes nowhere.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    if sys.platform == "linux":
        import resource

        _, hard = resource.getrlimit(resource.RLIMIT_DATA)
        if hard == resource.RLIM_INFINITY:
            resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, hard))

    from spellwright_gui.engraving.toolkit import Toolkit

    toolkit = Toolkit()
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    job: Job | None = None
    # Each step waits to be asked, since the parent's reading would also bring a SIGIO.
    for step in cycle((toolkit.break_lines, toolkit.systems)):
        try:
            job = pickle.load(requests) or job
        except EOFError:
            return
        assert job
        with _never_orphaned(replies, 2 * job.seconds, nowhere):
            answer = step(job)
        pickle.dump(answer, replies)
        replies.flush()


@contextmanager
def _never_orphaned(replies: IO[bytes], seconds: float, log: int) -> Iterator[None]:
    """Die if the parent does while Verovio hangs, when no Python code can run to notice it.

    Linux sends a fatal SIGIO as soon as the pipe closes. Elsewhere the watchdog ends the wait.
    """
    _signal_on_close(replies, True)
    faulthandler.dump_traceback_later(seconds, exit=True, file=log)
    try:
        yield
    finally:
        faulthandler.cancel_dump_traceback_later()
        _signal_on_close(replies, False)


def _signal_on_close(pipe: IO[bytes], wanted: bool) -> None:
    if sys.platform == "linux":
        import fcntl

        fcntl.fcntl(pipe, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(pipe, fcntl.F_SETFL, os.O_ASYNC if wanted else 0)


if __name__ == "__main__":
    serve()
