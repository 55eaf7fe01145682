"""How far the harmony network is from the labels of some excerpts, with some evidence hidden."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from spellwright.harmony.features import FACTS, MEASURE_PROFILES, PROFILES, SIGNATURE
from spellwright.networks.harmony_network import BASS, CHANGE, CHORD, CLOSE, KEY
from training.data.analysed import UNKNOWN
from training.fitting import Parameters, quick_type
from training.harmony import network
from training.harmony.examples import ByFrame, ByMeasure, Example

MEASURES_A_STEP, FRAMES_A_STEP = 704, 768
"""The same in every step, since PyTorch prepares anew for each size."""
DROPOUT = 0.1
SIGNATURE_WEIGHT, CLOSE_WEIGHT = 0.3, 4.0
WITH_FRAMES_WEIGHT = 0.25
"""Of the keys of measures that come with frames. Those pieces are few, and drawn often."""
UNTOLD = 0.4
"""How often the frames get no summary. The first half knows this music, and is less sure of any
other."""
_SIGNATURE, _FERMATA = PROFILES.index("signature"), FACTS.index("fermata")
_BARLINE = FACTS.index("before a double bar")


def loss(parameters: Parameters, drawn: Sequence[tuple[Example, float]]) -> Tensor:
    """Each excerpt has the weight of its phrase keys. Those with frames come first."""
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
