"""Through real ports."""

import sys
from threading import Event

import pytest
from mido import Message

from spellwright.live import ports
from spellwright.live.ports import Keyboards
from tests.midi_ports import wait_for


class Heard:
    def __init__(self, port=None):
        self.events, self.statuses = [], []
        self.attending = Event()
        self.attending.set()
        self.keyboards = Keyboards(self._hear, self.statuses.append, port)
        self.keyboards.start()

    def _hear(self, event):
        self.attending.wait()
        self.events.append(event)

    def status(self, kind):
        wait_for(lambda: self.statuses and self.statuses[-1].said.kind == kind)
        return self.statuses[-1]

    def played(self, count):
        wait_for(lambda: len(self.events) >= count)
        return [(event.kind, event.midi) for event in self.events]


@pytest.fixture
def listen(no_jack, monkeypatch):
    monkeypatch.setattr(ports, "_LOOK_EVERY", 0.05)
    started = []

    def start(port=None):
        started.append(Heard(port))
        return started[-1]

    yield start
    for each in started:
        each.attending.set()
        each.keyboards.stop()


def connected(heard, keyboard):
    """JACK connects at its next cycle, so the pedal is tapped until it is heard."""
    heard.status("listening")

    def tapped():
        keyboard.send(Message("control_change", control=64, value=127))
        return heard.events

    wait_for(tapped)
    keyboard.send(Message("control_change", control=64, value=0))
    wait_for(lambda: heard.events[-1].kind == "pedal-up")
    heard.events.clear()


def test_a_keyboard_is_found_lost_and_found_again(jack, listen):
    heard = listen()
    heard.status("keyboard-awaited")
    for _ in range(2):
        connected(heard, piano := jack.plug_in())
        piano.send(Message("note_on", note=60, velocity=99))
        piano.send(Message("control_change", control=64, value=100))
        assert heard.played(2) == [("strike", 60), ("pedal-down", 0)]
        assert heard.events[0].velocity == 99
        piano.close()
        assert heard.played(4)[2:] == [("release", 60), ("pedal-up", 0)]
        heard.status("keyboard-awaited")
        heard.events.clear()


def test_notes_come_in_order_and_nothing_else_does(jack, listen):
    connected(heard := listen(), piano := jack.plug_in())
    piano.send(Message("clock"))
    piano.send(Message("sysex", data=[1, 2]))
    piano.send(Message("pitchwheel", pitch=100))
    piano.send(Message("note_on", channel=9, note=36))
    piano.send(Message("note_off", note=20))
    for note in range(40, 90):
        piano.send(Message("note_on", note=note))
        piano.send(Message("note_on", note=note, velocity=0))
    piano.send(Message("note_on", note=100))
    piano.send(Message("control_change", control=123))
    notes = [*range(40, 90), 100]
    assert heard.played(102) == [(kind, note) for note in notes for kind in ("strike", "release")]
    assert [each.seconds for each in heard.events] == sorted(e.seconds for e in heard.events)


def test_a_busy_program_loses_no_note_and_holds_up_nobody_else(jack, listen):
    connected(busy := listen(), piano := jack.plug_in())
    connected(other := listen(), piano)
    piano.send(Message("note_on", note=39))
    wait_for(lambda: busy.events[-1:] and busy.events[-1].midi == 39 and other.events)
    for each in (busy, other):
        each.events.clear()
    busy.attending.clear()
    for count, note in enumerate(range(40, 50), 1):
        piano.send(Message("note_on", note=note))
        piano.send(Message("note_off", note=note))
        other.played(2 * count)
    busy.attending.set()
    played = [(kind, note) for note in range(40, 50) for kind in ("strike", "release")]
    assert busy.played(20) == other.played(20) == played


def test_a_port_is_chosen_by_a_part_of_its_name(jack, listen):
    jack.plug_in("Organ")
    heard = listen("piano")
    assert heard.status("port-awaited").ports == ("Organ:keys",)
    jack.plug_in("Grand Piano")
    assert heard.status("listening").heard == ("Grand Piano:keys",)
    heard.keyboards.port = None
    wait_for(lambda: len(heard.statuses[-1].heard) == 2)


def test_without_a_midi_system_it_says_so_quietly_and_waits(no_jack, listen, capfd):
    heard = listen()
    assert not heard.status("no-midi-system").possible
    assert capfd.readouterr().err == ""
    no_jack.start()
    assert heard.status("keyboard-awaited").possible


def test_without_the_library_it_says_so(monkeypatch):
    monkeypatch.delenv("MIDO_BACKEND", raising=False)
    monkeypatch.setitem(sys.modules, "rtmidi", None)
    monkeypatch.delitem(sys.modules, "mido.backends.rtmidi", raising=False)
    heard = Heard()
    status = heard.status("no-midi-library")
    heard.keyboards.stop()
    assert "python-rtmidi" in status.said
    assert not status.possible
