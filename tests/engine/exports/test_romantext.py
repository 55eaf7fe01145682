"""RomanText, as music21 reads it back."""

import re

import pytest
from music21 import bar, converter, roman

from spellwright import Corrections, Key, analyse, export, load
from spellwright.theory.pitch import pitch_class
from spellwright_gui.model.examples import EXAMPLES
from tests import scores

TONIC, SUBDOMINANT, DOMINANT = "C3,G3,E4,C5", "F3,A3,F4,C5", "G3,B3,D4,G4"
CHORDS = (TONIC, SUBDOMINANT, DOMINANT)


def music(*measures):
    """Each measure is the lengths of its chords, which go round I, IV and V."""
    chords = iter(CHORDS * 20)
    return " | ".join(" ".join(f"{next(chords)}:{n}" for n in each) for each in measures)


def numbered(folder, measures, numbers, endings=None, **options):
    """`endings` gives the number of the ending that each measure is, by its index."""
    starts = iter(enumerate(numbers))

    def opening(_):
        at, number = next(starts)
        ending = (endings or {}).get(at)
        marks = (
            f'<barline><ending number="{ending}" type="{kind}"/></barline>'
            for kind in ("start", "stop")
        )
        return f'<measure number="{number}">' + "".join(marks) * bool(ending)

    text = re.sub("<measure [^>]*>", opening, scores.musicxml(music(*measures), **options))
    (folder / "a.musicxml").write_text(text)
    return load(folder / "a.musicxml")


def read_back(score, folder, corrections=None):
    """The text, once music21 has found every chord at its time with its key, notes and bass."""
    analysis = analyse(score, corrections=corrections)
    export(score, analysis, folder / "a.rntxt")
    text = (folder / "a.rntxt").read_text(encoding="utf-8")
    stream = converter.parse(text, format="romantext").flatten()
    read = {round(float(each.offset), 4): each for each in stream[roman.RomanNumeral]}
    assert analysis.harmony.chords
    for chord in analysis.harmony.chords:
        first = read[round(chord.onset, 4)]
        for numeral in filter(None, (first, first.pivotChord)):
            assert set(numeral.pitchClasses) == set(map(pitch_class, chord.members)), chord
            assert numeral.bass().pitchClass == pitch_class(chord.bass), chord
        key = (first.pivotChord or first).key
        assert (key.tonic.pitchClass, key.mode) == (pitch_class(chord.key.tonic), chord.key.mode)
    return text


def names(text):
    return " ".join(re.findall(r"^m\d\S*", text, re.MULTILINE))


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.file)
def test_the_examples_are_read_back(example, tmp_path):
    assert "Analyst: Spellwright" in read_back(load(example.path), tmp_path)


def test_a_pickup_stands_at_its_beat(tmp_path):
    text = read_back(numbered(tmp_path, [[1], [2, 2], [3]], range(3)), tmp_path)
    assert "\nm0 b4 C: I\nm1 IV b3 V" in text
    assert text.count("Time Signature") == 1


@pytest.mark.parametrize(
    ("measures", "numbers", "endings", "expected"),
    [
        ([[1], [2, 2], [4]], "1 2 3", {}, "m1 m2 m3"),
        ([[3], [2, 2], [1]], "0 1 2", {}, "m0 m1 m2"),
        ([[3], [4], [2, 2]], "0 1 2", {}, "m0 m1 m2"),
        ([[4], [2, 1], [1], [4]], "1 2 X1 3", {}, "m1 m2 m3"),
        ([[4], [2, 1], [1], [4]], "1 2 2 3", {}, "m1 m2 m3"),
        ([[4], [2, 1], [1], [4]], "1 2 3 4", {}, "m1 m2 m3 m4"),
        ([[4], [4], [2, 2], [4]], "1 2 2 3", {1: 1, 2: 2}, "m1 m2a m2b m3"),
        ([[4], [4], [2, 2], [4]], "1 2 X1 3", {1: 1, 2: 2}, "m1 m2a m2b m3"),
        ([[4], [4], [2, 2], [4]], "1 X1 2 3", {1: 1, 2: 2}, "m1 m2a m2b m3"),
        ([[4], [4], [2, 2]], "1 2 X1", {1: 1, 2: 2}, "m1 m2a m2b"),
        ([[4], [4], [2, 2], [4]], "1 2 3 4", {1: 1, 2: 2}, "m1 m2 m3 m4"),
        ([[4], [4], [2, 2], [4]], "17 18a 18b 19", {}, "m17 m18a m18b m19"),
        ([[4], [4], [2, 2], [4]], "1 2 1 2", {}, "m1 m2 m1 m2"),
        ([[4], [4], [2, 2], [4]], "1 2 9 10", {}, "m1 m2 m3 m4"),
        ([[4]] * 5, "1 2 3 2 3", {1: 1, 2: 1, 3: 2}, "m1 m2a m3a m2b m3"),
        ([[4]] * 5, "1 2 3 2 4", {1: 1, 2: 1, 3: 2}, "m1 m2a m3a m2b m3"),
        ([[4], [4, 2, 0.5], [4]], "1 2 3", {}, "m1 m2 m3"),
        ([[4], [4], [4], [4]], "a b c d", {}, "m1 m2 m3 m4"),
    ],
)
def test_measures_keep_their_numbers_and_their_time(measures, numbers, endings, expected, tmp_path):
    score = numbered(tmp_path, measures, numbers.split(), endings)
    assert names(read_back(score, tmp_path)) == expected


@pytest.mark.parametrize(
    ("metre", "lengths"),
    [
        ((3, 8), [1, 0.5]),
        ((6, 8), [1, 0.5, 1.5]),
        ((12, 8), [1.5, 3, 1.5]),
        ((6, 4), [2, 1, 3]),
        ((5, 8), [1.5, 1]),
        ((7, 4), [2, 2, 3]),
        ((2, 2), [1, 2, 1]),
    ],
)
def test_beats_are_counted_as_music21_counts_them(metre, lengths, tmp_path):
    assert " b" in read_back(scores.score(tmp_path, music(*[lengths] * 4), metre=metre), tmp_path)


def test_the_teacher_s_keys_and_numerals_are_written(tmp_path):
    score = scores.score(tmp_path, music([2, 2], [2, 2], [2, 2], [4]))
    mine = Corrections(key_changes={6.0: Key(-1, "major", "lydian")}, numerals={2.0: "ii65"})
    text = read_back(score, tmp_path, mine)
    assert "b3 ii6" in text
    assert "F stands for F Lydian" in text


def test_a_title_cannot_add_a_line(tmp_path):
    score = scores.score(tmp_path, music([2, 2], [4]), title="Song\nm1 G: V")
    assert names(read_back(score, tmp_path)) == "m1 m2"


def test_a_new_number_is_explained(tmp_path):
    text = read_back(numbered(tmp_path, [[4]] * 4, [1, 2, 9, 10]), tmp_path)
    assert re.findall("Note: .*", text) == ["Note: m3 is measure 9 of the score."]


def test_repeats_are_written_also_where_they_split_a_measure(tmp_path):
    numbered(tmp_path, [[4], [2, 2], [4], [3], [1], [4]], [1, 2, 3, 4, 4, 5])
    measures = (tmp_path / "a.musicxml").read_text().split("</measure>")
    for at, way in ((1, "forward"), (2, "backward"), (4, "forward"), (5, "backward")):
        measures[at] += f'<barline><repeat direction="{way}"/></barline>'
    (tmp_path / "a.musicxml").write_text("</measure>".join(measures))
    text = read_back(load(tmp_path / "a.musicxml"), tmp_path)
    repeats = converter.parse(text, format="romantext")[bar.Repeat]
    found = [(each.measureNumber, each.direction) for each in repeats]
    assert found == [(2, "start"), (3, "end"), (5, "end")]
    assert re.search(r"m4 .* b4 \|\|: ", text)


def test_there_is_no_chord_before_the_first_note(tmp_path):
    score = scores.score(tmp_path, f"r:4 | r:2 {TONIC}:2 | {DOMINANT}:4 | {TONIC}:4")
    export(score, analyse(score), tmp_path / "a.rntxt")
    text = (tmp_path / "a.rntxt").read_text(encoding="utf-8")
    assert "m1 NC\nm2 NC b3 C: I\n" in text
    read = converter.parse(text, format="romantext").flatten()[roman.RomanNumeral]
    assert [each.offset for each in read] == [6, 8, 12]


@pytest.mark.parametrize("numeral", ["bIM7", "bIVM65", "bi7", "bvi7"])
def test_a_seventh_below_the_key_s_own_is_read_back(numeral, tmp_path):
    score = scores.score(tmp_path, music([2, 2], [2, 2], [4]))
    read_back(score, tmp_path, Corrections(numerals={2.0: numeral}))
