"""PSE and PS13b with the jazz scales."""

import random

import numpy as np
import pytest

from spellwright.model.corrections import Corrections
from spellwright.spellers.paper import spell_ps13b, spell_pse
from spellwright.spellers.paper.costs import chromatic_spelling
from spellwright.spellers.paper.local_keys import weber_distance
from spellwright.spellers.paper.scales import keys_of
from spellwright.theory import pitch
from spellwright.theory.keys import KEYS, Key
from spellwright.theory.scales import scale_of
from tests.engine.spellers.paper import music

both = pytest.mark.parametrize("spell", [spell_pse, spell_ps13b], ids=["pse", "ps13b"])
BLUES = "A3+C4+E4 C4 D4 Eb4 | A3 G4 E4 Eb4 | A3 C4 Eb4 D4 | A3+C4+E4 A3"
A_BLUES = Key(3, "minor", scale="blues")


def test_there_are_eleven_scales_on_each_of_fifteen_signatures():
    scales = keys_of("jazz")
    assert len(set(scales)) == 165
    assert set(np.bincount([key.signature + 7 for key in scales])) == {11}


def test_a_chromatic_scale_holds_its_keys_own_notes():
    for key in keys_of("jazz"):
        for note in scale_of(key):
            assert chromatic_spelling(key, pitch.pitch_class(note)) == note


def test_another_scale_on_a_tonic_is_one_step_away():
    c_major = Key(0, "major")
    assert weber_distance(c_major, Key(0, "major", "mixolydian")) == 1
    assert weber_distance(Key(0, "minor", scale="blues"), c_major) == 2


@both
@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("D3+F4+A4 B4 A4 D4 | D3 C5 B4 A4 | D3 E4 F4 A4 | D3+F4+A4 D4", "D dorian"),
        ("G3+B3+D4 F4 D4 G4 | G3 F4 D4 B3 | G3 A3 B3 D4 | G3+B3+D4 G4", "G mixolydian"),
        ("E3+G3+B3 F4 E4 B3 | E3 F4 G4 B4 | E3 D4 F4 E4 | E3+G3+B3 E4", "E phrygian"),
        ("C3+E4+G4 D4 E4 F4 | G3+B3 D4 G4 F4 | F3+A3 B4 C5 D5 | C3+E4+G4 C5", "C major"),
    ],
)
def test_a_tune_is_labelled_with_its_mode(spell, text, name):
    notes = music.notes(text)
    analysis = spell(music.task(notes, (0,) * 4, scales="jazz"))
    assert {str(key) for key in (analysis.key, *analysis.local_keys)} == {name}
    assert set(spell(music.task(notes, (0,) * 4)).local_keys) <= set(KEYS)


@both
def test_a_blue_fifth_is_named_and_explained_by_its_scale(spell):
    analysis = spell(music.task(music.notes(BLUES), (0,) * 4, scales="jazz"))
    assert analysis.local_keys[1:3] == (A_BLUES,) * 2
    assert music.names(analysis.spellings[6:14]) == "A G E Eb A C Eb D"
    (of_note, *_), (of_key, *_) = (
        analysis.reasons.why_spelling(12).facts,
        analysis.reasons.why_key(2).facts,
    )
    assert of_note == "The measure’s scale has this pitch, as the lowered fifth degree."
    assert (of_key.kind, of_key.facts["degree"]) == ("mark-of-scale", of_note.facts["degree"])


@both
@pytest.mark.parametrize("seed", range(4))
def test_any_notes_keep_their_pitches_and_pins_and_have_reasons(spell, seed):
    rng = random.Random(seed)
    notes, pinned = music.random_notes(rng, 40, measures=9), rng.choice(keys_of("jazz"))
    pins = Corrections(local_keys={3: pinned})
    analysis = spell(music.task(notes, pins=pins, scales="jazz", published=bool(seed % 2)))
    assert (7 * analysis.spellings % 12 == notes.midi % 12).all()
    assert analysis.local_keys[3] == pinned
    for measure, key in enumerate(analysis.local_keys):
        assert analysis.reasons.why_key(measure).options[0].choice == key
    for row in range(0, len(notes), 7):
        assert analysis.reasons.why_spelling(row).options[0].choice == analysis.spellings[row]
