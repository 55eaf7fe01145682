"""One student's work."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from hashlib import sha256
from pathlib import Path
from typing import get_args
from weakref import WeakValueDictionary

from spellwright.base.arguments import checked
from spellwright.base.errors import SpellwrightError, check_choice, own_fault
from spellwright.base.sentences import joined, listed, say, say_count
from spellwright.marking.classwork.decisions import (
    Added,
    Decisions,
    FindingId,
    Place,
    decided,
    finding_of,
    place_of,
    place_of_row,
    saved_shift,
    with_ids,
)
from spellwright.marking.classwork.grading import Grading
from spellwright.marking.classwork.hand_ins import Attempt, HandIn, one_file
from spellwright.marking.homework.assignment import Assignment
from spellwright.marking.proofreading import proofread
from spellwright.marking.summary import DIGITS
from spellwright.model.findings import Finding, FindingKind, Pitch, Proofreading
from spellwright.musicxml.score import Score
from spellwright.reading.loading import from_bytes
from spellwright.theory.names import Naming
from spellwright.theory.pitch import pitch_class

_MOST_LISTED = 3


class _Scores(WeakValueDictionary[tuple[bytes, Path, int | None], Score]):
    """A work's score, for as long as anything else holds it. A copy starts empty."""

    def __reduce__(self) -> tuple[type["_Scores"], tuple[()]]:
        return _Scores, ()


@dataclass(frozen=True, eq=False, kw_only=True)
class Work:
    """A student's file with its marking. Each decision gives a new one.

    It holds the file's bytes and not its score, which takes many times the memory.
    """

    path: Path
    data: bytes = field(default=b"", repr=False)
    piece: int | None = field(default=None, repr=False)
    decisions: Decisions = field(default_factory=Decisions, repr=False)
    found: Proofreading | None = field(default=None, repr=False)
    """Before the teacher's decisions. None until it is marked, or if it cannot be."""
    proofreading: Proofreading | None = field(default=None, repr=False)
    """After them."""
    warnings: tuple[str, ...] = ()
    error: str = ""
    hand_in: HandIn = field(default_factory=HandIn, repr=False)
    chosen: bool = field(default=False, repr=False)
    """Whether the teacher has chosen this attempt, so that a later one does not replace it."""
    others: tuple["Work", ...] = field(default=(), repr=False)
    """The attempts that have counted before, each with what was decided about it."""
    caveat: str = field(default="", repr=False)
    """That its class was saved with another assignment than it is marked by."""
    grading: Grading = field(default_factory=Grading, repr=False)
    """Its class's."""
    _scores: _Scores = field(default_factory=_Scores, repr=False)

    @property
    def name(self) -> str:
        return self.decisions.name or self.hand_in.student or self.path.stem

    @property
    def mark(self) -> float | None:
        """Out of the class's total: the typed one, or else that of its points. None for no mark."""
        if self.decisions.percent is not None:
            return round(self.decisions.percent * self.grading.total / 100, DIGITS)
        found = None if why_no_mark(self) else self.proofreading
        return self.grading.mark(*found.points) if found else None

    @property
    def attempt(self) -> Attempt:
        """The file that counts."""
        attempts = (*self.hand_in.attempts, *one_file(self.path).attempts)
        return next(each for each in attempts if each.file.path == self.path)

    @property
    def score(self) -> Score:
        """Read anew, unless the last one is still in use."""
        key = self.data, self.path, self.piece
        score = self._scores.get(key) or from_bytes(self.data, self.path, piece=self.piece)
        return self._scores.setdefault(key, score)

    @cached_property
    def digest(self) -> str:
        return digest_of(self.data)

    @checked
    def without_mistake(self, finding: Finding) -> "Work":
        """Dismiss a mistake or a doubt."""
        score, decisions = self.score, self.decisions
        added = tuple(each for each in decisions.added if finding_of(score, each) != finding)
        if added != decisions.added:
            return self.deciding(replace(decisions, added=added))
        dismissed = decisions.dismissed | {self._id(score, finding)}
        return self.deciding(replace(decisions, dismissed=dismissed))

    def counting(self, doubt: Finding) -> "Work":
        """Make a doubt a mistake, with its own rule, mend and cost."""
        counted = self.decisions.counted | {self._id(self.score, doubt)}
        return self.deciding(replace(self.decisions, counted=counted))

    @checked
    def with_mistake(
        self,
        row: int,
        kind: FindingKind,
        reason: str = "",
        right: tuple[int, int] | None = None,
        right_rhythm: str = "",
    ) -> "Work":
        """Add one. `right` is a spelling and a MIDI number. A missing note sounds with `row`."""
        check_choice(say("argument", "kind of mistake"), kind, get_args(FindingKind))
        if right is None and kind == "missing":
            raise SpellwrightError(say("no-pitch", "A missing note needs its pitch."))
        if right is not None and pitch_class(right[0]) != right[1] % 12:
            raise SpellwrightError(
                say("odd-pitch", "The right note's spelling and MIDI number do not agree.")
            )
        score = self.score
        place, shift = self._place(score, row), saved_shift(score, int(row))
        wanted = None if right is None else Pitch(int(right[0]), int(right[1]) + shift)
        new = Added(place, kind, wanted, right_rhythm, reason)
        added = tuple(dict.fromkeys((*self.decisions.added, new)))
        return self.deciding(replace(self.decisions, added=added))

    @checked
    def with_comment(self, text: str, on: Finding | int | None = None) -> "Work":
        """On a finding, on a row, or on the whole. An empty text removes it."""
        if on is None:
            return replace(self, decisions=replace(self.decisions, comment=text))
        score = self.score
        place = place_of(score, on) if isinstance(on, Finding) else self._place(score, on)
        comments = {**self.decisions.note_comments, place: text}
        kept = {place: words for place, words in comments.items() if words}
        return replace(self, decisions=replace(self.decisions, note_comments=kept))

    def with_mark(self, mark: float | None) -> "Work":
        """Overrule the mark, or with None go back to that of its points."""
        percent = None if mark is None else 100 * mark / self.grading.total
        return replace(self, decisions=replace(self.decisions, percent=percent))

    def graded_by(self, grading: Grading) -> "Work":
        work = replace(self, grading=grading)
        same = grading.dismissed == self.grading.dismissed
        return work if same else work.deciding(work.decisions)

    def with_attempt(self, path: Path) -> "Work":
        """Let another file count, unmarked. It need not be one that was handed in."""
        if path == self.path:
            return self
        tried = {each.path: each for each in (*self.others, replace(unmarked(self), others=()))}
        hand_in, work = self.hand_in, tried.pop(path, Work(path=path))
        known = {each.file.path for each in hand_in.attempts}
        new = (one_file(each).attempts[0] for each in (self.path, path) if each not in known)
        return replace(
            work,
            hand_in=replace(
                hand_in,
                student=hand_in.student or self.path.stem,
                attempts=(*hand_in.attempts, *new),
            ),
            decisions=replace(work.decisions, name=self.decisions.name),
            chosen=False,
            grading=self.grading,
            others=tuple(tried.values()),
        )

    def deciding(self, decisions: Decisions) -> "Work":
        found = self.found and self.grading.without_dismissed(self.found)
        result = found and decided(self.score, found, decisions)
        return replace(self, decisions=decisions, proofreading=result)

    def _id(self, score: Score, finding: Finding) -> FindingId:
        ids = dict(with_ids(score, self.found)) if self.found else {}
        if finding not in ids:
            raise SpellwrightError(
                say("no-finding", "That is no finding in the work of {name}.", name=self.name)
            )
        return ids[finding]

    def _place(self, score: Score, row: int) -> Place:
        notes = score.notes
        if not 0 <= row < len(notes):
            raise SpellwrightError(
                say("no-row", "The work of {name} has no note {row}.", name=self.name, row=row)
            )
        return place_of_row(score, int(notes.struck_row[int(row)]))


def digest_of(data: bytes) -> str:
    return sha256(data).hexdigest() if data else ""


def work_of(hand_in: HandIn) -> Work:
    return Work(path=hand_in.attempts[0].file.path, hand_in=hand_in)


def unmarked(work: Work) -> Work:
    return replace(work, found=None, proofreading=None, warnings=(), error="")


def marked(
    work: Work,
    reference: Score | None,
    naming: Naming,
    assignment: Assignment | None = None,
    write: Callable[[Work], None] | None = None,
) -> Work:
    """Reads the file unless the work has its bytes. A failure becomes the work's error.

    `write` gets the result while its score is still at hand.
    """
    work = unmarked(work)
    try:
        read = replace(work, data=work.data or work.attempt.file.read())
        score, work = read.score, read  # A broken file is not kept, so its next version is read.
        asked = vars(assignment) if assignment else {}
        found = proofread(score, reference=reference, naming=naming, **asked)
        warnings = (*_remarks(work), *score.warnings, *found.warnings)
        if not (reference or assignment) and (kept := len(score.corrections.spellings)):
            warnings += (
                say_count(
                    "kept-notes",
                    "{count} note is corrected or kept in it, and so not judged.",
                    "{count} notes are corrected or kept in it, and so not judged.",
                    kept,
                ),
            )
        result = replace(work, found=found, warnings=warnings).deciding(work.decisions)
        if write:
            write(result)
        return result
    except SpellwrightError as error:
        return replace(work, error=error.args[0])
    except Exception as error:
        return replace(work, error=str(own_fault(error)))


def _remarks(work: Work) -> Iterator[str]:
    if work.caveat:
        yield work.caveat
    if others := [each.name for each in work.hand_in.attempts if each.file.path != work.path]:
        yield say(
            "several-files", "“{file}” counts. Also handed in: {others}.",
            file=work.attempt.name, others=listed(others, _MOST_LISTED),
        )  # fmt: skip
    if work.attempt.file.name_is_guessed and not work.decisions.name:
        yield say("guessed-name", "The zip does not say how its names are encoded: check this one.")


def why_no_mark(work: Work) -> str:
    """Empty if it has one."""
    if work.error or work.proofreading is None:
        return work.error or say("unmarked", "Not marked yet.")
    return "" if work.proofreading.notes else joined(" ", work.proofreading.warnings)
