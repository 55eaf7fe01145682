import json

import pytest

from spellwright import Corrections, Key, Settings, analyse, export, load
from spellwright.harmony.reasons import AnalysedScore, note_reason
from spellwright.model.harmony import Role
from tests.docstrings import score_of
from tests.lead_sheets import BLUES, lead_sheet, played
from tests.scores import spelling

BLIND = Settings(signatures="estimate")
JAZZ_BLUES = "C7 | F7 F#o7 | C7 | Gm7 C7 | F7 | F#o7 | C7 | Em7 A7 | Dm7 | G7 | C7 A7 | Dm7 G7"
EIGHT_BARS = "C7 | G7 | F7 | F7 | C7 | G7 | C7 | C7"
SIXTEEN_BARS = "C7 | C7 | C7 | C7 | " + BLUES
MINOR_BLUES = "Cm7 | Fm7 | Cm7 | Cm7 | Fm7 | Fm7 | Cm7 | Cm7 | Ab7 | G7 | Cm7 | Cm7"
CADENCES = "C | F | G7 | C | Am | Dm | G7 | C"
DORIAN = "Dm | G | Dm | C | Dm | G | Dm | Dm"


def numerals(analysis):
    return " ".join(chord.numeral for chord in analysis.harmony.chords)


def labels(analysis):
    return [str(key) for key in analysis.local_keys]


def boogie(chords):
    runs = {
        "C7": "C2 E2 G2 A2 Bb2 A2 G2 E2",
        "F7": "F2 A2 C3 D3 Eb3 D3 C3 A2",
        "G7": "G2 B2 D3 E3 F3 E3 D3 B2",
    }
    return " | ".join(f"{runs[each]} ".replace(" ", ":0.5 ") for each in chords.split(" | "))


@pytest.mark.parametrize(
    "write", [lead_sheet, lambda chords, fifths: score_of(played(chords, fifths))]
)
@pytest.mark.parametrize(
    ("chords", "fifths"), [(BLUES, -1), (JAZZ_BLUES, -2), (EIGHT_BARS, 4), (SIXTEEN_BARS, 0)]
)
def test_a_blues_is_in_its_own_key(write, chords, fifths):
    analysis = analyse(write(chords, fifths=fifths), BLIND)
    assert (analysis.key, set(analysis.signatures)) == (Key(fifths, "major"), {fifths})
    assert set(analysis.local_keys) == {Key(fifths, "major", scale="blues")}
    assert {"I7", "IV7", "V7"} <= set(numerals(analysis).split())
    assert "/IV" not in numerals(analysis)


def test_a_boogie_bass_makes_a_blues():
    shells = {"C7": "E4,Bb4:4", "F7": "Eb4,A4:4", "G7": "F4,B4:4"}
    right_hand = " | ".join(map(shells.get, BLUES.split(" | ")))
    analysis = analyse(score_of(right_hand, boogie(BLUES)), BLIND)
    assert set(labels(analysis)) == {"C major blues"}
    downbeats = " ".join(analysis.harmony.chord_at(4 * measure).numeral for measure in range(12))
    assert downbeats == "I7 IV7 I7 I7 IV7 IV7 I7 I7 V7 IV7 I7 V7"


def test_a_minor_blues():
    assert set(labels(analyse(lead_sheet(MINOR_BLUES)))) == {"C minor blues"}


@pytest.mark.parametrize(
    "chords",
    [
        "C | C | C | C7 | F | F | C | C | G7 | G7 | C | C",
        "D7 | G7 | D7 | G7 | D7 | G7 | C | C",
        "C | C | G7 | G7 | G7 | G7 | G7 | G7 | G7 | G7 | C | C",
    ],
)
def test_sevenths_that_resolve_make_no_blues_and_a_dominant_pedal_no_mode(chords):
    for score in (lead_sheet(chords), score_of(played(chords))):
        assert {key.scale_name for key in analyse(score).local_keys} == {"major"}


@pytest.mark.parametrize("level", ["phrases", "sections"])
@pytest.mark.parametrize(
    ("chords", "mode"),
    [
        (DORIAN, "D dorian"),
        ("A | G | D | A | A | G | A | A", "A mixolydian"),
        ("Eb | F | Eb | F | Eb | F | Eb | Eb", "Eb lydian"),
        ("Bm | C | Bm | Am | Bm | C | Bm | Bm", "B phrygian"),
    ],
)
def test_a_modal_passage_in_a_tonal_piece_has_its_label(chords, mode, level):
    music = played(" | ".join([CADENCES, "C | Fm | D7 | G7 C", chords, "Ab | G7", CADENCES]))
    analysis = analyse(score_of(music), Settings(keys=level))
    assert analysis.key == Key(0, "major") and labels(analysis)[12:20] == [mode] * 8
    assert labels(analysis)[0] == labels(analysis)[-1] == "C major"
    assert str(analysis.harmony.chord_at(52).key) == mode


@pytest.mark.parametrize("with_symbols", [True, False])
def test_a_modal_tune_may_move_its_mode(with_symbols):
    low = "D4 F4 A4 B4 | C5 B4 A4 G4 | D4 E4 F4 B4 | D4:4 | " * 2
    high = "Eb4 Gb4 Bb4 C5 | Db5 C5 Bb4 Ab4 | Eb4 F4 Gb4 C5 | Eb4:4 | " * 2
    chords = "Dm7 | " * 8 + "Ebm7 | " * 8 + "Dm7 | " * 8
    analysis = analyse(lead_sheet(chords * with_symbols, (low + high + low)[:-3]), BLIND)
    assert labels(analysis) == ["D dorian"] * 8 + ["Eb dorian"] * 8 + ["D dorian"] * 8
    assert (str(analysis.key), analysis.signatures[0]) == ("D dorian", 0)


def test_a_passage_in_the_blues_scale():
    plain = "C4 E4 G4 B4 | A4 F4 D4 B3 | C4 E4 D4 B3 | C4 E4 C4:2 | "
    lick = "C5 Bb4 G4 Gb4 | F4 Eb4 C4:2 | Eb4 F4 Gb4 F4 | Eb4 C4:3 | "
    analysis = analyse(score_of((plain + lick + plain)[:-3]))
    assert [at for at, name in enumerate(labels(analysis)) if name == "C minor blues"] == [
        4,
        5,
        6,
        7,
    ]
    assert analysis.key == Key(0, "major")


def test_pins_overrule_a_blues_and_may_name_one():
    score, f_major = lead_sheet(BLUES), Key(-1, "major")
    assert analyse(score, None, Corrections(key=f_major)).local_keys[4] == f_major
    changed = analyse(score, None, Corrections(key_changes={16.0: f_major}))
    assert labels(changed)[3:5] == ["C major blues", "F major"]
    plain = analyse(score, None, Corrections(local_keys={0: Key(0, "major")}))
    assert labels(plain)[:2] == ["C major", "C major blues"]
    assert numerals(plain).startswith("V7/IV IV7 I7")
    blues = Key(0, "major", scale="blues")
    for pins in (Corrections(key=blues), Corrections(key_changes={0.0: blues})):
        named = analyse(lead_sheet("C | C7 | F | G7 | C"), None, pins)
        assert (numerals(named), set(named.local_keys)) == ("I I7 IV V7 I", {blues})


def test_symbols_name_their_added_notes():
    analysis = analyse(lead_sheet("C6 | A7b9 | D9 | G7sus4 G13 | CM7 | Db7 | C | C6"))
    assert numerals(analysis) == "Iadd6 V7♭9/ii V9/V V7sus4 V13 IM7 ♭II7 I Iadd6"
    assert analysis.harmony.chords[0].added == (spelling("A"),)


def test_a_diminished_seventh_keeps_its_symbols_root_unless_it_leads():
    assert numerals(analyse(lead_sheet("C | F | F#o7 | C | Do7 | C"))) == "I IV ♯iv°7 I vii°65 I"


TONIC = "C3,G3,E4,C5:4"


@pytest.mark.parametrize(
    ("music", "expected"),
    [
        ("G2,F3,B3,A4:4 | C3,E3,C4,G4:4", "V9 I"),
        ("G2,F3,B3,Ab4:4 | C3,E3,C4,G4:4", "V7♭9 I"),
        ("A4:2 G4:2 / G2,F3,B3:4 | C3,E3,C4,G4:4", "V7 I"),
        ("C5:2 B4:2 / G2,G3,D4:4 | C3,G3,E4,C5:4", "V4-3 I"),
        ("C5:2 B4:2 / G2,G3:4 / D4:2 F4:2 | C3,G3,E4,C5:4", "V V7 I"),
        ("G2,F3,B3,D4:4 | C3,E3,G3,A3,C4:4", "V7 Iadd6"),
        ("G2,F3,B3,A4:4 | C3,E3,G3,A4:4", "V9 Iadd6"),
    ],
)
def test_the_notes_name_what_lasts_for_the_chord(music, expected):
    analysis = analyse(score_of(f"{TONIC} | F3,A3,F4,C5:4 | {music}"))
    assert numerals(analysis) == f"I IV {expected}"


def test_a_named_ninth_is_a_chord_tone():
    score = score_of(f"{TONIC} | G2,F3,B3,A4:4 | C3,E3,C4,G4:4")
    harmony = analyse(score).harmony
    assert set(harmony.roles) == {Role.CHORD_TONE}
    reason = note_reason(AnalysedScore(score.notes, score.spellings, harmony), 7)
    assert reason.text == "A is the ninth of V9 in C major. It falls to G."


def test_typed_figures_and_scales_are_stored_and_exported(tmp_path):
    score = score_of(played(BLUES))
    pins = Corrections(
        numerals={0.0: "I9", 4.0: "IV7sus4", 32.0: "V7/4-3"},
        local_keys={11: Key(0, "major", scale="blues")},
    )
    analysis = analyse(score, None, pins)
    for suffix in ("musicxml", "rntxt", "json"):
        export(score, analysis, tmp_path / f"a.{suffix}", numerals=True)
    assert load(tmp_path / "a.musicxml").corrections == pins
    assert "C blues: I9" in (tmp_path / "a.musicxml").read_text(encoding="utf-8")
    text = (tmp_path / "a.rntxt").read_text(encoding="utf-8")
    assert "m1 C: Id7[add9]\nm2 IVd7[no3][addb4]" in text and "Note: m9 b1: V7/4-3\nm9 V7" in text
    found = json.loads((tmp_path / "a.json").read_text(encoding="utf-8"))
    assert found["measures"][0]["key"] == {"tonic": "C", "mode": "major", "scale": "blues"}
    assert found["chords"][0]["added"] == ["D"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("Bb", "B♭ is the seventh of C7."),
        ("Eb", "E♭ is the blue third of C major blues, over C7."),
        ("D", "D is a tension, the ninth over C7."),
        ("G#", "G♯ is an approach note from below to A, the third of F7."),
        ("B", "D♭ and B are an enclosure of C, the root of C7."),
    ],
)
def test_a_reason_speaks_of_the_symbol(name, text):
    tune = "Bb4 Eb4 D4 G#4 | A4 F4 Db4 B3 | " + " | ".join(["C4:4"] * 10)
    score = lead_sheet(BLUES, tune)
    analysed = AnalysedScore(score.notes, score.spellings, analyse(score).harmony)
    assert note_reason(analysed, score.spellings.tolist().index(spelling(name))).role == text


def test_a_blues_is_in_no_church_mode_whatever_scale_its_tune_keeps_to():
    chords = BLUES.removesuffix("G7") + "C7"
    riffs = {"C7": "G4 Bb4 C5 G4", "F7": "A4 C5 Eb5 C5", "G7": "B4 D5 F5 D5"}
    tune = " | ".join(["C5 Eb5 C5 G4", *map(riffs.get, chords.split(" | ")[1:])])
    assert analyse(lead_sheet(chords, tune), BLIND).key == Key(0, "major")
