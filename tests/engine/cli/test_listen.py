"""`spellwright listen`, in a process of its own and through a real port."""

import signal
import subprocess
import sys
import time

import pytest
from mido import Message

import spellwright
from spellwright.live.takes import takes_folder, takes_in
from tests.engine.live.playing import midi_of
from tests.midi_ports import wait_for


class Terminal:
    def __init__(self, folder, *options):
        self.out, self.err = folder / "out.txt", folder / "err.txt"
        command = [sys.executable, "-m", "spellwright_gui", "listen", *options]
        with self.out.open("w") as out, self.err.open("w") as err:
            self.process = subprocess.Popen(command, stdout=out, stderr=err)

    def shows(self, text):
        wait_for(lambda: text in self.out.read_text("utf-8") + self.err.read_text("utf-8"), 60)

    def interrupt(self):
        self.process.send_signal(signal.SIGINT)
        return self.process.wait(60)


@pytest.fixture
def listen(no_jack, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    started = []

    def start(*options):
        started.append(Terminal(tmp_path, *options))
        return started[-1]

    yield start
    for each in started:
        each.process.kill()
        each.process.wait()


def play(terminal, jack, chords):
    """Each chord is held until it is shown, so it is one chord however late its notes arrive."""
    piano = jack.plug_in()
    terminal.shows("Listening to Piano")
    jack.wait_for_connections(piano)
    for chord in chords.split():
        keys = list(map(midi_of, chord.split(",")))
        for key in keys:
            piano.send(Message("note_on", note=key))
        terminal.shows(chord.replace(",", " ").replace("b", "♭"))
        time.sleep(0.4)  # No less, or it might be written as a grace note.
        for key in keys:
            piano.send(Message("note_off", note=key))
    return piano


def test_chords_and_faults_are_printed_and_the_score_is_written(jack, listen, tmp_path):
    terminal = listen("--port", "pia", "--key", "Eb", "--faults", "-o", tmp_path / "a.musicxml")
    piano = play(terminal, jack, "Ab2,Eb3,C4,Ab4 Bb2,F3,D4,Bb4")
    terminal.shows("parallel")
    piano.close()
    terminal.shows("Waiting for “pia”")
    assert terminal.interrupt() == 0
    lines = [line.split() for line in terminal.out.read_text("utf-8").splitlines()]
    assert ["2", "B♭2", "F3", "D4", "B♭4", "E♭", "major:", "V", "B♭"] in lines
    score = spellwright.load(tmp_path / "a.musicxml")
    assert score.spellings[score.notes.struck].tolist() == [-4, -3, 0, -4, -2, -1, 2, -2]
    assert takes_in(takes_folder()) == []


def test_a_take_outlives_a_failed_export(jack, listen, tmp_path):
    terminal = listen("-o", tmp_path / "no folder" / "a.mxl")
    play(terminal, jack, "C4,E4,G4")
    assert terminal.interrupt() == 1
    (take,) = takes_in(takes_folder())
    terminal.shows(str(take))
    assert spellwright.load(take).notes.struck.sum() == 3


def test_it_outlives_the_midi_system(jack, listen, tmp_path):
    terminal = listen("-o", tmp_path / "a.mid")
    play(terminal, jack, "C4,E4,G4")
    jack.stop()
    terminal.shows("no MIDI system")
    assert terminal.interrupt() == 0
    assert spellwright.load(tmp_path / "a.mid").notes.struck.sum() == 3


def test_without_a_midi_system_there_is_one_line(listen):
    terminal = listen()
    assert terminal.process.wait(60) == 1
    (line,) = terminal.err.read_text("utf-8").splitlines()
    assert "no MIDI system" in line


@pytest.mark.parametrize("options", [["-o", "a.docx"], ["--key", "C,G"]])
def test_a_wrong_option_is_refused_before_anything_is_played(listen, options):
    assert listen(*options).process.wait(60) == 2
