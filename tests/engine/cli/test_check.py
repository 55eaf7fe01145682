import csv
import json

import pytest

import spellwright
from spellwright import cli
from tests import scores
from tests.classes import ONE_SLIP, moodle, write_zip

TUNE = "D4 E4 F#4 G4 | A4 B4 C#5 D5 | A4:2 F#4 E4 | D4:4"
SLIPS = "D4 E4 Gb4 G4 | A4 r C5 D5 | A4 r F#4 E4 | D4,B4:4"


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "class").mkdir()
    scores.write(tmp_path / "class/model.musicxml", TUNE)
    scores.write(tmp_path / "class/Student 10.musicxml", SLIPS)
    scores.write(tmp_path / "class/Student 9.musicxml", TUNE)

    def run(*words):
        command = ["check", *words, "--reference", "class/model.musicxml"]
        return cli.run(command, None, None), capsys.readouterr().err.splitlines()

    return run


def marks(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_json_has_every_kind(check, tmp_path):
    assert check("class/Student 10.musicxml", "-o", "out.json") == (0, [])
    report = json.loads((tmp_path / "out.json").read_bytes())
    fields = ("measure", "onset", "staff", "kind", "written", "right")
    assert [tuple(map(each.get, fields)) for each in report["mistakes"]] == [
        (0, 2, 0, "spelling", "Gb4", "F#4"),
        (1, 5, 0, "missing", None, "B4"),
        (1, 6, 0, "pitch", "C5", "C#5"),
        (2, 8, 0, "rhythm", "A4", "A4"),
        (3, 12, 0, "extra", "B4", None),
    ]
    assert (report["percent"], report["mistakes"][3]["right_rhythm"]) == (58.33, "half")


def test_musicxml_keeps_the_students_notes_and_numbers_the_mistakes(check, tmp_path):
    check("class/Student 10.musicxml", "-o", "out.musicxml")
    text = (tmp_path / "out.musicxml").read_text(encoding="utf-8")
    for label in ("1. G♭ → F♯", "2. B4 missing, 3. C → C♯", "4. quarter → half", "5. B extra"):
        assert f">{label}<" in text
    student = spellwright.load("class/Student 10.musicxml")
    assert scores.names(spellwright.load("out.musicxml")) == scores.names(student)


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_folder_is_marked_and_a_broken_file_gets_its_sentence(check, tmp_path, jobs):
    (tmp_path / "class/Student 11.mxl").write_bytes(b"no score")
    status, errors = check("class", "--out-dir", "out", "--format", "json", "--jobs", jobs)
    assert (status, len(errors)) == (1, 1)
    lines = marks(tmp_path / "out/marks.csv")
    assert [(each["name"], each["mistakes"], each["pitch"], each["percent"]) for each in lines] == [
        ("Student 9", "0", "0", "100.00"),
        ("Student 10", "5", "1", "58.33"),
        ("Student 11", "", "", ""),
    ]
    assert "not a MusicXML" in lines[2]["error"]
    released = "name file notes mistakes spelling pitch rhythm missing extra other doubts percent"
    assert list(lines[0])[:14] == [*released.split(), "comment", "error"]
    assert sorted(each.stem for each in tmp_path.glob("out/*.json")) == ["Student 10", "Student 9"]


def test_a_model_answer_that_is_not_the_reference_gets_a_warning(check, capsys):
    assert cli.run(["check", "class", "--out-dir", "out", "--format", "json"], None, None) == 0
    (warning,) = capsys.readouterr().err.splitlines()
    assert "model.musicxml" in warning and "--reference" in warning
    assert check("class", "--out-dir", "out", "--format", "json") == (0, [])


def test_names_stay_text_in_a_spreadsheet(tmp_path):
    names = ["=1+1", "007", "1-2", "May 5", "TRUE", "Łódź, 日本", "May"]
    paths = [scores.write(tmp_path / f"{name}.xml", TUNE) for name in names]
    spellwright.export_marks(spellwright.mark_class(paths), tmp_path / "marks.csv")
    assert (tmp_path / "marks.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    lines = marks(tmp_path / "marks.csv")
    assert [each["name"] for each in lines] == [f"'{name}" for name in names[:5]] + names[5:]
    assert lines[0]["file"] == "'=1+1.xml"


def test_no_output_takes_the_place_of_a_students_file(check, tmp_path):
    before = (tmp_path / "class/Student 10.musicxml").read_bytes()
    status, errors = check("class", "--out-dir", "class")
    assert (status, len(errors)) == (1, 2)
    assert (tmp_path / "class/Student 10.musicxml").read_bytes() == before


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_zip_gives_each_student_a_line_and_a_safely_named_file(check, tmp_path, jobs):
    members = {moodle(name, at): ONE_SLIP for at, name in enumerate(("Con", "A?B", "A*B"))}
    write_zip(tmp_path / "week.zip", members | {moodle("Di", 4, "a.pdf"): b"%PDF"})
    status, errors = check("week.zip", "--out-dir", "out", "--format", "json", "--jobs", jobs)
    assert (status, len(errors)) == (1, 1)
    lines = marks(tmp_path / "out/marks.csv")
    assert [(each["name"], each["percent"]) for each in lines] == [
        *((name, "91.66") for name in ("A*B", "A?B", "Con")),
        ("Di", ""),
    ]
    assert "Ask the student" in lines[3]["error"]
    assert sorted(each.stem for each in tmp_path.glob("out/*.json")) == ["A_B", "A_B (2)", "Con_"]
    assert check("week.zip", "-o", "out.json")[0] == 2


def test_a_stray_file_is_listed_and_earlier_output_is_not(check, tmp_path):
    (tmp_path / "class/Notes.pdf").write_bytes(b"%PDF")
    for _ in range(2):
        status, errors = check("class", "--out-dir", "class/out")
        assert (status, len(errors)) == (0, 1)
        names = [each["name"] for each in marks(tmp_path / "class/out/marks.csv")]
        assert names == ["Notes", "Student 9", "Student 10"]
