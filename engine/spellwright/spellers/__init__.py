"""The spellers by name. Each is a pure function from a Task to an Analysis."""

from collections.abc import Callable
from dataclasses import dataclass

from spellwright.analysis import Analysis
from spellwright.spellers import context
from spellwright.spellers.paper import ps13b, pse
from spellwright.spellers.task import Task


@dataclass(frozen=True)
class Speller:
    title: str
    spell: Callable[[Task], Analysis]
    from_paper: bool
    """Whether `ordering` and `published` mean anything to it."""


SPELLERS = {
    "context": Speller("Context", context.spell, from_paper=False),
    "pse": Speller("PSE", pse.spell, from_paper=True),
    "ps13b": Speller("PS13b", ps13b.spell, from_paper=True),
}
