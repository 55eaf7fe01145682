"""Context: a speller that has learned from scores how harmony, line and form decide a spelling.

docs/context.md describes the method, and docs/training.md the making of the weights.
"""

import numpy as np

from spellwright.harmony.heard_score import hear
from spellwright.harmony.progression import home_of
from spellwright.model.analysis import Analysis, stage
from spellwright.networks import weights
from spellwright.spellers.context.confidence import church_key_of, key_beside, note_findings
from spellwright.spellers.context.estimate import Model, estimate_of
from spellwright.spellers.context.form import is_atonal
from spellwright.spellers.context.reasons import ContextReasons
from spellwright.spellers.task import Task
from spellwright.theory.keys import number_of, playable


def spell(task: Task) -> Analysis:
    """
    >>> from spellwright import Settings
    >>> notes = table_of("G4 Gb4 G4 D4 | G4:4")
    >>> spell(Task(notes, Settings())).spellings.tolist()  # The G♭ is an F♯.
    [1, 6, 1, 2, 1]
    """
    model, pins = Model._make(weights.load(f"context/{n}") for n in Model._fields), task.pins
    heard = hear(task.notes, task.signatures, stage(task.progress, 0, 0.3))
    estimate = estimate_of(heard, pins, model, stage(task.progress, 0.3, 0.95))
    notes = note_findings(estimate, model.calibration)
    home, signatures = estimate.spelled.home, tuple(estimate.sides.signatures.tolist())
    named, sounding = pins.key or heard.church_key or heard.passages.home, home_of(heard, pins)
    if named and named.church_mode:
        home = pins.key or church_key_of(sounding, named.church_mode, estimate.spellings)
        signatures = (playable(home.signature),) * len(signatures)
    elif sounding != number_of(home):
        followed_home = set(signatures) == {home.signature} and not is_atonal(heard)
        home = key_beside(sounding, home)
        signatures = (home.signature,) * len(signatures) if followed_home else signatures
    note_of_row = np.searchsorted(heard.slices.rows, task.notes.struck_row)
    reasons = ContextReasons(heard, estimate, notes, home, task.settings.keys, pins, note_of_row)
    task.progress(1)
    return Analysis(
        settings=task.settings,
        spellings=estimate.spellings[note_of_row],
        key=home,
        signatures=task.signatures or signatures,
        corrections=pins,
        confidence=notes.confidence[note_of_row],
        runners_up=notes.runners_up[note_of_row],
        find_keys=reasons.measure_keys,
        reasons=reasons,
    )
