"""Asks what to save, export or print, says what that will change, and shows a preview."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

import numpy as np
from PySide6.QtCore import QSize
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QCheckBox, QRadioButton, QWidget

from spellwright.base.sentences import say, say_count
from spellwright.exports.outcome import Undecided, outcome
from spellwright.model.analysis import Progress
from spellwright_gui import output
from spellwright_gui.dialogs.form import Form, MeasureBox, Picker, language_picker
from spellwright_gui.dialogs.preview import Preview
from spellwright_gui.model.document import Document
from spellwright_gui.model.preferences import PAPER_NAMES
from spellwright_gui.output import ExportRequest
from spellwright_gui.widgets import column, label, row

Purpose = Literal["save", "export", "print"]
_MOST_LINES, _LONGEST_LINE = 60, 200


def _made(
    document: Document, request: ExportRequest, size: QSize, progress: Progress
) -> QImage | str:
    from spellwright_gui.handout.printing import first_page

    if request.is_notation:
        with request.in_its_language():
            handout = output.handout_of(document, request, progress)
            return first_page(handout, request.paper, size, progress)
    with TemporaryDirectory() as folder:
        suffix = ".csv" if request.suffix == ".xlsx" else request.suffix  # It has the same rows.
        path = Path(folder, "preview").with_suffix(suffix)
        output.write(document, request, path, progress)
        lines = path.read_text(encoding="utf-8-sig").splitlines()[:_MOST_LINES]
    return "\n".join(line[:_LONGEST_LINE] for line in lines)


def changes_by_the_estimate(document: Document) -> str:
    """The offer to write the estimate, with what it changes. Empty if it changes nothing."""
    if document.is_midi:
        return ""
    estimate, own = (outcome(document.score, document.analysis, s) for s in ("estimate", "file"))
    notes = int(
        np.count_nonzero((estimate.spellings != own.spellings) & document.score.notes.struck)
    )
    if estimate.signatures == own.signatures:
        return (
            say_count(
                "estimate-changes-notes",
                "Take the &estimate, changing {count:,} note",
                "Take the &estimate, changing {count:,} notes",
                notes,
            )
            if notes
            else ""
        )
    if not notes:
        return say("estimate-changes-signatures", "Take the &estimate, changing the signatures")
    return say_count(
        "estimate-changes-both", "Take the &estimate, changing {count:,} note and the signatures",
        "Take the &estimate, changing {count:,} notes and the signatures", notes,
    )  # fmt: skip


def _decisions(document: Document) -> str:
    own, chosen = document.score.spellings, document.corrections.spellings
    kept = 0 if own is None else sum(int(own[row]) == each for row, each in chosen.items())
    changed = len(chosen) - kept
    if kept and changed:
        return say(
            "includes-both",
            "This includes your {corrections} and {kept}.",
            corrections=say_count(
                "corrections", "{count:,} correction", "{count:,} corrections", changed
            ),
            kept=say_count("kept", "{count:,} kept note", "{count:,} kept notes", kept),
        )
    if kept:
        return say_count(
            "includes-kept", "This includes your kept note.",
            "This includes your {count:,} kept notes.", kept,
        )  # fmt: skip
    return (
        say_count(
            "includes-corrections",
            "This includes your correction.",
            "This includes your {count:,} corrections.",
            changed,
        )
        if changed
        else ""
    )


class ExportDialog(Form):
    """Asks for an export request."""

    def __init__(
        self,
        parent: QWidget,
        purpose: Purpose,
        document: Document,
        last: ExportRequest,
        selected: range,
    ) -> None:
        title = purpose_title(purpose)
        super().__init__(parent, title, f"{title}…", _decisions(document))
        self._document = document
        # A student is not given the analysis unasked.
        self._purpose, self._numerals_shown = (
            purpose,
            document.numerals and not document.marks_homework,
        )
        self.format = Picker(format_titles().items(), ".pdf" if purpose == "print" else last.suffix)
        self.paper = Picker(PAPER_NAMES.items(), last.paper)
        self.language = language_picker(last.language)
        self.annotated = QCheckBox(say("export-dialog", "With &key labels and marks"))
        self.annotated.setChecked(last.annotated or last.suffix != self.format.value())
        self.numerals = QCheckBox(say("export-dialog", "With &Roman numerals"))
        self.numerals.setChecked(self._numerals_shown and self.format.value() == ".pdf")

        changes = changes_by_the_estimate(document)
        self.estimate = QRadioButton(changes)
        self.file = QRadioButton(say("export-dialog", "Keep as &written"))
        spelling = _group(self.estimate, self.file)
        (self.file if document.source == "file" else self.estimate).setChecked(True)

        numbers = document.score.measure_numbers
        span = selected or range(len(numbers))
        self.only = QCheckBox(say("export-dialog", "O&nly"))
        self.only.setChecked(1 < len(selected) < len(numbers))
        self.first = MeasureBox(numbers, span[0], say("export-dialog", "First measure"))
        self.last = MeasureBox(numbers, span[-1], say("export-dialog", "Last measure"))
        measures = QWidget()
        row(self.only, self.first, label(say("export-dialog", "to")), self.last, None, on=measures)

        for caption, field, asked in (
            (say("export-dialog", "F&ormat"), self.format, purpose == "export"),
            (say("export-dialog", "Uncorrected notes"), spelling, bool(changes)),
            (say("export-dialog", "Measures"), measures, purpose != "save"),
            (
                say("export-dialog", "Annotations"),
                _group(self.annotated, self.numerals),
                purpose != "save",
            ),
            (say("export-dialog", "&Paper"), self.paper, purpose != "save"),
            (say("sheet-language", "Lan&guage"), self.language, purpose != "save"),
        ):
            self.form.addRow(caption, field)
            self.form.setRowVisible(field, asked)
        self.format.currentIndexChanged.connect(self._refresh)
        self.format.currentIndexChanged.connect(self._suit_format)
        self.only.toggled.connect(self._refresh)
        self.preview = None if purpose == "save" else Preview()
        if self.preview:
            self.sides.insertWidget(0, self.preview)
        for signal in (
            self.paper.currentIndexChanged,
            self.language.currentIndexChanged,
            self.annotated.toggled,
            self.numerals.toggled,
            self.file.toggled,
            self.first.valueChanged,
            self.last.valueChanged,
        ):
            signal.connect(self._refresh)
        self._refresh()

    def request(self) -> ExportRequest:
        source: Undecided = "file" if self.file.isChecked() else "estimate"
        if self._purpose == "save":
            return ExportRequest(source=source)
        first, last = sorted((self.first.value(), self.last.value()))
        return ExportRequest(
            source=source,
            suffix=self.format.value(),
            annotated=self.annotated.isChecked(),
            numerals=self.numerals.isChecked(),
            measures=range(first, last + 1) if self.only.isChecked() else None,
            paper=self.paper.value(),
            language=self.language.value(),
        )

    def _suit_format(self) -> None:
        """A handout is wanted with its findings, and MusicXML for further work without."""
        handout = self.format.value() == ".pdf"
        self.annotated.setChecked(handout)
        self.numerals.setChecked(handout and self._numerals_shown)

    def _refresh(self) -> None:
        if self.preview:
            self.preview.follow(partial(_made, self._document, self.request()))
        self.paper.setEnabled(self.format.value() == ".pdf")
        self.language.setEnabled(self.request().is_notation)
        self.annotated.setEnabled(self.request().is_notation)
        self.numerals.setEnabled(self.request().is_notation)
        self.first.setEnabled(self.only.isChecked())
        self.last.setEnabled(self.only.isChecked())


def _group(*buttons: QWidget) -> QWidget:
    group = QWidget()
    column(*buttons, on=group).setContentsMargins(0, 3, 0, 0)
    return group


def format_titles() -> dict[str, str]:
    return {
        ".pdf": "PDF",
        ".musicxml": "MusicXML",
        ".mxl": say("export-dialog", "Compressed MusicXML"),
        ".rntxt": say("export-dialog", "RomanText analysis"),
        ".json": say("export-dialog", "JSON table"),
        ".csv": say("export-dialog", "CSV table"),
        ".xlsx": say("export-dialog", "Excel workbook"),
    }


def purpose_title(purpose: Purpose) -> str:
    return {
        "save": say("export-dialog", "Save"),
        "export": say("export-dialog", "Export"),
        "print": say("export-dialog", "Print"),
    }[purpose]
