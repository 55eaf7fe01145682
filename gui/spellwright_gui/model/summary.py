"""The findings about the whole piece, in words."""

from itertools import groupby

from spellwright.theory.keys import shifted
from spellwright.theory.names import signature_name
from spellwright_gui.model.document import Document
from spellwright_gui.model.findings import title_of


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
    if comparison := document.comparison:
        judged = "File" if comparison is findings.file_comparison else "Estimate"
        truth = "reference" if document.reference else "file"
        facts.append((f"{judged} agrees with {truth}", percentage(comparison.accuracy)))
    return facts


def in_one_line(document: Document) -> str:
    """For the head of a handout."""
    assert document.findings
    facts = [("Algorithm", title_of(document.findings.analysis.settings)), *headline(document)]
    return " · ".join(f"{caption}: {value}" for caption, value in facts)


def remarks(document: Document) -> list[str]:
    """What the reader should know before trusting the page."""
    said = list(document.score.warnings)
    comparison = document.comparison
    if document.findings and comparison and comparison.shift:
        if comparison is document.findings.file_comparison:
            said.append(
                "The file is compared in the reference’s key, the enharmonic twin of its own."
            )
        else:
            key, whose = (
                document.findings.analysis.key,
                "reference" if document.reference else "file",
            )
            said.append(
                f"The estimate is in {document.key_name(key)} and the {whose} in "
                f"{document.key_name(shifted(key, comparison.shift))}, so they are compared in "
                f"the {whose}’s key."
            )
    return said


def signatures_in_words(signatures: tuple[int, ...]) -> str:
    first, *later = (signature for signature, _ in groupby(signatures))
    name = signature_name(first) if first or not later else "none"
    if len(later) == 1:
        return f"{name}, then {signature_name(later[0]) if later[0] else 'none'}"
    return f"{name}, {len(later)} changes" if later else name


def percentage(share: float) -> str:
    """Only a perfect score reads 100%."""
    return "100%" if share == 1 else f"{min(share, 0.9999):.2%}"
