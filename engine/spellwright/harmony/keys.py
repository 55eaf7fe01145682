"""The one decoder of keys: from the network's scores to keys that last, on three levels.

A sounding key is numbered as in `theory.keys.number_of`, so C major is 0 and A minor 12.

- The *passing key* of a measure follows tonicizations. Notes are spelled in it; users never see it.
- The *phrase key* of a chord is the one that a harmony class names. By default it labels measures.
- The *section key* of a measure changes only at a true modulation.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spellwright.harmony.chord_finding import CHORD_MEMBERS, Chords
from spellwright.model.analysis import Progress, stage
from spellwright.model.corrections import Corrections
from spellwright.model.notes import SLACK, Bools, Floats, Ints, Measures
from spellwright.music.metre import Frames
from spellwright.music.slices import Slices
from spellwright.networks import chain
from spellwright.networks.arrays import (
    IMPOSSIBLE,
    ROTATIONS,
    Float32s,
    Weights,
    one_hot,
    shares,
    softmax,
)
from spellwright.networks.harmony_network import LEVELS, PASSING, SECTION
from spellwright.theory.keys import number_of

_MINOR, _SIGNATURE = np.divmod(np.arange(24), 12)
TONIC: Ints = (_SIGNATURE + 3 * _MINOR) % 12
TONIC_CHORD: Ints = 12 * _MINOR + TONIC
_ABOVE_TONIC = (np.arange(12) - TONIC[:, None]) % 12
_LEADING_NOTE = _ABOVE_TONIC == 5
_SCALE = ((np.arange(12) - _SIGNATURE[:, None] + 1) % 12 < 7) | _LEADING_NOTE
_DIATONIC: Bools = ~(CHORD_MEMBERS[:, None] & ~_SCALE).any(axis=2)
"""(chords, 24 keys), as is the next."""
_DOMINANT: Bools = (CHORD_MEMBERS[:, None] & _LEADING_NOTE).any(axis=2) & ~(
    CHORD_MEMBERS[:, None] & ~np.isin(_ABOVE_TONIC, (1, 5, 2, 11, 8))
).any(axis=2)
"""Those within V7 and vii°7 that hold the leading note."""
_BRIEF = 2
"""In chords."""


def as_taught(key: Ints, chords: Chords, closes: Bools) -> Ints:
    """By chord. `closes` marks those that end a phrase."""
    key = _without_detours(key.copy(), chords.chord)
    for change in np.flatnonzero(np.diff(key)) + 1:
        if key[change] != key[change - 1]:
            _start_at_the_pivot(key, chords.chord, closes, int(change))
    return key


def sections_with_phrases(
    sections: Ints, measure: Ints, phrase_key: Ints, pins: Corrections
) -> Ints:
    """A section in a key that none of its phrases has joins a neighbour, if that one's is heard.

    Otherwise it takes the key that is heard longest. `measure` and `phrase_key` are by frame.
    """
    sections = sections.copy()
    for start, stop in pairwise(np.flatnonzero(np.diff(sections, prepend=-1, append=-1))):
        heard = np.bincount(phrase_key[(measure >= start) & (measure < stop)], minlength=24)
        if heard[sections[start]] or not heard.any() or pins.local_keys.keys() & range(start, stop):
            continue
        beside = [sections[at] for at in (start - 1, stop) if 0 <= at < len(sections)]
        beside = [key for key in beside if heard[key]]
        sections[start:stop] = max(beside, key=heard.__getitem__, default=heard.argmax())
    return sections


def _without_detours(key: Ints, chord: Ints) -> Ints:
    """Chords without a dominant make no key of their own if they are few, or need none."""
    starts = np.flatnonzero(np.diff(chain.stays(key), prepend=0, append=0))
    for start, stop in pairwise(starts[1:]):
        before, own = key[start - 1], chord[start:stop]
        returns, plain = stop < len(key) and key[stop] == before, _DIATONIC[own, before].all()
        needless = (returns and len(own) <= _BRIEF) or (plain and (returns or stop == len(key)))
        if needless and not _DOMINANT[own, key[start]].any():
            key[start:stop] = before
        elif len(own) == 1 and stop < len(key) and chord[stop] == TONIC_CHORD[key[start]]:
            key[start] = key[stop]  # An applied dominant.
        elif stop == len(key) and _is_picardy(own, before, key[start]):
            key[start:] = before
    return key


def _is_picardy(last_chords: Ints, minor: int, major: int) -> bool:
    """Whether a minor key's close has nothing of the major but its last chord."""
    leading_up = last_chords[: np.argmax(last_chords == TONIC_CHORD[major])]
    parallel = minor >= 12 > major and TONIC[minor] == TONIC[major]
    closing = (last_chords[len(leading_up) :] == TONIC_CHORD[major]).all()
    return bool(parallel and closing and _DIATONIC[leading_up, minor].all())


def _start_at_the_pivot(key: Ints, chord: Ints, closes: Bools, change: int) -> None:
    """A new key takes in its dominant, if that is foreign to the old key, and the chord before."""
    old, new, start = key[change - 1], key[change], change

    def may_take(index: int) -> bool:
        return bool(index > 0 and key[index - 1] == key[index] == old and not closes[index])

    if chord[change] == TONIC_CHORD[new]:
        while (
            may_take(start - 1)
            and _DOMINANT[chord[start - 1], new] > _DIATONIC[chord[start - 1], old]
        ):
            start -= 1
    if may_take(start - 1) and not _DIATONIC[chord[start], old]:
        cadences = chord[start - 1] == TONIC_CHORD[old] and _DOMINANT[chord[start - 2], old]
        start -= bool(_DIATONIC[chord[start - 1], [old, new]].all() and not cadences)
    key[start:change] = new
    if 1 < start < change and key[start - 2] != old:
        key[start - 1] = key[start - 2]  # One chord is left of the old key, and makes none.


HOME_PULL = 0.7
"""In log odds: a pinned key of the piece doubles its chance in every measure and frame."""
RELATIONS = 24 * _MINOR[:, None] + 12 * _MINOR + (_SIGNATURE - _SIGNATURE[:, None]) % 12
"""Numbers the 48 ways in which one key can stand to another."""


def local_chances(
    scores: Float32s, pins: Corrections, weights: Weights, progress: Progress
) -> Floats:
    """Measures by levels by keys, given that keys last and move to their relations."""
    evidence = scores.copy()
    if pins.key:
        evidence[..., number_of(pins.key)] += HOME_PULL
    for measure, key in pins.local_keys.items():
        evidence[measure] = IMPOSSIBLE
        evidence[measure, :, number_of(key)] = 0

    def smoothed(level: int) -> Floats:
        moves = np.exp(weights["moves"][level].astype(np.float64))[RELATIONS]
        share = stage(progress, level / len(LEVELS), (level + 1) / len(LEVELS))
        return chain.marginals(
            evidence[:, level] * weights["trust"][level], lambda _: moves, share
        )[0]

    passing = smoothed(PASSING)
    # Who pins a passing key wants it named for as long as it lasts.
    stay = chain.stays(passing.argmax(axis=1))
    pinned = np.isin(stay, stay[list(pins.local_keys)])
    evidence[pinned, SECTION] = evidence[pinned, PASSING]
    return np.stack([passing, smoothed(SECTION)], axis=1)


def home_evidence(slices: Slices, chances: Floats) -> Float32s:
    """For each key, what speaks for it as the key of the piece."""
    first, last = slices.measure[0], slices.measure[-1]
    local = chances[first : last + 1, SECTION]
    fifth = max(1, len(local) // 5)
    parts = (local, local[:2], local[:8], local[:fifth], local[-fifth:], local[-2:])
    prevalence = np.sqrt([part.mean(axis=0) for part in parts])
    by_relation = prevalence[:, _RELATED]
    last_bass: Ints = 7 * slices.midi[slices.measure == last].min(keepdims=True) % 12
    ends = np.stack(
        [
            one_hot(last_bass, 0, 11)[0],
            shares(slices.sounding[-1]),
            shares(slices.sounding[:8].sum(axis=0)),
        ]
    )
    from_tonic = ends[:, ROTATIONS[TONIC]]
    columns = [part.transpose(1, 0, 2).reshape(24, -1) for part in (by_relation, from_tonic)]
    return np.concatenate(columns, axis=1, dtype=np.float32)


def home_key(slices: Slices, chances: Floats, weights: Weights, pulls: Float32s | float = 0) -> int:
    """`pulls` are log odds, by key."""
    odds = (home_evidence(slices, chances) * weights["home"][_MINOR]).sum(axis=1)
    return int((odds + pulls).argmax())


def keys_of_bare_chord(sounding: Bools, signature: int) -> Bools:
    """By key: those of the signature that have these fifths classes, if they make one chord."""
    is_chord = (CHORD_MEMBERS | ~sounding).all(axis=1).any()
    return np.asarray(is_chord & (signature % 12 == _SIGNATURE) & (_SCALE | ~sounding).all(axis=1))


def framing_key(chords: Chords, last_bass: int, signature: int | None) -> int | None:
    """The key whose tonic opens the music and closes it after a dominant, if there is one.

    Its signature must be the written one, or in minor the Dorian one: a passage that goes from
    one half cadence to another is not in the dominant. Without a signature, a major close of a
    minor opening may as well be a modulation.
    """
    changes = chords.chord[np.append(True, np.diff(chords.chord) != 0)]
    for key in np.flatnonzero(changes[0] == TONIC_CHORD).tolist():
        picardy = changes[-1] == TONIC[key] and signature is not None
        closes = (changes[-1] == changes[0] or picardy) and last_bass == TONIC[key]
        suits = signature is None or (signature - key) % 12 <= _MINOR[key]
        if closes and suits and len(changes) > 2 and _DOMINANT[changes[-2], key]:
            return int(key)
    return None


_RELATED = np.argsort(RELATIONS % 24, axis=1)
"""Row k lists all keys in the order of their relation to k."""


_FRAMES, _CHANGE_COSTS = (40, 120, 400), (0.6, 1.5, 2.0)
"""What a change of key must gain, in chances summed over frames, by the length of the piece.

An exercise may change key with every chord, where a piece would only be tonicizing.
"""
_WITHIN_A_HARMONY = 0.3
"""And this much more between two positions of one chord."""


class PhraseKeys(NamedTuple):
    """One entry for each chord."""

    key: Ints
    chances: Floats
    """(chords, 24)."""


def pinned_times(pins: Corrections, measures: Measures) -> list[float]:
    """Where a correction needs a chord to start."""
    pinned = list(pins.local_keys)
    ends = measures.onset[pinned] + measures.length[pinned]
    return [*pins.key_changes, *pins.numerals, *measures.onset[pinned], *ends]


def phrase_keys(
    frames: Frames, scores: Float32s, chords: Chords, fermatas: tuple[float, ...], pins: Corrections
) -> PhraseKeys:
    """`scores` are by frame."""
    onsets, members = chords.onset, CHORD_MEMBERS[chords.chord]
    edges = np.append(onsets, frames.edges[-1])
    places = np.interp(edges, frames.edges, np.arange(len(frames) + 1))
    gains = _summed(softmax(scores).astype(np.float64), places)
    chances = (gains + 1e-9) / (gains + 1e-9).sum(axis=1, keepdims=True)
    closes = np.isin(np.arange(len(onsets)), np.searchsorted(onsets, np.add(fermatas, SLACK)) - 1)
    goes_on = np.append(False, (members[1:] == members[:-1]).all(axis=1))
    costs = np.interp(len(frames), _FRAMES, _CHANGE_COSTS) + _WITHIN_A_HARMONY * goes_on
    key = as_taught(chain.steadiest(gains, costs), chords, closes)

    pinned = np.full(len(onsets), -1)
    stay = chain.stays(key)
    for onset, change in sorted(pins.key_changes.items()):
        first = min(int(np.searchsorted(onsets, onset - SLACK)), len(onsets) - 1)
        pinned[first:][stay[first:] == stay[first]] = number_of(change)
    measure = frames.measure[frames.at(onsets)]
    for index, local in pins.local_keys.items():
        pinned[measure == index] = number_of(local)
    if (pinned >= 0).any():
        wanted = (pinned[:, None] == np.arange(24))[pinned >= 0]
        gains[pinned >= 0], chances[pinned >= 0] = np.where(wanted, 0, IMPOSSIBLE), wanted
        key = as_taught(chain.steadiest(gains, costs), chords, closes)
        key = np.where(pinned >= 0, pinned, key)
    return PhraseKeys(key, chances)


def by_measure(amounts: Floats, onsets: Floats, measures: Measures) -> Floats:
    """From (chords, 24) to (measures, 24): the mean over each measure's time."""
    barlines = measures.barlines
    edges = np.append(onsets, barlines[-1])
    places = np.interp(barlines, edges, np.arange(len(edges)))
    sums = _summed(amounts * np.diff(edges)[:, None], places)
    # The first chord settles a draw, and a measure without length.
    sums += 1e-6 * amounts[places[:-1].astype(np.int64).clip(max=len(onsets) - 1)]
    return np.asarray(sums / sums.sum(axis=1, keepdims=True))


def _summed(rows: Floats, places: Floats) -> Floats:
    """The sums between successive places, which count the rows and may lie inside one."""
    whole = places.astype(np.int64).clip(max=len(rows) - 1)
    before = np.cumsum(rows, axis=0) - rows
    running = before[whole] + (places - whole)[:, None] * rows[whole]
    return np.asarray(np.diff(running, axis=0).clip(min=0))
