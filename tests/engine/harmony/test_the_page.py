"""What the page states or plainly shows counts for more than what the networks expect."""

import random
from dataclasses import replace

import numpy as np
import pytest

import spellwright
from spellwright import Corrections, Key, Settings
from spellwright.harmony.heard_score import hear
from spellwright.harmony.progression import find_progression, progression_of
from spellwright.music.figured_bass import figured_sounds
from spellwright.theory.chords import MEMBERS, QUALITIES
from tests.docstrings import score_of, table_of
from tests.figured import chords, with_figures
from tests.musicxml_cases import case, edited

C, A_MINOR, C_MINOR = Key(0, "major"), Key(3, "minor"), Key(0, "minor")


def numerals(score):
    return " ".join(chord.numeral for chord in spellwright.analyse(score).harmony.chords)


def figured(score, line):
    figures = with_figures(score, line).figures
    sounds = figured_sounds(score.notes, score.spellings, score.signatures, figures)
    return replace(score, notes=replace(score.notes, figured=sounds), figures=figures)


def test_a_bass_alone_has_the_chords_of_its_figures():
    score = case("figured-bass-alone")
    assert spellwright.analyse(score).key == A_MINOR
    assert numerals(score) == "i vii°6 i6 i V42 i6 VIM7 iv6 N6 Cad64 V i"


@pytest.mark.parametrize(
    ("line", "expected"),
    [(". 6 6 . 6/4 7 .", "I vii°6 I6 IV Cad64 V7 I"), (". 4/3 6 6/5 . . .", "I V43 I6 ii65 V I")],
)
def test_one_bass_has_other_chords_under_other_figures(line, expected):
    assert numerals(figured(score_of("C3 D3 E3 F3 | G3 G2 C3:2"), line)) == expected


def test_a_figured_chord_goes_on_over_a_passing_note():
    score = figured(score_of("C3:0.5 D3:0.5 E3 F3 G3 | C3:4"), ". 6 6 7")
    assert numerals(score) == "I I6 ii6 V7 I"


def test_a_realisation_that_departs_from_its_figures_is_named_as_it_sounds():
    score = chords("C3,G3,E4,C5 F3,A3,F4,C5 G3,G3,D4,B4 C3,G3,E4,C5")
    assert numerals(figured(score, "6 6 7 .")) == "I IV V I"


def test_figures_choose_between_the_chords_that_a_thin_texture_allows():
    score = score_of("E4 A4 B4 C5", "C3 F3 G3 C3")
    assert numerals(figured(score, ". 6 . .")) == "I ii6 V I"
    assert numerals(figured(score, ". 5 . .")) == "I IV V I"


def test_each_exercise_keeps_its_own_figures():
    score = figured(score_of("C3 F3 G3 C3 | r:4 | A2 D3 E3 A2"), ". 6 . . . . . . . 6 # .")
    assert numerals(score) == "I ii6 V I i ii°6 V i"


def with_mode(tmp_path, mode, music):
    return edited(tmp_path, music, changes={"</fifths>": f"</fifths><mode>{mode}</mode>"})


def test_a_stated_minor_settles_what_the_notes_leave_open(tmp_path):
    music = "C5 D5 E5 C5 | D5 E5 C5 B4 | C5 D5 E5:2"
    minor = with_mode(tmp_path, "minor", music)
    assert spellwright.analyse(minor).key == A_MINOR
    assert spellwright.analyse(with_mode(tmp_path, "major", music)).key == C
    assert spellwright.analyse(minor, Settings(signatures="estimate")).key == C


@pytest.mark.parametrize(
    ("mode", "music", "key"),
    [
        ("major", "A2,A3,E4,C5 D3,A3,F4,D5 E3,G#3,E4,B4 A2,A3,E4,C5", A_MINOR),
        ("minor", "C3,G3,E4,C5 F3,A3,F4,C5 G3,G3,D4,B4 C3,G3,E4,C5", C),
    ],
)
def test_a_stated_mode_yields_to_plain_notes(tmp_path, mode, music, key):
    assert spellwright.analyse(with_mode(tmp_path, mode, music)).key == key


@pytest.mark.parametrize("signatures", ["keep", "estimate"])
def test_an_exercise_is_in_the_key_in_which_it_opens_and_closes(signatures):
    music = (
        "C3,Eb4,G4,C5:2 Bb2,Eb4,G4,Db5:2 | Ab2,Eb4,Ab4,C5:2 F2,Eb4,A4,C5:2 | "
        "Bb2,D4,F4,Bb4:2 Bb2,D4,Ab4,Bb4:2 | Eb3,Eb4,G4,Bb4:2 F3,F4,Ab4,D5:2 | "
        "G3,Eb4,G4,C5:2 G2,D4,G4,B4:2 | C3,Eb4,G4,C5:4"
    )
    analysis = spellwright.analyse(score_of(music, fifths=-3), Settings(signatures=signatures))
    found = analysis.harmony.chords
    assert (analysis.key, found[0].key, found[-1].key) == (C_MINOR,) * 3
    assert set(analysis.signatures) == {-3}


def test_a_bare_dominant_keeps_its_signature():
    assert hear(table_of("F#4,A#4,C#5:4"), (2,)).written.tolist() == [2]


def random_notes(chance):
    names = [f"{letter}{sign}{at}" for letter in "CDEFGAB" for sign in ("", "#") for at in "34"]

    def measure():
        events = [",".join(chance.sample(names, chance.randint(1, 4))) for _ in range(4)]
        return " ".join(chance.choice([each] * 7 + ["r"]) for each in events)

    return table_of(" | ".join(["C3,E4:4", *(measure() for _ in range(16))]))


@pytest.mark.parametrize("seed", range(12))
def test_no_chord_is_named_that_the_notes_contradict(seed):
    """In every second case the network's scores are noise, so no weights can make this pass."""
    notes = random_notes(random.Random(seed))
    heard = hear(notes, None)
    if seed % 2:
        noise = np.random.default_rng(seed).normal(0, 9, heard.frame_scores.chords.shape)
        heard.frame_scores = heard.frame_scores._replace(chords=noise.astype(np.float32))
    found = progression_of(heard, Corrections())
    for onset, end, root, quality in zip(
        found.onset, found.end, found.root, found.quality, strict=True
    ):
        rows = (notes.onset < end) & (notes.release > onset)
        sounding = set(((7 * notes.midi[rows] - root) % 12).tolist())
        members = [each % 12 for each in MEMBERS[QUALITIES[quality]]]
        throughout = rows & (notes.onset <= onset) & (notes.release >= end)
        held = set(((7 * notes.midi[throughout] - root) % 12).tolist())
        if sounding:
            assert sounding & set(members)
            assert QUALITIES[quality] in ("major", "minor") or {0, members[-1]} <= sounding
            assert members[1] in sounding or (1 - members[1]) % 12 not in held - set(members)
            assert 0 in sounding or not {5, 7} & held


def test_a_bare_tritone_is_no_dominant_seventh_on_another_root():
    notes = table_of("B2,D3,F#3,B3:3 | C2,F#2,C3,F#3,F#4:3 | C#2,F#2,A#2,F#3:3", metre=(3, 4))
    found = find_progression(notes, (2, 2, 2), Corrections())
    assert found.root[found.onset == 3].tolist() in ([0], [6])
