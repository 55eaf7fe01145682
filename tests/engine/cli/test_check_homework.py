import json
from pathlib import Path

import pytest

import spellwright
from spellwright import cli
from spellwright.marking.classwork.opening import open_marking
from spellwright.marking.homework.assignment import STRICT
from tests.classes import HARMONY, WRONG_NUMERAL, write_folder, write_zip
from tests.engine.cli.test_check import marks

SET = ("--task", "part-writing", "--given", "class/given.xml")
TO_FOLDER = ("--out-dir", "out", "--format", "json")


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_folder(tmp_path / "class", HARMONY)

    def run(*words):
        status, printed = cli.run(["check", *words], None, None), capsys.readouterr()
        return status, printed.out.splitlines(), printed.err.splitlines()

    return run


def report(name):
    return json.loads(Path(name).read_bytes())


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_class_gets_points_and_its_commonest_fault_whatever_the_voicing(check, jobs):
    status, printed, errors = check("class", *SET, *TO_FOLDER, "--jobs", jobs)
    assert (status, errors) == (0, [])
    assert printed[0] == "2 of 4 students, measure 1, beat 3: Parallel fifths"
    assert "The part-writing was checked" in printed[1]
    columns = ("name", "part-writing", "points", "out_of", "percent")
    assert [tuple(map(line.get, columns)) for line in marks(Path("out/marks.csv"))] == [
        ("Ann", "0", "10", "10", "100.00"),
        ("Ben", "1", "8", "10", "80.00"),
        ("Cy", "2", "8", "10", "80.00"),
        ("Di", "0", "0", "10", "0.00"),
    ]
    assert [each["cost"] for each in report("out/Cy.json")["mistakes"]] == [2, 0]


def test_json_has_the_rule_the_voices_and_the_mend(check):
    check("class/Ben.xml", *SET, "-o", "out.json")
    written = report("out.json")
    (fault,) = written["mistakes"]
    assert [fault[name] for name in ("kind", "rule", "voices", "onset")] == [
        *("part-writing", "parallel-fifths", ["tenor", "bass"], 2)
    ]
    assert fault["mend"] == [{"measure": 0, "onset": 1, "staff": 1, "written": "C4", "right": "A3"}]
    assert (written["points"], written["out_of"], len(written["checked"])) == (8, 10, 2)
    assert written["parts"]["connection"] == {"points": 4, "out_of": 6}


def test_a_numeral_is_quoted_and_musicxml_names_each_fault(check):
    Path("Ed.xml").write_bytes(WRONG_NUMERAL)
    check("Ed.xml", "--task", "numerals", "-o", "out.json")
    (wrong,) = report("out.json")["mistakes"]
    assert (wrong["written_numeral"], wrong["right_numeral"]) == ("ii", "IV")
    check("Ed.xml", "class/Ben.xml", *SET, "--out-dir", "out")
    assert ">1. ii → IV<" in Path("out/Ed.musicxml").read_text(encoding="utf-8")
    assert ">1. Parallel fifths<" in Path("out/Ben.musicxml").read_text(encoding="utf-8")


def test_spelling_alone_says_so(check):
    _, (printed,), _ = check("class/Di.xml", "-o", "out.json")
    assert printed.startswith("Only the spelling") and report("out.json")["checked"] == [printed]


def test_a_file_of_rules_decides_the_mark(check):
    Path("mine.json").write_text('{"rules": {"parallel-fifths": {"cost": 0.5}}}')
    check("class/Ben.xml", *SET, "--rules", "mine.json", "-o", "out.json")
    assert report("out.json")["points"] == 9.5


@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        (("--rules", "strict"), 2, "--task"),
        ((*SET, "--rules", "class/Ann.xml"), 1, "not a file of"),
        (("--task", "dictation"), 1, "needs a model answer"),
        (("--given", "absent.xml"), 1, "The sheet absent.xml"),
    ],
)
def test_a_wrong_assignment_is_said_once_and_nothing_is_written(check, words, status, said):
    result, _, (error,) = check("class", *words, *TO_FOLDER)
    assert result == status and said in error and not Path("out").exists()


def test_no_output_takes_the_place_of_the_sheet(check):
    sheet = Path("class/given.xml").rename("sheet.musicxml")
    assert check("class/Ben.xml", "--given", str(sheet), "-o", str(sheet))[0] == 1
    assert sheet.read_bytes() == HARMONY["given.xml"]


def test_a_zips_copy_of_the_sheet_is_no_student_but_an_answer_under_its_name_is(tmp_path):
    sheet = spellwright.load(write_folder(tmp_path, HARMONY) / "given.xml")
    for copy, last in (("given.xml", "Di"), ("Ann.xml", "given")):
        download = write_zip(tmp_path / "week.zip", HARMONY | {"given.xml": HARMONY[copy]})
        assert spellwright.mark_class(download, given=sheet)[-1].name == last


def test_a_saved_assignment_that_is_not_used_is_named(check, tmp_path):
    marking = open_marking([tmp_path / "class"], tmp_path / "spare")
    (sheet,) = spellwright.mark_class("class/given.xml")
    marking.check, marking.given, marking.rules = "part-writing", sheet, STRICT
    marking.save()
    _, _, (warning,) = check("class", *TO_FOLDER)
    assert all(each in warning for each in ("part-writing", "given.xml", "other rules"))
    first, *_ = spellwright.mark_class("class", given=sheet.score)
    assert [each.kind for each in first.warnings[0].parts] == ["saved-rules", "saved-unused"]
    assert check("class", *SET, "--rules", "strict", *TO_FOLDER)[2] == []
