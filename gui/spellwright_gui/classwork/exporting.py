"""Writing a class's sheets and marks into a folder."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QLineEdit, QPushButton, QWidget

from spellwright import SpellwrightError, Work, export_marks
from spellwright.base.files import make_folder
from spellwright.base.sentences import say, say_count
from spellwright.exports.marks import file_names
from spellwright.marking.classwork.files import MARKS_FILE, WHOLE_CLASS_FILE
from spellwright.model.analysis import Progress, stage
from spellwright.theory.names import Naming
from spellwright_gui.dialogs import paths
from spellwright_gui.dialogs.form import Form, Picker
from spellwright_gui.engraving.engraver import Engraver
from spellwright_gui.handout.class_output import write_sheets
from spellwright_gui.model.preferences import PAPER_NAMES, Paper
from spellwright_gui.widgets import column, row


class ClassExport(NamedTuple):
    """The files that are to be written."""

    folder: Path
    works: Sequence[Work]
    each: dict[Path, Work]
    whole: Path | None
    marks: Path | None
    paper: Paper

    @property
    def files(self) -> list[Path]:
        return [*self.each, *filter(None, (self.whole, self.marks))]


class ClassExportDialog(Form):
    """Asks what to write, and where."""

    def __init__(self, parent: QWidget, folder: Path, paper: Paper, unmarked: int) -> None:
        left_out = say_count(
            "no-sheet",
            "{count} hand-in has no mark, and gets no sheet.",
            "{count} hand-ins have no mark, and get no sheet.",
            unmarked,
        )
        super().__init__(
            parent,
            say("class-export", "Export Sheets and Marks"),
            say("class-export", "Export"),
            left_out if unmarked else "",
        )
        self._suggested = folder
        self.each = QCheckBox(say("class-export", "One PDF for &each student"))
        self.whole = QCheckBox(say("class-export", "One PDF for the &whole class, to print"))
        self.marks = QCheckBox(say("class-export", "The &marks, as {file}", file=MARKS_FILE))
        for box in (self.each, self.whole, self.marks):
            box.setChecked(True)
        self.paper = Picker(PAPER_NAMES.items(), paper)
        self.folder = QLineEdit(str(folder))
        self.folder.setAccessibleName(say("class-export", "Folder"))
        self.folder.setMinimumWidth(22 * self.fontMetrics().height())
        browse = QPushButton(say("class-export", "&Choose…"), autoDefault=False)
        browse.clicked.connect(self._browse)
        self.form.addRow(say("class-export", "Write"), column(self.each, self.whole, self.marks))
        self.form.addRow(say("class-export", "&Paper"), self.paper)
        self.form.addRow(say("class-export", "Folder"), row(self.folder, browse))

    def export(self, works: Sequence[Work]) -> ClassExport:
        folder = self._suggested.parent / Path(self.folder.text().strip() or self._suggested)
        marked = [work for work in works if work.proofreading and self.each.isChecked()]
        names = file_names((work.name for work in marked), ".pdf")
        each = {folder / name: work for name, work in zip(names, marked, strict=True)}
        whole = folder / WHOLE_CLASS_FILE if self.whole.isChecked() else None
        marks = folder / MARKS_FILE if self.marks.isChecked() else None
        return ClassExport(folder, list(works), each, whole, marks, self.paper.value())

    def _browse(self) -> None:
        if folder := paths.ask_for_folder(
            self, say("class-export", "Folder for the Sheets"), self._suggested.parent
        ):
            self.folder.setText(str(folder))


def write_class(export: ClassExport, naming: Naming, progress: Progress) -> list[str]:
    """Gives a sentence for each file that failed. The others are written all the same."""
    make_folder(export.folder)
    failures: list[str] = []
    half = 0.5 if export.each and export.whole else float(bool(export.each))

    @contextmanager
    def going_on() -> Iterator[None]:
        try:
            yield
        except SpellwrightError as error:
            failures.append(str(error))

    if export.marks:
        with going_on():
            export_marks(export.works, export.marks)
    with Engraver() as engraver:
        for at, (path, work) in enumerate(export.each.items()):
            progress(half * at / len(export.each))
            with going_on():
                write_sheets([work], path, export.paper, naming, engraver)
        if export.whole:
            with going_on():
                rest = stage(progress, half, 1)
                write_sheets(export.works, export.whole, export.paper, naming, engraver, rest)
    return failures
