"""Marking a whole class, and keeping what the teacher has decided about each student's work."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import NamedTuple, get_args

from spellwright.base.arguments import checked
from spellwright.base.errors import check_choice
from spellwright.marking.classwork.grading import shared_name
from spellwright.marking.classwork.opening import works_in
from spellwright.marking.classwork.work import Work, marked
from spellwright.marking.homework.assignment import Rules, Task, assignment_of, check_assignment
from spellwright.marking.model_answer import check_model_answer
from spellwright.model.analysis import Progress
from spellwright.model.findings import Finding
from spellwright.musicxml.score import Score
from spellwright.theory.names import Naming


class CommonMistake(NamedTuple):
    """A mistake as the first of these students made it."""

    finding: Finding
    works: list[Work]


@checked
def mark_class(
    paths: Iterable[str | PathLike[str]] | str | PathLike[str],
    reference: Score | None = None,
    *,
    naming: Naming = "auto",
    progress: Progress | None = None,
    task: Task | None = None,
    given: Score | None = None,
    rules: str | PathLike[str] | Rules = "common",
) -> list[Work]:
    """Mark files, and the hand-ins in folders and zips, each as `proofread` would.

    A file that cannot be marked has its `error`, and the others go on. What a teacher has decided
    about these files in the window is laid over the result. A warning names what of it is not
    applied, and says where the assignment that was saved there differs, which is not used.
    """
    check_choice("naming", naming, get_args(Naming))
    if reference is not None:
        check_model_answer(reference)
    assignment = assignment_of(task, given, rules)
    if assignment and assignment.task != "fundamentals":  # A drill may bring its own answers.
        check_assignment(assignment, reference)
    several = [paths] if isinstance(paths, str | PathLike) else paths
    works = works_in(list(map(Path, several)), reference.path if reference else None, assignment)
    for at, work in enumerate(works):
        works[at] = marked(work, reference, naming, assignment)
        if progress:
            progress((at + 1) / len(works))
    return works


def common_mistakes(works: Iterable[Work]) -> list[CommonMistake]:
    """Those of one kind at one place that several students made, the most frequent first."""
    common: dict[str, CommonMistake] = {}
    for work, found in ((each, each.proofreading) for each in works if each.proofreading):
        for first, *_ in found.numbered:
            entry = common.setdefault(shared_name(found, first), CommonMistake(first, []))
            if entry.works[-1:] != [work]:
                entry.works.append(work)
    shared = (each for each in common.values() if len(each.works) > 1)
    return sorted(shared, key=lambda each: (-len(each.works), each.finding.onset))
