"""The stages of training in their order, and where each one's weights go."""

from collections.abc import Callable, Collection
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import torch
from numpy.random import Generator
from threadpoolctl import threadpool_limits

from spellwright.networks import weights
from spellwright.networks.arrays import Weights
from spellwright.spellers.context.estimate import Model
from training.beats import stage as beat_stage
from training.context import agreement_stage, calibration_stage, note_stage, side_stage
from training.context.keyed import keyed
from training.data.corpora import Corpora
from training.data.repertoire import labelled_pieces, read_repertoire
from training.fitting import log, seeded
from training.harmony import mode_stage, network_stage
from training.proofreading import stage as proofreader_stage

SEED = 1
STAGES = ("modes", "harmony", *Model._fields, "proofreader", "beats")
"""In the order in which they need each other."""
ALONE = ("proofreader", "beats")
"""They need no other stage, and none needs them."""


def train(corpora: Corpora, out: Path, chosen: Collection[str]) -> None:
    # Sums over several threads come out in a different order from run to run.
    torch.set_num_threads(1)
    size = corpora.size
    labelled = cache(lambda: labelled_pieces(corpora))
    seen = cache(lambda: list(map(keyed, read_repertoire(corpora))))
    of_context: dict[str, Callable[[Generator], Weights]] = {
        "modes": lambda random: mode_stage.train(corpora, random),
        "harmony": lambda random: network_stage.train(corpora, labelled(), random),
        "sides": lambda random: side_stage.train(seen(), size, random),
        "notes": lambda random: note_stage.train(seen(), size, random),
        "agreement": lambda random: agreement_stage.train(seen(), size, random),
        "calibration": lambda random: calibration_stage.train(seen(), labelled(), size, random),
    }
    for stage in (stage for stage in STAGES if stage in chosen):
        log(f"Training: {stage}")
        random = seeded(SEED)
        # Whatever a stage or the engine loads meanwhile is what the stages before have written.
        with weights.taken_from(out), threadpool_limits(1):
            if stage == "proofreader":
                for name, layers in proofreader_stage.train(corpora, random).items():
                    _save(out / "proofreading" / name, layers)
            elif stage == "beats":
                _save(out / "beats" / "network", beat_stage.train(corpora, random))
            else:
                _save(out / "context" / stage, of_context[stage](random))
    log("Done")


def _save(path: Path, trained: Weights) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    arrays: dict[str, Any] = {name: array.astype(np.float16) for name, array in trained.items()}
    np.savez(path.with_suffix(".npz"), **arrays)  # Packing saves 6%, and slows every start.
