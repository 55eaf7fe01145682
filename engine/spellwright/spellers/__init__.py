"""The spellers by name. Each is a pure function from a Task to an Analysis."""

from collections.abc import Callable
from dataclasses import dataclass

from spellwright.analysis import Analysis
from spellwright.spellers.task import Task


@dataclass(frozen=True)
class Speller:
    title: str
    spell: Callable[[Task], Analysis]
    from_paper: bool
    """Whether `ordering` and `published` mean anything to it."""


SPELLERS: dict[str, Speller] = {}
