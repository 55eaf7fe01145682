"""What the teacher has decided for the whole class, and how a percentage becomes a mark."""

from dataclasses import dataclass, replace
from math import ceil, floor
from typing import Any, Literal, get_args

from spellwright.marking.summary import DIGITS, is_homework, is_of_numeral
from spellwright.model.findings import Finding, Proofreading

Rounding = Literal["down", "nearest", "up"]
FINEST_STEP, HIGHEST_TOTAL = 0.01, 1000
_EXACT = 6
"""Digits enough to hide that binary fractions are not exact."""


@dataclass(frozen=True, kw_only=True)
class Grading:
    """By default the mark is the percentage."""

    total: float = 100
    step: float = FINEST_STEP
    """Marks are rounded to its multiples."""
    rounding: Rounding = "down"
    comments: tuple[str, ...] = ()
    """The bank of those that are kept for other students."""
    dismissed: frozenset[str] = frozenset()
    """For everybody, also in work that comes later. Each is a `shared_name`."""

    def mark(self, earned: float, points: float) -> float:
        """
        >>> Grading(total=20, step=0.5, rounding="nearest").mark(37, 42)
        17.5
        """
        if earned >= points > 0:  # Even if the total is no multiple of the step.
            return self.total
        steps = round(self.total * earned / (points or 1) / self.step, _EXACT)
        whole = {"down": floor(steps), "nearest": floor(steps + 0.5), "up": ceil(steps)}
        return min(round(whole[self.rounding] * self.step, DIGITS), self.total)

    def without_dismissed(self, found: Proofreading) -> Proofreading:
        if not self.dismissed:
            return found
        mistakes, doubts = (
            tuple(each for each in kind if shared_name(found, each) not in self.dismissed)
            for kind in (found.mistakes, found.doubts)
        )
        return replace(found, mistakes=mistakes, doubts=doubts)


def shared_name(found: Proofreading, finding: Finding) -> str:
    """The same for every student who made this mistake. It is saved, so it must not change.

    In harmony homework each has their own voicing, so only the rule and the beat must agree.
    """
    at = f"{finding.kind} at {round(finding.onset, 4):.10g}"
    if finding.slip:  # Another version of a drill has another question at this place.
        return f"{at}: {finding.slip} {finding.right_numeral or finding.right}"
    if is_homework(found):
        return f"{at}: {finding.rule or 'numeral' * is_of_numeral(finding)}"
    if finding.reference_row is not None:
        at = f"{finding.kind} in note {finding.reference_row}"
    return f"{at}: {finding.right or finding.written}"


def encoded_grading(grading: Grading) -> dict[str, Any]:
    return vars(grading) | {"dismissed": sorted(grading.dismissed)}


def decoded_grading(fields: dict[str, Any]) -> Grading:
    """What is left out has its default. Raises ValueError or TypeError if it is damaged."""
    fields = vars(Grading()) | fields
    grading = Grading(
        total=float(fields["total"]),
        step=float(fields["step"]),
        rounding=fields["rounding"],
        comments=tuple(fields["comments"]),
        dismissed=frozenset(fields["dismissed"]),
    )
    if not (
        all(FINEST_STEP <= each <= HIGHEST_TOTAL for each in (grading.total, grading.step))
        and grading.rounding in get_args(Rounding)
        and all(isinstance(each, str) for each in (*grading.comments, *grading.dismissed))
    ):
        raise ValueError
    return grading
