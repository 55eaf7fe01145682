"""Playing, and seeing it."""

import sys

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QObject, Qt

from spellwright.base.sentences import say
from spellwright.live.ports import Status
from spellwright_gui.playback import player
from tests.gui.live.pianist import Pianist, Speaker
from tests.gui.playback.test_playing import loudest_frequency
from tests.gui.user import texts

CADENCE = ("D3 A3 F#4 D5", "G3 B3 G4 D5", "A3 A3 E4 C#5", "D3 A3 F#4 D5")


def pixels(widget):
    image = widget.grab().toImage()
    return np.array(image.constBits()).reshape(image.height(), -1, 4)[..., :3].astype(int)


def test_the_start_page_opens_one_live_view_which_closes_with_the_program(user):
    user.click(user.window.welcome.live_button)
    live = user.window.live.window
    keyboards = live.session.keyboards
    user.choose("Play", "Live View")
    assert user.window.live.window is live and live.isVisible() and keyboards.running
    user.window.close()
    assert user.window.live.window is None and not keyboards.running


def test_a_cadence_is_spelled_and_named_in_its_key(pianist):
    pianist.play(*CADENCE)
    pianist.wait(2)
    assert pianist.page.key == "D major"
    assert pianist.chords() == ["D3 A3 F#4 D5", "G3 B3 G4 D5", "A3 E4 C#5", "D3 A3 F#4 D5"]
    assert pianist.numerals() == ["I", "IV", "V", "I"]
    assert (pianist.page.signature, pianist.page.name) == (2, "D A F♯: major triad")


def test_a_german_sixth_is_named_by_its_resolution(pianist):
    pianist.choose("View", "Key", "Minor", "C minor")
    pianist.play("C3 G3 Eb4 C5", "Ab2 F#3 Eb4 C5", "G2 G3 Eb4 C5", "G2 G3 D4 B4")
    assert pianist.chords()[1] == "Ab2 F#3 Eb4 C5"
    assert pianist.numerals()[1].startswith("Ger")


def test_parallel_fifths_are_shown_in_red_if_faults_are_wanted(pianist):
    def red():
        blue, green, red = pixels(pianist.window.staff).T
        return ((red > 180) & (green < 80) & (blue < 80)).any()

    pianist.choose("View", "Key", "Major", "C major")
    pianist.play("C3 G3 E4 C5", "F3 C4 F4 A4")
    assert not red()
    pianist.click("Part-Writing Faults")
    pianist.wait(0.5)
    assert red()
    assert "parallel-fifths" in [fault.rule for fault in pianist.page.chords[1].faults]


def test_a_locked_key_holds_and_names_follow_the_main_window(pianist):
    pianist.choose("View", "Key", "Major", "G♭ major")
    pianist.send("strike", "F#3 A#3 C#4")
    pianist.until(lambda: pianist.chords() == ["Gb3 Bb3 Db4"])
    assert (pianist.page.signature, pianist.numerals()) == (-6, ["I"])
    pianist.user.choose("View", "Note Names", "German")
    assert list(pianist.piano.names.values()) == ["Ges", "B", "Des"]
    assert pianist.page.key == "Ges-Dur"
    pianist.button("Key: Ges-Dur")
    pianist.click("Start Again")
    assert (pianist.chords(), pianist.page.key) == ([], "Ges-Dur")


def test_the_pedal_shows_and_keeps_notes_sounding(pianist):
    pianist.key("Space")
    pianist.click_key(61)
    pianist.until(lambda: 61 in pianist.piano.names)
    assert pianist.piano.pedal and not pianist.piano.held and pianist.page.sounding == {61}
    pianist.user.click(pianist.piano, pianist.piano.pedal_place.center().toPoint())
    pianist.until(lambda: not pianist.piano.pedal)
    assert not pianist.piano.names and not pianist.page.sounding and len(pianist.chords()) == 1


@pytest.mark.skipif(sys.platform == "darwin", reason="A Mac has no scan codes.")
@pytest.mark.parametrize("letters", ["ZQY", "WAY", "YQZ"], ids=["QWERTY", "AZERTY", "QWERTZ"])
def test_the_computer_s_keys_play_by_their_place(pianist, letters):
    for letter, place in zip(letters, (44, 16, 21), strict=True):
        pianist.key(letter, scan_code=place)
        pianist.key(letter, down=False, scan_code=place, repeat=True)
        pianist.key(letter, scan_code=place, repeat=True)
    pianist.until(lambda: pianist.piano.held == {48, 60, 69})
    assert pianist.window.session.take.notes == 3
    pianist.choose("Play", "Letter Keys an Octave Lower")
    pianist.key(letters[0], down=False, scan_code=44)
    pianist.key(letters[0], scan_code=44)
    pianist.until(lambda: pianist.piano.held == {36, 60, 69})


def test_a_held_key_that_x11_repeats_is_struck_once(pianist):
    pianist.key("Q", at=1000)
    pianist.clock.seconds += 0.5
    pianist.key("Q", down=False, at=1500)
    pianist.key("Q", at=1500)
    pianist.wait(0.2)
    assert (pianist.piano.held, pianist.window.session.take.notes) == ({60}, 1)
    pianist.key("Q", down=False, at=1600)
    pianist.key("Q", at=1620)
    pianist.key("Q", down=False, at=1700)
    pianist.until(lambda: not pianist.piano.held)
    assert pianist.window.session.take.notes == 2


def test_keys_that_went_down_together_are_one_chord_however_late_they_arrive(pianist):
    pianist.key("Q", at=1000)
    pianist.wait(0.15)
    pianist.key("W", at=1010)
    pianist.until(lambda: len(pianist.piano.held) == 2)
    assert pianist.chords() == ["C4 D4"]


def test_shift_builds_a_chord_with_the_mouse(pianist):
    pianist.key("Shift")
    for midi in (60, 63, 67):
        pianist.click_key(midi)
        pianist.wait(0.1)
    assert pianist.piano.held == {60, 63, 67} and len(pianist.page.chords[-1].notes) == 3
    pianist.key("Shift", down=False)
    pianist.until(lambda: not pianist.piano.names)


def test_no_key_sticks_when_another_window_takes_over(pianist):
    pianist.key("Space")
    pianist.key("Q")
    pianist.until(lambda: pianist.piano.held)
    pianist.user.window.activateWindow()
    pianist.until(lambda: not pianist.piano.names and not pianist.piano.pedal)


def test_every_midi_note_can_be_shown(pianist):
    pianist.choose("View", "Key", "Major", "C major")
    staves = np.s_[pianist.window.staff.height() // 3 :]
    empty = pixels(pianist.window.staff)[staves]
    pianist.play("C0 A0 C8 G9")
    assert pianist.piano.rect().contains(pianist.piano.place_of(108).toRect())
    assert len(pianist.page.chords[0].notes) == 4
    assert (pixels(pianist.window.staff)[staves] != empty).any()


def test_earlier_chords_stay_still_and_an_idle_page_is_not_repainted(pianist):
    pianist.choose("View", "Key", "Major", "D major")
    pianist.play(CADENCE[0])
    staff = pianist.window.staff
    left = np.s_[:, : staff.width() // 3]
    before = pixels(staff)
    pianist.play(CADENCE[1])
    assert (pixels(staff) != before).any() and (pixels(staff)[left] == before[left]).all()

    class Paints(QObject):
        count = 0

        def eventFilter(self, watched, event):
            self.count += event.type() == QEvent.Type.Paint
            return False

    pianist.wait(0.5)
    staff.installEventFilter(paints := Paints(staff))
    pianist.window.session.changed.emit()
    pianist.wait(0.5)
    assert paints.count == 0


def test_full_screen_has_only_the_music_and_can_be_dark(pianist):
    window = pianist.window
    pianist.click("Full Screen")
    assert window.isFullScreen() and not window.toolbar.isVisible()
    light = np.median(pixels(window.staff))
    pianist.choose("View", "Theme", "Dark")
    assert np.median(pixels(window.staff)) < 64 < 240 < light
    pianist.qtbot.keyClick(window, Qt.Key.Key_Escape)
    assert not window.isFullScreen() and window.toolbar.isVisible()
    pianist.choose("View", "Theme", "Light")


def test_it_says_what_is_missing_and_lets_a_keyboard_be_chosen(pianist):
    missing = say("no-midi-system", "There is no MIDI system.")
    pianist.keyboards.on_status(Status((), (), missing, possible=False))
    pianist.until(lambda: missing in texts(pianist.window))
    assert "There is no sound device." in texts(pianist.window)
    pianist.keyboards.plug_in("Pads", "Tom & Ann's piano")
    pianist.until(lambda: missing not in texts(pianist.window))
    pianist.choose("Play", "MIDI Keyboard", "Tom")
    assert pianist.keyboards.port == "Tom & Ann's piano"


def test_the_screen_s_keys_sound_and_a_keyboard_s_only_if_asked(user, clock, monkeypatch):
    speaker = Speaker(clock)
    monkeypatch.setattr(player, "open_speaker", lambda *_: speaker)
    pianist = Pianist(user, clock)
    pianist.send("strike", "C5")
    pianist.until(lambda: pianist.piano.held)
    assert not pianist.listen(speaker, 0.2).any()
    pianist.key("Y")
    assert loudest_frequency(pianist.listen(speaker, 0.3)) == pytest.approx(440, abs=6)
    pianist.key("Y", down=False)
    pianist.until(lambda: pianist.piano.held == {72})
    pianist.listen(speaker, 0.2)
    assert not pianist.listen(speaker, 0.2).any()
    pianist.choose("Play", "Sound for a Silent Keyboard")
    pianist.send("strike", "A3")
    pianist.until(lambda: 57 in pianist.piano.held)
    assert loudest_frequency(pianist.listen(speaker, 0.3)) == pytest.approx(220, abs=6)
    pianist.window.close()
    assert speaker.closed


def test_no_silence_is_mixed_before_the_first_note_or_long_after_the_last(user, clock, monkeypatch):
    speaker = Speaker(clock)
    monkeypatch.setattr(player, "open_speaker", lambda *_: speaker)
    pianist = Pianist(user, clock)
    pianist.wait(1)
    assert not speaker.written
    for _ in range(2):
        pianist.click_key(69)
        pianist.wait(0)
        heard = pianist.listen(speaker, 10)
        assert heard.any() and len(heard) < 4 * speaker.rate
