import csv
import json
import os
import zipfile

import openpyxl
import pytest
from lxml import etree

from spellwright import Corrections, Settings, SpellwrightError, analyse, export, load
from spellwright.model.marks import Mark
from tests import scores

MUSIC = "A4 | D5 Gb5 A5 D5~ | ~D5 C#5 D5:2"


@pytest.fixture
def score(tmp_path):
    return scores.score(tmp_path, MUSIC, fifths=2, first_number=0, title="<b>Air</b> & ré")


@pytest.fixture
def analysis(score):
    return analyse(score, Settings(algorithm="pse"))


def test_json(score, analysis, tmp_path):
    export(score, analysis, tmp_path / "out.json")
    report = json.loads((tmp_path / "out.json").read_text(encoding="utf-8"))
    d_major = {"tonic": "D", "mode": "major"}
    assert (report["key"], report["title"], report["warnings"]) == (d_major, score.title, [])
    assert report["measures"][1] == {"number": "1", "signature": 2, "key": d_major}
    assert report["notes"][2] == {
        "chord": 0,
        "role": "chord tone",
        **{"measure": 1, "onset": 2.0, "duration": 1.0, "staff": 0, "midi": 78, "name": "F#5"},
        **{"estimate": "F#5", "confidence": None, "truth": "Gb5", "verdict": "wrong"},
    }
    assert [note["duration"] for note in report["notes"]] == [1, 1, 1, 1, 2, 1, 2]


def test_csv_keeps_a_formula_as_text(tmp_path):
    (tmp_path / "a.xml").write_text(scores.musicxml(MUSIC).replace("Part 1", '=1+1,"x"'))
    score = load(tmp_path / "a.xml")
    export(score, analyse(score, corrections=Corrections({2: -6})), tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(newline="") as file:
        note = list(csv.DictReader(file))[2]
    assert (note["part"], note["name"], note["verdict"]) == ('\'=1+1,"x"', "Gb5", "corrected")


def test_mxl_is_a_standard_archive(score, analysis, tmp_path):
    export(score, analysis, tmp_path / "out.MXL")
    with zipfile.ZipFile(tmp_path / "out.MXL") as archive:
        assert archive.namelist()[:2] == ["mimetype", "META-INF/container.xml"]
    assert scores.names(load(tmp_path / "out.MXL")) == "A4 D5 F#5 A5 D5 C#5 D5"


def test_undecided_notes_can_keep_the_files_spelling(score, analysis, tmp_path):
    export(score, analysis, tmp_path / "out.xml", undecided="file")
    assert scores.names(load(tmp_path / "out.xml")) == scores.names(score)


def test_the_doctype_and_comments_survive(tmp_path):
    opening = '<!DOCTYPE score-partwise SYSTEM "partwise.dtd">\n<!-- mine -->\n<score-partwise'
    text = scores.musicxml("C4").replace("<score-partwise", opening)
    (tmp_path / "a.xml").write_text(text)
    score = load(tmp_path / "a.xml")
    export(score, analyse(score), tmp_path / "b.xml")
    assert (tmp_path / "b.xml").read_text().strip() == text


def test_annotations_are_written_when_asked_for_and_replace_earlier_ones(score, analysis, tmp_path):
    def annotations():
        root = etree.parse(tmp_path / "out.xml")
        return root.xpath("//note/@color"), root.xpath("//words/text()")

    export(score, analysis, tmp_path / "out.xml")
    assert annotations() == ([], [])
    export(score, analysis, tmp_path / "out.xml", annotate=True)
    assert annotations() == ([Mark.WRONG.colour], ["D major"] * 3)
    again = load(tmp_path / "out.xml")
    export(again, analysis, tmp_path / "out.xml", annotate=True, naming="german")
    assert annotations() == ([], ["D-Dur"] * 3)
    export(load(tmp_path / "out.xml"), analysis, tmp_path / "out.xml")
    assert annotations() == ([], [])


def test_the_analysis_of_another_score_is_refused(analysis, tmp_path):
    with pytest.raises(SpellwrightError, match="another score"):
        export(scores.score(tmp_path, MUSIC.replace("A4", "B4")), analysis, tmp_path / "out.json")


def test_a_failed_write_leaves_the_old_file_whole(score, analysis, tmp_path, monkeypatch):
    def full_disk(_file):
        raise OSError(28, "No space left on device")

    target = tmp_path / "folder" / "out.xml"
    target.parent.mkdir()
    target.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(SpellwrightError, match="no space left"):
        export(score, analysis, target)
    assert [path.read_text() for path in target.parent.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("out.doc", {}, "ending"),
        ("gone/out.xml", {}, "folder does not exist"),
        ("out.xml", {"measures": range(2, 9)}, "measures"),
    ],
)
def test_a_bad_request_is_refused(score, analysis, tmp_path, name, options, cause):
    with pytest.raises(SpellwrightError, match=cause):
        export(score, analysis, tmp_path / name, **options)


@pytest.mark.parametrize("part", ["Flöte", "=1+1", "1. Mai", "https://example.org"])
def test_a_workbook_has_the_csv_s_rows_with_real_numbers_and_text_as_text(tmp_path, part):
    xml = scores.musicxml("D4:0.25 F#4:0.25 A4:0.5 D5:3").replace("Part 1", part)
    (tmp_path / "a.xml").write_text(xml, encoding="utf-8")
    score = load(tmp_path / "a.xml")
    for ending in ("csv", "xlsx"):
        export(score, analyse(score), tmp_path / f"a.{ending}")
    header, *rows = openpyxl.load_workbook(tmp_path / "a.xlsx").active.rows
    names, *lines = csv.reader((tmp_path / "a.csv").read_text(encoding="utf-8").splitlines())
    assert ([cell.value for cell in header], len(rows)) == (names, len(lines))
    cells = {name: (cell.value, cell.data_type) for name, cell in zip(names, rows[1], strict=True)}
    wanted = {"onset": (0.25, "n"), "number": ("1", "s"), "part": (part, "s"), "name": ("F#4", "s")}
    assert wanted.items() <= cells.items()
