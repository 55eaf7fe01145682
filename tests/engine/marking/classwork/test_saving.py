import gc
import json
import weakref

import pytest

import spellwright
from spellwright import SpellwrightError
from spellwright.marking.classwork import saving
from spellwright.marking.classwork.saving import FOLDER_NAME, open_marking
from spellwright.marking.classwork.work import marked
from tests import scores

TUNE = "D4 E4 F#4 G4 | A4 B4 C#5 D5 | A4:2 F#4 E4 | D4:4"

# This text is promised to open in every later release.
FORMAT_1 = """{"format": 1, "whole_folder": true, "model": {"file": "model.xml", "copy": ""},
"students": [{"file": "a.xml", "copy": "", "name": "Łódź", "comment": "Good.",
 "note_comments": [{"place": [1, 1.0, 0, 71, -1], "text": "Listen."}],
 "dismissed": [{"place": [0, 2.0, 0, 66, 0], "kind": "spelling"}],
 "added": [{"place": [3, 0.0, 0, 62, 0], "kind": "pitch", "right": [3, 69], "right_rhythm": "",
  "reason": "End on the fifth."}]}]}"""


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "class").mkdir()
    (folder / FOLDER_NAME).mkdir()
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


def test_format_1_opens_whole_and_is_saved_as_it_was(folder):
    (folder / FOLDER_NAME / "marking.json").write_text(FORMAT_1, encoding="utf-8")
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
    assert saved | {"copy": ""} == json.loads(FORMAT_1)["students"][0]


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
        ('{"format": 2}', "later-marking"),
    ],
)
def test_a_marking_that_cannot_be_read_is_never_overwritten(folder, text, why):
    (file := folder / FOLDER_NAME / "marking.json").write_text(text, encoding="utf-8")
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


def test_a_read_only_folder_has_its_marking_kept_aside(folder, monkeypatch):
    monkeypatch.setattr(saving, "_is_writable", lambda _: False)
    marking = opened(folder)
    marking.works[0] = marking.works[0].with_comment("Good.")
    marking.save()
    assert marking.warnings[0].kind == "read-only"
    assert not list((folder / FOLDER_NAME).iterdir())
    assert opened(folder).works[0].decisions.comment == "Good."


def test_python_sees_the_decisions_until_the_file_changes(folder):
    (folder / FOLDER_NAME / "marking.json").write_text(FORMAT_1, encoding="utf-8")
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
