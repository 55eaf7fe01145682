import numpy as np
import pytest

from training.data.analysed import UNKNOWN
from training.data.variants import version
from training.exercises.harmony import chorale, keyboard_piece, modulation_exercise
from training.exercises.spelling import chords_and_scales, jazz_lines, progressions


@pytest.mark.parametrize("make", [chorale, modulation_exercise, keyboard_piece])
def test_generated_music_plays_the_chords_that_it_is_labelled_with(make):
    random = np.random.default_rng(0)
    for _ in range(3):
        piece = make(random)
        assert all(UNKNOWN not in label[1:] for label in piece.labels)
        assert piece.chord_tones().mean() > 0.7
        assert len(version(piece, random).notes)


@pytest.mark.parametrize("make", [chords_and_scales, progressions, jazz_lines])
def test_each_generated_name_fits_its_pitch_and_each_note_its_measure(make):
    for piece in make(20, np.random.default_rng(0)):
        notes = piece.notes
        assert (7 * piece.spellings % 12 == notes.midi % 12).all()
        assert (notes.measures.at(notes.onset) == notes.measure).all()
        assert len(piece.signatures) == len(notes.measures)
