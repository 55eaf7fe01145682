"""Asks what to save, export or print, and says what that will change."""

from typing import Literal

import numpy as np
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QRadioButton, QVBoxLayout, QWidget

from spellwright.exports.outcome import Undecided, outcome
from spellwright_gui.dialogs.form import Form, MeasureBox, Picker
from spellwright_gui.dialogs.preview import Preview
from spellwright_gui.model.document import Document
from spellwright_gui.model.preferences import PAPER_NAMES
from spellwright_gui.model.words import counted
from spellwright_gui.output import ExportRequest
from spellwright_gui.widgets import label

FORMATS = {
    ".pdf": "PDF",
    ".musicxml": "MusicXML",
    ".mxl": "Compressed MusicXML",
    ".rntxt": "RomanText analysis",
    ".json": "JSON table",
    ".csv": "CSV table",
}


def changes_by_the_estimate(document: Document) -> str:
    """What writing the estimate would change beyond the corrections, in words; empty if nothing."""
    if document.is_midi:
        return ""
    estimate, own = (outcome(document.score, document.analysis, s) for s in ("estimate", "file"))
    notes = int(
        np.count_nonzero((estimate.spellings != own.spellings) & document.score.notes.struck)
    )
    changes = [counted(notes, "note")] if notes else []
    if estimate.signatures != own.signatures:
        changes.append("the signatures")
    return " and ".join(changes)


def _decisions(document: Document) -> str:
    own, chosen = document.score.spellings, document.corrections.spellings
    kept = 0 if own is None else sum(int(own[row]) == each for row, each in chosen.items())
    counts = ((len(chosen) - kept, "correction"), (kept, "kept note"))
    made = " and ".join(counted(*each) for each in counts if each[0])
    return made and f"This includes your {made.removeprefix('1 ') if len(chosen) == 1 else made}."


class ExportDialog(Form):
    """Asks for an export request."""

    def __init__(
        self,
        parent: QWidget,
        purpose: Literal["Save", "Export", "Print"],
        document: Document,
        last: ExportRequest,
        selected: range,
    ) -> None:
        super().__init__(parent, purpose, f"{purpose}…", _decisions(document))
        self._purpose, self._numerals_shown = purpose, document.numerals
        self.format = Picker(FORMATS.items(), ".pdf" if purpose == "Print" else last.suffix)
        self.paper = Picker(PAPER_NAMES.items(), last.paper)
        self.annotated = QCheckBox("With &key labels and marks")
        self.annotated.setChecked(last.annotated or last.suffix != self.format.value())
        self.numerals = QCheckBox("With &Roman numerals")
        self.numerals.setChecked(document.numerals and self.format.value() == ".pdf")

        changes = changes_by_the_estimate(document)
        self.estimate = QRadioButton(f"Take the &estimate, changing {changes}")
        self.file = QRadioButton("Keep as &written")
        spelling = _group(self.estimate, self.file)
        (self.file if document.source == "file" else self.estimate).setChecked(True)

        numbers = document.score.measure_numbers
        span = selected or range(len(numbers))
        self.only = QCheckBox("O&nly")
        self.only.setChecked(1 < len(selected) < len(numbers))
        self.first = MeasureBox(numbers, span[0], "First measure")
        self.last = MeasureBox(numbers, span[-1], "Last measure")
        measures = QWidget()
        row = QHBoxLayout(measures)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.only, self.first, label("to"), self.last):
            row.addWidget(widget)
        row.addStretch()

        for caption, field, asked in (
            ("F&ormat", self.format, purpose == "Export"),
            ("Uncorrected notes", spelling, bool(changes)),
            ("Measures", measures, purpose != "Save"),
            ("Annotations", _group(self.annotated, self.numerals), purpose != "Save"),
            ("&Paper", self.paper, purpose != "Save"),
        ):
            self.form.addRow(caption, field)
            self.form.setRowVisible(field, asked)
        self.format.currentIndexChanged.connect(self._refresh)
        self.format.currentIndexChanged.connect(self._suit_format)
        self.only.toggled.connect(self._refresh)
        self.preview = None if purpose == "Save" else Preview(document)
        if self.preview:
            self.sides.insertWidget(0, self.preview)
        for signal in (
            self.paper.currentIndexChanged,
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
        if self._purpose == "Save":
            return ExportRequest(source=source)
        first, last = sorted((self.first.value(), self.last.value()))
        return ExportRequest(
            source=source,
            suffix=self.format.value(),
            annotated=self.annotated.isChecked(),
            numerals=self.numerals.isChecked(),
            measures=range(first, last + 1) if self.only.isChecked() else None,
            paper=self.paper.value(),
        )

    def _suit_format(self) -> None:
        """A handout is wanted with its findings, and MusicXML for further work without."""
        handout = self.format.value() == ".pdf"
        self.annotated.setChecked(handout)
        self.numerals.setChecked(handout and self._numerals_shown)

    def _refresh(self) -> None:
        if self.preview:
            self.preview.follow(self.request())
        self.paper.setEnabled(self.format.value() == ".pdf")
        self.annotated.setEnabled(self.request().is_notation)
        self.numerals.setEnabled(self.request().is_notation)
        self.first.setEnabled(self.only.isChecked())
        self.last.setEnabled(self.only.isChecked())


def _group(*buttons: QWidget) -> QWidget:
    group = QWidget()
    column = QVBoxLayout(group)
    column.setContentsMargins(0, 3, 0, 0)
    for button in buttons:
        column.addWidget(button)
    return group
