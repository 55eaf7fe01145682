"""What lists, sheets and files say of marked work: a finding's title and cost, and the checks."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from spellwright.base.sentences import Sentence, joined, number, say
from spellwright.marking.homework.assignment import rule_title
from spellwright.model.findings import Finding, Proofreading, part_name

DIGITS = 2
"""Of points, wherever they are written."""
_POINTS = ".10g"


def is_of_numeral(finding: Finding) -> bool:
    """Whether a numeral is wrong or missing. The bass note in its `row` is then not at fault."""
    unnamed = finding.kind == "missing" and {item.kind for item, _ in finding.costs} == {"numeral"}
    return bool(finding.written_numeral or finding.right_numeral or unnamed)


def finding_title(finding: Finding) -> Sentence:
    if name := finding.rule or finding.slip:
        return rule_title(name)
    if is_of_numeral(finding):
        unnamed = say("finding", "Missing numeral")
        return say("finding", "Numeral") if finding.written_numeral else unnamed
    return {
        "spelling": say("finding", "Spelling"), "pitch": say("finding", "Wrong note"),
        "rhythm": say("finding", "Rhythm"), "missing": say("finding", "Missing notes"),
        "extra": say("finding", "Extra note"), "other": say("finding", "Other"),
        "part-writing": say("finding", "Part-writing"),
        "numeral": say("finding", "Against the numeral"),
        "figure": say("finding", "Against the figures"),
        "signature": say("finding", "Key signature"), "label": say("finding", "Label"),
    }[finding.kind]  # fmt: skip


def is_homework(found: Proofreading) -> bool:
    """Whether it is harmony homework, where chords and numerals earn the points, and not notes."""
    return found.items is not None


def is_spelling_only(found: Proofreading) -> bool:
    """Whether nothing else bears on the mark, so that it is no mark for the work as a whole."""
    kinds = {each.kind for each in found.checked if isinstance(each, Sentence)}
    return kinds == {"checked-spelling"} and all(f.kind == "spelling" for f in found.mistakes)


def points_lost(found: Proofreading) -> dict[Finding, float]:
    """By mistake of harmony homework. One takes only what the earlier ones have left."""
    if not is_homework(found):
        return {}
    mistakes = found.mistakes
    left = (replace(found, mistakes=mistakes[:at]).points[0] for at in range(len(mistakes) + 1))
    steps = zip(mistakes, pairwise(left), strict=True)
    return {each: round(before - after, DIGITS) for each, (before, after) in steps}


def points_text(points: float) -> str:
    """
    >>> points_text(28.0), points_text(0.1 + 0.2)
    ('28', '0.3')
    """
    return number(round(points, DIGITS), _POINTS)


def points_for_programs(points: float) -> str:
    """With a decimal point in every language."""
    return format(round(points, DIGITS), _POINTS)


def parts_text(found: Proofreading) -> str:
    """Such as "Pitch 24 of 26 · Rhythm 26 of 26". Empty unless the mark has several parts."""
    parts = [
        say(
            "part-points", "{part} {earned} of {total}",
            part=part_name(kind), earned=points_text(earned), total=points_text(total),
        )
        for kind, (earned, total) in found.parts.items()
    ]  # fmt: skip
    return joined(" · ", parts) if parts[1:] else ""


def checked_in(results: Iterable[Proofreading | None]) -> list[str]:
    """What was checked in any of them, with each sentence once."""
    return list(dict.fromkeys(each for found in results if found for each in found.checked))
