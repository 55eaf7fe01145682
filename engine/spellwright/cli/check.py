"""`spellwright check`."""

from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path

from spellwright.base.errors import SpellwrightError
from spellwright.base.files import make_folder, write_atomically
from spellwright.base.sentences import say
from spellwright.cli import arguments as flags
from spellwright.cli import outputs
from spellwright.cli.batch import complain, each, load_reference, warn
from spellwright.exports import findings
from spellwright.exports.marks import MARKS_FILE, export_marks
from spellwright.marking.classwork import common_mistakes
from spellwright.marking.classwork.decisions import Decisions
from spellwright.marking.classwork.files import files_in, is_named_as_model
from spellwright.marking.classwork.saving import with_saved_decisions
from spellwright.marking.classwork.work import Work, marked
from spellwright.marking.model_answer import check_model_answer
from spellwright.model.findings import kind_name

ExportSheets = Callable[..., None]
_MOST_COMMON = 5


def run(arguments: Namespace, export_sheets: ExportSheets) -> int:
    if arguments.out_dir:
        arguments.files = files_in(arguments.files, arguments.reference)
    targets = outputs.by_source(arguments, flags.CHECK_OUTPUTS)
    if arguments.class_pdf and arguments.class_pdf.suffix.lower() != ".pdf":
        raise flags.UsageError(
            say("class-pdf-name", "The name after --class-pdf must end in .pdf.")
        )
    if reference := load_reference(arguments.reference):
        check_model_answer(reference)
    elif len(targets) > 1:
        for path in filter(is_named_as_model, targets):
            said = say(
                "unused-model", "Only the spelling is checked, unless this is the --reference."
            )
            warn(said, path)
    # Even with -o: the marked copy must not take the place of the student's work.
    clashes = outputs.clashes(arguments, targets)
    if arguments.out_dir:
        make_folder(arguments.out_dir)
    saved = {each.path: each.decisions for each in with_saved_decisions(list(targets))}
    job = partial(_check, arguments, targets, saved, export_sheets)
    results = each(job, [path for path in targets if path not in clashes], arguments.jobs)
    works = []
    for path in targets:
        result = SpellwrightError(clashes[path]) if path in clashes else next(results)[1]
        work = result if isinstance(result, Work) else Work(path=path, error=str(result))
        if work.error:
            complain(work.error, path)
        for warning in work.warnings:
            warn(warning, path)
        works.append(work)
    if arguments.out_dir:
        export_marks(works, arguments.out_dir / MARKS_FILE)
        for finding, made_by in common_mistakes(works)[:_MOST_COMMON]:
            where = say(
                "common-mistake", "{some} of {all} students, measure {number}, {kind}:",
                some=len(made_by), all=len(works), kind=kind_name(finding.kind),
                number=made_by[0].score.measure_numbers[finding.measure],
            )  # fmt: skip
            print(where, finding.reason)
    if arguments.class_pdf:
        export_sheets(works, arguments.class_pdf, arguments.paper, arguments.naming)
    return int(any(work.error for work in works))


def _check(
    arguments: Namespace,
    targets: dict[Path, Path],
    saved: dict[Path, Decisions],
    export_sheets: ExportSheets,
    path: Path,
) -> Work:
    target, naming = targets[path], arguments.naming
    reference = load_reference(arguments.reference)

    def write(work: Work) -> None:
        assert work.proofreading
        score, ending = work.score, target.suffix.lower()
        if ending == ".pdf":
            export_sheets([work], target, arguments.paper, naming)
        elif ending == ".json":
            write_atomically(target, findings.findings_json(score, work.proofreading))
        else:
            write_atomically(target, findings.findings_musicxml(score, work.proofreading, naming))

    work = Work(path=path, piece=arguments.piece, decisions=saved[path])
    return marked(work, reference, naming, write)
