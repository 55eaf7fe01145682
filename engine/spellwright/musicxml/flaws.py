"""Saying what was repaired in a score, and what is left out of its analysis."""

from collections.abc import Iterable, Sequence

from spellwright.base.sentences import listed
from spellwright.musicxml.tree import Part

_MOST_NAMED = 5
_LONGEST_NUMBER = 12


def left_out_kinds(parts: Sequence[Part]) -> str:
    return " and ".join(sorted({kind for part in parts for kind in part.left_out}))


def reading_warnings(parts: Sequence[Part], numbers: Sequence[str]) -> tuple[str, ...]:
    """One sentence for the kinds of note that are not spelled, and one for each kind of flaw."""
    kinds = left_out_kinds(parts)
    found = [f"Left as written and out of the analysis: {kinds}."] if kinds else []
    flaws: dict[str, set[int]] = {}
    for part in parts:
        for index, flaw in part.flaws:
            flaws.setdefault(flaw, set()).add(index)
    found += [
        f"In {_measures(numbers[i] for i in sorted(at))}, {flaw}." for flaw, at in flaws.items()
    ]
    return tuple(found)


def _measures(numbers: Iterable[str]) -> str:
    names = [" ".join(number.split())[:_LONGEST_NUMBER] for number in numbers]
    return f"measure{'s' * (len(names) > 1)} {listed(names, _MOST_NAMED)}"
