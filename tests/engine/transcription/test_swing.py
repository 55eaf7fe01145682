"""Swung eighths are written straight, and nothing else is."""

import random

import pytest

from tests.engine.transcription.midi_files import line, metre, midi, note, read, rhythm, struck

EIGHTHS = "8 8 8 8 8 8 8 8"


def swung(ratio, beats=16, start=0, scatter=0):
    chance, events = random.Random(1), []
    for beat in range(start, start + beats):
        for at, length, pitch in ((0, ratio, 72), (ratio, 1 - ratio, 69)):
            events += note(max(0, beat + at + chance.gauss(0, scatter)), 0.9 * length, pitch)
    return events


def written(events, **options):
    root, warnings = read(midi(metre(4, 4) + events), **options)
    marks = [(int(m.get("number")), w.text.strip()) for m in root[-1] for w in m.iter("words")]
    return rhythm(root).split(" | "), marks, warnings


@pytest.mark.parametrize("ratio", [0.54, 0.55, 0.58, 0.6, 0.62, 0.625, 2 / 3, 0.7, 0.72, 0.8])
def test_swing_of_any_ratio_is_straight_eighths_under_the_word(ratio):
    measures, marks, warnings = written(swung(ratio))
    assert (measures, marks) == ([EIGHTHS] * 4, [(1, "Swing")])
    assert warnings[0].kind == "swing"


@pytest.mark.parametrize(("ratio", "marks"), [(0.5, []), (0.6, [(1, "Swing")])])
def test_a_player_swings_only_beyond_their_own_unevenness(ratio, marks):
    assert written(swung(ratio, 32, scatter=0.025))[:2] == ([EIGHTHS] * 8, marks)


def test_dotted_rhythms_are_swing_only_if_the_user_says_so():
    assert written(swung(0.75))[:2] == (["8. 16 8. 16 8. 16 8. 16"] * 4, [])
    assert written(swung(0.75), swing=True) == ([EIGHTHS] * 4, [(1, "Swing")], [])


def test_the_user_can_keep_the_triplets():
    assert written(swung(2 / 3), swing=False)[:2] == (["4t 8t 4t 8t 4t 8t 4t 8t"] * 4, [])


def test_triplets_within_swing_stay_triplets():
    triplets = line([72, 71, 69], 1 / 3, 16) + note(17, 1, 67) + line([72, 71, 69], 2 / 3, 18)
    assert written(swung(2 / 3) + triplets)[0][3:] == [EIGHTHS, "8t 8t 8t 4 4t 4t 4t"]


def test_long_short_pairs_over_running_triplets_are_no_swing():
    root, _ = read(midi(metre(4, 4) + swung(2 / 3), line([48, 52, 55] * 16, 1 / 3)))
    assert root.find(".//words") is None


def test_a_swung_anticipation_is_tied_over_from_the_half_beat():
    root, _ = read(midi(metre(4, 4) + swung(0.62, 7) + note(7.62, 2.38, 76)))
    assert struck(root)[-1] == (7.5, 76)
    assert rhythm(root).endswith("r8 8~ | 2 r2")


def test_a_straight_section_says_so():
    events = swung(2 / 3, 32) + swung(0.5, 32, start=32) + swung(2 / 3, 32, start=64)
    measures, marks, _ = written(events)
    assert measures == [EIGHTHS] * 24
    assert marks == [(1, "Swing"), (9, "Straight"), (17, "Swing")]
