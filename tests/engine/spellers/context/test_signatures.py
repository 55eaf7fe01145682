from dataclasses import replace

import numpy as np
import pytest

from spellwright.marking.accuracy import count_spellings
from spellwright.theory import pitch
from spellwright.theory.keys import Key
from tests import scores
from tests.engine.spellers.context.music import MINOR, chord, joined, names, phrase, spell
from training.exercises.spelling import progressions


def broken(tonic):
    """The chords of `phrase` as arpeggios in eighths."""
    bars = [bar.split(":")[0].split(",") for bar in phrase(tonic).split(" | ")]
    return joined(*(" ".join(f"{name}:0.5" for name in (bar * 3)[:8]) for bar in bars))


def test_a_trio_in_the_parallel_major_crosses_to_flats(tmp_path):
    outer = [*[phrase(7, MINOR)] * 6, f"{chord(7, MINOR, 2)} r:2"]
    middle = [*[broken(-5)] * 8, f"{chord(-5, length=2)} r:2"]
    score = scores.score(tmp_path, joined(*outer, *middle, *outer))
    analysis = spell(score)
    assert analysis.signatures == (4,) * 25 + (-5,) * 33 + (4,) * 25
    assert names(analysis.spellings) == names(score.spellings)
    assert analysis.key == Key(7, "minor")


def test_a_visit_to_the_dominant_keeps_the_signature(tmp_path):
    in_f = "F5 A5 Bb5 C6 | D6 Bb5 A5 G5 | C6 Bb5 G5 E5 | F5:4"
    in_c = "C5 E5 F5 G5 | A5 B5 C6 D6 | B5 G5 A5 B5 | C6:4"
    tune = joined(*[in_f] * 2, *[in_c] * 3, *[in_f] * 2)
    chords = joined(*[phrase(-1)] * 2, *[phrase(0)] * 3, *[phrase(-1)] * 2)
    analysis = spell(scores.score(tmp_path, tune, chords))
    assert set(analysis.signatures) == {-1}
    assert set(analysis.local_keys[10:18]) == {Key(0, "major")}


@pytest.mark.parametrize("tonic", [-7, -6, -5, 5, 6, 7])
def test_the_signature_decides_the_side(tmp_path, tonic):
    score = scores.score(tmp_path, joined(phrase(tonic), phrase(tonic)), fifths=tonic)
    analysis = spell(score, score.signatures)
    assert names(analysis.spellings) == names(score.spellings)
    assert analysis.key == Key(tonic, "major")


@pytest.mark.parametrize(("tonic", "written"), [(5, 0), (4, 0), (-5, 0), (3, -2), (-3, 1)])
def test_a_missing_or_wrong_signature_is_kept_but_does_not_mislead(tmp_path, tonic, written):
    score = scores.score(tmp_path, joined(phrase(tonic), phrase(tonic)), fifths=written)
    analysis = spell(score, score.signatures)
    assert analysis.signatures == score.signatures
    assert names(analysis.spellings) == names(score.spellings)
    assert analysis.key == Key(tonic, "major")


def test_right_signatures_add_no_errors_to_generated_progressions():
    def errors(work, signatures):
        right, total = count_spellings(
            work.notes, spell(work, signatures).spellings, work.spellings
        )
        return total - right

    works = progressions(30, np.random.default_rng(2026))
    given = sum(errors(work, tuple(work.signatures.tolist())) for work in works)
    assert given <= sum(errors(work, None) for work in works)


@pytest.mark.parametrize("seed", range(4))
def test_a_twelve_note_row_gets_no_signature_and_plain_names(tmp_path, seed):
    row = (60 + np.random.default_rng(seed).permutation(12)).tolist()
    notes = [pitch.ascii_name(pitch.plainest_first(midi)[0], midi) for midi in row + row[::-1]]
    music = joined(*(" ".join(notes[first : first + 4]) for first in range(0, 24, 4)))
    analysis = spell(scores.score(tmp_path, music))
    assert set(analysis.signatures) == {0}
    assert np.abs(analysis.spellings - 2).max() <= 10


def test_a_row_in_chords_of_three_gets_no_signature(tmp_path):
    row = "C4,G4,B4:2 C#4,D#4,G#4:2 | D4,F#4,Bb4:2 E4,F4,A4:2"
    transposed = "C#4,G#4,C5:2 D4,E4,A4:2 | Eb4,G4,B4:2 F4,F#4,Bb4:2"
    assert set(spell(scores.score(tmp_path, joined(*[row, transposed] * 2))).signatures) == {0}


def test_double_bars_call_for_the_signature_of_the_section_between_them(tmp_path):
    score = scores.score(tmp_path, joined(*[phrase(1)] * 4, *[phrase(0)] * 2, *[phrase(1)] * 4))
    measures = replace(score.notes.measures, double_bars=(16, 24))
    marked = replace(score, notes=replace(score.notes, measures=measures))
    assert set(spell(score).signatures) == {1}
    assert spell(marked).signatures == (1,) * 16 + (0,) * 8 + (1,) * 16


def bare(tmp_path, members, signature):
    shape = [member - members[0] for member in members]
    return scores.score(tmp_path, chord(signature + members[0], shape), fifths=signature)


@pytest.mark.parametrize("signature", [-7, -6, -5, 0, 5, 6, 7])
def test_a_bare_chord_keeps_to_its_signature(tmp_path, signature):
    thirds = (0, 4, 1, 5, 2, -1, 3) * 2
    chords = [thirds[root : root + size] for root in range(7) for size in (2, 3, 4)]
    of_the_minor = [(8, 5, 2, -1), (0, 4, 8), (3, 0, 4, 8)]
    for members in chords + of_the_minor:
        score = bare(tmp_path, members, signature)
        analysis = spell(score, score.signatures)
        assert names(analysis.spellings) == names(score.spellings)
        if signature:
            assert {key.signature for key in (analysis.key, *analysis.local_keys)} == {signature}


@pytest.mark.parametrize("members", [(-1, -4, 0), (2, -1, -4, 0)])
def test_a_bare_chord_s_flat_is_not_taken_for_the_minor_s_leading_note(tmp_path, members):
    score = bare(tmp_path, members, 0)
    assert names(spell(score, score.signatures).spellings) == names(score.spellings)


def test_a_bare_chord_leaves_its_signature_to_follow_a_pin(tmp_path):
    score = scores.score(tmp_path, "Ab3,Cb4,Eb4:4", fifths=-6)
    assert names(spell(score, score.signatures, spellings={0: 8}).spellings) == "G# B D#"


def test_a_long_stay_on_the_flat_sixth_is_in_e_major_and_not_f_flat_major(tmp_path):
    outer = [phrase(-4)] * 6
    score = scores.score(tmp_path, joined(*outer, *[phrase(4)] * 5, *outer), fifths=-4)
    for signatures in (None, score.signatures):
        assert names(spell(score, signatures).spellings) == names(score.spellings)


def test_one_chord_on_the_flat_sixth_stays_on_the_side_of_its_key(tmp_path):
    outer = [phrase(-4)] * 2
    music = joined(*outer, f"{chord(-8, length=2)} {chord(-3, length=2)}", *outer)
    score = scores.score(tmp_path, music, fifths=-4)
    assert names(spell(score, score.signatures).spellings) == names(score.spellings)
