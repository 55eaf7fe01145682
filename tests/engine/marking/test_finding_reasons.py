import spellwright
from spellwright_resources import FOLDER
from tests import scores

UPPER = "A4:2 {}:2 | A4:4"
LOWER = "A2,E3,C4:2 E3,B3,E4:2 | A2,E3,C4:4"


def test_each_slip_in_the_students_chorale_is_explained_by_its_chord():
    found = spellwright.proofread(spellwright.load(FOLDER / "examples/student-chorale.musicxml"))
    assert [finding.reason for finding in found.mistakes[:2]] == [
        "C♯ is the leading note of D minor and the third of V. It rises to D. "
        "A to D♭ would be a diminished fourth.",
        "F♯ is the leading note of G minor and the third of V7/iv. It rises to G. "
        "D to G♭ would be a diminished fourth.",
    ]


def test_a_model_answer_gives_its_reason_in_the_chosen_names(tmp_path):
    model = scores.score(tmp_path, UPPER.format("G#4"), LOWER, name="model.musicxml")
    student = scores.score(tmp_path, UPPER.format("Ab4"), LOWER)
    [mistake] = spellwright.proofread(student, reference=model, naming="german").mistakes
    assert mistake.reason == (
        "Gis is the leading note of a-Moll and the third of V. It rises to A. "
        "E to As would be a diminished fourth."
    )


def test_a_transposing_part_is_told_what_to_write(tmp_path):
    clarinet = scores.part("B4:2 Bb4:2 | B4:4", fifths=2, transpose=(-1, -2))
    [mistake] = spellwright.proofread(scores.score(tmp_path, clarinet, LOWER)).mistakes
    assert mistake.reason.startswith("G♯ (written A♯) is the leading note of A minor")
    assert "rises to A (written B)" in mistake.reason
