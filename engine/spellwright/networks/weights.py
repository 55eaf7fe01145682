"""The trained weights that ship in the resources."""

from functools import cache
from pathlib import Path

import numpy as np

from spellwright.networks.arrays import Weights
from spellwright_resources import FOLDER


@cache
def load(name: str) -> Weights:
    """By its place in the resources, such as `context/keys`."""
    return read(FOLDER / f"{name}.npz")


def read(path: Path) -> Weights:
    with np.load(path, allow_pickle=False) as stored:
        return {name: stored[name].astype(np.float32) for name in stored.files}
