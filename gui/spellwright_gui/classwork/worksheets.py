"""Making worksheets from the open score."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QSpinBox, QWidget

from spellwright import SpellwrightError, export_worksheet
from spellwright.base.sentences import listed, say, say_count
from spellwright.exports.worksheets import version_paths
from spellwright.marking.worksheets import USUAL_COUNTS, versions
from spellwright.marking.worksheets.questions import headings
from spellwright.model.analysis import Progress, stage
from spellwright_gui.dialogs import paths
from spellwright_gui.dialogs.form import Form, MeasureBox, Picker, ask
from spellwright_gui.engraving.engraver import Engraver
from spellwright_gui.handout.class_output import write_sheets
from spellwright_gui.model.document import Document
from spellwright_gui.model.preferences import PAPER_NAMES, Paper
from spellwright_gui.widgets import label, row

Job = Callable[[Progress], tuple[str, list[str]]]
"""Gives a sentence on what it wrote, and any warnings."""


class WorksheetDialog(Form):
    """Asks what kind of worksheet, of which measures, and for how many students."""

    def __init__(self, parent: QWidget, document: Document, selected: range, paper: Paper) -> None:
        about = say(
            "worksheet-dialog",
            "Each worksheet comes with an answer key, which follows your corrections.",
        )
        super().__init__(
            parent,
            say("worksheet-dialog", "Make a Worksheet"),
            say("worksheet-dialog", "Make…"),
            about,
        )
        numbers = document.score.measure_numbers
        span = selected if len(selected) > 1 else range(len(numbers))
        self.task = Picker(headings().items(), "spelling")
        self.first = MeasureBox(numbers, span[0], say("worksheet-dialog", "First measure"))
        self.last = MeasureBox(numbers, span[-1], say("worksheet-dialog", "Last measure"))
        self.questions = QSpinBox(minimum=1, maximum=999, value=USUAL_COUNTS["spelling"])
        self.versions = QSpinBox(minimum=1, maximum=999)
        self.seed = QSpinBox(minimum=1, maximum=999_999)
        formats = {
            ".pdf": say("worksheet-dialog", "PDF, to print"),
            ".musicxml": say("worksheet-dialog", "MusicXML, for a notation program"),
        }
        self.format = Picker(formats.items(), ".pdf")
        self.paper = Picker(PAPER_NAMES.items(), paper)
        self.form.addRow(say("worksheet-dialog", "&Task"), self.task)
        self.form.addRow(
            say("worksheet-dialog", "Measures"),
            row(self.first, label(say("worksheet-dialog", "to")), self.last, None),
        )
        self.form.addRow(say("worksheet-dialog", "&Questions"), self.questions)
        self.form.addRow(say("worksheet-dialog", "Different &versions"), self.versions)
        self.form.addRow(say("worksheet-dialog", "&Numbered from"), self.seed)
        self.form.addRow(say("worksheet-dialog", "F&ormat"), self.format)
        self.form.addRow(say("worksheet-dialog", "&Paper"), self.paper)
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
    path = paths.ask_to_write(
        parent,
        say("worksheet-dialog", "Make a Worksheet"),
        suggestion,
        say("worksheet-dialog", "Worksheet"),
        (suffix,),
    )
    if path is None:
        return None
    files, key = version_paths(path, seeds), path.with_name(f"{path.stem} answer key.pdf")
    markable = task == "spelling" and suffix != ".pdf"
    models = [path.with_stem(f"{path.stem} model answer")] * markable
    there = [each.name for each in (*files, key, *models) if each != path and each.exists()]
    if there and not paths.confirm(
        parent, say("replace", "This replaces {files}. Go on?", files=listed(there))
    ):
        return None

    def write(progress: Progress) -> tuple[str, list[str]]:
        if score.path.resolve() in {each.resolve() for each in (*files, *models)}:
            raise SpellwrightError(
                say("same-file", "A worksheet cannot take the place of its score.")
            )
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
        wrote = say_count(
            "wrote-worksheets",
            "Wrote {count} worksheet and {key}.",
            "Wrote {count} worksheets and {key}.",
            len(sheets),
            key=key.name,
        )
        return wrote, warnings

    return write
