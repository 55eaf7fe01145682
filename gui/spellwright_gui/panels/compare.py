"""Every algorithm and ordering on the open piece, in one table."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShortcut, QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QFrame, QTableWidget, QTableWidgetItem

from spellwright import Settings
from spellwright.base.sentences import say
from spellwright_gui import widgets
from spellwright_gui.model.document import Document
from spellwright_gui.model.findings import effective, title_of, variants
from spellwright_gui.model.review import differing_rows
from spellwright_gui.model.summary import signatures_in_words
from spellwright_gui.model.words import count_of_notes, percentage
from spellwright_gui.session import Session
from spellwright_gui.widgets import label, style_as_list

_MARK_COLUMN = 5


class ComparePanel(QFrame):
    """A table of the algorithms, from which one is chosen or compared."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setAccessibleName(say("compare-panel", "Compare algorithms"))
        self._session = session
        self._variants: tuple[Settings, ...] = ()
        self.table = QTableWidget(0, _MARK_COLUMN + 1)
        style_as_list(self.table, say("compare-panel", "Algorithms on this piece"))
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.cellClicked.connect(self._choose)
        enter = QShortcut(Qt.Key.Key_Return, self.table, context=Qt.ShortcutContext.WidgetShortcut)
        enter.activated.connect(self._choose_by_keyboard)
        hint = label(
            say(
                "compare-panel",
                "Before your corrections. Click an algorithm to use it, or tick one to mark the "
                "notes where it differs.",
            ),
            muted=True,
            wrap=True,
        )
        hint.setContentsMargins(8, 4, 8, 4)
        self.setProperty("role", "panel")
        widgets.column(self.table, hint, on=self, spacing=0).setContentsMargins(7, 0, 7, 0)
        self._shown: object = None
        session.changed.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._session.compare_algorithms(True)
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._session.compare_algorithms(False)

    def _refresh(self) -> None:
        document = self._session.document
        if not (document and self.isVisible()):
            return
        shown = (document.trials, document.settings, document.rival, document.naming)
        if shown == self._shown:
            return
        self._shown = shown
        kept = document.settings.signatures == "keep" and not document.is_midi
        titles = (
            say("compare-panel", "Algorithm"),
            say("compare-panel", "Agrees with reference")
            if document.reference
            else say("compare-panel", "Agrees with file"),
            say("caption", "Key of the piece"),
            say("caption", "File’s signature") if kept else say("caption", "Estimated signature"),
            say("compare-panel", "Time"),
            say("differs-from", "Differs from {algorithm}", algorithm=title_of(document.settings)),
        )
        self.table.setHorizontalHeaderLabels([f"{title}    " for title in titles])
        self.table.setColumnHidden(1, document.is_midi and not document.reference)
        self._variants = variants(document.settings)
        self.table.setRowCount(len(self._variants))
        for line, settings in enumerate(self._variants):
            for column, text in enumerate(_line(document, settings)):
                item = QTableWidgetItem(text)
                item.setFlags(Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable)
                if column == _MARK_COLUMN and text:
                    ticked = settings == document.rival
                    item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
                self.table.setItem(line, column, item)
        for column in range(_MARK_COLUMN):  # The last one stretches.
            self.table.resizeColumnToContents(column)
        self.table.selectRow(self._variants.index(effective(document.settings)))

    def _choose(self, line: int, column: int) -> None:
        document, settings = self._session.current, self._variants[line]
        if settings == effective(document.settings):
            return
        if column == _MARK_COLUMN:
            self._session.mark_differences(None if settings == document.rival else settings)
        else:
            self._session.use(settings)

    def _choose_by_keyboard(self) -> None:
        self._choose(self.table.currentRow(), self.table.currentColumn())


def _line(document: Document, settings: Settings) -> tuple[str, ...]:
    trial, current = (
        document.trials.get(each) for each in (settings, effective(document.settings))
    )
    if trial is None:
        return (title_of(settings), "…", "…", "…", "…", "")
    analysis, differences = trial.analysis, ""
    if current and current is not trial:
        rows = differing_rows(document, current.analysis.spellings, analysis.spellings)
        differences = count_of_notes(len(rows))
    return (
        title_of(settings),
        percentage(trial.comparison.accuracy) if trial.comparison else "",
        document.key_name(analysis.key),
        signatures_in_words(analysis.signatures),
        say("seconds", "{seconds:.2f} s", seconds=trial.seconds),
        differences,
    )
