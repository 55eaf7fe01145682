"""Every decision is kept, or a message names what was not applied."""

import json
import os
import random
import shutil
from dataclasses import replace

import pytest

import spellwright
from spellwright import SpellwrightError, cli
from spellwright.base.files import write_atomically
from spellwright.marking.classwork import saving
from spellwright.marking.classwork.files import MARKING_FOLDER
from spellwright.marking.classwork.grading import Grading
from spellwright.marking.classwork.opening import open_marking
from spellwright.marking.classwork.work import marked
from spellwright.marking.homework.assignment import STRICT
from tests.classes import ONE_SLIP, RIGHT, TWO_SLIPS, moodle, write_folder, write_zip

CLASS = {"Ann.xml": ONE_SLIP, "Ben.xml": TWO_SLIPS, "Cy.xml": RIGHT}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(saving, "usual_spare", lambda: tmp_path / "spare")
    folder = write_folder(tmp_path / "class", CLASS)
    decide(opened(folder), 0, comment="Good.")
    return folder


def opened(*paths):
    """As the window has it, but not marked."""
    marking = open_marking(paths, saving.usual_spare())
    marking.works = [replace(w, data=w.data or w.attempt.file.contents()) for w in marking.works]
    for work in marking.works:
        marking.keep(work)
    marking.save()
    return marking


def decide(marking, at, **fields):
    work = marking.works[at]
    marking.works[at] = replace(work, decisions=replace(work.decisions, **fields))
    marking.save()


def comments(works):
    return {work.name: work.decisions.comment for work in works}


def everywhere(source):
    """The comments, which Python must see as the window does."""
    in_python = comments(spellwright.mark_class(source))
    assert comments(opened(source).works) == in_python
    return in_python


def kinds(marking):
    return [each.kind for each in marking.warnings]


def saved_files(folder):
    return sorted(path.name for path in (folder / MARKING_FOLDER).glob("*.json"))


def format_1(folder, name, students, whole=True, model=None):
    students = [{"file": file, "copy": "", "comment": text} for file, text in students.items()]
    model = model and {"file": model, "copy": ""}
    fields = {"format": 1, "whole_folder": whole, "model": model, "students": students}
    write_folder(folder / MARKING_FOLDER, {name: json.dumps(fields).encode()})


def test_two_windows_keep_each_others_decisions_and_deletions(folder):
    one, other = opened(folder), opened(folder)
    decide(one, 0, comment="")
    decide(other, 1, comment="Late.")
    decide(one, 1, percent=0)
    assert one.works[1].decisions.comment == "Late." and not one.warnings + other.warnings
    assert everywhere(folder) == {"Ann": "", "Ben": "Late.", "Cy": ""}
    assert spellwright.mark_class(folder)[1].mark == 0


def test_where_two_windows_disagree_both_comments_stay_and_the_other_value_is_named(folder):
    one, other = opened(folder), opened(folder)
    one.grading, other.grading = Grading(total=20, comments=("a",)), Grading(comments=("b",))
    decide(one, 1, comment="Late.", name="Benjamin", percent=50)
    decide(other, 1, comment="Neat.", name="Benny", percent=60)
    assert kinds(other) == ["other-value", "two-comments", "other-mark"]
    assert (other.warnings[0].facts["value"], other.warnings[2].facts["percent"]) == (
        "Benjamin",
        50,
    )
    ben = spellwright.mark_class(folder)[1]
    assert (ben.name, ben.decisions.comment, ben.mark) == ("Benny", "Late.\nNeat.", 12)
    assert ben.grading.comments == ("a", "b")


def test_a_window_that_is_behind_says_so_and_undoes_nothing(folder):
    one, other = opened(folder), opened(folder)
    one.rules = STRICT
    one.removed.append(one.works.pop())
    one.save()
    for text in ("Late.", "Very late."):
        decide(other, 1, comment=text)
    assert kinds(other) == ["changed-elsewhere"] and opened(folder).rules == STRICT
    assert everywhere(folder) == {"Ann": "Good.", "Ben": "Very late."}
    assert opened(folder / "Cy.xml").works[-1].name == "Cy"


@pytest.mark.parametrize("seed", range(4))
def test_no_order_of_saves_and_overwritten_files_loses_a_comment(folder, seed):
    chance, windows = random.Random(seed), [opened(folder) for _ in range(3)]
    work = marked(windows[0].works[0], None, "english")
    places = [next(iter(work.with_comment("x", row).decisions.note_comments)) for row in range(12)]
    file, expected, versions = windows[0].file, {}, []
    for step, place in enumerate(places):
        window, expected[place] = chance.choice(windows), str(step)
        own = window.works[1].decisions.note_comments
        decide(window, 1, note_comments={**own, place: str(step)})
        versions.append(file.read_bytes())
        if chance.random() < 0.4:
            file.write_bytes(chance.choice(versions))
    for window in windows:
        window.save()
    assert opened(folder).works[1].decisions.note_comments == expected


def test_a_conflict_copy_is_merged_once(folder):
    format_1(folder, "marking.json", {"Ann.xml": "", "Ben.xml": "At home."})
    format_1(folder, "marking-SCHOOL-PC.json", {"Ann.xml": "At school.", "Ben.xml": ""})
    first, *_ = works = spellwright.mark_class(folder)
    assert (first.warnings[0].kind, first.warnings[0].facts["names"]) == ("merged", "Ann and Ben")
    marking = opened(folder)
    assert comments(works) == comments(marking.works)
    assert (kinds(marking), marking.file.name) == (["merged"], "marking.json")
    decide(marking, 0, comment="")
    assert everywhere(folder) == {"Ann": "", "Ben": "At home.", "Cy": ""}
    assert not opened(folder).warnings


def test_late_files_join_the_class(folder):
    write_folder(folder, {"L1.xml": RIGHT, "L2.xml": RIGHT})
    marking = opened(folder / "L1.xml", folder / "L2.xml")
    assert list(comments(marking.works)) == ["Ann", "Ben", "Cy", "L1", "L2"]
    assert saved_files(folder) == ["marking.json"] and everywhere(folder)["Ann"] == "Good."


def test_late_files_that_format_1_saved_apart_join_unless_they_have_their_own_model(folder):
    write_folder(folder, {"L1.xml": RIGHT, "L2.xml": RIGHT, "key.xml": RIGHT})
    format_1(folder, "marking 2.json", {"L1.xml": "Late."}, whole=False)
    format_1(folder, "marking 3.json", {"L2.xml": "Week 2."}, whole=False, model="key.xml")
    marking = opened(folder)
    assert (comments(marking.works)["L1"], kinds(marking)) == ("Late.", ["merged", "other-class"])
    assert comments(opened(folder / "L2.xml").works) == {"L2": "Week 2."}


def test_a_renamed_file_keeps_its_one_row(folder):
    (folder / "Ann.xml").rename(folder / "Anna.xml")
    assert spellwright.mark_class(folder / "Anna.xml")[0].warnings[0].kind == "renamed"
    assert everywhere(folder) == {"Anna": "Good.", "Ben": "", "Cy": ""}
    assert not opened(folder).warnings


def test_a_rename_is_not_guessed_among_equal_files(folder):
    shutil.copy((folder / "Ann.xml").rename(folder / "Di.xml"), folder / "Ed.xml")
    marking = opened(folder)
    assert kinds(marking) == ["gone"]
    assert comments(marking.works) == {"Ann": "Good.", "Ben": "", "Cy": "", "Di": "", "Ed": ""}


def test_a_course_system_gives_no_file_to_another_student(folder, tmp_path):
    members = {moodle("Ann", 1): ONE_SLIP, moodle("Ben", 2): RIGHT}
    decide(opened(source := write_zip(tmp_path / "week.zip", members)), 0, comment="Good.")
    write_zip(source, {moodle("Cy", 3): ONE_SLIP, moodle("Ben", 2): RIGHT})
    assert comments(opened(source).works) == {"Ann": "Good.", "Ben": "", "Cy": ""}


@pytest.mark.parametrize(
    ("file", "data", "kind", "named"),
    [
        ("Ann.xml", RIGHT, "not-as-marked", "about Ann"),
        ("Ann.xml", None, "gone-decided", "for Ann"),
        (f"{MARKING_FOLDER}/marking.json", b'{"format', "damaged-marking", "marking.json"),
    ],
)
def test_check_and_python_name_what_is_not_applied(folder, capsys, file, data, kind, named):
    (folder / file).write_bytes(data) if data else (folder / file).unlink()
    assert spellwright.mark_class(folder)[0].warnings[0].kind == kind
    words = ["check", str(folder), "--out-dir", str(folder.parent / "out"), "--jobs", "1"]
    assert cli.run(words, None, None) == 0
    assert capsys.readouterr().err.count(named) == 1


def test_a_run_without_the_saved_model_answer_says_so(folder):
    marking = opened(folder)
    marking.check, marking.model = "model-answer", marking.works.pop()
    marking.save()
    for name, differs in (("", True), ("Ben.xml", True), ("Cy.xml", False)):
        ann, *_ = spellwright.mark_class(folder, spellwright.load(folder / name) if name else None)
        assert ("model answer “Cy.xml”" in ann.caveat) == differs


def test_a_marking_that_is_damaged_under_an_open_window_loses_nothing(folder):
    marking = opened(folder)
    marking.file.write_bytes(b"\0")
    decide(marking, 1, comment="Late.")
    assert everywhere(folder) == {"Ann": "Good.", "Ben": "Late.", "Cy": ""}
    assert (folder / MARKING_FOLDER / "marking.json").read_bytes() == b"\0"


def test_a_marking_is_kept_aside_while_its_folder_is_read_only_and_then_moves_back(
    folder, tmp_path, monkeypatch
):
    def write(path, data):
        if path.is_relative_to(folder):
            raise SpellwrightError("Read-only.")
        write_atomically(path, data)

    (folder / "Di.xml").write_bytes(RIGHT + b" ")
    expected = {"Ann": "", "Ben": "Late.", "Cy": "", "Di": ""}
    with monkeypatch.context() as patch:
        patch.setattr(saving, "write_atomically", write)
        marking = opened(folder)
        decide(marking, 0, comment="")
        decide(marking, 1, comment="Late.")
        assert kinds(marking) == ["read-only"] and everywhere(folder) == expected
    assert not opened(folder).warnings
    assert not [path for path in (tmp_path / "spare").rglob("*") if path.is_file()]
    (folder / "Di.xml").unlink()
    moved = opened(folder.rename(tmp_path / "moved"))
    assert comments(moved.works) == expected and moved.works[3].data == RIGHT + b" "


def test_a_mark_for_a_photo_is_kept(folder):
    (folder / "Di.jpg").write_bytes(b"x")
    decide(opened(folder), 3, percent=80)
    assert opened(folder).works[3].mark == spellwright.mark_class(folder)[3].mark == 80


def test_the_draft_of_a_killed_save_goes_with_the_next(tmp_path):
    killed, in_use, foreign = (tmp_path / f".{name}.part" for name in ("a" * 16, "b" * 16, "film"))
    for path in (killed, in_use, foreign):
        path.touch()
    for path in (killed, foreign):
        os.utime(path, (1e9, 1e9))
    write_atomically(tmp_path / "a", b"")
    assert set(tmp_path.glob(".*")) == {in_use, foreign}
