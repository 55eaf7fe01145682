"""From the network's scores, frame by frame, to the chords that a teacher would name."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from spellwright.harmony.symbols import SymbolTable
from spellwright.model.notes import (
    SLACK,
    Bools,
    ChordSymbol,
    FiguredSound,
    Floats,
    Ints,
    stretch_at,
)
from spellwright.music.metre import Frames
from spellwright.music.slices import Durations, Slices
from spellwright.networks.arrays import ROTATIONS, Float32s, softmax
from spellwright.networks.harmony_network import FrameScores
from spellwright.theory.chords import MEMBERS, QUALITIES, fifths_classes, nearest_quality
from spellwright.theory.pitch import MIDDLE_C

_MEMBERS_ON_C = np.array(
    [[at in fifths_classes(0, each) for at in range(12)] for each in QUALITIES]
)
CHORD_MEMBERS: Bools = _MEMBERS_ON_C[:, ROTATIONS[-np.arange(12)]].reshape(-1, 12)
"""(chords, 12 fifths classes). A chord's number is 12 * its quality's index + its root."""
_POSITIONS = np.nonzero(CHORD_MEMBERS)
"""Every chord over each of its members: the chords, and the basses."""
_SHAPES = [MEMBERS[quality] for quality in QUALITIES for _ in range(12)]
_ROOT = np.arange(len(_SHAPES)) % 12
THIRD = (_ROOT + np.array([shape[1] for shape in _SHAPES])) % 12
OTHER_THIRD = (_ROOT + np.array([1 - shape[1] for shape in _SHAPES])) % 12
SEVENTH = (_ROOT + np.array([shape[-1] for shape in _SHAPES])) % 12
TRIAD = _ROOT + np.array(
    [
        _SHAPES.index(shape[:3] if shape[:3] in _SHAPES and 10 not in shape else shape)
        for shape in _SHAPES
    ]
)
"""By chord. A triad or an augmented sixth is its own."""
_FIFTH = (_ROOT + np.array([shape[2] for shape in _SHAPES])) % 12
_PLAIN_TRIADS = 24
"""The major and the minor ones come first."""


class Chords(NamedTuple):
    """Chords that cover the score, each with its number and its bass's fifths class."""

    onset: Floats
    chord: Ints
    bass: Ints


def cut_at(chords: Chords, times: Iterable[float], end: float) -> Chords:
    """The same chords, each split where one of the times falls inside it."""
    inside = (time for time in times if chords.onset[0] < time < end)
    onset = np.array(sorted({*chords.onset.tolist(), *inside}))
    source = np.searchsorted(chords.onset, onset, "right") - 1
    return Chords(onset, chords.chord[source], chords.bass[source])


def joined(chords: Chords) -> Chords:
    """One entry for a run of chords that sound alike over one bass."""
    members = CHORD_MEMBERS[chords.chord]
    new = np.append(True, (members[1:] != members[:-1]).any(axis=1) | (np.diff(chords.bass) != 0))
    return Chords(chords.onset[new], chords.chord[new], chords.bass[new])


_WRONG_THIRD = 3.0
"""The log odds that a chord loses if only its other third sounds."""
_MAY_CHANGE = -1.25
"""The log odds from which a frame is tried as the start of a chord."""
_SYMBOL_QUALITIES = QUALITIES[: QUALITIES.index("Italian sixth")]
_RULED_OUT = 1000.0
"""The log odds lost by a chord that the notes contradict: more than any network can make up."""
_SEMITONE = 7
"""In fifths."""


def contradicted(sounds: Durations, stretches: Floats, chord: Ints) -> Bools:
    """For each row of a start and an end, whether the notes speak against each of its chords.

    They do if none of them is a member, if the chord is no plain triad and its root is silent, if
    the seventh or fifth that marks it out is silent, or if a silent member sounds altered for most
    of the time. What no stretch contradicts is not contradicted by several of them together.
    """
    lasts, total = sounds.between(stretches)[:, 0], sounds.sounding(stretches)
    heard, long = lasts > SLACK, lasts > total / 2 + SLACK
    stretch = np.arange(len(heard))[:, None]

    def altered(member: Ints, *rivals: Ints) -> Bools:
        foreign = [long[stretch, each % 12] & ~CHORD_MEMBERS[chord, each % 12] for each in rivals]
        return np.asarray(~heard[stretch, member] & np.any(foreign, axis=0))

    root, fifth = _ROOT[chord], _FIFTH[chord]
    against = (heard.astype(np.float32) @ CHORD_MEMBERS.T)[stretch, chord] == 0
    against |= (chord >= _PLAIN_TRIADS) & ~(heard[stretch, root] & heard[stretch, SEVENTH[chord]])
    against |= altered(THIRD[chord], OTHER_THIRD[chord])
    for member in (root, fifth):
        against |= altered(member, member - _SEMITONE, member + _SEMITONE)
    return np.asarray(against & heard.any(axis=1, keepdims=True))


def find_chords(
    frames: Frames,
    scores: FrameScores,
    slices: Slices,
    symbols: SymbolTable,
    figured: Sequence[FiguredSound],
    mode: Sequence[int],
) -> Chords:
    """Figures name a chord unless the notes differ, and a chord symbol has the last word.

    `mode` is the scale of a piece in a church mode, and otherwise empty.
    """
    found = _heard_chords(frames, scores, slices, mode)
    if figured:
        found = _under_figures(found, figured, slices.durations, frames.edges[-1])
    if len(symbols):
        found = _under_symbols(found, symbols, frames.edges[-1])
    return without_bare_pickup(joined(found), frames, slices)


def _heard_chords(
    frames: Frames, scores: FrameScores, slices: Slices, mode: Sequence[int]
) -> Chords:
    """The likeliest that the notes do not contradict.

    A chord may take its notes from all the stretches that it covers. Where they still contradict
    it, each of those stretches chooses again, among the chords that its own notes allow.
    """
    starts = np.flatnonzero((scores.changes > _MAY_CHANGE) | (np.arange(len(frames)) == 0))
    lengths = np.diff(starts, append=len(frames))[:, None]

    def pooled(of_frames: Float32s) -> Floats:
        return np.asarray(np.log(np.add.reduceat(softmax(of_frames), starts) / lengths + 1e-9))

    chords, basses = pooled(scores.chords), pooled(scores.basses)
    sounds, edges = slices.durations, np.append(frames.edges[starts], frames.edges[-1])
    in_the_piece = slices.struck.sum(axis=0) > 0
    in_the_piece[[degree % 12 for degree in mode]] = True
    for heard in (sounds.between(edges) > SLACK, in_the_piece):
        chords -= _WRONG_THIRD * (~heard[..., THIRD] & heard[..., OTHER_THIRD])
    odds = chords[:, _POSITIONS[0]] + basses[:, _POSITIONS[1]]
    # A tune alone, in the treble, implies chords, but has no bass to invert them.
    alone = slices.is_one_line and np.median(slices.midi) >= MIDDLE_C
    best, strict = odds.argmax(axis=1), np.zeros(len(starts), np.bool_)
    while True:
        chord, bass = _POSITIONS[0][best], _POSITIONS[1][best]
        found = joined(Chords(edges[:-1], chord, chord % 12 if alone else bass))
        found = without_silent_sevenths(found, sounds.between(np.append(found.onset, edges[-1])))
        found = without_afterbeats(joined(found), frames, slices)
        found = joined(without_brief_positions(joined(found), frames))
        wrong = contradicted(sounds, _stretches(found.onset, edges[-1]), found.chord[:, None])[:, 0]
        again = wrong[stretch_at(found.onset, edges[:-1])] & ~strict
        if not again.any():
            return found
        ruled_out = contradicted(
            sounds, _stretches(edges[:-1], edges[-1])[again], _POSITIONS[0][None]
        )
        best[again], strict[again] = (odds[again] - _RULED_OUT * ruled_out).argmax(axis=1), True


def _stretches(onsets: Floats, end: float) -> Floats:
    return np.column_stack([onsets, np.append(onsets[1:], end)])


def _under_figures(
    heard: Chords, figured: Sequence[FiguredSound], sounds: Durations, end: float
) -> Chords:
    """A suspension is left to the ear, and so is a chord with another note in a member's place."""
    given = [
        (each.onset, each.end, 12 * QUALITIES.index(stack.quality) + stack.root, each.bass)
        for each in figured
        if (stack := each.chord)
    ]
    if not given:
        return heard
    onset, stop, chord, bass = map(np.array, zip(*given, strict=True))
    spans = np.column_stack([onset, stop])
    lasts, members = sounds.between(spans)[:, 0], CHORD_MEMBERS[chord]
    foreign = ((lasts > sounds.sounding(spans) / 2 + SLACK) & ~members).any(axis=1)
    believed = ~foreign & ~contradicted(sounds, spans, chord[:, None])[:, 0]
    chords = cut_at(heard, spans[believed].flat, end)
    at = stretch_at(onset, chords.onset)
    under = believed[at] & (onset[at] < chords.onset + SLACK) & (chords.onset < stop[at] - SLACK)
    return Chords(
        chords.onset,
        np.where(under, chord[at], chords.chord),
        np.where(under, bass[at], chords.bass),
    )


def _under_symbols(heard: Chords, symbols: SymbolTable, end: float) -> Chords:
    chords = cut_at(heard, [*symbols.onset, *symbols.end], end)
    symbol = symbols.at(chords.onset)
    named = np.array([_named(each) for each in symbols.chords])[symbol]
    chord, bass = np.where(symbol[:, None] >= 0, named, np.stack(chords[1:], axis=1)).T
    return Chords(chords.onset, chord, bass)


def _named(symbol: ChordSymbol) -> tuple[int, int]:
    """The textbook chord nearest to a symbol: C6 and Csus4 count as C, and C9 as C7."""
    above = {member - symbol.root for member in symbol.members}
    chord = 12 * QUALITIES.index(nearest_quality(above, _SYMBOL_QUALITIES)) + symbol.root % 12
    return chord, (symbol.bass if CHORD_MEMBERS[chord, symbol.bass % 12] else symbol.root) % 12


_LEAP_UP, _LEAP_BACK = 7, 5
"""In semitones: from a bass note to the chord after it, and from there to the next bass note."""


def without_afterbeats(chords: Chords, frames: Frames, slices: Slices) -> Chords:
    """In a waltz or a march the bass note is the bass of the chords that follow it.

    So it is in an Alberti bass, whose upper notes come back without becoming the bass.
    """
    onset, chord, bass = chords.onset, chords.chord.copy(), chords.bass.copy()
    frame = frames.at(onset)
    first = np.searchsorted(slices.time, onset - SLACK)
    goes_on = (np.diff(chord % 12) == 0) & (frames.place[frame[1:]] > 0)
    downbeat = frames.edges[(frame - frames.place[frame]).clip(min=0)]
    ahead = frames.edges.take(frame + 3 * frames.per_beat[frame], mode="clip")
    starts, stops = np.searchsorted(slices.time, [downbeat - SLACK, ahead + SLACK]).tolist()
    first_note, next_note = np.searchsorted(slices.slice, [first, first + 1]).tolist()
    lowest, midi = slices.lowest.tolist(), slices.midi.tolist()
    for index in (np.flatnonzero(goes_on) + 1).tolist():
        start = starts[index]
        before, after = lowest[start : first[index]], lowest[first[index] : stops[index]]
        if not before or not after or not CHORD_MEMBERS[chord[index], bass[index - 1]]:
            continue
        struck = midi[first_note[index] : next_note[index]]
        leaps = after[0] - min(before) >= _LEAP_UP and after[0] - min(after) >= _LEAP_BACK
        own = lowest[max(start, first[index - 1]) : first[index]]
        broken = after[0] in own and own[0] < after[0]
        if broken or (leaps and sum(each < after[0] + 12 for each in struck) > 1):
            bass[index] = bass[index - 1]
            if TRIAD[chord[index]] == chord[index - 1]:
                chord[index - 1] = chord[index]
    return Chords(onset, chord, bass)


def without_brief_positions(chords: Chords, frames: Frames) -> Chords:
    """A bass that arpeggiates its chord keeps its position.

    That is so if it is back within a beat, or if it passes through the fifth and moves on.
    """
    onset, chord, bass = chords
    frame = frames.at(onset)
    brief = (np.diff(frame) < frames.per_beat[frame[:-1]])[1:]
    returns = (chord[:-2] == chord[2:]) & (bass[:-2] == bass[2:])
    on_the_fifth = (bass == (chord + 1) % 12) & (chord < _PLAIN_TRIADS) & (frames.place[frame] > 0)
    moves_on = on_the_fifth[1:-1] & (bass[1:-1] != bass[2:])
    steady = bass.copy()
    for index in np.flatnonzero((chord[:-2] == chord[1:-1]) & (brief & returns | moves_on)):
        steady[index + 1] = steady[index]
    return Chords(onset, chord, steady)


def without_bare_pickup(chords: Chords, frames: Frames, slices: Slices) -> Chords:
    """An unaccompanied upbeat has no harmony of its own."""
    if frames.place[0] == 0 or frames.measure[-1] == 0:
        return chords
    downbeat = frames.edges[np.searchsorted(frames.measure, 1)]
    if (slices.sounding[slices.time < downbeat - SLACK].sum(axis=1) > 1).any():
        return chords
    first = np.searchsorted(chords.onset, downbeat + SLACK) - 1
    onset = np.append(chords.onset[0], chords.onset[first + 1 :])
    return Chords(onset, chords.chord[first:], chords.bass[first:])


def without_silent_sevenths(chords: Chords, heard: Float32s) -> Chords:
    """No one writes V7 under a triad, however well a seventh would fit."""
    triad, seventh = TRIAD[chords.chord], SEVENTH[chords.chord]
    silent = (heard[np.arange(len(heard)), seventh] <= SLACK) & (chords.bass != seventh)
    return chords._replace(chord=np.where(silent, triad, chords.chord))
