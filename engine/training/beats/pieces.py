"""The training scores, reduced to what a player and the labels need."""

import zlib
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from spellwright.model.notes import Bools, Floats, Ints, NoteTable
from spellwright.transcription.music import QUARTER, Metre
from spellwright.transcription.timing.beats.network import UNKNOWN, heard_as
from spellwright.transcription.timing.metre import beat_length
from training.data.corpora import Corpora, some

SHARES = {
    "mutopia-keyboard": 0.33,
    "polish-piano": 0.15,
    "chopin-first-editions": 0.1,
    "engraved-piano": 0.07,
    "tavern-variations": 0.07,
    "chorales-hymns": 0.02,
    "openewld": 0.01,
    "quartets": 0.13,
    "lieder": 0.12,
}
"""Of the excerpts. By size alone, salon dances would crowd out fugues and sonatas."""
_METRE_WEIGHTS = np.array([0.9, 0.7, 1.25, 1.5, 2.5, 1.8, 0.3])
"""By the network's metres, and then for any other. The sets hold too many waltzes and mazurkas."""
_AS_MUSICXML = ("quartets", "lieder")
_HELD_OUT_ONE_IN = 10
_ALWAYS_TRAINED = ("BachJS", "Beethoven", "Mozart", "chopin-first-editions", "hymns", "openewld")
"""Each is most of what there is of its style."""
_FEWEST_NOTES = 60


@dataclass(frozen=True, eq=False)
class CountedNotes:
    """Struck notes in order of onset. All are (notes,), and times count beats."""

    onset: Floats
    length: Floats
    pitch: Ints
    staff: Ints
    grace: Bools
    place: Floats
    """Beats since the barline."""
    metre: Ints
    """An index into the network's metres; `UNKNOWN` for any other, or in an overfull measure."""
    beat: Floats
    """The beat's value in quarter notes."""

    def __len__(self) -> int:
        return len(self.onset)

    def __getitem__(self, rows: slice | Ints | Bools) -> "CountedNotes":
        return CountedNotes(**{name: column[rows] for name, column in vars(self).items()})


@dataclass(frozen=True, eq=False)
class Repertoire:
    """Whole pieces, and the chance of drawing each."""

    pieces: list[CountedNotes]
    chances: Floats

    def draw(self, notes: int, random: Generator) -> CountedNotes:
        piece = self.pieces[random.choice(len(self.pieces), p=self.chances)]
        # Drawn past the ends, so that openings and endings are not rare.
        spare = max(0, len(piece) - notes)
        first = int(np.clip(random.integers(-notes // 4, spare + notes // 4), 0, spare))
        return piece[first : first + notes]


def read_split(corpora: Corpora) -> tuple[Repertoire, Repertoire]:
    """The pieces to train on, and those of the composers who are held out."""
    sides: tuple[list[tuple[CountedNotes, float]], ...] = ([], [])
    for name, share in SHARES.items():
        pieces = (corpora.scores if name in _AS_MUSICXML else corpora.tables)(name)
        pieces = [piece for piece in pieces if piece.notes.struck.sum() >= _FEWEST_NOTES]
        sizes = np.array([len(piece.notes) for piece in pieces]) ** 0.6
        for piece, size in zip(pieces, sizes / sizes.sum(), strict=True):
            notes = counted_notes(piece.notes)
            chance = share * size * _METRE_WEIGHTS[notes.metre].mean()
            sides[_is_held_out(piece.composer)].append((notes, chance))
    some(sides[True], "held-out composer")
    trained, held_out = (
        Repertoire([p for p, _ in side], np.array([c for _, c in side]) / sum(c for _, c in side))
        for side in sides
    )
    return trained, held_out


def _is_held_out(composer: str) -> bool:
    return composer not in _ALWAYS_TRAINED and zlib.crc32(composer.encode()) % _HELD_OUT_ONE_IN == 0


def counted_notes(notes: NoteTable) -> CountedNotes:
    measures = notes.measures
    metres: list[Metre] = list(
        zip(measures.beats.tolist(), measures.beat_type.tolist(), strict=True)
    )
    beat = np.array([beat_length(metre) / QUARTER for metre in metres])
    missing = 4 * measures.beats / measures.beat_type - measures.length
    short = missing > 1e-3
    # A short measure is a pickup at the start, and after another short one.
    pickup = short & np.append(True, short[:-1])
    heard = np.where(missing < -1e-3, UNKNOWN, [heard_as(metre) for metre in metres])
    starts = np.append(0, np.cumsum(measures.length / beat))
    at = notes.measure
    within = (notes.onset - measures.onset[at]) / beat[at]
    whole = CountedNotes(
        onset=(starts[at] + within).round(4),
        length=np.bincount(notes.struck_row, notes.duration / beat[at], len(notes)).astype(float),
        pitch=notes.midi,
        staff=notes.staff,
        grace=notes.grace,
        place=(within + (pickup * missing / beat)[at]).round(4),
        metre=heard[at],
        beat=beat[at],
    )[notes.struck]
    # A key is struck once, however many voices share it.
    keys = np.column_stack(
        [whole.onset, np.where(whole.grace, -np.arange(len(whole), 0, -1), whole.pitch)]
    )
    return whole[np.unique(keys, axis=0, return_index=True)[1]]
