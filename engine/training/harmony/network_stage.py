"""Trains the harmony network on excerpts, drawn from each source by its share."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from torch import Tensor

from spellwright.networks.arrays import Weights
from training.data.analysed import Analysed, is_held_out
from training.data.cadences import Cadenced, labelled_cadences
from training.data.corpora import SYMPHONIES, Corpora, Piece, some
from training.data.variants import version
from training.exercises.harmony import chorale, keyboard_piece, modulation_exercise
from training.fitting import as_arrays, fit, log, quick_type, scaled, seeded
from training.harmony import key_stage, network, validation
from training.harmony.examples import FORMS, Example, excerpt, of_analysis, of_cadences, of_piece
from training.harmony.losses import FRAMES_A_STEP, MEASURES_A_STEP, loss
from training.harmony.sources import read_analysed


class Source(NamedTuple):
    """How much a kind of music counts. Exercises are short, so they are drawn more often."""

    share: float
    versions: int
    key_weight: float = 1.0


SOURCES = {
    "songs": Source(0.25, 3),
    "textbook": Source(0.3, 4),
    "classical": Source(0.1, 3),
    # Their analysts seldom change key, where a harmony class would.
    "variations": Source(0.07, 1, 0.15),
    "symphonies": Source(0.03, 1, 0.15),
    "chorales": Source(0.06, 8),
    "hymns": Source(0.07, 2),
    "keyboard": Source(0.02, 2),
    "generated": Source(0.2, 1),
    "easy pieces": Source(0.11, 1),
    "modulations": Source(0.35, 1),
    "passing keys": Source(0.09, 1),
    "tunes": Source(0.04, 1),
    "cadences": Source(0.25, 1),
    "sparse cadences": Source(0.01, 1),
}
STEPS, RATE, DECAY = 8000, 6e-3, 0.1
ANALYSED_WEIGHT, UNLABELLED_WEIGHT = 2.0, 0.15
"""Against a model-labelled piece's 1. An unlabelled one teaches only signatures."""
_FITTING_SEED = 1
"""Its own, so that a change to the examples leaves the starting weights as they are."""
_GENERATED = ((chorale, 2000), (modulation_exercise, 4000), (keyboard_piece, 1000))


def train(corpora: Corpora, labelled: Sequence[Piece], random: Generator) -> Weights:
    analysed, cadenced = read_analysed(corpora, labelled), labelled_cadences(corpora)
    by_measure = Pool(measure_examples([p for p in labelled if not p.held_out], random))
    by_frame = Pool(by_share(frame_examples(analysed, cadenced, corpora.size, random)))
    trained = fitted(by_measure, by_frame, corpora.size, seeded(_FITTING_SEED))
    trained = key_stage.train(labelled, trained, corpora.size)

    checks = some(list(filter(validation.is_for_validation, analysed)), "held-out analysis")
    runs = [validation.run(piece, trained) for piece in checks]
    validation.report(runs)
    held_out = [each for each in cadenced if is_held_out(each.name) and each.source != SYMPHONIES]
    validation.report_cadences(held_out, trained)
    return {**trained, **validation.calibration(runs)}


class Pool:
    """Examples, each with its chance of being drawn and the weight of its phrase keys."""

    def __init__(self, entries: Sequence[tuple[Example, float, float]]) -> None:
        self._examples, odds, self._key_weights = zip(*entries, strict=True)
        self._limits = np.cumsum(odds) / np.sum(odds)

    def draw(self, rows: int, random: Generator) -> list[tuple[Example, float]]:
        """Excerpts with at least so many frames, or measures if they have no frames."""
        drawn = []
        while rows > 0:
            at = int(np.searchsorted(self._limits, random.random()))
            part = excerpt(self._examples[at], random, rows)
            rows -= len((part.frames or part.measures).profiles)
            drawn.append((part, self._key_weights[at]))
        return drawn


def measure_examples(
    pieces: Sequence[Piece], random: Generator
) -> list[tuple[Example, float, float]]:
    """Pieces without labels come only as they stand."""
    entries = []
    for piece in pieces:
        length = max(1, len(piece.signatures) / 96)
        if not piece.keys.any():
            entries.append((of_piece(piece), length * UNLABELLED_WEIGHT, 0.0))
            continue
        odds = length * (ANALYSED_WEIGHT if piece.analysed else 1)
        for form, chances in FORMS.items():
            entries += [(of_piece(form(piece, random)), odds * chance, 0.0) for chance in chances]
    return entries


def frame_examples(
    pieces: Sequence[Analysed], cadenced: Sequence[Cadenced], size: float, random: Generator
) -> dict[str, list[Example]]:
    by_source: dict[str, list[Example]] = {}
    generated = [make(random) for make, count in _GENERATED for _ in range(scaled(count, size))]
    for piece in [*pieces, *generated]:
        for _ in range(0 if piece.held_out else SOURCES[piece.source].versions):
            made = of_analysis(version(piece, random), piece)
            by_source.setdefault(piece.source, []).append(made)
    for each in cadenced:
        if not is_held_out(each.name):
            source = "sparse cadences" if each.source == SYMPHONIES else "cadences"
            by_source.setdefault(source, []).append(of_cadences(each))
    return by_source


def by_share(by_source: dict[str, list[Example]]) -> list[tuple[Example, float, float]]:
    """Long pieces count for more, but not in proportion."""
    entries = []
    for name, own in by_source.items():
        lengths = [len(each.frames.facts) for each in own if each.frames]
        log(f"{name}: {sum(lengths):,} frames")
        odds = SOURCES[name].share * np.sqrt(lengths) / np.sqrt(lengths).sum()
        entries += [(*each, SOURCES[name].key_weight) for each in zip(own, odds, strict=True)]
    return entries


def fitted(by_measure: Pool, by_frame: Pool, size: float, random: Generator) -> Weights:
    parameters = network.starting_parameters()

    def loss_of_step() -> Tensor:
        drawn = by_frame.draw(FRAMES_A_STEP, random)
        read = sum(len(each.measures.keys) for each, _ in drawn)
        drawn += by_measure.draw(MEASURES_A_STEP - read, random)
        return loss({name: each.to(quick_type()) for name, each in parameters.items()}, drawn)

    hidden = [name for name in parameters if name[:-1].endswith(("values", "gates"))]
    fit(parameters, loss_of_step, scaled(STEPS, size), RATE, DECAY, lambda: "", hidden)
    return as_arrays(parameters)
