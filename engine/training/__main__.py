"""Rebuild all the weights: python -m training DATA"""

import argparse
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

from spellwright_resources import FOLDER
from training.data.corpora import Corpora
from training.stages import ALONE, STAGES, train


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
            alone = set(options.stages) & set(ALONE)
            with ProcessPoolExecutor(1, get_context("spawn")) as second:
                other = second.submit(run, alone)
                run(set(options.stages) - alone)
                other.result()
        else:
            run(options.stages)
    except FileNotFoundError as error:
        raise SystemExit(f"Training needs {error.filename}, which is not there.") from error


if __name__ == "__main__":
    main()
