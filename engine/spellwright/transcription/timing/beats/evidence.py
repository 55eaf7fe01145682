"""From the network's chances and the user's taps and marks to the scores of a path of beats."""

import numpy as np

from spellwright.model.notes import Floats, Ints
from spellwright.networks.arrays import Float32s

_BEAT_BONUS = 1.0
"""Most onsets are no beats, which the network's odds count against each of them."""
_PLACE_WEIGHT, _PLACE_DOUBT = 0.6, 0.03
"""How much its say on the place in the measure counts, and the chance that it is quite wrong."""
_TAP_GAIN, _DOUBT_UNDER_TAPS = 10.0, 1.5
"""Where the user taps, the network's odds are capped, and only choose among onsets near a tap."""
_LIKE_REACH, _CHANCE_LIKENESS = 3, 0.2
"""The onsets on each side that are compared, and the cosine that unrelated places reach."""


def beat_odds(place: Float32s, nearness: Floats | None) -> Floats:
    """(onsets,) The gain from each being a beat."""
    odds: Floats = np.logaddexp.reduce(place[:, 1:], axis=1) - place[:, 0] + _BEAT_BONUS
    if nearness is None:
        return odds
    tapped = odds.clip(-_DOUBT_UNDER_TAPS, _DOUBT_UNDER_TAPS) + _TAP_GAIN * (nearness - 0.5)
    return np.where(np.isnan(nearness), odds, tapped)


def place_scores(place: Float32s, counts: Ints) -> Floats:
    """(onsets, places) Given that an onset is a beat, the gain from each place in the measure."""
    which = np.exp(place[:, 1:] - np.logaddexp.reduce(place[:, 1:], axis=1, keepdims=True))
    count, known = counts[:, None], which.shape[1]
    # In a longer measure than the network knows, only its downbeats count.
    chances = np.repeat((1 - which[:, :1]) / (count - 1).clip(1), max(known, counts.max()), axis=1)
    chances[:, :known] = np.where(count <= known, which, chances[:, :known])
    chances[:, 0] = which[:, 0]
    scores: Floats = _PLACE_WEIGHT * np.log(chances * count + _PLACE_DOUBT)
    return scores


def likeness(features: Float32s, examples: tuple[int, ...]) -> Floats:
    """(onsets,) From 0 to 1, how closely the music around each is like that at one of these."""
    if not examples:
        return np.zeros(len(features))
    scaled = (features - features.mean(axis=0)) / (features.std(axis=0) + 0.2)
    padded = np.pad(scaled, ((_LIKE_REACH, _LIKE_REACH), (0, 0)))
    products, powers = np.zeros((len(features), len(examples))), np.zeros(len(features))
    for shift in range(2 * _LIKE_REACH + 1):
        moved = padded[shift : shift + len(features)]
        products += moved @ moved[list(examples)].T
        powers += (moved**2).sum(axis=1)
    cosines = products / (np.sqrt(powers[:, None] * powers[list(examples)]) + 1e-6)
    alike: Floats = (cosines.max(axis=1) - _CHANCE_LIKENESS).clip(0) / (1 - _CHANCE_LIKENESS)
    return alike
