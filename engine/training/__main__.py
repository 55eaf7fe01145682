"""Rebuild all the weights: python -m training DATA"""

import argparse
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import torch
from threadpoolctl import threadpool_limits

from spellwright.networks import weights
from spellwright.networks.arrays import Weights
from spellwright.spellers.context.estimate import Model
from spellwright_resources import FOLDER
from training.beats import stage as beat_stage
from training.context import (
    agreement_stage,
    calibration_stage,
    key_stage,
    note_stage,
    side_stage,
)
from training.context.keyed import Keyed, keyed
from training.data.repertoire import read_repertoire
from training.data.works import read_works
from training.fitting import say, seeded
from training.harmony import chord_stage, mode_stage
from training.harmony.sources import read_analysed
from training.proofreading import stage as proofreader_stage

SEED = 1
STAGES = ("keys", "chords", "modes", *Model._fields, "proofreader", "beats")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of unpacked corpora")
    parser.add_argument("--out", type=Path, default=FOLDER / "context")
    parser.add_argument(
        "--stages",
        nargs="+",
        choices=STAGES,
        default=STAGES,
        help="train only these, and take the earlier ones from the output folder",
    )
    options = parser.parse_args()
    # Sums over several threads come out in a different order from run to run.
    torch.set_num_threads(1)
    threadpool_limits(1)
    works = read_works(options.data)
    options.out.mkdir(exist_ok=True)

    def stored(name: str) -> Weights:
        return weights.read(options.out / f"{name}.npz")

    @cache
    def seen() -> list[Keyed]:
        key_weights = stored("keys")
        return [keyed(work, key_weights) for work in read_repertoire(options.data)]

    stages: dict[str, Callable[[np.random.Generator], Weights]] = {
        "keys": lambda random: key_stage.train(works, random),
        "chords": lambda random: chord_stage.train(
            read_analysed(options.data), stored("keys"), random
        ),
        "modes": lambda random: mode_stage.train(options.data, random),
        "sides": lambda random: side_stage.train(seen(), stored("keys"), random),
        "notes": lambda random: note_stage.train(seen(), stored("keys"), stored("sides"), random),
        "agreement": lambda random: agreement_stage.train(
            seen(), stored("keys"), stored("sides"), stored("notes"), random
        ),
        "calibration": lambda _: calibration_stage.train(
            [work for work in read_repertoire(options.data) if work.held_out][::5],
            [work for work in works if work.held_out and not work.analysed and work.keys.any()],
            stored("keys"),
            Model._make([*map(stored, Model._fields[:-1]), {}]),
        ),
    }
    for name, train in stages.items():
        if name in options.stages:
            say(f"Training: {name}")
            arrays: dict[str, Any] = {
                key: value.astype(np.float16) for key, value in train(seeded(SEED)).items()
            }
            np.savez_compressed(options.out / f"{name}.npz", **arrays)
    elsewhere = None if options.out == FOLDER / "context" else options.out
    if "beats" in options.stages:
        beat_stage.rebuild(options.data, elsewhere, SEED)
    if "proofreader" in options.stages:
        proofreader_stage.train(options.data, elsewhere, SEED)
    say("Done")


if __name__ == "__main__":
    main()
