"""The findings about the whole piece, in words."""

from itertools import groupby

from spellwright import Comparison, Key, Settings
from spellwright.model.marks import Mark
from spellwright.spellers import SPELLERS
from spellwright.spellers.single_accidentals import to_concert
from spellwright.theory.keys import shifted
from spellwright.theory.names import Naming, key_name, signature_name
from spellwright_gui.model.document import Document
from spellwright_gui.model.examples import example_at
from spellwright_gui.model.findings import title_of
from spellwright_gui.model.words import mark_text, percentage

_LEGENDS = {Mark.CORRECTED: "Corrected or kept", Mark.UNSURE: "Uncertain"}


def headline(document: Document) -> list[tuple[str, str]]:
    """Captions with their values."""
    findings, score = document.findings, document.score
    if findings is None:
        return []
    pinned = ", pinned" if document.corrections.key else ""
    facts = [(f"Key of the piece{pinned}", document.key_name(document.shown.key))]
    if score.signatures is not None:
        facts.append(("File’s signature", signatures_in_words(score.signatures)))
    if document.signatures_estimated:
        facts.append(("Estimated signature", signatures_in_words(findings.analysis.signatures)))
    comparison = document.comparison
    if document.reference and document.source == "file":
        if document.proofreading:
            facts.append(("Mark, as written", mark_text(document.proofreading.percent)))
    elif comparison and (document.reference or document.source == "estimate"):
        judged, truth = document.compared
        facts.append((f"{judged} agrees with {truth}", percentage(comparison.accuracy)))
    return facts


def legend(document: Document, mark: Mark) -> str:
    if mark is Mark.WRONG:
        return f"Estimate differs from the {document.compared[1]}"
    return _LEGENDS.get(mark, mark.legend)


def hint(document: Document) -> str:
    """For the foot of the window, beside the legend."""
    if not (document.numerals and document.harmony):
        return ""
    speller = SPELLERS[document.settings.algorithm]
    if speller.from_paper:
        return f"The key labels are {speller.title}’s, and the numerals have their own keys."
    return "Double-click a numeral to change it."


def handout_summary(
    key: Key, settings: Settings, comparison: Comparison | None, naming: Naming
) -> str:
    summary = f"Key of the piece: {key_name(key, naming)}."
    if comparison is not None:
        summary += f" {percentage(comparison.accuracy)} of its notes agree with the written score."
    return f"{summary} Algorithm: {title_of(settings)}."


def remarks(document: Document) -> list[str]:
    """What the reader should know before trusting the page."""
    score = document.score
    said = list(score.warnings)
    if any(score.transposing) and to_concert(score, score.signatures or ()).any():
        said.append("A part is transposed. Keys, signatures and chords are named at concert pitch.")
    if document.named_harmony and document.named_harmony.keyless:
        said.append("This music keeps to no key, so its key labels and numerals mean little.")
    if example := example_at(document.score.path):
        said.append(example.hint)
    comparison = document.comparison
    if comparison and comparison.shift and (document.reference or document.source == "estimate"):
        (judged, truth), key = document.compared, document.analysis.key
        key = document.shown.key if judged == "File" else key
        said.append(
            f"The {judged.lower()} is in {document.key_name(key)} and the {truth} in "
            f"{document.key_name(shifted(key, comparison.shift))}, so they are compared in "
            f"the {truth}’s key."
        )
    return said


def signatures_in_words(signatures: tuple[int, ...]) -> str:
    first, *later = (signature for signature, _ in groupby(signatures))
    name = signature_name(first) if first or not later else "none"
    if len(later) == 1:
        return f"{name}, then {signature_name(later[0]) if later[0] else 'none'}"
    return f"{name}, {len(later)} changes" if later else name
