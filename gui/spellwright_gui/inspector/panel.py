"""The verdict and its reason, then the alternatives, and folded away the algorithm's figures."""

from collections.abc import Sequence
from html import escape

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QPalette, QResizeEvent
from PySide6.QtWidgets import QLabel, QPushButton, QScrollArea, QSizePolicy, QWidget

from spellwright import Key
from spellwright.base.sentences import say, say_count
from spellwright.model.marks import Mark
from spellwright_gui import icons
from spellwright_gui.inspector.cards import Card, load_glyphs
from spellwright_gui.inspector.chord_row import ChordRow
from spellwright_gui.inspector.finding import FindingPage
from spellwright_gui.model import edits, explanations, homework
from spellwright_gui.model.chords import chord_text
from spellwright_gui.model.explanations import Alternative, ExplanationText
from spellwright_gui.model.words import with_raised_figures
from spellwright_gui.session import Session
from spellwright_gui.theme import colour_of, scale_font
from spellwright_gui.widgets import column, label, row, tool_button

_LARGE = 1.4
_CARDS = 3
_LAID_OUT = 60
"""Milliseconds, within which the words have been renewed and have their places."""
_COLOURED = (Mark.MISTAKE, Mark.WRONG, Mark.SPOILED, Mark.CORRECTED)
_MOST_BESIDE = 2
"""With more figures than these, they get a table of their own."""


class Inspector(QScrollArea):
    """Explains the selected note or key. It is as tall as its words, if there is room."""

    unfolded = Signal(bool)

    def __init__(self, session: Session, finding: FindingPage, *chord_commands: QAction) -> None:
        super().__init__(widgetResizable=True)
        self.setAccessibleName(say("inspector", "Why this spelling or key"))
        self.setProperty("role", "inspector")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self._session, self._explained = session, session.selection
        self._text: ExplanationText | None = None
        self._finding = finding

        self._title, self._place = label(), label(muted=True, wrap=True)
        self._verdict, self._reason = label(wrap=True), label(wrap=True)
        self._other_reason = label(muted=True, wrap=True)
        self.cards = [Card() for _ in range(_CARDS)]
        self.button = QPushButton()
        self.button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        policy = self.button.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.button.setSizePolicy(policy)
        self.keep = QPushButton(say("inspector", "Keep"))
        self.keep.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.keep.setAccessibleName(say("inspector", "Keep the note on the page"))
        self.fold = tool_button("", say("inspector", "The algorithm’s figures"), "chevron-right")
        self.fold.setCheckable(True)
        self.fold.setMinimumWidth(icons.SIZE)  # In a narrow panel, its words give way.
        self.fold.setProperty("role", "fold")
        self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._figures = QLabel(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.chord = ChordRow(*chord_commands)
        self._invitation = label(
            say(
                "inspector",
                "Click a note to see why it is spelled so, or a key label to see why it is that "
                "key. N goes to the next note on the list.",
            ),
            muted=True,
            wrap=True,
        )
        self._lay_out()
        self._refresh()
        load_glyphs()

        for card in self.cards:
            card.clicked.connect(self._show_choice)
        self.button.clicked.connect(lambda: self._choose(self._chosen()))
        self.keep.clicked.connect(lambda: self._choose(self.cards[0].alternative))
        self.fold.clicked.connect(self.unfolded)
        self.fold.clicked.connect(lambda: QTimer.singleShot(_LAID_OUT, self, self._reveal_figures))
        # Deferred, so that the score answers first and a held arrow key skips ahead.
        self._soon = QTimer(self, singleShot=True, interval=15)
        self._soon.timeout.connect(self._refresh)
        session.changed.connect(self._soon.start)
        session.selected.connect(self._soon.start)

    def arrange(self, large: bool, unfolded: bool) -> None:
        """`large` is for the back of the classroom."""
        size = _LARGE if large else 1
        for widget, factor, bold in (
            (self._title, 1.45, True),
            (self._verdict, 1.08, True),
            *(
                (each, 0.92, False)
                for each in (self._place, self._figures, self.fold, self.chord.detail)
            ),
            *((each, 1, False) for each in (self._reason, self._other_reason, self._invitation)),
            *((each, 1, False) for each in (self.chord.numeral, self.chord.name)),
            *((card, 1, False) for card in self.cards),
        ):
            scale_font(widget, size * factor, bold)
        self._finding.scale_words(size)
        self.fold.setChecked(unfolded)
        icons.give(self.fold, "chevron-down" if unfolded else "chevron-right")
        self._soon.start()

    def sizeHint(self) -> QSize:
        """With room for a scroll bar, which once shown would wrap the words and so stay."""
        width = self.width() - self.verticalScrollBar().sizeHint().width()
        return QSize(super().sizeHint().width(), self._body.heightForWidth(width) + 2)

    def minimumSizeHint(self) -> QSize:
        return QSize(18 * self.fontMetrics().height(), 3 * self.fontMetrics().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.updateGeometry()

    def _lay_out(self) -> None:
        self._details, self._body = QWidget(), QWidget()
        heading = row(self._title, self._place, spacing=10)
        heading.setStretch(1, 1)
        column(
            heading,
            column(self._verdict, self._reason, spacing=3),
            self.chord,
            row(*self.cards, spacing=8),
            self._other_reason,
            row(self.fold, None, self.keep, self.button, spacing=4),
            self._figures,
            on=self._details,
            spacing=8,
        )
        body = column(
            self._invitation, self._finding, self._details, None, on=self._body, spacing=0
        )
        body.setContentsMargins(14, 10, 14, 12)
        self.setWidget(self._body)

    def _refresh(self) -> None:
        document, selection = self._session.document, self._session.selection
        last, text, finding = self._text, None, self._session.finding
        if finding and document and document.marked and selection.cursor is not None:
            said = homework.text_of(document.score, document.marked, finding)
            self._finding.describe(said, chord_text(document, selection.cursor))
            self.updateGeometry()
        elif document and document.findings and selection.label is not None:
            text = explanations.of_key(document, selection.label)
        elif document and document.findings and selection.cursor is not None:
            text = explanations.of_note(document, self._session.review, selection.cursor)
        same = selection is self._explained and last and text and last.verdict == text.verdict
        self._text, self._explained = text, selection
        self._invitation.setVisible(not (text or finding))
        self._finding.setVisible(finding is not None)
        self._details.setVisible(text is not None)
        if text:
            self._show(text, len(selection.rows))
            if not same or not self._chosen():
                self.cards[text.proposed].setChecked(True)
                self.verticalScrollBar().setValue(0)
        self._show_choice()

    def _show(self, text: ExplanationText, selected: int) -> None:
        self._title.setText(text.title)
        several = say_count(
            "selected", "{count:,} note selected", "{count:,} notes selected", selected
        )
        self._place.setText(f"{text.place} · {several}" if selected > 1 else text.place)
        self.chord.describe(text.chord)
        self._verdict.setText(text.verdict)
        ink = QPalette()
        if text.mark and text.mark in _COLOURED:
            ink.setColor(QPalette.ColorRole.WindowText, colour_of(text.mark))
        self._verdict.setPalette(ink)
        self._reason.setText(with_raised_figures(text.reason))
        self._reason.setVisible(bool(text.reason))
        for place, card in enumerate(self.cards):
            card.offer(text.alternatives[place] if place < len(text.alternatives) else None)
        self.fold.setText(say("how-decided", "How {algorithm} decided", algorithm=text.algorithm))
        self._figures.setVisible(self.fold.isChecked())
        if self.fold.isChecked():
            muted = self.palette().placeholderText().color().name()
            self._figures.setText(_as_html(text, muted))

    def _reveal_figures(self) -> None:
        self.verticalScrollBar().setValue(self.fold.y() if self.fold.isChecked() else 0)

    def _chosen(self) -> Alternative | None:
        return next((card.alternative for card in self.cards if card.isChecked()), None)

    def _show_choice(self) -> None:
        if chosen := self._chosen():
            self.button.setText(chosen.command)
            self.button.setAccessibleName(self.button.text())
            # Keeping a note that nothing questions would do nothing for its reader.
            unquestioned = self._text and not self._text.mark and isinstance(chosen.choice, int)
            idle = unquestioned and self.cards[0].isChecked()
            self.button.setVisible(bool(chosen.command) and not idle)
            questioned = self._text is not None and self._text.mark not in (None, Mark.CORRECTED)
            self.keep.setVisible(questioned and not self.cards[0].isChecked())
            self.button.setDefault(not self.cards[0].isChecked())
            self._other_reason.setText(with_raised_figures(chosen.reason))
            self._other_reason.setVisible(bool(chosen.reason))
        self._details.updateGeometry()
        self.updateGeometry()

    def _choose(self, chosen: Alternative | None) -> None:
        """A selected group of repeats is settled as one."""
        document, selection = self._session.settled, self._session.selection
        if not (document and chosen) or selection is not self._explained:
            return
        if isinstance(chosen.choice, Key):
            measures = selection.measures(document.score.notes)
            self._session.correct(edits.pin_local_key(document, measures, chosen.choice))
        else:
            self._session.correct(edits.spell_as(document, selection, chosen.choice))


def _as_html(text: ExplanationText, muted: str) -> str:
    """How the algorithm decided. `muted` is the colour of captions."""
    explanation = text.explanation
    beside = len(explanation.columns) <= _MOST_BESIDE
    titles = explanation.columns if beside else ()
    rows = [_row("", titles, "", muted)] * bool(titles)
    rows += (
        _row(name, option.figures[: len(titles)], option.reason)
        for name, option in zip(text.names, explanation.options, strict=True)
    )
    remarks = (explanation.method, " ".join(explanation.facts))
    return (
        f"<table cellspacing='0' cellpadding='2' width='100%'>{''.join(rows)}</table>"
        + ("" if beside else _table(text, muted))
        + "".join(
            f"<p style='color: {muted}; margin: 6px 2px'>{escape(r)}</p>" for r in remarks if r
        )
    )


def _row(name: str, figures: Sequence[str], reason: str, colour: str = "") -> str:
    style = f"white-space: pre; padding-right: 8px; {colour and f'color: {colour}'}"
    cells = "".join(f"<td align='right' style='{style}'>{escape(each)}</td>" for each in figures)
    return (
        f"<tr><td style='{style}'>{_bold(name)}</td>{cells}"
        f"<td width='100%'>{escape(reason)}</td></tr>"
    )


def _table(text: ExplanationText, muted: str) -> str:
    """The options run across, since their names are short and the figures' titles long."""
    explanation = text.explanation
    names = "".join(f"<td align='right'>{_bold(name)}</td>" for name in text.names)
    rows = [f"<tr><td></td>{names}</tr>"]
    for place, title in enumerate(explanation.columns):
        cells = (escape(option.figures[place]) for option in explanation.options)
        figures = "".join(f"<td align='right'>{cell}</td>" for cell in cells)
        rows.append(f"<tr><td style='color: {muted}'>{escape(title)}</td>{figures}</tr>")
    return (
        "<table cellspacing='0' cellpadding='2' width='100%' "
        f"style='margin-top: 6px'>{''.join(rows)}</table>"
    )


def _bold(text: str) -> str:
    """The font has no heavier weight, and Qt would smear this one."""
    return f"<span style='font-weight: 600'>{escape(text)}</span>"
