import pytest

from spellwright.theory import pitch
from tests import scores
from tests.engine.spellers.context.music import (
    MAJOR,
    MINOR,
    SEVENTH,
    chord,
    joined,
    names,
    phrase,
    spell,
)


def in_texture(root, shape, slices):
    """One measure of a chord, as the music of each part."""
    notes = chord(root, shape).split(":")[0].split(",")
    low, *upper = notes
    return {
        "arpeggio": [" ".join(f"{name}:0.5" for name in (notes * 3)[:8])],
        "Alberti": [" ".join(f"{notes[index]}:0.5" for index in (0, 2, 1, -1) * 2)],
        "waltz": [f"{low} " + " ".join([",".join(upper)] * 3)],
        "tune over a held third": [f"{notes[2]}:2 {notes[-1]}:2", f"{low},{notes[1]}:4"],
    }[slices]


@pytest.mark.parametrize("slices", ["arpeggio", "Alberti", "waltz", "tune over a held third"])
@pytest.mark.parametrize("shape", [MAJOR, MINOR, SEVENTH])
def test_a_remote_chord_is_spelled_as_a_chord(tmp_path, shape, slices):
    for root in range(-5, 7):
        first, *others = in_texture(root, shape, slices)
        parts = [joined(phrase(0), first, phrase(0))]
        parts += [joined(*["r:4"] * 4, other, *["r:4"] * 4) for other in others]
        score = scores.score(tmp_path, *parts)
        spelled = set(spell(score).spellings[score.notes.measure == 4].tolist())
        (own_root,) = (s for s in spelled if pitch.pitch_class(s - root) == 0)
        german_sixth = {0, 4, 1, 10} if shape == SEVENTH else None
        assert {s - own_root for s in spelled} in (set(shape), german_sixth), names(spelled)


@pytest.mark.parametrize(
    "leaning",
    ["F3,G#3,C4:2 F3,A3,C4:2", "C3,D#3,G3:2 C3,E3,G3:2", "G3,A#3,D4:2 G3,B3,D4:2"],
)
def test_an_appoggiatura_in_a_block_chord_keeps_its_letter(tmp_path, leaning):
    score = scores.score(tmp_path, joined(phrase(0), leaning, "G2,B3,D4,F4:4", phrase(0)))
    assert names(spell(score).spellings) == names(score.spellings)


def test_a_borrowed_minor_chord_is_no_appoggiatura(tmp_path):
    score = scores.score(tmp_path, joined(phrase(0), "F3,A3,C4:2 F3,Ab3,C4:2", phrase(0)))
    assert names(spell(score).spellings) == names(score.spellings)
