import numpy as np

from spellwright.spellers.paper import local_keys as ranking
from spellwright.theory.keys import KEYS, Key

C, G, F_SHARP = Key(0, "major"), Key(1, "major"), Key(6, "major")


def local_keys(cheap_keys, pins=None):
    """In C major, for measures in which one key is cheapest. None is an empty measure."""
    by_cost = np.array([[0 if key == cheap else 29 for key in KEYS] for cheap in cheap_keys])
    sounding = np.array([cheap is not None for cheap in cheap_keys])
    assumed = np.full((len(cheap_keys), 1), KEYS.index(C))
    opens = np.arange(len(cheap_keys)) == 0
    found = ranking.choose(
        ranking.key_set_of(KEYS), by_cost, sounding, assumed, opens, pins or {}, float
    )
    return [KEYS[place] for place in found[:, 0]]


def test_tied_keys_share_the_best_of_their_ranks():
    table = np.array([[[1, 0, 0], [0, 5, 9], [0, 5, 9], [0, 6, 0]]])
    assert ranking.cost_ranks(table).tolist() == [[3, 0, 0, 2]]


def test_a_near_key_is_taken_and_a_far_one_is_not():
    assert local_keys([G, C, F_SHARP]) == [G, C, C]


def test_an_empty_measure_keeps_the_previous_key():
    assert local_keys([None, G, None]) == [C, G, G]


def test_a_pinned_key_draws_the_next_measure_along():
    assert local_keys([C, F_SHARP], {0: F_SHARP}) == [F_SHARP, F_SHARP]
