"""Where a handout goes: a PDF file or a printer."""

import os
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, get_args

from PySide6.QtCore import QBuffer, QCoreApplication, QIODevice, QMarginsF
from PySide6.QtGui import QGuiApplication, QPageSize, QPdfWriter

from spellwright.base.arguments import checked
from spellwright.base.errors import SpellwrightError, check_choice
from spellwright.base.files import write_atomically
from spellwright.base.sentences import say
from spellwright.exports.outcome import Undecided, outcome
from spellwright.marking.comparison import Comparison, compare, marks_of
from spellwright.model.analysis import Analysis, Progress
from spellwright.musicxml.score import Score
from spellwright.theory.names import Naming
from spellwright_gui.handout.printing import Handout, paint
from spellwright_gui.model.preferences import Paper
from spellwright_gui.model.sheets import (
    beside_harmony,
    plain_sheet,
    tags_of_comparison,
    with_keys,
    with_numerals,
    with_roles_and_texts,
)
from spellwright_gui.model.summary import estimate_summary

if TYPE_CHECKING:
    from PySide6.QtPrintSupport import QPrinter

_SIZES = {"a4": QPageSize.PageSizeId.A4, "letter": QPageSize.PageSizeId.Letter}


@checked
def export_pdf(
    score: Score,
    analysis: Analysis,
    path: str | os.PathLike[str],
    *,
    annotate: bool = False,
    comparison: Comparison | None = None,
    measures: range | None = None,
    paper: Paper = "a4",
    naming: Naming = "auto",
    undecided: Undecided = "estimate",
    numerals: bool = False,
) -> None:
    """Engrave the spelled score as a vector PDF. No display is needed.

    `annotate` adds each measure's key, the marks of `comparison` and of any corrections, and a
    legend. `measures` counts from 0. A program with widgets must make its QApplication first.
    `numerals` adds the harmony under the lowest staff.
    """
    ensure_application()
    check_choice("naming", naming, get_args(Naming))
    check_pdf_name(Path(path))
    shown = outcome(score, analysis, undecided)
    sheet, summary = with_roles_and_texts(plain_sheet(score, shown), analysis.corrections), ""
    if annotate:
        comparison = comparison or compare(score, analysis)
        tags = tags_of_comparison(score, comparison, naming) if comparison else {}
        sheet = replace(sheet, marks=marks_of(analysis, comparison), tags=tags)
        summary = estimate_summary(shown.key, analysis.settings, comparison, naming)
    harmony = analysis.harmony_of(shown.spellings) if annotate or numerals else None
    if annotate:
        shown = beside_harmony(score, shown, harmony, analysis.corrections)
        sheet = with_keys(sheet, shown, analysis, harmony, naming)
    if harmony and numerals:
        sheet = with_numerals(sheet, harmony, analysis.corrections, naming)
    write_pdf(Handout(sheet, measures, summary=summary), Path(path), paper)


def write_pdf(
    handout: Handout, path: Path, paper: Paper = "a4", progress: Progress | None = None
) -> None:
    """May be called from any thread. The file is written whole or not at all."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    paint(handout, pdf_writer(buffer, paper, handout.sheet.score.title), progress)
    write_atomically(path, bytes(buffer.data().data()))


def check_pdf_name(path: Path) -> None:
    if path.suffix.lower() != ".pdf":
        raise SpellwrightError(say("pdf-ending", "The name of a PDF must end in .pdf."))


def pdf_writer(buffer: QBuffer, paper: Paper, title: str) -> QPdfWriter:
    check_choice("paper", paper, _SIZES)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(_SIZES[paper]))
    writer.setPageMargins(QMarginsF())
    writer.setTitle(title)
    writer.setCreator("Spellwright")
    return writer


def print_handout(handout: Handout, printer: "QPrinter", progress: Progress | None = None) -> None:
    """May be called from any thread. The pages take the printer's paper size."""
    printer.setFullPage(True)
    printer.setDocName(handout.sheet.score.title or handout.sheet.score.path.stem)
    paint(handout, printer, progress, final=True)  # QPrinter.abort does nothing but on macOS.


def ensure_application() -> None:
    """Fonts need one. Only Linux needs a display for it, and elsewhere offscreen has no fonts."""
    application = QCoreApplication.instance()
    if application is None:
        offscreen = ["-platform", "offscreen"] if sys.platform == "linux" else []
        QGuiApplication(["spellwright", *offscreen])
    elif not isinstance(application, QGuiApplication):
        raise SpellwrightError(
            say(
                "wrong-application",
                "A PDF needs a QGuiApplication, but this program made another kind.",
            )
        )
