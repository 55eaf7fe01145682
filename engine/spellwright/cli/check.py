"""`spellwright check`."""

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from spellwright.base.errors import SpellwrightError
from spellwright.base.files import identity, make_folder, write_atomically
from spellwright.base.sentences import Sentence, paragraph, say
from spellwright.cli import arguments as flags
from spellwright.cli import outputs
from spellwright.cli.batch import complain, each, load_reference, warn
from spellwright.exports import findings
from spellwright.exports.marks import export_marks, file_names
from spellwright.marking.classwork import common_mistakes
from spellwright.marking.classwork.files import MARKS_FILE, WORKBOOK_FILE
from spellwright.marking.classwork.opening import works_in
from spellwright.marking.classwork.work import Work, marked
from spellwright.marking.homework.assignment import (
    Assignment,
    Task,
    assignment_of,
    check_assignment,
)
from spellwright.marking.model_answer import check_model_answer
from spellwright.marking.places import moment_name
from spellwright.marking.summary import checked_in, finding_title, is_homework
from spellwright.model.findings import kind_name
from spellwright.musicxml.programs import NATIVE_SUFFIXES
from spellwright.reading.loading import load

ExportSheets = Callable[..., None]
_MOST_COMMON = 5


def run(arguments: Namespace, export_sheets: ExportSheets) -> int:
    targets = outputs.by_source(arguments, flags.CHECK_OUTPUTS)
    if arguments.class_pdf and arguments.class_pdf.suffix.lower() != ".pdf":
        raise flags.UsageError(
            say("class-pdf-name", "The name after --class-pdf must end in .pdf.")
        )
    if arguments.rules and not (arguments.task or arguments.given):
        raise flags.UsageError(say("rules-alone", "--rules needs --task part-writing."))
    _assignment.cache_clear()
    assignment = _assignment(arguments.task, arguments.given, arguments.rules)
    own = [path for path in (arguments.out_dir, arguments.output, arguments.class_pdf) if path]
    works = works_in(list(targets), arguments.reference, assignment, own)
    if arguments.output:
        works = [_only_score(works)]
        targets = {works[0].path: arguments.output}
    else:
        students = (work.hand_in.student for work in works)
        names = file_names(students, f".{arguments.format or 'musicxml'}")
        targets = {w.path: arguments.out_dir / name for w, name in zip(works, names, strict=True)}
    if reference := load_reference(arguments.reference):
        check_model_answer(reference)
    elif len(works) > 1 and not assignment:
        said = say("unused-model", "Only the spelling is checked, unless this is the --reference.")
        for work in (work for work in works if work.hand_in.is_named_as_model):
            warn(said, work.path)
    if assignment and assignment.task != "fundamentals":  # A drill may bring its own answers.
        check_assignment(assignment, reference)
    # Even with -o: the marked copy must not take the place of the student's work.
    clashes = outputs.clashes(arguments, targets)
    for path, target in targets.items() if arguments.given else ():
        if identity(target) == identity(arguments.given):
            said = say("replaces-sheet", "Skipped, since {output} is the sheet.", output=target)
            clashes[path] = said
    _warn_of_the_saved_marking(works)
    if arguments.out_dir:
        make_folder(arguments.out_dir)
    jobs = [(work, targets[work.path]) for work in works if work.path not in clashes]
    results = each(partial(_check, arguments, export_sheets), jobs, arguments.jobs)
    for at, work in enumerate(works):
        if work.path in clashes:
            work = replace(work, error=work.attempt.file.problem or clashes[work.path])
        else:
            result = next(results)[1]
            work = result if isinstance(result, Work) else replace(work, error=str(result))
        if work.error and not _is_stray(work):
            complain(work.error, work.path)
        for warning in [work.error] if _is_stray(work) else work.warnings:
            if warning != work.caveat:
                warn(warning, work.path)
        works[at] = work
    if arguments.out_dir:
        for name in (MARKS_FILE, WORKBOOK_FILE):
            export_marks(works, arguments.out_dir / name)
        _print_common_mistakes(works)
    for sentence in checked_in(work.proofreading for work in works):
        print(sentence)
    if arguments.class_pdf:
        export_sheets(works, arguments.class_pdf, arguments.paper, arguments.naming)
    failed = any(work.error and not _is_stray(work) for work in works)
    return int(failed or all(work.error for work in works))


@cache
def _assignment(task: Task | None, given: Path | None, rules: str | None) -> Assignment | None:
    """Once in each process."""
    try:
        sheet = load(given) if given else None
    except SpellwrightError as error:
        unusable = say("bad-sheet", "The sheet {path} cannot be used.", path=given)
        raise SpellwrightError(paragraph([unusable, *error.args])) from error
    return assignment_of(task, sheet, rules or "common")


def _warn_of_the_saved_marking(works: list[Work]) -> None:
    """What concerns a whole class is said once."""
    said: set[str] = set()
    for work in works:
        parts = work.caveat.parts if isinstance(work.caveat, Sentence) else ()
        if new := [each for each in parts if each not in said]:
            warn(paragraph(new), work.path.parent)
            said.update(new)


def _print_common_mistakes(works: list[Work]) -> None:
    """A reason in harmony homework is about one student's own notes, so it is left out."""
    for finding, made_by in common_mistakes(works)[:_MOST_COMMON]:
        score, found = made_by[0].score, made_by[0].proofreading
        share = {"some": len(made_by), "all": len(works)}
        if found and is_homework(found):
            print(say(
                "common-fault", "{some} of {all} students, {moment}: {fault}", **share,
                moment=moment_name(score, finding.onset), fault=finding_title(finding),
            ))  # fmt: skip
        else:
            where = say(
                "common-mistake", "{some} of {all} students, measure {number}, {kind}:", **share,
                kind=kind_name(finding.kind), number=score.measure_numbers[finding.measure],
            )  # fmt: skip
            print(where, finding.reason)


def _only_score(works: list[Work]) -> Work:
    scores = [work for work in works if not work.attempt.file.problem] or works[:1]
    if len(scores) > 1:
        raise flags.UsageError(say("a-class", "-o takes one score: use --out-dir for a class."))
    return scores[0]


def _is_stray(work: Work) -> bool:
    """A loose file that is no score may be the teacher's own, so it does not fail the run."""
    loose = work.hand_in.system == "file" and work.path.suffix.lower() not in NATIVE_SUFFIXES
    return loose and bool(work.attempt.file.problem)


def _check(arguments: Namespace, export_sheets: ExportSheets, job: tuple[Work, Path]) -> Work:
    (unmarked, target), naming = job, arguments.naming
    reference = load_reference(arguments.reference)
    assignment = _assignment(arguments.task, arguments.given, arguments.rules)

    def write(work: Work) -> None:
        assert work.proofreading
        score, ending = work.score, target.suffix.lower()
        if ending == ".pdf":
            export_sheets([work], target, arguments.paper, naming)
        elif ending == ".json":
            write_atomically(target, findings.findings_json(score, work.proofreading))
        else:
            write_atomically(target, findings.findings_musicxml(score, work.proofreading, naming))

    return marked(replace(unmarked, piece=arguments.piece), reference, naming, assignment, write)
