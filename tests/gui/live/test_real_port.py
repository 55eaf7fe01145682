"""From a real MIDI port to the page, and on to a score."""

from mido import Message

from spellwright.live import ports
from spellwright.live.ports import Keyboards
from tests.gui.live.pianist import Pianist


def plug_in_with_the_pedal_down(jack, pianist, name):
    """JACK connects at its next cycle, so the pedal is pressed until it is heard."""
    keyboard = jack.plug_in(name)

    def pressed():
        keyboard.send(Message("control_change", control=64, value=127))
        return pianist.piano.pedal

    pianist.until(lambda: name in pianist.window.status.text())
    pianist.until(pressed)
    return keyboard


def test_a_keyboard_is_found_heard_lost_and_found_again(jack, user, monkeypatch):
    monkeypatch.setattr(ports, "Keyboards", Keyboards)
    pianist = Pianist(user)
    status = pianist.window.status.text
    pianist.until(lambda: status().startswith("Waiting"))
    keyboard = plug_in_with_the_pedal_down(jack, pianist, "Piano")
    for note in (62, 66, 69):
        keyboard.send(Message("note_on", note=note))
    pianist.until(lambda: list(pianist.piano.names.values()) == ["D", "F♯", "A"])

    keyboard.close()
    pianist.until(lambda: status().startswith("Waiting") and not pianist.piano.names)
    assert not pianist.piano.pedal
    keyboard = plug_in_with_the_pedal_down(jack, pianist, "Organ")
    keyboard.send(Message("note_on", note=73))
    pianist.until(lambda: pianist.piano.held == {73})
    pianist.click("Open as a Score")
    user.until(lambda: user.session.document)
    assert set(user.session.document.score.notes.midi) == {62, 66, 69, 73}
