"""Putting the barlines of a MIDI file right."""

import pytest

from spellwright_gui.model.examples import EXAMPLES
from spellwright_gui.playback import player
from tests.engine.transcription.midi_files import metre, midi
from tests.engine.transcription.played import accompanied, freely, play, to_a_click

LATE_MARCH = midi(metre(4, 4) + play(accompanied(4, 12, start=1), to_a_click))


@pytest.fixture
def user(launch):
    return launch("ps13b")


def open_take(user, data=LATE_MARCH):
    (user.folder / "take.mid").write_bytes(data)
    user.drop(user.folder / "take.mid")


def notes(user):
    return user.view.sheet.score.notes


def press(user, *keys):
    for key in keys:
        user.press(key)
        user.wait()


def test_only_a_midi_file_has_the_barlines_menu(user):
    def shown():
        bar = user.window.menuBar()
        return [each.text() for each in bar.actions() if not bar.actionGeometry(each).isEmpty()]

    assert "&Barlines" not in shown()
    for _ in range(2):
        open_take(user)
        assert "&Barlines" in shown()
        user.drop(EXAMPLES[1].path)
        assert "&Barlines" not in shown()


def test_one_key_mends_the_barlines_and_corrections_stay_through_undo_and_redo(user):
    open_take(user)
    assert "off the barline" in user.workspace.remarks.text
    e_flat = int((notes(user).midi == 76).argmax())
    user.click_note(e_flat)
    press(user, "J", "B")
    assert notes(user).onset[0] == 0 and not user.workspace.remarks.isVisible()
    assert user.window.barlines.start_measure.isChecked() and user.window.isWindowModified()
    assert notes(user).midi[user.session.selection.cursor] == 76
    assert user.spelled()[user.session.selection.cursor] == "Fb"
    assert user.window.edit.undo.text() == "&Undo Start Measure"
    press(user, "Ctrl+Z")
    assert notes(user).onset[0] == 1 and user.spelled()[e_flat] == "Fb"
    press(user, "Ctrl+Z")
    assert "Fb" not in user.spelled() and not user.window.isWindowModified()
    for _ in range(2):
        user.choose("Edit", "Redo")
        user.wait()
    assert notes(user).onset[0] == 0 and user.spelled().count("Fb") == 1
    press(user, "B")
    assert notes(user).onset[0] == 1


def test_the_beat_and_the_metre_are_changed_and_forgotten(user):
    open_take(user, midi(metre(4, 4) + play(accompanied(4, 4), to_a_click)))
    press(user, "H")
    assert len(notes(user).measures) == 8
    press(user, "D", "D")
    assert len(notes(user).measures) == 2
    user.choose("Barlines", "Forget")
    user.wait()

    def in_two(dialog):
        dialog.beats.setValue(2)
        dialog.accept()

    user.click_note(int((notes(user).onset == 8).argmax()))
    with user.answering(in_two):
        user.choose("Barlines", "Change the Metre")
    assert notes(user).measures.length.tolist() == [4, 4, 2, 2, 2, 2]
    press(user, "Esc")
    with user.answering(in_two):
        user.choose("Barlines", "Change the Metre")
    assert notes(user).measures.length.tolist() == [2] * 8


def test_tapping_along_sets_the_beat(user, monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(player.Player, "seconds", property(lambda _: clock[0]))
    open_take(user, midi(play(accompanied(4, 8), freely)))
    press(user, "T", "T", "Space")
    assert "at least 4 taps" in user.window.status.currentMessage()
    assert not user.window.edit.undo.isEnabled()
    user.press("T")
    assert user.window.play.player.playing
    for beat in range(0, 16, 2):
        clock[0] = freely(beat) - freely(0)
        user.press("T")
    press(user, "Space")
    assert notes(user).onset[notes(user).midi < 42].tolist()[:4] == [0, 2, 4, 6]
    assert user.window.edit.undo.text() == "&Undo Tap Along"


def test_a_file_that_has_changed_leaves_the_open_score_alone(user):
    open_take(user)
    before = user.view.sheet.score
    (user.folder / "take.mid").write_bytes(midi(play(accompanied(3, 4), to_a_click)))
    press(user, "H")
    assert "has changed" in user.window.alarm.text and user.view.sheet.score is before


def test_a_written_score_keeps_its_barlines(user):
    user.open()
    user.click_note(1)
    assert not any(action.isEnabled() for action in user.window.barlines.menu.actions())
