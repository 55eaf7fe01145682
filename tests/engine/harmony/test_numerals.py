import itertools

import pytest
from music21 import roman

from spellwright import Key, SpellwrightError
from spellwright.harmony.naming.functions import Setting, Sound, numeral_of
from spellwright.harmony.naming.numerals import parsed, read_numeral, roman_text, written
from spellwright.theory.chords import MEMBERS
from spellwright.theory.pitch import from_letter
from tests.scores import spelling

C_MAJOR, C_MINOR = Key(0, "major"), Key(0, "minor")


@pytest.mark.parametrize(
    ("text", "key", "root", "quality", "bass"),
    [
        ("V65/V", C_MAJOR, "D", "dominant seventh", "F#"),
        ("V 6/5 / V", C_MAJOR, "D", "dominant seventh", "F#"),
        ("V⁶₅", Key(6, "minor"), "C#", "dominant seventh", "E#"),
        ("viio7/ii", C_MAJOR, "C#", "diminished seventh", "C#"),
        ("ii/o6/5", C_MINOR, "D", "half-diminished seventh", "F"),
        ("vii°6", C_MINOR, "B", "diminished", "D"),
        ("#vii°6", C_MINOR, "B", "diminished", "D"),
        ("VII", C_MINOR, "Bb", "major", "Bb"),
        ("bVII", C_MINOR, "Bb", "major", "Bb"),
        ("♭VI", C_MAJOR, "Ab", "major", "Ab"),
        ("IVmaj7", C_MAJOR, "F", "major seventh", "F"),
        ("V7d", C_MAJOR, "G", "dominant seventh", "F"),
        ("viiºb of V", C_MAJOR, "F#", "diminished", "A"),
        ("V2", C_MAJOR, "G", "dominant seventh", "F"),
        ("V/V/V", C_MAJOR, "A", "major", "A"),
        ("N6", C_MINOR, "Db", "major", "F"),
        ("Ger65", C_MAJOR, "Ab", "German sixth", "Ab"),
        ("It+6", C_MINOR, "Ab", "Italian sixth", "Ab"),
        ("Cad64", C_MINOR, "C", "minor", "G"),
    ],
)
def test_a_numeral_is_read_as_teachers_type_it(text, key, root, quality, bass):
    assert read_numeral(text, key) == (spelling(root), quality, spelling(bass))


@pytest.mark.parametrize("text", ["", "X", "V8", "Vi", "V/", "V/vii°", "iM7", "##vi", "V+7", "bN"])
def test_what_is_no_numeral_is_refused_with_examples(text):
    with pytest.raises(SpellwrightError, match="such as ii6"):
        read_numeral(text, C_MAJOR)


@pytest.mark.parametrize(
    ("typed", "key", "text", "notes"),
    [
        ("V9", C_MAJOR, "V9", "G B D F A"),
        ("V9", C_MINOR, "V9", "G B D F Ab"),
        ("V7b9", C_MINOR, "V9", "G B D F Ab"),
        ("V7♮9", C_MINOR, "V7♮9", "G B D F A"),
        ("Vb9", C_MAJOR, "V7♭9", "G B D F Ab"),
        ("V9/V", C_MAJOR, "V9/V", "D F# A C E"),
        ("V7b9/ii", C_MAJOR, "V7♭9/ii", "A C# E G Bb"),
        ("V7(#9,b13)", C_MAJOR, "V7♯9♭13", "G B D F A# Eb"),
        ("V13", C_MAJOR, "V13", "G B D F E"),
        ("ii9", C_MAJOR, "ii9", "D F A C E"),
        ("Imaj9", C_MAJOR, "IM9", "C E G B D"),
        ("IV9", C_MAJOR, "IV9", "F A C Eb G"),
        ("bII7#11", C_MAJOR, "♭II7♯11", "Db F Ab Cb G"),
        ("I add6", C_MAJOR, "Iadd6", "C E G A"),
        ("iadd6", C_MINOR, "iadd6", "C Eb G A"),
        ("I6/9", C_MAJOR, "Iadd6add9", "C E G A D"),
        ("V65add9", C_MAJOR, "V65add9", "G B D F A"),
        ("V7sus", C_MAJOR, "V7sus4", "G C D F"),
        ("Isus2", C_MAJOR, "Isus2", "C D G"),
        ("V9sus4", C_MAJOR, "V9sus4", "G C D F A"),
        ("V4–3", C_MINOR, "V4-3", "G B D"),
        ("V7 4-3 / V", C_MAJOR, "V7/4-3/V", "D F# A C"),
        ("V6-5/4-3", C_MAJOR, "V64-53", "G B D"),
        ("viio7-6", C_MAJOR, "vii°7-6", "B D F"),
    ],
)
def test_added_notes_are_typed_written_and_read_by_music21(typed, key, text, notes):
    numeral = parsed(typed, key.mode)
    assert written(numeral, key.mode) == text and parsed(text, key.mode) == numeral
    read = roman.RomanNumeral(roman_text(text, key), "C" if key.mode == "major" else "c")
    assert {each.name.replace("-", "b") for each in read.pitches} == set(notes.split())


@pytest.mark.parametrize("text", ["V4-", "Vsus9", "Vadd", "V7b4", "V/V9", "V3-4", "Iadd7"])
def test_figures_that_name_nothing_are_refused(text):
    with pytest.raises(SpellwrightError, match="Iadd6"):
        read_numeral(text, C_MAJOR)


def every_numeral(key):
    goals = [None, *(Sound(r, quality, r) for r in range(12) for quality in ("major", "minor"))]
    return {
        numeral_of(Sound(root, quality, (root + bass) % 12), key, Setting(goal))
        for (quality, members), root, goal in itertools.product(MEMBERS.items(), range(12), goals)
        for bass in members
    }


@pytest.mark.parametrize("key", [C_MAJOR, C_MINOR], ids=str)
def test_every_numeral_is_plain_and_reads_back(key):
    for numeral in every_numeral(key):
        text = written(numeral, key.mode)
        assert "♯♯" not in text and "♭♭" not in text and text.count("/") < 2
        assert read_numeral(text, key) == numeral.chord(key), text


@pytest.mark.parametrize("signs", ["QUALITY", "CAUTIONARY"])
@pytest.mark.parametrize("key", [C_MAJOR, C_MINOR], ids=str)
def test_music21_reads_the_same_chord_from_romantext(key, signs):
    signs = roman.Minor67Default[signs]
    for numeral in every_numeral(key):
        if numeral.target and numeral.inversion:
            continue
        root, quality, bass = numeral.chord(key)
        text = roman_text(written(numeral, key.mode), key)
        tonic = "C" if key.mode == "major" else "c"
        read = roman.RomanNumeral(text, tonic, sixthMinor=signs, seventhMinor=signs)
        lowest, *members = (from_letter(p.step, int(p.alter)) for p in (read.bass(), *read.pitches))
        assert (lowest, set(members)) == (bass, {root + each for each in MEMBERS[quality]}), text
