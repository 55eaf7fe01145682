"""Giving a class its work back: sheets, marks, and what its course system takes."""

import io
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from PySide6.QtWidgets import QCheckBox, QLineEdit, QPushButton, QWidget

from spellwright import SpellwrightError, Work, export_marks
from spellwright.base.files import make_folder, write_atomically
from spellwright.base.languages import Language, speaking, spoken
from spellwright.base.sentences import paragraph, say, say_count
from spellwright.exports.grade_file import (
    Column,
    GradeFile,
    grade_file_beside,
    read_grade_file,
    write_grade_file,
)
from spellwright.exports.marks import feedback_names, file_names
from spellwright.marking.classwork.files import (
    FEEDBACK_FILE,
    MARKS_FILE,
    WHOLE_CLASS_FILE,
    WORKBOOK_FILE,
)
from spellwright.marking.summary import is_spelling_only
from spellwright.model.analysis import Progress, stage
from spellwright.theory.names import Naming
from spellwright_gui.dialogs import paths
from spellwright_gui.dialogs.form import Form, Picker, language_picker
from spellwright_gui.engraving.engraver import Engraver
from spellwright_gui.handout.class_output import unprinted_names, write_sheets
from spellwright_gui.handout.class_pages import has_sheet
from spellwright_gui.model.preferences import PAPER_NAMES, Paper, Preferences
from spellwright_gui.widgets import column, label, row, without_mnemonics


class ClassExport(NamedTuple):
    """The files that are to be written."""

    folder: Path
    works: Sequence[Work]
    each: dict[Work, Path]
    whole: Path | None
    marks: list[Path]
    feedback: Path | None
    grades: tuple[GradeFile, Column, Path] | None
    paper: Paper
    language: Language

    @property
    def files(self) -> list[Path]:
        single = self.whole, self.feedback, self.grades and self.grades[-1]
        return [*self.each.values(), *self.marks, *filter(None, single)]


class ClassExportDialog(Form):
    """Asks what to write, and where. `source` is the class's folder or zip."""

    def __init__(
        self,
        parent: QWidget,
        works: Sequence[Work],
        source: Path,
        folder: Path,
        preferences: Preferences,
    ) -> None:
        unmarked = sum(work.mark is None for work in works)
        left_out = say_count(
            "no-marks", "{count} hand-in has no mark. You can type one with M.",
            "{count} hand-ins have no mark. You can type one with M.", unmarked,
        )  # fmt: skip
        title, verb = say("class-export", "Export Sheets and Marks"), say("class-export", "Export")
        spelling = any(is_spelling_only(work.proofreading) for work in works if work.proofreading)
        only = say("spelling-only", "These marks are for the spelling alone.") if spelling else None
        super().__init__(parent, title, verb, paragraph([only, left_out if unmarked else None]))
        self._source, self._suggested = source, folder
        self.each = QCheckBox(say("class-export", "One PDF for &each student"))
        self.whole = QCheckBox(say("class-export", "One PDF for the &whole class, to print"))
        self.marks = QCheckBox(say(
            "class-export", "The &marks, as {workbook} and {table}",
            workbook=WORKBOOK_FILE, table=MARKS_FILE,
        ))  # fmt: skip
        self.feedback = QCheckBox(say("class-export", "The sheets in a &zip, for Moodle or Canvas"))
        boxes = self.each, self.whole, self.marks, self.feedback
        self.feedback.setEnabled(any(feedback_names(works)))
        for box in boxes:
            box.setChecked(box.isEnabled())
        self.grades, self.column = QCheckBox(), Picker[Column | None]([], None)
        self.choose_grades = QPushButton(say("class-export", "Ch&oose…"), autoDefault=False)
        self.choose_grades.clicked.connect(self._choose_grades)
        self.remark = label(wrap=True)
        self.paper = Picker(PAPER_NAMES.items(), preferences.paper)
        self.language = language_picker(preferences.sheet_language)
        self.folder = QLineEdit(str(folder))
        self.folder.setAccessibleName(say("class-export", "Folder"))
        self.folder.setMinimumWidth(22 * self.fontMetrics().height())
        browse = QPushButton(say("class-export", "&Choose…"), autoDefault=False)
        browse.clicked.connect(self._browse)
        self.form.addRow(say("class-export", "Write"), column(*boxes))
        grades = row(self.grades, None, self.choose_grades)
        self.form.addRow(say("class-export", "Grade file"), grades)
        self.form.addRow(say("class-export", "Co&lumn"), self.column)
        self.form.addRow(self.remark)
        self.form.addRow(say("class-export", "&Paper"), self.paper)
        self.form.addRow(say("sheet-language", "Lan&guage"), self.language)
        self.form.addRow(say("class-export", "Folder"), row(self.folder, browse))
        self._offer(grade_file_beside(source, works) if self.feedback.isEnabled() else None)

    def export(self, works: Sequence[Work]) -> ClassExport:
        folder = self._suggested.parent / Path(self.folder.text().strip() or self._suggested)
        marked = [work for work in works if has_sheet(work) and self.each.isChecked()]
        names = file_names((work.name for work in marked), ".pdf")
        file, chosen = self._grade_file, self.grades.isChecked() and self.column.value()
        return ClassExport(
            folder,
            list(works),
            {work: folder / name for name, work in zip(names, marked, strict=True)},
            folder / WHOLE_CLASS_FILE if self.whole.isChecked() else None,
            [folder / name for name in (WORKBOOK_FILE, MARKS_FILE) if self.marks.isChecked()],
            folder / FEEDBACK_FILE if self.feedback.isChecked() else None,
            (file, chosen, folder / _filled_name(file)) if file and chosen else None,
            self.paper.value(),
            self.language.value() or spoken(),
        )

    def _offer(self, file: GradeFile | None, remark: str = "") -> None:
        self._grade_file = file
        text = say("class-export", "Fill in your own, from Moodle or Canvas")
        if file:
            text = say("class-export", "Fill in “{file}”", file=without_mnemonics(file.path.name))
            self.column.offer(((each, each.title) for each in file.columns), file.likeliest)
        self.grades.setText(text)
        self.grades.setEnabled(bool(file))
        self.grades.setChecked(bool(file))
        self.remark.setText(remark)
        self.form.setRowVisible(self.column, bool(file))
        self.form.setRowVisible(self.remark, bool(remark))

    def _choose_grades(self) -> None:
        title, kind = say("class-export", "Your Grade File"), say("class-export", "Tables")
        if path := paths.ask_to_open(self, title, self._source.parent, kind, (".csv",)):
            try:
                self._offer(read_grade_file(path))
            except SpellwrightError as error:
                self._offer(None, error.args[0])

    def _browse(self) -> None:
        if folder := paths.ask_for_folder(
            self, say("class-export", "Folder for the Sheets"), self._suggested.parent
        ):
            self.folder.setText(str(folder))


def _filled_name(file: GradeFile) -> str:
    """Not the download's own, so that the two are not mistaken for each other."""
    return say("file-name", "{name} (filled in)", name=file.path.stem) + file.path.suffix


class Written(NamedTuple):
    """What the teacher is told after an export."""

    files: int
    remarks: list[str]


def write_class(export: ClassExport, naming: Naming, progress: Progress) -> Written:
    """A file that fails gets a remark. The others are written all the same."""
    make_folder(export.folder)
    remarks: list[str] = []
    written: set[Path] = set()

    @contextmanager
    def writing(path: Path) -> Iterator[None]:
        try:
            yield
            written.add(path)
        except SpellwrightError as error:
            remarks.append(str(error))

    if export.grades:
        file, chosen, path = export.grades
        with writing(path):
            remarks += write_grade_file(file, chosen, export.works, path)
    for path in export.marks:
        with writing(path):
            export_marks(export.works, path)
    named = zip(export.works, feedback_names(export.works), strict=True)
    members = {work: name for work, name in named if export.feedback and name and has_sheet(work)}
    with speaking(export.language), Engraver() as engraver, TemporaryDirectory() as spare:
        only_zipped = (work for work in members if work not in export.each)
        each = export.each | {
            work: Path(spare, str(at), "feedback.pdf") for at, work in enumerate(only_zipped)
        }
        half = 0.5 if each and export.whole else float(bool(each))
        for at, (work, path) in enumerate(each.items()):
            progress(half * at / len(each))
            with writing(path):
                make_folder(path.parent)
                write_sheets([work], path, export.paper, naming, engraver)
        if export.feedback:
            with writing(export.feedback):
                sheets = {
                    name: each[work] for work, name in members.items() if each[work] in written
                }
                write_atomically(export.feedback, _zipped(sheets))
        if export.whole:
            with writing(export.whole):
                rest = stage(progress, half, 1)
                write_sheets(export.works, export.whole, export.paper, naming, engraver, rest)
    if (each or export.whole) and (said := unprinted_names(export.works)):
        remarks.append(said)
    return Written(len(written.intersection(export.files)), remarks)


def _zipped(files: dict[str, Path]) -> bytes:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, path in files.items():
            archive.write(path, name)
    return buffer.getvalue()
