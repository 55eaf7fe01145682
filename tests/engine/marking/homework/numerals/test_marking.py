"""Chords are written from the bass up, in C major unless a test says otherwise."""

import random

import pytest

from spellwright import proofread
from tests.docstrings import score_of
from tests.figured import chords, with_figures, with_numerals

C, G7 = "C3,G3,E4,C5", "G2,F3,D4,B4"
PHRASE = f"{C} A2,A3,E4,C5 F2,A3,F4,D5 D3,A3,F4,D5 G2,G3,E4,C5 {G7} C3,E3,C4,C5"
RIGHT = "C:I vi ii6 ii Cad64 V7 I"
TO_G = f"{C} F3,A3,F4,C5 {C} A2,A3,E4,C5 D3,A3,F#4,C5 G2,G3,D4,B4 D3,F#3,D4,A4 G2,G3,D4,B4"
MINOR = "A2,A3,E4,C5 D3,B3,F4,B4 E3,G#3,E4,B4 F3,A3,C4,A4 G#2,B3,F4,D5 A2,A3,E4,C5"
SUSPENDED = f"{C} G2,G3,D4,- -,-,-,B4 {C}"
CADENTIAL = f"F2,A3,F4,C5 G2,G3,E4,C5 -,-,D4,B4 {C}"
PASSING = f"{C} D3,F3,F4,B4 E3,G3,E4,C5"


def analysed(music, line, **options):
    score = chords(music) if isinstance(music, str) else music
    return proofread(with_numerals(score, line), task="numerals", **options)


def slips(found):
    return [(e.kind, e.onset, e.written_numeral, e.right_numeral) for e in found.mistakes]


def lost(found):
    earned, total = found.points
    return total - earned


@pytest.mark.parametrize(
    ("music", "line"),
    [
        (PHRASE, RIGHT),
        (PHRASE, "I vi ii6 ii I64 V7 I"),
        (PHRASE, "C major: I; vi; ii⁶; ii; V6/4; V 7; I (PAC)"),
        (TO_G, "C I; IV; I; G major ii; V7; I; V; I"),
        (PHRASE, "I vi iib iia Ic V7a I"),
        (PHRASE, "I VI IIb II Ic V7 I"),
        (PHRASE, "I VI II6 II K64 V7 I"),
        (f"{C} A2,A3,E4,C5 F2,A3,F4,D5 F#2,A3,Eb4,C5 {G7}", "I VI II6 VII7/V V7"),
        (PHRASE, "Do:I vi ii63 53 Cad64 7 I"),
        (TO_G, "C:I IV I vi V7/V V V/V V"),
        (TO_G, "C:I; IV; I; vi; V7 of V; V; II; V"),
        (TO_G, "C:I; IV; I; vi/G: ii; V7; I; V; I"),
        (TO_G, "C:I; IV; I G: IV; ii; V7; I; V; I"),
        (TO_G, "C:I; IV; G: IV I; vi ii; V7; I; V; I"),
        (TO_G, "C:I; IV; I; vi; G: V7; I; V; I"),
        (MINOR, "a:i iio6 V VI viio7 i"),
        (MINOR, "A Aeolian: i; iio6; V; VI; viio7; i"),
        (PHRASE, "C blues: I; vi; ii6; ii; I64; V7; I"),
        (MINOR, "i ii°6 V bVI #vii07 i"),
        (MINOR, "Am:i iib V VI viiº7 i"),
        (MINOR, "I II6 V VI VII7 I"),
        (SUSPENDED, "I V4-3 . I"),
        (SUSPENDED, "I V . I"),
        (SUSPENDED, "I V4 3 I"),
        (SUSPENDED, "I Vsus4 V I"),
        (SUSPENDED, "I V54 – I"),
        (CADENTIAL, "IV V64-53 . I"),
        (CADENTIAL, "IV V6-5/4-3 . I"),
        (CADENTIAL, "IV V64 -53 I"),
        (CADENTIAL, "IV I64 53 I"),
        (CADENTIAL, "IV; I64 V; .; I"),
        (f"{C} G2,G3,D4,B4 -,-,F4,- {C}", "I V . I"),
        (PASSING, "I viio6 I6"),
        (PASSING, "I (viio6) I6"),
        (PASSING, "I . I6"),
        (f"{C} {C} G2,G3,D4,B4", "I . V"),
        (f"{C} E3,G3,E4,C5 F3,G3,D4,B4 E3,G3,E4,C5", "I 6 V7d I6"),
        (f"{C} E3,G3,E4,C5 F3,G3,D4,B4 E3,G3,E4,C5", "I — V2 I6"),
        (f"{C} G2,F3,B3,A4 C3,E3,C4,G4", "I V9 I"),
        (f"{C} G2,F3,B3,Ab4 C3,E3,C4,G4", "I V7♭9 I"),
        (f"{C} G2,F3,B3,E4 C3,E3,G3,C4", "I V13 I"),
        (f"{C} G2,F3,C4,D4 G2,F3,B3,D4 C3,E3,G3,A3", "I V7sus4 V7 Iadd6"),
        (f"{C} G2,F3,C4,D4 -,-,B3,- C3,E3,A3,D4", "I V7/4-3 . I6/9"),
        (f"{C} D3,F3,C4,E4 G2,F3,B3,D4 C3,E3,B3,D4", "I ii9 V7 IM9"),
        (f"{C} E3,G3,D4,C5 {C}", "I I6add9 I"),
        (f"{C} G2,G3+F3,D4,B4 C3,E3,C4,C5", "I V8-7 I"),
        (f"{C} G2,G3+F3,D4,B4 C3,E3,C4,C5", "I V7 I"),
        (f"{C} G2,G3+F3,D4,B4 C3,E3,C4,C5", "I V I"),
        (f"{C} F2,A3,E4,C5 G2,F3,D#4,B4 {C}", "I IV7 V+7 I"),
        (f"{C} F3,Ab3,F4,Db5 Ab2,C4,F#4,Eb5 G2,B3,G4,D5 {C}", "I N6 Ger65 V I"),
        (f"{C} F3,Ab3,F4,Db5 Ab2,C4,F#4,Eb5 G2,B3,G4,D5 {C}", "I bII6 Gr+6 V I"),
        (f"{C} F3,Ab3,D4,C5 G2,G3,D4,B4 {C}", "I ii065 V I"),
    ],
)
def test_every_reading_that_a_teacher_accepts(music, line):
    found = analysed(music, line)
    assert (found.mistakes, found.doubts, found.percent) == ((), (), 100)


@pytest.mark.parametrize(
    ("at", "text", "right", "cost"),
    [
        (1, "IV", "vi", 1),
        (1, "VI", "vi", 1),
        (1, "vi6", "vi", 0.5),
        (1, "vi7", "vi", 0.5),
        (2, "IV", "ii6", 1),
        (2, "iio6", "ii6", 1),
        (3, "V/V", "ii", 1),
        (4, "I", "Cad64", 0.5),
        (5, "V", "V7", 0.5),
        (5, "V7/IV", "V7", 1),
        (5, "V9", "V7", 0.5),
        (6, "I4-3", "I", 0.5),
        (6, "Iadd6", "I", 0.5),
        (6, "tonic", "I", 1),
    ],
)
def test_a_wrong_numeral_is_one_slip(at, text, right, cost):
    line = RIGHT.split()
    line[at] = text
    found = analysed(PHRASE, " ".join(line))
    assert slips(found) == [("numeral", at, text, right)]
    assert (lost(found), found.points[1]) == (cost, 7)


@pytest.mark.parametrize("text", ["V7b9", "V7#9", "V13"])
def test_a_ninth_must_be_the_one_that_sounds(text):
    found = analysed(f"{C} F2,A3,F4,C5 G2,F3,B3,A4 C3,E3,C4,G4", f"C:I IV {text} I")
    assert (slips(found), lost(found)) == ([("numeral", 2, text, "V9")], 0.5)


def test_a_whole_exercise_in_its_subdominant_is_one_slip():
    found = analysed(f"{C} E3,G3,Bb4,C5 F3,A3,F4,C5 {G7} {C}", "F:V V65 I V7/V V")
    assert (slips(found), lost(found)) == ([("numeral", 0, "F:V", "C: I")], 1)


@pytest.mark.parametrize(
    ("music", "line"),
    [
        ("A2,A3,E4,C5 F3,A3,F4,C5 G3,G3,D4,B4 A3,E4,E4,C5", "C:vi IV V vi"),
        (f"{C} F3,A3,F4,C5 Bb2,Bb3,F4,D5 B2,G3,F4,D5 {C}", "F:V I IV V65/V V"),
        ("G2,B3,D4,G4 F3,A3,C4,A4 G3,B3,D4,G4", "G mixolydian: I; VII; I"),
        ("E3,B3,E4,G4 F3,A3,C4,A4 D3,A3,D4,F4 E3,G3,B3,E4", "e phrygian: i; II; vii; i"),
    ],
)
def test_an_exercise_need_not_be_in_the_key_of_its_first_and_last_chord(music, line):
    assert slips(analysed(music, line)) == []


@pytest.mark.parametrize(("numeral", "doubts"), [("I65", ["V65/IV"]), ("V65/IV", [])])
def test_a_tonic_seventh_that_leads_to_iv_is_a_doubt(numeral, doubts):
    found = analysed(f"{C} E3,G3,Bb4,C5 F3,A3,F4,C5 {G7} {C}", f"C:I {numeral} IV V7 I")
    assert (lost(found), [each.right_numeral for each in found.doubts]) == (0, doubts)


def test_a_remark_in_brackets_does_not_hide_its_numeral():
    found = analysed(PASSING, "I; viio6 (pass.); I6 (imperfect)")
    assert (lost(found), [each.kind for each in found.warnings]) == (0, ["beside-numerals"])
    assert lost(analysed(PASSING, "I; viio6; IV (Halbschluss)")) == 1


def test_the_reasons_are_a_teacher_s():
    found = analysed(PHRASE, "C:I IV ii ii Cad64 <b>? I")
    assert [each.reason for each in found.mistakes] == [
        "In C major, IV is F–A–C, but the alto has E. The chord is A–C–E over A: vi.",
        "The numeral is right, but its figures are not. In C major, ii has D in the bass, but the "
        "bass here is F. The chord is D–F–A over F: ii6.",
        "“<b>?” cannot be read as a numeral. The chord is G–B–D–F over G: V7.",
    ]


@pytest.mark.parametrize(
    "line", ["G:I vi ii6 ii Cad64 V7 I", "G:IV ii v6 v IV64 I7 IV", "a:III i iv6 iv III64 VII7 III"]
)
def test_a_wrong_key_is_one_slip(line):
    found = analysed(PHRASE, line)
    assert slips(found) == [("numeral", 0, line.split()[0], "C: I")]
    assert lost(found) == 1


@pytest.mark.parametrize(
    ("music", "line", "kind"),
    [(TO_G, "C:I IV I vi V7 I V I", "unlabelled-key"), (MINOR, "A:i iio6 V VI viio7 i", None)],
)
def test_a_label_that_is_only_careless_is_a_doubt(music, line, kind):
    found = analysed(music, line)
    assert not found.mistakes and len(found.doubts) == 1
    assert kind in (None, found.doubts[0].reason.kind)


def test_a_chord_left_unnamed_is_missing():
    found = analysed(PHRASE, "I . ii6 ii Cad64 . I")
    assert slips(found) == [("missing", 1, "", "vi"), ("missing", 5, "", "V7")]
    assert analysed(PHRASE, "").points == (0, 7)
    assert analysed(PASSING, "").points == (0, 3)
    assert analysed(PHRASE, "I - - - - - -").points == (1, 7)


def test_figures_after_a_wrong_numeral_are_not_reported_again():
    found = analysed(PHRASE, "I vi IV6 53 Cad64 V7 I")
    assert (len(found.mistakes), lost(found)) == (1, 2)


def test_neither_leaving_out_nor_padding_raises_the_mark():
    rng, score = random.Random(1), chords(PHRASE)
    for _ in range(12):
        line = [rng.choice([each, each, "iii", "V6", "."]) for each in RIGHT.split()]
        earned, total = analysed(score, " ".join(line)).points
        fewer = [rng.choice([each, "."]) for each in line]
        padded = with_numerals(score, " ".join(f"{each} {each}" for each in line), step=0.5)
        for other in (analysed(score, " ".join(fewer)), proofread(padded, task="numerals")):
            assert other.points[0] <= earned and other.points[1] == total, (line, fewer)


def test_hedging_is_not_a_pivot():
    assert lost(analysed(PHRASE, "I; IV vi; ii6; ii; Cad64; V7; I")) > 0


def test_numerals_that_lost_their_signs_are_judged_on_what_is_there():
    score = with_numerals(chords(TO_G), "I IV I iii V V V V", incomplete=True)
    found = proofread(score, task="numerals")
    assert [each.onset for each in found.mistakes] == [3]
    assert "numerals-judged-in-part" in [each.kind for each in found.warnings]


def test_each_exercise_has_its_own_key():
    upper, lower = "E4,C5:2 D4,B4:2 | E4,C5:4", "C3,G3:2 G2,G3:2 | C3,G3:4"
    score = score_of(
        f"{upper} | r:4 | k=1 G4,B4:2 F#4,A4:2 | G4,B4:4",
        f"{lower} | r:4 | k=1 G2,D4:2 D3,D4:2 | G2,D4:4",
    )
    found = proofread(with_numerals(score, "C:I V I . . . I V I", step=2), task="numerals")
    assert (found.points, found.doubts) == ((6, 6), ())


ALBERTI = (
    "C5:2 E5 G5 | B4:1.5 C5:0.25 D5:0.25 C5:2 | A5:2 G5 C6 | G5:2 E5:2",
    " | ".join(
        " ".join(f"{note}:0.5" for note in measure.split())
        for measure in (
            "C4 G4 E4 G4 C4 G4 E4 G4",
            "D4 G4 F4 G4 C4 G4 E4 G4",
            "C4 A4 F4 A4 C4 G4 E4 G4",
            "B3 G4 D4 G4 C4 G4 E4 G4",
        )
    ),
)


@pytest.mark.parametrize("with_model", [False, True])
def test_piano_music(with_model):
    score, right = score_of(*ALBERTI), "I . V43 I IV64 I V6 I"
    model = with_numerals(score, right, step=2) if with_model else None

    def found(line):
        return proofread(with_numerals(score, line, step=2), task="numerals", reference=model)

    assert (found(right).percent, found(right).doubts) == (100, ())
    assert slips(found("I . V43 I ii I V6 I")) == [("numeral", 8, "ii", "IV64")]
    assert slips(found("I . . . IV64 I V6 I"))[0] == ("missing", 4, "", "V43")
    assert found("").percent == 0


def test_a_model_answer_s_equivalents_are_right():
    model = with_numerals(chords(TO_G), "C:I IV I vi V7/V V V/V V")
    assert analysed(TO_G, "I; IV; I; vi G: ii; V7; I; V; I", reference=model).points == (8, 8)


def test_a_model_answer_settles_what_two_voices_leave_open():
    duet = "C3,E4 G2,B3 C3,C4"
    model = with_numerals(chords(duet), "I V I")
    assert slips(analysed(duet, "vi6 V I", reference=model)) == [("numeral", 0, "vi6", "I")]


BASS = " ".join(chord.split(",")[0] for chord in PHRASE.split())


def realised(music, line="", sheet="", figures=""):
    given = with_figures(with_numerals(chords(BASS), sheet), figures)
    work = with_numerals(chords(music), line or sheet)
    found = proofread(work, task="part-writing", given=given)
    own = [each for each in found.mistakes if each.kind != "part-writing"]
    points = sum(worth for item, worth in found.items if item.kind == "numeral")
    return [(e.kind, e.onset, e.written_numeral or str(e.right)) for e in own], points


@pytest.mark.parametrize(
    ("old", "new", "slip"),
    [
        ("A2,A3,E4", "A2,A3,F4", (1, "E4")),
        ("F2,A3,F4,D5", "F2,A3,F4,C5", (2, "D5")),
        ("D3,A3,F4", "D3,A3,F#4", (3, "F4")),
        (G7, "G2,G3,D4,B4", (5, "None")),
    ],
)
def test_notes_are_held_to_given_numerals(old, new, slip):
    assert realised(PHRASE, sheet=RIGHT) == ([], 0)
    assert realised(PHRASE.replace(old, new), sheet=RIGHT) == ([("numeral", *slip)], 0)


def test_given_numerals_must_stay_and_earn_nothing():
    assert realised(PHRASE, RIGHT, sheet="C:I vi") == ([], 5)
    assert realised(PHRASE, RIGHT.replace("vi", "IV6"), sheet="C:I vi")[0] == [
        ("numeral", 1, "IV6")
    ]
    sheet = with_numerals(chords(PHRASE), "C:I vi")
    assert proofread(sheet, task="numerals", given=sheet).points == (0, 5)


def test_either_the_note_or_the_numeral_is_the_slip():
    another_chord, no_chord = (
        PHRASE.replace("A2,A3,E4", each) for each in ("A2,A3,F4", "A2,D4,E4")
    )
    assert realised(another_chord, RIGHT)[0] == [("numeral", 1, "vi")]
    assert realised(no_chord, RIGHT)[0] == [("numeral", 1, "None")]
    assert realised(another_chord, RIGHT, figures=". . 6 . 6/4 7")[0] == [("figure", 1, "E4")]


def test_an_unraised_leading_note_is_the_note_s_slip():
    work = with_numerals(chords(MINOR.replace("G#3", "G3")), "i iio6 V VI viio7 i")
    found = [e for e in proofread(work, task="part-writing").mistakes if e.kind == "numeral"]
    assert [(each.written_numeral, str(each.right)) for each in found] == [("", "G#3")]


def test_one_line_alone():
    tune, figured = "E5 D5 C5 B4 C5", with_figures(chords(BASS), ". . 6 . 6/4 7")
    assert analysed(tune, "I ii6 Cad64 V7 I").percent == 100
    assert [each.onset for each in analysed(tune, "I IV Cad64 V7 I").mistakes] == [1]
    assert [each.onset for each in analysed("C3 F3 G3 C3", "I ii V I").mistakes] == [1]
    assert analysed(figured, RIGHT).points == (7, 7)
    assert slips(analysed(figured, RIGHT.replace("ii6", "IV"))) == [("numeral", 2, "IV", "ii6")]


def test_no_text_breaks_the_marking():
    rng, score = random.Random(2), chords(PHRASE)
    pieces = [
        *"IViv/-:#bo0ø+6542379() ",
        "C:",
        "of",
        "N",
        "Ger",
        "Cad",
        "sus",
        "add",
        "d",
        "{",
        "٣",
    ]
    for _ in range(40):
        line = ";".join("".join(rng.choices(pieces, k=rng.randint(1, 5))) for _ in range(9))
        earned, total = analysed(score, line).points
        assert 0 <= earned <= total == 7
