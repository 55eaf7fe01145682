"""Drives the window with mouse and keys, and reads what it shows."""

from contextlib import contextmanager

from PySide6.QtCore import QCoreApplication, QEvent, QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDropEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit, QMessageBox, QToolButton

from spellwright.theory.pitch import ascii_name
from tests import scores

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier
PATIENCE = 30_000

# In D major, with G♭ written for F♯ (row 2) and D♭ for C♯ (row 6).
HOMEWORK = "D4 E4 Gb4 G4 | A4 B4 Db5 D5 | A4 F#4 E4 C#4 | D4,F#4,A4:4"


class User:
    def __init__(self, qtbot, window, folder):
        self.qtbot, self.window, self.folder = qtbot, window, folder
        self.session, self.workspace = window.session, window.workspace
        self.view = window.workspace.score.view

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def wait(self):
        """Until the engine has caught up."""
        QApplication.processEvents()
        self.until(lambda: not self.session.busy)

    def open(self, music=HOMEWORK, name="homework.musicxml", fifths=2, **options):
        return self.drop(scores.write(self.folder / name, music, fifths=fifths, **options))

    def drop(self, path):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(path)])
        self.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, LEFT, PLAIN))
        self.wait()
        return path

    def press(self, *keys):
        for key in keys:
            chord = QKeySequence(key)[0]
            target = self.window.focusWidget() or self.window
            self.qtbot.keyClick(target, chord.key(), chord.keyboardModifiers())

    def choose(self, *titles, window=None):
        """A command, by its way through the menus."""
        menu = (window or self.window).menuBar()
        for title in titles:
            (action,) = (a for a in menu.actions() if a.text().replace("&", "").startswith(title))
            assert action.isEnabled(), f"{title} is disabled"
            if menu := action.menu():
                menu.aboutToShow.emit()
        action.trigger()

    def click(self, widget, position=None, modifier=PLAIN):
        self.qtbot.mouseClick(widget, LEFT, modifier, position or widget.rect().center())

    def click_tool(self, action):
        buttons = self.window.findChildren(QToolButton)
        (button,) = (b for b in buttons if b.defaultAction() is action and b.isVisible())
        self.click(button)
        self.wait()

    def click_note(self, row, modifier=PLAIN):
        self._click_score(lambda: self.view.note_position(row), modifier)

    def click_label(self, measure):
        self._click_score(lambda: self.view.label_position(measure), PLAIN)

    def click_numeral(self, number):
        self._click_score(lambda: self.view.numeral_position(number), PLAIN)

    def numerals(self):
        return [numeral.text for numeral in self.view.sheet.numerals]

    def click_cell(self, table, line, column, modifier=PLAIN):
        middle = table.visualRect(table.model().index(line, column)).center()
        self.click(table.viewport(), middle, modifier)

    @contextmanager
    def answering(self, *answers):
        """Each answer is called with the next modal dialog, and closes it."""
        waiting, failures = list(answers), []

        def look():
            dialog = QApplication.activeModalWidget()
            if dialog is None:
                return
            try:
                assert waiting, f"“{dialog.windowTitle()}” was not expected"
                timer.stop()  # The answer may wait for something.
                waiting.pop(0)(dialog)
                timer.start()
                assert not dialog.isVisible(), f"“{dialog.windowTitle()}” stayed open"
            except Exception as error:
                failures.append(error)
                dialog.reject()

        timer = QTimer(interval=5)
        timer.timeout.connect(look)
        timer.start()
        try:
            yield
            self.wait()
        finally:
            timer.stop()
        if failures:
            raise failures[0]
        assert not waiting, "a dialog did not appear"
        if self.window.isVisible():
            self.window.activateWindow()
            self.until(self.window.isActiveWindow)

    def leave(self):
        document = self.session.document
        unsaved = self.window.isVisible() and document and document.history.unsaved
        with self.answering(*[reply("Discard")] * bool(unsaved)):
            if self.window.isVisible():
                self.window.close()
        self.window.deleteLater()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def spelled(self):
        return [ascii_name(spelling) for spelling in self.view.sheet.spellings]

    def why(self, awaited):
        """All that the inspector says, once it says this."""
        inspector = self.workspace.inspector
        self.until(lambda: awaited in " ".join(texts(inspector)))
        self.qtbot.wait(20)  # Until it is laid out anew, and can be clicked.
        return " ".join(texts(inspector))

    def take_card(self, place):
        self.click(self.workspace.inspector.cards[place])
        self.click(self.workspace.inspector.button)
        self.wait()

    def _click_score(self, position, modifier):
        self.until(lambda: not self.view.busy and position() is not None)
        self.click(self.view.viewport(), position(), modifier)


def texts(widget):
    labels = widget.findChildren(QLabel)
    return [label.text().strip() for label in labels if label.isVisible() and label.text()]


def lines(table):
    model = table.model()
    bar, read = table.verticalScrollBar(), []
    place = bar.value()
    for row in range(model.rowCount()):
        bar.setValue(row)
        read.append([model.index(row, at).data() for at in range(model.columnCount())])
    bar.setValue(place)
    return read


def reply(button):
    return lambda box: box.button(QMessageBox.StandardButton[button]).click()


def accept(dialog):
    dialog.accept()


def cancel(dialog):
    dialog.reject()


def name_file(path):
    def answer(dialog):
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    return answer
