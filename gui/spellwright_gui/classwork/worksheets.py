"""Making worksheets from the open score."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QSpinBox, QWidget

from spellwright import SpellwrightError, export_worksheet
from spellwright.exports.worksheets import version_paths
from spellwright.marking.worksheets import USUAL_COUNTS, versions
from spellwright.marking.worksheets.questions import HEADINGS
from spellwright.model.analysis import Progress, stage
from spellwright_gui.dialogs import paths
from spellwright_gui.dialogs.form import Form, MeasureBox, Picker, ask
from spellwright_gui.engraving.engraver import Engraver
from spellwright_gui.handout.class_output import write_sheets
from spellwright_gui.model.document import Document
from spellwright_gui.model.preferences import PAPER_NAMES, Paper
from spellwright_gui.model.words import counted
from spellwright_gui.widgets import label, row

_FORMATS = {".pdf": "PDF, to print", ".musicxml": "MusicXML, for a notation program"}
_INTRODUCTION = "Each worksheet comes with an answer key, which follows your corrections."

Job = Callable[[Progress], tuple[str, list[str]]]
"""Gives a sentence on what it wrote, and any warnings."""


class WorksheetDialog(Form):
    """Asks what kind of worksheet, of which measures, and for how many students."""

    def __init__(self, parent: QWidget, document: Document, selected: range, paper: Paper) -> None:
        super().__init__(parent, "Make a Worksheet", "Make…", _INTRODUCTION)
        numbers = document.score.measure_numbers
        span = selected if len(selected) > 1 else range(len(numbers))
        self.task = Picker(HEADINGS.items(), "spelling")
        self.first = MeasureBox(numbers, span[0], "First measure")
        self.last = MeasureBox(numbers, span[-1], "Last measure")
        self.questions = QSpinBox(minimum=1, maximum=999, value=USUAL_COUNTS["spelling"])
        self.versions = QSpinBox(minimum=1, maximum=999)
        self.seed = QSpinBox(minimum=1, maximum=999_999)
        self.format = Picker(_FORMATS.items(), ".pdf")
        self.paper = Picker(PAPER_NAMES.items(), paper)
        self.form.addRow("&Task", self.task)
        self.form.addRow("Measures", row(self.first, label("to"), self.last, None))
        self.form.addRow("&Questions", self.questions)
        self.form.addRow("Different &versions", self.versions)
        self.form.addRow("&Numbered from", self.seed)
        self.form.addRow("F&ormat", self.format)
        self.form.addRow("&Paper", self.paper)
        self.task.currentIndexChanged.connect(
            lambda: self.questions.setValue(USUAL_COUNTS[self.task.value()])
        )


def ask_for_worksheet(
    parent: QWidget, document: Document, selected: range, paper: Paper, folder: Path
) -> Job | None:
    dialog = WorksheetDialog(parent, document, selected, paper)
    if not ask(dialog):
        return None
    task, count, suffix = dialog.task.value(), dialog.questions.value(), dialog.format.value()
    first, last = sorted((dialog.first.value(), dialog.last.value()))
    seeds = range(dialog.seed.value(), dialog.seed.value() + dialog.versions.value())
    paper, naming, score = dialog.paper.value(), document.naming, document.score
    # The score's own name may give its key away.
    suggestion = folder / f"Worksheet, {task}{suffix}"
    path = paths.ask_to_write(parent, "Make a Worksheet", suggestion, "Worksheet", (suffix,))
    if path is None:
        return None
    files, key = version_paths(path, seeds), path.with_name(f"{path.stem} answer key.pdf")
    markable = task == "spelling" and suffix != ".pdf"
    models = [path.with_stem(f"{path.stem} model answer")] * markable
    there = [each.name for each in (*files, key, *models) if each != path and each.exists()]
    if there and not paths.confirm(parent, f"This replaces {', '.join(there)}. Go on?"):
        return None

    def write(progress: Progress) -> tuple[str, list[str]]:
        if score.path.resolve() in {each.resolve() for each in (*files, *models)}:
            raise SpellwrightError("A worksheet cannot take the place of its score.")
        analysis = document.find(stage(progress, 0, 0)).analysis
        measures, making = range(first, last + 1), stage(progress, 0, 0.3)
        sheets, warnings = versions(score, task, seeds, count, measures, analysis, naming, making)
        with Engraver() as engraver:
            write_sheets(sheets, key, paper, naming, engraver, stage(progress, 0.3, 0.65), True)
            if suffix == ".pdf":
                write_sheets(sheets, path, paper, naming, engraver, stage(progress, 0.65, 1))
        for sheet, file in zip(sheets, files, strict=True) if suffix != ".pdf" else ():
            export_worksheet(sheet, file)
        for model in models:
            export_worksheet(sheets[0], model, answers=True)
        return f"Wrote {counted(len(sheets), 'worksheet')} and {key.name}.", warnings

    return write
