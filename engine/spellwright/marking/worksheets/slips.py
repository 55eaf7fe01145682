"""Planting misspellings: only those that students make, and that are wrong beyond argument.

A slip gives a note its plain twin: G♭ for F♯, F for E♯, G for F𝄪. It stands only if a rule of
harmony argues for the right name alone, and the proofreader, seeing just the worksheet, calls the
slip a mistake and nothing else near it.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from random import Random

import numpy as np

from spellwright.harmony.reasons import AnalysedScore, note_reason
from spellwright.marking.proofreading.verdicts import Verdict, spelling_verdicts
from spellwright.marking.worksheets.questions import in_turns
from spellwright.marking.worksheets.tasks import Question
from spellwright.model.findings import Pitch
from spellwright.model.notes import Ints
from spellwright.musicxml.score import Score
from spellwright.spellers.single_accidentals import to_concert
from spellwright.theory import pitch
from spellwright.theory.names import Naming, note_name

_MOST_ROUNDS = 12


def verdicts_on(score: Score) -> list[Verdict]:
    assert score.spellings is not None
    return spelling_verdicts(score, score.spellings[score.notes.struck_row])


def plant(
    analysed: AnalysedScore,
    first: int,
    copy_with: Callable[[Ints], Score],
    count: int,
    rng: Random,
    naming: Naming,
) -> tuple[Score, list[Question]]:
    """`copy_with` gives the worksheet's measures, from row `first` on, with other spellings."""
    clean = copy_with(analysed.spellings)
    known = {verdict.row for verdict in verdicts_on(clean)}
    supply = _slips(analysed, first, clean, known, rng, naming)
    chosen: dict[int, tuple[int, Question]] = {}
    for round_ in range(_MOST_ROUNDS + count):
        wanted = (count - len(chosen)) * (round_ < _MOST_ROUNDS)
        chosen |= {question.row: (twin, question) for twin, question in islice(supply, wanted)}
        spellings = analysed.spellings.copy()
        for row, (twin, _) in chosen.items():
            spellings[first + row] = twin
        sheet = copy_with(spellings[analysed.notes.struck_row])
        called = {each.row: each.right for each in verdicts_on(sheet) if each.certain}
        failed = {row for row, (_, question) in chosen.items() if called.get(row) != question.right}
        for row in called.keys() - chosen.keys() - known:
            failed.add(min(chosen, key=lambda planted: abs(planted - row)))
        if not failed:
            return sheet, sorted(question for _, question in chosen.values())
        chosen = {row: slip for row, slip in chosen.items() if row not in failed}
    return clean, []


def _slips(
    analysed: AnalysedScore,
    first: int,
    clean: Score,
    doubted: set[int],
    rng: Random,
    naming: Naming,
) -> Iterator[tuple[int, Question]]:
    """In random order, but every measure has its turn before any has a second."""
    notes, spellings = clean.notes, analysed.spellings[first:]
    fifths = to_concert(clean, clean.signatures or ())
    struck = analysed.notes.struck[first : first + len(notes)] & ~notes.grace
    rows = [row for row in np.flatnonzero(struck).tolist() if row not in doubted]
    twins = {row: twin for row in rows if (twin := _twin(spellings[row] - fifths[row])) is not None}
    order = rng.sample(list(twins), len(twins))
    for row in in_turns(order, [notes.measure[row] for row in order]):
        right, shift = int(spellings[row]), int(fifths[row])
        twin = twins[row] + shift
        reason = note_reason(analysed, first + row, naming, to_concert=shift, rival=twin)
        if reason.favours == right and not reason.is_open:
            answer, wanted = note_name(right - shift, naming), Pitch(right, int(notes.midi[row]))
            yield twin, Question(row, answer, reason.text, right=wanted)


def _twin(written: int) -> int | None:
    """The name that a student would give it in error. No one writes E♯ for F.

    >>> f_sharp, e_sharp, f = 6, 11, -1
    >>> note_name(_twin(f_sharp)), note_name(_twin(e_sharp)), _twin(f)
    ('G♭', 'F', None)
    """
    pitch_class = pitch.pitch_class(written)
    plain = pitch.plainest_first(pitch_class)[: 1 + pitch.is_black(pitch_class)]
    return next((each for each in plain if each != written), None)
