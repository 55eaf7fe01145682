"""Where a note stands, in a musician's words: its measure, its beat and its voice.

A phrase goes within a sentence. A title, or a name for a column, stands alone.
"""

from bisect import bisect_left
from fractions import Fraction

import numpy as np

from spellwright.base.sentences import Sentence, listed, number, say
from spellwright.model.notes import SLACK, Measures
from spellwright.music.voices import VOICES, names_of, voices_of
from spellwright.musicxml.score import Score
from spellwright.theory.names import is_pickup, measure_words

_FRACTIONS = {
    "1/2": "½", "1/3": "⅓", "2/3": "⅔", "1/4": "¼", "3/4": "¾", "1/6": "⅙", "5/6": "⅚",
    "1/8": "⅛", "3/8": "⅜", "5/8": "⅝", "7/8": "⅞",
}  # fmt: skip
_FINEST_PART = 48
_MOST_BEATS = 24
"""A metre such as 65/64 only makes room for a flourish, and is counted in quarter notes."""
_LONGEST_COUNTED = 2
"""In full measures. A slip may overfill a measure, but a longer one is a cadenza."""


def measure_at(measures: Measures, onset: float) -> int:
    # NumPy's search gives the GIL away, and beside a worker takes forty times as long.
    return max(bisect_left(measures.onset, onset + SLACK) - 1, 0)


def measure_name(score: Score, measure: int) -> str:
    """For a column of a list: "5" or "Pickup"."""
    numbers = score.measure_numbers
    return measure_title(score, measure) if is_pickup(numbers, measure) else numbers[measure]


def measure_title(score: Score, measure: int) -> Sentence:
    if is_pickup(score.measure_numbers, measure):
        return say("pickup-title", "Pickup", measure=measure)
    number = score.measure_numbers[measure]
    return say("measure-title", "Measure {number}", number=number, measure=measure)


def measure_phrase(score: Score, measure: int) -> Sentence:
    return measure_words(score.measure_numbers, measure)


def beat_name(measures: Measures, measure: int, onset: float) -> str:
    """For a column of a list. A pickup ends where a full measure would.

    >>> measures = table_of("G4:0.5 | C5:4").measures
    >>> beat_name(measures, 0, 0), beat_name(measures, 1, 0.5 + 4 / 3)
    ('4½', '2⅓')
    """
    return _beat(measures, measure, onset) or say("free-time", "free")


def _beat(measures: Measures, measure: int, onset: float) -> str | None:
    """A cadenza is not counted beyond the beats of its metre."""
    quarters, full = onset - measures.onset[measure], measures.full_length[measure]
    if quarters >= full and measures.length[measure] > _LONGEST_COUNTED * full:
        return None
    beat = measures.beat_length[measure]
    if measures.beats[measure] > _MOST_BEATS:
        beat = max(4 / measures.beat_type[measure], 1)
    beats = Fraction(float((quarters + measures.upbeat[measure]) / beat))
    whole, part = divmod(beats.limit_denominator(_FINEST_PART), 1)
    if part and str(part) not in _FRACTIONS:
        return number(round(float(whole + 1 + part), 2), "")
    return f"{whole + 1}{_FRACTIONS.get(str(part), '')}"


def moment_name(
    score: Score, onset: float, measure: int | None = None, *, title: bool = False
) -> Sentence:
    """
    >>> score = score_of("C4:4 | D4:4")
    >>> moment_name(score, 5), moment_name(score, 5, title=True)
    ('measure 2, beat 2', 'Measure 2, beat 2')
    """
    measure = measure_at(score.notes.measures, onset) if measure is None else measure
    where = (measure_title if title else measure_phrase)(score, measure)
    if beat := _beat(score.notes.measures, measure, onset):
        return say("moment", "{measure}, beat {beat}", measure=where, beat=beat)
    return say("free-moment", "{measure}, in free time", measure=where)


def voice_name(score: Score, row: int) -> str:
    """A title: the singer of a four-part setting, unless each has a named staff. Else the staff.

    >>> score = score_of("G4,E5:4", "C3,C4:4")
    >>> [voice_name(score, row) for row in range(4)]
    ['Bass', 'Tenor', 'Alto', 'Soprano']
    """
    notes, staff, measure = score.notes, int(score.notes.staff[row]), score.notes.measure[row]
    if len(score.staves) <= 2 or not score.staves[staff].strip():
        choir = any(measure in each.measures and each.names == VOICES for each in voices_of(notes))
        if choir and (singers := names_of(notes, row)):
            return listed(list(map(singer_title, singers)))
    rows = np.arange(*notes.measure.searchsorted([measure, measure + 1]))
    rows = rows[notes.staff[rows] == staff]
    voice, midi = notes.voice[rows], notes.midi[rows]
    written = sorted(set(voice.tolist()), key=lambda each: -midi[voice == each].mean())
    if len(written) == 1:
        return staff_name(score, staff)
    number = written.index(notes.voice[row]) + 1
    if not _is_grand_staff(score):
        return say(
            "voice", "{staff}, voice {number}", staff=staff_name(score, staff), number=number
        )
    if staff == 0:
        return say("upper-staff-voice", "Upper, voice {number}", number=number)
    return say("lower-staff-voice", "Lower, voice {number}", number=number)


def singer_title(voice: str) -> Sentence:
    return {
        "soprano": say("singer", "Soprano"), "alto": say("singer", "Alto"),
        "tenor": say("singer", "Tenor"), "bass": say("singer", "Bass"),
    }[voice]  # fmt: skip


def staff_name(score: Score, staff: int) -> str:
    """A title: its part's name, with a number if several staves have that."""
    if _is_grand_staff(score):
        return say("staff", "Lower staff") if staff else say("staff", "Upper staff")
    given = score.staves[staff]
    if not (name := " ".join(given.split())):
        return say("staff", "Staff {number}", number=staff + 1)
    return (
        f"{name} {staff - score.staves.index(given) + 1}" if score.staves.count(given) > 1 else name
    )


def _is_grand_staff(score: Score) -> bool:
    return len(score.staves) == 2 and score.staves[0] == score.staves[1]
