"""Every layout that a student uses gives the same four voices."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spellwright.music.exercises import exercises_of
from spellwright.music.lines import NO_NOTE, lines_of
from spellwright.music.voices import VOICES, names_of, voices_of
from spellwright.theory.pitch import ascii_name, plainest_first
from tests import scores
from tests.docstrings import score_of, table_of

S, A, T, B = "E5 F5 D5 C5", "G4 A4 G4 G4", "C4 C4 B3 E4", "C3 F3 G2 C3"


def stacked(*voices):
    """As chords, with a unison as one notehead."""
    chords = zip(*(voice.split() for voice in voices), strict=True)
    return " ".join("|" if "|" in chord else ",".join(dict.fromkeys(chord)) for chord in chords)


def layouts(s, a, t, b):
    return {
        "open": (s, a, t, b),
        "close": (f"{s} / {a}", f"{t} / {b}"),
        "close, with the lower voices first": (f"{a} / {s}", f"{b} / {t}"),
        "chords": (stacked(s, a), stacked(t, b)),
        "keyboard": (stacked(s, a, t), b),
        "keyboard, with the tune apart": (f"{s} / {stacked(a, t)}", b),
        "mixed": (f"{s} / {a}", stacked(t, b)),
    }


def sung(*parts, exercise=0):
    score = score_of(*parts)
    voices = voices_of(score.notes)[exercise]

    def name(row):
        return ascii_name(int(score.spellings[row]), int(score.notes.midi[row]))

    return {each: " ".join(map(name, voices.line(each))) for each in voices.names}


@pytest.mark.parametrize("layout", layouts(S, A, T, B))
def test_each_layout(layout):
    assert sung(*layouts(S, A, T, B)[layout]) == dict(zip(VOICES, (S, A, T, B), strict=True))


@given(st.lists(st.sets(st.integers(43, 79), min_size=4, max_size=4), min_size=1, max_size=4))
def test_any_chords_in_any_layout(chords):
    columns = zip(*(sorted(chord, reverse=True) for chord in chords), strict=True)
    voices = [" ".join(ascii_name(plainest_first(m)[0], m) for m in each) for each in columns]
    for parts in layouts(*voices).values():
        assert list(sung(*parts).values()) == voices


@pytest.mark.parametrize(
    "voices",
    [
        ("E5 C5 B4 C5", "G4 A4 G4 G4", "C4 C4 G3 E4", "C3 F3 G3 C3"),
        ("G4 F4 D4 E4", "E4 F4 B3 C4", "C4 A3 G3 G3", "C3 F3 G2 C3"),
        ("C5 A4 G4 G4", "E4 F4 D4 E4", "C4 C4 B3 C4", "C4 F3 G3 C3"),
    ],
)
def test_one_notehead_for_a_unison(voices):
    assert tuple(sung(*layouts(*voices)["chords"]).values()) == voices


def test_a_unison_in_keyboard_style_goes_to_the_voices_that_move_least():
    voices = ("G4 A4 B4 C5", "E4 F4 D4 E4", "C4 C4 D4 C4", "C3 F2 G2 C3")
    assert tuple(sung(*layouts(*voices)["keyboard"]).values()) == voices
    notes = table_of(*layouts(*voices)["keyboard"])
    assert names_of(notes, notes.midi.tolist().index(62)) == ("alto", "tenor")


def test_written_voices_are_believed_where_they_cross():
    voices = ("C5 A4 F4 C5", "E4 F4 B4 G4", "G3 C4 D3 E4", "C3 F3 G3 C3")
    for layout in ("open", "close"):
        assert tuple(sung(*layouts(*voices)[layout]).values()) == voices


def test_the_layout_may_change_with_every_measure():
    upper, lower = "E5,G4:2 F5,A4:2 | D5,B4,G4:4 | C5:4 / G4:2 E4:2", "C4,C3:2 C4,F3:2 | G2:4 | "
    found = sung(upper, lower + "E4,C3:4")
    assert found["tenor"] == "C4 C4 G4 E4" and found["bass"] == "C3 F3 G2 C3"
    assert found["alto"] == "G4 A4 B4 G4 E4"


def test_voices_that_were_left_out_are_no_unisons():
    found = sung("E5,G4 F5 D5 C5", "C4,C3 F3 G2 C3")
    assert found == {"soprano": S, "alto": "G4", "tenor": "C4", "bass": B}


def test_two_and_three_parts_are_named_by_their_ranges():
    assert sung(S, B) == {"soprano": S, "bass": B}
    assert list(sung(stacked(S, A), B)) == ["soprano", "alto", "bass"]
    assert list(sung(T, B)) == ["tenor", "bass"]


def test_one_note_too_many_leaves_the_four_voices():
    assert sung("E5,G4 F5,C5,A4 D5,G4 C5,G4", stacked(T, B))["soprano"] == S


def test_thick_chords_have_no_voices():
    assert voices_of(table_of("C5,G4,E4 " * 4, "C3,G2,C2 " * 4)) == ()


def test_a_line_follows_its_voice():
    notes = table_of(stacked("C5 B4", "A4 D4"), stacked("C4 G3", "F3 G2"))
    lines = lines_of(notes)
    assert notes.midi[lines.after[:4]].tolist() == [43, 55, 62, 71]
    assert notes.midi[lines.before[4:]].tolist() == [53, 60, 69, 72]


@pytest.mark.parametrize(
    ("barline", "opening", "apart"),
    [
        ("light-light", "k=2", 1),
        ("light-heavy", "", 1),
        ("light-light", "", 0),
        ("regular", "k=2", 0),
    ],
)
def test_what_ends_an_exercise(barline, opening, apart):
    part = scores.part(f"C4 D4 E4 C#4 | {opening} D4 E4 F#4 D4").replace(
        "</measure>", f"<barline><bar-style>{barline}</bar-style></barline></measure>", 1
    )
    notes = table_of(part)
    assert len(exercises_of(notes)) == 1 + apart
    assert lines_of(notes).after[3] == (NO_NOTE if apart else 4)


def test_each_exercise_has_its_own_voices():
    parts = (f"{stacked(S, A)} | r:4 | {S}", f"{stacked(T, B)} | r:4 | {B}")
    assert [len(sung(*parts, exercise=at)) for at in (0, 1)] == [4, 2]


def test_a_general_pause_does_not_divide_a_piece():
    assert len(exercises_of(table_of("C4,E4:4 | " * 30 + "r:4 | C4,E4:4"))) == 1


def test_an_accompaniment_that_runs_on_into_a_new_signature_is_one_piece():
    tune = scores.part("C5:4 | k=2 D5:4").replace(
        "</measure>", "<barline><bar-style>light-light</bar-style></barline></measure>", 1
    )
    assert len(exercises_of(table_of(tune, "C3,E3,G3,C4:0.5 G3:0.5 " * 4 + "| k=2 D3:4"))) == 1
    assert len(exercises_of(table_of(tune, "C3:2 G3:2 | k=2 D3:4"))) == 2
