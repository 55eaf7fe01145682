"""The findings about the whole piece, in words."""

from itertools import groupby

from spellwright import Comparison, Key, Settings
from spellwright.base.sentences import Sentence, paragraph, say, say_count
from spellwright.exports.outcome import Undecided
from spellwright.model.marks import Mark
from spellwright.spellers import SPELLERS
from spellwright.spellers.single_accidentals import to_concert
from spellwright.theory.keys import shifted
from spellwright.theory.names import Naming, key_name, signature_name
from spellwright_gui.model.document import Document
from spellwright_gui.model.examples import example_at
from spellwright_gui.model.findings import title_of
from spellwright_gui.model.homework import points_text
from spellwright_gui.model.words import mark_text, percentage, whose_numerals


def headline(document: Document) -> list[tuple[str, str]]:
    """Captions with their values."""
    findings, score = document.findings, document.score
    if findings is None:
        return []
    caption = (
        say("caption", "Key of the piece, pinned")
        if document.corrections.key
        else say("caption", "Key of the piece")
    )
    facts: list[tuple[str, str]] = [(caption, document.key_name(document.shown.key))]
    if score.signatures is not None:
        facts.append((say("caption", "File’s signature"), signatures_in_words(score.signatures)))
    if document.signatures_estimated:
        facts.append(
            (
                say("caption", "Estimated signature"),
                signatures_in_words(findings.analysis.signatures),
            )
        )
    comparison = document.comparison
    if document.marks_homework:
        if (found := document.marked) and found.items:
            caption = say("mark-caption", "Mark: {points}", points=points_text(found))
            facts.append((caption, mark_text(found.percent)))
    elif document.reference and document.source == "file":
        if document.proofreading:
            facts.append(
                (say("caption", "Mark, as written"), mark_text(document.proofreading.percent))
            )
    elif comparison and (document.reference or document.source == "estimate"):
        caption = (
            say("caption", "Estimate agrees with reference")
            if document.reference
            else say("caption", "Estimate agrees with file")
        )
        facts.append((caption, percentage(comparison.accuracy)))
    return facts


def legend(document: Document, mark: Mark) -> str:
    if mark is Mark.WRONG:
        return say("estimate-differs", "Estimate differs from {truth}", truth=document.truth_name)
    return mark.legend


def hint(document: Document) -> str:
    """For the foot of the window, beside the legend."""
    if not (document.numerals and document.harmony) or document.marks_drill:
        return ""
    if document.score.numerals:
        return whose_numerals()
    if document.from_paper:
        return say(
            "own-keys",
            "The key labels are {algorithm}’s, and the numerals have their own keys.",
            algorithm=SPELLERS[document.settings.algorithm].title,
        )
    return say(
        "numeral-hint",
        "Double-click a numeral to change it. Right-click a note for a cadence, a role or a text.",
    )


def estimate_summary(
    key: Key, settings: Settings, comparison: Comparison | None, naming: Naming
) -> Sentence:
    """For the foot of a handout, as is `proofreading_summary`."""
    agreement = (
        None
        if comparison is None
        else say(
            "agreement",
            "{share} of its notes agree with the written score.",
            share=percentage(comparison.accuracy),
        )
    )
    algorithm = say("algorithm", "Algorithm: {algorithm}.", algorithm=title_of(settings))
    return paragraph([_key_of_the_piece(key, naming), agreement, algorithm])


def proofreading_summary(key: Key, counts: Sentence, naming: Naming) -> Sentence:
    return paragraph([_key_of_the_piece(key, naming), say("counts", "{counts}.", counts=counts)])


def _key_of_the_piece(key: Key, naming: Naming) -> Sentence:
    return say("key-of-piece", "Key of the piece: {key}.", key=key_name(key, naming))


def written(file: str, saved: bool, source: Undecided, corrected: bool) -> Sentence:
    """What a file has just been given."""
    spelling = {
        ("file", False): say("as-written", "the spelling as written"),
        ("file", True): say("as-corrected", "the spelling as written and your corrections"),
        ("estimate", False): say("estimate", "the estimate"),
        ("estimate", True): say("corrected-estimate", "the estimate and your corrections"),
    }[source, corrected]
    if saved:
        return say("saved", "Saved {file} with {spelling}.", file=file, spelling=spelling)
    return say("exported", "Exported {file} with {spelling}.", file=file, spelling=spelling)


def remarks(document: Document) -> list[str]:
    """What the reader should know before trusting the page."""
    score = document.score
    said = list[str](score.warnings)
    if any(score.transposing) and to_concert(score, score.signatures or ()).any():
        said.append(
            say(
                "concert-pitch",
                "A part is transposed. Keys, signatures and chords are named at concert pitch.",
            )
        )
    if document.named_harmony and document.named_harmony.keyless:
        said.append(
            say(
                "keyless", "This music keeps to no key, so its key labels and numerals mean little."
            )
        )
    if document.marks_homework and document.proofreading:
        said += document.proofreading.warnings
    if example := example_at(document.score.path):
        said.append(example.words.hint)
    comparison = document.comparison
    if comparison and comparison.shift and (document.reference or document.source == "estimate"):
        said.append(_other_side(document, comparison.shift))
    return said


def _other_side(document: Document, shift: int) -> Sentence:
    own = document.source == "file"
    key = document.shown.key if own else document.analysis.key
    keys = {"key": document.key_name(key), "theirs": document.key_name(shifted(key, shift))}
    if own:
        return say(
            "file-beside-reference",
            "The file is in {key} and the reference in {theirs}, "
            "so they are compared in the reference’s key.",
            **keys,
        )
    if document.reference:
        return say(
            "estimate-beside-reference",
            "The estimate is in {key} and the reference in {theirs}, "
            "so they are compared in the reference’s key.",
            **keys,
        )
    return say(
        "estimate-beside-file",
        "The estimate is in {key} and the file in {theirs}, "
        "so they are compared in the file’s key.",
        **keys,
    )


def signatures_in_words(signatures: tuple[int, ...]) -> Sentence:
    runs = [signature for signature, _ in groupby(signatures)]
    if len(runs) == 1:
        return signature_name(runs[0])
    first, then = (
        signature_name(each) if each else say("no-signature", "none") for each in runs[:2]
    )
    if len(runs) == 2:
        return say("two-signatures", "{first}, then {then}", first=first, then=then)
    return say_count(
        "signature-changes", "{first}, {count} change", "{first}, {count} changes", len(runs) - 1,
        first=first,
    )  # fmt: skip
