from dataclasses import replace

import pytest

from spellwright_gui.model import places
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
    assert places.moment_name(score, 1) == "measure 1, beat 1"


@pytest.mark.parametrize(
    ("parts", "names"),
    [
        (["E5:4 / G4:4", "C4:4 / C3:4"], ["Bass", "Tenor", "Alto", "Soprano"]),
        (["E5:4 / G4:4", "C3:4"], ["Part 2", "Part 1, voice 2", "Part 1, voice 1"]),
    ],
)
def test_voices_are_named(tmp_path, parts, names):
    score = scores.score(tmp_path, *parts)
    assert [places.voice_name(score, row) for row in range(len(names))] == names


@pytest.mark.parametrize(
    ("numbers", "first", "starts"),
    [("0123", "the pickup", [0]), ("0000", "measure 0", [0]), ("1201", "measure 1", [0, 2])],
)
def test_pickups_and_movements_are_told_by_their_numbers(tmp_path, numbers, first, starts):
    score = scores.score(tmp_path, "C4:4 | D4:4 | E4:4 | F4:4")
    notes = replace(score.notes, measures=replace(score.notes.measures, double_bars=(2,)))
    score = replace(score, notes=notes, measure_numbers=tuple(numbers))
    assert places.measure_phrase(score, 0) == first
    assert [each.start for each in places.movements(score)] == starts
