"""With the shipped weights, each network gives in PyTorch what it gives in the app's NumPy."""

import numpy as np
import pytest
import torch

from spellwright.harmony.features import measure_profiles
from spellwright.marking.proofreading.surroundings import Surroundings
from spellwright.marking.proofreading.suspicion import challenge_of, usage_features
from spellwright.marking.proofreading.written import written_notes
from spellwright.model.analysis import unwatched
from spellwright.networks import chord_network, key_network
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
from training.context import agreement_stage, key_stage, side_stage
from training.context.keyed import keyed
from training.data.corpora import Piece, no_keys
from training.harmony import chord_stage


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


def test_the_key_network(seen):
    weights, profiles = load("context/keys"), measure_profiles(seen.slices, None)
    parts, scores = (profiles, profiles[3:9]), []
    for member in range(key_stage.NETWORKS):
        own = {
            name.removeprefix(key_network.MEMBERS): array[member]
            for name, array in weights.items()
            if name.startswith(key_network.MEMBERS)
        }
        scores.append(key_stage.network(tensors(own), *end_to_end(*parts), torch.ones(1))[0])
    expected = np.concatenate([key_network.key_scores(p, weights, unwatched) for p in parts])
    assert_same(torch.stack(scores).mean(0).log_softmax(-1), expected)


def test_the_chord_network(seen):
    weights, whole = load("context/chords"), seen.heard.features()
    parts = (whole, chord_network.Features(whole.profiles[5:30], whole.facts[5:30]))
    (profiles, stretches), (facts, _) = (end_to_end(*each) for each in zip(*parts, strict=True))
    found = chord_stage.network(profiles, facts, stretches, tensors(weights)).transpose(1, 2)
    scores = [chord_network.frame_scores(part, weights) for part in parts]
    keys, chords, basses, changes = map(np.concatenate, zip(*scores, strict=True))
    assert_same(found[:, chord_network.KEY].flatten(1), keys)
    assert_same(found[:, chord_network.CHORD].flatten(1), chords)
    assert_same(found[:, chord_network.BASS], basses)
    assert_same(found[:, chord_network.CHANGE].mean(1), changes)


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
