"""With the shipped weights, each network gives in PyTorch what it gives in the app's NumPy."""

import numpy as np
import pytest
import torch

from spellwright.harmony.features import frame_features, measure_profiles
from spellwright.marking.proofreading.surroundings import Surroundings
from spellwright.marking.proofreading.suspicion import challenge_of, usage_features
from spellwright.marking.proofreading.written import written_notes
from spellwright.model.analysis import unwatched
from spellwright.networks import harmony_network
from spellwright.networks.arrays import perceptron
from spellwright.networks.weights import load
from spellwright.spellers.context import agreement, note_network, sides
from spellwright.spellers.context.side_model import potentials
from spellwright.transcription.timing.beats import network as beat_network
from spellwright.transcription.timing.beats.features import describe
from tests.engine.training.miniature import Song
from training.beats import stage as beat_stage
from training.beats.pianist import perform
from training.beats.pieces import counted_notes
from training.context import agreement_stage, side_stage
from training.context.keyed import keyed
from training.data.corpora import Piece, no_keys
from training.harmony import network


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    score = Song(tmp_path_factory.mktemp("song"), 1).score
    signatures = np.repeat([0, 1], 7)
    piece = Piece("", "", "", score.notes, score.spellings, signatures, no_keys(14))
    return keyed(piece)


def tensors(weights):
    return {name: torch.tensor(array) for name, array in weights.items()}


def assert_same(found, expected, tolerance=1e-3):
    assert np.ptp(expected) > 100 * tolerance
    np.testing.assert_allclose(found.detach().numpy(), expected, atol=tolerance, rtol=1e-4)


def end_to_end(*parts):
    """The rows of several pieces in one batch, and the number of each row's piece."""
    numbers = np.repeat(np.arange(len(parts)), [len(part) for part in parts])
    return torch.tensor(np.concatenate(parts)), torch.tensor(numbers)


def test_the_measures_of_the_harmony_network(seen):
    weights, profiles = load("context/harmony"), measure_profiles(seen.slices, None)
    parts = (profiles, profiles[3:9])
    found = network.of_measures(tensors(weights), *end_to_end(*parts))
    scores = [harmony_network.measure_scores(part, weights, unwatched) for part in parts]
    keys, summary = map(np.concatenate, zip(*scores, strict=True))
    assert_same(found.keys.log_softmax(-1), keys)
    assert_same(found.summary, summary)


def test_the_frames_of_the_harmony_network(seen):
    weights, heard = load("context/harmony"), seen.heard
    whole = frame_features(seen.slices, heard.frames, heard.fermatas, None)
    summary = np.random.default_rng(1).random((14, 12, network.WIDTHS["frames"]), np.float32)
    parts = (whole, whole._make(column[5:30] for column in whole))
    (profiles, excerpt), (facts, _), (measure, _) = (
        end_to_end(*each) for each in zip(*parts, strict=True)
    )
    told = torch.tensor(summary)[measure]
    found = network.of_frames(tensors(weights), profiles, facts, told, excerpt)
    scores = [harmony_network.frame_scores(part, summary, weights) for part in parts]
    keys, chords, basses, changes, closes = map(np.concatenate, zip(*scores, strict=True))
    assert_same(found[:, harmony_network.KEY].flatten(1), keys)
    assert_same(found[:, harmony_network.CHORD].flatten(1), chords)
    assert_same(found[:, harmony_network.BASS], basses)
    assert_same(found[:, harmony_network.CHANGE].mean(1), changes)
    assert_same(found[:, harmony_network.CLOSE].amax(2), closes[:, 1:])


def test_the_note_network(seen):
    weights = load("context/notes")
    evidence = note_network.note_evidence(seen.heard, seen.spelled, np.arange(len(seen.slices)))
    expected = note_network.NoteScorer(weights).scores(seen.heard, seen.spelled, unwatched)
    assert_same(note_network.network(torch.tensor(evidence), tensors(weights)), expected)


def test_the_side_model_with_its_chain(seen):
    weights, example = load("context/sides"), side_stage.sided(seen)
    totals = []
    for spelled in example.by_home:
        odds = potentials(example.sounding, spelled, weights)
        held = odds._replace(states=odds.states - side_stage.STRICTNESS * seen.misfit[..., None])
        totals.append(
            [
                total
                for each in (odds, held)
                for _, total in (
                    sides._chances(each, unwatched),
                    sides.side_chances(each, seen.signatures, unwatched),
                )
            ]
        )
    free, signed, sided, both = np.logaddexp.reduce(totals)
    found = torch.cat(side_stage.losses(tensors(weights), [example]))
    assert_same(found, np.array([free - signed, signed - both, free - sided]))


@pytest.fixture
def tones(seen):
    """Each is beyond doubt, as training takes the neighbours to be."""
    usual = note_network.usual_spellings(seen.slices, seen.spelled, np.arange(len(seen.slices)))
    return agreement.tones_of(seen.slices, usual, np.tile([-30.0, 0, -30], (len(usual), 1)))


def test_the_agreement_with_neighbours(seen, tones):
    weights, chosen = load("context/agreement"), np.array([20])
    tones.scores[chosen] = -1, 0, -0.5
    others, relations = agreement.neighbours(seen.slices, tones, chosen)
    intervals = tones.candidates[chosen, :, None] - tones.candidates[others, 1][:, None]
    index = agreement.interval_index(relations[:, None], intervals)
    own = tones.scores[chosen]
    parts = own, weights["trust"], weights["intervals"], index
    found = agreement_stage.pulled(*map(torch.tensor, parts))
    averaged = agreement.agree(seen.slices, tones, tones.scores, weights, unwatched)[chosen]
    assert_same(found, 2 * averaged - own)


def test_the_agreement_with_a_pin(tones):
    weights, pin, near = load("context/agreement"), np.array([20]), np.arange(21, 30)
    wanted = tones.candidates[pin, 0]
    relations = agreement.relation(tones.slice[pin] - tones.slice[near])
    index = agreement.interval_index(relations[:, None], tones.candidates[near] - wanted)
    trust = weights["pin_trust"][relations]
    parts = tones.scores[near], trust, weights["pin_intervals"], index[..., None]
    found = agreement_stage.pulled(*map(torch.tensor, parts))
    assert_same(found, agreement.pin_pull(tones, pin, wanted, weights)[near])


def test_the_proofreader_s_two_networks(seen):
    notes = written_notes(seen.piece.notes, seen.piece.spellings, seen.signatures)
    first, second = load("proofreading/surroundings"), load("proofreading/usage")
    every = np.arange(len(notes))
    for layers, features in (
        (first, Surroundings(notes).features(every)),
        (second, usage_features(notes, challenge_of(notes, first), every)),
    ):
        found = perceptron(torch.tensor(features), tensors(layers))
        assert_same(found, perceptron(features, layers))


def test_the_beat_network(seen):
    playing = perform(counted_notes(seen.piece.notes), np.random.default_rng(0)).playing
    hints = beat_network.no_hints(playing.onsets)
    inputs = beat_network.with_hints(describe(playing), playing.onsets, hints)
    model, weights = beat_stage.Network(inputs.shape[1]), beat_network.load_weights()
    left = model.load_state_dict(tensors(weights), strict=False)
    assert left == (["phases.weight", "phases.bias"], [])
    outputs = model(torch.tensor(inputs)[:, None])
    for found, expected in zip(outputs, beat_network.hear(inputs, weights), strict=False):
        assert_same(found.log_softmax(1), expected)
