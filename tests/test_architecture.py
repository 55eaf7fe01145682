"""Start-up stays light. import-linter holds the direction of imports."""

import subprocess
import sys

import pytest

from tests import scores


@pytest.mark.parametrize("ending", ["musicxml", "json"])
def test_spelling_a_file_loads_only_what_it_needs(tmp_path, ending):
    slow = ["PySide6", "music21", "verovio"]
    slow += [f"spellwright.marking.{name}" for name in ("classwork", "proofreading", "worksheets")]
    program = (
        "import sys; from spellwright_gui.main import main; assert main() == 0;"
        f"print([name for name in {slow} if name in sys.modules])"
    )
    source = scores.write(tmp_path / "in.musicxml", "C4 D4 E4 F#4")
    command = [sys.executable, "-c", program, "spell", source, "-o", tmp_path / f"out.{ending}"]
    assert subprocess.check_output(command, text=True).strip() == "[]"
