"""Find rolled chords, grace notes and trills, which a MIDI file can only play out."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from itertools import pairwise
from operator import attrgetter

from spellwright.base.sentences import Sentence, say_count
from spellwright.transcription.music import (
    QUARTER,
    SIXTEENTH,
    MidiNote,
    MidiPiece,
    Precision,
    StemChord,
    Trill,
    by_onset,
    median,
)
from spellwright.transcription.timing.metre import MeasureMap
from spellwright.transcription.timing.time_map import seconds_map

_ROLL_STEP = QUARTER // 5
"""The notes of a roll enter faster than sixteenths."""
_AUDIBLE_ROLL = QUARTER // 20
"""Exact notes that are spread over less are a plain chord."""
_ROLL_STEP_ERRORS, _AUDIBLE_ROLL_ERRORS = 3, 4
"""The same two bounds for played notes, in multiples of the player's error."""
_GRACE = QUARTER // 9
"""Notes this short are ornaments unless there is a long run of them."""
_SHORTEST_MAIN = 1.5 * _GRACE
"""A main note is clearly longer than its grace notes."""
_MOST_GRACES = 3
"""More are a trill or a run, which is written out."""
_MOST_ROLLED = 24
"""More than two hands can roll. It bounds the work on a cluster."""

_LEAST_NOTES = 5
"""Three are a mordent, and four a figure in the tune."""
_SLOWEST, _SLOWEST_SIXTEENTHS = 0.2, 0.1
"""Seconds from note to note. Sixteenths that are not this quick are counted out, not trilled."""
_SLOWEST_PLAYED = 0.115
"""The beats of a performance may be a guess, so its note values say little."""
_UNEVEN = 1.8
"""No step of a trill, and no last note, is this many times the usual step."""


def gather_rolls(notes: list[MidiNote], measures: MeasureMap, precision: Precision) -> None:
    """Start together the notes that enter in quick succession and are all held."""
    groups = by_onset(notes)
    first = 0
    while first + 1 < len(groups):
        if groups[first + 1][0].start - groups[first][0].start > _ROLL_STEP:
            first += 1
            continue
        roll = list(groups[first])
        stop = first + 1
        while stop < len(groups) and _joins(roll, groups[stop], measures, precision):
            roll += groups[stop]
            stop += 1
        if stop > first + 1:
            spread = roll[-1].start - roll[0].start
            for note in roll:
                note.start = roll[0].start
                note.rolled = spread > (
                    _AUDIBLE_ROLL if precision.exact else _AUDIBLE_ROLL_ERRORS * precision.error
                )
        first = stop


def _joins(
    roll: list[MidiNote], group: list[MidiNote], measures: MeasureMap, precision: Precision
) -> bool:
    note, previous = group[0], roll[-1]
    step = note.start - previous.start
    if step > (
        _ROLL_STEP if precision.exact else min(_ROLL_STEP, _ROLL_STEP_ERRORS * precision.error)
    ):
        return False
    if len(roll) >= _MOST_ROLLED or any(earlier.pitch == note.pitch for earlier in roll):
        return False
    if precision.exact:
        held = note.end - note.start >= step and abs(note.end - previous.end) <= 2 * precision.error
        # Two notes that both lie on a plain grid are a cross-rhythm.
        return (
            held and min(_strength(one.start, measures, precision) for one in (previous, note)) < 2
        )
    return min(note.end, previous.end) - note.start >= 3 * step


def attach_graces(
    notes: list[MidiNote], measures: MeasureMap, precision: Precision
) -> list[MidiNote]:
    """The notes without their grace notes, which now hang on the notes that they lead to.

    >>> from spellwright.transcription.timing.metre import lay_out_measures
    >>> notes = [MidiNote(0, QUARTER // 16, 62), MidiNote(QUARTER // 16, QUARTER, 60)]
    >>> (main,) = attach_graces(notes, lay_out_measures({}, 0, None, None), Precision(True, 1))
    >>> main.start, main.pitch, main.graces
    (0, 60, ((62,),))
    """
    if not precision.exact:
        return notes
    short = [note for note in notes if precision.error < note.end - note.start <= _GRACE]
    short += _lone_thirty_seconds(notes, precision.error)
    if not short:
        return notes
    long = [note for note in notes if note.end - note.start > _SHORTEST_MAIN]
    long.sort(key=lambda note: note.start)
    starts = [note.start for note in long]
    graces: set[MidiNote] = set()
    for run in _runs(by_onset(short), precision.error):
        last = run[-1][-1]
        first = bisect_left(starts, last.end - precision.error)
        stop = bisect_right(starts, last.end + 2 * precision.error)
        mains = [note for note in long[first:stop] if not note.graces]
        if len(run) > _MOST_GRACES or not mains:
            continue
        main = min(mains, key=lambda note: abs(note.pitch - last.pitch))
        main.graces = tuple(tuple(note.pitch for note in together) for together in run)
        graces.update(note for together in run for note in together)
        # Grace notes on the beat have pushed their main note late.
        start = run[0][0].start
        if _strength(start, measures, precision) > _strength(main.start, measures, precision):
            for note in mains:
                note.start = start
    return [note for note in notes if note not in graces]


def _lone_thirty_seconds(notes: list[MidiNote], error: int) -> list[MidiNote]:
    """Thirty-seconds that come from nowhere, a step from a note that is held to their end.

    Some programs play a grace note so. As a voice of its own it would need a litter of rests.
    """
    quick = [note for note in notes if _GRACE < note.end - note.start <= QUARTER // 8]
    if not quick:
        return []
    by_end = sorted(notes, key=attrgetter("end"))
    ends = [note.end for note in by_end]

    def ending_at(time: int) -> list[MidiNote]:
        return by_end[bisect_left(ends, time - 2 * error) : bisect_right(ends, time + 2 * error)]

    return [
        note
        for note in quick
        if not ending_at(note.start)
        and any(
            held.start < note.start and abs(held.pitch - note.pitch) <= 2
            for held in ending_at(note.end)[:_MOST_ROLLED]
        )
    ]


def _runs(groups: list[list[MidiNote]], error: int) -> list[list[list[MidiNote]]]:
    runs: list[list[list[MidiNote]]] = []
    for together in groups:
        if runs and together[0].start - runs[-1][-1][0].end <= 2 * error:
            runs[-1].append(together)
        else:
            runs.append([together])
    return runs


def _strength(time: int, measures: MeasureMap, precision: Precision) -> int:
    """How many of the usual grids pass through a time."""
    offset = time - measures.at(time).start + precision.error
    return sum(offset % (QUARTER // parts) <= 2 * precision.error for parts in (1, 2, 3, 4, 6, 8))


def gather_trills(piece: MidiPiece, warnings: list[Sentence]) -> None:
    to_seconds = seconds_map(piece)
    trills = notes = 0
    for stream in piece.streams:
        if not stream.pitched:
            continue
        seconds = to_seconds([note.start for note in stream.notes]).tolist()
        at = dict(zip(stream.notes, seconds, strict=True))
        taken: set[MidiNote] = set()
        dropped: set[MidiNote] = set()
        for run in sorted(_alternations(stream.notes, at), key=len, reverse=True):
            run = _without_long_ends([note for note in run if note not in taken])
            if _is_trill(run, at, stream.precision.exact):
                taken.update(run)
                dropped.update(run[1:])
                _make_trill(run)
                trills, notes = trills + 1, notes + len(run)
        stream.notes = [note for note in stream.notes if note not in dropped]
    if trills:
        warnings.append(
            say_count(
                "trills",
                "{notes} notes of the MIDI file are written as {count} trill.",
                "{notes} notes of the MIDI file are written as {count} trills.",
                trills,
                notes=notes,
            )
        )


def place_trills(notes: list[MidiNote], lines: list[list[StemChord]]) -> None:
    """Hand each note's trill to the chord that it has become part of."""
    trills = {(note.start, note.pitch): note.trill for note in notes if note.trill}
    for chord in (chord for line in lines for chord in line) if trills else ():
        found = [(pitch, trills.pop((chord.start, pitch), None)) for pitch in chord.pitches]
        chord.trills = tuple([(pitch, trill) for pitch, trill in found if trill])


def _alternations(notes: list[MidiNote], seconds: dict[MidiNote, float]) -> list[list[MidiNote]]:
    """The runs in which two keys a step apart take turns without a pause."""
    runs: dict[tuple[int, int], list[list[MidiNote]]] = defaultdict(list)
    for note in sorted(notes, key=lambda note: note.start):
        for other in (note.pitch + step for step in (-2, -1, 1, 2)):
            own = runs[min(other, note.pitch), max(other, note.pitch)]
            last = own[-1][-1] if own else None
            goes_on = last and last.pitch == other and 0 < seconds[note] - seconds[last] <= _SLOWEST
            if goes_on and not note.syllable:
                own[-1].append(note)
            else:
                own.append([note])
    return [run for own in runs.values() for run in own if len(run) >= _LEAST_NOTES]


def _step(run: list[MidiNote]) -> float:
    return median(after.start - note.start for note, after in pairwise(run))


def _without_long_ends(run: list[MidiNote]) -> list[MidiNote]:
    """Leave out the slower notes that lead in, and the note on which the trill comes to rest."""
    if len(run) < _LEAST_NOTES:
        return run
    longest = _UNEVEN * _step(run)
    first = next(i for i, note in enumerate(run) if run[i + 1].start - note.start <= longest)
    return run[first : len(run) - (run[-1].end - run[-1].start > longest)]


def _is_trill(run: list[MidiNote], seconds: dict[MidiNote, float], exact: bool) -> bool:
    if len(run) < _LEAST_NOTES:
        return False
    pace, step = (seconds[run[-1]] - seconds[run[0]]) / (len(run) - 1), _step(run)
    if not exact:
        return pace <= _SLOWEST_PLAYED or step < SIXTEENTH * 2 / 3
    return step <= QUARTER / 5 or pace <= _SLOWEST_SIXTEENTHS


def _make_trill(run: list[MidiNote]) -> None:
    """The first note becomes the trill, which is written on the lower key."""
    first, last = run[0], run[-1]
    lower, upper = sorted((first.pitch, run[1].pitch))
    first.trill = Trill(upper - lower, from_above=first.pitch == upper)
    first.pitch, first.end = lower, max(last.end, last.start + round(_step(run)))
