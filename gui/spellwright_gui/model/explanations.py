"""What the inspector says of a note or of a measure's key."""

import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from spellwright import Key
from spellwright.base.sentences import Sentence, paragraph, say
from spellwright.marking import places
from spellwright.model.analysis import CLOSE_CALL
from spellwright.model.findings import Pitch
from spellwright.model.marks import Mark
from spellwright.model.reasons import Choice, Explanation
from spellwright.theory import pitch
from spellwright.theory.keys import MOST_SHARPS, shifted
from spellwright.theory.names import key_name, name_under, pitch_name
from spellwright_gui.model import selection
from spellwright_gui.model.chords import ChordText, chord_text
from spellwright_gui.model.document import Document
from spellwright_gui.model.findings import title_of
from spellwright_gui.model.places import transposition
from spellwright_gui.model.review import Review

_MOST_ALTERNATIVES = 3
_WORTH_SHOWING = 0.02
"""A double sharp or flat with less chance than this is no real alternative."""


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
    reason = finding.reason if finding and not settled else note_reason(document, row) or ""
    captions = _captions(document, review, struck)
    alternatives = _spellings(document, struck, explanation, captions, reason)
    rivals = [at for at, each in enumerate(alternatives) if at and each.caption and not settled]
    onset, measure = score.notes.onset[row], int(score.notes.measure[row])
    place = [places.moment_name(score, onset, measure, title=True), places.voice_name(score, row)]
    if any(transposition(score, row)):
        sounding = pitch_name(shown, int(score.notes.midi[row]), document.naming)
        place.append(say("sounds", "sounds {note}", note=sounding))
    return ExplanationText(
        title=document.page_name(shown, row),
        place=" · ".join(place),
        mark=review.marks.get(struck),
        verdict=_verdict(document, review, struck),
        reason=reason,
        chord=chord_text(document, row),
        alternatives=alternatives,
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
            name=key_name(key, document.naming, narrow=True),
            caption="",
            chance=chances.get(key),
            specimen=Specimen(
                Pitch(key.tonic, pitch.MIDDLE_C + pitch.pitch_class(key.tonic)),
                signature=key.signature,
            ),
            command=say("pin-key", "Pin {key}", key=document.key_name(key))
            if abs(key.signature) <= MOST_SHARPS and not (pinned and key == shown)
            else "",
        )
        for key in list(dict.fromkeys([shown, *chances]))[:_MOST_ALTERNATIVES]
    )
    title = document.key_name(shown)
    return ExplanationText(
        title=title,
        place=say("key-of", "Key of {measure}", measure=places.measure_phrase(score, measure)),
        mark=Mark.CORRECTED if pinned else None,
        verdict=say("pinned-key", "You pinned {key} here.", key=title)
        if pinned
        else say("in-key", "This measure is in {key}.", key=title),
        reason=key_reason(document, measure) or "",
        alternatives=alternatives,
        proposed=0,
        algorithm=title_of(analysis.settings),
        explanation=explanation,
        names=tuple(document.key_name(option.choice) for option in explanation.options),
    )


def note_reason(document: Document, row: int, spelling: int | None = None) -> Sentence | None:
    """With `spelling`, what would be said if the note had that name throughout its chord."""
    if document.harmony is None:
        return None
    from spellwright.harmony import reasons  # Not sooner, or the first page would wait for it.

    notes, spellings = document.score.notes, document.shown.spellings
    if spelling is not None:
        chord_of = document.harmony.chord_of
        alike = (spellings == spellings[row]) & (chord_of == chord_of[row])
        tied = notes.struck_row == notes.struck_row[row]
        spellings = np.where(alike | tied, spelling, spellings)
    score = reasons.AnalysedScore(notes, spellings, document.harmony, document.shown.signatures)
    to_concert = transposition(document.score, row).fifths
    return reasons.note_reason(score, row, document.naming, to_concert=to_concert).text


def key_reason(document: Document, measure: int) -> Sentence | None:
    # An earlier harmony would argue against a key that has just been pinned.
    if document.harmony is None or document.awaits_harmony or not document.up_to_date:
        return None
    from spellwright.harmony import reasons

    shown, numbers = document.shown, document.score.measure_numbers
    score = reasons.AnalysedScore(document.score.notes, shown.spellings, document.harmony)
    return reasons.key_reason(score, measure, shown.local_keys[measure], numbers, document.naming)


def _verdict(document: Document, review: Review, row: int) -> Sentence:
    assert document.findings

    def name(spelling: int) -> str:
        return document.page_name(spelling, row, octave=False)

    own, note = document.score.spellings, name(document.shown.spellings[row])
    estimate = name(document.findings.estimates[row] + document.shown.shift)
    facts = {"note": note, "algorithm": title_of(document.findings.analysis.settings)}
    if row in document.corrections.spellings:
        if (old := estimate if own is None else name(own[row])) == note:
            return say("kept", "You kept {note}.", note=note)
        return say("changed", "You changed {old} to {note}.", old=old, note=note)
    if finding := review.findings.get(row):
        if finding.right is None:
            return say("extra-note", "{note} is an extra note.", note=note)
        if finding.kind == "rhythm":
            return say("wrong-rhythm", "{note} has the wrong rhythm.", note=note)
        facts["right"] = name(finding.right.spelling)
        if facts["right"] == note:
            return say("wrong-octave", "{note} is in the wrong octave.", note=note)
        if review.marks.get(row) is Mark.MISTAKE:
            return say("should-be", "{note} should be {right}.", **facts)
        if finding.respelling is None:
            return say("may-lack", "An accidental may be missing: {right}, not {note}.", **facts)
        return say("arguable", "{note} is arguable: {right} may be better.", **facts)
    if document.source == "file":
        if document.proofreading is None:
            return say("file-has", "The file has {note}.", note=note)
        if estimate == note:
            return say("correct", "{note} is spelled correctly.", note=note)
        facts["other"] = estimate
        return say(
            "can-stand", "{note} can stand, though {algorithm} would write {other}.", **facts
        )
    comparison = document.comparison
    if comparison is None or not comparison.matched[row]:
        confidence = document.findings.analysis.confidence
        if confidence is not None and confidence[row] < CLOSE_CALL:
            return say(
                "close-call", "{algorithm} spells it {note}, but it is a close call.", **facts
            )
        return say("spelled", "{algorithm} spells it {note}.", **facts)
    facts["other"] = name(comparison.truth[row] - comparison.shift)
    if document.reference is None:
        same = say("as-file", "{algorithm} spells it {note}, as the file does.", **facts)
        but = say("not-file", "{algorithm} spells it {note}, but the file has {other}.", **facts)
    else:
        same = say("as-reference", "{algorithm} spells it {note}, as the reference does.", **facts)
        but = say(
            "not-reference", "{algorithm} spells it {note}, but the reference has {other}.", **facts
        )
    return same if facts["other"] == note else but


def _captions(document: Document, review: Review, row: int) -> dict[int, Sentence | None]:
    """Whose each spelling is. The note on the page comes first, and a later caption wins."""
    assert document.findings
    shown, own, comparison = document.shown, document.score.spellings, document.comparison
    captions: dict[int, Sentence | None] = {int(shown.spellings[row]): None}
    if document.source == "file" and own is not None:
        captions[int(own[row])] = say("written-spelling", "written")
        if (finding := review.findings.get(row)) and finding.respelling is not None:
            captions[finding.respelling] = say("suggested-spelling", "suggested")
    else:
        if comparison and comparison.matched[row]:
            whose = say("file-spelling", "file"), say("reference-spelling", "reference")
            truth = int(comparison.truth[row]) - comparison.shift
            captions[truth] = whose[document.reference is not None]
        captions[int(document.findings.estimates[row])] = say("estimated-spelling", "estimate")
    if row in document.corrections.spellings:
        captions[int(shown.spellings[row])] = say("own-spelling", "yours")
    return captions


def _spellings(
    document: Document,
    row: int,
    explanation: Explanation[int],
    captions: dict[int, Sentence | None],
    said: str,
) -> tuple[Alternative, ...]:
    notes, shown = document.score.notes, document.shown.spellings
    fifths, semitones = transposition(document.score, row)
    midi, signature = int(notes.midi[row]), document.shown.signatures[notes.measure[row]] - fifths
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
        caption, written = captions.get(spelling), spelling - fifths
        keep = "" if settled else say("keep", "Keep {note}", note=name)
        change = say("change-to", "Change to {note}", note=name)
        # The note on the page and a suggested one are explained under the verdict.
        explained = spelling == shown[row] or (caption and caption.kind == "suggested-spelling")
        reason = "" if explained else _without_repeats(note_reason(document, row, spelling), said)
        natural = name_under(written, [signature], "english").facts["natural"]
        known = any(chance is not None for chance in chances.values())
        return Alternative(
            choice=spelling,
            name=name,
            caption=caption or "",
            chance=chances.get(spelling, 0.0) if known else None,
            specimen=Specimen(Pitch(written, midi - semitones), before, after, natural=natural),
            reason=reason,
            command=keep if spelling == shown[row] else change,
        )

    spellings = list(dict.fromkeys([*captions, *likely]))
    if len(spellings) == 1:
        spellings = list(dict.fromkeys([*spellings, *plainest]))[:2]
    return tuple(map(alternative, spellings[:_MOST_ALTERNATIVES]))


def _without_repeats(reason: Sentence | None, said: str) -> str:
    """Two spellings are often argued by the same interval, as it is and as it would be."""

    def point(part: Sentence) -> object:
        is_interval = part.kind in ("interval-is", "interval-would-be")
        return (part.facts["lower"], part.facts["upper"]) if is_interval else part

    if reason is None:
        return ""
    made = set(map(point, said.parts)) if isinstance(said, Sentence) else set()
    first, *others = reason.parts
    return paragraph([first, *(part for part in others if point(part) not in made)])


def _on_screen(
    document: Document, explanation: Explanation[Choice], move: Callable[[Choice, int], Choice]
) -> Explanation[Choice]:
    shift = document.shown.shift
    if not shift:
        return explanation
    options = (replace(each, choice=move(each.choice, shift)) for each in explanation.options)
    fact = say(
        "worked-in",
        "The algorithm worked in {key}; its choices are named here in the file’s key.",
        key=document.key_name(document.analysis.key),
    )
    return replace(explanation, options=tuple(options), facts=(fact, *explanation.facts))
