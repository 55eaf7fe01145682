"""Running a speller on a score."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import get_args

from spellwright.base.arguments import checked
from spellwright.base.errors import SpellwrightError, check_choice
from spellwright.base.sentences import Facts, Sentence, say
from spellwright.model.analysis import Analysis, MeasureKeys, Progress
from spellwright.model.corrections import Corrections, one_line, without_labels
from spellwright.model.harmony import CadenceKind, Harmony
from spellwright.model.notes import Ints, NoteTable
from spellwright.model.settings import Ordering, Scales, Settings, Signatures
from spellwright.musicxml.score import Score
from spellwright.spellers import SPELLERS
from spellwright.spellers.exercises import spell_by_exercise
from spellwright.spellers.signatures import (
    spell_by_staff,
    spell_on_stated_side,
    spell_on_the_near_side,
)
from spellwright.spellers.single_accidentals import without_doubles
from spellwright.spellers.task import Task
from spellwright.theory import keys, pitch


@checked
def analyse(
    score: Score,
    settings: Settings | None = None,
    corrections: Corrections | None = None,
    progress: Progress | None = None,
) -> Analysis:
    """Spell the notes and find the keys.

    The corrections bind the speller, and are by default those saved in the score's file.
    """
    settings = settings or Settings()
    check_choice("algorithm", settings.algorithm, SPELLERS)
    check_choice("ordering", settings.ordering, get_args(Ordering))
    check_choice(say("argument", "choice of scales"), settings.scales, get_args(Scales))
    check_choice(say("argument", "choice of signatures"), settings.signatures, get_args(Signatures))
    pins = _checked_pins(score, score.corrections if corrections is None else corrections)
    task = Task(score.notes, settings, _kept_signatures(score, settings), without_labels(pins))
    if progress:
        task = replace(task, progress=progress)
    analysis = corrected(score, _spelled(score, task), pins)
    return analysis if settings.double_accidentals else without_doubles(score, analysis)


def _kept_signatures(score: Score, settings: Settings) -> tuple[int, ...] | None:
    return score.signatures if settings.signatures == "keep" else None


def _spelled(score: Score, task: Task) -> Analysis:
    speller = SPELLERS[task.settings.algorithm]
    spell = speller.spell if speller.from_paper else partial(spell_on_the_near_side, speller.spell)
    as_published = speller.from_paper and task.settings.published
    spell = spell if as_published else partial(spell_by_exercise, spell)
    spell = partial(spell_on_stated_side, score, spell=spell)
    analysis = spell(task) if as_published else spell_by_staff(spell, task, score)
    if task.settings.signatures == "none":
        return replace(analysis, signatures=(0,) * len(analysis.signatures))
    return analysis


def _analyse_harmony(
    notes: NoteTable, signatures: tuple[int, ...] | None, spellings: Ints, corrections: Corrections
) -> Harmony:
    from spellwright.harmony.analysing import analyse_harmony  # Many runs never ask for it.

    return analyse_harmony(notes, signatures, spellings, corrections)


def _checked_pins(score: Score, corrections: Corrections) -> Corrections:
    """The same corrections, each moved to the first note of its tie chain."""
    if fault := next(_faults(score, corrections), None):
        raise SpellwrightError(fault)
    first = score.notes.struck_row
    spellings = {int(first[row]): int(s) for row, s in corrections.spellings.items()}
    return replace(
        corrections,
        spellings=spellings,
        local_keys=dict(corrections.local_keys),
        roles={int(row): role for row, role in corrections.roles.items()},
        texts={at: line for at, text in corrections.texts.items() if (line := one_line(text))},
    )


def _faults(score: Score, corrections: Corrections) -> Iterator[Sentence]:
    notes, saved = score.notes, score.corrections
    for row in [*corrections.spellings, *corrections.roles]:
        if not 0 <= row < len(notes):
            yield say(
                "no-row", "Note {row} cannot be corrected: the score has no such note.", row=row
            )
    for row, spelling in corrections.spellings.items():
        if pitch.pitch_class(spelling) != notes.midi[row] % 12:
            note = Facts(row=row, name=pitch.ascii_name(spelling))
            yield note.say("pitch", "Note {row} cannot be spelled {name}: that is another pitch.")
        elif abs(pitch.accidental(spelling)) > 3:
            yield say("far", "Note {row} cannot be spelled with four sharps or flats.", row=row)
    pinned = [*corrections.local_keys.values(), *corrections.key_changes.values()]
    for key in filter(None, [corrections.key, *pinned]):
        check_choice("mode", key.mode, get_args(keys.Mode))
        if abs(key.signature) > keys.FARTHEST_SIGNATURE:
            yield say("far-key", "A pinned key has too many sharps or flats.")
    for at in corrections.local_keys:
        if not 0 <= at < len(notes.measures):
            yield say("no-measure", "A key is pinned to measure {at}, which does not exist.", at=at)
    # Those saved in the file pass, and are skipped later if need be: they must not refuse it.
    numerals = dict(corrections.numerals.items() - saved.numerals.items())
    for time in [*numerals, *(corrections.key_changes.keys() - saved.key_changes.keys())]:
        if not 0 <= time < notes.measures.barlines[-1]:
            yield say(
                "no-onset", "A key or numeral is pinned to onset {at}, outside the score.", at=time
            )
    for time in [*corrections.cadences, *corrections.texts]:
        if not 0 <= time < notes.measures.barlines[-1]:
            yield say(
                "no-moment", "A cadence or text is at onset {at}, outside the score.", at=time
            )
    for kind in filter(None, corrections.cadences.values()):
        check_choice("cadence", kind, get_args(CadenceKind))
    for text in numerals.values():
        from spellwright.harmony.naming.numerals import parsed  # Most runs name no chord.

        parsed(text, "major")


def corrected(score: Score, analysis: Analysis, pins: Corrections) -> Analysis:
    """Lay the corrections over the estimate, so that no speller can lose one."""
    spellings, kept = analysis.spellings.copy(), _kept_signatures(score, analysis.settings)
    spellings[list(pins.spellings)] = list(pins.spellings.values())
    return replace(
        analysis,
        spellings=spellings[score.notes.struck_row],
        key=pins.key or analysis.key,
        find_keys=partial(_pinned_keys, analysis, pins),
        corrections=pins,
        harmonic_analyser=partial(_analyse_harmony, score.notes, kept),
    )


def _pinned_keys(analysis: Analysis, pins: Corrections) -> MeasureKeys:
    keys = tuple(pins.local_keys.get(at, key) for at, key in enumerate(analysis.local_keys))
    return analysis.measure_keys._replace(keys=keys)
