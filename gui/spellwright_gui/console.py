"""Gets what the command line prints to its reader, on every system."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from spellwright.base.sentences import say

_MOST_LINES = 40
"""A message box does not scroll."""


class _Unseen(io.StringIO):
    """The output of a Windows program that has no console."""

    wanted = True


@contextmanager
def readable_output() -> Iterator[None]:
    """Where there is no console, what was printed is shown in a box at the end."""
    unseen = _Unseen()
    sys.stdout, sys.stderr = sys.stdout or unseen, sys.stderr or unseen
    # Windows gives a pipe or a file its old code page, which has no ♯.
    legacy = sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8" if legacy else None, errors="backslashreplace")
    try:
        yield
    finally:
        if unseen.wanted and (lines := unseen.getvalue().splitlines()):
            more = ["…"] if len(lines) > _MOST_LINES else []
            advice = say("use-cli", "In a terminal, use spellwright-cli, which prints all of this.")
            _show("\n".join([*lines[:_MOST_LINES], *more, "", advice]))


def drop_unseen_output() -> None:
    """The window reports in its own way, and no box should follow its closing."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, _Unseen):
            stream.wanted = False


def _show(text: str) -> None:
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, text, "Spellwright", 0)
