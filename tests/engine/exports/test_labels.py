"""The teacher's cadences, roles and texts, in the harmony and in each format."""

import json
import re

import pytest
from lxml import etree
from music21 import converter

from spellwright import Corrections, SpellwrightError, analyse, cli, export, load
from spellwright.harmony.reasons import AnalysedScore, note_reason
from spellwright.model.harmony import Role
from tests import scores

PHRASE = "C3,G3,E4,C5:2 G2,G3,D4,B4:2 | C3,G3,E4,C5 F3,A3,F4,D5 G2,G3,D4,B4:2 | C3,G3,E4,C5:4"
TEXT = '<b>=1 & "é"</b> {x} m9 V'
OWN = Corrections(
    cadences={2.0: "half", 8.0: None}, roles={15: Role.APPOGGIATURA}, texts={3.0: f"{TEXT}\n\0"}
)


def written(tmp_path, suffix, **options):
    score = scores.score(tmp_path, PHRASE)
    export(score, analyse(score, corrections=OWN), path := tmp_path / f"out{suffix}", **options)
    return path


def words(path):
    return [each.text for each in etree.parse(path).iter("words")]


def test_json_has_them_and_an_excerpt_only_its_own(tmp_path):
    whole = json.loads(written(tmp_path, ".json").read_bytes())
    assert [(each["onset"], each["kind"]) for each in whole["cadences"]] == [(2.0, "half")]
    assert whole["notes"][15]["role"] == "appoggiatura"
    assert whole["texts"] == [{"measure": 0, "onset": 3.0, "text": TEXT}]
    assert json.loads(written(tmp_path, ".json", measures=range(1, 3)).read_bytes())["texts"] == []


def test_romantext_has_the_cadence_and_a_note_that_is_not_read_as_music(tmp_path):
    text = written(tmp_path, ".rntxt").read_text(encoding="utf-8")
    assert f"Note: m1 b4: {TEXT}\nm1 C: I b3 V ||\n" in text
    assert text.count("||") == 1
    assert len(converter.parse(text, format="romantext")["RomanNumeral"]) == 6


def test_musicxml_shows_each_once_however_often_it_is_saved(tmp_path):
    path = written(tmp_path, ".musicxml", numerals=True)
    first, again = path.read_bytes(), load(path)
    assert sorted(words(path)) == sorted([TEXT, "APP", "half cadence"])
    assert not again.warnings and not list(again.tree.root.iter("words", "forward"))
    export(again, analyse(again), path, numerals=True)
    assert path.read_bytes() == first


def test_the_text_outlasts_a_program_that_drops_the_saved_corrections(tmp_path):
    path = written(tmp_path, ".musicxml")
    path.write_bytes(re.sub(rb"(?s)<miscellaneous>.*</miscellaneous>", b"", path.read_bytes()))
    assert TEXT in [each.text for each in load(path).tree.root.iter("words")]


def test_they_count_in_the_whole_of_a_file_with_two_exercises(tmp_path):
    score = scores.score(tmp_path, f"{PHRASE} | r:4 | {PHRASE}")
    own = Corrections(cadences={19.0: "half", 24.0: None}, roles={39: Role.PEDAL})
    harmony = analyse(score, corrections=own).harmony
    assert [each[:3] for each in harmony.cadences] == [(8, 2, "perfect authentic"), (18, 4, "half")]
    assert [row for row, role in enumerate(harmony.roles) if role is Role.PEDAL] == [39]


def test_a_worksheet_takes_the_teacher_s_cadence_as_its_answer(tmp_path):
    source, key = written(tmp_path, ".musicxml"), tmp_path / "key.musicxml"
    wanted = ["--task=cadences", f"-o{tmp_path / 'sheet.musicxml'}", f"--answers={key}"]
    assert cli.run(["worksheet", str(source), *wanted], None, None) == 0
    assert [each.text for each in etree.parse(key).iter("text")] == ["HC"]


@pytest.mark.parametrize("role", Role)
def test_any_role_on_any_note_has_a_reason(tmp_path, role):
    score = scores.score(tmp_path, "C4 D4 E4 G4 | C4:4")
    found = analyse(score).harmony.roles
    own = analyse(score, corrections=Corrections(roles=dict.fromkeys(range(5), role)))
    analysed = AnalysedScore(score.notes, own.spellings, own.harmony)
    for row in range(5):
        given = note_reason(analysed, row).text.parts[0].kind.startswith("given-")
        assert given == (found[row] is not role)


@pytest.mark.parametrize(
    "fields", [{"cadences": {0: "final"}}, {"roles": {99: Role.PEDAL}}, {"texts": {99: "late"}}]
)
def test_what_has_no_place_is_refused(tmp_path, fields):
    with pytest.raises(SpellwrightError):
        analyse(scores.score(tmp_path, PHRASE), corrections=Corrections(**fields))
