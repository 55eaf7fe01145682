"""The spellers by name. Each is a pure function from a Task to an Analysis."""

from dataclasses import dataclass
from importlib import import_module

from spellwright.model.analysis import Analysis
from spellwright.spellers.task import Spell, Task


@dataclass(frozen=True)
class Speller:
    """One spelling algorithm, as users choose it."""

    title: str
    spell: Spell
    from_paper: bool
    """Whether `ordering`, `scales` and `published` mean anything to it."""


def _on_first_use(module: str, function: str = "spell") -> Spell:
    """Most runs use one speller, and a short run is largely spent on imports."""

    def spell(task: Task) -> Analysis:
        analysis: Analysis = getattr(import_module(f"{__name__}.{module}"), function)(task)
        return analysis

    return spell


SPELLERS = {
    "context": Speller("Context", _on_first_use("context"), from_paper=False),
    "pse": Speller("PSE", _on_first_use("paper", "spell_pse"), from_paper=True),
    "ps13b": Speller("PS13b", _on_first_use("paper", "spell_ps13b"), from_paper=True),
}
