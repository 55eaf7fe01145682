"""What a teacher has set: the task, the sheet that was handed out, and the rules that hold."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args

from spellwright.base.errors import SpellwrightError, check_choice
from spellwright.base.files import read_bytes, write_atomically
from spellwright.base.sentences import Sentence, say
from spellwright.base.text import as_utf8
from spellwright.music.voices import VOICES, VoiceName
from spellwright.musicxml.score import Score
from spellwright.theory.chords import Quality
from spellwright.theory.keys import Key

Task = Literal["part-writing", "numerals"]
Weight = Literal["mistake", "doubt", "off"]
FORMAT = 1
CHORD_POINTS, CONNECTION_POINTS, NUMERAL_POINTS = 1.0, 2.0, 1.0
"""As in the AP Music Theory exam."""
POINTS = {"chord": CHORD_POINTS, "connection": CONNECTION_POINTS, "numeral": NUMERAL_POINTS}


class Rule(NamedTuple):
    """How a fault counts. As a mistake it takes `cost` points from its chord or its connection."""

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
_RANGES = dict(zip(VOICES, ((60, 79), (55, 74), (48, 67), (40, 60)), strict=True))


@dataclass(frozen=True, kw_only=True)
class Rules:
    """A teacher's rules of part-writing. The default is `common`."""

    rules: Mapping[str, Rule] = field(default_factory=_COMMON.copy)
    ranges: Mapping[VoiceName, tuple[int, int]] = field(default_factory=_RANGES.copy)
    """The lowest and the highest MIDI number."""
    lenient: bool = True
    """Whether the milder cases of a mistake are doubts, as are parallels across a fermata."""
    parts: int | None = None
    """How many voices are asked for. None takes that from the scores."""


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
    """Harmony homework, which has no single right answer."""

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
    }[name]


def assignment_of(
    task: Task | None, given: Score | None, rules: str | PathLike[str] | Rules
) -> Assignment | None:
    """None if neither a task nor a sheet is given. A sheet alone asks for part-writing."""
    chosen = rules_named(rules)
    if task is None and given is None:
        return None
    check_choice("task", task := task or "part-writing", get_args(Task))
    return Assignment(task=task, given=given, rules=chosen)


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
    table = {name: rule._asdict() for name, rule in rules.rules.items()}
    return {"format": FORMAT, **asdict(rules), "rules": table}


def decoded_rules(stored: Any) -> Rules:
    """What is left out is as in `common`. An odd entry is refused, since marks rest on it.

    >>> decoded_rules({"rules": {"overlap": {"weight": "off"}}}).rules["overlap"]
    Rule(weight='off', cost=1)
    """
    if not isinstance(stored, dict) or not stored.keys() & {"rules", "ranges", "parts", "lenient"}:
        raise SpellwrightError(say("no-rules", "That is not a file of part-writing rules."))
    if stored.get("format", FORMAT) != FORMAT:
        raise SpellwrightError(say("later-rules", "These rules need a later Spellwright."))
    rules, ranges = _COMMON.copy(), _RANGES.copy()
    try:
        entry: Any = "rules"
        for entry, own in stored.get("rules", {}).items():
            rule = rules[entry] = rules[entry]._replace(**own)
            _require(rule.weight in get_args(Weight) and 0 <= rule.cost <= CONNECTION_POINTS)
        entry = "ranges"
        for entry, (low, high) in stored.get("ranges", {}).items():
            _require(entry in ranges and 0 <= low <= high <= 127)
            ranges[entry] = (int(low), int(high))
        _require((parts := stored.get(entry := "parts")) in (None, 2, 3, 4))
        _require(isinstance(lenient := stored.get(entry := "lenient", True), bool))
    except (AttributeError, KeyError, TypeError, ValueError):
        odd = say("odd-rule", "In the rules, the entry “{entry}” cannot be used.", entry=entry)
        raise SpellwrightError(odd) from None
    return replace(COMMON, rules=rules, ranges=ranges, lenient=lenient, parts=parts and int(parts))


def _require(holds: bool) -> None:
    if not holds:
        raise ValueError
