"""The proofreader's stage of `python -m training`. It needs no other stage."""

from pathlib import Path
from typing import Any

import numpy as np

from spellwright_resources import FOLDER
from training.fitting import say, seeded
from training.proofreading import networks
from training.proofreading.pieces import read_split, with_exercises
from training.proofreading.validation import validate

_THRESHOLDS = (0.3, 0.5, 0.7, 0.8, 0.85, 0.9, 0.95, 0.98)


def train(data: Path, out: Path | None, seed: int) -> None:
    """Without `out`, the shipped weights are replaced."""
    say("Training: proofreader")
    out = out or FOLDER / "proofreading"
    random = seeded(seed)
    training, validation = read_split(data)
    surroundings = networks.fit_surroundings(
        networks.surroundings_examples(with_exercises(training, random), random), random
    )
    usage = networks.fit_usage(
        networks.usage_examples(with_exercises(training, random), surroundings, random), random
    )
    out.mkdir(exist_ok=True)
    for name, layers in (("surroundings", surroundings), ("usage", usage)):
        arrays: dict[str, Any] = {key: value.astype(np.float16) for key, value in layers.items()}
        np.savez_compressed(out / f"{name}.npz", **arrays)
    for kind, pieces in validation.items():
        chances = validate(pieces.values(), surroundings, usage)
        for threshold in _THRESHOLDS:
            say(f"{kind}, {chances.at(threshold)}")
