"""The metre: how strong each moment is, and the frames at which a chord may change.

A frame is half a beat, or a third of a dotted one.
"""

from dataclasses import dataclass

import numpy as np

from spellwright.model.notes import SLACK, Floats, Ints, Measures, NoteTable, once_per_score

DOWNBEAT, STRONG_BEAT, BEAT, OFFBEAT, BETWEEN = range(5)
"""Places in the measure, from the strongest to the weakest."""
_FRAMES_WITHOUT_NOTES = 24
"""A measure gets at most these, and two for each note, however long a file claims that it is."""


@dataclass(frozen=True, eq=False)
class Frames:
    """The frames, which cover the score. All arrays but `edges` have one entry for each."""

    edges: Floats
    """The onset of each frame, and the end of the last."""
    measure: Ints
    place: Ints
    """Counts the frames from the downbeat, also in a pickup."""
    per_beat: Ints
    per_measure: Ints

    def __len__(self) -> int:
        return len(self.measure)

    def at(self, times: Floats) -> Ints:
        """The frame in which each time lies."""
        return np.searchsorted(self.edges[1:-1], times + SLACK)


@once_per_score
def frames_of(notes: NoteTable) -> Frames:
    """
    >>> frames_of(table_of("G4 | C5:2 D5", metre=(3, 4))).place.tolist()
    [4, 5, 0, 1, 2, 3, 4, 5]
    """
    measures = notes.measures
    unit = 4 / measures.beat_type
    whole_units = measures.compound | (measures.beat_type >= 8)
    step = np.where(whole_units, unit, unit / 2)
    per_beat = np.where(measures.compound, 3, np.where(whole_units, 1, 2))
    full = measures.full_length

    most = _FRAMES_WITHOUT_NOTES + 2 * np.bincount(notes.measure, minlength=len(measures))
    step = np.maximum(step, measures.length / most)
    counts = np.ceil(measures.length / step - SLACK).astype(np.int64).clip(min=1)
    pickup = measures.upbeat > 0
    per_measure = np.round(full / step).astype(np.int64).clip(min=1)

    measure = np.repeat(np.arange(len(measures)), counts)
    within = np.arange(len(measure)) - (np.cumsum(counts) - counts)[measure]
    overhang = np.where(pickup, counts * step - measures.length, 0)
    starts = measures.onset[measure] + (within * step[measure] - overhang[measure]).clip(min=0)
    return Frames(
        edges=np.maximum.accumulate(np.append(starts, measures.barlines[-1])),
        measure=measure,
        place=(within + np.where(pickup, per_measure - counts, 0)[measure]) % per_measure[measure],
        per_beat=per_beat[measure],
        per_measure=per_measure[measure],
    )


def places_in_measure(notes: NoteTable, times: Floats) -> list[int]:
    """
    >>> notes = table_of("C4 D4 E4 F4")
    >>> places_in_measure(notes, notes.onset) == [DOWNBEAT, BEAT, STRONG_BEAT, BEAT]
    True
    """
    frames = frames_of(notes)
    at = frames.at(times)
    place, per_beat, per_measure = frames.place[at], frames.per_beat[at], frames.per_measure[at]
    on_beat = place % per_beat == 0
    halfway = on_beat & (2 * place == per_measure) & (per_measure >= 4 * per_beat)
    between = np.abs(frames.edges[at] - times) > SLACK
    conditions = [between, place == 0, halfway, on_beat]
    places = np.select(conditions, [BETWEEN, DOWNBEAT, STRONG_BEAT, BEAT], OFFBEAT)
    return list(places.tolist())


def place_in_beats(measures: Measures, measure: Ints, onsets: Floats) -> Floats:
    """Beats from the barline. Only the opening pickup is counted back, as the networks learned."""
    missing = max(0, measures.full_length[0] - measures.length[0])
    place = onsets - measures.onset[measure] + missing * (measure == 0)
    return np.asarray(place / measures.beat_length[measure])
