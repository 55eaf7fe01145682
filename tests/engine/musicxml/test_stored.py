"""Corrections saved in a MusicXML file."""

import pytest

from spellwright import Corrections, Key, Settings, analyse, export, load
from spellwright.model.harmony import Role
from spellwright.musicxml.stored import saved_pitches
from tests import scores

MUSIC = "C4 F#4! G4:2 | F#4!:4~ / F#4:4 | ~F#4:4"
G_FLAT = scores.spelling("Gb")
CORRECTIONS = Corrections({1: G_FLAT, 3: G_FLAT}, {1: Key(-5, "major")}, Key(3, "minor"))
# As format 1 was released. Never edit this text: add a later format beside it.
FORMAT_1 = (
    '{"version": 1, "notes": [{"measure": 0, "staff": 0, "onset": 1.0, "midi": 66, '
    '"occurrence": 0}], "local_keys": [{"measure": 1, "tonic": -5, "mode": "major"}], '
    '"key": {"tonic": 3, "mode": "minor"}}'
)
# As format 2 was first written.
FORMAT_2 = (
    '{"version": 2, "notes": [], "local_keys": [], '
    '"key": {"tonic": 2, "mode": "minor", "church_mode": "dorian"}, '
    '"key_changes": [{"measure": 0, "onset": 1.0, "tonic": 1, "mode": "major"}], '
    '"numerals": [{"measure": 1, "onset": 0.0, "numeral": "vii\\u00b07/V"}]}'
)
# As format 3 was first written.
FORMAT_3 = (
    '{"version": 3, "notes": [], "local_keys": [], "key": null, "key_changes": [], '
    '"numerals": [], "cadences": [{"measure": 0, "onset": 0.0, "kind": null}, '
    '{"measure": 1, "onset": 0.0, "kind": "plagal"}], "roles": [{"measure": 0, "staff": 0, '
    '"onset": 1.0, "midi": 66, "occurrence": 0, "role": "escape"}], '
    '"texts": [{"measure": 1, "onset": 0.5, "text": "Amen"}]}'
)
LABELS = Corrections(
    cadences={0.0: None, 2.0: "plagal"}, roles={1: Role.ESCAPE}, texts={2.5: "Amen"}
)
HARMONY = Corrections(
    key=Key(2, "minor", "dorian"), key_changes={1.0: Key(1, "major")}, numerals={2.0: "vii°7/V"}
)


def with_field(folder, field, music="C4 Gb4 | C4"):
    stored = (
        '<identification><miscellaneous><miscellaneous-field name="spellwright-corrections">'
        f"{field}</miscellaneous-field></miscellaneous></identification><part-list>"
    )
    (folder / "a.xml").write_text(scores.musicxml(music).replace("<part-list>", stored))
    return load(folder / "a.xml")


@pytest.mark.parametrize("ending", ["musicxml", "mxl"])
@pytest.mark.parametrize("undecided", ["estimate", "file"])
def test_a_saved_file_reopens_with_its_corrections(tmp_path, ending, undecided):
    score, saved = scores.score(tmp_path, MUSIC), tmp_path / f"saved.{ending}"
    for corrections in (CORRECTIONS, None):  # The second save takes them from the first.
        export(score, analyse(score, corrections=corrections), saved, undecided=undecided)
        score = load(saved)
        assert score.corrections == CORRECTIONS
        assert score.spellings[[1, 3, 5]].tolist() == [G_FLAT] * 3


def test_undone_corrections_leave_no_trace(tmp_path):
    score = with_field(tmp_path, FORMAT_1)
    export(score, analyse(score, corrections=Corrections()), tmp_path / "b.xml")
    assert "identification" not in (tmp_path / "b.xml").read_text()


def test_an_excerpt_keeps_its_own_corrections(tmp_path):
    score = scores.score(tmp_path, MUSIC)
    analysis = analyse(score, Settings(algorithm="pse"), CORRECTIONS)
    export(score, analysis, tmp_path / "b.xml", measures=range(1, 3))
    expected = Corrections({0: G_FLAT}, {0: Key(-5, "major")}, CORRECTIONS.key)
    assert load(tmp_path / "b.xml").corrections == expected


def test_format_1_opens(tmp_path):
    score = with_field(tmp_path, FORMAT_1)
    assert score.corrections == Corrections({1: G_FLAT}, CORRECTIONS.local_keys, CORRECTIONS.key)
    assert not score.warnings


def test_format_1_is_saved_again_as_format_2_with_nothing_lost(tmp_path):
    score = with_field(tmp_path, FORMAT_1)
    export(score, analyse(score), tmp_path / "b.xml")
    assert '{"version": 2,' in (tmp_path / "b.xml").read_text()
    assert load(tmp_path / "b.xml").corrections == score.corrections


def test_format_2_opens_and_is_written_as_it_was(tmp_path):
    score = with_field(tmp_path, FORMAT_2)
    assert (score.corrections, score.warnings) == (HARMONY, ())
    export(score, analyse(score), tmp_path / "b.xml")
    assert FORMAT_2 in (tmp_path / "b.xml").read_text()


def test_format_3_opens_and_is_written_as_it_was(tmp_path):
    score = with_field(tmp_path, FORMAT_3)
    assert (score.corrections, score.warnings) == (LABELS, ())
    export(score, analyse(score), tmp_path / "b.xml")
    assert FORMAT_3 in (tmp_path / "b.xml").read_text()


def test_labels_whose_music_is_gone_are_dropped_with_a_warning(tmp_path):
    score = with_field(tmp_path, FORMAT_3, "C4 D4")
    assert score.corrections == Corrections(cadences={0.0: None})
    assert score.warnings[0].facts["count"] == 3


def test_a_pin_on_a_triplet_returns_to_its_very_note(tmp_path):
    score = scores.score(tmp_path, "C4:4 | C4:0.3333 D4:0.3333 B3:0.3333 G4:3")
    onset = float(score.notes.onset[3])
    mine = Corrections(key_changes={onset: Key(1, "major")}, numerals={onset: "I6"})
    analysis = analyse(score, corrections=mine)
    export(score, analysis, tmp_path / "b.xml")
    assert load(tmp_path / "b.xml").corrections == mine
    export(score, analysis, tmp_path / "b.xml", measures=range(1, 2))
    assert load(tmp_path / "b.xml").corrections.numerals == {2 / 3: "I6"}


def test_a_numeral_whose_measure_is_gone_is_dropped_with_a_warning(tmp_path):
    score = with_field(tmp_path, FORMAT_2, "C4 D4")
    assert (score.corrections.key_changes, score.corrections.numerals) == (HARMONY.key_changes, {})
    assert "no longer there" in score.warnings[0]


def test_music_edited_elsewhere_loses_only_the_corrections_that_it_must(tmp_path):
    score = with_field(tmp_path, FORMAT_1, "C4 D4 | C4")
    assert score.corrections == Corrections({}, CORRECTIONS.local_keys, CORRECTIONS.key)
    assert "no longer there" in score.warnings[0]


@pytest.mark.parametrize(
    ("field", "word"),
    [
        ('{"version": 99}', "newer"),
        ("[1", "damaged"),
        ("null", "damaged"),
        (FORMAT_3.replace("plagal", "final"), "damaged"),
        (FORMAT_3.replace("escape", "hero"), "damaged"),
        (FORMAT_3.replace('"Amen"', "5"), "damaged"),
        (FORMAT_1.replace('"minor"', '"dorian"'), "damaged"),
        (FORMAT_2.replace('"dorian"', '"lydian"'), "damaged"),
        (FORMAT_2.replace("vii", "viii"), "damaged"),
    ],
)
def test_an_unreadable_field_is_reported_and_kept(tmp_path, field, word):
    score = with_field(tmp_path, field)
    assert not score.corrections
    assert word in score.warnings[0]
    export(score, analyse(score), tmp_path / "b.xml")
    assert field in (tmp_path / "b.xml").read_text()


def test_a_saved_marking_tells_unisons_apart(tmp_path):
    score = scores.score(tmp_path, "C4,E4,E4 E4")
    assert saved_pitches(score) == ([60, 64, 64, 64], [0, 0, 1, 0])
