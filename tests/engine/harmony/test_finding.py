"""Chords and keys, found from pitches alone."""

import random
from dataclasses import replace

import numpy as np
import pytest

import spellwright
from spellwright import Corrections, Key, Settings
from spellwright.harmony.chord_finding import CHORD_MEMBERS
from spellwright.harmony.keys import sections_with_phrases
from spellwright.harmony.progression import find_progression
from spellwright.model.notes import ChordSymbol
from spellwright.music.metre import frames_of
from spellwright.theory.chords import QUALITIES
from spellwright.theory.keys import number_of
from tests import scores

C, G, A_MINOR = Key(0, "major"), Key(1, "major"), Key(3, "minor")
AT_HOME = "C3,G3,E4,C5 F3,A3,F4,C5 G3,G3,D4,B4 C3,G3,E4,C5"
TO_THE_DOMINANT = (
    "C3,G3,E4,C5 A2,A3,E4,C5 D3,A3,F#4,C5 G2,G3,D4,B4 | C3,A3,E4,G4 D3,A3,D4,F#4 G2,B3,D4,G4:2"
)
BACK_HOME = "G2,B3,F4,G4 C3,C4,E4,G4 F3,A3,D4,C5 G3,G3,D4,B4 | C3,G3,E4,C5:4"
CHORALE = " | ".join([AT_HOME, AT_HOME, TO_THE_DOMINANT, BACK_HOME])


def found(score, **pins):
    return find_progression(score.notes, None, Corrections(**pins))


def key_at(progression, time):
    return progression.key[np.searchsorted(progression.onset, time, "right") - 1]


def test_a_phrase_that_closes_in_the_dominant_is_in_the_dominant(tmp_path):
    score = scores.score(tmp_path, CHORALE)
    assert spellwright.analyse(score).local_keys == (C, C, G, G, C, C)
    assert spellwright.analyse(score, Settings(keys="sections")).local_keys == (C,) * 6


def test_the_key_changes_inside_a_measure_before_the_new_leading_note(tmp_path):
    progression = found(scores.score(tmp_path, CHORALE))
    assert [key_at(progression, time) for time in (7, 10)] == [number_of(C), number_of(G)]


def test_chords_have_their_root_quality_and_bass(tmp_path):
    music = (
        "C3,G3,E4,C5:2 B2,G3,F4,D5:2 | C3,G3,E4,C5:2 F3,A3,D4,D5:2 | G3,G3,D4,B4:2 C3,G3,E4,C5:2"
    )
    progression = found(scores.score(tmp_path, music))
    assert progression.onset.tolist() == [0, 2, 4, 6, 8, 10]
    assert progression.root.tolist() == [0, 1, 0, 2, 1, 0]
    assert progression.bass.tolist() == [0, 5, 0, 11, 1, 0]
    assert [QUALITIES[index] for index in progression.quality[:4]] == [
        "major", "dominant seventh", "major", "minor"
    ]  # fmt: skip


def test_passing_notes_and_broken_chords_make_no_chords_of_their_own(tmp_path):
    tune = "C5 D5 E5 C5 | B4 C5 D5 B4 | C5:4"
    broken = ["C3 G3 E3 G3", "G2 G3 D3 G3"]
    bass = " | ".join(" ".join(f"{n}:0.5" for n in notes.split() * 2) for notes in broken)
    progression = found(scores.score(tmp_path, tune, f"{bass} | C3,E3:4"))
    assert progression.onset.tolist() == [0, 4, 8]


def test_an_upbeat_and_an_arpeggiated_fifth_get_no_numerals(tmp_path):
    tune, bass = "G4 | C5,E5:3 | D5,F5:3 | C5,E5:3", "r | C3 G2 C3 | G2,B2:3 | C3:3"
    assert found(scores.score(tmp_path, tune, bass, metre=(3, 4))).onset.tolist() == [0, 4, 7]


def test_a_tune_alone_has_no_inversions(tmp_path):
    tune = "D4 E4 F#4 G4 | A4 B4 C#5 D5 | A4 F#4 E4 C#4 | D4:4"
    progression = found(scores.score(tmp_path, tune))
    assert (progression.bass == progression.root).all()


def test_the_afterbeats_of_a_waltz_keep_the_bass_of_their_measure(tmp_path):
    tonic, dominant = "F2 Ab3,C4,F4 Ab3,C4,F4", "E2 G3,Bb3,C4 G3,Bb3,C4"
    tune, bass = "C5:3 | C5:3 | G5:3 | F5:3", f"{tonic} | {tonic} | {dominant} | F2,F3,Ab3:3"
    progression = found(scores.score(tmp_path, tune, bass, metre=(3, 4)))
    assert (progression.onset.tolist(), progression.bass.tolist()) == ([0, 6, 9], [11, 4, 11])


def test_the_plainest_cadence_stays_in_its_key(tmp_path):
    upper = "E4,C5:2 F4,C5:2 | E4,C5 F4,D5 D4,B4:2 | E4,C5:4"
    lower = "C3,G3:2 F3,A3:2 | C3,G3 F3,A3 G2,G3:2 | C3,G3:4"
    assert set(found(scores.score(tmp_path, upper, lower)).key) == {number_of(C)}


def test_a_picardy_third_stays_in_the_minor_key(tmp_path):
    music = (
        "A2,A3,E4,C5 G#2,B3,E4,B4 A2,A3,E4,C5 D3,A3,F4,B4 | "
        "E3,G#3,E4,B4 E3,G#3,D4,B4 A2,A3,C#4,A4:2"
    )
    assert set(found(scores.score(tmp_path, music)).key) == {number_of(A_MINOR)}


def test_the_key_of_a_piece_is_one_that_its_phrases_have(tmp_path):
    music = "A2,A3,E4,C5 D3,A3,F4,D5 E3,G#3,E4,B4 E3,G#3,D4,B4 | A2,A3,C#4,A4:4"
    analysis = spellwright.analyse(scores.score(tmp_path, music), Settings(signatures="estimate"))
    assert (analysis.key, *analysis.local_keys, *analysis.signatures) == (*[A_MINOR] * 3, 0, 0)


def test_a_chord_symbol_names_the_chord_while_it_holds(tmp_path):
    notes = scores.score(tmp_path, "E4:4 | E4:4 | D4:4 | C4:4").notes
    symbols = (
        ChordSymbol(0, 0, 0, (0, 4, 1, 3)),
        ChordSymbol(4, 3, 7, (3, 7, 4, 1, 5)),
        ChordSymbol(8, 1, 0, (1, 5, 2)),
        ChordSymbol(12, 0, 0, (0, 4, 1)),
    )
    progression = find_progression(replace(notes, symbols=symbols), None, Corrections())
    assert progression.root.tolist() == [0, 3, 1, 0]
    assert progression.bass.tolist() == [0, 7, 1, 0]
    assert [QUALITIES[index] for index in progression.quality[:2]] == ["major", "dominant seventh"]


def test_a_key_pinned_from_a_beat_holds_until_the_next_change(tmp_path):
    score = scores.score(tmp_path, CHORALE)
    progression = found(score, key_changes={11.0: A_MINOR})
    keys = [key_at(progression, time) for time in (7, 11, 14, 20)]
    assert keys == [number_of(key) for key in (C, A_MINOR, A_MINOR, C)]


def test_a_pin_can_refuse_a_modulation(tmp_path):
    score = scores.score(tmp_path, CHORALE)
    progression = found(score)
    change = progression.onset[progression.key == number_of(G)][0]
    analysis = spellwright.analyse(score, corrections=Corrections(key_changes={float(change): C}))
    assert analysis.local_keys == (C,) * 6


TUNES = {
    ("D dorian", 0): "D4:2 A4 A4 | E4 F4 E4 D4 | A4 C5 D5 C5 | A4 B4 G4 A4 | F4 E4 C4 E4 | D4:4",
    ("A mixolydian", 2): "A4:2 E5 E5 | C#5:2 A4:2 | G4:2 D5 B4 | A4 E5 F#5:2 | G5 D5 B4:2 | A4:4",
    ("E phrygian", 0): "E4:2 B4 B4 | A4 G4 F4 E4 | E4 G4 B4 C5 | B4:2 E4:2 | G4 F4 D4 F4 | E4:4",
    ("F lydian", 0): "F4:2 C5 C5 | B4 C5 A4 F4 | F4 G4 A4 B4 | C5:2 F4:2 | B4 A4 G4 E4 | F4:4",
    ("C major", 0): "C4:2 E4 G4 | A4 G4 F4 E4 | C5 B4 C5 G4 | E4 C4 G4:2",
    ("A minor", 0): "A4:2 E5 E5 | F5 E5 D5 C5 | B4 G4 B4 D5 | C5 B4 A4:2",
}


@pytest.mark.parametrize(("name", "signature"), TUNES)
def test_a_tune_gets_its_mode_and_that_modes_signature(tmp_path, name, signature):
    tune = TUNES[name, signature]
    analysis = spellwright.analyse(scores.score(tmp_path, tune), Settings(signatures="estimate"))
    assert str(analysis.key) == name
    assert set(analysis.signatures) == {signature}
    assert analysis.local_keys[0] == analysis.key


def test_a_modal_tune_implies_no_leading_note_that_it_lacks(tmp_path):
    line = "D4 A4 B4 G4 | A4:2 F4:2 | G4 G4:0.5 G4:0.5 A4 F4 | E4:2 D4:2"
    chords = found(scores.score(tmp_path, f"{line} | {line}"))
    assert chords.church_mode == "dorian"
    members = CHORD_MEMBERS[12 * chords.quality + chords.root]
    assert not members[:, 7].any()  # C♯


def random_notes(tmp_path, seed):
    chance = random.Random(seed)
    metre = chance.choice([(4, 4), (3, 4), (6, 8), (2, 2), (5, 8), (12, 8)])
    names = [
        f"{letter}{sign}{octave}" for letter in "CDEFGAB" for sign in ("", "#") for octave in "34"
    ]

    def event():
        chord = ",".join(chance.sample(names, chance.randint(1, 4)))
        return f"{chance.choice([chord] * 5 + ['r'])}:{chance.choice([0.25, 0.5, 1, 1.5, 2])}"

    measures = [" ".join(event() for _ in range(chance.randint(0, 5))) for _ in range(12)]
    return scores.score(tmp_path, " | ".join(["C4", *measures]), metre=metre).notes


@pytest.mark.parametrize("seed", range(8))
def test_chords_cover_any_score_and_hold_their_bass(tmp_path, seed):
    notes = random_notes(tmp_path, seed)
    progression = find_progression(notes, None, Corrections())
    assert progression.onset[0] == 0 and (progression.end > progression.onset).all()
    assert progression.end[-1] == notes.measures.onset[-1] + notes.measures.length[-1]
    assert CHORD_MEMBERS[12 * progression.quality + progression.root, progression.bass].all()
    assert progression.key_chances.sum(axis=1) == pytest.approx(1)


def test_frames_count_from_the_downbeat_in_a_pickup(tmp_path):
    grid = frames_of(scores.score(tmp_path, "G4 | C5:3", metre=(3, 4)).notes)
    assert grid.place.tolist() == [4, 5, 0, 1, 2, 3, 4, 5]


@pytest.mark.parametrize("seed", range(3))
def test_a_transposition_is_heard_alike(tmp_path, seed):
    notes = scores.score(tmp_path, CHORALE).notes
    semitones = random.Random(seed).choice([-2, -1, 1, 2])
    here = find_progression(notes, None, Corrections())
    there = find_progression(replace(notes, midi=notes.midi + semitones), None, Corrections())
    assert ((there.root - here.root) % 12 == 7 * semitones % 12).all()
    assert ((there.key - here.key) % 12 == 7 * semitones % 12).all()


@pytest.mark.parametrize(
    ("phrases", "pinned", "sections"),
    [
        ([0, 2, 0, 0], {}, [2, 2, 0, 0]),
        ([0, 3, 0, 0], {}, [0, 0, 0, 0]),
        ([3, 3, 0, 0], {}, [3, 3, 0, 0]),
        ([3, 3, 0, 0], {1: Key(2, "major")}, [2, 2, 0, 0]),
    ],
)
def test_a_section_has_a_key_that_is_heard_in_it(phrases, pinned, sections):
    pins = Corrections(local_keys=pinned)
    found = sections_with_phrases(np.array([2, 2, 0, 0]), np.arange(4), np.array(phrases), pins)
    assert found.tolist() == sections
