"""Cross-validate sides and signatures by composer: python -m training.context.validation DATA

A few long passages decide the errors on sides, so one fold alone cannot compare two designs.
"""

import argparse
from collections import Counter
from pathlib import Path

import numpy as np

from spellwright.model.analysis import unwatched
from spellwright.model.notes import Ints
from spellwright.networks.arrays import Weights
from spellwright.spellers.context.side_model import potentials
from spellwright.spellers.context.sides import choose_sides, homes
from spellwright.theory.keys import number_of
from spellwright.theory.pitch import ENHARMONIC
from training.context import side_stage
from training.context.keyed import Keyed, keyed
from training.context.signature_changes import signature_changes
from training.data.corpora import KEYBOARD, Corpora
from training.data.repertoire import read_repertoire
from training.fitting import seeded

HALVES = ((2, 3), (0, 1, 4))
"""Of the folds. Chopin is in the one, Scriabin and Debussy in the other."""


def misplaced(seen: Keyed, fifths: Ints) -> int:
    """How many more notes are on the wrong side than with the best choice in every measure."""
    notes, misfit = seen.slices.per_measure().sum(axis=1), seen.misfit
    least = misfit.min(axis=1)
    chosen = misfit[np.arange(len(misfit)), (fifths > 0).astype(int)]
    # A whole piece in its enharmonic twin is no error.
    gaps = fifths - seen.spelled.fifths
    twins = (np.where(gaps == shift, least, 1) for shift in (-ENHARMONIC, ENHARMONIC))
    return round(min(float(notes @ (each - least)) for each in (chosen, *twins)))


def judge(seen: Keyed, side_weights: Weights) -> Counter[str]:
    example = side_stage.sided(seen)
    by_home = {
        home: potentials(example.sounding, spelled, side_weights)
        for home, spelled in zip(homes(number_of(seen.spelled.home)), example.by_home, strict=True)
    }
    blind = choose_sides(seen.passing_keys, by_home, None, unwatched)
    given = choose_sides(seen.passing_keys, by_home, seen.signatures, unwatched)
    counts = signature_changes(seen.signatures, blind.signatures)
    counts["notes"] = len(seen.slices)
    counts["on the wrong side"] = misplaced(seen, blind.fifths)
    counts["on the wrong side, given the signatures"] = misplaced(seen, given.fifths)
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of unpacked corpora")
    corpora = Corpora(parser.parse_args().data)
    pieces = [keyed(piece) for piece in read_repertoire(corpora)]
    material = list(side_stage.material(pieces, corpora.size, seeded(1)))
    counts: Counter[str] = Counter()
    for half in HALVES:
        others = [example for fold, example in material if fold not in half]
        fitted = side_stage.fit_examples(others, corpora.size, seeded(1))
        for seen in pieces:
            if seen.piece.fold in half and seen.piece.source in KEYBOARD:
                counts.update(judge(seen, fitted))
    print("keyboard music:", ", ".join(f"{count:,} {name}" for name, count in counts.items()))


if __name__ == "__main__":
    main()
