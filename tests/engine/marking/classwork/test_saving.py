import gc
import json
import re
import weakref
from dataclasses import replace

import pytest

import spellwright
from spellwright import SpellwrightError
from spellwright.marking.classwork.files import MARKING_FOLDER
from spellwright.marking.classwork.opening import open_marking
from spellwright.marking.classwork.work import marked
from tests import scores
from tests.classes import ONE_SLIP, RIGHT, TUNE, TWO_SLIPS, write_folder, write_zip

# These texts are promised to open in every later release.
FORMAT_1 = """{"format": 1, "whole_folder": true, "model": {"file": "model.xml", "copy": ""},
"students": [{"file": "a.xml", "copy": "", "name": "Łódź", "comment": "Good.",
 "note_comments": [{"place": [1, 1.0, 0, 71, -1], "text": "Listen."}],
 "dismissed": [{"place": [0, 2.0, 0, 66, 0], "kind": "spelling"}],
 "added": [{"place": [3, 0.0, 0, 62, 0], "kind": "pitch", "right": [3, 69], "right_rhythm": "",
  "reason": "End on the fifth."}]}]}"""

FORMAT_2 = """{"format": 2, "whole_folder": true, "zip": "class.zip", "model": null, "students": [
{"student": "ann", "system": "canvas", "id": "1", "chosen": true,
 "file": "ann_1_10_a.xml", "copy": "", "label": "ann_1_10_a.xml", "name": "Ann", "comment": "Good.",
 "note_comments": [], "dismissed": [], "added": [],
 "others": [{"file": "ann_1_12_a.xml", "copy": "", "label": "ann_1_12_a.xml", "name": "",
  "comment": "Too late.", "note_comments": [], "dismissed": [], "added": []}]}]}"""


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "class").mkdir()
    (folder / MARKING_FOLDER).mkdir()
    scores.write(folder / "model.xml", TUNE)
    scores.write(folder / "a.xml", TUNE.replace("F#4", "Gb4", 1).replace("B4", "r"))
    scores.write(folder / "b.xml", TUNE)
    return folder


def opened(*paths):
    marking = open_marking(paths, paths[0].parent / "spare")
    model = marking.model and marked(marking.model, None, "english")
    marking.works = [marked(each, model and model.score, "english") for each in marking.works]
    for work in marking.works:
        marking.keep(work)
    return marking


def test_format_1_opens_whole_and_keeps_its_fields_in_format_2(folder):
    (folder / MARKING_FOLDER / "marking.json").write_text(FORMAT_1, encoding="utf-8")
    marking = opened(folder)
    first, latecomer = marking.works
    assert (first.name, latecomer.name) == ("Łódź", "b")
    mistakes = first.proofreading.mistakes
    assert [(each.kind, str(each.right)) for each in mistakes] == [
        ("missing", "B4"),
        ("pitch", "A4"),
    ]
    marking.save()
    saved = json.loads(marking.file.read_bytes())["students"][0]
    added = {"label": "", "student": "a", "system": "file", "id": "", "chosen": False, "others": []}
    assert saved | {"copy": ""} == json.loads(FORMAT_1)["students"][0] | added


def test_a_students_work_outlasts_their_file(folder):
    opened(folder).save()
    (folder / "a.xml").unlink()
    assert "Gb4" in scores.names(opened(folder).works[0].score)


@pytest.mark.parametrize(
    ("text", "why"),
    [
        (FORMAT_1[:80], "damaged-marking"),
        (FORMAT_1.replace('"pitch"', "7"), "damaged-marking"),
        (FORMAT_1.replace('"copy": ""', '"copy": "../a"'), "damaged-marking"),
        ('{"format": 3}', "later-marking"),
    ],
)
def test_a_marking_that_cannot_be_read_is_never_overwritten(folder, text, why):
    (file := folder / MARKING_FOLDER / "marking.json").write_text(text, encoding="utf-8")
    marking = opened(folder)
    marking.save()
    assert marking.warnings[0].kind == why
    assert (file.read_text(encoding="utf-8"), len(marking.works)) == (text, 3)


def test_a_broken_file_that_is_handed_in_again_is_simply_marked(folder):
    (folder / "b.xml").write_text("<")
    opened(folder).save()
    scores.write(folder / "b.xml", TUNE)
    marking = opened(folder)
    assert (marking.works[1].error, marking.changed) == ("", set())


def test_two_sets_of_files_in_one_folder_are_two_classes(folder):
    for name in ("a.xml", "b.xml"):
        opened(folder / name).save()
    assert [each.name for each in opened(folder / "a.xml").works] == ["a"]


def test_python_sees_the_decisions_until_the_file_changes(folder):
    (folder / MARKING_FOLDER / "marking.json").write_text(FORMAT_1, encoding="utf-8")
    opened(folder).save()
    model = spellwright.load(folder / "model.xml")
    assert [each.name for each in spellwright.mark_class(folder, model)] == ["Łódź", "b"]
    scores.write(folder / "a.xml", TUNE)
    assert spellwright.mark_class(folder, model)[0].name == "a"


def test_a_class_holds_only_the_scores_that_are_in_use(folder):
    first, second = spellwright.mark_class(folder, spellwright.load(folder / "model.xml"))
    held, let_go = first.score, weakref.ref(second.score)
    gc.collect()
    assert let_go() is None and first.with_comment("Good.").score is held


def test_wrong_decisions_are_refused(folder):
    first, second = spellwright.mark_class(folder, spellwright.load(folder / "model.xml"))
    for wrong, words in (
        (lambda: second.without_mistake(first.proofreading.mistakes[0]), "no finding"),
        (lambda: first.with_mistake(99, "other"), "no note 99"),
        (lambda: first.with_mistake(0, "missing"), "needs its pitch"),
        (lambda: first.with_mistake(0, "pitch", right=(0, 61)), "do not agree"),
    ):
        with pytest.raises(SpellwrightError, match=words):
            wrong()


CANVAS = {"ann_1_10_a.xml": ONE_SLIP, "ben_2_11_a.xml": TWO_SLIPS}


def comment_on_all(source, text):
    marking = opened(source)
    marking.works = [work.with_comment(text) for work in marking.works]
    marking.save()


def comments(works):
    return [(work.name, work.decisions.comment) for work in works]


def test_a_later_download_carries_on_and_next_weeks_starts_afresh(tmp_path):
    comment_on_all(first := write_zip(tmp_path / "submissions.zip", CANVAS), "Seen.")
    assert comments(opened(first).works) == [("ann", "Seen."), ("ben", "Seen.")]
    later = {"ann_1_10_a.xml": ONE_SLIP, "ben_2_12_b.xml": RIGHT, "cy_3_13_a.xml": RIGHT}
    later = write_zip(tmp_path / "submissions (1).zip", later)
    marking, expected = opened(later), [("ann", "Seen."), ("ben", ""), ("cy", "")]
    assert comments(marking.works) == comments(spellwright.mark_class(later)) == expected
    assert [(each.kind, each.facts["names"]) for each in marking.warnings] == [
        ("new-attempts", "ben")
    ]
    marking.save()
    earlier = opened(first).works[1]
    assert earlier.path.name == "ben_2_12_b.xml"
    earlier = earlier.with_attempt(first / "ben_2_11_a.xml")
    assert (earlier.decisions.comment, earlier.data) == ("Seen.", TWO_SLIPS)

    write_zip(first, {"ann_1_20_a.xml": ONE_SLIP, "ben_2_21_a.xml": RIGHT})
    assert opened(first).is_new and opened(tmp_path).is_new


def test_folders_of_the_same_names_with_other_files_are_another_class(tmp_path):
    week = {"Ann/a.xml": RIGHT, "Ben/a.xml": ONE_SLIP, "Cy/a.xml": ONE_SLIP}
    comment_on_all(write_zip(tmp_path / "1.zip", week), "Seen.")
    again = opened(write_zip(tmp_path / "1 (1).zip", week | {"Cy/a.xml": RIGHT}))
    assert [path.parent.name for path in again.changed] == ["Cy"]
    other = week | {"Ben/a.xml": RIGHT, "Cy/a.xml": RIGHT}
    assert opened(write_zip(tmp_path / "2.zip", other)).is_new


@pytest.mark.parametrize("chosen", ["ben_2_11_a.xml", "By mail.xml"])
def test_the_teachers_choice_outlasts_a_later_attempt_and_its_own_file(tmp_path, chosen):
    folder = write_folder(tmp_path / "class", CANVAS | {"ben_2_12_a.xml": RIGHT})
    marking = opened(folder)
    (folder / chosen).write_bytes(TWO_SLIPS)
    work = marked(marking.works[1].with_attempt(folder / chosen), None, "english")
    marking.works[1] = replace(work, chosen=True).with_comment("This one.")
    marking.keep(work)
    marking.save()
    (folder / "ben_2_13_a.xml").write_bytes(RIGHT)
    for _ in range(2):
        for works in (opened(folder).works, spellwright.mark_class(folder)):
            assert comments(works) == [("ann", ""), ("ben", "This one.")]
            assert works[1].data == TWO_SLIPS
        (folder / chosen).unlink(missing_ok=True)


def test_two_files_that_format_1_marked_apart_become_one_students_attempts(tmp_path):
    folder = write_folder(tmp_path / "class", CANVAS | {"ben_2_12_a.xml": RIGHT})
    students = [
        {"file": path.name, "copy": "", "comment": path.stem} for path in sorted(folder.iterdir())
    ]
    text = json.dumps({"format": 1, "whole_folder": True, "model": None, "students": students})
    write_folder(folder / MARKING_FOLDER, {"marking.json": text.encode()})
    opened(folder).save()
    ann, ben = opened(folder).works
    assert comments([ann, ben]) == [("ann", "ann_1_10_a"), ("ben", "ben_2_12_a")]
    assert ben.with_attempt(folder / "ben_2_11_a.xml").decisions.comment == "ben_2_11_a"


def test_format_2_opens_whole_and_is_saved_as_it_was(tmp_path):
    source = write_zip(tmp_path / "class.zip", CANVAS | {"ann_1_12_a.xml": RIGHT})
    write_folder(tmp_path / MARKING_FOLDER, {"marking.json": FORMAT_2.encode()})
    marking = open_marking([source], tmp_path / "spare")
    assert comments(marking.works) == [("Ann", "Good."), ("ben", "")]
    marking.save()
    saved = re.sub("[0-9a-f]{64}", "", marking.file.read_text(encoding="utf-8"))
    assert json.loads(saved)["students"][0] == json.loads(FORMAT_2)["students"][0]
