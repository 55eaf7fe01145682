"""The order in which the measures are played: repeats, endings, da capo and dal segno."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from spellwright.musicxml.elements import Element, number
from spellwright.musicxml.score import Score

_MOST_TIMES = 8
"""A file may ask for any number, and playback must end."""


@dataclass
class _Signs:
    """What one measure says of the way through the piece."""

    forward: bool = False
    times: int = 1
    """How often the passage that ends here is played."""
    passes: set[int] = field(default_factory=set)
    """The times through on which it is played, if it lies in an ending."""
    sounds: set[str] = field(default_factory=set)
    """Such as "dacapo" or "fine"."""


def playing_order(score: Score) -> list[int]:
    """Measures by index. After a da capo or dal segno no repeat is taken, as is the custom."""
    signs = _signs(score)
    order: list[int] = []
    taken: Counter[int] = Counter()
    at, start, time_through, returned = 0, 0, 1, False
    while at < len(signs):
        here = signs[at]
        if at != start and (here.forward or (at and signs[at - 1].passes and not here.passes)):
            start, time_through = at, 1
        if _is_repeated(signs, at) and (returned or time_through not in here.passes):
            at += 1
            continue
        order.append(at)
        # An ending leads back once for each of its numbers.
        returns = len(here.passes) if here.passes and here.times > 1 else here.times - 1
        if not returned and taken[at] < min(returns, _MOST_TIMES):
            taken[at] += 1
            at, time_through = start, time_through + 1
        elif returned and "fine" in here.sounds:
            break
        elif not returned and here.sounds & {"dacapo", "dalsegno"}:
            at = 0 if "dacapo" in here.sounds else _first(signs, "segno", 0) or 0
            returned = True
        elif returned and "tocoda" in here.sounds:
            at = _first(signs, "coda", at + 1) or at + 1
        else:
            at += 1
            if here.times > 1 and not here.passes:
                start, time_through = at, 1
    return order or list(range(len(signs)))


def endings(score: Score) -> list[int]:
    """By measure: 1 in a first ending, 2 in a second, and 0 outside the endings."""
    return [min(here.passes, default=0) for here in _signs(score)]


def repeat_signs(score: Score) -> list[tuple[bool, bool]]:
    """By measure: whether a repeat starts before it, and whether one ends after it."""
    return [(here.forward, here.times > 1) for here in _signs(score)]


def _is_repeated(signs: list[_Signs], at: int) -> bool:
    """Whether this measure's ending leads back, and so is not the last."""
    for later in signs[at:]:
        if not later.passes or later.passes != signs[at].passes:
            break
        if later.times > 1:
            return True
    return False


def _first(signs: list[_Signs], sound: str, start: int) -> int | None:
    return next((at for at in range(start, len(signs)) if sound in signs[at].sounds), None)


def _signs(score: Score) -> list[_Signs]:
    """The barlines are read in the first part, where every file has them."""
    signs = [_Signs() for _ in score.measure_numbers]
    passes: set[int] = set()
    for here, measure in zip(signs, score.tree.parts[0].measures, strict=False):
        endings = measure.element.findall("barline/ending")
        for ending in endings:
            if ending.get("type") == "start":
                passes = {
                    int(digits) for digits in re.findall(r"\d{1,2}", ending.get("number", ""))
                }
        here.passes = passes
        for repeat in measure.element.iterfind("barline/repeat"):
            if repeat.get("direction") == "forward":
                here.forward = True
            else:
                here.times = max(int(number(repeat.get("times")) or 2), 2)
        if here.times > 1 or any(ending.get("type") != "start" for ending in endings):
            passes = set()
        here.sounds = _sounds(measure.element)
    _lengthen_endings(signs)
    return signs


def _lengthen_endings(signs: list[_Signs]) -> None:
    """A first ending reaches to the repeat sign before the second, however short its bracket."""
    bracketed = [at for at, here in enumerate(signs) if here.passes]
    for first, second in pairwise(bracketed):
        between = signs[first + 1 : second]
        if signs[first].times == 1 < signs[second - 1].times and min(signs[second].passes) > 1:
            for here in between:
                here.passes = signs[first].passes


def _sounds(measure: Element) -> set[str]:
    names = ("dacapo", "dalsegno", "segno", "fine", "tocoda", "coda")
    return {
        name for sound in measure.iter("sound") for name in names if sound.get(name, "no") != "no"
    }
