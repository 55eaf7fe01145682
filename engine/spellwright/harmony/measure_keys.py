"""The sounding key of every measure and of the piece.

A sounding key is numbered 12 * minor + its signature modulo 12, so C major is 0 and A minor 12.
A network scores the profiles as seen from each of the 12 signatures, which makes it the same
in every transposition. Several networks, trained apart, are averaged.

Every measure has a key on two levels. The passing key follows tonicizations of a few measures, and
notes are spelled in it. The established key changes only at a true modulation, and users see it.
"""

import numpy as np

from spellwright.harmony.key_rules import TONIC
from spellwright.model.analysis import Progress, stage
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Floats, Ints
from spellwright.music.slices import Texture
from spellwright.networks import chain
from spellwright.networks.arrays import (
    IMPOSSIBLE,
    Float32s,
    Weights,
    dense,
    one_hot,
    shares,
    softmax,
)
from spellwright.theory.keys import number_of

LEVELS = PASSING, ESTABLISHED = 0, 1
DILATIONS = (1, 2, 4, 8, 16, 1)
"""How far each layer of the network looks to either side, in measures."""
ROTATIONS = (np.arange(12)[:, None] + np.arange(12)) % 12
"""Row r lists the pitch classes from r on."""
MEMBERS = "members."
"""Starts the name of each array that has one entry for each network."""
_CHUNK = 512
_HOME_PULL = 0.7
"""A pinned key of the piece doubles its odds in every measure."""

_MINOR, _SIGNATURE = np.divmod(np.arange(24), 12)
RELATIONS = 24 * _MINOR[:, None] + 12 * _MINOR + (_SIGNATURE - _SIGNATURE[:, None]) % 12
"""Numbers the 48 ways in which one key can stand to another."""


def key_scores(profiles: Float32s, weights: Weights, progress: Progress) -> Float32s:
    """Measures by levels by keys: the log of each chance, before smoothing."""
    margin = sum(DILATIONS)
    layers = {name.removeprefix(MEMBERS): weights[name] for name in weights if MEMBERS in name}
    members = [dict(zip(layers, own, strict=True)) for own in zip(*layers.values(), strict=True)]
    parts = []
    for start in range(0, len(profiles), _CHUNK):
        progress(start / len(profiles))
        first = max(0, start - margin)
        chunk = profiles[first : start + _CHUNK + margin]
        rotated = chunk[:, :, ROTATIONS].transpose(0, 2, 1, 3).reshape(len(chunk) * 12, -1)
        scores = np.mean([_network(rotated, member) for member in members], axis=0)
        parts.append(scores[start - first :][:_CHUNK])
    return np.log(softmax(np.concatenate(parts)))


def _network(rotated: Float32s, weights: Weights) -> Float32s:
    """Gated convolutions along the measures. Each also sees the strongest of the 12 rivals."""
    hidden = np.maximum(dense(rotated, weights, "profiles"), 0)
    for layer, dilation in enumerate(DILATIONS):
        before, here, after = weights[f"mix{layer}"]
        offset = 12 * dilation
        strongest = hidden.reshape(-1, 12, hidden.shape[1]).max(axis=1)
        mixed = hidden @ here + dense(strongest, weights, f"rivals{layer}").repeat(12, axis=0)
        mixed[offset:] += hidden[:-offset] @ before
        mixed[:-offset] += hidden[offset:] @ after
        values, gates = np.split(mixed, 2, axis=1)
        hidden += values / (1 + np.exp(-gates.clip(min=-60)))
    by_signature = dense(hidden, weights, "key").reshape(-1, 12, 2 * len(LEVELS))
    return by_signature.transpose(0, 2, 1).reshape(-1, len(LEVELS), 24)


def local_chances(
    scores: Float32s, pins: Corrections, weights: Weights, progress: Progress
) -> Floats:
    """Measures by levels by keys, given that keys last and move to their relations."""
    evidence = scores.copy()
    if pins.key:
        evidence[..., number_of(pins.key)] += _HOME_PULL
    for measure, key in pins.local_keys.items():
        evidence[measure] = IMPOSSIBLE
        evidence[measure, :, number_of(key)] = 0

    def smoothed(level: int) -> Floats:
        moves = np.exp(weights["moves"][level].astype(np.float64))[RELATIONS]
        share = stage(progress, level / len(LEVELS), (level + 1) / len(LEVELS))
        return chain.marginals(
            evidence[:, level] * weights["trust"][level], lambda _: moves, share
        )[0]

    passing = smoothed(PASSING)
    # Who pins a passing key wants it named for as long as it lasts.
    stay = chain.stays(passing.argmax(axis=1))
    pinned = np.isin(stay, stay[list(pins.local_keys)])
    evidence[pinned, ESTABLISHED] = evidence[pinned, PASSING]
    return np.stack([passing, smoothed(ESTABLISHED)], axis=1)


def home_evidence(texture: Texture, chances: Floats) -> Float32s:
    """For each key, what speaks for it as the key of the piece."""
    first, last = texture.measure[0], texture.measure[-1]
    local = chances[first : last + 1, ESTABLISHED]
    fifth = max(1, len(local) // 5)
    parts = (local, local[:2], local[:8], local[:fifth], local[-fifth:], local[-2:])
    prevalence = np.sqrt([part.mean(axis=0) for part in parts])
    by_relation = np.take_along_axis(prevalence[:, None], _RELATED[None], axis=2)
    last_bass: Ints = 7 * texture.midi[texture.measure == last].min(keepdims=True) % 12
    ends = np.stack(
        [
            one_hot(last_bass, 0, 11)[0],
            shares(texture.sounding[-1]),
            shares(texture.sounding[:8].sum(axis=0)),
        ]
    )
    from_tonic = ends[:, ROTATIONS[TONIC]]
    columns = [part.transpose(1, 0, 2).reshape(24, -1) for part in (by_relation, from_tonic)]
    return np.concatenate(columns, axis=1, dtype=np.float32)


def home_key(texture: Texture, chances: Floats, weights: Weights) -> int:
    return int((home_evidence(texture, chances) * weights["home"][_MINOR]).sum(axis=1).argmax())


_RELATED = np.argsort(RELATIONS % 24, axis=1)
"""Row k lists all keys in the order of their relation to k."""
