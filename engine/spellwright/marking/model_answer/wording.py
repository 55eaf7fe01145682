"""Differences from the model answer in a teacher's words."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from spellwright.base.sentences import Sentence, joined, paragraph, say, say_count
from spellwright.harmony.reasons import Reason
from spellwright.marking.model_answer.differences import Differences, metre_of, usual
from spellwright.marking.model_answer.music import QUARTER, Note
from spellwright.marking.model_answer.rhythm import Slip
from spellwright.model.findings import Pitch
from spellwright.musicxml.score import Score
from spellwright.theory import pitch
from spellwright.theory.names import Naming, note_name, signature_name


def of_spelling(written: Pitch, right: Pitch, naming: Naming, theory: Reason) -> Sentence:
    """`theory` is the reason for the note in the model answer."""
    if theory.favours == right.spelling:
        return theory.text
    said = say(
        "other-spelling", "The model answer has {right} here, not {written}.",
        right=note_name(right.spelling, naming), written=note_name(written.spelling, naming),
    )  # fmt: skip
    return paragraph([said, say("either", "Both can be defended.") if theory.is_open else None])


def of_pitch(written: Pitch, right: Pitch, to_concert: int, name: str, theory: Reason) -> Sentence:
    """`to_concert` is in fifths. Sharps and flats are those on the student's page."""
    if rise := pitch.staff_step(*written) - pitch.staff_step(*right):
        said = _of_height(rise)
    else:
        said = _of_accidental(
            *(pitch.accidental(p.spelling - to_concert) for p in (written, right))
        )
    return paragraph([said, theory.role or say("right-note", "The note is {note}.", note=name)])


def distance_name(rise: int) -> Sentence:
    """`rise` is in lines and spaces."""
    return {
        1: say("steps", "a second"), 2: say("steps", "a third"), 3: say("steps", "a fourth"),
        4: say("steps", "a fifth"), 5: say("steps", "a sixth"), 6: say("steps", "a seventh"),
        7: say("steps", "an octave"),
    }.get(abs(rise), say("steps", "more than an octave"))  # fmt: skip


def _of_height(rise: int) -> Sentence:
    distance = distance_name(rise)
    if rise > 0:
        return say("too-high", "It is {distance} too high.", distance=distance)
    return say("too-low", "It is {distance} too low.", distance=distance)


def _of_accidental(had: int, wanted: int) -> Sentence:
    signs = {
        -2: say("sign", "double flat"), -1: say("sign", "flat"),
        1: say("sign", "sharp"), 2: say("sign", "double sharp"),
    }  # fmt: skip
    if not {had, wanted} <= {0, *signs}:
        return say("odd-sign", "It takes another accidental.")
    if not had:
        return say("sign-missing", "The {wanted} is missing.", wanted=signs[wanted])
    if not wanted:
        return say("sign-unwanted", "It takes no {had}.", had=signs[had])
    return say(
        "other-sign", "It takes a {wanted}, not a {had}.", wanted=signs[wanted], had=signs[had]
    )


def of_signature(own: int, right: int) -> Sentence:
    return say(
        "other-signature", "The signature should have {right}. This one has {own}.",
        own=signature_name(own), right=signature_name(right),
    )  # fmt: skip


def of_slip(slip: Slip) -> Sentence:
    written, right = slip.written, slip.right
    if slip.of == "barline":
        return say(
            "barline", "A barline belongs just before this note. The notes are in time, but the "
            "barlines are not.",
        )  # fmt: skip
    if slip.of == "silence" and slip.late > 0:
        return say("silence-added", "The model answer has no silent measure before this note.")
    if slip.of == "silence":
        return say("silence-left-out", "A silent measure before this note is left out.")
    if slip.late > 0:
        return say("late", "It comes {amount} late.", amount=note_value(slip.late).one)
    if slip.late < 0:
        return say("early", "It comes {amount} early.", amount=note_value(-slip.late).one)
    if len(written) > len(right):
        return say("not-held", "The note is held, not struck again.")
    if len(written) < len(right):
        return say("not-struck", "The note is struck again, not held.")
    if len(written) > 1:
        return say_count(
            "shared-time", "This {count} note shares its time differently.",
            "These {count} notes share their time differently.", len(written),
        )  # fmt: skip
    if not right[0].length:
        return say("no-grace-note", "It is a grace note, which takes no time.")
    gap = written[0].length - right[0].length
    if gap > 0:
        return say("too-long", "It is {amount} too long.", amount=note_value(gap).one)
    return say("too-short", "It is {amount} too short.", amount=note_value(-gap).one)


def rhythms(slip: Slip) -> tuple[str, str]:
    """The written and the right one, such as "dotted quarter, eighth"."""
    if slip.of == "barline":
        return say("timing", "no barline"), say("timing", "barline")
    written, right = (
        joined(", ", (note_value(note.length).name for note in sorted(notes)))
        for notes in (slip.written, slip.right)
    )
    if not slip.late:
        return written, right
    amount = note_value(abs(slip.late)).one
    if slip.late > 0:
        timing = say("timing", "{amount} late", amount=amount)
    else:
        timing = say("timing", "{amount} early", amount=amount)
    return (
        (timing, say("timing", "in time")) if written == right else (f"{written}, {timing}", right)
    )


def of_missing(note: Note, name: str, theory: Reason) -> Sentence:
    said = say(
        "missing-note", "The model answer has {note} here, {value} note.",
        note=name, value=note_value(note.length).one,
    )  # fmt: skip
    return paragraph([said, theory.role])


def of_missing_measure(model: Score, measure: int) -> Sentence:
    number = model.measure_numbers[measure]
    if measure == 0 and model.notes.measures.upbeat[0]:
        return say("missing-upbeat", "The upbeat of the model answer is left out.")
    return say(
        "missing-measure", "Measure {number} of the model answer is left out.", number=number
    )


def of_whole_piece(score: Score, reference: Score, found: Differences) -> Iterator[Sentence]:
    """What sets a written score apart from the model answer, and so explains its mark."""
    own, right = metre_of(score), metre_of(reference)
    if own != right:
        yield say(
            "other-metre",
            "The metre is {own}, and the model answer's is {right}. That is not counted.",
            own=own, right=right,
        )  # fmt: skip
    apart = found.moved + (usual([a.midi - b.midi for a, b in found.pairs.items()]) or 0)
    distance = say_count("semitones", "a semitone", "{count} semitones", abs(apart))
    if apart == 12:
        yield say("octave-high", "Most of the notes are an octave too high. Each is counted.")
    elif apart == -12:
        yield say("octave-low", "Most of the notes are an octave too low. Each is counted.")
    elif apart % 12 and apart > 0:
        yield say(
            "transposed-up", "This is the model answer in another key, {distance} higher at "
            "concert pitch. Each note is counted.", distance=distance,
        )  # fmt: skip
    elif apart % 12:
        yield say(
            "transposed-down", "This is the model answer in another key, {distance} lower at "
            "concert pitch. Each note is counted.", distance=distance,
        )  # fmt: skip
    yield from of_likeness(found)


def of_likeness(found: Differences) -> Iterator[Sentence]:
    """Why so little agrees, where that is not the pitch."""
    scale = usual([Fraction(a.length, b.length) for a, b in found.pairs.items() if b.length])
    if scale == Fraction(1, 2):
        yield say(
            "halved", "Most of the notes are half as long as they should be. Each is counted."
        )
    elif scale == 2:
        yield say(
            "doubled", "Most of the notes are twice as long as they should be. Each is counted."
        )
    elif found.is_of_another_piece:
        yield say(
            "maybe-another-piece", "Few notes are near those of the model answer, so this may be "
            "another piece. Look at it before you trust the mark.",
        )  # fmt: skip


class NoteValue(NamedTuple):
    """Its term, bare and with its article."""

    name: str
    one: str


def note_value(length: int) -> NoteValue:
    """Two values that would be tied, where no single one is as long.

    >>> note_value(QUARTER // 2).one, note_value(3 * QUARTER).name, note_value(5 * QUARTER).name
    ('an eighth', 'dotted half', 'whole + quarter')
    """
    if single := _single_value(length):
        return single
    for plain, value in _plain_values().items():
        if length >= plain and (rest := _single_value(length - plain)):
            return NoteValue(*(f"{first} + {rest.name}" for first in value))
    quarters = Fraction(length, QUARTER).limit_denominator(16)
    return NoteValue(
        say("value", "{quarters}-quarter", quarters=quarters),
        say("value", "a {quarters}-quarter", quarters=quarters),
    )


def _single_value(length: int) -> NoteValue | None:
    if not length:
        return NoteValue(say("value", "grace"), say("value", "a grace"))
    values = _plain_values()
    if length in values:
        return values[length]
    for plain, (name, _) in values.items():
        if length == round(plain * 3 / 2):
            return NoteValue(
                say("value", "dotted {value}", value=name),
                say("value", "a dotted {value}", value=name),
            )
        if length == round(plain * 2 / 3):
            return NoteValue(
                say("value", "triplet {value}", value=name),
                say("value", "a triplet {value}", value=name),
            )
        if length == round(plain * 7 / 4):
            return NoteValue(
                say("value", "double-dotted {value}", value=name),
                say("value", "a double-dotted {value}", value=name),
            )
    return None


def _plain_values() -> dict[int, NoteValue]:
    return {
        8 * QUARTER: NoteValue(say("value", "breve"), say("value", "a breve")),
        4 * QUARTER: NoteValue(say("value", "whole"), say("value", "a whole")),
        2 * QUARTER: NoteValue(say("value", "half"), say("value", "a half")),
        QUARTER: NoteValue(say("value", "quarter"), say("value", "a quarter")),
        QUARTER // 2: NoteValue(say("value", "eighth"), say("value", "an eighth")),
        QUARTER // 4: NoteValue(say("value", "sixteenth"), say("value", "a sixteenth")),
        QUARTER // 8: NoteValue(say("value", "thirty-second"), say("value", "a thirty-second")),
        QUARTER // 16: NoteValue(say("value", "sixty-fourth"), say("value", "a sixty-fourth")),
    }
