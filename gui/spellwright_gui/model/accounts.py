"""What the Why panel says of a note or of a measure's key."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from spellwright import harmony
from spellwright.reasons import Explanation
from spellwright.theory.names import signature_name
from spellwright_gui.model.document import Document
from spellwright_gui.model.findings import title_of

Pairs = tuple[tuple[str, str], ...]
_FRACTIONS = {"1/2": "½", "1/3": "⅓", "2/3": "⅔", "1/4": "¼", "3/4": "¾"}


@dataclass(frozen=True)
class Account:
    title: str
    place: str
    verdicts: Pairs
    """What the algorithm, the file and the user each say."""
    description: Pairs
    """Worked out afterwards for the reader, and so kept apart from the algorithm's reasons."""
    question: str
    explanation: Explanation[Any]
    """Of spellings or of keys."""
    names: tuple[str, ...]
    """Of the explanation's options."""


def of_note(document: Document, row: int, with_chord: bool) -> Account:
    findings, score, spellings = document.findings, document.score, document.shown.spellings
    assert findings
    struck = int(score.notes.struck_row[row])
    # The reasons for a corrected note would only be that it was corrected.
    unaided = struck in findings.analysis.corrections.spellings
    analysis = findings.trial.analysis if unaided else findings.analysis
    explanation = analysis.reasons.why_spelling(row)

    verdicts = [("Estimate", document.note_name(findings.estimates[row], row))]
    if score.spellings is not None:
        own = document.note_name(score.spellings[row], row)
        if (
            document.file_shift
            and score.spellings[row] == findings.estimates[row] + document.file_shift
        ):
            own += ", the same in the file’s key"
        verdicts.append(("File", own))
    if document.reference and (comparison := findings.comparison):
        theirs = document.note_name(comparison.truth[row], row) if comparison.matched[row] else None
        verdicts.append(("Reference", theirs or "has no such note"))
    if struck in document.corrections.spellings:
        verdicts.append(("Your choice", document.note_name(spellings[row], row)))

    key = document.shown.local_keys[score.notes.measure[row]]
    degree = harmony.degree(int(spellings[row]), key)
    description = [("Degree", f"{degree} of {document.key_name(key)}")]
    if with_chord and (chord := harmony.chord_at(score.notes, spellings, row, key)):
        description.append(("Broken chord" if chord.broken else "Chord", _chord(document, chord)))

    names = tuple(document.note_name(option.choice) for option in explanation.options)
    return Account(
        document.note_name(spellings[row], row),
        _place(document, row),
        tuple(verdicts),
        tuple(description),
        f"Why {title_of(analysis.settings)} chose {names[0]}",
        explanation,
        names,
    )


def of_key(document: Document, measure: int) -> Account:
    findings, score = document.findings, document.score
    assert findings
    unaided = measure in findings.analysis.corrections.local_keys
    analysis = findings.trial.analysis if unaided else findings.analysis
    explanation = analysis.reasons.why_key(measure)

    title = document.key_name(document.shown.local_keys[measure])
    verdicts = [("Estimated local key", document.key_name(analysis.local_keys[measure]))]
    if measure in document.corrections.local_keys:
        verdicts.append(("Pinned by you", title))
    if score.signatures is not None:
        verdicts.append(("File’s signature", signature_name(score.signatures[measure])))
    if document.signatures_estimated:
        verdicts.append(("Estimated signature", signature_name(analysis.signatures[measure])))

    names = tuple(document.key_name(option.choice) for option in explanation.options)
    return Account(
        title,
        f"Local key of measure {score.measure_numbers[measure]}",
        tuple(verdicts),
        (),
        f"Why {title_of(analysis.settings)} chose {names[0]}",
        explanation,
        names,
    )


def _place(document: Document, row: int) -> str:
    notes, measure = document.score.notes, document.score.notes.measure[row]
    measures = notes.measures
    quarters = notes.onset[row] - measures.onset[measure]
    unit = 4 / measures.beat_type[measure]
    if measure == 0:  # A pickup ends where a full measure would.
        quarters += max(measures.beats[0] * unit - measures.length[0], 0)
    whole, part = divmod(Fraction(float(quarters / unit)).limit_denominator(48), 1)
    beat = f"{whole + 1}{_FRACTIONS.get(str(part), f' + {part}' if part else '')}"
    words = [f"Measure {document.score.measure_numbers[measure]}, beat {beat}"]
    if len(set(document.score.staves)) > 1 and (
        part_name := document.score.staves[notes.staff[row]]
    ):
        words.append(f"{part_name}, at concert pitch")
    return " · ".join(words)


def _chord(document: Document, chord: harmony.Chord) -> str:
    members = " ".join(document.note_name(spelling) for spelling in chord.spellings)
    if chord.name is None:
        return f"{members}: no common chord as spelled"
    root = "" if chord.root is None else f"{document.note_name(chord.root)} "
    return f"{chord.numeral}, {root}{chord.name} ({members})"
