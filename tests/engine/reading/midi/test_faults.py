"""Small files in the shape of real ones, from opening to export."""

from pathlib import Path

import pytest
from lxml import etree

import spellwright
from tests.engine.transcription.midi_files import line, midi, parts, pitches, program, rhythm

FAULTS = Path(__file__).with_name("faults")


@pytest.fixture
def spelled(tmp_path):
    def spell(name):
        score = spellwright.load(FAULTS / f"{name}.mid")
        analysis = spellwright.analyse(score)
        spellwright.export(score, analysis, tmp_path / "out.musicxml")
        return score, analysis, etree.parse(tmp_path / "out.musicxml").getroot()

    return spell


@pytest.mark.parametrize(
    ("name", "notes", "key", "percussion"),
    [
        ("gs-drums", 11, "F major", ["Drums"]),
        ("xg-drums", 11, "F major", ["Drums"]),
        ("gm2-drum-bank", 16, "C major", ["Drums"]),
        ("woodblock", 16, "C major", ["Woodblock", "Applause"]),
        ("ch10-melodic", 16, "C major", []),
        ("melodic-channel-10", 18, "G major", []),
    ],
)
def test_only_pitched_sounds_are_spelled(spelled, name, notes, key, percussion):
    score, analysis, root = spelled(name)
    assert (len(score.notes), str(analysis.key)) == (notes, key)
    assert root.findtext(".//fifths") == str(analysis.key.signature)
    assert [part for part, pitched in parts(root) if not pitched] == percussion
    assert len(root.xpath("//sign[.='percussion']")) == len(percussion)
    assert all(part.lower() in score.warnings[0].lower() for part in percussion)


def test_a_cello_on_channel_10_is_exported_on_another(spelled):
    _, _, root = spelled("melodic-channel-10")
    assert pitches(root, "ancestor::part/@id='P2'") == [43, 40, 47, 43, 48, 50, 43]
    assert root.xpath("//midi-channel/text()") == ["1", "2"]


def test_drums_on_channel_11_are_exported_on_channel_10(spelled):
    assert set(spelled("gs-drums")[2].xpath("//*[midi-unpitched]/midi-channel/text()")) == {"10"}


@pytest.mark.parametrize(
    ("name", "part"), [("mpe", ("Lead", 11)), ("track-per-pitch", ("Electric Piano", 25))]
)
def test_one_player_is_one_part(spelled, name, part):
    assert parts(spelled(name)[2]) == [part]


def test_keyswitches_stay_off_the_staff(spelled):
    score, _, _ = spelled("keyswitches")
    assert (score.staves, len(score.notes)) == (("Violin",), 11)
    assert "3 notes" in score.warnings[0] and "keyswitches" in score.warnings[0]


def test_six_stated_flats_are_written(spelled):
    _, _, root = spelled("six-flats-stated")
    assert root.findtext(".//fifths") == "-6"
    assert [child.text for child in root.find(".//pitch")] == ["G", "-1", "4"]


def test_a_twelve_note_row_gets_no_signature(spelled):
    assert spelled("atonal")[2].xpath("//fifths/text()") == ["0"]


def test_cyrillic_names_are_read_and_the_guess_is_said(spelled):
    score, _, _ = spelled("cp1251-names")
    assert (score.title, score.staves) == ("Вальс", ("Скрипка",))
    assert score.warnings[0].kind == "guessed-encoding"


def test_a_long_title_is_whole(spelled):
    score, _, _ = spelled("long-title")
    assert score.title.startswith("Чайковский — ")
    assert score.title.endswith("Осенняя песня для фортепиано")
    assert len(score.title.encode()) > 127


def test_lyrics_are_exported(spelled):
    score, _, root = spelled("karaoke-lyrics")
    words = [note.findtext("lyric/text") for note in root.iter("note")]
    assert (score.title, words[:5]) == ("Evening Song", ["Now", "the", "sun", "is", None])


def test_a_legato_saxophone_plays_one_line(spelled):
    root = spelled("legato-saxophone")[2]
    assert set(root.xpath("//voice/text()")) == {"1"}
    assert rhythm(root) == "8 8 4 4. 8 | 8 8 8 8 2 | 16 16 8 4 4 4 | 4. 8 2"


def test_notes_far_apart_keep_their_measures_and_clefs(tmp_path):
    low, high = [36, 38, 40, 41] * 2, [76, 77, 79, 81] * 2
    (tmp_path / "gap.mid").write_bytes(midi(program(42) + line(low) + line(high, start=1200)))
    score = spellwright.load(tmp_path / "gap.mid")
    spellwright.export(score, spellwright.analyse(score), tmp_path / "out.musicxml")
    root = etree.parse(tmp_path / "out.musicxml")
    assert root.xpath("//measure[note/pitch]/@number") == ["1", "2", "301", "302"]
    assert (pitches(root, "pitch"), root.xpath("//clef/sign/text()")) == (low + high, ["F", "G"])
