"""The tasks that can be set, and a worksheet as plain data."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, get_args

from spellwright.base.sentences import Sentence, say, say_count
from spellwright.model.findings import Pitch
from spellwright.musicxml.score import Score

Writing = Literal["harmonise", "figured-bass", "realise", "dictation"]
Labelling = Literal["numerals", "keys", "cadences", "non-chord-tones"]
Drill = Literal["intervals", "scales", "triads", "sevenths", "signatures"]
WorksheetTask = Literal["spelling", Labelling, Writing, Drill]
WRITING, LABELLING, DRILLS = get_args(Writing), get_args(Labelling), get_args(Drill)

USUAL_COUNTS: dict[WorksheetTask, int] = {
    "spelling": 5, "keys": 4, "numerals": 10, "non-chord-tones": 10,
    "intervals": 12, "scales": 6, "triads": 12, "sevenths": 12, "signatures": 8,
}  # fmt: skip
"""The other tasks ask for all that their measures hold."""


class Question(NamedTuple):
    """One thing to find, to name or to write."""

    row: int
    """The misspelled note, or the one that marks the place."""
    answer: str
    reason: str
    given: str = ""
    """The key in which a numeral is wanted, or what a drill asks for."""
    right: Pitch | None = None
    """Of a misspelled note, at concert pitch."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Worksheet:
    """One student's version, with its answers."""

    task: WorksheetTask
    seed: int
    title: str
    instructions: str
    score: Score = field(repr=False)
    """What the student gets, with nothing that gives an answer."""
    model: Score = field(repr=False)
    """The answer key: the same measures, filled in."""
    questions: tuple[Question, ...] = field(repr=False)
    """None where whole parts are to be written."""
    warnings: tuple[str, ...] = ()


class Pair(NamedTuple):
    """What each kind of task makes."""

    sheet: Score
    model: Score
    questions: list[Question]
    warnings: tuple[Sentence, ...] = ()


def headings() -> dict[WorksheetTask, Sentence]:
    return {
        "spelling": say("task", "Find the misspelled notes"),
        "keys": say("task", "Name the keys"),
        "numerals": say("task", "Write the numerals"),
        "cadences": say("task", "Name the cadences"),
        "non-chord-tones": say("task", "Label the non-chord tones"),
        "harmonise": say("task", "Harmonise the melody"),
        "figured-bass": say("task", "Realise the figured bass"),
        "realise": say("task", "Realise the numerals"),
        "dictation": say("task", "Take the dictation"),
        "intervals": say("task", "Write the intervals"),
        "scales": say("task", "Write the scales"),
        "triads": say("task", "Write the triads"),
        "sevenths": say("task", "Write the seventh chords"),
        "signatures": say("task", "Write the key signatures"),
    }


def instruction(task: WorksheetTask, count: int) -> Sentence:
    return {
        "spelling": say_count(
            "ask-spelling",
            "There is {count} misspelled note. Find it, and give it its right name at the same "
            "pitch.",
            "There are {count} misspelled notes. Find each, and give it its right name at the "
            "same pitch.",
            count,
        ),
        "keys": say("ask-keys", "Name the key on each blank."),
        "numerals": say(
            "ask-numerals", "On each blank, write the chord’s Roman numeral, with its figures."
        ),
        "cadences": say(
            "ask-cadences",
            "Name the cadence on each blank: PAC (perfect authentic), IAC (imperfect authentic), "
            "HC (half), PHC (Phrygian half), DC (deceptive) or PC (plagal).",
        ),
        "non-chord-tones": say(
            "ask-roles",
            "On the blank under each marked note, write what it is: passing, neighbour, "
            "suspension, appoggiatura, anticipation, escape or pedal.",
        ),
        "harmonise": say("ask-harmony", "Add alto, tenor and bass to this melody."),
        "figured-bass": say(
            "ask-figures", "Add soprano, alto and tenor to this bass, as its figures ask."
        ),
        "realise": say(
            "ask-realisation",
            "Write these chords in four parts, each over its numeral. The first bass note is "
            "given.",
        ),
        "dictation": say(
            "ask-dictation", "Write down the melody that you hear. Its first note is given."
        ),
        "intervals": say("ask-intervals", "After each note, write the one at the named interval."),
        "scales": say(
            "ask-scales",
            "Write each scale upwards for one octave, in quarter notes, with accidentals and no "
            "signature.",
        ),
        "triads": say("ask-triads", "Build each triad on the given root, in root position."),
        "sevenths": say("ask-sevenths", "Build each chord on the given root, in root position."),
        "signatures": say(
            "ask-signatures", "Write each key’s signature at the start of its measure."
        ),
    }[task]


def too_few(task: WorksheetTask, found: int) -> Sentence:
    if task in DRILLS and not found:
        return say("nothing-to-drill", "These keys give nothing to ask: choose others too.")
    if task in DRILLS:
        return say_count(
            "little-to-drill",
            "These keys give only {count} question.",
            "These keys give only {count} different questions.",
            found,
        )
    things = {
        "spelling": say("askable", "notes that can be misspelled beyond argument"),
        "keys": say("askable", "places at which the key is clear"),
        "cadences": say("askable", "cadences"),
        "non-chord-tones": say("askable", "non-chord tones of a clear kind"),
    }.get(task) or say("askable", "chords")
    if not found:
        return say("nothing-to-ask", "These measures have no {things}.", things=things)
    return say(
        "little-to-ask",
        "These measures have too few {things}: {found}.",
        things=things,
        found=found,
    )
