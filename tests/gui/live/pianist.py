"""Plays in the live view, and reads what it shows."""

import sys
from threading import Thread

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QToolButton

from spellwright.base.sentences import say
from spellwright.live.events import Event
from spellwright.live.ports import Status, now
from spellwright.model.findings import Pitch
from spellwright.theory import pitch
from tests.gui.user import PLAIN


def pitches(names):
    def one(name):
        spelling = pitch.from_letter(name[0], name.count("#") - name.count("b"))
        return Pitch(spelling, pitch.midi_number(spelling, int(name[-1])))

    return tuple(map(one, names.split()))


class FakeKeyboards:
    """Calls back from another thread, as a real port does."""

    def __init__(self, on_event, on_status):
        self.on_event, self.on_status, self.port, self.running = on_event, on_status, None, False

    def start(self):
        self.running = True

    def stop(self):
        self.running = False

    def send(self, *events):
        thread = Thread(target=lambda: list(map(self.on_event, events)))
        thread.start()
        thread.join()

    def plug_in(self, *names):
        self.on_status(Status(names, names, say("listening", "Listening to {ports}.", ports=names)))


class Pianist:
    def __init__(self, user):
        self.user, self.qtbot, self.until = user, user.qtbot, user.until
        user.window.activateWindow()
        self.until(user.window.isActiveWindow)
        user.press("Ctrl+L")
        self.window = user.window.live.window
        self.until(self.window.isActiveWindow)
        self.keyboards, self.piano = self.window.session.keyboards, self.window.piano

    @property
    def page(self):
        return self.window.staff.page

    def chords(self):
        return [" ".join(map(str, chord.notes)) for chord in self.page.chords]

    def numerals(self):
        return [chord.numeral for chord in self.page.chords]

    def send(self, kind, names="C4", seconds=None):
        at = now() if seconds is None else seconds
        self.keyboards.send(*(Event(kind, at, each.midi) for each in pitches(names)))

    def play(self, *chords, seconds=0.25):
        for chord in chords:
            self.send("strike", chord)
            self.qtbot.wait(round(1000 * seconds))
            self.send("release", chord)
        self.until(lambda: not self.piano.held)

    def key(self, key, down=True, scan_code=0, repeat=False, at=0):
        """`scan_code` is the PC's, which tells a key's place."""
        kind = QEvent.Type.KeyPress if down else QEvent.Type.KeyRelease
        native = scan_code and scan_code + 8 * (sys.platform != "win32")
        event = QKeyEvent(kind, Qt.Key[f"Key_{key}"], PLAIN, native, 0, 0, "", repeat)
        event.setTimestamp(at)
        QApplication.sendEvent(self.window.focusWidget(), event)

    def click_key(self, midi):
        place = self.piano.place_of(midi)
        point = place.center()
        point.setY(place.bottom() - 4)
        self.user.click(self.piano, point.toPoint())

    def button(self, text):
        buttons = self.window.toolbar.findChildren(QToolButton)
        (button,) = (each for each in buttons if each.text().replace("&", "") == text)
        return button

    def click(self, text):
        self.user.click(self.button(text))

    def choose(self, *titles):
        self.user.choose(*titles, window=self.window)
