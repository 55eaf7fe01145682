"""The same music as users bring it: a few measures, one part, guessed barlines, a remote key."""

from dataclasses import replace

import numpy as np
from numpy.random import Generator

from spellwright.model.notes import Bools, ChordSymbol, Ints, Measures, NoteTable
from spellwright.theory.chords import MEMBERS, QUALITIES
from training.data.analysed import UNKNOWN, Analysed, Label
from training.data.corpora import Piece

_HOMES = np.array([-7, -6, -6, -6, -5, -5, -5, -4, -4, -4, -3, -3, 3, 3, 4, 4, 4, 5, 5, 5, 6, 6, 7])
"""The opening signatures to draw from."""
_TRIES = 4


def _only(piece: Piece, kept: Bools) -> Piece:
    """The piece with some of its noteheads, and without its fermatas."""
    notes = replace(piece.notes.only(kept), fermatas=())
    return replace(piece, notes=notes, spellings=piece.spellings[kept])


def excerpt(piece: Piece, first: int, stop: int) -> Piece:
    """The measures from `first` up to `stop`, without their fermatas."""
    chosen, span = range(len(piece.signatures))[first:stop], slice(first, stop)
    return replace(
        piece,
        notes=replace(piece.notes.within(chosen), fermatas=()),
        spellings=piece.spellings[(piece.notes.measure >= first) & (piece.notes.measure < stop)],
        signatures=piece.signatures[span],
        keys=piece.keys[span],
        numbers=piece.numbers[span],
    )


def one_staff(piece: Piece, random: Generator) -> Piece:
    """Mostly the top staff, which is the tune."""
    staves = np.unique(piece.notes.staff)
    staff = staves[0] if random.random() < 0.7 else random.choice(staves)
    return _only(piece, piece.notes.staff == staff)


def accompaniment(piece: Piece) -> Piece:
    """Without the top staff, a song is piano music."""
    return _only(piece, piece.notes.staff > piece.notes.staff.min())


def few_measures(piece: Piece, random: Generator) -> Piece:
    """Half the time they are the opening ones."""
    count, length = len(piece.signatures), int(random.integers(4, 17))
    first = int(random.integers(max(1, count - length))) * int(random.random() < 0.5)
    return excerpt(piece, first, first + length)


def rebarred(piece: Piece, length: float, offset: float = 0.0) -> Piece:
    """In measures of `length` quarters, with grace notes played as ordinary ones."""
    notes, old = piece.notes, piece.notes.measures
    onsets = np.arange(old.onset[0] - offset, old.onset[-1] + old.length[-1], length)
    same = np.ones(len(onsets), np.int64)
    measures = Measures(
        onsets.astype(float),
        np.full(len(onsets), float(length)),
        same * round(2 * length),
        same * 8,
    )
    origin = (np.searchsorted(old.onset, onsets + length / 2, "right") - 1).clip(min=0)
    table = replace(
        notes,
        measure=np.maximum.accumulate(np.searchsorted(onsets, notes.onset, "right") - 1),
        duration=np.where(notes.grace, 0.125, notes.duration),
        grace=np.zeros_like(notes.grace),
        measures=measures,
    )
    return replace(piece, notes=table, signatures=piece.signatures[origin], keys=piece.keys[origin])


def any_variant(piece: Piece, random: Generator) -> Piece:
    """One variant at random, or the piece itself if that would leave no notes."""
    kind = random.random()
    if kind < 0.25:
        variant = one_staff(piece, random)
    elif kind < 0.6:
        variant = accompaniment(piece)
    elif kind < 0.85:
        length = max(1.0, np.median(piece.notes.measures.length)) * random.choice([0.5, 2])
        variant = rebarred(piece, length, piece.notes.measures.length[0] * -1 % length)
    else:
        variant = rebarred(piece, 4, random.integers(8) / 2)
    return variant if len(variant.notes) else piece


def short_variant(piece: Piece, random: Generator) -> Piece:
    """A few measures, half the time of one staff."""
    variant = few_measures(one_staff(piece, random) if random.random() < 0.5 else piece, random)
    return variant if len(variant.notes) else piece


def transposed(piece: Piece, fifths: int) -> Piece:
    """The whole piece with its chord symbols, so many fifths up."""
    symbols = tuple(
        ChordSymbol(s.onset, s.root + fifths, s.bass + fifths, tuple(m + fifths for m in s.members))
        for s in piece.notes.symbols
    )
    notes = replace(piece.notes, midi=piece.notes.midi + (7 * fifths + 6) % 12 - 6, symbols=symbols)
    return replace(
        piece, notes=notes, spellings=piece.spellings + fifths, signatures=piece.signatures + fifths
    )


def in_remote_key(piece: Piece, fifths: Ints, random: Generator) -> Piece | None:
    """A piece in another key, or None if it is doubtful how that would be written.

    `fifths` has the signature of each measure's key. A section whose signature would take too many
    signs crosses to the other enharmonic side. Within a section nothing crosses, so its keys must
    stay writable or close to its signature.
    """
    if (np.abs(np.diff(fifths)) > 6).any():
        return None
    for home in random.permutation(_HOMES)[:_TRIES]:
        shift = home - piece.signatures[0]
        moved = piece.signatures + shift
        most = np.where((np.abs(moved - home) <= 1) | (random.random() < 0.15), 7, 6)
        shifts = shift - 12 * np.sign(moved) * (np.abs(moved) > most)
        writable = (np.abs(fifths + shifts) <= 6) | (np.abs(fifths - piece.signatures) <= 2)
        if shift and writable.mean() > 0.97:
            return replace(
                transposed(piece, shift),
                spellings=piece.spellings + shifts[piece.notes.measure],
                signatures=piece.signatures + shifts,
            )
    return None


def version(piece: Analysed, random: Generator) -> Analysed:
    """For the harmony network, with its labels. Mostly the piece itself, which matters most."""
    in_parts = piece.source in ("chorales", "hymns", "generated")
    chance = random.random()
    if piece.source == "tunes":
        return piece if chance < 0.5 else replace(piece, notes=replace(piece.notes, symbols=()))
    if chance < (0.85 if piece.source in ("passing keys", "modulations") else 0.6):
        return piece
    if chance < 0.7 and in_parts:
        kept = outer_voice(piece.notes, top=True) | outer_voice(piece.notes, top=False)
        return replace(piece, notes=piece.notes.only(kept))
    if chance < 0.76 and (in_parts or piece.source == "songs"):
        return _tune(piece, with_symbols=random.random() < 0.4)
    return _counted_otherwise(piece)


def outer_voice(notes: NoteTable, top: bool) -> Bools:
    """The voice that lies highest or lowest, without the inner notes of its chords."""
    height = notes.midi if top else -notes.midi
    on_staff = notes.staff == (notes.staff.min() if top else notes.staff.max())
    counts = np.bincount(notes.voice[on_staff])
    voices = np.flatnonzero(2 * counts >= counts.max())
    own = notes.voice == max(voices, key=lambda voice: height[notes.voice == voice].mean())
    moment = np.unique(notes.onset, return_inverse=True)[1]
    best = np.full(moment.max() + 1, -128)
    np.maximum.at(best, moment[own], height[own])
    kept: Bools = own & (height == best[moment])
    return kept


def _tune(piece: Analysed, with_symbols: bool) -> Analysed:
    """A bare tune implies keys, but not the chords that one composer gave it."""
    notes = piece.notes.only(outer_voice(piece.notes, top=True))
    if not with_symbols:
        return replace(piece, notes=notes, labels=[Label(*label[:2]) for label in piece.labels])
    symbols: dict[float, ChordSymbol] = {}
    last = None
    for onset, _, chord, bass in piece.labels:
        if chord != UNKNOWN and (chord, bass) != last:
            members = tuple(chord % 12 + fifths for fifths in MEMBERS[QUALITIES[chord // 12]])
            symbols[onset], last = ChordSymbol(onset, chord % 12, bass, members), (chord, bass)
    return replace(piece, notes=replace(notes, symbols=tuple(symbols.values())))


def _counted_otherwise(piece: Analysed) -> Analysed:
    """The same music is written in 4/4 and in 2/2, so a chord may last any number of frames."""
    measures = piece.notes.measures
    factor = np.select(
        [measures.beats == 2, (measures.beats == 4) & (measures.beat_type > 1)], [2, 0.5], 1
    )
    beats, beat_type = (factor * np.stack([measures.beats, measures.beat_type])).astype(np.int64)
    measures = replace(measures, beats=beats, beat_type=beat_type)
    return replace(piece, notes=replace(piece.notes, measures=measures))
