"""Keeps a chord in one piece, whether it is struck, held or broken.

Judged note by note, a chord can come out half on each enharmonic side, and no single note can
mend it. So wherever a measure, a half measure, a beat or a slice holds the notes of one chord and
no others, the chord's spellings are weighed as wholes. This asks only what sounds, so that
spelling need not hear the frames.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spellwright.harmony.heard_score import HeardScore
from spellwright.model.notes import SLACK, Bools, Ints
from spellwright.music.metre import place_in_beats
from spellwright.music.slices import Slices
from spellwright.networks.arrays import IMPOSSIBLE, Float32s, softmax
from spellwright.spellers.context.agreement import Tones
from spellwright.theory.chords import MEMBERS
from spellwright.theory.pitch import ENHARMONIC, FLATTEST, SHARPEST

_PLAIN = (MEMBERS["major"], MEMBERS["minor"], MEMBERS["dominant seventh"])
_ANY_TEXTURE = (*_PLAIN, MEMBERS["German sixth"], MEMBERS["minor seventh"])
_STACKED = 25.0
"""The log odds that a chord gains by being stacked. So much is in effect a rule."""
_PINNED = 8.5
"""A chord follows a pin only if its other notes can bear it. G♭ does not make D major E𝄫 major."""
_BITS = 1 << np.arange(12)
_MOST_STACKS = 6


class _Chords(NamedTuple):
    """By set of pitch classes, each a bit."""

    spellings: NDArray[np.int8]
    """Sets by stacks by pitch classes: which of the three spellings from `FLATTEST` up."""
    real: Bools
    """Sets by stacks: False for padding."""
    broken: Bools
    """Whether it is a chord even when its notes come one by one."""
    plain: Bools
    """Whether it is a triad or a dominant seventh, into which an appoggiatura resolves."""


@cache
def _stacks() -> _Chords:
    """Any three or more notes within six fifths are a block chord: sixths and suspensions too."""
    blocks = [
        (0, *(step for step in range(1, 6) if chosen >> step & 1)) for chosen in range(0, 64, 2)
    ]
    found: dict[int, set[tuple[int, ...]]] = {}
    broken, plain = np.zeros((2, 1 << 12), np.bool_)
    for shape in (*_ANY_TEXTURE, *(block for block in blocks if len(block) > 2)):
        roots = np.arange(FLATTEST - min(shape), SHARPEST + 1 - max(shape))
        stacks: Ints = np.add.outer(roots, sorted(shape))
        sets = _BITS[stacks % 12].sum(axis=1)
        broken[sets] |= shape in _ANY_TEXTURE
        plain[sets] |= shape in _PLAIN
        for bits, stack in zip(sets.tolist(), stacks.tolist(), strict=True):
            found.setdefault(bits, set()).add(tuple(stack))
    spellings = np.zeros((1 << 12, _MOST_STACKS, 12), np.int8)
    real = np.zeros(spellings.shape[:2], np.bool_)
    for bits, own in found.items():
        real[bits, : len(own)] = True
        for index, members in enumerate(sorted(own)):
            for member in members:
                spellings[bits, index, member % 12] = (member - FLATTEST) // ENHARMONIC
    return _Chords(spellings, real, broken, plain)


class ChordSpans(NamedTuple):
    """The stretches of slices that hold one chord."""

    of_slice: Ints
    """The span of each slice, or -1."""
    first: Ints
    """By span, as are the others: its first slice."""
    bits: Ints

    def common(self) -> Bools:
        """By slice: whether it is in a triad or a common seventh chord."""
        return np.append(_stacks().broken[self.bits], False)[self.of_slice]


def chord_spans(heard: HeardScore) -> ChordSpans:
    return heard.memo.get(chord_spans, lambda: _spans(heard.slices))


def _spans(slices: Slices) -> ChordSpans:
    stacks, count = _stacks(), len(slices.time)
    firsts = np.flatnonzero(np.diff(slices.slice, prepend=-1))
    measure = slices.measure[firsts]
    beat = place_in_beats(slices.measures, measure, slices.time) + SLACK
    half = 2 * (slices.time - slices.measures.onset[measure]) >= slices.measures.length[measure]
    sounding = slices.sounding @ _BITS
    stops = [extreme.reduceat(slices.stop, firsts) for extreme in (np.minimum, np.maximum)]
    struck = slices.struck @ _BITS
    block = (stops[0] == stops[1]) & stacks.real[struck, 0]

    first, bits = np.full(count, -1), np.zeros(count, np.int64)
    opens = np.diff(measure, prepend=-1) != 0
    halves = opens | (np.diff(half, prepend=False) & (slices.measures.beats[measure] % 2 == 0))
    beats = halves | (np.diff(np.floor(beat), prepend=0) != 0)
    for edges in (opens, halves, beats, np.ones(count, np.bool_)):
        starts, window = np.flatnonzero(edges), np.cumsum(edges) - 1
        heard = np.bitwise_or.reduceat(sounding, starts)[window]
        new = (first < 0) & stacks.broken[heard]
        first[new], bits[new] = starts[window[new]], heard[new]
    new = (first < 0) & block
    first[new], bits[new] = np.flatnonzero(new), struck[new]

    starts = np.flatnonzero(first == np.arange(count))
    ends = starts + np.bincount(first[first >= 0], minlength=count)[starts]
    # What fills a measure with several slices is a chord, however it goes on.
    brief = (ends == starts + 1) | ~opens.take(ends, mode="clip")
    kept = ~(brief & _leans(slices, sounding, starts, ends, bits[starts]))
    number = np.full(count + 1, -1)
    number[starts[kept]] = np.arange(kept.sum())
    return ChordSpans(number[first], starts[kept], bits[starts[kept]])


def _leans(slices: Slices, sounding: Ints, first: Ints, stop: Ints, bits: Ints) -> Bools:
    """Whether a seeming chord is another with appoggiaturas, as F G♯ C is before F A C.

    Its bass stays, and its other notes stay or rise by a semitone into a plain chord.
    """
    following = np.minimum(stop, len(sounding) - 1)
    after = sounding[following]
    moving = bits & ~after
    risen = _a_semitone_higher(moving)
    same_bass = (slices.lowest[first] - slices.lowest[following]) % 12 == 0
    resolves = (moving > 0) & (risen & ~after == 0) & (after & ~(bits | risen) == 0)
    return np.asarray(same_bass & resolves & _stacks().plain[after] & (stop < len(sounding)))


def _a_semitone_higher(bits: Ints) -> Ints:
    """That is seven steps round the circle of fifths, for each of a set's 12 bits."""
    return (bits << 7 | bits >> 5) % (1 << 12)


def stack_chords(
    slices: Slices, chords: ChordSpans, tones: Tones, scores: Float32s, pinned_slices: Ints
) -> Float32s:
    """The tones' scores, given that chords tend to be stacked."""
    if not len(chords.first):
        return scores
    # From here on a tone's three spellings are counted from the flattest that there is.
    place = (tones.candidates - FLATTEST) // ENHARMONIC
    exists = (place >= 0) & (place < 3)
    logs = np.full(scores.shape, IMPOSSIBLE, np.float32)
    logs[np.nonzero(exists)[0], place[exists]] = np.log(softmax(scores))[exists]

    span = chords.of_slice[tones.slice]
    present = (chords.bits[:, None] & _BITS) > 0
    members = np.flatnonzero((span >= 0) & present[span, tones.fifths_class])
    cells = (span[members], tones.fifths_class[members])
    sums, counts = np.zeros((*present.shape, 3)), np.zeros((*present.shape, 1))
    np.add.at(sums, cells, logs[members])
    np.add.at(counts, cells, 1)
    # A note that is held from before keeps its name, and the others must suit it.
    held = logs[tones.at[slices.last_struck[chords.first].clip(min=0), np.arange(12)]]
    alone = np.where(counts > 0, sums / counts.clip(min=1), held) * present[..., None]
    alone -= alone.max(axis=2, keepdims=True)

    stacks = _stacks()
    chosen = stacks.spellings[chords.bits][..., None] == np.arange(3)
    gains = np.full(len(chords.first), _STACKED)
    gains[np.isin(np.arange(len(gains)), chords.of_slice[pinned_slices])] = _PINNED
    as_whole = (chosen * alone[:, None]).sum(axis=(2, 3)) + gains[:, None]
    as_whole[~stacks.real[chords.bits]] = IMPOSSIBLE
    # Each spelling scores as the best chord that has it, so the winners form one chord.
    best = np.maximum(alone, np.where(chosen, as_whole[..., None, None], IMPOSSIBLE).max(axis=1))
    stacked = scores.copy()
    in_chord = np.take_along_axis(best[cells], place[members].clip(0, 2), axis=1)
    stacked[members] = np.where(exists[members], in_chord, IMPOSSIBLE)
    return stacked
