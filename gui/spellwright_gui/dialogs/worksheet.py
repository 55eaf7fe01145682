"""Setting homework: one dialog for every task, with a preview, and the files that it writes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QCheckBox, QLineEdit, QPlainTextEdit, QPushButton, QSpinBox, QWidget

from spellwright import Analysis, Score, SpellwrightError, analyse, export_worksheet, load
from spellwright.base.languages import Language, speaking, spoken
from spellwright.base.sentences import listed, say, say_count
from spellwright.exports.worksheets import sound_paths, version_paths
from spellwright.marking.worksheets import versions, worksheet
from spellwright.marking.worksheets.drills import USUAL_CLEFS, Clef, clef_names, keys_named
from spellwright.marking.worksheets.tasks import (
    DRILLS,
    USUAL_COUNTS,
    Worksheet,
    WorksheetTask,
    headings,
    instruction,
)
from spellwright.model.analysis import Progress, stage
from spellwright.reading.loading import SUFFIXES
from spellwright.theory.names import Naming, naming_in_use
from spellwright_gui.dialogs import paths
from spellwright_gui.dialogs.form import Button, Form, MeasureBox, Picker, ask, language_picker
from spellwright_gui.dialogs.preview import Preview
from spellwright_gui.engraving.engraver import Engraver
from spellwright_gui.handout.class_output import write_sheets
from spellwright_gui.handout.printing import PAPERS, picture_of
from spellwright_gui.handout.worksheets import worksheet_pages, write_sound
from spellwright_gui.jobs import Worker
from spellwright_gui.model.document import Document
from spellwright_gui.model.preferences import PAPER_NAMES, Paper, Preferences
from spellwright_gui.widgets import label, message_box, row, without_mnemonics

Job = Callable[[Progress], tuple[str, list[str]]]
"""Gives a sentence on what it wrote, and any warnings."""
_MOST_AT_FIRST = 32
"""Measures. A whole sonata is no homework, and its preview would be slow."""


@dataclass(frozen=True, kw_only=True)
class _Choices:
    """What the dialog holds at one moment, for another thread to read."""

    task: WorksheetTask
    score: Score | None
    analysis: Callable[[Progress], Analysis] | None
    measures: range
    keys: str
    typed_naming: Naming
    """That of `keys`: the window's, which the sheet need not share."""
    clefs: tuple[Clef, ...]
    count: int | None
    seeds: range
    instructions: str
    naming: Naming
    paper: Paper
    language: Language

    def maker(self, progress: Progress) -> Callable[..., Worksheet]:
        make = partial(
            worksheet,
            task=self.task,
            count=self.count,
            naming=self.naming,
            instructions=self.instructions,
        )
        if self.task in DRILLS:
            if not self.clefs:
                raise SpellwrightError(say("no-clef", "Choose at least one clef."))
            return partial(
                make, None, keys=keys_named(self.keys, self.typed_naming), clefs=self.clefs
            )
        if not self.analysis:
            raise SpellwrightError(say("choose-score", "This task needs a score. Choose one."))
        return partial(make, self.score, measures=self.measures, analysis=self.analysis(progress))

    def first_page(self, answers: bool, room: QSize, progress: Progress) -> QImage:
        with speaking(self.language), Engraver() as engraver:
            sheet, size = self.maker(progress)(seed=self.seeds[0]), PAPERS[self.paper]
            progress(0.5)
            laid = worksheet_pages(sheet, answers, size, self.naming, engraver)
            return picture_of(laid.draw_page, size, room)


class WorksheetDialog(Form):
    """Shows only the fields that its task needs."""

    def __init__(
        self, parent: QWidget, document: Document | None, selected: range, preferences: Preferences
    ) -> None:
        title = say("worksheet-dialog", "Make a Worksheet")
        about = say("worksheet-dialog", "Every sheet comes with an answer key.")
        super().__init__(parent, title, say("worksheet-dialog", "Make…"), about)
        self._naming, self._folder = preferences.naming, paths.usual_folder(preferences)
        self._score: Score | None = None
        self._analysis: Callable[[Progress], Analysis] | None = None
        self._opener = Worker(self)
        self._opener.refused.connect(lambda said: ask(message_box(self, title, said)))
        self.finished.connect(self._opener.shut_down)
        self.preview = Preview()
        self.sides.insertWidget(0, self.preview)
        self.task = Picker[WorksheetTask](
            headings().items(), "spelling" if document else "intervals"
        )
        self.source = QPushButton(say("worksheet-dialog", "Choose…"), autoDefault=False)
        self.first = MeasureBox(("1",), 0, say("worksheet-dialog", "First measure"))
        self.last = MeasureBox(("1",), 0, say("worksheet-dialog", "Last measure"))
        self._measures = QWidget()
        row(self.first, label(say("worksheet-dialog", "to")), self.last, None, on=self._measures)
        self.keys = QLineEdit()
        self.keys.setPlaceholderText(say("worksheet-dialog", "Up to four signs, or type C Bb f#"))
        self.keys.setToolTip(say("worksheet-dialog", "A small letter is a minor key."))
        self.clefs = {clef: QCheckBox(name) for clef, name in clef_names().items()}
        self._clefs = QWidget()
        row(*self.clefs.values(), None, on=self._clefs)
        self.questions = QSpinBox(minimum=1, maximum=999)
        self.versions = QSpinBox(minimum=1, maximum=999)
        self.seed = QSpinBox(minimum=1, maximum=999_999)
        self.seed.setAccessibleName(numbered := say("worksheet-dialog", "numbered from"))
        self._versions = QWidget()
        row(self.versions, label(numbered), self.seed, None, on=self._versions)
        self._versions.setFocusProxy(self.versions)
        self.instructions = QPlainTextEdit(tabChangesFocus=True)
        self._usual = ""
        self.instructions.setFixedHeight(6 * self.fontMetrics().height())
        formats = {
            ".pdf": say("worksheet-dialog", "PDF, to print"),
            ".musicxml": say("worksheet-dialog", "MusicXML, to fill in with MuseScore"),
        }
        self.format = Picker(formats.items(), ".pdf")
        self.paper = Picker(PAPER_NAMES.items(), preferences.paper)
        self.language = language_picker(preferences.sheet_language)
        self.answers = QCheckBox(say("worksheet-dialog", "Preview the &answer key"))
        for caption, field in (
            (say("worksheet-dialog", "&Task"), self.task),
            (say("worksheet-dialog", "&Score"), self.source),
            (say("worksheet-dialog", "Measures"), self._measures),
            (say("worksheet-dialog", "&Keys"), self.keys),
            (say("worksheet-dialog", "Clefs"), self._clefs),
            (say("worksheet-dialog", "&Questions"), self.questions),
            (say("worksheet-dialog", "&Versions"), self._versions),
            (say("worksheet-dialog", "&Instructions"), self.instructions),
            (say("worksheet-dialog", "F&ormat"), self.format),
            (say("worksheet-dialog", "&Paper"), self.paper),
            (say("sheet-language", "Lan&guage"), self.language),
            ("", self.answers),
        ):
            self.form.addRow(caption, field)
        for clef in USUAL_CLEFS:
            self.clefs[clef].setChecked(True)
        if document:
            self._take(document.score, lambda p: document.find(stage(p, 0, 0)).analysis, selected)
        self._suit_task()
        self.task.currentIndexChanged.connect(self._suit_task)
        self.questions.valueChanged.connect(self._suit_instructions)
        self.language.currentIndexChanged.connect(self._suit_instructions)
        self.source.clicked.connect(self._choose_score)
        self.preview.shown.connect(self._offer)
        for signal in (
            *(box.valueChanged for box in (self.first, self.last, self.questions, self.seed)),
            *(box.toggled for box in (self.answers, *self.clefs.values())),
            self.keys.textChanged,
            self.instructions.textChanged,
            self.paper.currentIndexChanged,
            self.language.currentIndexChanged,
        ):
            signal.connect(self._refresh)

    def choices(self) -> _Choices:
        task, seed = self.task.value(), self.seed.value()
        typed = self.instructions.toPlainText()
        first, last = sorted((self.first.value(), self.last.value()))
        several = self.versions.value() if task in USUAL_COUNTS else 1
        return _Choices(
            task=task,
            score=self._score,
            analysis=self._analysis,
            measures=range(first, last + 1),
            keys=self.keys.text(),
            typed_naming=naming_in_use(self._naming),
            clefs=tuple(clef for clef, box in self.clefs.items() if box.isChecked()),
            count=self.questions.value() if task in USUAL_COUNTS else None,
            seeds=range(seed, seed + several),
            instructions="" if typed == self._usual else typed,
            naming=self._naming,
            paper=self.paper.value(),
            language=self.language.value() or spoken(),
        )

    def _choose_score(self) -> None:
        title, kind = say("worksheet-dialog", "Choose a Score"), say("worksheet-dialog", "Scores")

        def analysed(path: Path) -> tuple[Score, Analysis]:
            return (score := load(path)), analyse(score)

        def take(score: Score, analysis: Analysis) -> None:
            self._take(score, lambda _: analysis, range(0))
            self._suit_task()

        if path := paths.ask_to_open(self, title, self._folder, kind, SUFFIXES):
            self._opener.start("", lambda _: analysed(path), lambda found: take(*found))

    def _take(self, score: Score, analysis: Callable[[Progress], Analysis], span: range) -> None:
        numbers, self._score, self._analysis = score.measure_numbers, score, analysis
        span = span if len(span) > 1 else range(len(numbers))[:_MOST_AT_FIRST]
        font = self.fontMetrics()
        name = font.elidedText(score.path.name, Qt.TextElideMode.ElideMiddle, 15 * font.height())
        self.source.setText(without_mnemonics(name))
        self.first.offer(numbers, span[0])
        self.last.offer(numbers, span[-1])

    def _suit_task(self) -> None:
        task = self.task.value()
        for field, needed in (
            (self.source, task not in DRILLS),
            (self._measures, task not in DRILLS and self._score is not None),
            (self.keys, task in DRILLS),
            (self._clefs, task in DRILLS),
            (self.questions, task in USUAL_COUNTS),
            (self._versions, task in USUAL_COUNTS),
        ):
            self.form.setRowVisible(field, needed)
        self.questions.setValue(USUAL_COUNTS.get(task, 1))
        self._suit_instructions()
        self._refresh()

    def _suit_instructions(self) -> None:
        """The usual ones are there to be added to, and stay the teacher's once they are edited."""
        before = self._usual
        with speaking(self.language.value() or spoken()):
            self._usual = instruction(self.task.value(), self.questions.value())
        if self.instructions.toPlainText() in ("", before):
            self.instructions.setPlainText(self._usual)

    def _refresh(self) -> None:
        self.buttons.button(Button.Ok).setEnabled(True)
        self.preview.follow(partial(self.choices().first_page, self.answers.isChecked()))

    def _offer(self) -> None:
        """The preview says why a sheet cannot be made, and the choices stay to be changed."""
        self.buttons.button(Button.Ok).setEnabled(not self.preview.refused)


def ask_for_worksheet(
    parent: QWidget, document: Document | None, selected: range, preferences: Preferences
) -> Job | None:
    dialog = WorksheetDialog(parent, document, selected, preferences)
    if not ask(dialog):
        return None
    chosen, suffix = dialog.choices(), dialog.format.value()
    preferences.sheet_language = dialog.language.value()
    # The score's own name may give an answer away.
    task = chosen.task if spoken() == "en" else headings()[chosen.task]
    stem = say("file-name", "Worksheet, {task}", task=task)
    suggestion = paths.usual_folder(preferences) / f"{stem}{suffix}"
    kind = say("worksheet-dialog", "Worksheet")
    path = paths.ask_to_write(parent, dialog.windowTitle(), suggestion, kind, (suffix,))
    if path is None:
        return None
    key_stem = say("file-name", "{name} answer key", name=path.stem)
    model_stem = say("file-name", "{name} model answer", name=path.stem)
    files, key = version_paths(path, chosen.seeds), path.with_name(f"{key_stem}.pdf")
    # Every version of a spelling sheet has the same right notes.
    seeds = chosen.seeds[:1] if chosen.task == "spelling" else chosen.seeds
    models = version_paths(path.with_stem(model_stem), seeds) * (suffix != ".pdf")
    written = [*files, key, *models, *(sounds := sound_paths(path, chosen.task))]
    there = [each.name for each in written if each != path and each.exists()]
    question = there and say("replace", "This replaces {files}. Go on?", files=listed(there, 5))
    if question and not paths.confirm(parent, question):
        return None

    @speaking(chosen.language)
    def write(progress: Progress) -> tuple[str, list[str]]:
        if chosen.score and chosen.score.path.resolve() in {each.resolve() for each in written}:
            raise SpellwrightError(
                say("same-file", "A worksheet cannot take the place of its score.")
            )
        sheets, warnings = versions(chosen.maker(progress), chosen.seeds, stage(progress, 0, 0.3))
        with Engraver() as engraver:
            page = chosen.paper, chosen.naming, engraver
            write_sheets(sheets, key, *page, stage(progress, 0.3, 0.65), True)
            if suffix == ".pdf":
                write_sheets(sheets, path, *page, stage(progress, 0.65, 1))
        for sheet, file in zip(sheets, files, strict=True) if suffix != ".pdf" else ():
            export_worksheet(sheet, file)
        for sheet, file in zip(sheets, models, strict=False):
            export_worksheet(sheet, file, answers=True)
        if sounds:
            midi, wav = sounds
            export_worksheet(sheets[0], midi)
            write_sound(sheets[0].model, wav)
        wrote = say_count(
            "wrote-worksheets",
            "Wrote {count} worksheet, with {files}.",
            "Wrote {count} worksheets, with {files}.",
            len(sheets),
            files=listed([each.name for each in (key, *sounds, *models)], 4),
        )
        return wrote, warnings

    return write
