import pytest

from spellwright.theory.chords import Stack
from spellwright.theory.keys import Key, number_of
from tests import scores
from training.data.analysed import UNKNOWN, chord_on, keys_by_measure, number_of_chord
from training.data.romantext import read_labels

ANALYSIS = """\
Title: m1 is not read here
Time Signature: 3/4

m1 Bb: I b2 IV
m2 I b2 f#: V7 :||
m2var1 E: I
m4 i b3.5 || bb: V
m5-6 = m1-2
m7a V
"""


def test_each_measure_takes_the_key_that_covers_most_of_it(tmp_path):
    score = scores.score(tmp_path, "|".join(["C4:3"] * 7), metre=(3, 4))
    measures = score.notes.measures
    labels = read_labels(ANALYSIS, measures, score.measure_numbers)
    major, minor = number_of(Key(-2, "major")), number_of(Key(6, "minor"))
    found = keys_by_measure(labels, measures).tolist()
    assert found == [major, minor, minor, minor, major, minor, minor]
    assert (11.5, number_of(Key(-2, "minor"))) in [label[:2] for label in labels]


def test_an_analysis_is_timed_from_its_pickup_and_follows_its_repeats(tmp_path):
    score = scores.score(tmp_path, "G4 | C5:3 | D5:3 | C5:3", metre=(3, 4), first_number=0)
    text = "m0 b3 C: V\nm1 I b3 vi G: ii\nm2 V65\nm2var1 I\nm3 = m1"
    labels = read_labels(text, score.notes.measures, score.measure_numbers)
    assert [label.onset for label in labels] == [0, 1, 3, 3, 4, 7, 9, 9]
    assert labels[4].key == number_of(Key(1, "major"))
    assert (labels[4].chord % 12, labels[4].bass) == (2, 6)


@pytest.mark.parametrize(
    ("names", "chord"),
    [
        ("G B D F A", Stack(1, "dominant seventh")),
        ("G B F", Stack(1, "dominant seventh")),
        ("F# Ab C", Stack(-4, "Italian sixth")),
        ("F# Ab C Eb", Stack(-4, "German sixth")),
        ("C E G A", None),
    ],
)
def test_a_root_and_its_notes_are_matched_to_the_vocabulary(names, chord):
    members = [scores.spelling(name) for name in names.split()]
    assert chord_on(members[0], set(members)) == (number_of_chord(chord) if chord else UNKNOWN)
