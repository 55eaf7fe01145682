"""From findings to what is drawn. The window and the PDF both come this way."""

from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby

from spellwright import Analysis, Comparison, Corrections, Key, Score
from spellwright.base.sentences import say
from spellwright.exports.outcome import Outcome, heard_onsets
from spellwright.marking.places import measure_at
from spellwright.model.findings import Finding, Proofreading
from spellwright.model.harmony import Harmony, KeySpan, role_label
from spellwright.model.marks import Mark
from spellwright.musicxml.patching.drawn_missing import MissingNote
from spellwright.spellers import SPELLERS
from spellwright.theory import pitch
from spellwright.theory.keys import shifted
from spellwright.theory.names import (
    Naming,
    cadence_name,
    key_name,
    naming_in_use,
    note_name,
    short_key_name,
)
from spellwright_gui.engraving.sheet import Numeral, Sheet
from spellwright_gui.model.places import transposition

_FAR = 7
"""In semitones. From here on, a bare name would be looked for in the wrong octave."""


def plain_sheet(score: Score, shown: Outcome) -> Sheet:
    signatures = None if shown.modes is None else shown.signatures
    return Sheet(score, shown.spellings, signatures, modes=shown.modes)


def beside_harmony(
    score: Score, shown: Outcome, harmony: Harmony | None, pins: Corrections
) -> Outcome:
    """Where a passage is written on its other enharmonic side, its keys are named there too."""
    if harmony is None:
        return shown
    keys, measures = list(shown.local_keys), score.notes.measures
    for onset, end, key in (*harmony.sections, *harmony.phrases):
        for at in range(measure_at(measures, onset), bisect_left(measures.onset, end)):
            away = key.tonic - keys[at].tonic
            if (
                away % pitch.ENHARMONIC == 0
                and key.mode == keys[at].mode
                and at not in pins.local_keys
            ):
                keys[at] = shifted(keys[at], away)
    return replace(shown, local_keys=tuple(keys))


def with_keys(
    sheet: Sheet,
    shown: Outcome,
    analysis: Analysis,
    harmony: Harmony | None,
    naming: Naming,
    every_label: bool = True,
) -> Sheet:
    """Without `every_label`, a key is named only where it changes or is pinned."""
    keys, pins, measures = shown.local_keys, analysis.corrections, sheet.score.notes.measures
    pinned = frozenset((*pins.local_keys, *(measure_at(measures, at) for at in pins.key_changes)))
    names = {key: key_name(key, naming) for key in set(keys)}
    labels = tuple(
        names[key] if every_label or at == 0 or key != keys[at - 1] or at in pinned else None
        for at, key in enumerate(keys)
    )
    reaches = reaches_by_measure(sheet, keys)
    if harmony and not SPELLERS[analysis.settings.algorithm].from_paper:
        reaches = harmony.phrases if analysis.settings.keys == "phrases" else harmony.sections
    sheet = replace(sheet, key_labels=labels, pinned_measures=pinned)
    return replace(sheet, home=shown.key, local_keys=keys, key_reaches=reaches)


def with_numerals(sheet: Sheet, harmony: Harmony, pins: Corrections, naming: Naming) -> Sheet:
    """The pins go over the harmony, which may be older. No numeral stands over silence."""
    kinds = {kind: cadence_name(kind) for kind in {each.kind for each in harmony.cadences}}
    cadences = {cadence.onset: kinds[cadence.kind] for cadence in harmony.cadences}
    chosen = sorted(pins.cadences.items()) if harmony.chords else []
    given = {harmony.chord_at(at).onset: cadence_name(kind) if kind else "" for at, kind in chosen}
    names = {key: short_key_name(key, naming) for key in {chord.key for chord in harmony.chords}}
    numerals, onsets = [], heard_onsets(sheet.score.notes, harmony.chords)
    for chord, heard in zip(harmony.chords, onsets, strict=True):
        own = chord.overruled or chord.onset in pins.numerals
        text = chord.numeral if chord.overruled else pins.numerals.get(chord.onset, chord.numeral)
        pivot, at = chord.pivot.numeral if chord.pivot else "", chord.onset
        cadence = given.get(at, cadences.get(at, ""))
        if heard is None:
            numerals.append(Numeral(chord.onset, "", names[chord.key]))
        else:
            numerals.append(
                Numeral(heard, text, names[chord.key], pivot, cadence, own, at in given)
            )
    return replace(sheet, numerals=tuple(numerals))


def with_roles_and_texts(sheet: Sheet, pins: Corrections) -> Sheet:
    labels = {role: role_label(role) for role in set(pins.roles.values())}
    roles = {row: labels[role] for row, role in pins.roles.items()}
    return replace(sheet, roles=roles, texts=tuple(sorted(pins.texts.items())))


def reaches_by_measure(sheet: Sheet, keys: tuple[Key, ...]) -> tuple[KeySpan, ...]:
    runs = ((key, list(run)) for key, run in groupby(range(len(keys)), keys.__getitem__))
    return tuple(KeySpan(*sheet.times(range(run[0], run[-1] + 1)), key) for key, run in runs)


def tags_of_proofreading(score: Score, found: Proofreading, naming: Naming) -> dict[int, str]:
    """The right names. That of a doubt is a question."""
    words: dict[int, list[str]] = {}
    for findings, ending in ((found.mistakes, ""), (found.doubts, "?")):
        for finding in findings:
            if finding.row is not None:
                words.setdefault(finding.row, []).append(tag_of(score, finding, naming) + ending)
    return {row: ", ".join(each) for row, each in words.items()}


def tag_of(score: Score, finding: Finding, naming: Naming) -> str:
    """The right name where that is the remedy, or else the kind of mistake."""
    row, written, right = finding.row, finding.written, finding.right
    if row is None or written is None or right is None or finding.kind == "rhythm":
        return _kind_name(finding.kind)
    name = tag(score, row, right.spelling, naming)
    if abs(right.midi - written.midi) < _FAR:
        return name
    if right.midi > written.midi:
        return say("higher", "{note} higher", note=name)
    return say("lower", "{note} lower", note=name)


def _kind_name(kind: str) -> str:
    names = {
        "rhythm": say("tag", "rhythm"),
        "missing": say("tag", "missing"),
        "extra": say("tag", "extra"),
        "other": say("tag", "other"),
    }
    return names.get(kind, kind)


def with_missing(sheet: Sheet, mistakes: Iterable[Finding]) -> Sheet:
    """With the missing notes drawn in, and marked."""
    notes = enumerate(filter(None, (missing_note(sheet.score, each) for each in mistakes)))
    missing = {len(sheet.score.notes) + at: note for at, note in notes}
    return replace(
        sheet,
        missing=missing,
        marks={**sheet.marks, **dict.fromkeys(missing, Mark.MISTAKE)},
        tags={**sheet.tags, **dict.fromkeys(missing, _kind_name("missing"))},
    )


def missing_note(score: Score, finding: Finding) -> MissingNote | None:
    """None for another kind of finding, and for a note whose measure is not there."""
    if finding.right is None or finding.length is None:
        return None
    offset = finding.onset - float(score.notes.measures.onset[finding.measure])
    return MissingNote(finding.measure, offset, finding.length, finding.staff, *finding.right)


def tags_of_comparison(score: Score, comparison: Comparison, naming: Naming) -> dict[int, str]:
    """The ground truth's names, on the estimate's enharmonic side."""
    return {
        row: tag(score, row, int(comparison.truth[row]) - comparison.shift, naming)
        for row, mark in comparison.marks.items()
        if mark in (Mark.WRONG, Mark.SPOILED)
    }


def tag(score: Score, row: int, spelling: int, naming: Naming) -> str:
    """A bare letter beside a note might be read as its name without the accidental."""
    written = spelling - transposition(score, row).fifths
    natural = pitch.accidental(written) == 0 and naming_in_use(naming) != "german"
    return note_name(written, naming) + "♮" * natural
