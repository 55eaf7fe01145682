import numpy as np
import pytest

from spellwright.theory.keys import Key
from tests import scores
from tests.engine.spellers.context.music import MINOR, chord, joined, names, phrase, spell


def test_a_pinned_note_takes_its_chord_along_and_no_more(tmp_path):
    score = scores.score(tmp_path, joined(phrase(0), phrase(0), chord(6), phrase(0), phrase(0)))
    rows = np.flatnonzero(score.notes.measure == 8)
    before = spell(score).spellings
    shift = -12 if before[rows[0]] > 0 else 12
    reasons = ""
    for pinned in rows:
        after = spell(score, spellings={pinned: before[pinned] + shift})
        assert names(after.spellings[rows]) == names(before[rows] + shift)
        assert np.flatnonzero(after.spellings != before).tolist() == rows.tolist()
        assert after.confidence[pinned] == 1
        reasons += " ".join(after.reasons.why_spelling(row).options[0].reason for row in rows)
    # Under some pins the others are only back at the spellings that they would have by themselves.
    assert "corrected" in reasons or "intervals" in reasons


def test_an_odd_pin_does_not_drag_a_plain_chord_into_double_flats(tmp_path):
    score = scores.score(tmp_path, joined(phrase(2), phrase(2)))
    analysis = spell(score, spellings={1: -6})
    assert names(analysis.spellings[:3]) == "D Gb A"
    assert analysis.key == Key(2, "major")
    assert (analysis.spellings != score.spellings).sum() <= 4


def test_a_passage_that_is_moved_to_its_other_side_is_named_so(tmp_path):
    score = scores.score(tmp_path, joined(*[phrase(-5)] * 4))
    rows = np.flatnonzero((score.notes.measure >= 4) & (score.notes.measure < 8))
    analysis = spell(score, spellings={row: score.spellings[row] + 12 for row in rows})
    assert set(analysis.local_keys[4:8]) == {Key(7, "major")}
    assert analysis.local_keys[0] == analysis.local_keys[-1] == analysis.key == Key(-5, "major")


@pytest.mark.parametrize("tonic", [-6, 6])
def test_a_pinned_local_key_moves_its_measure_and_draws_its_neighbours(tmp_path, tonic):
    score = scores.score(tmp_path, joined(*[phrase(0)] * 2, *[phrase(tonic)] * 2, *[phrase(0)] * 2))
    analysis = spell(score, local_keys={11: Key(tonic, "major")})
    assert set(analysis.local_keys[10:14]) == {Key(tonic, "major")}
    near = np.abs(score.notes.measure - 11) <= 1
    assert names(analysis.spellings[near]) == names(score.spellings[near])
    assert analysis.local_keys[0] == analysis.local_keys[-1] == Key(0, "major")
    assert analysis.key_confidence[11] == pytest.approx(1)


@pytest.mark.parametrize(
    "key", [Key(7, "major"), Key(-5, "major"), Key(-7, "major"), Key(-4, "minor"), Key(9, "minor")]
)
def test_a_pinned_key_of_the_piece_sets_its_side_and_signature(tmp_path, key):
    music = phrase(key.tonic, MINOR) if key.mode == "minor" else phrase(key.tonic)
    score = scores.score(tmp_path, joined(*[music] * 4))
    analysis = spell(score, key=key)
    assert names(analysis.spellings) == names(score.spellings)
    assert set(analysis.local_keys) == {key}
    assert set(analysis.signatures) == {key.signature}


def test_taking_a_pin_back_restores_the_first_analysis(tmp_path):
    score = scores.score(tmp_path, joined(*[phrase(6)] * 12))
    first = spell(score)
    other_side = Key(-first.key.tonic, "major")
    assert spell(score, key=other_side, spellings={4: 10}).key == other_side
    again = spell(score)
    assert again.spellings.tolist() == first.spellings.tolist()
    assert again.confidence.tolist() == first.confidence.tolist()


def test_a_pinned_key_of_the_piece_sets_the_estimated_signature(tmp_path):
    score = scores.score(tmp_path, joined(*[phrase(3)] * 4))
    assert set(spell(score, key=Key(2, "major")).signatures) == {2}


@pytest.mark.parametrize("tonic", [-6, -5, 5, 6])
def test_the_key_of_the_piece_is_on_the_side_of_its_notes(tmp_path, tonic):
    analysis = spell(scores.score(tmp_path, joined(*[phrase(tonic)] * 4)))
    assert set(analysis.local_keys) == {analysis.key}
