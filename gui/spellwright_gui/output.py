"""From the document to a sheet for the screen, and to files and paper."""

from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from spellwright import export
from spellwright.base.languages import Language, speaking, spoken
from spellwright.base.sentences import joined
from spellwright.exports.outcome import Undecided
from spellwright.model.analysis import Progress
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.model import homework
from spellwright_gui.model.advice import with_advice
from spellwright_gui.model.document import Document
from spellwright_gui.model.preferences import Paper
from spellwright_gui.model.review import Review, review_of
from spellwright_gui.model.sheets import (
    plain_sheet,
    with_keys,
    with_missing,
    with_numerals,
    with_roles_and_texts,
)
from spellwright_gui.model.summary import estimate_summary, proofreading_summary

if TYPE_CHECKING:
    from spellwright_gui.handout import Handout


@dataclass(frozen=True, kw_only=True)
class ExportRequest:
    """What the user has asked to have written."""

    source: Undecided
    suffix: str = ".musicxml"
    annotated: bool = False
    numerals: bool = False
    measures: range | None = None
    paper: Paper = "a4"
    language: Language | None = None
    """None for that of the window."""

    @property
    def is_notation(self) -> bool:
        return self.suffix in (".pdf", ".musicxml", ".mxl")

    @property
    def keeps_corrections(self) -> bool:
        """Whether the file will open again with all of the user's work."""
        return self.suffix in (".musicxml", ".mxl") and self.measures is None

    def in_its_language(self) -> AbstractContextManager[None]:
        """The dialog offers one only for notation."""
        return speaking((self.is_notation and self.language) or spoken())


def sheet_of(document: Document, review: Review) -> Sheet:
    if document.findings is None:
        return Sheet(document.score)
    sheet = replace(
        plain_sheet(document.score, document.shown), marks=review.marks, tags=review.tags
    )
    sheet = with_roles_and_texts(with_missing(sheet, review.missing), document.corrections)
    if document.marks_homework and (found := document.marked):
        sheet = replace(with_advice(sheet, found.mistakes, found.doubts), homework=True)
    if document.marks_drill:
        return sheet
    every_label = document.labels == "every"
    harmony, naming = document.harmony, document.naming
    if harmony and document.numerals:
        sheet = with_numerals(sheet, harmony, document.corrections, naming)
    return with_keys(sheet, document.shown, document.analysis, harmony, naming, every_label)


def handout_of(document: Document, request: ExportRequest, progress: Progress) -> "Handout":
    from spellwright_gui.handout import Handout

    document = _ready(document, request, progress)
    review = review_of(document)
    sheet, found = sheet_of(document, review), document.marked
    if document.marks_homework and found:
        report = homework.report_of(
            document.score, found, review.heading, review.detail, request.measures
        )
        return Handout(sheet, request.measures, request.annotated, report=report)
    if document.source == "file" and found:
        counts = proofreading_summary(document.shown.key, review.heading, document.naming)
        summary = joined(" ", [counts, *found.checked])
    else:
        settings, comparison = document.analysis.settings, document.comparison
        summary = estimate_summary(document.shown.key, settings, comparison, document.naming)
    return Handout(sheet, request.measures, request.annotated, summary)


def write(document: Document, request: ExportRequest, path: Path, progress: Progress) -> None:
    with request.in_its_language():
        _write(document, request, path, progress)


def _write(document: Document, request: ExportRequest, path: Path, progress: Progress) -> None:
    if request.suffix == ".pdf":
        from spellwright_gui.handout import write_pdf

        write_pdf(handout_of(document, request, progress), path, request.paper, progress)
        return
    document = _ready(document, request, progress)
    export(
        document.score, document.analysis, path,
        annotate=request.annotated, numerals=request.numerals, comparison=document.comparison,
        measures=request.measures, naming=document.naming, undecided=request.source,
    )  # fmt: skip


def _ready(document: Document, request: ExportRequest, progress: Progress) -> Document:
    """With the analysis that the screen is waiting for, if it has not arrived yet."""
    source = "estimate" if document.is_midi else request.source
    if document.assignment and request.suffix != ".pdf":  # Only paper holds a marking.
        document = replace(document, assignment=None, proofreading=None)
    return replace(document, source=source, numerals=request.numerals).completed(progress)
