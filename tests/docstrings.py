"""Gives the docstrings' examples `score_of` and `table_of`, which read the music of `scores`."""

from pathlib import Path

import pytest

from spellwright.reading.loading import from_bytes
from tests import scores


def score_of(*parts, **options):
    return from_bytes(scores.musicxml(*parts, **options).encode(), Path("example.musicxml"))


def table_of(*parts, **options):
    return score_of(*parts, **options).notes


@pytest.fixture(scope="session", autouse=True)
def _music_in_docstrings(doctest_namespace):
    doctest_namespace.update(score_of=score_of, table_of=table_of)
