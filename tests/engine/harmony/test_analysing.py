import pytest

import spellwright
from spellwright import Corrections, Key, Settings, SpellwrightError
from spellwright_resources import FOLDER
from tests import scores

CADENCE = "C3,E4,G4,C5:2 F3,F4,A4,D5:2 | G3,E4,G4,C5:2 G2,D4,G4,B4:2 | C3,E4,G4,C5:4"


@pytest.mark.parametrize("algorithm", ["context", "pse", "ps13b"])
def test_the_harmony_is_the_same_under_every_algorithm(tmp_path, algorithm):
    analysis = spellwright.analyse(scores.score(tmp_path, CADENCE), Settings(algorithm=algorithm))
    harmony = analysis.harmony
    assert [chord.numeral for chord in harmony.chords] == ["I", "ii6", "Cad64", "V", "I"]
    assert [cadence.kind for cadence in harmony.cadences] == ["perfect authentic"]
    assert analysis.harmony is analysis.harmony_of(analysis.spellings.copy()) is harmony


def test_it_is_named_after_other_spellings_of_the_same_notes(tmp_path):
    analysis = spellwright.analyse(scores.score(tmp_path, CADENCE))
    assert analysis.harmony_of(analysis.spellings + 12).phrases[0].key == Key(12, "major")
    for wrong in (analysis.spellings + 1, analysis.spellings[1:]):
        with pytest.raises(SpellwrightError, match="not spellings of"):
            analysis.harmony_of(wrong)


def test_one_sound_has_two_numerals_in_the_first_example():
    harmony = spellwright.analyse(
        spellwright.load(FOLDER / "examples/two-spellings.musicxml")
    ).harmony
    numerals = {chord.onset: chord.numeral for chord in harmony.chords}
    assert numerals[6] == "Ger+6" and numerals[22] in ("V7", "V7/N")


@pytest.mark.parametrize(
    ("pins", "words"),
    [
        (Corrections(numerals={0.0: "H7"}), "not a numeral"),
        (Corrections(numerals={12.0: "V"}), "outside the score"),
        (Corrections(key_changes={float("nan"): Key(0, "major")}), "outside the score"),
        (Corrections(key_changes={2.0: Key(40, "major")}), "too many sharps"),
    ],
)
def test_a_wrong_pin_is_named(tmp_path, pins, words):
    with pytest.raises(SpellwrightError, match=words):
        spellwright.analyse(scores.score(tmp_path, CADENCE), corrections=pins)


def test_the_half_cadences_of_an_exercise_need_no_fermata():
    harmony = spellwright.analyse(
        spellwright.load(FOLDER / "examples/student-chorale.musicxml")
    ).harmony
    assert [(cadence.onset, cadence.kind) for cadence in harmony.cadences] == [
        (6, "half"), (14, "imperfect authentic"), (22, "half"), (28, "perfect authentic")
    ]  # fmt: skip


def test_an_opening_dominant_and_tonic_are_no_cadence():
    score = spellwright.load(FOLDER / "examples/two-spellings.musicxml")
    assert spellwright.analyse(score).harmony.cadences[0].measure > 1
