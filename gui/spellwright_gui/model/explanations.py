"""What the inspector says of a note or of a measure's key."""

import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from spellwright import Key
from spellwright.model.analysis import CLOSE_CALL
from spellwright.model.findings import Pitch
from spellwright.model.marks import Mark
from spellwright.model.reasons import Choice, Explanation
from spellwright.theory import pitch
from spellwright.theory.keys import MOST_SHARPS, shifted
from spellwright_gui.model import places, selection
from spellwright_gui.model.chords import ChordText, chord_text
from spellwright_gui.model.document import Document
from spellwright_gui.model.findings import title_of
from spellwright_gui.model.reasons import key_reason, note_reason
from spellwright_gui.model.review import Review
from spellwright_gui.model.words import capitalised

_MOST_ALTERNATIVES = 3
_WORTH_SHOWING = 0.02
"""A double sharp or flat with less chance than this is no real alternative."""
_MIDDLE_C = 60


class Specimen(NamedTuple):
    """A scrap of notation: a note between its neighbours, or a tonic after its signature."""

    note: Pitch
    before: Pitch | None = None
    after: Pitch | None = None
    signature: int | None = None
    natural: bool = False
    """Whether the note cancels a sharp or flat of the score's signature."""


@dataclass(frozen=True, kw_only=True)
class Alternative:
    """A spelling or a key that the user can choose."""

    choice: int | Key
    name: str
    caption: str
    """Whose it is, such as "written"."""
    chance: float | None
    specimen: Specimen
    reason: str = ""
    command: str
    """The words on the button that chooses it. Empty if there is nothing to choose."""


@dataclass(frozen=True, kw_only=True)
class ExplanationText:
    """The words about one note or key."""

    title: str
    place: str
    mark: Mark | None = None
    verdict: str
    reason: str
    """In music theory. It describes the page, whichever algorithm is chosen."""
    chord: ChordText | None = None
    alternatives: tuple[Alternative, ...]
    proposed: int
    """The alternative that the button starts with. The first is the one on the page."""
    algorithm: str
    explanation: Explanation[Any]
    """How the algorithm decided, on the enharmonic side that is on screen."""
    names: tuple[str, ...]
    """Of the explanation's options."""


def of_note(document: Document, review: Review, row: int) -> ExplanationText:
    findings, score = document.findings, document.score
    assert findings
    struck = int(score.notes.struck_row[row])
    # The reasons for a corrected note would only be that it was corrected.
    unaided = struck in findings.analysis.corrections.spellings
    analysis = findings.trial.analysis if unaided else findings.analysis
    explanation = _on_screen(document, analysis.reasons.why_spelling(row), operator.add)
    shown, finding = int(document.shown.spellings[row]), review.findings.get(struck)
    settled = struck in document.corrections.spellings
    captions = _captions(document, review, struck)
    alternatives = _spellings(document, struck, explanation, captions)
    rivals = [at for at, each in enumerate(alternatives) if at and each.caption and not settled]
    place = places.moment_name(score, score.notes.onset[row], int(score.notes.measure[row]))
    place = f"{capitalised(place)} · {places.voice_name(score, row)}"
    if any(places.transposition(score, row)):
        octave = pitch.octave(shown, int(score.notes.midi[row]))
        place += f" · sounds {document.note_name(shown)}{octave}"
    reason = finding.reason if finding and not settled else note_reason(document, row)
    return ExplanationText(
        title=document.page_name(shown, row),
        place=place,
        mark=review.marks.get(struck),
        verdict=_verdict(document, review, struck),
        reason=reason,
        chord=chord_text(document, row),
        alternatives=tuple(_without_repeats(each, reason) for each in alternatives),
        proposed=(*rivals, 0)[0],
        algorithm=title_of(analysis.settings),
        explanation=explanation,
        names=tuple(document.note_name(option.choice) for option in explanation.options),
    )


def of_key(document: Document, measure: int) -> ExplanationText:
    findings, score = document.findings, document.score
    assert findings
    unaided = measure in findings.analysis.corrections.local_keys
    analysis = findings.trial.analysis if unaided else findings.analysis
    explanation = _on_screen(document, analysis.reasons.why_key(measure), shifted)
    shown, pinned = document.shown.local_keys[measure], measure in document.corrections.local_keys
    chances = {option.choice: option.chance for option in explanation.options}
    alternatives = tuple(
        Alternative(
            choice=key,
            name=document.key_name(key),
            caption="",
            chance=chances.get(key),
            specimen=Specimen(
                Pitch(key.tonic, _MIDDLE_C + pitch.pitch_class(key.tonic)), signature=key.signature
            ),
            command=f"Pin {document.key_name(key)}"
            * (abs(key.signature) <= MOST_SHARPS and not (pinned and key == shown)),
        )
        for key in list(dict.fromkeys([shown, *chances]))[:_MOST_ALTERNATIVES]
    )
    title = document.key_name(shown)
    return ExplanationText(
        title=title,
        place=f"Key of {places.measure_phrase(score, measure)}",
        mark=Mark.CORRECTED if pinned else None,
        verdict=f"You pinned {title} here." if pinned else f"This measure is in {title}.",
        reason=key_reason(document, measure),
        alternatives=alternatives,
        proposed=0,
        algorithm=title_of(analysis.settings),
        explanation=explanation,
        names=tuple(document.key_name(option.choice) for option in explanation.options),
    )


def _verdict(document: Document, review: Review, row: int) -> str:
    assert document.findings

    def name(spelling: int) -> str:
        return document.page_name(spelling, row, octave=False)

    own, shown = document.score.spellings, name(document.shown.spellings[row])
    estimate = name(document.findings.estimates[row] + document.shown.shift)
    algorithm = title_of(document.findings.analysis.settings)
    if row in document.corrections.spellings:
        before = estimate if own is None else name(own[row])
        return f"You kept {shown}." if before == shown else f"You changed {before} to {shown}."
    if finding := review.findings.get(row):
        if finding.right is None:
            return f"{shown} is an extra note."
        if finding.kind == "rhythm":
            return f"{shown} has the wrong rhythm."
        right = name(finding.right.spelling)
        if right == shown:
            return f"{shown} is in the wrong octave."
        if review.marks.get(row) is Mark.MISTAKE:
            return f"{shown} should be {right}."
        if finding.respelling is None:
            return f"An accidental may be missing: {right}, not {shown}."
        return f"{shown} is arguable: {right} may be better."
    if document.source == "file":
        if document.proofreading is None:
            return f"The file has {shown}."
        also = "" if estimate == shown else f", though {algorithm} would write {estimate}"
        return f"{shown} can stand{also}." if also else f"{shown} is spelled correctly."
    comparison, whose = document.comparison, document.compared[1]
    if comparison is None or not comparison.matched[row]:
        confidence = document.findings.analysis.confidence
        close = confidence is not None and confidence[row] < CLOSE_CALL
        return f"{algorithm} spells it {shown}{', but it is a close call' * bool(close)}."
    truth = name(comparison.truth[row] - comparison.shift)
    if truth == shown:
        return f"{algorithm} spells it {shown}, as the {whose} does."
    return f"{algorithm} spells it {shown}, but the {whose} has {truth}."


def _captions(document: Document, review: Review, row: int) -> dict[int, str]:
    """Whose each spelling is. The note on the page comes first, and a later caption wins."""
    assert document.findings
    shown, own, comparison = document.shown, document.score.spellings, document.comparison
    captions = {int(shown.spellings[row]): ""}
    if document.source == "file" and own is not None:
        captions[int(own[row])] = "written"
        if (finding := review.findings.get(row)) and finding.respelling is not None:
            captions[finding.respelling] = "suggested"
    else:
        if comparison and comparison.matched[row]:
            captions[int(comparison.truth[row]) - comparison.shift] = document.compared[1]
        captions[int(document.findings.estimates[row])] = "estimate"
    if row in document.corrections.spellings:
        captions[int(shown.spellings[row])] = "yours"
    return captions


def _spellings(
    document: Document, row: int, explanation: Explanation[int], captions: dict[int, str]
) -> tuple[Alternative, ...]:
    notes, shown = document.score.notes, document.shown.spellings
    fifths, semitones = places.transposition(document.score, row)
    midi = int(notes.midi[row])
    chances = {option.choice: option.chance for option in explanation.options}
    plainest = sorted(pitch.candidates(midi), key=lambda each: abs(each - shown[row]))
    likely = [
        each
        for each in plainest
        if abs(pitch.accidental(each - fifths)) < 2 or (chances.get(each) or 0) >= _WORTH_SHOWING
    ]
    before, after = (
        None
        if other is None
        else Pitch(int(shown[other]) - fifths, int(notes.midi[other]) - semitones)
        for other in (selection.beside(notes, row, -1), selection.beside(notes, row, 1))
    )

    def alternative(spelling: int) -> Alternative:
        name = document.page_name(spelling, row, octave=False)
        settled = row in document.corrections.spellings
        command = f"Change to {name}" if spelling != shown[row] else f"Keep {name}" * (not settled)
        # The note on the page and a suggested one are explained under the verdict.
        explained = spelling == shown[row] or captions.get(spelling) == "suggested"
        reason = "" if explained else note_reason(document, row, spelling)
        known = any(chance is not None for chance in chances.values())
        return Alternative(
            choice=spelling,
            name=name,
            caption=captions.get(spelling, ""),
            chance=chances.get(spelling, 0.0) if known else None,
            specimen=Specimen(
                Pitch(spelling - fifths, midi - semitones), before, after, natural="♮" in name
            ),
            reason=reason,
            command=command,
        )

    spellings = list(dict.fromkeys([*captions, *likely]))
    if len(spellings) == 1:
        spellings = list(dict.fromkeys([*spellings, *plainest]))[:2]
    return tuple(map(alternative, spellings[:_MOST_ALTERNATIVES]))


def _without_repeats(alternative: Alternative, said: str) -> Alternative:
    """Two spellings are often argued by the same interval."""
    first, _, second = alternative.reason.partition(". ")
    if second and second.replace(" would be ", " is ") in said.replace(" would be ", " is "):
        return replace(alternative, reason=f"{first}.")
    return alternative


def _on_screen(
    document: Document, explanation: Explanation[Choice], move: Callable[[Choice, int], Choice]
) -> Explanation[Choice]:
    shift = document.shown.shift
    if not shift:
        return explanation
    options = (replace(each, choice=move(each.choice, shift)) for each in explanation.options)
    worked_in = document.key_name(document.analysis.key)
    fact = f"The algorithm worked in {worked_in}; its choices are named here in the file’s key."
    return replace(explanation, options=tuple(options), facts=(fact, *explanation.facts))
