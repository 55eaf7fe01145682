"""The generated performances."""

import numpy as np
import pytest

from spellwright import load
from spellwright.transcription.timing.beats.features import describe
from tests.engine.transcription.midi_files import metre, midi, note
from tests.engine.transcription.played import accompanied
from training.beats.pianist import perform
from training.beats.pieces import counted_notes


@pytest.fixture
def waltz(tmp_path):
    notes = [(0, 1, 67), *accompanied(3, start=1)]
    events = metre(1, 4) + metre(3, 4, at=1) + [event for each in notes for event in note(*each)]
    (tmp_path / "waltz.mid").write_bytes(midi(events))
    return counted_notes(load(tmp_path / "waltz.mid").notes)


@pytest.mark.parametrize("seed", range(5))
def test_a_performance_s_downbeats_are_where_its_bass_notes_are(waltz, seed):
    performance = perform(waltz, np.random.default_rng(seed))
    playing = performance.playing
    downbeats = playing.onsets[performance.on_time & (performance.place == 0)]
    basses = playing.start[playing.pitch < 45]
    assert waltz.place[0] == 2 and len(downbeats) == 16
    assert np.abs(basses[:, None] - downbeats).min(axis=1).max() < 0.15
    assert np.isfinite(describe(playing)).all()
