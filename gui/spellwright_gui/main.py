"""The `spellwright` command. Imports are late, so that each kind of run loads only its own."""

from __future__ import annotations

import atexit
import gc
import os
import sys
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pathlib import Path

    from spellwright import MidiOptions, Settings
    from spellwright.base.languages import Language

_OBJECTS_BETWEEN_COLLECTIONS = 500_000


def main() -> int:
    if sys.argv[1:2] == ["--engraver"]:  # A bundle has no Python to start but itself.
        from spellwright_gui.engraving.child import serve

        serve()
        return 0
    # Our matrices are small: more threads only cost time, and fight with --jobs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    if sys.argv[1:2] in (["spell"], ["check"], ["worksheet"], ["evaluate"]):
        # Reading a score makes many objects and little garbage.
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)

    from spellwright import cli
    from spellwright_gui.console import readable_output

    with readable_output():
        return cli.run(sys.argv[1:], _open_window, _export_pdf, _export_sheets)


def _export_pdf(*arguments: Any, **options: Any) -> None:
    from spellwright_gui.handout import export_pdf

    export_pdf(*arguments, **options)


def _export_sheets(*arguments: Any) -> None:
    from spellwright_gui.handout.class_output import export_in_batch

    export_in_batch(*arguments)


def _open_window(
    path: Path | None,
    settings: Settings | None,
    reference: Path | None,
    midi: MidiOptions | None,
    piece: int | None,
    language: Language | None,
) -> int:
    from spellwright import SpellwrightError
    from spellwright.base.sentences import say

    # Qt would abort the process.
    screens = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(map(os.environ.get, screens)):
        raise SpellwrightError(
            say("no-display", "There is no display for the window; `spellwright spell` needs none.")
        )

    gc.disable()  # Starting makes no garbage. `run` turns it on again.
    from spellwright_gui.app import run
    from spellwright_gui.console import drop_unseen_output

    drop_unseen_output()
    return run(path, settings, reference, midi, piece, language)
