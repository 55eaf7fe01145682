"""Chords are written from the bass up."""

import pytest

from spellwright import proofread
from spellwright.marking.homework.numerals.figures import mark_figures
from tests.figured import chords, with_figures

C = "C3,G3,E4,C5"


def marked(music, figures, step=1.0, fifths=0):
    score = with_figures(chords(music, fifths=fifths), figures, step)
    return mark_figures(score, score.spellings, score, "english")


def slips(findings):
    return [(each.onset, str(each.written), str(each.right)) for each in findings]


@pytest.mark.parametrize(
    ("chord", "figures", "fifths"),
    [
        ("E3,G3,C4,C5", "6", 0),
        ("G2,G3,E4,C5", "6/4", 0),
        ("G2,G3,F4,B4", "7", 0),
        ("B2,G3,F4,D5", "6/5", 0),
        ("D3,G3,F4,B4", "4/3", 0),
        ("F3,G3,D4,B4", "4/2", 0),
        ("F3,G3,D4,B4", "2", 0),
        ("C3,A3,F#4,D5", "4+", 0),
        ("F3,G3,D4,B4", "4+", 0),  # The French plus marks the leading note.
        ("D3,G3,F4,B4", "6+", 0),
        ("G2,G3,F4,B4", "7/+", 0),
        ("G3,C4,E4,Bb4", "6+", 0),  # It brings the accidentals of its dominant seventh.
        ("Bb2,C4,E4,G4", "4+", 0),
        ("C3,Bb3,E4,C5", "7/+", 0),
        ("C3,G3,F4,B4", "7+", 0),
        ("E3,G#3,E4,B4", "#", 0),
        ("E3,G#3,D4,B4", "7/#", 0),
        ("B2,G#3,D4,D5", "6\\", 0),
        ("B2,G#3,D4,D5", "#6", 0),
        ("B2,G#3,D4,D5", "6#", 0),
        ("G2,G3,D4,B4", "n", -3),
        ("G2,G3,D4,B4", "#", -3),  # A sharp cancels a flat,
        ("D3,A3,F4,D5", "b", 2),  # and a flat a sharp.
        ("D3,A3,F#4,D5", "#", 2),
        ("E3,G3,Bb4,C5", "6/5b", 0),
        ("G#2,B3,F4,D5", "7b", 0),
        ("C#3,A3,E4,C#5", "6", 0),
        ("Ab2,C4,F#4,C5", "#6", -3),
        ("E3,Ab3,E4,B4", "#", 0),  # A misspelling is not a wrong note.
    ],
)
def test_what_a_stack_of_figures_means(chord, figures, fifths):
    found = marked(chord, figures, fifths=fifths)
    assert (found.mistakes, found.doubts, found.judged, found.agreeing) == ((), (), 1, 1)


@pytest.mark.parametrize(
    ("music", "figures", "step"),
    [
        (f"{C} G2,G3,D4,- -,-,-,B4 {C}", ". 4 3 .", 1),
        (f"{C} G2,G3,D4,-+B4 {C}", ". . 4 3", 0.5),
        (f"{C} G2,G3,D4,-+B4 {C}", "5 . .", 1),  # A suspension that no figure asks for.
        (f"{C} D3,F3,F4,- -,-,-,B4 E3,G3,E4,C5", ". 7 6 6", 1),
        ("G2,G3,B3,D5 C3,G3,E4,- -,-,-,C5", ". 9 8", 1),
        ("F2,A3,F4,C5 G2,D4,-,- -,-,-,B4", ". 7/4 3", 1),  # The seventh stays.
        (f"{C} B2,-,-,- A2,A3,E4,C5", "5 _ .", 1),
        ("C3+D3,G3,E4,C5 E3,G3,C4,C5", ". 6", 1),  # The bass passes,
        (f"{C} D3,-,-,- E3,G3,C4,C5", ". . 6", 1),  # also on a beat.
        ("C3,G3,E4+F4,C5+D5 E3,C4,G4,E5", ". 6", 1),
        ("E3,G#3,E4,B4 E2,G#3,E4,B4 A2,A3,E4,C5", "# . .", 1),
    ],
)
def test_suspensions_lines_and_passing_notes(music, figures, step):
    found = marked(music, figures, step)
    assert (found.mistakes, found.doubts) == ((), ())
    assert found.agreeing == found.judged == len(found.onsets) > 0


@pytest.mark.parametrize(
    ("music", "figures", "slip"),
    [
        ("E3,G3,E4,B4", "#", (0, "G3", "G#3")),
        ("F3,A3,D4,A4", "6+", (0, "D4", "D#4")),
        ("E3,G3,E4,B4", "6", (0, "B4", "C5")),
        ("E3,G3,G4,B4", "#", (0, "G4", "G#4")),  # Doubled, and one slip.
        ("G2,G3,D4,B4", "6/4", (0, "B4", "None")),
        (f"E3,G3,C4,C5 A2,A3,F4,C5 {C}", "6 . .", (1, "F4", "E4")),
        ("E3,G3,C4,C5 D3,A3,F#4,D5 G2,B3,G4,D5", "6 . .", (1, "F#4", "F4")),
        (f"{C} G2,G3,D4,B4 {C}", ". 7 .", (1, "G2", "None")),
        (f"{C} G2,G3,D4,B4 -,-,-,- {C}", ". 4 3 .", (1, "B4", "C5")),
        (f"{C} G2,G3,-,B4 {C}", "5 . .", (1, "E4", "D4")),  # Held, and never resolved.
    ],
)
def test_a_slip_is_reported_once(music, figures, slip):
    found = marked(music, figures)
    assert slips(found.mistakes) == [slip]
    assert found.mistakes[0].kind == "figure" and not found.mistakes[0].costs


def test_a_smooth_seventh_that_no_figure_asks_for_is_a_doubt():
    found = marked("A2,C4,F4,C5 G2,D4,F4,B4 C3,C4,E4,C5", "6 5 .")
    assert (found.mistakes, slips(found.doubts)) == ((), [(1, "F4", "None")])


@pytest.mark.parametrize(("top", "doubts"), [("E5", [(1, "C5", "None")]), ("C5", []), ("D5", [])])
def test_a_suspension_that_is_leapt_to_is_a_doubt(top, doubts):
    chord = "F3,A3,F4" if top == "D5" else "C3,C4,G4"
    found = marked(f"{chord},{top} G2,D4,G4,C5 -,-,-,B4 {C}", f"{'6' if top == 'D5' else 5} 4 3 .")
    assert (found.mistakes, slips(found.doubts)) == ((), doubts)


def test_the_reason_names_the_voice_the_note_and_the_figure():
    (found,) = marked("E3,B3,G4,E5", "#").mistakes
    assert found.reason == "The ♯ under E asks for G♯ and B, but the alto has G. Write G♯ there."


def test_the_sheet_s_figures_hold_though_the_student_removes_them():
    sheet = with_figures(chords("A2 E3 A2"), ". # .")
    work = chords("A2,A3,E4,C5 E3,G3,E4,B4 A2,A3,E4,C5")
    found = proofread(work, task="part-writing", given=sheet)
    assert [(each.kind, each.onset) for each in found.mistakes] == [("figure", 1)]


def test_an_empty_chord_and_a_shorter_answer_are_not_judged():
    sheet = with_figures(chords("C3 E3 F3 G3 E3"), ". 6 . 7 6")
    work = chords("C3,G3,E4,C5 E3,r,r,r")
    found = mark_figures(work, work.spellings, sheet, "english")
    assert (found.mistakes, found.judged) == ((), 0)
