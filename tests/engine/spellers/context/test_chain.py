from itertools import pairwise, product

import numpy as np
import pytest

from spellwright.networks import chain

PATHS = list(product(range(3), repeat=5))


@pytest.mark.parametrize("seed", range(5))
def test_marginals_equal_the_sum_over_every_path(seed):
    random = np.random.default_rng(seed)
    scores, moves = random.normal(size=(5, 3)).astype(np.float32), random.random((5, 3, 3))
    expected = np.zeros((5, 3))
    for path in PATHS:
        odds = np.prod([moves[m + 1][step] for m, step in enumerate(pairwise(path))])
        expected[range(5), path] += odds * np.exp(scores[range(5), path].sum())
    chances, total = chain.marginals(scores, moves.__getitem__, lambda _share: None)
    assert chances == pytest.approx(expected / expected[0].sum(), rel=1e-4)
    assert total == pytest.approx(np.log(expected[0].sum()), abs=1e-4)


@pytest.mark.parametrize("seed", range(5))
def test_the_steadiest_path_is_the_best_of_all(seed):
    random = np.random.default_rng(seed)
    gains, costs = random.random((5, 3)), random.random(5) / 2
    best = max(PATHS, key=lambda p: gains[range(5), p].sum() - costs[1:] @ (np.diff(p) != 0))
    assert tuple(chain.steadiest(gains, costs)) == best
