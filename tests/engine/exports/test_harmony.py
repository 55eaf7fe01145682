"""The harmony in JSON and in MusicXML."""

import json
import os
import shutil
import subprocess

import pytest
from lxml import etree
from music21 import converter

from spellwright import Corrections, Key, Settings, analyse, export, load
from spellwright_gui.model.examples import EXAMPLES
from tests import scores
from tests.musicxml_cases import case
from tests.schema import musicxml_schema

UPPER = "E4,C5:2 D4,B4:2 | E4,C5 F4,D5 D4,B4:2 | E4,C5:4"
LOWER = "C3,G3:2 G2,G3:2 | C3,G3 F3,A3 G2,G3:2 | C3,G3:4"
C_MAJOR = {"tonic": "C", "mode": "major"}
(DORIAN,) = (each.path for each in EXAMPLES if "dorian" in each.file)


@pytest.fixture
def cadence(tmp_path):
    return scores.score(tmp_path, UPPER, scores.part(LOWER, clef="F"))


def as_json(score, folder, analysis=None, **options):
    export(score, analysis or analyse(score), folder / "a.json", **options)
    return json.loads((folder / "a.json").read_bytes())


def with_numerals(score, folder, analysis=None, **options):
    export(score, analysis or analyse(score), folder / "b.musicxml", numerals=True, **options)
    return etree.parse(folder / "b.musicxml")


def texts(tree):
    return [text.strip() for text in tree.xpath("//harmony[function]/kind/@text")]


def test_json_has_chords_cadences_levels_and_roles(cadence, tmp_path):
    report = as_json(cadence, tmp_path)
    assert [chord["numeral"] for chord in report["chords"]] == ["I", "V", "I", "ii6", "V", "I"]
    assert report["chords"][3] == {
        **{"measure": 1, "onset": 5.0, "duration": 1.0, "key": C_MAJOR, "numeral": "ii6"},
        **{"root": "D", "quality": "minor", "bass": "F", "inversion": 1},
        **{"pivot": None, "overruled": False},
    }
    assert report["cadences"] == [
        {"measure": 2, "onset": 8.0, "kind": "perfect authentic", "key": C_MAJOR}
    ]
    whole = [{"measure": 0, "onset": 0.0, "duration": 12.0, "key": C_MAJOR}]
    assert report["phrases"] == report["sections"] == whole
    assert {(note["chord"], note["role"]) for note in report["notes"][-4:]} == {(5, "chord tone")}


def test_an_excerpt_counts_its_harmony_from_its_start(cadence, tmp_path):
    report = as_json(cadence, tmp_path, measures=range(1, 2))
    assert [(c["measure"], c["onset"]) for c in report["chords"]] == [(0, 0), (0, 1), (0, 2)]
    assert [note["chord"] for note in report["notes"][::4]] == [0, 1, 2]
    assert (report["cadences"], report["phrases"][0]["duration"]) == ([], 4)
    assert texts(with_numerals(cadence, tmp_path, measures=range(1, 2))) == ["C: I", "ii6", "V"]


def test_a_church_mode_is_named_beside_the_mode_in_labels_and_in_the_signature(tmp_path):
    score = load(DORIAN)
    analysis = analyse(score, Settings(signatures="estimate"))
    key = as_json(score, tmp_path, analysis)["key"]
    assert key == {"tonic": "D", "mode": "minor", "church_mode": "dorian"}
    plain = scores.score(tmp_path, "D4 F4 A4 B4 | A4 C4 D4:2")
    pinned = Corrections(local_keys=dict.fromkeys((0, 1), analysis.key), key=analysis.key)
    tree = with_numerals(plain, tmp_path, analyse(plain, analysis.settings, pinned), annotate=True)
    assert [tree.findtext(f".//{tag}") for tag in ("fifths", "mode")] == ["0", "dorian"]
    assert tree.findtext(".//words") == "D Dorian"


def test_numerals_stand_under_the_lowest_staff_and_change_no_note(cadence, tmp_path):
    tree = with_numerals(cadence, tmp_path)
    assert texts(tree) == ["C: I", "V", "I", "ii6", "V", "I"]
    assert not tree.xpath("part[1]//harmony")
    assert tree.xpath("//harmony/following-sibling::note[1]//step/text()") == [*"CGCFGC"]
    assert len(converter.parse(tmp_path / "b.musicxml").pitches) == len(cadence.notes)


def test_a_numeral_over_a_held_bass_stands_at_its_beat_and_a_cadence_is_named(tmp_path):
    tree = with_numerals(case("numerals-held-bass"), tmp_path)
    read = converter.parse(tmp_path / "b.musicxml").flatten().getElementsByClass("Harmony")
    assert [each.offset for each in read] == [0, 2, 4, 5, 6, 7, 8]
    assert not tree.xpath("//offset")
    assert tree.xpath("//words/text()") == ["perfect authentic cadence"]


def test_no_numeral_stands_before_the_first_note(tmp_path):
    tree = with_numerals(scores.score(tmp_path, f"r:4 | r:2 C4,E4,G4:2 | {UPPER}"), tmp_path)
    assert not tree.xpath("//harmony/following::rest")
    assert texts(tree)[0] == "C: I"


def test_numerals_are_not_read_back_as_the_score_s_own(tmp_path):
    score = case("numerals-held-bass")
    first = texts(with_numerals(score, tmp_path))
    again = load(shutil.copy(tmp_path / "b.musicxml", tmp_path / "c.musicxml"))
    assert [each.tag for each in again.tree.root.iter()] == [e.tag for e in score.tree.root.iter()]
    assert texts(with_numerals(again, tmp_path)) == first


def test_without_their_ids_only_a_numeral_that_was_edited_is_the_user_s(cadence, tmp_path):
    tree = with_numerals(cadence, tmp_path, annotate=True)
    etree.strip_attributes(tree.getroot().find("part[2]"), "id")
    tree.xpath("//harmony/kind")[1].set("text", "V7")
    tree.write(tmp_path / "c.musicxml")
    again = load(tmp_path / "c.musicxml")
    assert [(each.onset, each.text) for each in again.numerals] == [(2, "V7")]
    assert not again.tree.root.xpath("//words")


@pytest.mark.skipif(not shutil.which("mscore3"), reason="needs MuseScore 3")
def test_a_file_saved_by_musescore_and_exported_again_has_each_once(tmp_path):
    first = with_numerals(case("numerals-held-bass"), tmp_path, annotate=True)
    command = ["mscore3", "-o", tmp_path / "saved.musicxml", tmp_path / "b.musicxml"]
    offscreen = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    subprocess.run(command, check=True, capture_output=True, env=offscreen)
    kept = etree.parse(tmp_path / "saved.musicxml").xpath("//harmony/kind/@text")
    assert [text.strip() for text in kept] == texts(first)
    saved = load(tmp_path / "saved.musicxml")
    assert (saved.numerals, saved.notes.symbols) == ((), ())
    second = with_numerals(saved, tmp_path, annotate=True)
    for path in ("//kind/@text", "//words/text()"):
        assert second.xpath(path) == first.xpath(path)


def test_a_pivot_is_named_in_both_keys(cadence, tmp_path):
    analysis = analyse(cadence, corrections=Corrections(key_changes={2.0: Key(1, "major")}))
    assert texts(with_numerals(cadence, tmp_path, analysis))[:2] == ["C: I", "V = G: I"]


def test_another_program_s_numeral_is_no_chord_symbol(tmp_path):
    numeral = "<harmony><function>V</function><kind>none</kind></harmony><note>"
    (tmp_path / "a.xml").write_text(scores.musicxml("G4:4").replace("<note>", numeral))
    assert load(tmp_path / "a.xml").notes.symbols == ()


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.file)
def test_numerals_are_valid_in_the_declared_version(example, tmp_path, corpus):
    schema = musicxml_schema(next(corpus("musicxml").rglob("musicxml.xsd")).parent)
    tree = with_numerals(load(example.path), tmp_path, annotate=True)
    assert texts(tree)
    schema.assertValid(tree)


def test_an_older_file_is_raised_to_the_version_that_allows_their_ids(tmp_path):
    (tmp_path / "a.xml").write_text(scores.musicxml(UPPER).replace('"4.0"', '"3.0"'))
    assert with_numerals(load(tmp_path / "a.xml"), tmp_path).getroot().get("version") == "3.1"
