"""Slips that leave every note right against its neighbours: barlines, and measures of silence."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import accumulate, pairwise

from spellwright.marking.model_answer.music import Music, Note, Pairs, steps
from spellwright.marking.model_answer.rhythm import Slip
from spellwright.model.notes import Measures


def misplaced_barlines(
    student: Music, model: Music, measures: Measures, pairs: Pairs, causes: Collection[Note]
) -> Iterator[Slip]:
    """One for each run of them. `measures` are the model answer's.

    A run is no slip if it follows one of the `causes`, the model answer's notes that are left out
    or have the wrong rhythm.
    """
    ordered = sorted(pairs.items())
    starts = list(accumulate((other.start for _, other in ordered), max))
    own, spoilt = set(student.barlines), sorted(each.start for each in causes)
    lags = defaultdict(set)
    for note, other in ordered:
        lags[other.start].add(note.start - other.start)
    in_step, since, lag = True, 0, ordered[0][0].start - ordered[0][1].start
    for measure, barline in zip(model.measures[1:], model.barlines[1:], strict=False):
        at = bisect_left(starts, barline)
        # A repeat sign may divide a measure in one score alone.
        if measures.upbeat[measure] or not 0 < at < len(ordered):
            continue
        note, other = ordered[at]
        if barline + note.start - other.start in own:
            in_step, since, lag = True, barline, note.start - other.start
            continue
        caused = bisect_left(spoilt, since) < bisect_left(spoilt, other.start + 1)
        if in_step and not caused and lags[barline] == {lag}:
            yield Slip([note], [other], of="barline")
        in_step = in_step and other.start != barline


def silent_measures(
    student: Music, model: Music, measures: Measures, pairs: Pairs
) -> Iterator[Slip]:
    """Those that are added or left out, in all voices. Between exercises they are free."""
    own, right = _silences(student), _silences(model)
    for (before, earlier), (note, other) in pairwise(sorted(pairs.items())):
        late = own.get(note.start, 0) - right.get(other.start, 0)
        measure = model.measures[model.place(other.start)]
        moved = note.start - other.start - (before.start - earlier.start)
        whole = late % steps(measures.full_length[measure] or 1) == 0
        if late and late == moved and whole and measure not in measures.double_bars:
            yield Slip([note], [other], late, of="silence")


def _silences(music: Music) -> dict[int, int]:
    """How long nothing has sounded, by each time at which something starts."""
    ends = accumulate((note.end for note in music.notes), max)
    following = zip(music.notes[1:], ends, strict=False)
    return {note.start: note.start - end for note, end in following if note.start > end}
