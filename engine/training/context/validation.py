"""Cross-validate sides and signatures by composer: python -m training.context.validation DATA

A few long passages decide the errors on sides, so one fold alone cannot compare two designs.
"""

import argparse
from collections import Counter
from pathlib import Path

import numpy as np

from spellwright.model.analysis import unwatched
from spellwright.model.notes import Floats, Ints
from spellwright.networks.arrays import Weights
from spellwright.spellers.context.side_model import potentials
from spellwright.spellers.context.sides import choose_sides, homes, reading_costs
from spellwright.theory.keys import MOST_SHARPS, number_of
from spellwright.theory.pitch import ENHARMONIC
from training.context import side_stage
from training.context.keyed import Keyed, keyed
from training.context.signature_changes import signature_changes
from training.data.corpora import KEYBOARD, Corpora
from training.data.repertoire import read_repertoire
from training.fitting import seeded

HALVES = ((2, 3), (0, 1, 4))
"""Of the folds. Chopin is in the one, Scriabin and Debussy in the other."""


def misplaced(seen: Keyed, fifths: Ints) -> Floats:
    """By measure: how many more notes are on the wrong side than with the best choice."""
    notes, misfit = seen.slices.per_measure().sum(axis=1), seen.misfit
    least = misfit.min(axis=1)
    chosen = misfit[np.arange(len(misfit)), (fifths > 0).astype(int)]
    # A whole piece in its enharmonic twin is no error.
    gaps = fifths - seen.spelled.fifths
    twins = (np.where(gaps == shift, least, 1) for shift in (-ENHARMONIC, ENHARMONIC))
    return np.asarray(min((notes * (each - least) for each in (chosen, *twins)), key=np.sum))


def judge(seen: Keyed, side_weights: Weights) -> Counter[str]:
    example, keys = side_stage.sided(seen), seen.passing_keys
    by_home = {}
    for home, spelled in zip(homes(number_of(seen.spelled.home)), example.by_home, strict=True):
        odds = potentials(example.sounding, spelled, side_weights)
        by_home[home] = odds._replace(states=odds.states - reading_costs(keys, home))
    blind = choose_sides(keys, by_home, None, unwatched)
    given = choose_sides(keys, by_home, seen.signatures, unwatched)
    counts = signature_changes(seen.signatures, blind.signatures)
    counts["notes"] = len(seen.slices)
    plain = np.abs(seen.spelled.fifths) <= MOST_SHARPS
    for how, fifths in (("blind", blind.fifths), ("given the signatures", given.fifths)):
        wrong = misplaced(seen, fifths)
        unreadable = plain & (np.abs(fifths) > MOST_SHARPS)
        counts[f"on the wrong side ({how})"] = round(wrong.sum())
        counts[f"of them beyond seven signs ({how})"] = round(wrong[unreadable].sum())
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
