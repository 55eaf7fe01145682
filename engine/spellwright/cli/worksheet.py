"""`spellwright worksheet`."""

from argparse import Namespace

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say
from spellwright.cli.arguments import UsageError
from spellwright.cli.batch import complain, warn
from spellwright.cli.check import ExportSheets
from spellwright.exports.worksheets import export_worksheet, version_paths
from spellwright.marking.worksheets import versions
from spellwright.musicxml.score import Score
from spellwright.reading.loading import load


def run(arguments: Namespace, export_sheets: ExportSheets) -> int:
    outputs = {False: arguments.output} | ({True: arguments.answers} if arguments.answers else {})
    if any(path.suffix.lower() not in (".pdf", ".musicxml", ".xml") for path in outputs.values()):
        raise UsageError(say("sheet-name", "A worksheet's name must end in .pdf or .musicxml."))
    try:
        score = load(arguments.file, piece=arguments.piece)
        seeds = range(arguments.seed, arguments.seed + arguments.versions)
        measures = _measures(score, arguments.measures)
        sheets, warnings = versions(
            score, arguments.task, seeds, arguments.count, measures, None, arguments.naming
        )
    except SpellwrightError as error:
        complain(error, arguments.file)
        return 1
    files = [arguments.file, *(p for path in outputs.values() for p in version_paths(path, seeds))]
    if len({path.resolve() for path in files}) < len(files):
        raise UsageError(
            say("same-names", "The score, the worksheet and the answer key need a name each.")
        )
    for answers, path in outputs.items():
        if path.suffix.lower() == ".pdf":
            export_sheets(sheets, path, arguments.paper, arguments.naming, answers)
        else:
            for sheet, own in zip(sheets, version_paths(path, seeds), strict=True):
                export_worksheet(sheet, own, answers=answers)
    for warning in (*score.warnings, *warnings):
        warn(warning, arguments.file)
    return 0


def _measures(score: Score, text: str | None) -> range | None:
    """By the score's own numbers, as in 5-12."""
    if text is None:
        return None
    numbers, (first, _, last) = score.measure_numbers, text.partition("-")
    if first not in numbers or (last or first) not in numbers[numbers.index(first) :]:
        raise SpellwrightError(
            say(
                "no-such-measures",
                "The measures run from {first} to {last}, not {asked}.",
                first=numbers[0],
                last=numbers[-1],
                asked=text,
            )
        )
    return range(numbers.index(first), numbers.index(last or first, numbers.index(first)) + 1)
