"""Finds a blues by its chords or its scale.

The network learned from music in which a dominant seventh is a dominant, so it would hear I7 as
the V7 of the subdominant. Degrees are fifths above the tonic.
"""

from collections.abc import Iterator

import numpy as np

from spellwright.harmony.measure_chords import MeasureChords, count_in, keeps_to, later, on, runs_of
from spellwright.model.notes import Bools
from spellwright.music.slices import Slices
from spellwright.theory.keys import SCALES, Key, Mode, relative
from spellwright.theory.scales import BLUE_FIFTH

Stretch = tuple[range, Key]
"""Measures, and their key on any enharmonic side."""

_I, _II, _III, _IV, _V, _VI = 0, 2, 4, -1, 1, 3
_FLAT_II, _FLAT_VI, _FLAT_VII, _SHARP_IV = -5, -4, -2, 6
_PLAIN_FORM = {
    1: [_I], 2: [_I, _IV], 3: [_I], 4: [_I], 5: [_IV], 6: [_IV], 7: [_I], 8: [_I],
    9: [_V, _II, _FLAT_VI], 10: [_IV, _V], 11: [_I],
}  # fmt: skip
_JAZZ_FORM = {
    1: [_I], 3: [_I, _VI], 4: [_I, _V, _SHARP_IV], 5: [_IV], 6: [_IV, _SHARP_IV, _FLAT_VII],
    7: [_I, _III], 9: [_V, _II, _FLAT_VI], 10: [_IV, _V, _II, _FLAT_II], 11: [_I, _III],
}  # fmt: skip
"""The roots that each of the twelve bars may have, with the usual substitutions."""
CHORUS = 12
_SHORTEST = 8
"""In measures, for a blues in another form."""
_SHORTEST_LICK = 4
"""And for a passage that has only the scale."""
_SCALE_NOTES = 6
_SEVENTHS_STATED, _SEVENTHS_PLAYED = 5, 7
"""Of eight measures. Where the chords are only played, a passing note can look like a seventh."""


def blues_in(chords: MeasureChords) -> Iterator[Stretch]:
    """The surest come first. They may overlap."""
    for pace in (1, 2):  # A fast blues takes two measures for each bar of the form.
        for mode, starts in _choruses(chords, pace):
            yield from _stretches(starts, CHORUS * pace, mode)
    yield from _stretches(_other_forms(chords), _SHORTEST, "major")


def _stretches(starts: Bools, length: int, mode: Mode) -> Iterator[Stretch]:
    for start, tonic in np.argwhere(starts).tolist():
        yield range(start, min(start + length, len(starts))), Key(tonic, mode, scale="blues")


def _choruses(chords: MeasureChords, pace: int) -> Iterator[tuple[Mode, Bools]]:
    """Measures by tonics: where twelve bars start. Their roots alone could be a minuet's."""

    def bar(number: int, table: Bools, *degrees: int) -> Bools:
        return later(on(table, *degrees), pace * (number - 1))

    def follows(form: dict[int, list[int]]) -> Bools:
        fits = np.ones_like(chords.root)
        for number, roots in form.items():
            fits &= bar(number, chords.root, *roots)
            if not fits.any():
                break
        return fits

    jazz = follows(_JAZZ_FORM)
    if not jazz.any():
        return
    minor, stated = bar(1, chords.minor, _I) & bar(7, chords.minor, _I), chords.stated[:, None]
    rests_on_seventh = bar(1, chords.seventh, _I) & bar(7, chords.seventh, _I)
    has_iv7 = bar(5, chords.seventh, _IV) | bar(6, chords.seventh, _IV)
    steps_down = bar(9, chords.root, _V) & bar(10, chords.root, _IV)
    # With several symbols in a measure, some root or other will fit.
    framed = ~stated | bar(1, chords.bass, _I) & bar(5, chords.bass, _IV)
    plain, jazz = follows(_PLAIN_FORM) & framed, jazz & framed
    sure = (plain & steps_down | jazz & has_iv7) & (stated | rests_on_seventh)
    major_iv = ~bar(5, chords.minor, _IV)
    yield "major", (sure | plain & has_iv7 | jazz & stated & rests_on_seventh) & ~minor & major_iv
    yield "minor", (sure | plain & stated & (pace == 1)) & minor


def _other_forms(chords: MeasureChords) -> Bools:
    """Eight measures of I7, IV7 and V7 that start and rest on I7, and return to it from IV7."""
    dominant = chords.seventh & ~chords.minor
    tonic, fourth = on(chords.root, _I), on(dominant, _IV)
    primary = tonic | on(chords.root, _IV, _V)
    sevenths = np.where(chords.stated, _SEVENTHS_STATED, _SEVENTHS_PLAYED)[:, None]
    returns = fourth & later(tonic, 1)
    # V7/V and V7 may alternate too, but then they go on to their own tonic.
    resolves = fourth & later(on(chords.root, _FLAT_VII), 1)
    return np.asarray(
        dominant
        & (chords.bass | ~chords.stated[:, None])
        & (later(tonic, _SHORTEST - 2) | later(tonic, _SHORTEST - 1))
        & (count_in(primary, _SHORTEST) == _SHORTEST)
        & (count_in(on(dominant, _I, _IV, _V), _SHORTEST) >= sevenths)
        & (count_in(tonic, _SHORTEST) >= 3)
        & (count_in(fourth, _SHORTEST) >= 2)
        & (count_in(returns, _SHORTEST - 1) > 0)
        & (count_in(resolves, _SHORTEST) == 0)
    )


def licks_in(chords: MeasureChords, slices: Slices) -> Iterator[Stretch]:
    """All six notes of a blues scale and no other, with a blue note that falls, up to its tonic.

    One that only rises is the chromatic neighbour of any waltz. The minor scale has the notes of
    its relative major's, so the last note decides.
    """
    scale = SCALES["minor blues"]
    inside = keeps_to(chords.played, scale) & chords.played.any(axis=1, keepdims=True)
    falling = slices.distance_by(slices.after, -1)[:, 0] == 1
    falls = slices.per_measure(falling.astype(np.float64))
    for tonic in np.flatnonzero((count_in(inside, _SHORTEST_LICK) == _SHORTEST_LICK).any(axis=0)):
        minor = Key(int(tonic), "minor")
        finals = {key.tonic % 12: key for key in (minor, relative(minor))}
        for run in runs_of(inside[:, tonic]):
            last = max((at for at in run if chords.last[at] in finals), default=run.start)
            lick = range(run.start, last + 1)
            if len(lick) < _SHORTEST_LICK or chords.played[lick].any(axis=0).sum() < _SCALE_NOTES:
                continue
            key = finals[chords.last[last]]
            fits = not chords.stated[last] or chords.root[lick, key.tonic % 12].mean() >= 0.5
            lengths = chords.in_bass[lick].sum(axis=0)
            fits &= lengths[key.tonic % 12] == lengths[list(finals)].max()
            # Any ballad may slide once from its third to its second.
            slides = key.mode == "major" or len(lick) < len(inside) / 2
            if fits and falls[lick, (tonic + BLUE_FIFTH) % 12].sum() > slides:
                yield lick, Key(key.tonic % 12, key.mode, scale="blues")
