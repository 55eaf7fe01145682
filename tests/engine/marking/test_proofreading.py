from dataclasses import replace

import numpy as np
import pytest

import spellwright
from spellwright import Corrections
from spellwright_resources import FOLDER
from tests.scores import part, score

D_MAJOR = "D4 E4 F#4 G4 | A4 F#4 F#4 D4 | A4 B4 C#5 D5 | A4 F#4 E4 C#4 | D4,F#4,A4:4"


def said(findings):
    return [f"{finding.written}>{finding.right}" for finding in findings]


def mistakes(folder, *parts, **options):
    return said(spellwright.proofread(score(folder, *parts, **options)).mistakes)


def with_pins(written, pins):
    analysis = spellwright.analyse(written, corrections=Corrections(pins))
    return spellwright.proofread(written, analysis)


@pytest.mark.parametrize("fifths", [0, 2])
def test_a_slip_in_a_melody_is_a_mistake_with_or_without_its_signature(tmp_path, fifths):
    assert mistakes(tmp_path, D_MAJOR, fifths=fifths) == []
    assert mistakes(tmp_path, D_MAJOR.replace("C#5", "Db5"), fifths=fifths) == ["Db5>C#5"]


def test_a_slip_repeated_through_a_measure_is_still_a_mistake(tmp_path):
    music = D_MAJOR.replace("A4 F#4 F#4 D4", "Gb4 A4 Gb4 Gb4")
    assert mistakes(tmp_path, music, fifths=2) == ["Gb4>F#4"] * 3


@pytest.mark.parametrize(
    ("music", "found"),
    [
        ("D4,Gb4,A4:4", ["Gb4>F#4"]),
        ("C4,D#4,G4:4", ["D#4>Eb4"]),
        ("B3,D4,Gb4:4", ["Gb4>F#4"]),
        ("Gb3,Bb3,Db4:4", []),
        ("A4 B4 C5 D5 | E5 F5 Ab5 A5 | Ab5 F5 E5 D5 | C5 B4 A4:2", ["Ab5>G#5"] * 2),
        ("F4 G4 A4 A#4 | C5 A#4 A4 G4 | F4:4", ["A#4>Bb4"] * 2),
        ("C4:4", []),
        ("Gb4:4", []),
    ],
)
def test_the_shortest_exercises_are_judged(tmp_path, music, found):
    assert mistakes(tmp_path, music) == found


@pytest.mark.parametrize(
    ("scale", "found"),
    [
        ("A4 B4 C5 D5 | E5 F5 Ab5 A5", ["Ab5>G#5"]),
        ("D5 Db5 A#4 A4 | G4 F4 E4 D4", ["Db5>C#5", "A#4>Bb4"]),
        ("F#4 G#4 A#4 B4 | C#5 D#5 F5 F#5", ["F5>E#5"]),
        ("G#4 A#4 B4 C#5 | D#5 E5 F##5 G#5", []),
    ],
)
def test_a_scale_has_each_letter_once(tmp_path, scale, found):
    assert mistakes(tmp_path, scale) == found


@pytest.mark.parametrize(
    "music",
    [
        "C4,Gb4:4",
        "A4,C5,Eb5,Gb5:4",
        "G4,B4,D#5:4 | Db4,F4,A4:4 | A4,C#5,E#5:4 | Gb4,Bb4,D5:4 | F#4,A#4,C##5:4 | Ab4,C5,E5:4",
    ],
)
def test_intervals_and_chords_of_a_drill_are_in_no_key(tmp_path, music):
    assert mistakes(tmp_path, music) == []


def test_a_white_key_for_a_leading_note_is_a_mistake(tmp_path):
    music = "F#3,A4,C#5,F#5:2 B2,B4,D5,F#5:2 | C#3,G#4,C#5,F5:4 | F#3,A4,C#5,F#5:4"
    assert mistakes(tmp_path, music, fifths=3) == ["F5>E#5"]


@pytest.mark.parametrize(
    "passage",
    [
        "Gb3,Bb4,Db5:2 Cb4,Gb4,Eb5:2 | Db3,F4,Ab4,Db5:4 | Gb3,Gb4,Bb4,Db5:4",
        "F#3,A#4,C#5:2 B3,F#4,D#5:2 | C#3,E#4,G#4,C#5:4 | F#3,F#4,A#4,C#5:4",
    ],
)
def test_a_passage_may_stand_on_either_side(tmp_path, passage):
    home = "Bb3,F4,D5:2 Eb3,G4,Eb5:2 | F3,A4,C5:2 Bb3,F4,D5:2"
    assert mistakes(tmp_path, f"{home} | {passage} | {home}", fifths=-2) == []


@pytest.mark.parametrize("fifth", ["Eb5", "D#5"])
def test_a_german_sixth_may_be_spelled_both_ways(tmp_path, fifth):
    music = (
        f"C3,G4,C5,E5:2 F3,A4,C5,F5:2 | Ab2,F#4,C5,{fifth}:2 G2,G4,C5,E5:2 |"
        " G2,F4,B4,D5:4 | C3,E4,G4,C5:4"
    )
    assert mistakes(tmp_path, music) == []


def test_a_tied_slip_is_one_mistake(tmp_path):
    music = "D4 E4 F#4 G4 | A4:2 D4,Gb4,A4:2~ | ~D4,Gb4,A4:2 E4 C#4 | D4,F#4,A4:4"
    assert mistakes(tmp_path, music, fifths=2) == ["Gb4>F#4"]


def test_a_transposing_part_is_judged_at_concert_pitch(tmp_path):
    def clarinet(third):
        return part(f"E4 F#4 {third} A4 | B4:2 D#5:2 | E5:4", fifths=4, transpose=(-1, -2))

    piano = part("D3,F#3,A3:4 | A2,E3,A3:4 | D3,F#3,A3:4", fifths=2, clef="F")
    assert mistakes(tmp_path, clarinet("G#4"), piano) == []
    assert mistakes(tmp_path, clarinet("Ab4"), piano) == ["Gb4>F#4"]


def test_a_plain_name_that_spares_a_transposing_player_a_double_sharp_is_only_a_doubt(tmp_path):
    saxophone = part("G#5 D#5 B4 D#5 | A#4 D#5 G5:2 | G#5:4", fifths=5, transpose=(-5, -9))
    piano = part("B2,F#3,D4:4 | F#2,F#3,C#4:4 | B2,F#3,D4:4", fifths=2, clef="F")
    found = spellwright.proofread(score(tmp_path, saxophone, piano))
    assert (said(found.mistakes), said(found.doubts)) == ([], ["Bb4>A#4"])


def test_no_choice_of_the_teacher_makes_a_mistake_of_another_note(tmp_path):
    written = score(tmp_path, D_MAJOR.replace("C#5", "Db5"), fifths=2)
    before = {finding.row for finding in spellwright.proofread(written).mistakes}
    random = np.random.default_rng(0)
    for _ in range(8):
        rows = random.choice(len(written.notes), 6, replace=False).tolist()
        old = written.spellings[rows].tolist()
        pins = {row: s - 12 if s > -1 else s for row, s in zip(rows, old, strict=True)}
        assert {finding.row for finding in with_pins(written, pins).mistakes} <= before - set(rows)


def test_the_students_chorale_has_its_slips_found_and_is_clean_once_they_are_mended():
    chorale = spellwright.load(FOLDER / "examples" / "student-chorale.musicxml")
    found = spellwright.proofread(chorale)
    assert len(found.mistakes) >= 3
    mended = chorale.spellings.copy()
    for finding in found.mistakes:
        mended[finding.row] = finding.respelling
    assert mended.tolist() == spellwright.analyse(chorale).spellings.tolist()
    assert spellwright.proofread(replace(chorale, spellings=mended)).marks == {}


def test_a_correction_leaves_the_other_mistakes_standing(tmp_path):
    written = score(tmp_path, D_MAJOR.replace("A4 F#4 F#4 D4", "Gb4 A4 Gb4 Gb4"), fifths=2)
    first, *others = spellwright.proofread(written).mistakes
    left = with_pins(written, {first.row: first.respelling}).mistakes
    assert [finding.row for finding in left] == [finding.row for finding in others]


@pytest.mark.parametrize("tenor", ["Eb4", "C4", "D4"], ids=["German", "Italian", "French"])
def test_an_augmented_sixth_that_is_written_as_a_seventh_is_found(tmp_path, tenor):
    def found(alto):
        voices = ["C5:2 C5:2 | B4:4 | C5:4", alto, f"Eb4:2 {tenor}:2 | D4:4 | Eb4:4"]
        written = score(tmp_path, *voices, "C3:2 Ab2:2 | G2:4 | C3:4", fifths=-3)
        result = spellwright.proofread(written)
        return [*result.mistakes, *result.doubts]

    (finding,) = found("G4:2 Gb4:2 | G4:4 | G4:4")
    assert (str(finding.written), str(finding.right)) == ("Gb4", "F#4")
    assert "augmented sixth" in finding.reason
    assert not found("G4:2 F#4:2 | G4:4 | G4:4")


def test_the_leading_note_of_an_applied_dominant_is_found(tmp_path):
    voices = [
        "A5:2 G5:2 | G5:4 | A5:4",
        "F5:2 F5:2 | E5:4 | F5:4",
        "C5:2 Cb5:2 | C5:2 Bb4:2 | A4:4",
    ]
    found = spellwright.proofread(score(tmp_path, *voices, "F3:2 G3:2 | C3:4 | F3:4", fifths=-1))
    assert [str(each.right) for each in (*found.mistakes, *found.doubts)] == ["B4"]
