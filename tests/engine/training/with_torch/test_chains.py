from itertools import product

import numpy as np
import torch

from spellwright.spellers.context.side_model import Potentials
from training.context import chains


def path_odds(odds, demands, first, path):
    total = odds.opening[first][path[0]]
    for measure, (side, signature) in enumerate(path, first):
        total = total + odds.states[measure, side, signature] + demands[measure, side, 0, signature]
        if measure > first:
            side_before, before = path[measure - first - 1]
            moves = odds.keeping if before == signature else odds.changing
            total = total + moves[measure, side_before, side]
            if before != signature:
                total = total + odds.leaving[measure, before] + odds.entering[measure, signature]
                total = total + odds.jumps[before, signature]
    return total


def test_totals_and_their_gradients_are_those_of_the_sums_over_all_paths():
    torch.manual_seed(1)
    lengths = np.array([1, 3, 2])
    shapes = [(6, 2, 3), (6, 2, 3), (6, 2, 2), (6, 2, 2), (6, 3), (6, 3), (3, 3)]
    odds = Potentials(*(torch.randn(shape, requires_grad=True) for shape in shapes))
    demands, states = torch.randn(6, 2, 1, 3), list(product(range(2), range(3)))
    expected = torch.stack(
        [
            torch.stack(
                [path_odds(odds, demands, first, path) for path in product(states, repeat=length)]
            ).logsumexp(0)
            for first, length in zip(np.cumsum(lengths) - lengths, lengths, strict=True)
        ]
    )
    totals = chains.log_totals(odds, demands, lengths)[:, 0]
    assert torch.allclose(totals, expected, atol=1e-4)
    gradients = (torch.autograd.grad(each.sum(), odds) for each in (totals, expected))
    assert all(torch.allclose(a, b, atol=1e-4) for a, b in zip(*gradients, strict=True))
