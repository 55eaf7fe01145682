"""Saying what was repaired in a score, and what is left out of its analysis."""

from collections.abc import Sequence

from spellwright.base.sentences import Facts, Sentence, listed, say, say_count
from spellwright.model.typed import TypedNumeral
from spellwright.musicxml.tree import Part

_MOST_NAMED = 5
_LONGEST_NUMBER = 12


def reading_warnings(
    parts: Sequence[Part], numbers: Sequence[str], numerals: Sequence[TypedNumeral]
) -> tuple[Sentence, ...]:
    """One sentence for the kinds of note that are not spelled, and one for each kind of flaw."""
    found = []
    if kinds := _left_out(parts):
        found.append(
            say("left-out", "Left as written and out of the analysis: {kinds}.", kinds=kinds)
        )
    flaws: dict[tuple[str, float], set[int]] = {}
    for measure, kind, value in (flaw for part in parts for flaw in part.flaws):
        flaws.setdefault((kind, value), set()).add(measure)
    for (kind, value), measures in flaws.items():
        where = measures_named([short_number(numbers[at]) for at in sorted(measures)], _MOST_NAMED)
        found.append(_flaws(Facts(where=where, value=value))[kind])
    if any(numeral.incomplete for numeral in numerals):
        found.append(
            say(
                "incomplete-numerals",
                "The Roman numerals may have lost their sevenths, ° and /V when MuseScore wrote "
                "this file. Its own .mscz file has them whole.",
            )
        )
    return tuple(found)


def nothing_to_spell(parts: Sequence[Part]) -> Sentence:
    if kinds := _left_out(parts):
        return say(
            "only-left-out", "The score has no pitched notes to spell, only {kinds}.", kinds=kinds
        )
    return say("no-notes", "The score has no pitched notes to spell.")


def untimed(tag: str, measure: str) -> Sentence:
    """For a score that opens with <divisions> or a <time> of no length."""
    if tag == "divisions":
        return say(
            "opens-without-divisions",
            "The score is damaged: measure {measure} has a quarter note of no length "
            "(divisions is not above 0).",
            measure=measure,
        )
    return say(
        "opens-without-beat",
        "The score is damaged: measure {measure} has a time signature whose lower number "
        "(beat-type) is 0.",
        measure=measure,
    )


def measures_named(numbers: Sequence[str], most: int) -> Sentence:
    names = listed(numbers, most)
    return say_count(
        "in-measures", "measure {names}", "measures {names}", len(numbers), names=names
    )


def short_number(number: str) -> str:
    return " ".join(number.split())[:_LONGEST_NUMBER]


def _left_out(parts: Sequence[Part]) -> Sentence | None:
    terms = (
        say("cues", "cue notes"),
        say("unpitched", "drums or other unpitched notes"),
        say("invisible", "invisible notes"),
        say("quarter-tones", "quarter tones"),
        say("slashes", "rhythm slashes"),
        say("tablature", "tablature"),
        say("touched", "the touched pitches of harmonics"),
    )
    kinds = [term for term in terms if any(term.kind in part.left_out for part in parts)]
    return listed(kinds) if kinds else None


def _flaws(facts: Facts) -> dict[str, Sentence]:
    sentences = (
        facts.say(
            "no-divisions",
            "In {where}, the length of a quarter note is missing, and is taken from the notes.",
        ),
        facts.say(
            "zero-divisions",
            "In {where}, a quarter note of no length (divisions is not above 0) takes its "
            "length from the notes.",
        ),
        facts.say(
            "impossible-length",
            "In {where}, an impossible length is repaired from the notes' shapes.",
        ),
        facts.say("no-length", "In {where}, a note of no length takes that of its shape."),
        facts.say("long-note", "In {where}, a note lasts far longer than its shape says."),
        facts.say(
            "headless-chord",
            "In {where}, a chord that lacks its first note starts with its second.",
        ),
        facts.say(
            "empty-measure-repeat",
            "In {where}, a sign that repeats a measure has no notes in the file, and is silent.",
        ),
        facts.say("missing-measure", "In {where}, a part that lacks the measure is silent."),
        facts.say("short-part", "In {where}, a part ends before the others."),
        facts.say(
            "impossible-pitch",
            "In {where}, a note of an impossible pitch is left as it is and out of the analysis.",
        ),
        facts.say(
            "other-accidental",
            "In {where}, the file prints another accidental than a note's pitch has; the "
            "pitch counts.",
        ),
        facts.say(
            "no-such-staff",
            "In {where}, a note on a staff that does not exist is put on the first.",
        ),
        facts.say(
            "many-staves",
            "In {where}, a count of more than {value:g} staves in one part is ignored.",
        ),
        facts.say(
            "unreadable-signature", "In {where}, a key signature that cannot be read is ignored."
        ),
        facts.say(
            "far-signature", "In {where}, a key signature of {value:g} sharps or flats is ignored."
        ),
        facts.say(
            "odd-beat-type",
            "In {where}, a time signature whose lower number (beat-type) is {value:g} is ignored.",
        ),
        facts.say("odd-beats", "In {where}, a time signature of {value:g} beats is ignored."),
        facts.say(
            "far-transposition",
            "In {where}, an instrument that transposes by more than five octaves is ignored.",
        ),
    )
    return {sentence.kind: sentence for sentence in sentences}
