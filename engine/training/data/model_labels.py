"""The model-labelled keys of the training works. docs/training.md says how they were made."""

from pathlib import Path

import numpy as np

from spellwright.networks.arrays import Float32s
from spellwright.networks.key_network import PASSING, SECTION
from spellwright.theory import pitch
from spellwright.theory.keys import Key, number_of

FILES = {
    PASSING: Path(__file__).with_name("model-labelled-passing-keys.txt"),
    SECTION: Path(__file__).with_name("model-labelled-established-keys.txt"),
}


def read_labels(text: str) -> dict[str, dict[int, Key]]:
    """For each work's name, the measures (from 0) on which its keys start."""
    lines = (line.split() for line in text.splitlines() if line and not line.startswith("#"))
    return {name: dict(map(_change, changes)) for name, *changes in lines}


def _change(word: str) -> tuple[int, Key]:
    measure, key = word.split(":")
    tonic = pitch.from_letter(key[0].upper(), key[1:].count("#") - key[1:].count("b"))
    return int(measure) - 1, Key(tonic, "major" if key[0].isupper() else "minor")


def as_chances(changes: dict[int, Key], measures: int) -> Float32s:
    """One level of `Work.keys`."""
    keys = np.zeros((measures, 24), np.float32)
    for measure, key in sorted(changes.items()):
        keys[measure:] = np.arange(24) == number_of(key)
    return keys
