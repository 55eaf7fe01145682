"""What proofreading finds. All is at concert pitch."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from spellwright.base.sentences import Sentence, say
from spellwright.model.marks import Mark
from spellwright.theory.pitch import ascii_name

FindingKind = Literal["spelling", "pitch", "rhythm", "missing", "extra", "other"]
"""Only a teacher adds `other`, as for parallel fifths."""


def kind_name(kind: FindingKind) -> Sentence:
    return {
        "spelling": say("kind", "spelling"), "pitch": say("kind", "pitch"),
        "rhythm": say("kind", "rhythm"), "missing": say("kind", "missing"),
        "extra": say("kind", "extra"), "other": say("kind", "other"),
    }[kind]  # fmt: skip


class Pitch(NamedTuple):
    """A spelled pitch. It prints as `F#4`."""

    spelling: int
    midi: int

    def __str__(self) -> str:
        return ascii_name(self.spelling, self.midi)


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

    @property
    def percent(self) -> float:
        """The mark: each mistake costs one note. Rounded down, so that only no mistake has 100."""
        return 10_000 * max(self.notes - len(self.mistakes), 0) // max(self.notes, 1) / 100

    @property
    def numbered(self) -> list[list[Finding]]:
        """The mistakes under each number of a list. Measures left out together take one."""
        groups: list[list[Finding]] = []
        at_barline: dict[float, list[Finding]] = {}
        for each in self.mistakes:
            left_out = each.row is None and each.length is None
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
