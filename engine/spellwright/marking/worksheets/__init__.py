"""Homework to hand out, each sheet with its answer key."""

from collections.abc import Callable, Sequence
from functools import partial
from random import Random
from typing import cast, get_args

import numpy as np

from spellwright.base.arguments import checked
from spellwright.base.errors import SpellwrightError, check_choice
from spellwright.base.sentences import Sentence, listed, paragraph, say, say_count
from spellwright.harmony.reasons import AnalysedScore
from spellwright.marking.comparison import check_belonging
from spellwright.marking.mended import corrected
from spellwright.marking.worksheets import drills, questions, slips
from spellwright.marking.worksheets.clean_copy import clean_copy, with_labels, without_key
from spellwright.marking.worksheets.drills import Clef
from spellwright.marking.worksheets.tasks import (
    DRILLS,
    USUAL_COUNTS,
    WRITING,
    Pair,
    Worksheet,
    WorksheetTask,
    instruction,
    too_few,
)
from spellwright.marking.worksheets.writing import Passage
from spellwright.model.analysis import Analysis, Progress, unwatched
from spellwright.model.notes import Ints
from spellwright.musicxml.own_task import choices_of, name_task, task_of, version_of
from spellwright.musicxml.score import Score, measures_within
from spellwright.spellers.analysing import analyse
from spellwright.spellers.single_accidentals import to_concert
from spellwright.theory.keys import KEYS, Key
from spellwright.theory.names import Naming, short_key_name

_BLANKS = {"numerals": 4, "cadences": 5, "keys": 8, "non-chord-tones": 8}
"""Their lengths, in letters."""


@checked
def worksheet(
    score: Score | None,
    task: WorksheetTask,
    *,
    count: int | None = None,
    seed: int = 1,
    measures: range | None = None,
    analysis: Analysis | None = None,
    naming: Naming = "auto",
    keys: tuple[Key, ...] = (),
    clefs: tuple[Clef, ...] = (),
    instructions: str = "",
) -> Worksheet:
    """A sheet from some `measures` of a score, or with no score a drill in `keys` and `clefs`.

    Each seed has its version. `measures` counts from 0. The corrections of `analysis`, or else the
    file's, shape the answers. `instructions` take the place of the usual ones.

    >>> sheet = worksheet(None, "triads", count=1, keys=(Key(-3, "major"),), seed=2)
    >>> sheet.questions[0].given, sheet.questions[0].answer
    ('major triad', 'A♭ C E♭')
    """
    check_choice("task", task, get_args(WorksheetTask))
    check_choice("naming", naming, get_args(Naming))
    count = None if task in WRITING else USUAL_COUNTS.get(task) if count is None else int(count)
    if count is not None and count < 1:
        raise SpellwrightError(say("no-questions", "A worksheet needs at least one question."))
    _check_source(score, task, keys, clefs, measures)
    rng, choices, title = Random(int(seed)), [], ""
    if score is None:
        assert count
        keys = tuple(each for each in KEYS if each in (keys or drills.USUAL_KEYS))
        clefs = tuple(dict.fromkeys(clefs or drills.USUAL_CLEFS))
        made = drills.drill(task, keys, clefs, count, rng, naming)
        choices = [str(count), " ".join(map(drills.key_letters, keys)), " ".join(clefs)]
    else:
        measures, analysis = measures_within(score, measures), analysis or analyse(score)
        made = _from_score(score, task, count, rng, measures, analysis, naming)
        # A student could look up the tune, or read the answer.
        title = {"keys": without_key(score.title), "dictation": ""}.get(task, score.title)
    found = len(made.questions)
    if not found and task not in WRITING:
        raise SpellwrightError(too_few(task, 0))
    transposes = task != "spelling" and to_concert(made.sheet, made.sheet.signatures or ()).any()
    concert = say("concert-keys", "Keys are at concert pitch.") if transposes else None
    for each in (made.sheet, made.model):
        name_task(each.tree.root, task, int(seed), choices)
    return Worksheet(
        task=task,
        seed=int(seed),
        title=title,
        instructions=instructions.strip() or paragraph([instruction(task, found), concert]),
        score=made.sheet,
        model=made.model,
        questions=tuple(made.questions),
        warnings=(*made.warnings, *([too_few(task, found)] if found < (count or 0) else [])),
    )


def versions(
    make: Callable[..., Worksheet], seeds: range, progress: Progress = unwatched
) -> tuple[list[Worksheet], list[str]]:
    """What `make` gives for each seed, and the warnings about them all."""
    sheets = []
    for done, seed in enumerate(seeds):
        progress(done / len(seeds))
        sheets.append(make(seed=seed))
    warnings = list(dict.fromkeys(warning for sheet in sheets for warning in sheet.warnings))
    if (different := len({sheet.questions for sheet in sheets})) < len(sheets):
        warnings.append(
            say_count(
                "same-versions",
                "The versions are all the same: there is too little to choose from.",
                "Only {count} of the versions differ: there is too little to choose from.",
                different,
            )
        )
    return sheets, warnings


def sheet_and_key(work: Score, given: Score | None = None) -> tuple[Score, Score] | None:
    """The version of a drill that a student has answered, made again. None for other work.

    Any `given` sheet of the same set says what was asked, so that only the seed is the student's.
    """
    task, seed = task_of(given or work), version_of(work)
    if task not in DRILLS or task_of(work) != task or seed is None:
        return None
    try:
        count, keys, clefs = choices_of(given or work)
        made = worksheet(
            None,
            cast("WorksheetTask", task),
            count=int(count),
            seed=seed,
            keys=drills.keys_named(keys),
            clefs=cast("tuple[Clef, ...]", tuple(clefs.split())),
        )
    except (ValueError, SpellwrightError):
        return None
    return made.score, made.model


def _check_source(
    score: Score | None,
    task: WorksheetTask,
    keys: Sequence[Key],
    clefs: Sequence[Clef],
    measures: range | None,
) -> None:
    if task in DRILLS and (score is not None or measures is not None):
        said = say("drill-with-score", "The task “{task}” takes no score or measures.", task=task)
        raise SpellwrightError(said)
    if task not in DRILLS and score is None:
        raise SpellwrightError(say("needs-score", "The task “{task}” needs a score.", task=task))
    if task not in DRILLS and (keys or clefs):
        said = say("only-drills", "The task “{task}” has its score’s keys and clefs.", task=task)
        raise SpellwrightError(said)
    for clef in clefs:
        check_choice("clef", clef, get_args(Clef))
    for key in (each for each in keys if each not in KEYS):
        raise SpellwrightError(
            say(
                "odd-key",
                "A drill takes major and minor keys with a signature, not {key}.",
                key=key,
            )
        )


def _from_score(
    score: Score,
    task: WorksheetTask,
    count: int | None,
    rng: Random,
    measures: range,
    analysis: Analysis,
    naming: Naming,
) -> Pair:
    check_belonging(score, analysis)
    rows = range(*score.notes.measure.searchsorted([measures.start, measures.stop]))
    if not rows:
        raise SpellwrightError(say("no-notes", "These measures have no notes."))
    spellings = _as_corrected(score, analysis)
    analysed = AnalysedScore(
        score.notes, spellings, analysis.harmony_of(spellings), score.signatures
    )
    signatures = score.signatures or analysis.signatures
    if task in WRITING:
        return Passage(score, analysed, signatures, measures, naming).pair(task)
    copy_with = partial(clean_copy, score, signatures=signatures, measures=measures, task=task)
    clean, most = copy_with(spellings), count or len(rows)
    if task == "spelling":
        sheet, asked = slips.plant(analysed, rows.start, copy_with, most, rng, naming)
        own = _own_slips(sheet, {each.row for each in asked}, rows.start, analysis)
        return Pair(sheet, clean, asked, tuple(own))
    if task == "keys":
        asked = questions.key_questions(analysed, rows, score.measure_numbers, most, rng, naming)
    else:
        asked = {
            "numerals": questions.numeral_questions,
            "cadences": questions.cadence_questions,
            "non-chord-tones": questions.role_questions,
        }[task](analysed, rows, most, rng, naming)

    blanks, answers, named = {}, {}, dict[int, str]()
    for each in asked:
        row, key = each.row, short_key_name(analysed.chord(rows.start + each.row).key, naming)
        if task == "keys":  # Its mark is at the top, but it is written under the music.
            at_once = np.flatnonzero(clean.notes.onset == clean.notes.onset[row])
            row = int(at_once[~clean.notes.grace[at_once]][0])
        # Over a held bass the blank is on another staff, whose line needs its key too.
        staff = int(clean.notes.staff[row])
        given, named[staff] = f"{key}: " * (task == "numerals" and key != named.get(staff)), key
        blanks[row], answers[row] = given + "_" * _BLANKS[task], given + each.answer
    return Pair(with_labels(clean, blanks), with_labels(clean, answers), asked)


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
