"""The repairs and guesses of the readers. Each is worded once all its measures are known."""

from typing import Literal

from spellwright.base.sentences import Facts, Sentence

Remark = Literal[
    "odd-note",
    "odd-sign",
    "uneven-voices",
    "overfull-voice",
    "other-octave",
    "unread-characters",
    "unequal-chord",
    "no-key-line",
    "ragged-line",
    "no-end",
    "overfull-measure",
    "guessed-spelling",
    "unbarred-accidental",
]


def worded(remark: Remark, where: Sentence) -> Sentence:
    facts = Facts(where=where)
    sentences = (
        facts.say("odd-note", "A note that cannot be read is left out, in {where}."),
        facts.say("odd-sign", "A sign that cannot be read is left out, in {where}."),
        facts.say("uneven-voices", "The voices do not add up to the same length, in {where}."),
        facts.say(
            "overfull-voice", "A voice is longer than the time signature allows, in {where}."
        ),
        facts.say(
            "other-octave",
            "As ABC prescribes, an accidental was carried into another octave, in {where}.",
        ),
        facts.say(
            "unread-characters", "Characters that mean nothing in ABC are skipped, in {where}."
        ),
        facts.say(
            "unequal-chord",
            "A chord's notes differ in length, and all take that of the first, in {where}.",
        ),
        facts.say(
            "no-key-line", "The tune has no K: line, so it starts without a signature, in {where}."
        ),
        facts.say("ragged-line", "A line has too few or too many spines, in {where}."),
        facts.say("no-end", "The file may be cut short: it has no *- to end it, in {where}."),
        facts.say("overfull-measure", "What does not fit into its measure is cut off, in {where}."),
        facts.say(
            "guessed-spelling", "A spelling that does not fit its pitch is replaced, in {where}."
        ),
        facts.say(
            "unbarred-accidental",
            "For want of barlines, an earlier accidental still holds, in {where}.",
        ),
    )
    return next(sentence for sentence in sentences if sentence.kind == remark)
