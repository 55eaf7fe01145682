"""Start-up stays light. import-linter holds the direction of imports."""

import subprocess
import sys

import pytest

from tests import scores
from tests.engine.transcription.midi_files import line, metre, midi

SLOW = ["PySide6", "music21", "verovio"]
SLOW += [f"spellwright.marking.{name}" for name in ("classwork", "proofreading", "worksheets")]


def loaded(modules, source, output):
    program = (
        "import sys; from spellwright_gui.main import main; assert main() == 0;"
        f"print(*[name for name in {modules} if name in sys.modules])"
    )
    command = [sys.executable, "-c", program, "spell", source, "-o", output]
    return subprocess.check_output(command, text=True).split()


@pytest.mark.parametrize("ending", ["musicxml", "json"])
def test_spelling_a_file_loads_only_what_it_needs(tmp_path, ending):
    source = scores.write(tmp_path / "in.musicxml", "C4 D4 E4 F#4")
    unneeded = [*SLOW, "spellwright.transcription.steps"]
    assert loaded(unneeded, source, tmp_path / f"out.{ending}") == []


def test_plain_midi_loads_only_what_it_needs(tmp_path):
    source = tmp_path / "in.mid"
    source.write_bytes(midi(metre(4, 4) + line([60, 62, 64, 66])))
    unneeded = [*SLOW, "chardet", "mido", "multiprocessing", "statistics", "tqdm"]
    unneeded += ["spellwright.transcription.timing.beats.finding", "spellwright.reading.draft"]
    assert loaded(unneeded, source, tmp_path / "out.musicxml") == []
