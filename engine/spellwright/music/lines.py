"""The melodic lines in a score: for each note, the one before it and the one after it."""

from dataclasses import dataclass

import numpy as np

from spellwright.model.notes import SLACK, Floats, Ints, NoteTable, once_per_score
from spellwright.music.exercises import LONGEST_EXERCISE, exercises_of
from spellwright.music.metre import places_in_measure
from spellwright.music.voices import NO_NOTE as NO_NOTE
from spellwright.music.voices import voices_of

STEP = 2
"""In semitones, at most."""
_PARALLEL = 3
"""The most semitones by which the notes of a chord are taken to move side by side."""
_FEW_CHORDS = 0.2
"""Of the notes. A long piece with fewer in chords, such as a fugue, has its voices written out."""
_LONGEST_GAP = 1.0
"""In quarter notes. A line carries over a shorter rest, as in detached playing."""


@dataclass(frozen=True, eq=False)
class Lines:
    """By row. A tie chain counts as one note: all its rows agree, and name struck rows."""

    before: list[int]
    after: list[int]
    """The nearest in pitch, where the voice goes on to a chord. `NO_NOTE` before a long rest."""
    release: list[float]
    """When the tie chain ends."""
    place: list[int]
    """This row's own place in the measure."""


@once_per_score
def lines_of(notes: NoteTable) -> Lines:
    """A line follows its voice in part-writing, and elsewhere the nearest note of a chord.

    >>> notes = table_of("C4,F3 G3,G2")
    >>> notes.midi[lines_of(notes).after[:2]].tolist()  # From F3, and from C4.
    [43, 55]
    """
    first, count, release = notes.struck_row, len(notes), notes.release
    last = np.zeros(count, np.int64)
    np.maximum.at(last, first, np.arange(count))
    before, after = np.full(count, NO_NOTE), np.full(count, NO_NOTE)

    chord, next_onset = _chords_of_voices(notes)
    goes_on = next_onset - release < _LONGEST_GAP + SLACK
    ending = np.flatnonzero((last[first] == np.arange(count)) & goes_on)
    struck = np.flatnonzero(notes.struck)
    after[first[ending]] = _nearest(notes.midi, ending, chord[ending] + 1, struck, chord[struck])
    found = _nearest(notes.midi, struck, chord[struck], ending, chord[ending] + 1)
    before[struck] = np.where(found == NO_NOTE, NO_NOTE, first[found])

    # Where a written voice starts or stops, its line may go on by step in another of the staff.
    rows = np.flatnonzero(notes.struck & (release > notes.onset + SLACK))
    times = np.round(np.append(notes.onset[rows], release[rows]) / (10 * SLACK))
    moments = np.unique(times, return_inverse=True)[1].reshape(2, -1)
    starts, stops = moments * (notes.staff.max() + 1) + notes.staff[rows]
    for links, own, others in ((after, stops, starts), (before, starts, stops)):
        loose = links[rows] == NO_NOTE
        found = _nearest(notes.midi, rows[loose], own[loose], rows, others)
        near = np.abs(notes.midi[found] - notes.midi[rows[loose]]) <= STEP
        links[rows[loose]] = np.where(near, found, NO_NOTE)
    _follow_voices(notes, chord, before, after)
    exercise = np.searchsorted([each.stop for each in exercises_of(notes)], notes.measure, "right")
    for links in (before, after):
        links[exercise[links] != exercise] = NO_NOTE
    places = places_in_measure(notes, notes.onset)
    return Lines(before[first].tolist(), after[first].tolist(), release.tolist(), places)


def _follow_voices(notes: NoteTable, chord: Ints, before: Ints, after: Ints) -> None:
    """Into and out of a written chord, wherever all the voices sound."""
    in_chord = np.bincount(chord)[chord] > 1
    long = len(notes.measures) > LONGEST_EXERCISE * len(exercises_of(notes))
    if in_chord.mean() <= _FEW_CHORDS * long:
        return
    for voices in voices_of(notes):
        full = (voices.rows != NO_NOTE).all(axis=1)
        sources, goals = (
            rows[full[:-1] & full[1:]] for rows in (voices.rows[:-1], voices.rows[1:])
        )
        moves = (sources != goals) & notes.struck[goals] & (in_chord[sources] | in_chord[goals])
        sources, goals = notes.struck_row[sources[moves]], goals[moves]
        # A grace note, or a rest, still comes between the two.
        direct = notes.onset[goals] - notes.release[sources] < _LONGEST_GAP + SLACK
        direct &= ~notes.grace[before[goals]] | (before[goals] == NO_NOTE)
        after[sources[direct]], before[goals[direct]] = goals[direct], sources[direct]


def _chords_of_voices(notes: NoteTable) -> tuple[Ints, Floats]:
    """By row: the number of its chord, counted voice by voice, and the onset of its voice's next.

    A grace note is a chord of its own.
    """
    order = np.argsort(notes.voice, kind="stable")
    voice, onset, grace = notes.voice[order], notes.onset[order], notes.grace[order]
    begins = np.append(True, (np.diff(voice) != 0) | (np.diff(onset) != 0) | grace[1:] | grace[:-1])
    chord = np.empty(len(notes), np.int64)
    chord[order] = np.cumsum(begins) - 1
    next_onset = np.where(np.diff(voice[begins]) == 0, onset[begins][1:], np.inf)
    return chord, np.append(next_onset, np.inf)[chord]


def _nearest(midi: Ints, rows: Ints, groups: Ints, others: Ints, other_groups: Ints) -> Ints:
    """For each row, the nearest in pitch of the others in its group, or `NO_NOTE`.

    Of two that are equally near, the one whose place from the top is more like its own. Between
    chords of one size, as in parallel thirds, that place decides wherever it is near enough.
    """
    if not len(rows) or not len(others):
        return np.full(len(rows), NO_NOTE)
    span = int(np.ptp(midi)) + 1
    height = midi - midi.min()
    own, keys = groups * span + height[rows], other_groups * span + height[others]
    order = np.argsort(keys, kind="stable")
    keys, others, ranked = keys[order], others[order], np.sort(own)
    sizes = np.bincount(other_groups, minlength=groups.max() + 1)
    own_sizes = np.bincount(groups)
    top, own_top = np.cumsum(sizes)[groups], np.cumsum(own_sizes)[groups]
    bottom = top - sizes[groups]
    alike = top - 1 - (own_top - np.searchsorted(ranked, own, "right"))
    at = np.searchsorted(keys, own)
    lower, upper = (np.maximum(np.minimum(each, top - 1), bottom) for each in (at - 1, at))
    down, up = (np.abs(keys.take(each, mode="clip") - own) for each in (lower, upper))
    rises = (up < down) | ((up == down) & (alike >= upper))
    near = np.abs(keys.take(alike, mode="clip") - own) <= _PARALLEL
    parallel = (own_sizes[groups] == sizes[groups]) & near & (np.minimum(down, up) > 0)
    chosen = np.where(parallel, alike, np.where(rises, upper, lower))
    return np.where(top > bottom, others.take(chosen, mode="clip"), NO_NOTE)
