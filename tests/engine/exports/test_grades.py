import csv
import os
import zipfile
from dataclasses import replace

import pytest

from spellwright import SpellwrightError, export_marks, load, mark_class, speaking
from spellwright.exports.grade_file import grade_file_beside, read_grade_file, write_grade_file
from spellwright.exports.marks import feedback_names
from spellwright.marking.classwork.grading import Grading, shared_name
from tests.classes import ONE_SLIP, RIGHT, TWO_SLIPS, moodle, write_folder, write_zip

MOODLE = {
    moodle("Ann Lee", 11): ONE_SLIP,
    "Bo_12_assignsubmission_file_x.xml": RIGHT,
    moodle("Cy", 13, "scan.pdf"): b"%PDF",
    moodle("Di", 14): RIGHT,
}
GERMAN = (
    'ID;"Vollständiger Name";Matrikel;Status;Bewertung;Bestwertung;"Änderbar";Kommentar\r\n'
    'Teilnehmer/in11;"Ann Lee";4711;"Zur Bewertung; spät";{};20,00;Ja;"zwei\nZeilen ""so"""\r\n'
    "Teilnehmer/in12;Bo;4712;Abgegeben;{};20,00;Ja;\r\n"
    "Teilnehmer/in13;Cy;4713;Abgegeben;;20,00;Ja;\r\n"
    "Teilnehmer/in111;Jürgen;4714;Nichts;7,50;20,00;Ja;"
)
CANVAS = (
    "Student,ID,SIS Login ID,Section,Week 1 (71),Week 2 (72),Final Score (2026)\n"
    ",,,,Manual Posting,,\n"
    '    Points Possible,,,,"10,00","100,00",(read only)\n'
    '"Lee, Ann",5,12,A,"9,00",{},"90,00"\n'
    '"Ng, Bo",12,5,A,EX,{},\n'
)


def marked(tmp_path, members):
    model = load(write_folder(tmp_path, {"model.xml": RIGHT}) / "model.xml")
    return mark_class(write_zip(tmp_path / "submissions.zip", members), model)


def filled(tmp_path, data, works, column=None):
    (tmp_path / "grades.csv").write_bytes(data)
    file = read_grade_file(tmp_path / "grades.csv")
    chosen = file.likeliest if column is None else file.columns[column]
    said = write_grade_file(file, chosen, works, tmp_path / "out")
    return (tmp_path / "out").read_bytes(), {each.kind: each.facts for each in said}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16"])
@pytest.mark.parametrize("delimiter", [";", "\t"])
def test_only_the_grades_change_in_moodles_worksheet(tmp_path, encoding, delimiter):
    text, works = GERMAN.replace(";", delimiter), marked(tmp_path, MOODLE)
    data, said = filled(tmp_path, text.format("", '"3,00"').encode(encoding), works)
    assert data == text.format("18,33", '"20"').encode(encoding)
    assert (said["unmatched"]["names"], said["no-grade"]["names"]) == ("Di", "Cy")
    assert said["no-hand-in"]["count"] == 1 and said["scaled"]["total"] == "20"
    assert feedback_names(works)[:2] == [
        "Ann Lee_11_assignsubmission_file/feedback.pdf",
        "Bo_12_assignsubmission_file_feedback.pdf",
    ]


def test_a_grade_file_keeps_its_decimal_point_in_a_german_window(tmp_path):
    text, works = GERMAN.replace(",", "."), marked(tmp_path, MOODLE)
    with speaking("de"):
        data, _ = filled(tmp_path, text.format("", "").encode(), works)
    assert data == text.format("18.33", "20").encode()


def test_canvas_is_matched_by_id_and_keeps_an_excuse(tmp_path):
    works = marked(tmp_path, {"leeann_5_901_a.b.xml": ONE_SLIP, "ngbo_LATE_12_902_x.xml": RIGHT})
    empty = CANVAS.format("", "").encode()
    data, said = filled(tmp_path, empty, works)
    assert data.decode() == CANVAS.format('"91,66"', "100") and list(said) == ["grades-filled"]
    data, said = filled(tmp_path, empty, works, column=0)
    assert data == empty.replace(b"9,00", b"9,17") and said["excused"]["names"] == "ngbo"
    assert feedback_names(works) == ["leeann_5_901_a.b.pdf", "ngbo_LATE_12_902_x.pdf"]
    assert grade_file_beside(tmp_path / "submissions.zip", works).path.name == "grades.csv"
    os.utime(tmp_path / "grades.csv", (0, 0))
    assert grade_file_beside(tmp_path / "submissions.zip", works) is None


@pytest.mark.parametrize(
    "data",
    [
        b"\n",
        b"\xff\xfea",
        b'name,mark\n"Ann,3',
        GERMAN.replace("20,00", "gut").encode(),
        CANVAS.encode(),
    ],
)
def test_another_table_is_refused(tmp_path, data):
    with pytest.raises(SpellwrightError, match=r"grades\.csv"):
        filled(tmp_path, data, marked(tmp_path, MOODLE))
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(("rounding", "mark"), [("down", 18), ("nearest", 18.5), ("up", 18.5)])
def test_the_total_is_rounded_as_asked_and_a_typed_mark_is_not(tmp_path, rounding, mark):
    grading = Grading(total=20, step=0.5, rounding=rounding)
    ann, bo, cy, _ = (work.graded_by(grading) for work in marked(tmp_path, MOODLE))
    assert (ann.mark, bo.mark, cy.mark, cy.with_mark(13.3).mark) == (mark, 20, None, 13.3)
    assert ann.with_mark(0).mark == 0 and ann.with_mark(0).with_mark(None).mark == mark
    assert cy.with_mark(13.3).graded_by(replace(grading, total=100)).mark == 66.5


def test_a_dismissal_for_the_class_takes_only_that_mistake(tmp_path):
    works = marked(tmp_path, {"a.xml": ONE_SLIP, "b.xml": TWO_SLIPS})
    found = works[0].proofreading
    grading = Grading(dismissed=frozenset({shared_name(found, found.mistakes[0])}))
    assert [work.graded_by(grading).mark for work in works] == [100, 91.66]
    assert works[1].graded_by(grading).graded_by(Grading()).mark == 83.33


def test_the_workbook_has_numbers_and_text_and_both_tables_the_typed_mark(tmp_path):
    works = marked(tmp_path, {"Zoe.xml": RIGHT, "Émile.xml": RIGHT, "1. Mai.xml": ONE_SLIP})
    works[1] = works[1].with_mark(62.5).with_comment("=1+1")
    for name in ("marks.xlsx", "marks.csv"):
        export_marks(works, tmp_path / name)
    with zipfile.ZipFile(tmp_path / "marks.xlsx") as book:
        sheet, words = (
            book.read(f"xl/{n}.xml").decode() for n in ("worksheets/sheet1", "sharedStrings")
        )
    assert '<c r="B2"><v>91.66</v>' in sheet and '<c r="B3"><v>62.5</v>' in sheet
    assert "<t>1. Mai</t>" in words and "<t>=1+1</t>" in words and "<f>" not in sheet
    with (tmp_path / "marks.csv").open(encoding="utf-8-sig") as file:
        _, emile, zoe = csv.DictReader(file)
    assert [emile[each] for each in ("name", "percent", "mark", "typed")] == [
        "Émile",
        "62.50",
        "62.5",
        "1",
    ]
    assert (zoe["mark"], zoe["total"], zoe["typed"]) == ("100", "100", "0")
