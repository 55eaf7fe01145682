"""What proofreading finds. All is at concert pitch."""

from dataclasses import dataclass
from math import floor
from typing import Literal, NamedTuple

from spellwright.base.sentences import Sentence, say
from spellwright.model.marks import Mark
from spellwright.theory.pitch import ascii_name

FindingKind = Literal[
    "spelling", "pitch", "rhythm", "missing", "extra", "other",
    "part-writing", "numeral", "figure", "signature", "label",
]  # fmt: skip
"""Only a teacher adds `other`. Those after it are found only where a task is set."""
ItemKind = Literal["chord", "connection", "numeral", "pitch", "rhythm", "answer"]
_DIGITS = 6
"""Enough to hide that weighted points do not add up exactly."""


def kind_name(kind: FindingKind) -> Sentence:
    return {
        "spelling": say("kind", "spelling"), "pitch": say("kind", "pitch"),
        "rhythm": say("kind", "rhythm"), "missing": say("kind", "missing"),
        "extra": say("kind", "extra"), "other": say("kind", "other"),
        "part-writing": say("kind", "part-writing"), "numeral": say("kind", "numeral"),
        "figure": say("kind", "figure"), "signature": say("kind", "signature"),
        "label": say("kind", "label"),
    }[kind]  # fmt: skip


def part_name(kind: ItemKind) -> Sentence:
    """The title of one part of a mark."""
    return {
        "chord": say("part", "Chords"), "connection": say("part", "Connections"),
        "numeral": say("part", "Numerals"), "pitch": say("part", "Pitch"),
        "rhythm": say("part", "Rhythm"), "answer": say("part", "Answers"),
    }[kind]  # fmt: skip


class Pitch(NamedTuple):
    """A spelled pitch. It prints as `F#4`."""

    spelling: int
    midi: int

    def __str__(self) -> str:
        return ascii_name(self.spelling, self.midi)


class Item(NamedTuple):
    """Something that earns points in a task. A connection stands at its later chord."""

    kind: ItemKind
    onset: float | None = None
    """None stands for all the items of its kind, which pay for a slip such as a wrong signature."""
    nth: int = 0
    """Tells apart those at one onset."""


class Change(NamedTuple):
    """Another pitch for a note."""

    row: int
    pitch: Pitch


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A mistake or a doubt about one struck note, or about a place where one is missing."""

    row: int | None
    """None for a missing note, as is `written`."""
    measure: int
    onset: float
    staff: int
    kind: FindingKind
    written: Pitch | None
    right: Pitch | None
    """None for an extra note."""
    reason: str
    """A `Sentence`, unless the teacher typed it."""
    written_rhythm: str = ""
    """In words, such as "dotted quarter, eighth", for a mistake of rhythm. So is `right_rhythm`."""
    right_rhythm: str = ""
    length: float | None = None
    """Of a missing note, in quarter notes. None too if its whole measure is left out."""
    reference_row: int | None = None
    """The model answer's note."""
    rule: str = ""
    """Of part-writing, such as `parallel-fifths`. Its `voices` are named from the top down."""
    voices: tuple[str, ...] = ()
    slip: str = ""
    """In a task with one right answer, the name under which the teacher sets its cost."""
    written_numeral: str = ""
    """As typed, where a numeral or a label is at fault. `row` is then the note over it."""
    right_numeral: str = ""
    lines: tuple[tuple[int, int], ...] = ()
    """Pairs of rows between which the page draws a line, as for parallels."""
    arrow: tuple[int, Change] | None = None
    """From a row, to the pitch that the next note of its voice should have had."""
    mend: tuple[Change, ...] = ()
    """One or two changes that remove the fault and make no other."""
    costs: tuple[tuple[Item, float], ...] = ()
    """The points that it takes from each item, as a mistake."""

    @property
    def respelling(self) -> int | None:
        """The correction that mends it. None if more than the spelling must change."""
        if self.kind == "spelling" and self.written and self.right:
            return self.right.spelling if self.right.midi == self.written.midi else None
        return None


@dataclass(frozen=True, kw_only=True)
class Proofreading:
    """The findings in one score, each kind in the order of its notes."""

    mistakes: tuple[Finding, ...] = ()
    doubts: tuple[Finding, ...] = ()
    notes: int = 0
    """How many struck notes were judged: the model answer's, or none in a MIDI file alone."""
    warnings: tuple[str, ...] = ()
    """What could not be judged. The score has its own, from reading."""
    checked: tuple[str, ...] = ()
    """Sentences that say what was looked for."""
    items: tuple[tuple[Item, float], ...] | None = None
    """In a task, what was asked for, with the points that each is worth."""
    weights: tuple[tuple[ItemKind, float], ...] = ()
    """What the points of a kind of item are multiplied by, if not by 1."""

    @property
    def parts(self) -> dict[ItemKind, tuple[float, float]]:
        """The points earned and to be had for each kind of item, such as pitch and rhythm.

        No item loses more than it is worth.
        """
        left, weights = dict(self.items or ()), dict(self.weights)
        totals: dict[ItemKind, float] = {}
        for item, worth in left.items():
            totals[item.kind] = totals.get(item.kind, 0) + worth
        lost = dict.fromkeys(totals, 0.0)
        for item, cost in (entry for each in self.mistakes for entry in each.costs):
            if item in left:
                cost = min(cost, left[item])
                left[item] -= cost
            if item in left or (item.onset is None and item.kind in lost):
                lost[item.kind] += cost
        return {
            kind: (max(total - lost[kind], 0) * weight, total * weight)
            for kind, total in totals.items()
            if (weight := weights.get(kind, 1))
        }

    @property
    def points(self) -> tuple[float, float]:
        """Those earned, and those to be had. A mistake that names no cost takes one.

        Without a task each note is a point.
        """
        parts = [(self.notes, self.notes)] if self.items is None else self.parts.values()
        earned, total = sum(each[0] for each in parts), sum(each[1] for each in parts)
        return max(earned - sum(not each.costs for each in self.mistakes), 0.0), total

    @property
    def percent(self) -> float:
        """The mark. It is rounded down, so that only work that lost nothing has 100."""
        earned, total = self.points
        return floor(round(10_000 * earned / (total or 1), _DIGITS)) / 100

    @property
    def numbered(self) -> list[list[Finding]]:
        """The mistakes under each number of a list. Measures left out together take one."""
        groups: list[list[Finding]] = []
        at_barline: dict[float, list[Finding]] = {}
        for each in self.mistakes:
            left_out = each.row is None and each.length is None and (each.right or not each.costs)
            group = at_barline.setdefault(each.onset, []) if left_out else []
            if not group:
                groups.append(group)
            group.append(each)
        return groups

    @property
    def marks(self) -> dict[int, Mark]:
        """By row."""
        return {
            finding.row: mark
            for findings, mark in ((self.doubts, Mark.DOUBT), (self.mistakes, Mark.MISTAKE))
            for finding in findings
            if finding.row is not None
        }
