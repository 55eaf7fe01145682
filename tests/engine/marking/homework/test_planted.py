"""Seeded exercises from the benchmark, whose judge shares no code with the checker."""

import pytest

from benchmarks.part_writing.cases import Marked, faultless_case, planted_case
from benchmarks.part_writing.judge import MISTAKES

SEED = 0


@pytest.mark.parametrize("number", range(25))
def test_a_faultless_exercise_gets_full_marks(number, tmp_path):
    marked = Marked(faultless_case(SEED, number), tmp_path)
    assert (marked.result.mistakes, marked.result.percent) == ((), 100), str(marked.case)


@pytest.mark.parametrize("number", range(2))
@pytest.mark.parametrize("rule", MISTAKES)
def test_a_planted_fault_is_the_only_mistake(rule, number, tmp_path):
    marked = Marked(planted_case(SEED, number, rule), tmp_path)
    assert marked.named(), str(marked.case)
    assert all(marked.has_right_voices(each) for each in marked.named())
    assert not marked.others()
    assert marked.result.percent < 100
