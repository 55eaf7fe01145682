"""Trains the harmony network on excerpts, drawn from each source by its share."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor
from torch.nn import functional

from spellwright.harmony.features import FACTS, MEASURE_PROFILES, PROFILES, SIGNATURE
from spellwright.networks.arrays import Weights
from spellwright.networks.harmony_network import BASS, CHANGE, CHORD, CLOSE, KEY
from training.data.analysed import UNKNOWN, Analysed, is_held_out
from training.data.cadences import Cadenced, labelled_cadences
from training.data.corpora import SYMPHONIES, Corpora, Piece, some
from training.data.variants import version
from training.exercises.harmony import chorale, keyboard_piece, modulation_exercise
from training.fitting import Parameters, as_arrays, fit, log, quick_type, scaled, seeded
from training.harmony import key_stage, network, validation
from training.harmony.examples import (
    FORMS,
    ByFrame,
    ByMeasure,
    Example,
    excerpt,
    of_analysis,
    of_cadences,
    of_piece,
)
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
STEPS, MEASURES_A_STEP, FRAMES_A_STEP = 8000, 704, 768
"""The same in every step, since PyTorch prepares anew for each size."""
RATE, DECAY, DROPOUT = 6e-3, 0.1, 0.1
ANALYSED_WEIGHT, UNLABELLED_WEIGHT = 2.0, 0.15
"""Against a model-labelled piece's 1. An unlabelled one teaches only signatures."""
SIGNATURE_WEIGHT, CLOSE_WEIGHT = 0.3, 4.0
WITH_FRAMES_WEIGHT = 0.25
"""Of the keys of measures that come with frames. Those pieces are few, and drawn often."""
UNTOLD = 0.4
"""How often the frames get no summary. The first half knows this music, and is less sure of any
other."""
_FITTING_SEED = 1
"""Its own, so that a change to the examples leaves the starting weights as they are."""
_GENERATED = ((chorale, 2000), (modulation_exercise, 4000), (keyboard_piece, 1000))
_SIGNATURE, _FERMATA = PROFILES.index("signature"), FACTS.index("fermata")
_BARLINE = FACTS.index("before a double bar")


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
        return _loss({name: each.to(quick_type()) for name, each in parameters.items()}, drawn)

    hidden = [name for name in parameters if name[:-1].endswith(("values", "gates"))]
    fit(parameters, loss_of_step, scaled(STEPS, size), RATE, DECAY, lambda: "", hidden)
    return as_arrays(parameters)


def _joined(
    parts: Sequence[ByMeasure] | Sequence[ByFrame], rows: int
) -> tuple[list[Tensor], Tensor]:
    """So many rows of the columns laid end to end, and each row's excerpt."""
    columns = [torch.from_numpy(np.concatenate(each)[:rows]) for each in zip(*parts, strict=True)]
    lengths = [len(part.profiles) for part in parts]
    return columns, torch.from_numpy(np.repeat(np.arange(len(parts)), lengths)[:rows])


def _kept(excerpt: Tensor, *shape: int, lost: float = DROPOUT) -> Tensor:
    """A mask that is the same throughout each excerpt."""
    return (torch.rand(int(excerpt[-1]) + 1, *shape) > lost).to(quick_type())[excerpt]


def _dropout(excerpt: Tensor, *shape: int, lost: float = DROPOUT) -> Tensor:
    return _kept(excerpt, *shape, lost=lost) / (1 - lost)


def _loss(parameters: Parameters, drawn: Sequence[tuple[Example, float]]) -> Tensor:
    """The excerpts with frames come first."""
    (profiles, keys), excerpt = _joined([each.measures for each, _ in drawn], MEASURES_A_STEP)
    frames = [each.frames for each, _ in drawn if each.frames]
    signatures, profiles = profiles[:, SIGNATURE].float(), profiles.to(quick_type())
    profiles *= _dropout(excerpt, MEASURE_PROFILES, 1)

    # The signature is often hidden, and sometimes wrong, so that it is evidence and not law.
    fate = torch.rand(len(drawn), 1)[excerpt]
    has_frames = (excerpt < len(frames))[:, None]
    hidden = fate > torch.where(has_frames, 0.5, 0.3)
    wrong = signatures.roll(int(torch.randint(1, 12, ())), dims=1)
    shown = (torch.where(fate < 0.03, wrong, signatures) * ~hidden).to(quick_type())
    profiles[:, SIGNATURE] = shown

    kept = _dropout(excerpt, 1, network.WIDTHS["measures"], lost=2 * DROPOUT)
    heard = network.of_measures(parameters, profiles, excerpt, kept)
    key_loss = -(keys * heard.keys.log_softmax(-1)).sum(dim=2)
    signature_loss = -signatures * heard.signatures.log_softmax(-1) * (hidden & ~has_frames)
    losses = (key_loss * torch.where(has_frames, WITH_FRAMES_WEIGHT, 1)).sum(dim=1)
    losses += SIGNATURE_WEIGHT * signature_loss.sum(dim=1)
    first_measure = torch.searchsorted(excerpt, torch.arange(len(frames)))
    key_weights = torch.tensor([weight for _, weight in drawn])
    of_frames = _frame_loss(parameters, frames, first_measure, heard.summary, shown, key_weights)
    return 2 * losses.mean() + of_frames


def _frame_loss(
    parameters: Parameters,
    frames: Sequence[ByFrame],
    first_measure: Tensor,
    summary: Tensor,
    signatures: Tensor,
    key_weights: Tensor,
) -> Tensor:
    (profiles, facts, measure, targets, closes), excerpt = _joined(frames, FRAMES_A_STEP)
    profiles, facts = profiles.to(quick_type()), facts.to(quick_type())
    measure = (measure + first_measure[excerpt]).clip(max=len(summary) - 1)
    profiles[:, _SIGNATURE] = signatures[measure]
    profiles *= _kept(excerpt, len(PROFILES), 1, lost=DROPOUT / 2)
    # A MIDI file has neither.
    facts[:, [_FERMATA, _BARLINE]] *= _kept(excerpt, 2, lost=0.3)
    told = summary.index_select(0, measure) * _kept(excerpt, 1, 1, lost=UNTOLD)
    kept = _dropout(excerpt, 1, network.WIDTHS["frames"])
    outputs = network.of_frames(parameters, profiles, facts, told, excerpt, kept)

    def surprise(scores: Tensor, column: int) -> Tensor:
        return functional.cross_entropy(
            scores.flatten(1), targets[:, column], ignore_index=UNKNOWN, reduction="none"
        )

    changes = functional.binary_cross_entropy_with_logits(
        outputs[:, CHANGE].mean(dim=1), targets[:, 3].clip(min=0).float(), reduction="none"
    )
    close = functional.pad(outputs[:, CLOSE].amax(dim=2), (1, 0)).log_softmax(1)
    return (
        1.5 * key_weights[excerpt] * surprise(outputs[:, KEY], 0)
        + surprise(outputs[:, CHORD], 1)
        + 0.5 * surprise(outputs[:, BASS], 2)
        + changes * (targets[:, 3] != UNKNOWN)
        - CLOSE_WEIGHT * close.masked_fill(~closes, -1e4).logsumexp(1)
    ).mean()
