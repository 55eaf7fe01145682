import pytest

from spellwright import Key
from spellwright.theory import keys, names, pitch
from tests.scores import spelling


def test_every_spelling_of_every_pitch_sounds_as_that_pitch():
    for midi in range(128):
        assert 2 <= len(pitch.candidates(midi)) <= 3
        for candidate in pitch.candidates(midi):
            assert pitch.midi_number(candidate, pitch.octave(candidate, midi)) == midi


def test_the_octave_follows_the_letter():
    assert pitch.ascii_name(spelling("B#"), 60) == "B#3"
    assert pitch.ascii_name(spelling("Cb"), 59) == "Cb4"


def test_the_plainest_spelling_comes_first():
    assert [pitch.ascii_name(s) for s in pitch.plainest_first(60)] == ["C", "B#", "Dbb"]


def test_a_signature_alters_its_letters():
    assert {letter for letter, alter in keys.alters(-3).items() if alter} == set("BEA")
    assert keys.alters(8)["F"] == 2


@pytest.mark.parametrize(
    ("name", "german", "solfege"),
    [("B", "H", "Si"), ("Bb", "B", "Si♭"), ("F#", "Fis", "Fa♯"), ("Eb", "Es", "Mi♭")],
)
def test_names_in_other_traditions(name, german, solfege):
    assert names.note_name(spelling(name), "german") == german
    assert names.note_name(spelling(name), "solfege") == solfege


def test_key_names():
    assert names.key_name(Key(6, "minor")) == "F♯ minor"
    assert names.key_name(Key(6, "minor"), "german") == "fis-Moll"


def test_every_scale_has_a_name_and_a_label_of_its_own_and_keeps_its_signature():
    scales = [keys.shifted(key, -2) for key in keys.SCALES.values()]
    assert {key.signature for key in scales} == {-2}
    for naming in ("english", "german"):
        assert len({names.key_name(key, naming) for key in scales}) == len(scales) == 12
        assert len({names.short_key_name(key, naming) for key in scales}) == 12
    assert str(Key(-1, "major", scale="blues")) == "F major blues"
