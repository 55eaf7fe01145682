"""Chords are set as an engraver would set them."""

from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from spellwright.model.findings import Pitch
from spellwright.theory.pitch import plainest_first
from spellwright_gui.engraving.outlines import ACCIDENTALS, glyph_box
from spellwright_gui.live.notation import BASS, OPENING, opening, set_chord
from tests.gui.live.pianist import pitches

ALTERS = {code: alter for alter, code in ACCIDENTALS.items()}


def accidentals(chord, signature, before=""):
    notes = set_chord(pitches(chord), signature, pitches(before)).notes
    return [note.accidental and ALTERS[note.accidental.code] for note in notes]


@pytest.mark.parametrize(
    ("chord", "signature", "before", "shown"),
    [
        ("D4 F#4 A4", 2, "", [None, None, None]),
        ("D4 F4 Ab4", 2, "", [None, 0, -1]),
        ("F##4 Bbb4", 0, "", [2, -2]),
        ("F4", 0, "F#3", [0]),
        ("F3 F#4", 1, "", [0, 1]),
    ],
)
def test_accidentals_follow_the_signature_and_warn(chord, signature, before, shown):
    assert accidentals(chord, signature, before) == shown


def test_a_note_stands_by_its_letter_with_its_ledger_lines():
    chord = set_chord(pitches("C2 B#3 C6"), 0)
    assert [note.head.y for note in chord.notes] == [BASS.top + 6, 5.5, -2]
    assert sorted(line.top for line in chord.ledgers) == [-2, -1, 5, BASS.top + 5, BASS.top + 6]


def test_the_upper_note_of_a_second_stands_to_the_right_on_a_longer_ledger_line():
    chord = set_chord(pitches("A5 B5 C6 E6"), 0)
    assert [note.head.x > 0 for note in chord.notes] == [False, True, False, False]
    lowest, second, _ = chord.ledgers
    assert lowest.right > glyph_box(chord.notes[1].head).right > second.right


def test_the_ends_of_the_piano_are_written_an_octave_nearer():
    chord, nearer = set_chord(pitches("A0 C7"), 0), set_chord(pitches("A1 C6"), 0)
    assert [note.head for note in chord.notes] == [note.head for note in nearer.notes]
    assert (len(chord.octave_signs), len(nearer.octave_signs)) == (2, 0)


@pytest.mark.parametrize(("signature", "heights"), [(3, [0, 1.5, -0.5]), (-3, [2, 0.5, 2.5])])
def test_the_signature_is_on_both_staves(signature, heights):
    signs = [glyph.y for glyph in opening(signature) if glyph.code in ALTERS]
    assert signs == heights + [BASS.top + 1 + each for each in heights]
    assert all(glyph_box(glyph).right <= OPENING for glyph in opening(7) + opening(-7))


@given(st.sets(st.integers(60, 84), max_size=8), st.integers(-7, 7), st.integers(0, 1))
def test_nothing_in_a_chord_collides(keys, signature, side):
    chord = set_chord(tuple(Pitch(plainest_first(m)[side], m) for m in sorted(keys)), signature)
    boxes = [glyph_box(glyph) for note in chord.notes for glyph in note.glyphs]
    assert len(chord.notes) == len(keys)
    for one, other in combinations(boxes, 2):
        across = min(one.right, other.right) - max(one.left, other.left)
        assert across < 0.15 or min(one.bottom, other.bottom) - max(one.top, other.top) < 0.1
