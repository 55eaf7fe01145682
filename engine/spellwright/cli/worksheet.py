"""`spellwright worksheet`."""

from argparse import Namespace
from functools import partial

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say
from spellwright.cli.arguments import UsageError
from spellwright.cli.batch import complain, warn
from spellwright.cli.check import ExportSheets
from spellwright.exports.worksheets import export_worksheet, sound_paths, version_paths
from spellwright.marking.worksheets import versions, worksheet
from spellwright.marking.worksheets.drills import keys_named
from spellwright.marking.worksheets.tasks import DRILLS
from spellwright.musicxml.score import Score
from spellwright.reading.loading import load
from spellwright.spellers.analysing import analyse


def run(arguments: Namespace, export_sheets: ExportSheets) -> int:
    outputs = {False: arguments.output} | ({True: arguments.answers} if arguments.answers else {})
    if any(path.suffix.lower() not in (".pdf", ".musicxml", ".xml") for path in outputs.values()):
        raise UsageError(say("sheet-name", "A worksheet's name must end in .pdf or .musicxml."))
    task, file = arguments.task, arguments.file
    if file and task in DRILLS:
        raise UsageError(say("drill-with-score", "The task “{task}” takes no score.", task=task))
    if not file and task not in DRILLS:
        raise UsageError(say("needs-score", "The task “{task}” needs a score.", task=task))
    seeds = range(arguments.seed, arguments.seed + arguments.versions)
    sounds = sound_paths(arguments.output, task)
    files = [p for path in outputs.values() for p in version_paths(path, seeds)]
    files += [*sounds, file] if file else []
    if len({path.resolve() for path in files}) < len(files):
        raise UsageError(
            say("same-names", "The score, the worksheet and the answer key need a name each.")
        )
    try:
        score = load(file, piece=arguments.piece) if file else None
        make = partial(
            worksheet,
            score,
            task,
            count=arguments.count,
            measures=_measures(score, arguments.measures),
            analysis=analyse(score) if score else None,
            naming=arguments.naming,
            keys=keys_named(arguments.keys),
            clefs=tuple(arguments.clefs.replace(",", " ").split()),
            instructions=arguments.instructions,
        )
        sheets, warnings = versions(make, seeds)
    except SpellwrightError as error:
        complain(error, file or arguments.output)
        return 1
    for answers, path in (*outputs.items(), *((True, each) for each in sounds)):
        if path.suffix.lower() in (".pdf", ".wav"):
            export_sheets(sheets, path, arguments.paper, arguments.naming, answers)
        else:
            names = [path] if path in sounds else version_paths(path, seeds)
            for sheet, own in zip(sheets, names, strict=False):
                export_worksheet(sheet, own, answers=answers)
    for warning in (*(score.warnings if score else ()), *warnings):
        warn(warning, file or arguments.output)
    return 0


def _measures(score: Score | None, text: str | None) -> range | None:
    """By the score's own numbers, as in 5-12."""
    if text is None:
        return None
    if score is None:
        raise SpellwrightError(say("drill-measures", "A drill has no measures to choose from."))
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
