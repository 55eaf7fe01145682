"""What the engine says of a score. The functions here are slow, and run on a worker thread."""

import time
from dataclasses import dataclass, replace
from functools import cache
from itertools import count
from typing import get_args

import numpy as np

from spellwright import Analysis, Comparison, Corrections, Score, Settings, analyse, compare
from spellwright.base.sentences import say
from spellwright.exports.outcome import Undecided, outcome
from spellwright.marking.accuracy import best_shift
from spellwright.marking.comparison import estimated
from spellwright.model.analysis import Progress
from spellwright.model.corrections import without_labels
from spellwright.model.harmony import Harmony
from spellwright.model.notes import Ints
from spellwright.model.settings import Ordering
from spellwright.spellers import SPELLERS
from spellwright.spellers.analysing import corrected


@dataclass(frozen=True, eq=False)
class Trial:
    """One algorithm's own work, unaided by corrections."""

    analysis: Analysis
    comparison: Comparison | None
    seconds: float


@dataclass(frozen=True, eq=False)
class Findings:
    """An analysis under the user's corrections, held against the ground truth."""

    trial: Trial
    analysis: Analysis
    """Bound by the corrections."""
    estimates: Ints
    """The analysis's spellings, with each corrected note as the trial had it."""
    comparison: Comparison | None
    """Of the analysis with the reference if there is one, else with the file."""
    file_comparison: Comparison | None
    """Of the file's own spelling with the reference."""


@dataclass(frozen=True, eq=False)
class NamedHarmony:
    """The harmony in the spelling of one view, and the findings that it was made from."""

    harmony: Harmony
    findings: Findings
    source: Undecided
    keyless: bool


def effective(settings: Settings) -> Settings:
    """The settings without those that their algorithm ignores."""
    usual = Settings()
    if SPELLERS[settings.algorithm].from_paper:
        return replace(settings, keys=usual.keys)
    return replace(
        settings, ordering=usual.ordering, scales=usual.scales, published=usual.published
    )


@cache
def variants(settings: Settings) -> tuple[Settings, ...]:
    """Every algorithm and ordering, with the other choices as in `settings`."""
    every = (
        effective(replace(settings, algorithm=algorithm, ordering=ordering))
        for algorithm in SPELLERS
        for ordering in get_args(Ordering)
    )
    return tuple(dict.fromkeys(every))


def title_of(settings: Settings) -> str:
    speller = SPELLERS[settings.algorithm]
    if not speller.from_paper:
        return speller.title
    title = f"{speller.title} {settings.ordering}"
    if settings.scales == "jazz":
        title = say("with-jazz-scales", "{title} jazz", title=title)
    return say("published", "{title}, as published", title=title) if settings.published else title


def run_trial(
    score: Score, reference: Score | None, settings: Settings, progress: Progress
) -> Trial:
    # For a fair time: the thread's own, on a table for which no speller has work cached. The
    # first trial takes the score's own, so that the proofreader and corrections find its work.
    earlier = next(score.notes.memo.get(run_trial, count))
    fresh = replace(score, notes=replace(score.notes)) if earlier else score
    start = time.thread_time()
    analysis = analyse(fresh, settings, Corrections(), progress)
    _ = analysis.local_keys  # Worked out on first use, which must not be on the window's thread.
    seconds = time.thread_time() - start
    return Trial(analysis, compare(score, analysis, reference), seconds)


def examine(
    score: Score, reference: Score | None, trial: Trial, pins: Corrections, progress: Progress
) -> Findings:
    analysis, comparison = trial.analysis, trial.comparison
    if steering := _steering(score, without_labels(pins)):
        analysis = analyse(score, analysis.settings, steering, progress)
    if pins:
        analysis = corrected(score, analysis, pins)
        comparison = compare(score, analysis, reference)
    _ = analysis.local_keys  # As in a trial.
    # The corrections may have drawn the whole piece to its other enharmonic side.
    free, unaided = estimated(score, analysis), trial.analysis.spellings
    shift = best_shift(unaided[free], analysis.spellings[free])
    estimates = np.where(free, analysis.spellings, unaided + shift)

    file_comparison = None
    if reference and score.spellings is not None:
        written = outcome(score, analysis, "file").spellings
        as_written = replace(analysis, spellings=written, before_rewrite=None)
        file_comparison = compare(score, as_written, reference)
    return Findings(trial, analysis, estimates[score.notes.struck_row], comparison, file_comparison)


def _steering(score: Score, pins: Corrections) -> Corrections:
    """A note that is only kept as written may be a slip, and must not pull its neighbours along."""
    own = score.spellings
    if own is None:
        return pins
    return replace(pins, spellings={row: s for row, s in pins.spellings.items() if s != own[row]})
