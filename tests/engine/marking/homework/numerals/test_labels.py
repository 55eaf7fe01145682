"""B is B♭ in German, and a mark must not depend on the language of the window."""

import pytest

from spellwright import proofread, speaking
from tests.docstrings import score_of
from tests.figured import chords, with_numerals

IN_B_FLAT = "Bb2,F3,D4,Bb4 Eb3,G3,Eb4,Bb4 F3,F3,C4,A4 Bb2,F3,D4,Bb4"
IN_B_MINOR = "B2,F#3,D4,B4 E3,G3,E4,B4 F#3,F#3,C#4,A#4 B2,F#3,D4,B4"
TO_E_FLAT = f"{IN_B_FLAT} Eb3,G3,Eb4,Bb4 Ab2,Ab3,Eb4,C5 Bb2,F3,D4,Bb4 Eb3,G3,Eb4,Bb4"
TO_B_MINOR = f"G2,G3,D4,B4 C3,G3,E4,C5 D3,F#3,D4,A4 G2,G3,D4,B4 {IN_B_MINOR}"


def marked(music, fifths, line, language):
    with speaking(language):
        return proofread(with_numerals(chords(music, fifths=fifths), line), task="numerals")


def kinds(found):
    return [each.kind for each in found.warnings]


@pytest.mark.parametrize(
    ("music", "fifths", "line", "in_english", "in_german"),
    [
        (IN_B_FLAT, -2, "B:I IV V I", ["german-b"], []),
        (IN_B_FLAT, 0, "B I; IV; V; I", ["german-b"], []),
        (IN_B_FLAT, -2, "B-Dur:I IV V I", [], []),
        (IN_B_FLAT, -2, "si bémol majeur : I; IV; V; I", [], []),
        (IN_B_FLAT, -2, "B-flat major: I; IV; V; I", [], []),
        (TO_E_FLAT, -2, "B:I IV V I Es:I IV V I", [], []),
        (IN_B_MINOR, 2, "b:i iv V i", [], ["english-b"]),
        (IN_B_MINOR, 2, "B minor: i; iv; V; i", [], []),
        (TO_B_MINOR, 1, "G:I IV V I b:i iv V i", [], ["english-b"]),
    ],
)
def test_right_work_has_full_marks_and_a_guess_is_said(music, fifths, line, in_english, in_german):
    for language, guesses in (("en", in_english), ("de", in_german)):
        found = marked(music, fifths, line, language)
        assert (found.percent, found.mistakes, found.doubts, kinds(found)) == (100, (), (), guesses)


@pytest.mark.parametrize("language", ["en", "de"])
@pytest.mark.parametrize(
    ("music", "fifths", "line"),
    [(TO_E_FLAT, -2, "B:I IV V I Eb:I IV V I"), (IN_B_MINOR, 2, "b-Moll:i iv V i")],
)
def test_the_wrong_b_of_the_students_own_language_is_one_slip(music, fifths, line, language):
    (slip,) = marked(music, fifths, line, language).mistakes
    assert slip.onset == 0 and slip.written_numeral == line.split()[0]


def test_the_label_of_a_german_sheet_holds_in_an_english_window():
    sheet = with_numerals(score_of("Bb2 Eb3 F3 Bb2", fifths=-2), "B:I IV V I")
    work = with_numerals(chords(IN_B_FLAT, fifths=-2), "B:I IV V I")
    found = proofread(work, task="part-writing", given=sheet)
    assert [each for each in found.mistakes if each.kind == "numeral"] == []
    assert kinds(found).count("german-b") == 1
