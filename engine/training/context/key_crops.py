"""Runs of measures for the key networks to learn from, out of works and their variants."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.random import Generator

from spellwright.harmony.features import measure_profiles
from spellwright.model.notes import Ints
from spellwright.music.slices import Slices
from spellwright.networks.arrays import Float32s
from training.data import variants
from training.data.works import Work

LONGEST, SHORTEST = 96, 16
ANALYSED_WEIGHT, UNLABELLED_WEIGHT = 3.0, 0.15
"""Against a model-labelled work's 1. An unlabelled one teaches only signatures."""
_FORMS: tuple[Callable[[Work, Generator], Work], ...] = (
    *[variants.short_variant] * 4,
    *[variants.any_variant] * 2,
    lambda work, _: work,
)
_FORM_CHANCES = (*[0.075] * 4, *[0.125] * 2, 0.45)


class Crops:
    """The works in all their forms, from which runs of measures are drawn."""

    def __init__(self, works: Sequence[Work], random: Generator) -> None:
        self._random = random
        self._forms = [[_example(form(work, random)) for form in _FORMS] for work in works]
        weights = [max(1, len(work.keys) / LONGEST) * _weight(work) for work in works]
        self._limits = np.cumsum(weights) / np.sum(weights)

    def draw(self, measures: int) -> tuple[Float32s, Float32s, Ints]:
        """At least so many measures: their profiles, their labels and their crop's number."""
        random, crops = self._random, []
        while measures > 0:
            forms = self._forms[np.searchsorted(self._limits, random.random())]
            profiles, labels = forms[random.choice(len(forms), p=_FORM_CHANCES)]
            length = np.clip(measures, SHORTEST, LONGEST)
            spare = max(0, len(labels) - length)
            # Starting beyond either end gives openings and endings their fair share.
            first = np.clip(random.integers(-length // 2, spare + length // 2), 0, spare)
            crops.append((profiles[first:][:length], labels[first:][:length]))
            measures -= len(crops[-1][1])
        profiles, labels = zip(*crops, strict=True)
        numbers = np.repeat(np.arange(len(crops)), [len(part) for part in labels])
        return np.concatenate(profiles, dtype=np.float32), np.concatenate(labels), numbers


def _weight(work: Work) -> float:
    if work.analysed:
        return ANALYSED_WEIGHT
    return 1.0 if work.keys.any() else UNLABELLED_WEIGHT


def _example(work: Work) -> tuple[Any, Float32s]:
    return measure_profiles(Slices(work.notes), work.signatures).astype(np.float16), work.keys
