"""Where a note stands, in a musician's words: its measure, its beat and its voice."""

from bisect import bisect_left
from fractions import Fraction
from itertools import pairwise

import numpy as np

from spellwright import Score
from spellwright.base.words import is_pickup, measure_words
from spellwright.model.notes import SLACK, Ints, Measures, NoteTable
from spellwright.musicxml.concert import fifths_to_concert
from spellwright.musicxml.tree import Transposition

_FRACTIONS = {
    "1/2": "½", "1/3": "⅓", "2/3": "⅔", "1/4": "¼", "3/4": "¾", "1/6": "⅙", "5/6": "⅚",
    "1/8": "⅛", "3/8": "⅜", "5/8": "⅝", "7/8": "⅞",
}  # fmt: skip
_FINEST_PART = 48
_MOST_BEATS = 24
"""A metre such as 65/64 only makes room for a flourish, and is counted in quarter notes."""
_FIRST = ("0", "1")
_FREE = "free"
_LONGEST_COUNTED = 2
"""In full measures. A slip may overfill a measure, but a longer one is a cadenza."""
_CHOIR = ("Soprano", "Alto", "Tenor", "Bass")


def _counted_beat(measures: Measures, measure: int) -> float:
    """In quarter notes. A metre such as 65/64 is counted in quarters."""
    if measures.beats[measure] > _MOST_BEATS:
        return max(4 / int(measures.beat_type[measure]), 1.0)
    return float(measures.beat_length[measure])


def beat_name(measures: Measures, measure: int, onset: float) -> str:
    """Such as 3, 2⅓ or 2.42. An upbeat ends where a full measure would.

    A cadenza is not counted beyond the beats of its metre.
    """
    quarters = onset - measures.onset[measure]
    full = measures.full_length[measure]
    if quarters >= full and measures.length[measure] > _LONGEST_COUNTED * full:
        return _FREE
    missing = full - measures.length[measure]
    if missing > 0 and (measure == 0 or np.isclose(measures.length[measure - 1], missing)):
        quarters += missing
    beats = Fraction(float(quarters / _counted_beat(measures, measure)))
    whole, part = divmod(beats.limit_denominator(_FINEST_PART), 1)
    if part and str(part) not in _FRACTIONS:
        return f"{float(whole + 1 + part):.2f}".removesuffix("0")
    return f"{whole + 1}{_FRACTIONS.get(str(part), '')}"


def measure_at(measures: Measures, onset: float) -> int:
    # NumPy's search gives the GIL away, and beside a worker takes forty times as long.
    return max(bisect_left(measures.onset, onset + SLACK) - 1, 0)


def onset_within(notes: NoteTable, row: int) -> float:
    """A grace note before the barline takes the onset of the note that it follows."""
    onset, measure = notes.onset[row], notes.measure[row]
    start = notes.measures.onset[measure]
    if onset < start + notes.measures.length[measure] - SLACK:
        return float(onset)
    return float(notes.onset[notes.onset < onset].max(initial=start))


def measure_name(score: Score, measure: int) -> str:
    """For a column of a list: "5" or "Pickup"."""
    numbers = score.measure_numbers
    return "Pickup" if is_pickup(numbers, measure) else numbers[measure]


def measure_phrase(score: Score, measure: int) -> str:
    return measure_words(score.measure_numbers, measure)


def measures_phrase(score: Score, measures: range) -> str:
    """Such as "in measure 5" or "from the pickup to measure 3"."""
    first, last = (measure_phrase(score, at) for at in (measures[0], measures[-1]))
    return f"in {first}" if len(measures) == 1 else f"from {first} to {last}"


def movements(score: Score) -> list[range]:
    """The measures, divided wherever their numbers start again after a double bar or a repeat."""
    numbers, table = score.measure_numbers, score.notes.measures
    closed = sorted({*table.double_bars, *table.repeats} - {0})
    starts = [at for at in closed if numbers[at] in _FIRST and numbers[at - 1] not in _FIRST]
    return [range(*ends) for ends in pairwise([0, *starts, len(numbers)])]


def moment_name(score: Score, onset: float, measure: int | None = None) -> str:
    """Such as "measure 5, beat 2"."""
    measures = score.notes.measures
    measure = measure_at(measures, onset) if measure is None else measure
    beat = beat_name(measures, measure, onset)
    when = "in free time" if beat == _FREE else f"beat {beat}"
    return f"{measure_phrase(score, measure)}, {when}"


def voice_name(score: Score, row: int) -> str:
    """The part's name, or for one part on two staves the singer or the staff."""
    notes, staff = score.notes, int(score.notes.staff[row])
    rows = np.arange(*notes.measure.searchsorted([notes.measure[row], notes.measure[row] + 1]))
    voices = {each: _voices(score, rows[notes.staff[rows] == each]) for each in {0, 1, staff}}
    place = voices[staff].index(notes.voice[row])
    if len(score.staves) == 2 and len(voices[0]) == len(voices[1]) == 2:
        struck_together = np.unique(np.stack([notes.voice[rows], notes.onset[rows]]), axis=1)
        if struck_together.shape[1] >= len(rows) - 1:  # A student may have added a note.
            return _CHOIR[2 * staff + place]
    name = staff_name(score, staff)
    return name if len(voices[staff]) == 1 else f"{name.removesuffix(' staff')}, voice {place + 1}"


def staff_name(score: Score, staff: int) -> str:
    name = " ".join(score.staves[staff].split())
    if len(score.staves) == 2 and score.staves[0] == score.staves[1]:
        return ("Upper staff", "Lower staff")[staff]
    if not name or score.staves.count(score.staves[staff]) > 1:
        first = score.staves.index(score.staves[staff]) if name else 0
        return f"{name} {staff - first + 1}" if name else f"Staff {staff + 1}"
    return name


def transposition(score: Score, row: int) -> Transposition:
    """What takes a note from the page to concert pitch."""
    if score.signatures is None or not score.transposing[score.notes.staff[row]]:
        return Transposition()
    at = int(score.notes.measure[row])
    for part in score.tree.parts:
        for measure in part.measures[at : at + 1]:
            for head in measure.heads:
                if head.row == row:
                    written = measure.fifths(head.staff)
                    fifths = fifths_to_concert(head, written, score.signatures[at])
                    return Transposition(fifths, head.transposition.semitones)
    return Transposition()


def _voices(score: Score, rows: Ints) -> list[int]:
    """From the highest down."""
    voices, midi = score.notes.voice[rows], score.notes.midi[rows]
    return sorted(set(voices.tolist()), key=lambda voice: -midi[voices == voice].mean())
