from dataclasses import replace

import numpy as np
import pytest

from spellwright import Corrections, Key
from spellwright.harmony.analysing import describe
from spellwright.harmony.naming.numerals import read_numeral
from spellwright.harmony.progression import Progression
from spellwright.theory.chords import MEMBERS, QUALITIES
from tests import scores
from tests.harmonised import harmonised, progression


def numerals(harmony):
    return " ".join(chord.numeral for chord in harmony.chords)


@pytest.mark.parametrize(
    ("chords", "expected"),
    [
        ("C: C D7/F# G C", "I V65/V V I"),
        ("C: C Eo7/C# Dm G7/F", "I vii°7/ii ii V42"),
        ("C: F Co7/F# C/G G7", "IV vii°7/V Cad64 V7"),
        ("C: C Co7 C C/G", "I ♯ii°42 I I64"),
        ("C: Ab Fm Db/F Bb", "♭VI iv N6 ♭VII"),
        ("C: E Am C7 F", "V/vi vi V7/IV IV"),
        ("C: E7 A7 D7 G7", "V7/vi V7/ii V7/V V7"),
        ("C: C E+/C F FM7", "I V+/IV IV IVM7"),
        ("c: Cm Ab7 Cm/G G", "i Ger+6 Cad64 V"),
        ("c: Cm AbGer Db G", "i V7/N N V"),
        ("c: DFr/Ab G Dø7/F Fo7", "Fr+6 V iiø65 vii°43"),
        ("c: Bb Eb Bb Cm", "V/III III VII i"),
        ("c: C Fm F G", "V/iv iv IV V"),
        ("c: Ao Gm G C", "♯vi° v V I"),
    ],
)
def test_chords_are_named_by_function(tmp_path, chords, expected):
    _, harmony = harmonised(tmp_path, chords, "Eb4 Eb4 Eb4 Eb4")
    assert numerals(harmony) == expected


def test_a_church_mode_has_no_secondary_dominant_among_its_own_chords(tmp_path):
    _, harmony = harmonised(tmp_path, "d: Dm G C Dm", "D4 B4 C5 D5", church_mode="dorian")
    assert numerals(harmony) == "i IV VII i"
    assert harmony.phrases[0].key == Key(2, "minor", "dorian")


def test_a_german_sixth_without_its_fifth_is_italian(tmp_path):
    _, harmony = harmonised(tmp_path, "c: Ab7:2 G:2", "Ab2,C4,F#4:2 G2,B3,G4:2")
    assert numerals(harmony) == "It+6 V"


@pytest.mark.parametrize(
    ("music", "tonic"),
    [
        ("Db4,F4,Ab4:2 Ab3,C4,Eb4 C#4,F4,Ab4", -5),
        ("C#4,E#4,G#4:2 G#3,C4,D#4 C#4,E#4,G#4", 7),
    ],
)
def test_keys_and_roots_take_the_side_of_the_page_despite_a_slip(tmp_path, music, tonic):
    _, harmony = harmonised(tmp_path, "Db: Db:2 Ab Db", music)
    assert harmony.phrases == harmony.sections == ((0, 4, Key(tonic, "major")),)
    assert [chord.root for chord in harmony.chords] == [tonic, tonic + 1, tonic]


def test_a_chord_written_on_its_other_side_keeps_its_numeral(tmp_path):
    _, harmony = harmonised(tmp_path, "Db: Db A Db:2", "Db4,F4,Ab4 A3,C#4,E4 Db4,F4,Ab4:2")
    assert (harmony.chords[1].numeral, harmony.chords[1].root) == ("♭VI", 3)


def test_a_pinned_key_keeps_its_spelling(tmp_path):
    pins = Corrections(key_changes={2.0: Key(6, "major")})
    music = "C4,E4:2 Gb4,Bb4,Db5:2"
    _, harmony = harmonised(tmp_path, "C: C:2 Gb: Gb:2", music, corrections=pins)
    assert [span.key for span in harmony.phrases] == [Key(0, "major"), Key(6, "major")]


@pytest.mark.parametrize(
    ("chords", "old", "new"),
    [
        ("C: C G: Am D G", "vi", "ii"),
        ("C: C b: G7 Bm/F# F#", "V7", "Ger+6"),
        ("c: Cm Db: Ab7 Db:2", "Ger+6", "V7"),
        ("C: C E: B E:2", None, "V"),
    ],
)
def test_a_pivot_is_named_in_both_keys(tmp_path, chords, old, new):
    chord = harmonised(tmp_path, chords, "C4 D4 E4 F4")[1].chords[1]
    assert (chord.pivot and chord.pivot.numeral, chord.numeral) == (old, new)


def test_an_overruled_numeral_holds_from_its_onset(tmp_path):
    pins = Corrections(numerals={1.0: "vi6", 2.0: "viio6", 3.0: "nonsense", 99.0: "V"})
    _, harmony = harmonised(tmp_path, "C: C:2 G7/D C", "C4 A4 B4 C5", corrections=pins)
    assert numerals(harmony) == "I vi6 vii°6 I"
    assert [chord.overruled for chord in harmony.chords] == [False, True, True, False]
    assert {role.value for role in harmony.roles} == {"chord tone"}


@pytest.mark.parametrize(
    ("chords", "tune", "kind"),
    [
        ("C: G:4 C:4", "D5:4 | C5:4", "perfect authentic"),
        ("C: G:4 C:4", "D5:4 | D5:2 C5:2", "perfect authentic"),
        ("C: G:4 C:4", "D5:4 | E5:4", "imperfect authentic"),
        ("C: G/B:4 C:4", "D5:4 | C5:4", "imperfect authentic"),
        ("C: D:4 G:4", "D5:4 | D5:4", "half"),
        ("a: Dm/F:4 E:4", "D5:4 | E5:4", "phrygian"),
        ("C: G7:4 Am:4", "B4:4 | C5:4", "deceptive"),
        ("C: F:4 C:4", "C5:4 | C5:4", "plagal"),
    ],
)
def test_cadences(tmp_path, chords, tune, kind):
    [cadence] = harmonised(tmp_path, chords, tune)[1].cadences
    assert (cadence.onset, cadence.measure, cadence.kind) == (4, 1, kind)


@pytest.mark.parametrize(
    ("between", "onsets"),
    [("C/G:4 G7:2 C/G:2", [8]), ("C:2 G:2 G:2 C:2", [8]), ("C:2 Am:2 F:2 Dm:2", [8, 20])],
)
def test_a_long_dominant_has_one_half_cadence(tmp_path, between, onsets):
    chords = f"C: C:4 F:4 G:4 {between} G:4 Am:4 F:4 Dm:4"
    notes = (score := scores.score(tmp_path, " | ".join(["G4 G4 G4 G4"] * 9))).notes
    found = progression(notes, chords, phrase_ends=[8, 20])
    cadences = describe(notes, found, score.spellings, Corrections()).cadences
    assert [each.onset for each in cadences if each.kind == "half"] == onsets


def test_a_cadence_needs_the_end_of_a_phrase(tmp_path):
    tune = "E5 D5 C5 D5 | E5 D5 C5 E5 | D5:3 r | E5 D5 E5 D5 | C5:4"
    chords = "C: C G C G | C G C:2 | G:4 | C G C G | C:4"
    score, harmony = harmonised(tmp_path, chords, tune)
    assert [(c.measure, c.kind) for c in harmony.cadences] == [
        (2, "half"),
        (4, "perfect authentic"),
    ]
    found = progression(score.notes, chords, phrase_ends=[6])
    heard = describe(score.notes, found, score.spellings, Corrections())
    assert [cadence.onset for cadence in heard.cadences] == [6, 16]
    notes = replace(score.notes, fermatas=(6.0, 16.0))
    sung = describe(notes, progression(notes, chords), score.spellings, Corrections())
    assert [cadence.onset for cadence in sung.cadences] == [6, 16]


@pytest.mark.parametrize(
    ("chords", "tune", "roles"),
    [
        ("C: C:4", "C5 D5 D#5 E5", "- passing passing -"),
        ("C: C:4", "E5 D#5 E5:2", "- neighbour -"),
        ("C: C:4", "C5 D5 B4 C5", "- neighbour neighbour -"),
        ("C: C:4", "C5:2 F5 E5", "- appoggiatura -"),
        ("C: C:4", "C5 F5 E5:2", "- neighbour -"),
        ("C: C:4", "gD5 C5:4", "appoggiatura -"),
        ("C: C:2 G:2", "C5:2~ ~C5 B4", "- suspension -"),
        ("C: C:2 G:2", "C5:2 C5 B4", "- suspension -"),
        ("C: G:2 C:2", "D5:1.5 C5:0.5 C5:2", "- anticipation -"),
        ("C: G:2 C:2", "D5:1.5 E5:0.5 C5:2", "- escape -"),
        ("C: C G C:2", "C3 C3 C3:2", "- pedal -"),
        ("C: C:4", "C5 F#5 C5:2", "- other -"),
    ],
)
def test_roles(tmp_path, chords, tune, roles):
    _, harmony = harmonised(tmp_path, chords, tune)
    assert " ".join(role.value for role in harmony.roles).replace("chord tone", "-") == roles


@pytest.mark.parametrize("seed", range(40))
def test_any_progression_over_any_notes_is_described(tmp_path, seed):
    random = np.random.default_rng(seed)
    words = ["r", "gC#5", "C4", "Fb4,A#4", "B##3", "Ebb5,G5,B5", "D4"]
    bars = [" ".join(random.choice(words, random.integers(0, 6))) for _ in range(4)]
    score = scores.score(tmp_path, " | ".join([*bars, random.choice(["C4", "gC4"])]))
    notes, count = score.notes, int(random.integers(1, 12))
    edges = np.linspace(0, notes.measures.onset[-1] + notes.measures.length[-1], count + 1)
    root, quality = random.integers(12, size=(2, count))
    bass = [random.choice(MEMBERS[QUALITIES[each]]) for each in quality]
    found = Progression(
        onset=edges[:-1],
        end=edges[1:],
        root=root,
        quality=quality,
        bass=(root + bass) % 12,
        key=random.integers(24, size=count),
        key_chances=np.ones((count, 24)),
        closes=random.random((count, 4)),
        sections=random.integers(24, size=len(notes.measures)),
        home=0,
    )
    harmony = describe(notes, found, score.spellings, Corrections())
    assert len(harmony.roles) == len(harmony.chord_of) == len(notes)
    assert harmony.phrases[-1].end == harmony.sections[-1].end == edges[-1]
    for chord, sounding_bass in zip(harmony.chords, found.bass, strict=True):
        read = read_numeral(chord.numeral, chord.key)
        assert (read.root % 12, read.quality) == (chord.root % 12, chord.quality)
        assert read.bass % 12 == chord.members[chord.inversion] % 12 == sounding_bass
