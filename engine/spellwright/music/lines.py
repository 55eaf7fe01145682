"""The melodic lines in a score: for each note, the one before it and the one after it."""

from dataclasses import dataclass
from threading import Lock
from weakref import WeakKeyDictionary

import numpy as np

from spellwright.model.notes import SLACK, Floats, Ints, NoteTable
from spellwright.music.metre import grid_of

NO_NOTE = -1
STEP = 2
"""In semitones, at most."""
_PARALLEL = 3
"""The most semitones by which the notes of a chord are taken to move side by side."""
DOWNBEAT, STRONG_BEAT, BEAT, OFFBEAT, BETWEEN = range(5)
"""Places in the measure, from the strongest to the weakest."""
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


_known: WeakKeyDictionary[NoteTable, Lines] = WeakKeyDictionary()
_lock = Lock()


def lines_of(notes: NoteTable) -> Lines:
    with _lock:
        if notes not in _known:
            _known[notes] = _traced(notes)
        return _known[notes]


def places_in_measure(notes: NoteTable, times: Floats) -> list[int]:
    grid = grid_of(notes)
    frame = grid.at(times)
    place, per_beat, per_measure = grid.place[frame], grid.per_beat[frame], grid.per_measure[frame]
    on_beat = place % per_beat == 0
    halfway = on_beat & (2 * place == per_measure) & (per_measure >= 4 * per_beat)
    off_grid = np.abs(grid.edges[frame] - times) > SLACK
    conditions = [off_grid, place == 0, halfway, on_beat]
    places = np.select(conditions, [BETWEEN, DOWNBEAT, STRONG_BEAT, BEAT], OFFBEAT)
    return list(places.tolist())


def _traced(notes: NoteTable) -> Lines:
    first, count = notes.struck_row, len(notes)
    ends, last = np.zeros(count), np.zeros(count, np.int64)
    np.maximum.at(ends, first, notes.onset + notes.duration)
    np.maximum.at(last, first, np.arange(count))
    release = ends[first]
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
    places = places_in_measure(notes, notes.onset)
    return Lines(before[first].tolist(), after[first].tolist(), release.tolist(), places)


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
    bottom, top = np.searchsorted(keys, groups * span), np.searchsorted(keys, (groups + 1) * span)
    own_bottom, own_top = (np.searchsorted(ranked, each * span) for each in (groups, groups + 1))
    alike = top - 1 - (own_top - np.searchsorted(ranked, own, "right"))
    at = np.searchsorted(keys, own)
    lower, upper = (np.maximum(np.minimum(each, top - 1), bottom) for each in (at - 1, at))
    down, up = (np.abs(keys.take(each, mode="clip") - own) for each in (lower, upper))
    rises = (up < down) | ((up == down) & (alike >= upper))
    near = np.abs(keys.take(alike, mode="clip") - own) <= _PARALLEL
    parallel = (own_top - own_bottom == top - bottom) & near & (np.minimum(down, up) > 0)
    chosen = np.where(parallel, alike, np.where(rises, upper, lower))
    return np.where(top > bottom, others.take(chosen, mode="clip"), NO_NOTE)
