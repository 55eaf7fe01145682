"""Exercises from a score, each with its answer key."""

from functools import partial
from random import Random
from typing import get_args

from spellwright.base.arguments import checked
from spellwright.base.errors import SpellwrightError, check_choice
from spellwright.base.sentences import Sentence, listed, paragraph, say, say_count
from spellwright.harmony.reasons import AnalysedScore
from spellwright.marking.comparison import check_belonging
from spellwright.marking.mended import corrected
from spellwright.marking.worksheets import slips
from spellwright.marking.worksheets.clean_copy import clean_copy, without_key
from spellwright.marking.worksheets.questions import (
    Worksheet,
    WorksheetTask,
    key_questions,
    numeral_questions,
)
from spellwright.model.analysis import Analysis, Progress, unwatched
from spellwright.model.notes import Ints
from spellwright.musicxml.score import Score, measures_within
from spellwright.spellers.analysing import analyse
from spellwright.spellers.single_accidentals import to_concert
from spellwright.theory.names import Naming

USUAL_COUNTS: dict[WorksheetTask, int] = {"spelling": 5, "keys": 4, "numerals": 10}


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
        raise SpellwrightError(say("no-questions", "A worksheet needs at least one question."))
    measures, analysis = measures_within(score, measures), analysis or analyse(score)
    check_belonging(score, analysis)
    rows = range(*score.notes.measure.searchsorted([measures.start, measures.stop]))
    if not rows:
        raise SpellwrightError(say("no-notes", "These measures have no notes."))
    spellings, rng = _as_corrected(score, analysis), Random(int(seed))
    analysed = AnalysedScore(
        score.notes, spellings, analysis.harmony_of(spellings), score.signatures
    )
    signatures = analysis.signatures if score.signatures is None else None
    copy_with = partial(clean_copy, score, signatures=signatures, measures=measures, task=task)
    warnings = []
    if task == "spelling":
        sheet, questions = slips.plant(analysed, rows.start, copy_with, count, rng, naming)
        warnings += _own_slips(sheet, {each.row for each in questions}, rows.start, analysis)
    elif task == "keys":
        sheet = copy_with(spellings)
        questions = key_questions(analysed, rows, score.measure_numbers, count, rng, naming)
    else:
        sheet = copy_with(spellings)
        questions = numeral_questions(analysed, rows, count, rng, naming)
    if len(questions) < count:
        if not questions:
            raise SpellwrightError(_too_few(task, 0))
        warnings.append(_too_few(task, len(questions)))
    instructions = [_instruction(task, len(questions))]
    if task != "spelling" and to_concert(sheet, sheet.signatures or ()).any():
        instructions.append(say("concert-keys", "Keys are at concert pitch."))
    return Worksheet(
        task=task,
        seed=int(seed),
        title=without_key(score.title) if task == "keys" else score.title,
        instructions=paragraph(instructions),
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
        warnings.append(
            say_count(
                "same-versions",
                "The versions are all the same: take more measures.",
                "Only {count} of the versions differ: take more measures.",
                different,
            )
        )
    return sheets, warnings


def _instruction(task: WorksheetTask, count: int) -> Sentence:
    if task == "keys":
        return say("ask-keys", "Name the key at each numbered place.")
    if task == "numerals":
        return say(
            "ask-numerals", "Write the Roman numeral of each numbered chord, with its figures."
        )
    return say_count(
        "ask-spelling",
        "There is {count} misspelled note. Find it, and give it its right name at the same pitch.",
        "There are {count} misspelled notes. Find each, and give it its right name at the same "
        "pitch.",
        count,
    )


def _too_few(task: WorksheetTask, found: int) -> Sentence:
    things = {
        "spelling": say("askable", "notes that can be misspelled beyond argument"),
        "keys": say("askable", "places at which the key is clear"),
        "numerals": say("askable", "chords"),
    }[task]
    if not found:
        return say("nothing-to-ask", "These measures have no {things}.", things=things)
    return say(
        "little-to-ask",
        "These measures have too few {things}: {found}.",
        things=things,
        found=found,
    )


def _as_corrected(score: Score, analysis: Analysis) -> Ints:
    if score.spellings is None:
        return analysis.spellings
    return corrected(score, score.spellings, analysis.corrections)


def _own_slips(sheet: Score, planted: set[int], first: int, analysis: Analysis) -> list[Sentence]:
    """A student would find these too, and the answer key does not have them."""
    called = (each.row for each in slips.verdicts_on(sheet) if each.certain)
    rows = sorted(
        r for r in set(called) - planted if first + r not in analysis.corrections.spellings
    )
    numbers = list(dict.fromkeys(sheet.measure_numbers[at] for at in sheet.notes.measure[rows]))
    if not numbers:
        return []
    said = say_count(
        "own-slips",
        "The score itself seems misspelled in measure {numbers}: correct or keep that first.",
        "The score itself seems misspelled in measures {numbers}: correct or keep that first.",
        len(numbers), numbers=listed(numbers),
    )  # fmt: skip
    return [said]
