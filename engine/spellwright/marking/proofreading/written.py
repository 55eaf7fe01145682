"""The struck notes with their written spelling, as the proofreader's networks see them.

Their moments, lines and played chord symbols differ a little from those of `music`, and stay
so because the weights were trained on them.
"""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from spellwright.model.notes import SLACK, Bools, Floats, Ints, NoteTable
from spellwright.music.metre import place_in_beats
from spellwright.theory.pitch import pitch_class

NO_ROW = -1
LONGEST_HOLD = 32
"""In moments. A note is followed no further, which bounds the work on pedal points."""
_PITCHES = 512  # Room for any pitch in a sort key.
_SYMBOL_BASS, _SYMBOL_CHORD = 36, 48  # The octaves in which a chord symbol is voiced.


@dataclass(frozen=True, eq=False)
class WrittenNotes:
    """One entry for each tie chain, in order of time. Times are in quarter notes."""

    row: Ints
    """In the note table. NO_ROW for a member of a chord symbol."""
    midi: Ints
    spelling: Ints
    onset: Floats
    duration: Floats
    measure: Ints
    staff: Ints
    voice: Ints
    signature: Ints
    position: Floats
    """In beats from the start of a full measure."""
    beat: Floats
    """The length of a beat."""

    def __len__(self) -> int:
        return len(self.row)

    def __getitem__(self, kept: Ints | Bools | slice) -> "WrittenNotes":
        return WrittenNotes(*(getattr(self, field.name)[kept] for field in fields(self)))

    @cached_property
    def times(self) -> Floats:
        """The distinct onsets."""
        return np.unique(self.onset)

    @cached_property
    def moment(self) -> Ints:
        """Each note's onset, as an index into `times`."""
        return self.moment_at(self.onset)

    @cached_property
    def release(self) -> Ints:
        """The first moment at which each note no longer sounds. A grace note never sounds."""
        return self.moment_at(self.onset + self.duration)

    def moment_at(self, time: Floats) -> Ints:
        """The first moment at or after each time."""
        return np.searchsorted(self.times, time - SLACK)

    def measure_start(self, later: int = 0) -> Ints:
        """For each note, the first moment of the measure that is `later` than its own."""
        moments = np.append(self.moment, len(self.times))
        return moments[np.searchsorted(np.maximum.accumulate(self.measure), self.measure + later)]

    @cached_property
    def bass(self) -> Ints:
        """The lowest note at each moment."""
        lengths = (self.release - self.moment).clip(1, LONGEST_HOLD)
        note = np.repeat(np.arange(len(self)), lengths)
        held_for = np.arange(len(note)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
        lowest = np.full(len(self.times), np.iinfo(np.int64).max)
        np.minimum.at(lowest, self.moment[note] + held_for, self.midi[note] * len(self) + note)
        bass: Ints = lowest % len(self)
        return bass

    @cached_property
    def line(self) -> tuple[Ints, Ints]:
        """The note before and the note after in each note's line, or the note itself at an end.

        A line follows its voice, takes the nearest pitch of a chord, and skips repeated notes.
        """
        order = np.argsort(self.voice, kind="stable")
        voice, grace, midi = self.voice[order], self.duration[order] == 0, self.midi[order]
        apart = (np.diff(self.moment[order]) != 0) | grace[1:] | grace[:-1]
        # A gap in the numbers keeps a line from running on into the next voice.
        chord = np.zeros(len(self), np.int64)
        chord[order[1:]] = np.cumsum(apart + 2 * (np.diff(voice) != 0))
        keys = np.sort(chord[order] * _PITCHES + midi)
        by_key = np.argsort(chord * _PITCHES + self.midi, kind="stable")
        own = np.arange(len(self))

        def neighbours(step: int) -> Ints:
            wanted = (chord + step) * _PITCHES + self.midi
            above = np.searchsorted(keys, wanted).clip(max=len(self) - 1)
            below = (above - 1).clip(min=0)
            nearer = np.where(abs(keys[below] - wanted) < abs(keys[above] - wanted), below, above)
            found: Ints = np.where(chord[by_key[nearer]] == chord + step, by_key[nearer], own)
            for _ in range(6):  # Each round doubles the reach.
                found = np.where(self.midi[found] == self.midi, found[found], found)
            return found

        return neighbours(-1), neighbours(1)


def written_notes(notes: NoteTable, spellings: Ints, signatures: tuple[int, ...]) -> WrittenNotes:
    """Chord symbols join the notes as block chords on a staff of their own."""
    rows = np.flatnonzero(notes.struck)
    held = np.bincount(notes.struck_row, notes.duration)
    columns = (notes.midi, spellings, notes.onset, held, notes.measure, notes.staff, notes.voice)
    table = np.vstack([np.column_stack([rows, *(c[rows] for c in columns)]), *_symbol_notes(notes)])
    table = table[np.argsort(table[:, 3], kind="stable")].T
    onset, duration = table[3:5]
    row, midi, spelling, measure, staff, voice = table[[0, 1, 2, 5, 6, 7]].astype(np.int64)
    measures = notes.measures
    beat = measures.beat_length
    return WrittenNotes(
        row=row,
        midi=midi,
        spelling=spelling,
        onset=onset,
        duration=duration,
        measure=measure,
        staff=staff,
        voice=voice,
        signature=np.array(signatures)[measure],
        position=place_in_beats(measures, measure, onset),
        beat=beat[measure],
    )


def _symbol_notes(notes: NoteTable) -> list[tuple[float, ...]]:
    """A symbol is struck again in each measure that it lasts."""
    if not notes.symbols:
        return []
    measures = notes.measures
    changes = np.array([symbol.onset for symbol in notes.symbols])
    onsets = np.union1d(changes, measures.onset[measures.onset > changes[0]])
    lengths = np.diff(onsets, append=max(onsets[-1], measures.barlines[-1]))
    place = (int(notes.staff.max()) + 1, int(notes.voice.max()) + 1)
    found: list[tuple[float, ...]] = []
    for onset, length in zip(onsets.tolist(), lengths.tolist(), strict=True):
        symbol = notes.symbols[int(np.searchsorted(changes, onset, "right")) - 1]
        measure = max(0, int(np.searchsorted(measures.onset, onset, "right")) - 1)
        voiced = [(_SYMBOL_BASS, symbol.bass), *((_SYMBOL_CHORD, m) for m in symbol.members)]
        found += [
            (NO_ROW, octave + pitch_class(member), member, onset, length, measure, *place)
            for octave, member in (voiced if symbol.members else [])
        ]
    return found
