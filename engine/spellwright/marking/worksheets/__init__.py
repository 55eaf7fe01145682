"""Exercises from a score, each with its answer key."""

from functools import partial
from random import Random
from typing import get_args

from spellwright.base.arguments import checked
from spellwright.base.errors import SpellwrightError, check_choice
from spellwright.harmony.reasons import Passage
from spellwright.marking.comparison import check_belonging
from spellwright.marking.mended import corrected
from spellwright.marking.worksheets import slips
from spellwright.marking.worksheets.clean_copy import clean_copy, without_key
from spellwright.marking.worksheets.naming import key_questions, numeral_questions
from spellwright.marking.worksheets.questions import Worksheet, WorksheetTask
from spellwright.model.analysis import Analysis, Progress, unwatched
from spellwright.model.notes import Ints
from spellwright.musicxml.score import Score, measures_within
from spellwright.spellers.analysing import analyse
from spellwright.spellers.single_accidentals import to_concert
from spellwright.theory.names import Naming

USUAL_COUNTS: dict[WorksheetTask, int] = {"spelling": 5, "keys": 4, "numerals": 10}
_INSTRUCTIONS: dict[WorksheetTask, str] = {
    "spelling": "Misspelled notes: {}. Find each, and give it its right name at the same pitch.",
    "keys": "Name the key at each numbered place.",
    "numerals": "Write the Roman numeral of each numbered chord, with its figures.",
}
_LACKING: dict[WorksheetTask, str] = {
    "spelling": "notes that can be misspelled beyond argument",
    "keys": "places at which the key is clear",
    "numerals": "chords",
}


@checked
def worksheet(
    score: Score,
    task: WorksheetTask,
    *,
    count: int | None = None,
    seed: int = 1,
    measures: range | None = None,
    analysis: Analysis | None = None,
    naming: Naming = "english",
) -> Worksheet:
    """Find the misspelled notes, name the keys, or write the numerals. Each seed has its version.

    `measures` counts from 0. The corrections of `analysis`, or else the file's, shape the answers.
    """
    check_choice("task", task, get_args(WorksheetTask))
    check_choice("naming", naming, get_args(Naming))
    count = USUAL_COUNTS[task] if count is None else int(count)
    if count < 1:
        raise SpellwrightError("A worksheet needs at least one question.")
    measures, analysis = measures_within(score, measures), analysis or analyse(score)
    check_belonging(score, analysis)
    rows = range(*score.notes.measure.searchsorted([measures.start, measures.stop]))
    if not rows:
        raise SpellwrightError("These measures have no notes.")
    spellings, rng = _as_corrected(score, analysis), Random(int(seed))
    passage = Passage(score.notes, spellings, analysis.harmony_of(spellings), score.signatures)
    signatures = analysis.signatures if score.signatures is None else None
    copy_with = partial(clean_copy, score, signatures=signatures, measures=measures, task=task)
    warnings = []
    if task == "spelling":
        sheet, questions = slips.plant(passage, rows.start, copy_with, count, rng, naming)
        warnings += _own_slips(sheet, {each.row for each in questions}, rows.start, analysis)
    elif task == "keys":
        sheet = copy_with(spellings)
        questions = key_questions(passage, rows, score.measure_numbers, count, rng, naming)
    else:
        sheet, questions = (
            copy_with(spellings),
            numeral_questions(passage, rows, count, rng, naming),
        )
    if not questions:
        raise SpellwrightError(f"These measures have no {_LACKING[task]}.")
    if len(questions) < count:
        warnings.append(f"These measures have too few {_LACKING[task]}: {len(questions)}.")
    instructions = _INSTRUCTIONS[task].format(len(questions))
    if task != "spelling" and to_concert(sheet, sheet.signatures or ()).any():
        instructions += " Keys are at concert pitch."
    return Worksheet(
        task=task,
        seed=int(seed),
        title=without_key(score.title) if task == "keys" else score.title,
        instructions=instructions,
        score=sheet,
        questions=tuple(questions),
        warnings=tuple(warnings),
    )


def versions(
    score: Score,
    task: WorksheetTask,
    seeds: range,
    count: int | None,
    measures: range | None,
    analysis: Analysis | None,
    naming: Naming,
    progress: Progress = unwatched,
) -> tuple[list[Worksheet], list[str]]:
    """A worksheet for each seed, and the warnings about them all."""
    analysis, sheets = analysis or analyse(score), []
    make = partial(worksheet, score, task, count=count, measures=measures, naming=naming)
    for done, seed in enumerate(seeds):
        progress(done / len(seeds))
        sheets.append(make(seed=seed, analysis=analysis))
    warnings = list(dict.fromkeys(warning for sheet in sheets for warning in sheet.warnings))
    if (different := len({sheet.questions for sheet in sheets})) < len(sheets):
        warnings.append(f"Only {different} of the versions differ: take more measures.")
    return sheets, warnings


def _as_corrected(score: Score, analysis: Analysis) -> Ints:
    if score.spellings is None:
        return analysis.spellings
    return corrected(score, score.spellings, analysis.corrections)


def _own_slips(sheet: Score, planted: set[int], first: int, analysis: Analysis) -> list[str]:
    """A student would find these too, and the answer key does not have them."""
    called = (each.row for each in slips.verdicts_on(sheet) if each.certain)
    rows = sorted(
        r for r in set(called) - planted if first + r not in analysis.corrections.spellings
    )
    numbers = ", ".join(
        dict.fromkeys(sheet.measure_numbers[at] for at in sheet.notes.measure[rows])
    )
    said = f"The score itself seems misspelled in measure {numbers}: correct or keep that first."
    return [said] * bool(rows)
