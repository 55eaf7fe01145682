"""The command line. What needs Qt is handed in, since the engine may not import it."""

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from pathlib import Path

from spellwright.base.errors import SpellwrightError
from spellwright.base.languages import Language, speaking
from spellwright.base.sentences import say
from spellwright.cli import arguments as flags
from spellwright.cli import spell
from spellwright.cli.batch import complain
from spellwright.model.settings import Settings
from spellwright.transcription.options import MidiOptions

OpenWindow = Callable[
    [Path | None, Settings | None, Path | None, MidiOptions | None, int | None, Language | None],
    int,
]
_FAILED, _MISUSED, _INTERRUPTED = 1, 2, 130


def _no_sheets(*_: object) -> None:
    raise SpellwrightError(say("no-sheets", "Sheets as PDF need the `spellwright` command."))


def run(
    argv: Sequence[str],
    open_window: OpenWindow,
    export_pdf: spell.ExportPdf,
    export_sheets: Callable[..., None] = _no_sheets,
) -> int:
    """Returns the exit status."""
    language = flags.language_in(argv)
    with speaking(language) if language else nullcontext():
        return _run(argv, open_window, export_pdf, export_sheets)


def _run(
    argv: Sequence[str],
    open_window: OpenWindow,
    export_pdf: spell.ExportPdf,
    export_sheets: Callable[..., None],
) -> int:
    try:
        arguments = flags.parse(argv)
        # A short run is largely spent on imports, so each command loads only its own.
        if arguments.command == "check":
            from spellwright.cli import check

            return check.run(arguments, export_sheets)
        if arguments.command == "worksheet":
            from spellwright.cli import worksheet

            return worksheet.run(arguments, export_sheets)
        if arguments.command == "listen":
            from spellwright.cli import listen

            return listen.run(arguments, export_pdf)
        # Made here too, so that a bad flag is reported once and not for each file.
        settings, midi = flags.settings(arguments), flags.midi_options(arguments)
        if arguments.command == "spell":
            return spell.run(arguments, export_pdf)
        if arguments.command == "evaluate":
            from spellwright.cli import evaluate

            return evaluate.run(arguments)
        return open_window(
            arguments.file, settings, arguments.reference, midi, arguments.piece, arguments.language
        )
    except SpellwrightError as error:
        complain(error)
        return _MISUSED if isinstance(error, flags.UsageError) else _FAILED
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader, `head` say, has left. Keep Python from flushing to it on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _FAILED
