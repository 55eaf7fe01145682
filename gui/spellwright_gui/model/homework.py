"""What the window says of harmony homework: its mark, and each finding in a teacher's words."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import replace
from typing import NamedTuple

from spellwright import Finding, Proofreading, Score
from spellwright.base.sentences import Sentence, joined, listed, say, say_count, translated
from spellwright.marking import summary
from spellwright.marking.homework.assignment import rule_title
from spellwright.marking.places import moment_name, singer_title, staff_name, voice_name
from spellwright.marking.summary import finding_title, is_of_numeral, points_lost
from spellwright.model.marks import Mark
from spellwright.music.voices import names_of
from spellwright.theory.names import Naming
from spellwright_gui.model.sheets import tag_of
from spellwright_gui.model.words import mark_text

_MOST_INITIALS = 3


class FindingText(NamedTuple):
    """The words about one finding."""

    mark: Mark
    title: str
    moment: str
    voices: str
    lost: float
    """In points. Those of all findings add up to what the work has lost."""
    reason: str

    @property
    def cost(self) -> str:
        """For a column."""
        if self.mark is Mark.DOUBT:
            return say("no-cost", "doubt")
        return "\N{MINUS SIGN}" * bool(self.lost) + summary.points_text(self.lost)

    @property
    def verdict(self) -> Sentence:
        if self.mark is Mark.DOUBT:
            return say("free-doubt", "A doubt, which costs nothing.")
        if not self.lost:
            return say("free-mistake", "A mistake, which costs no further point.")
        return say_count(
            "cost", "A mistake, which costs {count:g} point.",
            "A mistake, which costs {count:g} points.", self.lost,
        )  # fmt: skip


class Report(NamedTuple):
    """What stands under the music on paper."""

    mark: str
    checked: str
    findings: list[FindingText]


def ids_of(score: Score, found: Proofreading) -> dict[Finding, Hashable]:
    from spellwright.marking.classwork.decisions import with_ids  # The first page does not wait.

    return dict(with_ids(score, found))


def without(score: Score, found: Proofreading, dismissed: Collection[Hashable]) -> Proofreading:
    if not dismissed:
        return found
    ids = ids_of(score, found)
    return _only(found, lambda each: ids[each] not in dismissed)


def on_notes(found: Proofreading) -> Proofreading:
    """Without the findings that are marked at a numeral."""
    return _only(found, lambda each: not is_of_numeral(each))


def _only(found: Proofreading, wanted: Callable[[Finding], bool]) -> Proofreading:
    mistakes, doubts = (tuple(filter(wanted, kind)) for kind in (found.mistakes, found.doubts))
    return replace(found, mistakes=mistakes, doubts=doubts)


def row_for(score: Score, finding: Finding) -> int:
    """Its note, or for a missing one the next."""
    if finding.row is not None:
        return finding.row
    return min(bisect_left(score.notes.onset, finding.onset), len(score.notes) - 1)


def place_among(findings: Sequence[Finding], chosen: Finding | None, row: int) -> int | None:
    """That of the chosen finding, however it has been reworded, or else of one about the note."""

    def gist(each: Finding) -> object:
        return each.onset, each.row, each.kind, each.rule, each.voices, is_of_numeral(each)

    def on_a_line(each: Finding) -> bool:
        return any(row in line for line in each.lines) or (each.arrow or [None])[0] == row

    tests: list[Callable[[Finding], object]] = [
        lambda each: each is chosen,
        lambda each: chosen and gist(each) == gist(chosen),
        lambda each: each.row == row and not is_of_numeral(each),
        on_a_line,
    ]
    return next((at for test in tests for at, each in enumerate(findings) if test(each)), None)


def points_text(found: Proofreading) -> Sentence:
    earned, total = map(summary.points_text, found.points)
    return say_count(
        "points-of",
        "{earned} of {total} point",
        "{earned} of {total} points",
        found.points[1],
        earned=earned,
        total=total,
    )


def text_of(score: Score, found: Proofreading, finding: Finding) -> FindingText:
    if finding not in found.mistakes:
        return _text(score, finding, None)
    at = found.mistakes.index(finding)  # The costs of all the others would hold the window up.
    before, after = (replace(found, mistakes=found.mistakes[:n]).points[0] for n in (at, at + 1))
    return _text(score, finding, round(before - after, summary.DIGITS))


def _text(score: Score, finding: Finding, lost: float | None) -> FindingText:
    return FindingText(
        Mark.DOUBT if lost is None else Mark.MISTAKE,
        finding_title(finding),
        moment_name(score, finding.onset, finding.measure, title=True),
        voices_of(score, finding),
        lost or 0.0,
        translated(finding.reason),
    )


def voices_of(score: Score, finding: Finding, short: bool = False) -> str:
    """Empty where no one voice is at fault. `short` is for a narrow column."""
    if short and len(finding.voices) > _MOST_INITIALS:
        return say("voices", "All")
    if short and len(finding.voices) > 1:
        initials = {
            "soprano": say("initial", "S"), "alto": say("initial", "A"),
            "tenor": say("initial", "T"), "bass": say("initial", "B"),
        }  # fmt: skip
        return "–".join(initials[each] for each in finding.voices)
    if finding.voices:
        return listed(list(map(singer_title, finding.voices)))
    if finding.row is None:
        return staff_name(score, finding.staff)
    if is_of_numeral(finding) or finding.right is None:
        return ""
    singers = names_of(score.notes, finding.row)
    return listed(list(map(singer_title, singers))) if singers else voice_name(score, finding.row)


def tags_of_homework(score: Score, found: Proofreading, naming: Naming) -> dict[int, str]:
    """What a teacher would write by each note. A doubt is a question, and yields to a mistake."""
    tags: dict[int, str] = {}
    for findings, ending in ((found.doubts, "?"), (found.mistakes, "")):
        words: dict[int, dict[str, None]] = {}
        for each in findings:
            if each.row is not None:
                words.setdefault(each.row, {})[_tag(score, each, naming) + ending] = None
        tags |= {row: ", ".join(each) for row, each in words.items()}
    return tags


def _tag(score: Score, finding: Finding, naming: Naming) -> str:
    if finding.rule:
        return _short_rule(finding.rule)
    if finding.right or finding.kind in ("missing", "extra", "rhythm"):
        return tag_of(score, finding, naming)
    return finding_title(finding) if finding.slip else say("tag", "chord")


def _short_rule(name: str) -> Sentence:
    return {
        "parallel-fifths": say("tag", "5ths"),
        "parallel-octaves": say("tag", "8ves"),
        "doubled-leading-note": say("tag", "doubled"),
        "doubled-seventh": say("tag", "doubled"),
        "missing-third": say("tag", "no 3rd"),
        "unresolved-seventh": say("tag", "resolve"),
        "unresolved-leading-note": say("tag", "resolve"),
        "spacing": say("tag", "spacing"),
        "melodic-interval": say("tag", "interval"),
        "range": say("tag", "range"),
        "contrary-perfects": say("tag", "contrary"),
        "hidden-perfects": say("tag", "hidden"),
        "unequal-fifths": say("tag", "unequal"),
        "crossing": say("tag", "crossed"),
        "overlap": say("tag", "overlap"),
        "false-relation": say("tag", "false relation"),
        "six-four": say("tag", "six-four"),
    }.get(name) or rule_title(name)


def report_of(
    score: Score, found: Proofreading, counts: str, points: str, measures: range | None
) -> Report:
    """With the findings in the `measures` that are printed. The mark is that of the whole."""
    mark = say(
        "mark",
        "{percent}: {points}. {counts}.",
        percent=mark_text(found.percent),
        points=points,
        counts=counts,
    )
    printed = (
        f for f in found.mistakes + found.doubts if measures is None or f.measure in measures
    )
    lost = points_lost(found)
    texts = [_text(score, each, lost.get(each)) for each in printed]
    return Report(
        mark if found.items else counts, joined(" ", found.checked + found.warnings), texts
    )
