"""Sheets for a class as a PDF. Each is painted and let go before the next is engraved."""

import atexit
import os
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import get_args

from PySide6.QtCore import QBuffer, QIODevice
from PySide6.QtGui import QPageLayout, QPainter, QTextLayout

from spellwright.base.arguments import checked
from spellwright.base.errors import SpellwrightError, check_choice
from spellwright.base.files import write_atomically
from spellwright.base.sentences import Sentence, listed, paragraph, say
from spellwright.cli.batch import warn
from spellwright.marking.classwork.work import Work
from spellwright.marking.worksheets.tasks import Worksheet
from spellwright.model.analysis import Progress, unwatched
from spellwright.theory.names import Naming
from spellwright_gui.engraving.engraver import Engraver
from spellwright_gui.engraving.lettering import text_font
from spellwright_gui.engraving.pages import PageSize
from spellwright_gui.handout.class_pages import hand_back_pages, has_sheet
from spellwright_gui.handout.output import check_pdf_name, ensure_application, pdf_writer
from spellwright_gui.handout.printing import set_to_millimetres
from spellwright_gui.handout.worksheets import worksheet_pages, write_sound
from spellwright_gui.model.preferences import Paper


@checked
def export_sheets(
    sheets: Iterable[Work | Worksheet],
    path: str | os.PathLike[str],
    *,
    paper: Paper = "a4",
    naming: Naming = "auto",
    answers: bool = False,
) -> None:
    """Write hand-back sheets or worksheets as one PDF, leaving out work with nothing to tell.

    With `answers`, each worksheet's answer key takes its place. A .wav is the first one's sound.
    """
    with Engraver() as engraver:
        write_sheets(sheets, Path(path), paper, naming, engraver, answers=answers)


def export_in_batch(
    sheets: Iterable[Work | Worksheet],
    path: Path,
    paper: Paper,
    naming: Naming,
    answers: bool = False,
) -> None:
    """For the command line, where an engraver started for each file would take most time."""
    sheets = list(sheets)
    write_sheets(sheets, path, paper, naming, _lasting_engraver(), answers=answers)
    if said := unprinted_names(each for each in sheets if isinstance(each, Work)):
        warn(said, path)


def unprinted_names(works: Iterable[Work]) -> Sentence | None:
    """A warning, if no font on this computer has all the letters of a name."""
    if names := [work.name for work in works if has_sheet(work) and not _prints(work.name)]:
        return say(
            "no-font",
            "No font on this computer can print {names}. Install one, or change the name.",
            names=listed(names),
        )
    return None


def _prints(text: str) -> bool:
    layout = QTextLayout(text, text_font(True, False))
    layout.beginLayout()
    layout.createLine()
    layout.endLayout()
    return all(all(run.glyphIndexes()) for run in layout.glyphRuns())  # 0 is a font's blank.


@cache
def _lasting_engraver() -> Engraver:
    engraver = Engraver()
    atexit.register(engraver.close)
    return engraver


def write_sheets(
    sheets: Iterable[Work | Worksheet],
    path: Path,
    paper: Paper,
    naming: Naming,
    engraver: Engraver,
    progress: Progress = unwatched,
    answers: bool = False,
) -> None:
    """May be called from any thread. A work that cannot be drawn is reported after the rest."""
    ready = [each for each in sheets if isinstance(each, Worksheet) or has_sheet(each)]
    if path.suffix.lower() == ".wav" and ready and isinstance(ready[0], Worksheet):
        write_sound(ready[0].model, path)
        return
    ensure_application()
    check_choice("naming", naming, get_args(Naming))
    check_pdf_name(path)
    if not ready:
        raise SpellwrightError(
            say("no-sheets", "No file has been marked, so there is no sheet to write.")
        )
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = pdf_writer(buffer, paper, path.stem)
    size = writer.pageLayout().fullRect(QPageLayout.Unit.Millimeter)
    page = PageSize(size.width(), size.height())
    failures, started = [], False
    with QPainter(writer) as painter:
        set_to_millimetres(painter, writer)
        for at, each in enumerate(ready):
            progress(at / len(ready))
            if isinstance(each, Worksheet):
                laid = worksheet_pages(each, answers, page, naming, engraver)
            else:
                try:
                    laid = hand_back_pages(each, page, naming, engraver)
                except SpellwrightError as error:
                    failures.append(say(
                        "no-sheet-for", "{name} has no sheet in “{file}”. {cause}",
                        name=each.name, file=path.name, cause=error.args[0],
                    ))  # fmt: skip
                    continue
            for number in range(len(laid)):
                if started:
                    writer.newPage()
                laid.draw_page(painter, number)
                started = True
    if started:
        write_atomically(path, bytes(buffer.data().data()))
    if failures:
        raise SpellwrightError(paragraph(failures))
