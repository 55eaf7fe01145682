"""Each exercise of a file is analysed as it would be alone."""

import pickle

import pytest

from spellwright import Corrections, Key, Settings, analyse, proofread
from spellwright.harmony import heard_score
from tests.docstrings import score_of

IN_A = ("E4,C#5 F#4,D5 E4,B4 E4,C#5", "A2,A3 D3,A3 E3,G#3 A2,A3")
IN_F_MINOR = ("F4,Ab4 F4,Bb4 E4,G4 C4,F4", "F3,C4 Bb2,Db4 C3,C4 F2,Ab3")


def both(rest="r:4"):
    return score_of(*(f"{a} | {rest} | {b}" for a, b in zip(IN_A, IN_F_MINOR, strict=True)))


@pytest.mark.parametrize("algorithm", ["context", "pse", "ps13b"])
def test_spellings_keys_and_reasons(algorithm):
    score = both()
    found = analyse(score, Settings(algorithm=algorithm, signatures="estimate"))
    assert found.spellings.tolist() == score.spellings.tolist()
    assert (found.key, found.local_keys[2]) == (Key(3, "major"), Key(-1, "minor"))
    assert found.signatures == (3, 3, -4)
    assert found.reasons.why_key(2).options[0].choice == Key(-1, "minor")
    assert found.reasons.why_spelling(31).options[0].choice == -1
    assert pickle.loads(pickle.dumps(found)).local_keys == found.local_keys


def test_numerals_cadences_and_corrections():
    score = both()
    harmony = analyse(score, corrections=Corrections(numerals={9.0: "iiø65"})).harmony
    assert [each.numeral for each in harmony.chords] == [
        "I",
        "IV",
        "V",
        "I",
        "i",
        "iiø65",
        "V",
        "i",
    ]
    assert not any(each.pivot for each in harmony.chords)
    assert [(each.onset, each.measure) for each in harmony.cadences] == [(3, 0), (11, 2)]
    assert [span[:2] for span in harmony.phrases] == [(0, 8), (8, 12)]
    assert harmony.chords[harmony.chord_of[-1]].onset == 11
    assert proofread(score).marks == {}


def test_a_long_silence_is_not_listened_to(monkeypatch):
    lengths, real = [], heard_score.measure_scores
    monkeypatch.setattr(
        heard_score, "measure_scores", lambda *given: lengths.append(len(given[0])) or real(*given)
    )
    found = analyse(both(" | ".join(["r:4"] * 500)), Settings(signatures="estimate"))
    assert sum(lengths) < 100
    assert len(found.local_keys) == len(found.signatures) == len(found.key_fit) == 502
    assert (found.local_keys[300], found.local_keys[501]) == (Key(3, "major"), Key(-1, "minor"))
    assert found.reasons.why_key(300).options[0].choice == Key(3, "major")


def test_spelling_a_piece_does_not_hear_the_frames(monkeypatch):
    score = score_of(*(" | ".join([part] * 12) for part in IN_A))
    with monkeypatch.context() as patched:
        patched.delattr(heard_score, "frame_scores")
        found = analyse(score, Settings(signatures="estimate"))
        assert (found.key, set(found.signatures)) == (Key(3, "major"), {3})
    assert set(found.local_keys) == {Key(3, "major")}
