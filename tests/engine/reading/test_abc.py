"""ABC, against the standard's version 2.1."""

import pytest

from spellwright import SpellwrightError
from tests.engine.reading.texts import abc, found, opened, said, timed

NOTES = {
    "broken rhythm": ("A>B c<d|", "A4@0 B4@1.5 C5@2 D5@2.5"),
    "broken rhythm round a grace note": ("A>{g}B [CE]>>F|", "A4@0 G5@1.5 B4@1.5 C4@2 E4@2 F4@3.75"),
    "triplet": ("(3CDE F2|", "C4@0 D4@0.667 E4@1.33 F4@2"),
    "triplet of two notes": ("(3:2:2C2D F2|", "C4@0 D4@1.33 F4@2"),
    "duplet": ("(2CD E|", "C4@0 D4@1.5 E4@3"),
    "short lengths": ("C/D//E1/4F3/2G|", "C4@0 D4@0.5 E4@0.75 F4@1 G4@2.5"),
    "a length that needs a tie": ("C5/2D3/2|", "C4@0 D4@2.5"),
    "chord lengths multiply": ("[C2E2]3/2 G|", "C4@0 E4@0 G4@3"),
    "a tie inside a chord": ("[C-E]2[CE]2|", "C4@0 E4@0 E4@2"),
    "an old chord": ("+CEG+ +ff+D|", "C4@0 E4@0 G4@0 D4@1"),
    "a tie into both endings": ("|:z2^F2-|1F4:|2F2F2|]", "F#4@2 F4@10"),
    "a tie between two pitches": ("^F2-=F2|", "F#4@0 F4@2"),
    "an overlay of two measures": ("c4|d4&&C4|D4|e4|", "C4@0 C5@0 D4@4 D5@4 E5@8"),
    "an octave clef": ("[K:C treble-8]c4|", "C4@0"),
    "a transposing voice": ("V:1 transpose=-2\nD^F|", "C4@0 E4@1"),
    "a bass typed high": ("V:1 bass middle=d transpose=-24\nd4|", "D3@0"),
    "comments and continued lines": ("C D\\ % E\n% F\nG A|", "C4@0 D4@1 G4@2 A4@3"),
    "a line that looks like a field": ("C D E\nG:|", "C4@0 D4@1 E4@2 G4@3"),
    "a symbol of the user's": ("U:W=!trill!\nWC y D|", "C4@0 D4@1"),
    "accidentals that hold for one note": ("%%propagate-accidentals not\n^FF|", "F#4@0 F4@1"),
    "text between the staves": ("C4|\n%%begintext\nbad\n\n%%endtext\nD4|", "C4@0 D4@4"),
}


@pytest.mark.parametrize(("music", "notes"), NOTES.values(), ids=NOTES)
def test_notes(tmp_path, music, notes):
    assert timed(opened(tmp_path, abc(music))) == notes


@pytest.mark.parametrize(
    ("key", "written"),
    [
        ("ADor", "1 dorian"),
        ("F# Mixolydian", "5 mixolydian"),
        ("Bbm", "-5 minor"),
        ("Eb clef=bass", "-3 major"),
        ("D =c", "1 mixolydian"),
        ("Dm =b", "0 dorian"),
        ("A m", "0 minor"),
        ("AM", "0 minor"),
        ("HP", "2 mixolydian"),
        ("none", "0"),
        ("bass", "0"),
        ("D Phr ^f", "F 1 E -1 B -1"),
    ],
)
def test_the_key_line_keeps_its_mode(tmp_path, key, written):
    score = opened(tmp_path, abc("C4|", key))
    assert sorted(found(score, "//key/*/text()").split()) == sorted(written.split())
    assert not score.warnings


def test_a_tune_without_a_key_line_says_so(tmp_path):
    score = opened(tmp_path, "X:1\nM:4/4\nL:1/4\nCDEF|G4|\n")
    assert "no K: line" in " ".join(score.warnings)


def test_lyrics_follow_hyphens_holds_and_barlines(tmp_path):
    music = 'C D E F|G z A B|c4|\nw: Gl\\"o-ri--a | of~the_ * end\nw: two'
    score = opened(tmp_path, abc(music))
    assert found(score, "//lyric[@number=1]/*/text()") == (
        "begin Glö middle ri end a single of the single end"
    )
    assert found(score, "//note[lyric/@number=1]/pitch/step/text()") == "C D F G C"
    assert found(score, "//lyric[@number=2]/text/text()") == "two"


def test_chord_symbols_and_words(tmp_path):
    score = opened(tmp_path, abc('"F#m7b5/A"C "Bb7(#9)"D "^Bad"E "Fine"F|"N.C."G4|'))
    assert found(score, "//harmony/*/*/text() | //kind/text()") == (
        "F 1 half-diminished A B -1 dominant 9 1 add C none"
    )
    assert found(score, "//words/text()") == "Bad Fine"


def test_repeats_endings_and_numbers(tmp_path):
    score = opened(tmp_path, abc("G|:C4|[1,3 D4:|[2 HE3||F|G4|]"))
    assert score.measure_numbers == ("0", "1", "2", "3", "3", "4")
    assert found(score, "//ending/@number") == "1, 3 1, 3 2 2"
    assert found(score, "//repeat/@direction") == "forward backward"
    assert found(score, "//note[notations/fermata]/pitch/step/text()") == "E"


def test_the_layout_shares_staves_and_braces_them(tmp_path):
    music = "[V:L]C,4|\n[V:S]e4|\n[V:A]c4|"
    score = opened(tmp_path, abc(music, header='%%score {(S A) L}\nV:S name="Piano"\n'))
    assert (score.staves, score.notes.staff.tolist()) == (("Piano", "Piano"), [1, 0, 0])


@pytest.mark.parametrize(
    ("music", "warning"),
    [
        ("C4|D0 E|", "odd-note"),
        ("C4|D # E|", "unread-characters"),
        ("^F f|", "other-octave"),
        ("!wiggle!C|", "decoration"),
        ("C|\nw: too ma-ny", "stray-lyrics"),
        ("C|\nW: verse two", "closing-words"),
        ("C|\n%%abc-include other.abh", "included-files"),
        ("C|\nM:7/0\nD|", "quoted"),
        ("C4|\n\nD4|", "after-tune"),
        ("V:1\nC4|D4|\nV:2\nC3|D4|", "uneven-voices"),
    ],
)
def test_what_is_dropped_or_guessed_is_named(tmp_path, music, warning):
    assert warning in said(opened(tmp_path, abc(music)))


def test_a_repair_names_its_measures(tmp_path):
    (warning,) = opened(tmp_path, abc("C4|D0 E4|F0 G4|")).warnings
    assert warning.facts["where"].facts["names"].facts["items"] == ["2", "3"]
    assert warning == "A note that cannot be read is left out, in measures 2 and 3."


def test_a_tuplet_goes_on_over_a_barline(tmp_path):
    assert timed(opened(tmp_path, abc("CDE (3F/G/|A/ B|"))).endswith("G4@3.33 A4@3.67 B4@4")


@pytest.mark.parametrize(
    ("music", "measures"), [("^F G3 A4 F4|]", ["3"]), ("^F F3 A4|]", None), ("^F G3 F4|A4|]", None)]
)
def test_an_accidental_that_passes_an_added_barline_is_named(tmp_path, music, measures):
    warnings = opened(tmp_path, abc(music)).warnings
    named = [(w.kind, w.facts["where"].facts["names"].facts["items"]) for w in warnings]
    assert named == ([("unbarred-accidental", measures)] if measures else [])


def test_long_rests_keep_their_measures(tmp_path):
    score = opened(tmp_path, abc("V:1\nC4|Z4|D4|\nV:2\nX4|E4|F4|"))
    assert timed(score) == "C4@0 E4@16 D4@20 F4@20"
    assert found(score, "//measure[note/@print-object='no']/@number") == "1 2 3 4"
    assert timed(opened(tmp_path, abc("Z5|C4 &&& D4|E4|F4|"))) == "D4@12 E4@16 C4@20 F4@20"


@pytest.mark.parametrize("voices", [5, 400])
def test_too_many_long_rests_are_refused_before_they_are_written_out(tmp_path, voices, monkeypatch):
    monkeypatch.delattr("spellwright.reading.abc.tune._measure_starts")
    with pytest.raises(SpellwrightError, match="too large"):
        opened(tmp_path, abc("".join(f"V:{n}\nC4|Z19000|\n" for n in range(voices))))
