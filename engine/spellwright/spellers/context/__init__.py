"""Context: a speller that has learned from scores how harmony, line and form decide a spelling.

docs/context.md describes the method, and docs/training.md the making of the weights.
"""

from threading import Lock
from weakref import WeakKeyDictionary

import numpy as np

from spellwright.harmony.finding import progression_of
from spellwright.model.analysis import Analysis, stage
from spellwright.model.notes import NoteTable
from spellwright.networks import weights
from spellwright.spellers.context.estimate import Estimator, Model
from spellwright.spellers.context.findings import note_findings
from spellwright.spellers.context.key_findings import (
    church_key_of,
    key_beside,
    key_findings,
    of_phrases,
    of_sections,
)
from spellwright.spellers.context.reasons import ContextReasons
from spellwright.spellers.task import Task
from spellwright.theory.keys import number_of, playable

_estimators: WeakKeyDictionary[NoteTable, tuple[tuple[int, ...] | None, Estimator]]
_estimators = WeakKeyDictionary()
_estimators_lock = Lock()
_KEPT_SCORES = 2
"""The open score, and its reference."""


def spell(task: Task) -> Analysis:
    model = Model._make(weights.load(f"context/{name}") for name in Model._fields)
    estimator = _estimator(task, model)
    hearing = estimator.survey.hearing
    heard = hearing.frame_scores(stage(task.progress, 0.25, 0.5))
    estimate = estimator.estimate(task.pins, stage(task.progress, 0.5, 0.95))
    notes = note_findings(estimate, model.calibration)
    progression = progression_of(hearing, heard, estimate.key_chances, task.pins)
    home, signatures = estimate.frames.home, estimate.signatures
    if progression.church_mode:
        mode = progression.church_mode
        home = task.pins.key or church_key_of(progression.home, mode, estimate.spellings)
        signatures = task.signatures or (playable(home.signature),) * len(signatures)
    elif progression.home != number_of(home):
        followed_home = set(signatures) == {home.signature} and not estimator.survey.atonal
        home = key_beside(progression.home, home)
        if followed_home and not task.signatures:
            signatures = (home.signature,) * len(signatures)
    if task.settings.keys == "phrases":
        level = of_phrases(progression, task.notes.measures, weights.load("context/chords"))
    else:
        level = of_sections(estimate, progression.sections, model.calibration)
    keys = key_findings(estimate, level, home, task.pins)
    note_of_row = np.searchsorted(estimate.texture.rows, task.notes.struck_row)
    task.progress(1)
    return Analysis(
        settings=task.settings,
        spellings=estimate.spellings[note_of_row],
        key=home,
        local_keys=keys.winners,
        signatures=signatures,
        corrections=task.pins,
        confidence=notes.confidence[note_of_row],
        runners_up=notes.runners_up[note_of_row],
        key_confidence=keys.confidence,
        key_runners_up=keys.runners_up,
        key_fit=keys.fit,
        reasons=ContextReasons(estimate, notes, keys, task.pins, note_of_row),
    )


def _estimator(task: Task, model: Model) -> Estimator:
    """Two threads may both build one for a score. They are equal, and the later is kept."""
    with _estimators_lock:
        kept = _estimators.get(task.notes)
    if kept and kept[0] == task.signatures:
        return kept[1]
    estimator = Estimator(task.notes, task.signatures, model, stage(task.progress, 0, 0.25))
    with _estimators_lock:
        for notes in list(_estimators)[: 1 - _KEPT_SCORES]:
            del _estimators[notes]
        _estimators[task.notes] = task.signatures, estimator
    return estimator
