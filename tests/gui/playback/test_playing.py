import sys

import numpy as np
import pytest

from spellwright import MidiOptions, load
from spellwright.musicxml.landmarks import swung_measures
from spellwright_gui.playback import player
from spellwright_gui.playback.performance import of_piece
from spellwright_gui.playback.player import open_speaker
from tests import scores
from tests.engine.transcription.midi_files import line, midi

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


def played(notes, tempos):
    performance = of_piece(notes, tempos, range(len(notes.measures)))
    return performance.onwards(performance.start_of(0))


def loudest_frequency(sound):
    return np.argmax(np.abs(np.fft.rfft(sound))) * RATE / len(sound)


def test_notes_follow_the_tempo(tmp_path):
    notes = scores.score(tmp_path, "C4 D4 E4 F4").notes
    performance = played(notes, [(0, 60), (2, 120)])
    assert [performance.sounding(t) for t in (0.5, 1.5, 2.2, 2.7, 3.1)] == [[0], [1], [2], [3], []]


def test_eighths_under_swing_are_heard_long_and_short(tmp_path):
    (tmp_path / "in.mid").write_bytes(midi(line([60, 62] * 4, 0.5)))
    for swing, heard in ((False, [1]), (True, [0])):
        score = load(tmp_path / "in.mid", MidiOptions(swing=swing))
        performance = of_piece(score.notes, STEADY, [0], swung_measures(score.tree.parts))
        assert [performance.sounding(t) for t in (0.6, 0.7, 1.1)] == [heard, [1], [2]]


def test_a_tie_is_not_struck_again(tmp_path):
    tied, whole = (scores.score(tmp_path, music).notes for music in ("A4:2~ ~A4:2", "A4:4"))
    sounds = [played(notes, STEADY).samples(0, 4 * RATE, RATE) for notes in (tied, whole)]
    assert np.array_equal(*sounds)
    assert loudest_frequency(sounds[0]) == 440


def test_a_grace_note_comes_before_its_main_note(tmp_path):
    performance = played(scores.score(tmp_path, "gB4 A4:4").notes, STEADY)
    assert [performance.sounding(t) for t in (0.01, 0.5)] == [[0], [1]]


def test_starting_midway_takes_in_what_is_held(tmp_path):
    performance = played(scores.score(tmp_path, "C5 D5 E5 F5 / C4:4").notes, STEADY).onwards(2)
    assert performance.sounding(0) == [0, 3]


def test_stretches_of_sound_join(tmp_path):
    performance = played(scores.score(tmp_path, "C4,E4,G4 D4:3").notes, STEADY)
    pieces = [performance.samples(first, 1000, RATE) for first in range(0, 12_000, 1000)]
    assert np.array_equal(np.concatenate(pieces), performance.samples(0, 12_000, RATE))


def test_a_missing_multimedia_library_means_no_speaker(monkeypatch):
    monkeypatch.setitem(sys.modules, "PySide6.QtMultimedia", None)
    assert open_speaker() is None


def test_space_plays_from_the_selection_to_the_end(user, monkeypatch):
    recorder, heard = Recorder(), []
    monkeypatch.setattr(player, "open_speaker", lambda: recorder)
    user.window.play.player.sounding.connect(heard.append)
    user.open("D4:2 A4:2 | D5:2 r:2")
    user.press("Right", "Right", "Space")
    assert user.window.play.play_or_stop.isChecked()
    user.until(lambda: recorder.closed)
    assert heard == [[1], [2], []]
    assert loudest_frequency(recorder.sound[: RATE // 2]) == pytest.approx(440, abs=2)
    assert not user.window.play.play_or_stop.isChecked()


def test_playing_stops_when_the_device_does(qtbot, qapp, tmp_path, monkeypatch):
    unplugged = Recorder()
    unplugged.room = 0
    monkeypatch.setattr(player, "open_speaker", lambda: unplugged)
    monkeypatch.setattr(player, "_PATIENCE_MILLISECONDS", 50)
    player.Player(qapp).play(played(scores.score(tmp_path, "C4:4").notes, STEADY))
    qtbot.waitUntil(lambda: unplugged.closed)


def test_without_a_device_the_highlight_still_moves(user, monkeypatch):
    heard = []
    monkeypatch.setattr(player, "open_speaker", lambda: None)
    user.window.play.player.sounding.connect(heard.append)
    user.open("D4:0.5 A4:3.5 | D5:4")
    user.press("Space")
    assert "no sound device" in user.window.status.currentMessage()
    user.until(lambda: [1] in heard)
    user.press("Space")
    assert not user.window.play.player.playing and heard[-1] == []


@pytest.fixture
def recorders(monkeypatch):
    made = []
    monkeypatch.setattr(player, "open_speaker", lambda: made.append(Recorder()) or made[-1])
    return made


def test_playing_takes_the_repeats_at_the_chosen_tempo(user, recorders, tmp_path):
    repeat = '<barline><repeat direction="backward"/></barline></measure>'
    path = tmp_path / "twice.musicxml"
    path.write_text(scores.musicxml("D4:4 | A4:4").replace("</measure>", repeat, 1))
    user.drop(path)
    heard, tempo = [], user.window.toolbar.tempo
    user.window.play.player.sounding.connect(heard.append)
    tempo.setValue(236)
    user.press("]", "Space")
    user.until(lambda: recorders[0].closed)
    assert tempo.value() == 240
    seconds = [recorders[0].sound[at * RATE : (at + 1) * RATE] for at in range(3)]
    assert list(map(loudest_frequency, seconds)) == pytest.approx([294, 294, 440], abs=1)

    user.choose("Play", "Take Repeats")
    user.press("Space")
    user.until(lambda: recorders[1].closed)
    assert loudest_frequency(recorders[1].sound[RATE : 2 * RATE]) == 440


def test_the_tempo_changes_while_playing_without_losing_the_place(user, recorders):
    heard = []
    user.window.play.player.sounding.connect(heard.append)
    user.open("D4:2 E4:2 | F#4:4 | G4:4 | A4:4")
    user.press("Space")
    user.until(lambda: [1] in heard)
    user.window.toolbar.tempo.setValue(300)
    user.until(lambda: not user.window.play.player.playing)
    assert len(recorders) == 2 and heard.count([0]) == 1 and [4] in heard


def test_a_chord_is_heard_alone(user, recorders):
    heard = []
    user.window.play.player.sounding.connect(heard.append)
    user.open("G3,B3,D4:4 | D4,F#4,A4:4 | G3,B3,D4:4")
    user.click_note(4)
    user.press("C")
    assert not user.window.play.play_or_stop.isChecked()
    user.until(lambda: recorders[0].closed)
    assert {row for rows in heard for row in rows} == {3, 4, 5}


@pytest.mark.parametrize("rate", [44_100, 192_000])
def test_each_tick_supplies_more_sound_than_it_lasts(qapp, tmp_path, monkeypatch, rate):
    recorder = Recorder()
    recorder.rate = recorder.room = rate
    monkeypatch.setattr(player, "open_speaker", lambda: recorder)
    playing = player.Player(qapp)
    playing.play(played(scores.score(tmp_path, "A4:4").notes, STEADY))
    playing.stop()
    assert len(recorder.sound) / rate > 2 * player._TICK_MILLISECONDS / 1000
