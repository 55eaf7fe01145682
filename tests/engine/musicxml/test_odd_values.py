"""One odd value is repaired or left out, and its measure is named."""

import json

import pytest

from spellwright import SpellwrightError, load
from tests import scores
from tests.engine.musicxml.test_parsing import zipped
from tests.musicxml_cases import before, case, edited, exported

MUSIC = "C4 D4 E4 F4 | G4 A4 B4 C5 | D5:4"
SECOND = '<measure number="2">'
A4 = "<step>A</step><octave>4</octave></pitch><duration>12</duration>"


def test_a_negative_duration_evens_out_its_group():
    score = case("negative-duration")
    assert len(score.notes) == 12
    assert score.notes.measures.onset.tolist() == [0, 4, 8]
    assert score.notes.onset[4:9].tolist() == [4, 4.25, 4.5, 4.75, 5]
    assert "measure 2" in score.warnings[0]


def test_a_wild_alter_stays_as_it_is_and_out_of_the_analysis(tmp_path):
    score = case("wild-alter")
    assert scores.names(score) == "G4 A4 B4 C5 D5 B4 A4 G4"
    assert "measure 2" in score.warnings[0]
    assert exported(score, tmp_path)[0].xpath("//alter/text()") == ["9"]


@pytest.mark.parametrize(
    "changes",
    [
        *({A4: A4.replace(">12<", f">{odd}<")} for odd in ("-12", "", "x", "1e30", "nan")),
        *(
            {SECOND: f"{SECOND}<attributes>{odd}</attributes>"}
            for odd in (
                "<divisions>0</divisions>",
                "<key><fifths>99</fifths></key>",
                "<key><fifths>one</fifths></key>",
                "<time><beats>4</beats><beat-type>0</beat-type></time>",
                "<time><beats>-4</beats><beat-type>4</beat-type></time>",
                "<staves>1000</staves>",
                "<transpose><chromatic>999</chromatic></transpose>",
            )
        ),
        {A4: f"{A4}<staff>1000</staff>"},
        before("G4", "<backup><duration>-3</duration></backup>"),
    ],
    ids=str,
)
def test_an_odd_value_changes_no_note(tmp_path, changes):
    clean, score = scores.score(tmp_path, MUSIC), edited(tmp_path, MUSIC, changes=changes)
    assert scores.names(score) == scores.names(clean)
    assert score.notes.onset.tolist() == clean.notes.onset.tolist()
    (warning,) = score.warnings
    assert warning.startswith("In measure 2, ")
    assert not exported(score, tmp_path)[1].warnings


@pytest.mark.parametrize("odd", ["<step>H</step><octave>4</octave>", "<step>A</step>"])
def test_a_note_without_a_pitch_keeps_its_time(tmp_path, odd):
    score = edited(tmp_path, MUSIC, changes={"<step>A</step><octave>4</octave>": odd})
    assert score.notes.onset.tolist() == [0, 1, 2, 3, 4, 6, 7, 8]
    assert "measure 2" in score.warnings[0]


def test_a_warning_names_the_first_few_measures(tmp_path):
    text = scores.musicxml("|".join(["C4 F#4"] * 8)).replace("<alter>1", "<alter>7")
    (tmp_path / "a.xml").write_text(text)
    assert load(tmp_path / "a.xml").warnings[0].startswith("In measures 1, 2, 3, 4, 5 and 3 more, ")


def test_cue_notes_are_silent_and_stay_in_the_export(tmp_path):
    score = case("cue")
    assert scores.names(score) == "C4 E4 G4 C5 C4"
    assert score.notes.onset[0] == 4
    assert "cue notes" in score.warnings[0]
    assert len(exported(score, tmp_path)[0].findall(".//cue")) == 4


@pytest.mark.parametrize(("program", "notes"), [("MuseScore 3.4.2", 2), ("MuseScore 4.5.2", 1)])
def test_an_older_program_means_any_small_note_by_a_cue(tmp_path, program, notes):
    made = f"<identification><encoding><software>{program}</software></encoding></identification>"
    changes = {"<part-list>": f"{made}<part-list>", "<note>": "<note><cue/>"}
    assert len(edited(tmp_path, "C4 D4", changes=changes).notes) == notes


def test_corrections_from_before_cue_notes_were_left_out_land_on_their_notes(tmp_path):
    place = {"measure": 0, "staff": 0, "onset": 0.0, "midi": 66}
    notes = [place | {"occurrence": 0}, place | {"occurrence": 1}]
    stored = json.dumps({"version": 1, "notes": notes, "local_keys": [], "key": None})
    field = f'<miscellaneous-field name="spellwright-corrections">{stored}</miscellaneous-field>'
    saved = f"<identification><miscellaneous>{field}</miscellaneous></identification>"
    changes = {"<part-list>": f"{saved}<part-list>", "<note>": "<note><cue/>"}
    score = edited(tmp_path, "F#4 / Gb4 / F#4", changes=changes)
    assert score.corrections.spellings == {0: scores.spelling("Gb")}
    assert not any("corrections" in warning for warning in score.warnings)


@pytest.mark.parametrize(
    ("name", "data", "program"),
    [
        ("a.xml", b"\x0fSIBELIUS\x00\x00\x00\x3f", "Sibelius"),
        ("a.sib", b"\x01\x02\x03", "Sibelius"),
        ("a", b"ENIGMA BINARY FILE\x00\x00", "Finale"),
        ("a.mxl", zipped({"NotationMetadata.xml": "<metadata/>", "score.dat": "x"}), "Finale"),
        ("a", b"\x18FICHIER GUITAR PRO v5.00", "Guitar Pro"),
        ("a.zip", zipped({"Content/score.gpif": "<GPIF/>"}), "Guitar Pro"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_programs_own_file_is_told_how_to_export(tmp_path, name, data, program):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(SpellwrightError, match=f"{program}.*Export.*MusicXML"):
        load(tmp_path / name)


def test_musicxml_opens_whatever_its_name(tmp_path):
    assert scores.names(scores.score(tmp_path, "C4", name="a.sib")) == "C4"
