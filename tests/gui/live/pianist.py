"""Plays in the live view, and reads what it shows."""

import sys
from collections import Counter
from threading import Thread

import numpy as np
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QToolButton

from spellwright.base.sentences import say
from spellwright.live.events import Event
from spellwright.live.ports import Status
from spellwright.model.findings import Pitch
from spellwright.theory import pitch
from spellwright_gui.live import metronome, session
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


class Clock:
    """It moves only when a test moves it, so the music is the same on a slow machine."""

    def __init__(self):
        self.seconds, self.looks = 0.0, Counter()

    def read(self, module):
        self.looks[module] += 1
        return self.seconds


class Speaker:
    """Plays by the clock, and keeps what was heard. Some devices count a gap, and some do not."""

    rate, closed, written = 8000, False, 0
    buffer = rate * 60 // 1000

    def __init__(self, clock, counts_gaps=False):
        self.clock, self.counts_gaps, self.sound = clock, counts_gaps, np.zeros(0)

    @property
    def waiting(self):
        return max(len(self.sound) - round(self.clock.seconds * self.rate), 0)

    @property
    def room(self):
        return self.buffer - self.waiting

    @property
    def seconds_played(self):
        return self.clock.seconds if self.counts_gaps else (self.written - self.waiting) / self.rate

    def write(self, samples):
        gap = np.zeros(max(round(self.clock.seconds * self.rate) - len(self.sound), 0))
        self.sound = np.concatenate([self.sound, gap, samples])
        self.written += len(samples)

    def close(self):
        self.closed = True


class Pianist:
    def __init__(self, user, clock=None):
        self.clock = clock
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

    def send(self, kind, names):
        self.keyboards.send(*(Event(kind, self.clock.seconds, n.midi) for n in pitches(names)))

    def wait(self, seconds):
        """Names have settled once the session looks at the clock a second time."""
        self.clock.seconds += seconds
        self._until_looked(session, times=2)

    def listen(self, speaker, seconds):
        """What is heard in that time, which passes in steps that are shorter than the buffer."""
        start, step = len(speaker.sound), 0.043
        for _ in range(round(seconds / step)):
            self.clock.seconds += step
            if self.window.session.metronome.click:
                self._until_looked(metronome, times=1)
            self.until(lambda: not speaker.room or self.window.session.sound.resting)
        return speaker.sound[start:]

    def _until_looked(self, module, times):
        wanted = self.clock.looks[module] + times
        self.until(lambda: self.clock.looks[module] >= wanted)

    def play(self, *chords, seconds=0.5):
        for chord in chords:
            self.send("strike", chord)
            self.wait(seconds)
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
