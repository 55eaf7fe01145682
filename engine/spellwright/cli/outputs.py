"""Where a command writes: `-o OUT` for one file, or `--out-dir DIR` for many."""

import sys
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from spellwright.base.files import identity
from spellwright.base.sentences import Sentence, say
from spellwright.cli.arguments import UsageError


def by_source(arguments: Namespace, formats: Sequence[str]) -> dict[Path, Path]:
    if bool(arguments.output) == bool(arguments.out_dir):
        raise UsageError(say("one-output", "Give either -o OUT or --out-dir DIR."))
    if arguments.out_dir:
        ending = arguments.format or "musicxml"
        return {path: arguments.out_dir / f"{path.stem}.{ending}" for path in arguments.files}
    if len(arguments.files) > 1:
        raise UsageError(say("several-files", "-o takes one file: use --out-dir for several."))
    ending = checked_ending(arguments.output, formats)
    if arguments.format not in (None, ending):
        raise UsageError(
            say(
                "other-format",
                "--format {format} does not agree with the output's ending.",
                format=arguments.format,
            )
        )
    return {arguments.files[0]: arguments.output}


def checked_ending(output: Path, formats: Sequence[str]) -> str:
    ending = output.suffix.lower().removeprefix(".")
    if ending not in formats:
        endings = ", ".join(f".{name}" for name in formats)
        raise UsageError(
            say("bad-ending", "The output's name must end in one of {endings}.", endings=endings)
        )
    return ending


def clashes(arguments: Namespace, outputs: dict[Path, Path]) -> dict[Path, Sentence]:
    """The files whose output would replace a source, or an earlier file's output."""
    sources = {identity(path) for path in (*outputs, arguments.reference) if path}
    writers: dict[str, Path] = {}
    skipped = {}
    for path, output in outputs.items():
        first = writers.setdefault(_as_the_disk_sees(output), path)
        if identity(output) in sources:
            skipped[path] = say(
                "replaces-source",
                "Skipped, since {output} would replace a source file.",
                output=output,
            )
        elif first != path:
            skipped[path] = say(
                "output-taken",
                "Skipped, since {output} is already the output of {first}.",
                output=output,
                first=first,
            )
    return skipped


def _as_the_disk_sees(output: Path) -> str:
    """The usual disks of Windows and macOS ignore case, and a file to come cannot be asked."""
    return str(output).casefold() if sys.platform in ("win32", "darwin") else str(output)
