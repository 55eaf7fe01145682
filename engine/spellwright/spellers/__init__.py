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


def _late(module):  # type: ignore
    import importlib

    return lambda task: importlib.import_module(f"spellwright.spellers.{module}").spell(task)


SPELLERS = {
    "context": Speller("Context", _late("context"), from_paper=False),
    "pse": Speller("PSE", _late("paper.pse"), from_paper=True),
    "ps13b": Speller("PS13b", _late("paper.ps13b"), from_paper=True),
}
