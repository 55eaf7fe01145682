"""What `check` writes. Its fields are promised: add to them, but never rename or remove one."""

import json
from collections.abc import Sequence
from typing import Any

from spellwright.base.sentences import joined, say, say_count, translated
from spellwright.exports.notation import serialised
from spellwright.exports.outcome import outcome
from spellwright.marking.summary import (
    DIGITS,
    finding_title,
    is_homework,
    is_of_numeral,
    points_lost,
)
from spellwright.model.findings import Change, Finding, Pitch, Proofreading, kind_name
from spellwright.musicxml.patching.annotations import annotate
from spellwright.musicxml.patching.rewrite import rewrite
from spellwright.musicxml.score import Score
from spellwright.spellers.analysing import analyse
from spellwright.theory.names import Naming, note_name, pitch_name


def findings_json(score: Score, proofreading: Proofreading) -> bytes:
    lost = points_lost(proofreading)
    earned, total = (round(n, DIGITS) if proofreading.notes else None for n in proofreading.points)
    report: dict[str, Any] = {
        "title": score.title,
        "notes": proofreading.notes,
        "percent": proofreading.percent if proofreading.notes else None,
        "points": earned,
        "out_of": total,
        "checked": proofreading.checked,
        "mistakes": [_fields(score, each, lost.get(each)) for each in proofreading.mistakes],
        "doubts": [_fields(score, finding) for finding in proofreading.doubts],
        "warnings": [*score.warnings, *proofreading.warnings],
    }
    if is_homework(proofreading):
        report["parts"] = {
            kind: {"points": round(points, DIGITS), "out_of": round(out_of, DIGITS)}
            for kind, (points, out_of) in proofreading.parts.items()
        }
    return (json.dumps(report, ensure_ascii=False, indent=1) + "\n").encode()


def findings_musicxml(score: Score, proofreading: Proofreading, naming: Naming) -> bytes:
    """The score as written, with its findings coloured and the right names over their measures."""
    if score.spellings is None:
        estimate = outcome(score, analyse(score))
        edition = rewrite(score, estimate.spellings, estimate.signatures, modes=estimate.modes)
    else:
        edition = rewrite(score)
    annotate(edition, proofreading.marks, _labels(score, proofreading, naming))
    return serialised(score, edition)


def _fields(score: Score, finding: Finding, cost: float | None = None) -> dict[str, Any]:
    fields: dict[str, Any] = {
        "measure": finding.measure,
        "number": score.measure_numbers[finding.measure],
        "onset": finding.onset,
        "staff": finding.staff,
        "kind": finding.kind,
        "written": finding.written and str(finding.written),
        "right": finding.right and str(finding.right),
        "reason": finding.reason,
    }
    if finding.kind == "rhythm":
        fields |= {"written_rhythm": finding.written_rhythm, "right_rhythm": finding.right_rhythm}
    if finding.kind == "part-writing":
        mend = [_change_fields(score, each) for each in finding.mend]
        fields |= {"rule": finding.rule, "voices": finding.voices, "mend": mend}
    if finding.slip:
        fields["slip"] = finding.slip
    if finding.kind == "numeral" or is_of_numeral(finding):
        fields["written_numeral"] = finding.written_numeral
        fields["right_numeral"] = finding.right_numeral
    return fields if cost is None else fields | {"cost": cost}


def _change_fields(score: Score, change: Change) -> dict[str, Any]:
    notes, row, spellings = score.notes, change.row, score.spellings
    written = None if spellings is None else Pitch(int(spellings[row]), int(notes.midi[row]))
    return {
        "measure": int(notes.measure[row]),
        "onset": float(notes.onset[row]),
        "staff": int(notes.staff[row]),
        "written": written and str(written),
        "right": str(change.pitch),
    }


def _labels(score: Score, proofreading: Proofreading, naming: Naming) -> Sequence[str]:
    """By measure, as "1. G♭ → F♯, 2. A missing, C → C♯?", numbered as on the hand-back sheet."""
    labels: list[list[str]] = [[] for _ in score.measure_numbers]
    label = _homework_label if is_homework(proofreading) else _label
    for number, (first, *others) in enumerate(proofreading.numbered, 1):
        left_out = say_count(
            "label-left-out", "{count} note missing", "{count} notes missing", 1 + len(others)
        )
        words = left_out if others else label(score, first, naming)
        labels[first.measure].append(f"{number}. {words}")
    for doubt in proofreading.doubts:
        labels[doubt.measure].append(f"{label(score, doubt, naming)}?")
    return [", ".join(dict.fromkeys(measure)) for measure in labels]


def _homework_label(score: Score, finding: Finding, naming: Naming) -> str:
    if finding.written_numeral and finding.right_numeral:
        return f"{finding.written_numeral} → {finding.right_numeral}"
    if finding.kind == "other" or (finding.right and not (finding.rule or is_of_numeral(finding))):
        return _label(score, finding, naming)
    return finding_title(finding)


def _label(score: Score, finding: Finding, naming: Naming) -> str:
    if finding.written_rhythm:
        return joined(" → ", (finding.written_rhythm, finding.right_rhythm))
    if finding.kind == "other" or not (finding.written or finding.right):
        return translated(finding.reason) or kind_name(finding.kind)
    pitches = [each for each in (finding.written, finding.right) if each]
    names = [note_name(each.spelling, naming) for each in pitches]
    if len(set(names)) < len(names) or finding.kind == "missing":
        names = [pitch_name(*each, naming) for each in pitches]
    words = (
        " → ".join(names)
        if len(names) > 1
        else say("label", "{note} {kind}", note=names[0], kind=kind_name(finding.kind))
    )
    if score.transposing[finding.staff]:
        return say("label-concert", "{label} (concert pitch)", label=words)
    return words
