"""The trained weights that ship in the resources."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import numpy as np

from spellwright.networks.arrays import Weights
from spellwright_resources import FOLDER

_folder = FOLDER


@cache
def load(name: str) -> Weights:
    """By its place in the resources, such as `context/harmony`."""
    return read(_folder / f"{name}.npz")


@contextmanager
def taken_from(folder: Path) -> Iterator[None]:
    """Meanwhile `load` reads another folder, so that a stage of training sees those before it."""
    global _folder
    before, _folder = _folder, folder
    load.cache_clear()
    try:
        yield
    finally:
        _folder = before
        load.cache_clear()


def read(path: Path) -> Weights:
    with np.load(path, allow_pickle=False) as stored:
        return {name: stored[name].astype(np.float32) for name in stored.files}
