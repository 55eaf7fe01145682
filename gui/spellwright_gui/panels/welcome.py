"""The start page: the four jobs, the recent files, and the examples, engraved."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction, QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QGridLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QWidget,
)

from spellwright import load
from spellwright.base.sentences import say
from spellwright.model.analysis import Progress, stage
from spellwright_gui import icons
from spellwright_gui.engraving import lettering, painting
from spellwright_gui.engraving.annotations import labels, numerals
from spellwright_gui.engraving.engraver import Engraver
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.system import SPACE, System
from spellwright_gui.engraving.typesetter import Typesetter
from spellwright_gui.jobs import Worker
from spellwright_gui.model.document import Document
from spellwright_gui.model.examples import EXAMPLE_CLASS, EXAMPLES, ExampleScore
from spellwright_gui.model.history import History
from spellwright_gui.model.preferences import Preferences
from spellwright_gui.model.review import review_of
from spellwright_gui.output import sheet_of
from spellwright_gui.session import Session
from spellwright_gui.theme import is_dark, scale_font
from spellwright_gui.widgets import column, frame, label, row, without_mnemonics

_WIDTH = 48 * SPACE
_OVERHANG = 1.5 * SPACE
"""Room for a brace on the left, and for a numeral on the right."""
_COLUMNS = 4
_MOST_RECENT = 5
_SETTLING_MILLISECONDS = 100
"""A file from the command line starts to open within this time, and needs no thumbnails."""


class Miniature(NamedTuple):
    """One short system, and the sheet that it is from."""

    system: System
    sheet: Sheet


def engrave_examples(miniatures: list[Miniature], progress: Progress) -> None:
    """Fills the list one by one, so that each can be shown at once."""
    with Engraver() as engraver:
        engraver.start()
        for done, example in enumerate(EXAMPLES):
            progress(done / len(EXAMPLES))
            score = load(example.path)
            document = Document(
                score=score,
                history=History.starting_from(score.corrections),
                source="estimate" if score.spellings is None else "file",
                labels="changes",
                assignment=example.assignment(),
                numerals=not example.sheet,
            ).completed(stage(progress, done / len(EXAMPLES), (done + 1) / len(EXAMPLES)))
            sheet = sheet_of(document, review_of(document))
            first = example.pictured.start
            opening = document.key_name(sheet.local_keys[first])
            names = [*[None] * first, opening, *sheet.key_labels[first + 1 :]]
            sheet = replace(sheet, key_labels=tuple(names))
            typesetter = Typesetter(engraver, score, _WIDTH, example.pictured, label_room=False)
            system = typesetter.systems_from(sheet, first)[0]
            lettering.load_glyphs([system])
            miniatures.append(Miniature(system, sheet))


class Thumbnail(QWidget):
    """A miniature, as large as fits."""

    def __init__(self) -> None:
        super().__init__()
        self.miniature: Miniature | None = None
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def show_miniature(self, miniature: Miniature) -> None:
        self.miniature = miniature
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.miniature is None:
            return
        system, sheet = self.miniature
        left, top = system.staves.left - _OVERHANG, labels.top(system)
        width, height = system.staves.right + _OVERHANG - left, numerals.bottom(system, sheet) - top
        scale = min(self.width() / width, self.height() / height)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(
                round((self.width() - width * scale) / 2 - left * scale),
                round((self.height() - height * scale) / 3 - top * scale),
            )
            painter.scale(scale, scale)
            pixel = 1 / (scale * self.devicePixelRatioF())
            painting.draw_system(painter, system, system.ink(), sheet, is_dark(), pixel)


class Welcome(QFrame):
    """What is shown until a score is open."""

    file_chosen = Signal(Path)

    def __init__(self, session: Session, open_action: QAction, preferences: Preferences) -> None:
        super().__init__()
        self.setProperty("role", "start")
        self._session, self._engraver = session, Worker(self)
        self._miniatures: list[Miniature] = []
        self._engraver.changed.connect(self._show_miniatures)
        self.open_button = self._job(say("start-page", "Look at a score…"))
        self.open_button.clicked.connect(open_action.trigger)
        self.worksheet_button = self._job(say("start-page", "Set homework…"))
        self.class_button = self._job(say("start-page", "Mark a class…"))
        self.live_button = self._job(say("start-page", "Play and see it…"))
        self.example_class_button = self._line(say("start-page", "Example class"), EXAMPLE_CLASS)
        self._preferences, self._recent = preferences, column(spacing=0)
        self._recent_title = label(say("start-page", "Recent"))
        scale_font(self._recent_title, 1, bold=True)
        self.recent_buttons: list[QPushButton] = []
        self.thumbnails = [Thumbnail() for _ in EXAMPLES]
        self.example_buttons = list(map(self._card, EXAMPLES, self.thumbnails))

        cards, gallery = QGridLayout(), QWidget()
        cards.setSpacing(16)
        for place, button in enumerate(self.example_buttons):
            cards.addWidget(button, *divmod(place, _COLUMNS))
        heading = label(say("start-page", "Learn from an example"))
        scale_font(heading, 1.25, bold=True)
        examples = column(None, heading, on=gallery, spacing=14, margin=28)
        examples.addLayout(cards, 20)
        examples.addStretch(1)
        gallery.setMaximumWidth(80 * self.fontMetrics().height())
        whole = row(self._side(), None, gallery, None, on=self, spacing=0)
        whole.setStretch(2, 100)

        self._soon = QTimer(self, singleShot=True, interval=_SETTLING_MILLISECONDS)
        self._soon.timeout.connect(self._engrave)
        session.opener.changed.connect(self._follow_opening)

    def showEvent(self, event: QShowEvent) -> None:
        self.list_recent()
        self._soon.start()

    def list_recent(self) -> None:
        for button in self.recent_buttons:
            button.hide()
            button.deleteLater()
        recent = map(Path, self._preferences.recent[:_MOST_RECENT])
        self.recent_buttons = [self._line(path.name, path) for path in recent]
        for button in self.recent_buttons:
            self._recent.addWidget(button)
        self._recent_title.setVisible(bool(self.recent_buttons))

    def shut_down(self) -> None:
        self._soon.stop()
        self._engraver.shut_down()

    def _side(self) -> QFrame:
        side, name = frame("side"), label("Spellwright")
        scale_font(name, 2, bold=True)
        purpose = label(
            say(
                "start-page",
                "F♯ or G♭? Parallel fifths? Mistakes, keys and chords, each with a reason.",
            ),
            wrap=True,
        )
        scale_font(purpose, 1.08)
        jobs = {
            self.open_button: say(
                "start-page", "Or drop a MuseScore, MusicXML, MIDI, Humdrum, ABC or MEI file here."
            ),
            self.worksheet_button: say(
                "start-page", "A drill, or an exercise from any score, with its answer key."
            ),
            self.live_button: say("start-page", "Each chord spelled and named as you play it."),
            self.class_button: say("start-page", "Or drop its zip or folder here."),
        }
        blocks = [
            column(button, label(words, muted=True, wrap=True), spacing=5)
            for button, words in jobs.items()
        ]
        blocks[-1].addWidget(self.example_class_button)
        icon = QLabel(pixmap=QApplication.windowIcon().pixmap(48))
        self._recent.addWidget(self._recent_title)
        title = row(icon, name, None, spacing=12)
        parts = column(title, purpose, *blocks, self._recent, on=side, spacing=14, margin=24)
        parts.addStretch()
        # With recent files, and in a wordier language, it is higher than a small screen.
        scrolling = QScrollArea(widgetResizable=True)
        scrolling.setFrameShape(QFrame.Shape.NoFrame)
        scrolling.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scrolling.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scrolling.setWidget(side)
        scrolling.setFixedWidth(20 * self.fontMetrics().height())
        return scrolling

    def _job(self, text: str) -> QPushButton:
        button = QPushButton(text)
        button.setProperty("role", "main")
        button.setMinimumHeight(2 * self.fontMetrics().height() + 4)
        return button

    def _line(self, text: str, path: Path) -> QPushButton:
        metrics = self.fontMetrics()
        name = metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, 13 * metrics.height())
        button = QPushButton(f" {without_mnemonics(name)}")
        button.setAccessibleName(text)
        button.setProperty("role", "line")
        icons.give(button, "file-music" if path.suffix else "folder-open")
        button.clicked.connect(partial(self._choose, path))
        return button

    def _card(self, example: ExampleScore, thumbnail: Thumbnail) -> QPushButton:
        card = QPushButton()
        card.setAccessibleName(example.words.title)
        card.setAccessibleDescription(example.words.lesson)
        card.setProperty("role", "card")
        card.setCursor(Qt.CursorShape.PointingHandCursor)
        line = card.fontMetrics().height()
        card.setSizePolicy(thumbnail.sizePolicy())
        card.setMinimumSize(9 * line, 10 * line)
        card.setMaximumHeight(19 * line)
        title, lesson = (
            label(example.words.title, wrap=True),
            label(example.words.lesson, muted=True, wrap=True),
        )
        scale_font(title, 1.08, bold=True)
        lesson.setAlignment(Qt.AlignmentFlag.AlignTop)
        lesson.setMinimumHeight(3 * line)
        column(thumbnail, title, lesson, on=card, spacing=4, margin=14).setStretch(0, 1)
        card.clicked.connect(partial(self._choose, example.path))
        return card

    def _choose(self, path: Path) -> None:
        self.file_chosen.emit(path)

    def _follow_opening(self) -> None:
        """The user's own file goes first. If it cannot be opened, the thumbnails carry on."""
        if self._session.opener.busy:
            self._engraver.drop()
        else:
            self._soon.start()

    def _engrave(self) -> None:
        wanted = self.isVisible() and self.thumbnails[-1].miniature is None
        if wanted and not self._session.opener.busy and not self._engraver.busy:
            self._miniatures = []
            self._engraver.start("", partial(engrave_examples, self._miniatures), lambda _: None)

    def _show_miniatures(self) -> None:
        for thumbnail, miniature in zip(self.thumbnails, self._miniatures, strict=False):
            thumbnail.show_miniature(miniature)
