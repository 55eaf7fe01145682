import sys

import numpy as np
import pytest

from spellwright_gui.playback import player
from spellwright_gui.playback.performance import Performance
from spellwright_gui.playback.speaker import open_speaker
from tests import scores

RATE = 8000
STEADY = [(0, 60)]


class Recorder:
    """A speaker that plays whatever it is given in no time."""

    rate, room = RATE, 4000

    def __init__(self):
        self.sound, self.closed = [], False

    @property
    def seconds_played(self):
        return len(self.sound) / RATE

    def write(self, samples):
        self.sound.extend(samples)

    def close(self):
        self.closed = True


def loudest_frequency(sound):
    return np.argmax(np.abs(np.fft.rfft(sound))) * RATE / len(sound)


def test_notes_follow_the_tempo(tmp_path):
    notes = scores.score(tmp_path, "C4 D4 E4 F4").notes
    performance = Performance(notes, [(0, 60), (2, 120)], 0)
    assert [performance.sounding(t) for t in (0.5, 1.5, 2.2, 2.7, 3.1)] == [[0], [1], [2], [3], []]


def test_a_tie_is_not_struck_again(tmp_path):
    tied, whole = (scores.score(tmp_path, music).notes for music in ("A4:2~ ~A4:2", "A4:4"))
    sounds = [Performance(notes, STEADY, 0).samples(0, 4 * RATE, RATE) for notes in (tied, whole)]
    assert np.array_equal(*sounds)
    assert loudest_frequency(sounds[0]) == 440


def test_a_grace_note_comes_before_its_main_note(tmp_path):
    performance = Performance(scores.score(tmp_path, "gB4 A4:4").notes, STEADY, 0)
    assert [performance.sounding(t) for t in (0.01, 0.5)] == [[0], [1]]


def test_starting_midway_takes_in_what_is_held(tmp_path):
    performance = Performance(scores.score(tmp_path, "C5 D5 E5 F5 / C4:4").notes, STEADY, 2)
    assert performance.sounding(0) == [0, 3]


def test_stretches_of_sound_join(tmp_path):
    performance = Performance(scores.score(tmp_path, "C4,E4,G4 D4:3").notes, STEADY, 0)
    pieces = [performance.samples(first, 1000, RATE) for first in range(0, 12_000, 1000)]
    assert np.array_equal(np.concatenate(pieces), performance.samples(0, 12_000, RATE))


def test_a_missing_multimedia_library_means_no_speaker(monkeypatch):
    monkeypatch.setitem(sys.modules, "PySide6.QtMultimedia", None)
    assert open_speaker() is None


def test_space_plays_from_the_selection_to_the_end(user, monkeypatch):
    recorder, heard = Recorder(), []
    monkeypatch.setattr(player, "open_speaker", lambda: recorder)
    user.window.player.sounding.connect(heard.append)
    user.open("D4:2 A4:2 | D5:2 r:2")
    user.press("Right", "Right", "Space")
    assert user.window.commands.play.isChecked()
    user.until(lambda: recorder.closed)
    assert heard == [[1], [2], []]
    assert loudest_frequency(recorder.sound[: RATE // 2]) == pytest.approx(440, abs=2)
    assert not user.window.commands.play.isChecked()


def test_playing_stops_when_the_device_does(qtbot, qapp, tmp_path, monkeypatch):
    unplugged = Recorder()
    unplugged.room = 0
    monkeypatch.setattr(player, "open_speaker", lambda: unplugged)
    monkeypatch.setattr(player, "_PATIENCE_MILLISECONDS", 50)
    player.Player(qapp).play(Performance(scores.score(tmp_path, "C4:4").notes, STEADY, 0))
    qtbot.waitUntil(lambda: unplugged.closed)


def test_without_a_device_the_highlight_still_moves(user, monkeypatch):
    heard = []
    monkeypatch.setattr(player, "open_speaker", lambda: None)
    user.window.player.sounding.connect(heard.append)
    user.open("D4:0.5 A4:3.5 | D5:4")
    user.press("Space")
    assert "no sound device" in user.window.status.currentMessage()
    user.until(lambda: [1] in heard)
    user.press("Space")
    assert not user.window.player.playing and heard[-1] == []
