from dataclasses import replace

import pytest

from spellwright.marking.places import measure_phrase
from spellwright_gui.model import places
from tests import scores


@pytest.mark.parametrize(
    ("numbers", "first", "starts"),
    [("0123", "the pickup", [0]), ("0000", "measure 0", [0]), ("1201", "measure 1", [0, 2])],
)
def test_pickups_and_movements_are_told_by_their_numbers(tmp_path, numbers, first, starts):
    score = scores.score(tmp_path, "C4:4 | D4:4 | E4:4 | F4:4")
    notes = replace(score.notes, measures=replace(score.notes.measures, double_bars=(2,)))
    score = replace(score, notes=notes, measure_numbers=tuple(numbers))
    assert measure_phrase(score, 0) == first
    assert [each.start for each in places.movements(score)] == starts
