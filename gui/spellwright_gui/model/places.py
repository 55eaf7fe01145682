"""How the page differs from the note table: in its pitches, its grace notes and its numbering."""

from itertools import pairwise

from spellwright import Score
from spellwright.model.notes import SLACK, NoteTable
from spellwright.musicxml.concert import fifths_to_concert
from spellwright.musicxml.tree import Transposition

_FIRST = ("0", "1")


def onset_within(notes: NoteTable, row: int) -> float:
    """A grace note before the barline takes the onset of the note that it follows."""
    onset, measure = notes.onset[row], notes.measure[row]
    start = notes.measures.onset[measure]
    if onset < start + notes.measures.length[measure] - SLACK:
        return float(onset)
    return float(notes.onset[notes.onset < onset].max(initial=start))


def movements(score: Score) -> list[range]:
    """The measures, divided wherever their numbers start again after a double bar or a repeat.

    These are not the `fresh_starts`, where an exercise may begin while the numbers run on.
    """
    numbers, table = score.measure_numbers, score.notes.measures
    closed = sorted({*table.double_bars, *table.repeats} - {0})
    starts = [at for at in closed if numbers[at] in _FIRST and numbers[at - 1] not in _FIRST]
    return [range(*ends) for ends in pairwise([0, *starts, len(numbers)])]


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
