"""Trains the key networks.

Only 179 songs have analysed keys. So each network learns those keys together with a second task:
to tell the signatures of every score from its notes.
"""

import numpy as np
import torch
from torch.nn import functional

from benchmarks.training import variants
from benchmarks.training.fitting import as_arrays, fit, half_precision, layer
from spellwright.analysis import unwatched
from spellwright.corrections import Corrections
from spellwright.spellers.context import keys
from spellwright.spellers.context.profiles import PROFILES, SIGNATURE, measure_profiles
from spellwright.spellers.context.texture import Texture

WIDTH = 64
CROP = 48
MEASURES_A_STEP = 768
NETWORKS, STEPS = 3, 700
ANALYSED_SHARE = 0.35
TRUST = 1.0
"""How much the network's scores count against the cost of changing key."""
_UNROTATE = torch.tensor((np.arange(12)[:, None] - np.arange(12)) % 12)


def train(works, random):
    training = [work for work in works if not work.held_out]
    analysed = [work for work in training if work.analysed]
    others = [work for work in training if not work.analysed]
    checks = [work for work in works if work.held_out and work.analysed]
    smoothing = {"moves": _moves(analysed), "trust": TRUST}
    gold = _Crops(analysed, random, copies=6)
    unlabelled = _Crops(others, random, copies=0)

    def together(networks):
        stacked = {keys.MEMBERS + name: [net[name] for net in networks] for name in networks[0]}
        return as_arrays(stacked | smoothing)

    def learn():
        parameters = _parameters()

        def report():
            weights = together([as_arrays(parameters)])
            blind, seeing = (_accuracy(checks, weights, seen) for seen in (False, True))
            return f"held-out local keys {blind:.2f}%, with signatures {seeing:.2f}%"

        fit(parameters, lambda: _loss(parameters, gold, unlabelled), STEPS, 3e-3, 0.1, report)
        return as_arrays(parameters)

    weights = together([learn() for _ in range(NETWORKS)])
    return weights | _home(training, weights)


def local_chances(work, weights, with_signatures, texture=None):
    signatures = work.signatures if with_signatures else None
    profiles = measure_profiles(texture or Texture(work.notes), signatures)
    return keys.local_chances(
        keys.key_scores(profiles, weights, unwatched), Corrections(), weights, unwatched
    )


def _home(works, weights):
    """Weighs the evidence for the key of the piece.

    The label is the opening signature's major or minor key, whichever prevails in the first third.
    """
    evidence, labels = [], []
    for work in works:
        texture = Texture(work.notes)
        chances = local_chances(work, weights, False, texture)
        pair = work.signatures[0] % 12 + np.array([0, 12])
        prevalence = (
            chances[: len(chances) // 3 + 1, pair].mean(axis=0)
            + chances[-2:, pair].mean(axis=0) / 3
        )
        if prevalence.max() > 0.15:
            evidence.append(keys.home_evidence(texture, chances))
            labels.append(pair[prevalence.argmax()])
    evidence, labels = torch.tensor(np.stack(evidence)), torch.tensor(labels)
    parameters = {"home": torch.zeros(2, evidence.shape[2])}

    def loss():
        scores = torch.einsum("wmkf,mf->wmk", evidence.unflatten(1, (2, 12)), parameters["home"])
        penalty = 5e-4 * parameters["home"].square().sum()
        return functional.cross_entropy(scores.flatten(1), labels) + penalty

    fit(parameters, loss, 200, 0.1)
    return as_arrays(parameters)


def _accuracy(works, weights, with_signatures):
    labels = np.concatenate([work.keys for work in works])
    chances = np.concatenate([local_chances(work, weights, with_signatures) for work in works])
    return 100 * labels[np.arange(len(labels)), chances.argmax(axis=1)].sum() / labels.sum()


def _moves(works):
    """The log chance of each relation between the keys of successive measures."""
    counts = np.full(48, 0.5)
    for work in works:
        labels = work.keys[work.keys.any(axis=1)].argmax(axis=1)
        np.add.at(counts, keys.RELATIONS[labels[:-1], labels[1:]], 1)
    by_mode = counts.reshape(2, 24)
    return np.log(by_mode / by_mode.sum(axis=1, keepdims=True)).ravel()


def _parameters():
    parameters = layer("profiles", PROFILES * 12, WIDTH, 2) | layer("key", WIDTH, 2, 0.3)
    for index in range(len(keys.DILATIONS)):
        parameters[f"mix{index}"] = torch.randn(3, WIDTH, WIDTH) * 0.5 / (3 * WIDTH) ** 0.5
        parameters[f"mix{index}_bias"] = torch.zeros(WIDTH)
    return parameters | layer("signature", WIDTH, 1, 0.3)


def _network(parameters, profiles, present):
    """The engine's network on a batch, with a second output for the signature."""
    batch, length = present.shape
    by_pitch = parameters["profiles"].reshape(PROFILES, 12, WIDTH)
    circulant = by_pitch[:, _UNROTATE].reshape(PROFILES * 12, 12 * WIDTH)
    with half_precision():
        hidden = functional.linear(
            profiles.flatten(2), circulant.T, parameters["profiles_bias"].repeat(12)
        )
        mask = present[:, None, :, None].to(hidden.dtype)
        hidden = hidden.relu().reshape(batch, length, 12, WIDTH).permute(0, 3, 1, 2)
        hidden = hidden * (mask * (torch.rand(batch, WIDTH, 1, 1) > 0.1) / 0.9).to(hidden.dtype)
        for index, dilation in enumerate(keys.DILATIONS):
            kernel = parameters[f"mix{index}"].permute(2, 1, 0)[..., None]
            bias = parameters[f"mix{index}_bias"]
            mixed = functional.conv2d(hidden, kernel, bias, 1, (dilation, 0), (dilation, 1))
            hidden = hidden + mixed.relu() * mask
        outputs = hidden.permute(0, 2, 3, 1) @ torch.cat(
            [parameters["key"], parameters["signature"]], dim=1
        )
    outputs = outputs.float()
    return (outputs[..., :2] + parameters["key_bias"]).transpose(2, 3).flatten(2), outputs[..., 2]


def _loss(parameters, gold, others):
    random = gold.random
    short = random.random() < 0.15
    length = 16 if short else CROP
    sources = random.random(MEASURES_A_STEP // length) < ANALYSED_SHARE
    crops = [(gold if is_gold else others).draw(length, short) for is_gold in sources]
    profiles, labels, present = (torch.tensor(np.stack(part)) for part in zip(*crops, strict=True))
    signatures = profiles[:, :, SIGNATURE].clone()

    # The signature is mostly hidden, and sometimes wrong, so that it is evidence and not law.
    fate = torch.rand(len(crops), 1)
    wrong = signatures.roll(int(random.integers(1, 12)), dims=2)
    profiles[:, :, SIGNATURE] = torch.where(fate[..., None] < 0.04, wrong, signatures)
    profiles[:, :, SIGNATURE] *= fate[..., None] < 0.3
    kept = torch.rand(len(crops), 1, PROFILES, 1) > 0.1
    kept[:, :, SIGNATURE] = True
    profiles *= kept
    profiles[:, :, :SIGNATURE] /= 0.9

    key_scores, signature_scores = _network(parameters, profiles, present)
    key_loss = -(labels * key_scores.log_softmax(-1)).sum() / labels.sum().clip(min=100)
    signature_loss = -(signatures * signature_scores.log_softmax(-1)).sum(-1) * (fate >= 0.3)
    return key_loss + 0.3 * signature_loss.sum() / present.sum()


class _Crops:
    """Draws runs of measures from works and from variants of them."""

    def __init__(self, works, random, copies):
        self.random = random
        whole = [variants.any_variant(work, random) for work in works for _ in range(copies)]
        short = [variants.short_variant(w, random) for w in works for _ in range(1 + 3 * copies)]
        self._long, self._short = (
            list(map(self._example, part)) for part in (works + whole, short)
        )
        sizes = np.array([len(labels) for _, labels in self._long]) * np.repeat(
            [max(1, copies), 1], [len(works), len(whole)]
        )
        self._limits = np.cumsum(sizes) / sizes.sum()

    @staticmethod
    def _example(work):
        return measure_profiles(Texture(work.notes), work.signatures).astype(np.float16), work.keys

    def draw(self, length, short):
        if short:
            profiles, labels = self._short[self.random.integers(len(self._short))]
        else:
            profiles, labels = self._long[np.searchsorted(self._limits, self.random.random())]
        spare = max(0, len(labels) - length)
        first = int(np.clip(self.random.integers(-length // 2, spare + length // 2), 0, spare))
        count = min(length, len(labels))
        crop = np.zeros((length, PROFILES, 12), np.float32), np.zeros((length, 24), np.float32)
        crop[0][:count], crop[1][:count] = profiles[first:][:count], labels[first:][:count]
        return *crop, np.arange(length) < count
