"""Rebuild all the weights: python -m training DATA"""

import argparse
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

import numpy as np
import torch
from numpy.random import Generator
from threadpoolctl import threadpool_limits

from spellwright.networks import weights
from spellwright.networks.arrays import Weights
from spellwright.spellers.context.estimate import Model
from spellwright_resources import FOLDER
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
_ALONE = ("proofreader", "beats")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of unpacked corpora")
    parser.add_argument(
        "--out", type=Path, help="a folder for the weights, in place of the shipped ones"
    )
    parser.add_argument(
        "--stages",
        nargs="+",
        choices=STAGES,
        default=STAGES,
        help="train only these, and take the earlier ones from the output folder",
    )
    parser.add_argument(
        "--size",
        type=float,
        default=1.0,
        help="the share of the pieces, exercises and steps to use, such as 0.001 for a trial",
    )
    parser.add_argument(
        "--two-cores",
        action="store_true",
        help="train the stages that stand alone in a second process, to the same weights",
    )
    options = parser.parse_args(arguments)
    if not 0 < options.size <= 1:
        parser.error("--size must be above 0 and at most 1.")
    if options.size < 1 and not options.out:
        parser.error("--size needs --out, so that a trial does not replace the shipped weights.")
    run = partial(train, Corpora(options.data, options.size), options.out or FOLDER)
    try:
        if options.two_cores:
            alone = set(options.stages) & set(_ALONE)
            with ProcessPoolExecutor(1, get_context("spawn")) as second:
                other = second.submit(run, alone)
                run(set(options.stages) - alone)
                other.result()
        else:
            run(options.stages)
    except FileNotFoundError as error:
        raise SystemExit(f"Training needs {error.filename}, which is not there.") from error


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
        "calibration": lambda _: calibration_stage.train([s.piece for s in seen()], labelled()),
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
    np.savez_compressed(path.with_suffix(".npz"), **arrays)


if __name__ == "__main__":
    main()
