"""Imports point one way, and the public names stay."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import spellwright
import spellwright_gui
from tests import scores

ROOT = Path(__file__).parent.parent
ENGINE = ROOT / "engine" / "spellwright"


def imported(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def importers(folder, *modules):
    files = list(folder.rglob("*.py"))
    assert files
    return {
        path.relative_to(folder).as_posix()
        for path in files
        for name in imported(path.read_text(encoding="utf-8"))
        if name.startswith(modules)
    }


def test_the_check_sees_an_import_inside_a_function(tmp_path):
    (tmp_path / "late.py").write_text("def f():\n    from PySide6 import QtCore")
    assert importers(tmp_path, "PySide6") == {"late.py"}


def test_the_engine_imports_neither_qt_nor_the_gui():
    assert not importers(ENGINE, "PySide6", "shiboken6", "PyQt", "spellwright_gui", "verovio")


def test_a_speller_cannot_reach_the_files_own_spelling():
    assert not importers(ENGINE / "spellers", "spellwright.score", "spellwright.musicxml")


def test_the_app_needs_nothing_from_the_benchmarks():
    for package in ("engine", "gui"):
        assert not importers(ROOT / package, "benchmarks", "torch", "partitura", "tests")


@pytest.mark.parametrize("ending", ["musicxml", "json"])
def test_spelling_a_file_loads_neither_qt_nor_music21(tmp_path, ending):
    program = (
        "import sys; from spellwright_gui.main import main; assert main() == 0;"
        "print([name for name in ('PySide6', 'music21', 'verovio') if name in sys.modules])"
    )
    source = scores.write(tmp_path / "in.musicxml", "C4 D4 E4 F#4")
    command = [sys.executable, "-c", program, "spell", source, "-o", tmp_path / f"out.{ending}"]
    assert subprocess.check_output(command, text=True).strip() == "[]"


def test_released_names_are_still_public():
    released = {
        *("load", "analyse", "compare", "export", "SpellwrightError", "MidiOptions"),
        *("Score", "Settings", "Analysis", "Comparison", "Corrections", "Key"),
    }
    assert released <= set(spellwright.__all__) <= set(dir(spellwright))
    assert "export_pdf" in spellwright_gui.__all__
