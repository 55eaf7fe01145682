"""What was written against a release, or stored by it, still works. Each release has a folder."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import spellwright
from spellwright import Corrections, Key, Role
from spellwright.marking.classwork.opening import open_marking
from spellwright.marking.homework.assignment import rules_named
from spellwright_gui.model.preferences import read_preferences

RELEASES = [Path(__file__).parent / commit for commit in ("434dc90", "994954e", "b8bedb4")]
FIRST, SECOND, THIRD = RELEASES


@pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)
def test_a_program_written_against_it_runs(release, tmp_path):
    shutil.copytree(release, tmp_path, dirs_exist_ok=True)
    done = subprocess.run([sys.executable, "program.py"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


@pytest.mark.parametrize("name", ["corrected.musicxml", "corrected.mxl"])
def test_its_saved_score_opens_whole_and_saves_again(name, tmp_path):
    saved = Corrections({7: 7, 62: -6}, {1: Key(2, "major"), 3: Key(4, "minor")}, Key(1, "major"))
    score = spellwright.load(FIRST / name)
    assert score.corrections == saved
    assert not score.warnings
    analysis = spellwright.analyse(score)
    assert (analysis.key, analysis.local_keys[3]) == (Key(1, "major"), Key(4, "minor"))
    assert analysis.spellings[[7, 62]].tolist() == [7, -6]
    spellwright.export(score, analysis, tmp_path / name)
    assert spellwright.load(tmp_path / name).corrections == saved


@pytest.mark.parametrize("name", ["missing-measure", "no-divisions"])
def test_its_corrections_follow_their_notes_through_a_repair(name):
    score = spellwright.load(FIRST / f"corrected-{name}.musicxml")
    assert sorted(score.corrections.spellings) == list(range(len(score.notes)))
    assert not any("corrections" in warning for warning in score.warnings)


def test_its_preferences_open_whole():
    kept = read_preferences(FIRST / "preferences.json")
    assert (kept.theme, kept.naming, kept.labels) == ("dark", "german", "changes")
    assert (kept.paper, kept.drawer) == ("letter", "map")
    assert (kept.side_panel, kept.large_text) == (False, True)
    assert kept.recent == ["/music/chorale.musicxml", "/music/Étude.mid"]
    assert (kept.geometry, kept.splitters) == ("AdnQyw==", ["AAAA/w=="])


@pytest.mark.parametrize("name", ["corrected.musicxml", "corrected.mxl"])
def test_a_score_saved_by_the_second_opens_whole_and_saves_again(name, tmp_path):
    saved = Corrections(
        {0: 12},
        {1: Key(2, "minor", "dorian")},
        Key(0, "major"),
        key_changes={8.0: Key(1, "major")},
        numerals={0.0: "V/IV"},
    )
    score = spellwright.load(SECOND / name)
    assert score.corrections == saved
    assert not score.warnings
    spellwright.export(score, spellwright.analyse(score), tmp_path / name)
    assert spellwright.load(tmp_path / name).corrections == saved


def test_a_class_saved_by_the_second_keeps_its_marks_and_decisions(tmp_path):
    folder = shutil.copytree(SECOND / "class", tmp_path / "class")
    first, second, third = spellwright.mark_class(
        folder, spellwright.load(folder / "Model answer.abc")
    )
    assert [work.proofreading.percent for work in (first, second, third)] == [96.15, 96.15, 100]
    assert (first.name, first.decisions.comment) == ("Zoë Müller", "Much better, Zoë.")
    assert "rhythm" not in [each.kind for each in first.proofreading.mistakes]
    missing, other, *_ = second.proofreading.mistakes
    assert (missing.kind, missing.right.midi) == ("missing", 67)
    assert (other.kind, other.reason) == ("other", "Parallel fifths.")
    assert list(second.decisions.note_comments.values()) == ["Sing this."]


def test_the_preferences_of_the_second_open_whole():
    kept = read_preferences(SECOND / "preferences.json")
    assert (kept.theme, kept.naming, kept.drawer) == ("light", "solfege", "compare")
    assert (kept.numerals, kept.figures) == (False, True)


@pytest.mark.parametrize("name", ["corrected.musicxml", "corrected.mxl"])
def test_a_score_saved_by_the_third_opens_whole_and_saves_again(name, tmp_path):
    saved = Corrections(
        {0: 12}, cadences={28.0: "plagal"}, roles={1: Role("pedal")}, texts={0.0: "Thème"}
    )
    score = spellwright.load(THIRD / name)
    assert score.corrections == saved
    assert not score.warnings
    spellwright.export(score, spellwright.analyse(score), tmp_path / name)
    assert spellwright.load(tmp_path / name).corrections == saved


def test_the_rules_of_the_third_open_whole_from_their_file_and_the_preferences():
    rules = rules_named(THIRD / "rules.json")
    assert rules.rules["parallel-fifths"] == ("mistake", 0.5)
    assert (rules.ranges["bass"], rules.lenient, rules.parts) == ((38, 62), False, 4)
    kept = read_preferences(THIRD / "preferences.json")
    assert (kept.last_rules(), kept.paper) == (rules, "letter")


@pytest.mark.parametrize("language", ["en", "de"])
def test_a_class_saved_by_the_third_keeps_its_assignment_and_decisions(language, tmp_path):
    folder = shutil.copytree(THIRD, tmp_path / "release")
    marking = open_marking([folder / "class"], tmp_path / "spare")
    assert (marking.check, marking.rules) == ("part-writing", rules_named(THIRD / "rules.json"))
    assert marking.grading.comments == ("Sing each line.",)
    with spellwright.speaking(language):
        works = spellwright.mark_class(
            folder / "class", given=marking.given.score, rules=folder / "rules.json"
        )
    assert [work.mark for work in works] == [17.5, 18, 12.5]
    assert not any(work.warnings for work in works)
    ann, ben, _ = ({each.rule for each in work.proofreading.mistakes} for work in works)
    assert ann - ben == {"parallel-fifths"}
    assert "unresolved-seventh" not in ann  # It was dismissed for everybody.
    assert works[1].decisions.comment == "Très bien."
