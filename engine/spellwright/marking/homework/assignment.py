"""What a teacher has set: the task, the sheet that was handed out, and the rules that hold."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args

from spellwright.base.errors import SpellwrightError, check_choice
from spellwright.base.files import read_bytes, write_atomically
from spellwright.base.sentences import Sentence, say
from spellwright.base.text import as_utf8
from spellwright.model.findings import ItemKind
from spellwright.music.voices import VOICES, VoiceName
from spellwright.musicxml.own_task import task_of
from spellwright.musicxml.score import Score
from spellwright.theory.chords import Quality
from spellwright.theory.keys import Key

Task = Literal[
    "part-writing", "numerals", "dictation", "fundamentals", "cadences", "non-chord-tones"
]
BY_RULE: tuple[Task, ...] = ("part-writing", "numerals")
"""The other tasks have one right answer, and need the model answer."""
Weight = Literal["mistake", "doubt", "off"]
FORMAT = 1
CHORD_POINTS, CONNECTION_POINTS, NUMERAL_POINTS = 1.0, 2.0, 1.0
"""As in the AP Music Theory exam."""
POINTS = {"chord": CHORD_POINTS, "connection": CONNECTION_POINTS, "numeral": NUMERAL_POINTS}


class Rule(NamedTuple):
    """How a fault counts. As a mistake it takes `cost` points from the item that it spoils."""

    weight: Weight
    cost: float


_COMMON = {
    "parallel-fifths": Rule("mistake", 2),
    "parallel-octaves": Rule("mistake", 2),
    "doubled-leading-note": Rule("mistake", 0.5),
    "doubled-seventh": Rule("mistake", 0.5),
    "missing-third": Rule("mistake", 0.5),
    "unresolved-seventh": Rule("mistake", 2),
    "unresolved-leading-note": Rule("mistake", 2),
    "spacing": Rule("mistake", 0.5),
    "melodic-interval": Rule("mistake", 2),
    "range": Rule("mistake", 0.5),
    "contrary-perfects": Rule("doubt", 2),
    "hidden-perfects": Rule("doubt", 1),
    "unequal-fifths": Rule("doubt", 1),
    "crossing": Rule("doubt", 0.5),
    "overlap": Rule("doubt", 1),
    "false-relation": Rule("doubt", 1),
    "six-four": Rule("doubt", 0.5),
    "progression": Rule("doubt", 1),
}
RULE_NAMES = tuple(_COMMON)
OF_ONE_CHORD = frozenset(
    {"doubled-leading-note", "doubled-seventh", "missing-third", "spacing", "range"}
    | {"crossing", "six-four"}
)
"""The other rules take their cost from a connection."""
_SLIPS = {
    "wrong-note": Rule("mistake", 1),
    "enharmonic": Rule("mistake", 0.5),
    "wrong-rhythm": Rule("mistake", 1),
    "extra": Rule("mistake", 1),
    "octave": Rule("mistake", 1),
    "shifted": Rule("mistake", 2),
    "signature": Rule("mistake", 2),
    "metre": Rule("mistake", 2),
    "barlines": Rule("mistake", 2),
    "wrong-answer": Rule("mistake", 1),
    "other-octave": Rule("doubt", 0.5),
}
"""The last two are of fundamentals and labels. What is left undone always loses all its points."""
SLIP_NAMES = tuple(_SLIPS)
MOST_SLIP_COST, MOST_WEIGHT = 100, 10
_WEIGHTS: dict[ItemKind, float] = {**dict.fromkeys(get_args(ItemKind), 1.0), "rhythm": 0.5}
"""With equal weights, tapping a dictation's rhythm on one note would earn half the mark."""
_RANGES = dict(zip(VOICES, ((60, 79), (55, 74), (48, 67), (40, 60)), strict=True))


@dataclass(frozen=True, kw_only=True)
class Rules:
    """A teacher's rules of part-writing, and what things cost. The default is `common`."""

    rules: Mapping[str, Rule] = field(default_factory=_COMMON.copy)
    ranges: Mapping[VoiceName, tuple[int, int]] = field(default_factory=_RANGES.copy)
    """The lowest and the highest MIDI number."""
    lenient: bool = True
    """Whether the milder cases of a mistake are doubts, as are parallels across a fermata."""
    parts: int | None = None
    """How many voices are asked for. None takes that from the scores."""
    slips: Mapping[str, Rule] = field(default_factory=_SLIPS.copy)
    """How each kind of slip counts in the tasks that have one right answer."""
    weights: Mapping[ItemKind, float] = field(default_factory=_WEIGHTS.copy)
    """What the points of each kind of item are multiplied by."""


COMMON = Rules()
STRICT = Rules(
    rules={
        name: rule if name == "progression" else rule._replace(weight="mistake")
        for name, rule in _COMMON.items()
    },
    lenient=False,
)


@dataclass(frozen=True, kw_only=True)
class Assignment:
    """What is asked, what is given, and how it is scored."""

    task: Task = "part-writing"
    given: Score | None = None
    """What it holds must stay, and earns nothing."""
    rules: Rules = COMMON


class NamedChord(NamedTuple):
    """A chord that a numeral names from its onset on. The root and the bass are spellings."""

    onset: float
    key: Key
    root: int
    quality: Quality
    bass: int


def rule_title(name: str) -> Sentence:
    """Of a rule or a slip."""
    return {
        "parallel-fifths": say("rule", "Parallel fifths"),
        "parallel-octaves": say("rule", "Parallel octaves"),
        "doubled-leading-note": say("rule", "Doubled leading note"),
        "doubled-seventh": say("rule", "Doubled seventh"),
        "missing-third": say("rule", "Missing third"),
        "unresolved-seventh": say("rule", "Unresolved seventh"),
        "unresolved-leading-note": say("rule", "Unresolved leading note"),
        "spacing": say("rule", "Spacing"),
        "melodic-interval": say("rule", "Melodic interval"),
        "range": say("rule", "Range"),
        "contrary-perfects": say("rule", "Contrary fifths or octaves"),
        "hidden-perfects": say("rule", "Hidden fifths or octaves"),
        "unequal-fifths": say("rule", "Unequal fifths"),
        "crossing": say("rule", "Crossed voices"),
        "overlap": say("rule", "Overlapping voices"),
        "false-relation": say("rule", "False relation"),
        "six-four": say("rule", "Six-four chord"),
        "progression": say("rule", "Progression"),
        "wrong-note": say("rule", "Wrong note"),
        "enharmonic": say("rule", "Enharmonic spelling"),
        "wrong-rhythm": say("rule", "Wrong rhythm"),
        "extra": say("rule", "Not asked for"),
        "octave": say("rule", "Wrong octave"),
        "shifted": say("rule", "Passage too high or low"),
        "signature": say("rule", "Key signature"),
        "metre": say("rule", "Time signature"),
        "barlines": say("rule", "Barlines"),
        "wrong-answer": say("rule", "Wrong answer"),
        "no-label": say("rule", "Missing label"),
        "other-octave": say("rule", "Right note in another octave"),
    }[name]


def assignment_of(
    task: Task | None, given: Score | None, rules: str | PathLike[str] | Rules
) -> Assignment | None:
    """None if neither a task nor a sheet is given.

    A sheet alone names its own task, if Spellwright made it, and else asks for part-writing.
    """
    chosen = rules_named(rules)
    if task is None and given is None:
        return None
    task = task or (given and task_named_by(given)) or "part-writing"
    check_choice("task", task, get_args(Task))
    return Assignment(task=task, given=given, rules=chosen)


def task_named_by(sheet: Score) -> Task | None:
    """How a sheet that Spellwright made is marked."""
    named = task_of(sheet)
    if named in ("harmonise", "figured-bass", "realise"):
        return "part-writing"
    same: list[Task] = [task for task in get_args(Task) if task == named]
    return same[0] if same else "fundamentals" if named else None


def check_assignment(assignment: Assignment | None, reference: Score | None) -> None:
    """Raises SpellwrightError if a task lacks a score that it needs."""
    if assignment is None or assignment.task in BY_RULE:
        return
    if reference is None:
        raise SpellwrightError(
            say("needs-model", "This task has one right answer, so it needs a model answer.")
        )
    if assignment.task == "fundamentals" and assignment.given is None:
        raise SpellwrightError(
            say("needs-sheet", "This task needs the sheet, to tell the questions from the answers.")
        )


def rules_named(choice: str | PathLike[str] | Rules) -> Rules:
    """`common`, `strict`, or a file of rules."""
    if isinstance(choice, Rules):
        return choice
    if choice in ("common", "strict"):
        return STRICT if choice == "strict" else COMMON
    try:
        stored = json.loads(as_utf8(read_bytes(Path(choice))))
    except (ValueError, RecursionError):
        stored = None
    return decoded_rules(stored)


def write_rules(rules: Rules, path: Path) -> None:
    write_atomically(path, json.dumps(encoded_rules(rules), indent=1).encode())


def encoded_rules(rules: Rules) -> dict[str, Any]:
    tables = {
        title: {name: rule._asdict() for name, rule in table.items()}
        for title, table in (("rules", rules.rules), ("slips", rules.slips))
    }
    return {"format": FORMAT, **asdict(rules), **tables}


def decoded_rules(stored: Any) -> Rules:
    """What is left out is as in `common`. An odd entry is refused, since marks rest on it.

    >>> decoded_rules({"rules": {"overlap": {"weight": "off"}}}).rules["overlap"]
    Rule(weight='off', cost=1)
    """
    if not isinstance(stored, dict) or not stored.keys() & vars(COMMON).keys():
        raise SpellwrightError(say("no-rules", "That is not a file of rules."))
    if stored.get("format", FORMAT) != FORMAT:
        raise SpellwrightError(say("later-rules", "These rules need a later Spellwright."))
    rules, slips, weights, ranges = _COMMON.copy(), _SLIPS.copy(), _WEIGHTS.copy(), _RANGES.copy()
    try:
        entry: Any
        tables = ("rules", rules, CONNECTION_POINTS), ("slips", slips, MOST_SLIP_COST)
        for title, table, most in tables:
            entry = title
            for entry, own in stored.get(title, {}).items():
                rule = table[entry] = table[entry]._replace(**own)
                _require(rule.weight in get_args(Weight) and 0 <= rule.cost <= most)
        entry = "weights"
        for entry, weight in stored.get("weights", {}).items():
            _require(entry in weights and 0 <= weight <= MOST_WEIGHT)
            weights[entry] = float(weight)
        entry = "ranges"
        for entry, (low, high) in stored.get("ranges", {}).items():
            _require(entry in ranges and 0 <= low <= high <= 127)
            ranges[entry] = (int(low), int(high))
        _require((parts := stored.get(entry := "parts")) in (None, 2, 3, 4))
        _require(isinstance(lenient := stored.get(entry := "lenient", True), bool))
    except (AttributeError, KeyError, TypeError, ValueError):
        odd = say("odd-rule", "In the rules, the entry “{entry}” cannot be used.", entry=entry)
        raise SpellwrightError(odd) from None
    parts = parts and int(parts)
    return Rules(
        rules=rules, ranges=ranges, lenient=lenient, parts=parts, slips=slips, weights=weights
    )


def _require(holds: bool) -> None:
    if not holds:
        raise ValueError
