"""What a teacher leaves out of an analysis, though the network hears it."""

import numpy as np

from spellwright.harmony.chords import CHORD_MEMBERS, SEVENTH, TRIAD, Chords
from spellwright.model.notes import SLACK
from spellwright.music.metre import Frames
from spellwright.music.slices import Texture
from spellwright.networks.arrays import Float32s

_PLAIN_TRIADS = 24
"""The major and the minor ones come first."""
_LEAP_UP, _LEAP_BACK = 7, 5
"""In semitones: from a bass note to the chord after it, and from there to the next bass note."""


def without_afterbeats(chords: Chords, grid: Frames, texture: Texture) -> Chords:
    """In a waltz or a march the bass note is the bass of the chords that follow it."""
    onset, chord, bass = chords.onset, chords.chord.copy(), chords.bass.copy()
    frames = grid.at(onset)
    first = np.searchsorted(texture.time, onset - SLACK)
    goes_on = (np.diff(chord % 12) == 0) & (grid.place[frames[1:]] > 0)
    for index in np.flatnonzero(goes_on) + 1:
        downbeat = grid.edges[frames[index] - min(grid.place[frames[index]], frames[index])]
        ahead = grid.edges[min(frames[index] + 3 * grid.per_beat[frames[index]], len(grid))]
        start, stop = np.searchsorted(texture.time, [downbeat - SLACK, ahead + SLACK])
        before, after = texture.lowest[start : first[index]], texture.lowest[first[index] : stop]
        if not len(before) or not len(after) or not CHORD_MEMBERS[chord[index], bass[index - 1]]:
            continue
        struck = texture.midi[slice(*np.searchsorted(texture.slice, first[index] + np.arange(2)))]
        leaps = after[0] - before.min() >= _LEAP_UP and after[0] - after.min() >= _LEAP_BACK
        if leaps and (struck < after[0] + 12).sum() > 1:
            bass[index] = bass[index - 1]
            if TRIAD[chord[index]] == chord[index - 1]:
                chord[index - 1] = chord[index]
    return Chords(onset, chord, bass)


def without_brief_positions(chords: Chords, grid: Frames) -> Chords:
    """A bass that arpeggiates its chord keeps its position.

    That is so if it is back within a beat, or if it passes through the fifth and moves on.
    """
    onset, chord, bass = chords
    frames = grid.at(onset)
    brief = (np.diff(frames) < grid.per_beat[frames[:-1]])[1:]
    returns = (chord[:-2] == chord[2:]) & (bass[:-2] == bass[2:])
    on_the_fifth = (bass == (chord + 1) % 12) & (chord < _PLAIN_TRIADS) & (grid.place[frames] > 0)
    moves_on = on_the_fifth[1:-1] & (bass[1:-1] != bass[2:])
    steady = bass.copy()
    for index in np.flatnonzero((chord[:-2] == chord[1:-1]) & (brief & returns | moves_on)):
        steady[index + 1] = steady[index]
    return Chords(onset, chord, steady)


def without_bare_pickup(chords: Chords, grid: Frames, texture: Texture) -> Chords:
    """An unaccompanied upbeat has no harmony of its own."""
    if grid.place[0] == 0 or grid.measure[-1] == 0:
        return chords
    downbeat = grid.edges[np.searchsorted(grid.measure, 1)]
    if (texture.sounding[texture.time < downbeat - SLACK].sum(axis=1) > 1).any():
        return chords
    first = np.searchsorted(chords.onset, downbeat + SLACK) - 1
    onset = np.append(chords.onset[0], chords.onset[first + 1 :])
    return Chords(onset, chords.chord[first:], chords.bass[first:])


def without_silent_sevenths(chords: Chords, heard: Float32s) -> Chords:
    """No one writes V7 under a triad, however well a seventh would fit."""
    triad, seventh = TRIAD[chords.chord], SEVENTH[chords.chord]
    silent = (heard[np.arange(len(heard)), seventh] <= SLACK) & (chords.bass != seventh)
    return chords._replace(chord=np.where(silent, triad, chords.chord))
