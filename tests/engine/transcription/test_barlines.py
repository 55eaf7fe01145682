"""Barlines, from the file and from the user's overrides."""

import pytest

from spellwright import SpellwrightError
from spellwright.transcription.options import MidiOptions
from tests.engine.transcription.midi_files import (
    line,
    metre,
    metres,
    midi,
    read,
    rhythm,
    score,
    struck,
    tempo,
)

SEVEN = line([60] * 7)


def test_the_metre_may_be_in_any_track_and_change():
    root = score(line([60] * 10), metre(3, 4) + metre(2, 4, at=6))
    assert metres(root) == [(1, "3/4"), (3, "2/4")]
    assert rhythm(root) == "4 4 4 | 4 4 4 | 4 4 | 4 4"


def test_no_metre_means_common_time_with_a_warning():
    root, warnings = read(midi(SEVEN))
    assert metres(root) == [(1, "4/4")]
    assert warnings[0].kind == "no-metre"


@pytest.mark.parametrize("first", [(1, 4), (3, 4)])
def test_a_short_first_measure_is_a_pickup(first):
    root = score(metre(*first) + metre(3, 4, at=1) + SEVEN)
    assert root.find("part/measure").get("implicit") == "yes"
    assert (metres(root), rhythm(root)) == ([(0, "3/4")], "4 | 4 4 4 | 4 4 4")


def test_a_measure_cut_by_a_repeat_sign_is_joined():
    halves = metre(3, 4) + metre(2, 4, at=3) + metre(1, 4, at=5) + metre(3, 4, at=6)
    assert metres(score(halves + SEVEN)) == [(1, "3/4")]


def test_a_change_in_mid_measure_shortens_it():
    root = score(metre(4, 4) + metre(3, 4, at=5.5) + SEVEN)
    assert metres(root) == [(1, "4/4"), (2, "3/8"), (3, "3/4")]


def test_the_metre_can_be_overridden():
    root, warnings = read(midi(metre(4, 4) + metre(2, 4, at=4) + SEVEN), metre=(3, 4))
    assert (metres(root), warnings) == ([(1, "3/4")], [])


@pytest.mark.parametrize("silence", [0, 2, 5])
def test_a_pickup_can_be_set(silence):
    root = score(metre(3, 4) + line([60] * 7, start=silence), pickup=1)
    assert rhythm(root) == "4 | 4 4 4 | 4 4 4"


def test_a_pickup_can_be_removed():
    root = score(metre(1, 4) + metre(3, 4, at=1) + SEVEN, pickup=0)
    assert rhythm(root) == "4 4 4 | 4 4 4 | 4 r4 r4"


def test_a_pickup_of_part_of_a_triplet_is_filled_out():
    events = metre(2, 4) + line([60], step=1 / 3) + line([62, 64], start=1 / 3)
    assert rhythm(score(events, pickup=1 / 3)) == "r4t 8t | 4 4"


def test_a_pickup_must_be_shorter_than_a_measure():
    with pytest.raises(SpellwrightError, match="shorter than a 3/4 measure"):
        score(metre(3, 4) + SEVEN, pickup=3)


def test_the_finest_value_can_be_set_and_loses_no_note():
    root = score(line([60, 62, 64, 65, 67, 69, 71, 72], step=1 / 8), finest=16)
    assert set(root.xpath("//note[pitch][not(grace)]/type/text()")) <= {"16th", "eighth", "quarter"}
    assert len(struck(root)) == 8


@pytest.mark.parametrize(
    ("option", "legal"),
    [
        ({"metre": (0, 4)}, "1 to 64 beats"),
        ({"metre": (3, 5)}, "32 or 64"),
        ({"pickup": -1}, "0 to 64"),
        ({"pickup": float("nan")}, "0 to 64"),
        ({"finest": 12}, "4, 8, 16"),
    ],
)
def test_a_bad_option_is_told_its_range(option, legal):
    with pytest.raises(SpellwrightError, match=legal):
        MidiOptions(**option)


def test_the_tempo_is_marked_in_beats_of_the_metre():
    mark = score(metre(6, 8) + tempo(90) + SEVEN).find(".//metronome")
    assert [(child.tag, child.text) for child in mark] == [
        ("beat-unit", "quarter"),
        ("beat-unit-dot", None),
        ("per-minute", "60"),
    ]


def test_only_a_lasting_change_of_tempo_is_printed():
    slowing = tempo(100) + tempo(80, at=6) + tempo(50, at=7) + tempo(150, at=8)
    root = score(slowing + line([60] * 32))
    assert root.xpath("//per-minute/text()") == ["100", "150"]
    assert [float(value) for value in root.xpath("//sound/@tempo")] == [100, 80, 50, 150]
