from dataclasses import replace

import pytest

from spellwright.marking import places
from tests import scores


def beats(score):
    notes = score.notes
    return [
        places.beat_name(notes.measures, *at) for at in zip(notes.measure, notes.onset, strict=True)
    ]


@pytest.mark.parametrize(
    ("metre", "music", "counted"),
    [
        ((12, 8), "C4:1 D4:0.5 E4:1.5 F4:1.5 G4:1.5", ["1", "1⅔", "2", "3", "4"]),
        ((6, 4), "C4:3 D4:3", ["1", "2"]),
        ((3, 8), "C4:0.5 D4:0.5 E4:0.5", ["1", "2", "3"]),
        ((2, 2), "C4:1 D4:1 E4:2", ["1", "1½", "2"]),
        ((4, 4), "G4:0.5 | C5:4", ["4½", "1"]),
        ((4, 4), "C4:0.4167 D4:3.5833", ["1", "1.42"]),
        ((4, 4), "C5:4 | C5:3 | G4:1 | C5:2", ["1", "1", "4", "1"]),
        ((65, 64), "C4:1.5 D4:2.5 E4:0.0625", ["1", "2½", "5"]),
        ((4, 4), "C5:4 | C5:4 D5:1", ["1", "1", "5"]),
        ((2, 4), "C5:2 | C5:1 D5:1 E5:4", ["1", "1", "2", "free"]),
    ],
)
def test_beats_are_counted_as_musicians_count_them(tmp_path, metre, music, counted):
    assert beats(scores.score(tmp_path, music, metre=metre)) == counted


def test_a_pickup_is_called_by_its_name(tmp_path):
    score = replace(scores.score(tmp_path, "G4:1 | C5:4"), measure_numbers=("0", "1"))
    assert [places.measure_name(score, measure) for measure in (0, 1)] == ["Pickup", "1"]
    assert places.moment_name(score, 0) == "the pickup, beat 4"
    assert places.moment_name(score, 0, title=True) == "Pickup, beat 4"
    assert places.moment_name(score, 1) == "measure 1, beat 1"


@pytest.mark.parametrize(
    ("parts", "names"),
    [
        (["E5:4 / G4:4", "C4:4 / C3:4"], ["Bass", "Tenor", "Alto", "Soprano"]),
        (["E4,G4,C5:4", "C3:4"], ["Bass", "Tenor", "Alto", "Soprano"]),
        (["E5:4", "G4:4", "C4:4", "C3:4"], ["Part 4", "Part 3", "Part 2", "Part 1"]),
        (["E5:4 / G4:4", "C3:4"], ["Part 2", "Part 1, voice 2", "Part 1, voice 1"]),
    ],
)
def test_voices_are_named(tmp_path, parts, names):
    score = scores.score(tmp_path, *parts)
    assert [places.voice_name(score, row) for row in range(len(names))] == names


def test_a_unison_has_both_voices(tmp_path):
    score = scores.score(tmp_path, "E4,C5 G4 E4,C5:2", "C3,G3 G2,B3 C3,G3:2")
    assert places.voice_name(score, 6) == "Soprano and Alto"


def test_unnamed_staves_of_a_choir_are_its_voices(tmp_path):
    score = replace(scores.score(tmp_path, "E5:4", "G4:4", "C4:4", "C3:4"), staves=("",) * 4)
    assert (places.voice_name(score, 1), places.staff_name(score, 2)) == ("Tenor", "Staff 3")
