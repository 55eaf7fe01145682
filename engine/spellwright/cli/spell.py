"""`spellwright spell`."""

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

from spellwright.base.errors import SpellwrightError
from spellwright.base.files import make_folder
from spellwright.cli import arguments as flags
from spellwright.cli.batch import complain, each, load_reference, warn
from spellwright.cli.outputs import by_source, clashes
from spellwright.exports import export
from spellwright.marking.comparison import compare
from spellwright.reading.loading import load
from spellwright.spellers.analysing import analyse

ExportPdf = Callable[..., None]


def run(arguments: Namespace, export_pdf: ExportPdf) -> int:
    outputs = by_source(arguments, flags.OUTPUTS)
    load_reference(arguments.reference)
    skipped = clashes(arguments, outputs) if arguments.out_dir else {}
    for path, clash in skipped.items():
        complain(clash, path)
    if arguments.out_dir:
        make_folder(arguments.out_dir)
    failed = bool(skipped)
    job = partial(_spell, arguments, outputs, export_pdf)
    for path, result in each(job, [p for p in outputs if p not in skipped], arguments.jobs):
        if isinstance(result, SpellwrightError):
            failed = True
            complain(result, path)
        else:
            for warning in result:
                warn(warning, path)
    return int(failed)


def _spell(
    arguments: Namespace, outputs: dict[Path, Path], export_pdf: ExportPdf, path: Path
) -> tuple[str, ...]:
    score = load(path, flags.midi_options(arguments), piece=arguments.piece)
    analysis = analyse(score, flags.settings(arguments))
    comparison = compare(score, analysis, load_reference(arguments.reference))
    output = outputs[path]
    write = (
        partial(export_pdf, paper=arguments.paper) if output.suffix.lower() == ".pdf" else export
    )
    write(
        score,
        analysis,
        output,
        annotate=arguments.annotate,
        numerals=arguments.numerals,
        comparison=comparison,
        naming=arguments.naming,
    )
    return score.warnings
