"""The repairs and guesses of the readers. Each is worded once all its measures are known."""

from collections.abc import Callable

from spellwright.base.sentences import Sentence, say_count

Remark = Callable[[int, Sentence], Sentence]
"""It takes the number of measures, and the list of them."""


def odd_note(count: int, measures: Sentence) -> Sentence:
    return say_count(
        "odd-note",
        "A note that cannot be read is left out, in measure {measures}.",
        "A note that cannot be read is left out, in measures {measures}.",
        count, measures=measures,
    )  # fmt: skip


def odd_sign(count: int, measures: Sentence) -> Sentence:
    return say_count(
        "odd-sign",
        "A sign that cannot be read is left out, in measure {measures}.",
        "A sign that cannot be read is left out, in measures {measures}.",
        count, measures=measures,
    )  # fmt: skip


def uneven_voices(count: int, measures: Sentence) -> Sentence:
    return say_count(
        "uneven-voices",
        "The voices do not add up to the same length, in measure {measures}.",
        "The voices do not add up to the same length, in measures {measures}.",
        count, measures=measures,
    )  # fmt: skip


def overfull_voice(count: int, measures: Sentence) -> Sentence:
    return say_count(
        "overfull-voice",
        "A voice is longer than the time signature allows, in measure {measures}.",
        "A voice is longer than the time signature allows, in measures {measures}.",
        count, measures=measures,
    )  # fmt: skip


def other_octave(count: int, measures: Sentence) -> Sentence:
    return say_count(
        "other-octave",
        "As ABC prescribes, an accidental was carried into another octave, in measure {measures}.",
        "As ABC prescribes, an accidental was carried into another octave, in measures {measures}.",
        count, measures=measures,
    )  # fmt: skip


def unread_characters(count: int, measures: Sentence) -> Sentence:
    return say_count(
        "unread-characters",
        "Characters that mean nothing in ABC are skipped, in measure {measures}.",
        "Characters that mean nothing in ABC are skipped, in measures {measures}.",
        count, measures=measures,
    )  # fmt: skip


def unequal_chord(count: int, measures: Sentence) -> Sentence:
    return say_count(
        "unequal-chord",
        "A chord's notes differ in length, and all take that of the first, in measure {measures}.",
        "A chord's notes differ in length, and all take that of the first, in measures {measures}.",
        count, measures=measures,
    )  # fmt: skip


def no_key_line(count: int, measures: Sentence) -> Sentence:
    return say_count(
        "no-key-line",
        "The tune has no K: line, so it starts without a signature, in measure {measures}.",
        "The tune has no K: line, so it starts without a signature, in measures {measures}.",
        count, measures=measures,
    )  # fmt: skip


def ragged_line(count: int, measures: Sentence) -> Sentence:
    return say_count(
        "ragged-line",
        "A line has too few or too many spines, in measure {measures}.",
        "A line has too few or too many spines, in measures {measures}.",
        count, measures=measures,
    )  # fmt: skip


def no_end(count: int, measures: Sentence) -> Sentence:
    return say_count(
        "no-end",
        "The file may be cut short: it has no *- to end it, in measure {measures}.",
        "The file may be cut short: it has no *- to end it, in measures {measures}.",
        count, measures=measures,
    )  # fmt: skip


def overfull_measure(count: int, measures: Sentence) -> Sentence:
    return say_count(
        "overfull-measure",
        "What does not fit into its measure is cut off, in measure {measures}.",
        "What does not fit into its measure is cut off, in measures {measures}.",
        count, measures=measures,
    )  # fmt: skip


def guessed_spelling(count: int, measures: Sentence) -> Sentence:
    return say_count(
        "guessed-spelling",
        "A spelling that does not fit its pitch is replaced, in measure {measures}.",
        "A spelling that does not fit its pitch is replaced, in measures {measures}.",
        count, measures=measures,
    )  # fmt: skip


def unbarred_accidental(count: int, measures: Sentence) -> Sentence:
    return say_count(
        "unbarred-accidental",
        "For want of barlines, an earlier accidental still holds, in measure {measures}.",
        "For want of barlines, an earlier accidental still holds, in measures {measures}.",
        count, measures=measures,
    )  # fmt: skip
