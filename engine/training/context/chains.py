"""The summed odds of all paths through many chains of sides and signatures, with a gradient.

PyTorch is slow to differentiate a loop over measures. So NumPy runs the forward and the backward
pass, and the gradient is taken from one step of every measure at once, between their results.
"""

from typing import Any

import numpy as np
import torch
from torch import Tensor

from spellwright.model.notes import Ints
from spellwright.spellers.context.side_model import Potentials

_FLOOR = 1e-13
"""The least odds, so that no product of two underflows."""


def log_totals(odds: Potentials, demands: Tensor, lengths: Ints) -> Tensor:
    """Chains by conditions: the log of the summed odds.

    The chains lie end to end in `odds`. `demands` is added to the states, and is measures by sides
    by conditions by signatures.
    """
    starts = np.cumsum(lengths) - lengths
    chain = np.repeat(np.arange(len(lengths)), lengths)
    opens = torch.tensor(np.isin(np.arange(len(chain)), starts))
    states: Tensor = odds.states + odds.opening * opens[:, None, None]
    states = states[:, :, None] + demands
    highest = states.detach().amax(dim=(1, 3), keepdim=True)
    fits = (states - highest).clip(min=np.log(_FLOOR)).exp()
    keeping, changing, leaving, entering, jumps = (torch.exp(part) for part in odds[2:])
    moves = (keeping, changing, leaving[:, None, None], entering[:, None, None])
    jumps = jumps * (1 - torch.eye(len(jumps)))

    plain = [part.detach().numpy() for part in (fits, jumps, *moves)]
    forward, backward, sums = map(torch.tensor, _passes(starts, lengths, *plain))
    keeping, changing, leaving, entering = moves
    reached = _step(forward.roll(1, 0), keeping.mT, changing.mT, leaving, entering, jumps)
    reached = torch.where(opens[:, None, None, None], 1, reached)
    ones = (reached * fits * backward).sum(dim=(1, 3))
    logs = (sums.log() + highest)[:, 0, :, 0] + ones - ones.detach()
    return torch.zeros(len(lengths), logs.shape[1]).index_add(0, torch.tensor(chain), logs)


def _step(odds: Any, keeping: Any, changing: Any, first: Any, last: Any, jumps: Any) -> Any:
    """Carries odds across a barline. The same serves both ways, on arrays and on tensors."""
    by_side = (len(odds), 2, -1)
    jumped = ((odds * first).reshape(-1, len(jumps)) @ jumps).reshape(odds.shape) * last
    return (keeping @ odds.reshape(by_side) + changing @ jumped.reshape(by_side)).reshape(
        odds.shape
    )


def _passes(starts: Ints, lengths: Ints, fits: Any, jumps: Any, *moves: Any) -> tuple[Any, ...]:
    """The forward odds, scaled to 1; the backward odds, over the same scale; and that scale."""
    # Sorted by place in the chain, the longest chain first, each step reads one slice.
    place = np.arange(len(fits)) - np.repeat(starts, lengths)
    order = np.lexsort((-np.repeat(lengths, lengths), place))
    edges = np.searchsorted(place[order], np.arange(lengths.max() + 1)).tolist()
    steps = [
        (slice(before, before + stop - start), slice(start, stop))
        for before, start, stop in zip([0, *edges], edges, edges[1:], strict=False)
    ]
    fits, keeping, changing, leaving, entering = (part[order] for part in (fits, *moves))
    keeping_on, changing_on = keeping.swapaxes(1, 2).copy(), changing.swapaxes(1, 2).copy()

    forward, sums = fits.copy(), np.empty_like(fits[:, :1, :, :1])
    for before, now in steps:
        if now.start:
            forward[now] *= _step(
                forward[before],
                keeping_on[now],
                changing_on[now],
                leaving[now],
                entering[now],
                jumps,
            )
        sums[now] = forward[now].sum(axis=(1, 3), keepdims=True)
        forward[now] = forward[now] / sums[now] + _FLOOR**2

    backward, scaled = 1 / sums + 0 * fits, 1 / sums
    for before, now in steps[:0:-1]:
        ahead = backward[now] * fits[now]
        backward[before] = scaled[before] * _step(
            ahead, keeping[now], changing[now], entering[now], leaving[now], jumps.T
        )
    back = np.argsort(order)
    return forward[back], backward[back], sums[back]
