"""Keeping what was played."""

import tempfile

import numpy as np
import pytest

from spellwright_gui.dialogs import paths
from spellwright_gui.playback import player
from tests.engine.transcription.midi_files import line, midi
from tests.gui.live.pianist import Pianist, Speaker
from tests.gui.user import name_file


def opened(user):
    user.until(lambda: user.session.document)
    user.wait()
    return user.session.document.score


def test_free_playing_opens_as_a_score_and_is_saved_elsewhere(pianist, monkeypatch):
    user = pianist.user
    monkeypatch.setattr(paths, "takes_folder", lambda: pianist.window.session.folder)
    assert not pianist.window.takes.open_as_score.isEnabled()
    for note in ("D4", "E4", "F#4", "G4", "A4", "B4", "C#5", "D5"):
        pianist.send("strike", note)
        pianist.clock.seconds += 0.45
        pianist.send("release", note)
        pianist.clock.seconds += 0.05
    pianist.until(lambda: len(pianist.chords()) == 8)
    pianist.click("Open as a Score")
    opened(user)
    assert user.spelled() == ["D", "E", "F#", "G", "A", "B", "C#", "D"]

    def save(dialog):
        assert not dialog.directory().path().endswith("Takes")
        name_file(user.folder / "scale.musicxml")(dialog)

    with user.answering(save):
        user.choose("File", "Save As")
    assert (user.folder / "scale.musicxml").read_text().count("<pitch>") == 8


def test_notes_that_are_given_under_shift_are_one_chord_on_the_staff_and_in_the_score(pianist):
    for chord in ((55, 59, 65, 69, 59), (48, 60, 64, 67)):
        pianist.key("Shift")
        for key in chord:
            pianist.click_key(key)
            pianist.wait(0.4)
        pianist.key("Shift", down=False)
        pianist.until(lambda: not pianist.piano.held)
    assert pianist.chords() == ["G3 B3 F4 A4", "C3 C4 E4 G4"]
    pianist.click("Open as a Score")
    notes = opened(pianist.user).notes
    assert np.unique(notes.onset[notes.struck], return_counts=True)[1].tolist() == [4, 4]


def test_a_locked_key_is_pinned_in_the_score(pianist):
    pianist.choose("View", "Key", "Major", "C♯ major")
    pianist.play("Db3 F3 Ab3")
    pianist.click("Open as a Score")
    opened(pianist.user)
    pianist.until(lambda: set(pianist.user.spelled()) == {"C#", "E#", "G#"})


def test_playing_to_the_click_keeps_its_measures_after_the_click_has_stopped(pianist):
    pianist.choose("Play", "Tempo", "120")
    pianist.choose("Play", "Time Signature", "3/4")
    pianist.click("Metronome")
    clock, start = pianist.clock, pianist.window.session.metronome.click.start
    clock.seconds = start + 0.6
    pianist.until(lambda: pianist.window.beats.text() == "○ ● ○")
    for beat, length, note in ((3, 2, "C4"), (5, 1, "D4"), (6, 3, "E4")):
        clock.seconds = start + beat / 2 + 0.02
        pianist.send("strike", note)
        clock.seconds += length / 2 - 0.04
        pianist.send("release", note)
    pianist.until(lambda: len(pianist.chords()) == 3)
    pianist.click("Metronome")
    pianist.click("Open as a Score")
    notes = opened(pianist.user).notes
    assert (notes.onset.tolist(), notes.measure.tolist()) == ([0, 2, 3], [0, 0, 1])


@pytest.mark.parametrize("counts_gaps", [False, True])
def test_the_click_is_heard_on_its_beats_however_much_is_buffered(
    user, clock, monkeypatch, counts_gaps
):
    speaker = Speaker(clock, counts_gaps)
    monkeypatch.setattr(player, "open_speaker", lambda *_: speaker)
    pianist = Pianist(user, clock)
    pianist.choose("Play", "Tempo", "120")
    pianist.wait(5)
    pianist.click("Metronome")
    pianist.listen(speaker, 1.3)
    loud = np.flatnonzero(speaker.sound) / speaker.rate
    beats = loud[np.diff(loud, prepend=-1) > 0.1] - pianist.window.session.metronome.click.start
    assert beats == pytest.approx([0, 0.5, 1], abs=0.002)


def test_a_take_outlives_the_program_and_is_offered_until_it_is_opened(launch, clock):
    first = Pianist(launch(), clock)
    first.send("strike", "C4 E4 G4")  # Still held, and not yet shown.
    clock.seconds += 0.5
    first.user.window.close()
    second = Pianist(launch(), clock)
    assert second.window.offer.text.startswith("The take")
    second.user.click(second.window.offer_button)
    assert opened(second.user).notes.midi[:3].tolist() == [60, 64, 67]
    second.user.window.close()
    assert not Pianist(launch(), clock).window.offer.isVisible()


def test_a_take_that_was_opened_is_not_offered_whatever_was_opened_before(pianist):
    user = pianist.user
    (other := user.folder / "waltz.mid").write_bytes(midi(line([60, 62, 64], 1)))
    pianist.play("A3")
    pianist.click("Start Again")
    with user.answering(name_file(other)):
        pianist.choose("File", "Earlier Takes", "Open")
    pianist.play("B3")
    pianist.click("Open as a Score")
    user.until(lambda: set(opened(user).notes.midi) == {59})
    pianist.window.close()
    assert not Pianist(user, pianist.clock).window.offer.isVisible()


def test_starting_again_keeps_the_take_among_the_earlier_ones(pianist):
    pianist.play("A3")
    name = pianist.window.session.take.path.stem
    pianist.click("Start Again")
    assert pianist.chords() == [] and name in pianist.window.statusBar().currentMessage()
    pianist.choose("File", "Earlier Takes", name)
    assert set(opened(pianist.user).notes.midi) == {57}


def test_a_take_that_cannot_be_written_says_so_and_catches_up(pianist):
    folder = pianist.window.session.folder
    folder.parent.mkdir(exist_ok=True)
    folder.write_text("in the way")
    pianist.play("C4")
    assert pianist.window.alarm.isVisible() and pianist.chords() == ["C4"]
    folder.unlink()
    pianist.play("D4")
    assert not pianist.window.alarm.isVisible()
    pianist.click("Open as a Score")
    assert set(opened(pianist.user).notes.midi) == {60, 62}


def test_a_take_that_is_only_in_memory_still_opens(pianist, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    pianist.window.session.folder.parent.mkdir(exist_ok=True)
    pianist.window.session.folder.write_text("in the way")
    pianist.play("C4 E4")
    pianist.click("Open as a Score")
    assert set(opened(pianist.user).notes.midi) == {60, 64}
