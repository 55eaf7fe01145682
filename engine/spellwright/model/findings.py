"""What proofreading finds. All is at concert pitch."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from spellwright.base.sentences import Sentence, say
from spellwright.model.marks import Mark
from spellwright.theory.pitch import ascii_name

FindingKind = Literal[
    "spelling", "pitch", "rhythm", "missing", "extra", "other", "part-writing", "numeral", "figure"
]
"""Only a teacher adds `other`. The last three are found only in harmony homework."""


def kind_name(kind: FindingKind) -> Sentence:
    return {
        "spelling": say("kind", "spelling"), "pitch": say("kind", "pitch"),
        "rhythm": say("kind", "rhythm"), "missing": say("kind", "missing"),
        "extra": say("kind", "extra"), "other": say("kind", "other"),
        "part-writing": say("kind", "part-writing"), "numeral": say("kind", "numeral"),
        "figure": say("kind", "figure"),
    }[kind]  # fmt: skip


class Pitch(NamedTuple):
    """A spelled pitch. It prints as `F#4`."""

    spelling: int
    midi: int

    def __str__(self) -> str:
        return ascii_name(self.spelling, self.midi)


class Item(NamedTuple):
    """Something that earns points in harmony homework. A connection stands at its later chord."""

    kind: Literal["chord", "connection", "numeral"]
    onset: float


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
    written_numeral: str = ""
    """As typed, where the numeral is at fault. `row` is then the bass note over it."""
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
    """In harmony homework, what was asked for, with the points that each is worth."""

    @property
    def points(self) -> tuple[float, float]:
        """Those earned, and those to be had. A mistake that names no cost takes one.

        No item loses more than it is worth. Outside harmony homework each note is a point.
        """
        left = dict(self.items or ())
        total = self.notes if self.items is None else sum(left.values())
        lost = 0.0
        for each in self.mistakes:
            lost += not each.costs
            for item, cost in each.costs:
                taken = min(cost, left.get(item, 0))
                left[item], lost = left.get(item, 0) - taken, lost + taken
        return max(total - lost, 0), total

    @property
    def percent(self) -> float:
        """The mark. It is rounded down, so that only work that lost nothing has 100."""
        earned, total = self.points
        return 10_000 * earned // (total or 1) / 100

    @property
    def numbered(self) -> list[list[Finding]]:
        """The mistakes under each number of a list. Measures left out together take one."""
        groups: list[list[Finding]] = []
        at_barline: dict[float, list[Finding]] = {}
        for each in self.mistakes:
            left_out = each.row is None and each.length is None and not each.costs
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
