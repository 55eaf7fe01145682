"""Share a staff's chords among voices, using a second or third only where notes overlap."""

from bisect import bisect_left
from itertools import permutations

from spellwright.transcription.music import QUARTER, Precision, StemChord
from spellwright.transcription.timing.metre import MeasureMap

UPPER, LOWER, MIDDLE = 0, 1, 2
# Costs, in semitones of melodic leap.
_NEW_VOICE = 30
"""Twice the most that a leap costs, so that a free voice is always used first."""
_CROSSING = 12
"""Voices would sooner leap an octave than cross."""
_AFTER_REST = 3
"""A line that is sounding has the better claim to a note."""
_CUT_SHORT = 12
"""For the whole of a held note that must give way, and less for a part of it."""
_EARLY_ERRORS = 2
"""A played note belongs to a beat that is this many of the player's errors ahead."""

_LONGEST_HOLE = 2 * QUARTER
"""Chords that go on for longer are the texture, and not two lines in step."""
_LEAP = 9
"""A line seldom leaps more than a sixth."""


def separate_voices(
    onsets: list[list[StemChord]], measures: MeasureMap, precision: Precision
) -> list[list[StemChord]]:
    """The upper, lower and middle voice. `onsets` lists the chords that start at each time.

    >>> from spellwright.transcription.timing.metre import lay_out_measures
    >>> held, moving = StemChord(0, 2 * QUARTER, (72,)), StemChord(QUARTER, 2 * QUARTER, (64,))
    >>> measures = lay_out_measures({}, QUARTER, None, None)
    >>> voices = separate_voices([[held], [moving]], measures, Precision(True, 1))
    >>> [[chord.pitches for chord in voice] for voice in voices]
    [[(72,)], [(64,)], []]
    """
    most = 3 if precision.exact else 2
    placed: list[tuple[StemChord, int | None]] = []
    for passage in _overlapping_passages(onsets):
        if len(passage) == 1 and len(passage[0]) == 1:
            placed.append((passage[0][0], None))
        else:
            placed += _assign_voices(passage, most)
    voices: list[list[StemChord]] = [[], [], []]
    for (chord, _), voice in zip(
        placed, _place_lone_chords(placed, measures, precision), strict=True
    ):
        voices[voice].append(chord)
    if precision.exact:
        voices[UPPER] = _fill_holes(voices[UPPER], voices[LOWER], -1, precision.error)
        voices[LOWER] = _fill_holes(voices[LOWER], voices[UPPER], 0, precision.error)
    return voices


def _overlapping_passages(onsets: list[list[StemChord]]) -> list[list[list[StemChord]]]:
    """Cut the music wherever nothing is held over an onset."""
    passages: list[list[list[StemChord]]] = []
    held = -1
    for chords in onsets:
        if chords[0].start >= held:
            passages.append([])
        passages[-1].append(chords)
        for chord in chords:
            held = max(held, chord.end)
    return passages


def _assign_voices(passage: list[list[StemChord]], most: int) -> list[tuple[StemChord, int | None]]:
    lines: list[list[StemChord]] = [[] for _ in range(most)]
    for chords in passage:
        _extend(lines, chords)
    lines = sorted((line for line in lines if line), key=_height, reverse=True)
    names: tuple[int | None, ...] = {1: (None,), 2: (UPPER, LOWER), 3: (UPPER, MIDDLE, LOWER)}[
        len(lines)
    ]
    placed = [(chord, name) for line, name in zip(lines, names, strict=True) for chord in line]
    return sorted(placed, key=lambda entry: entry[0].start)


def _height(line: list[StemChord]) -> float:
    weights = [chord.end - chord.start + 1 for chord in line]
    return sum(chord.height * w for chord, w in zip(line, weights, strict=True)) / sum(weights)


def _extend(lines: list[list[StemChord]], chords: list[StemChord]) -> None:
    start = chords[0].start
    free = [line for line in lines if not line or line[-1].end <= start]
    if not free:
        # Out of voices: the note that is nearly over, or the nearest, gives way.
        line = min(lines, key=lambda line: _loss(line[-1], chords[0]))
        line[-1].end = start
        free = [line]
    while len(chords) > len(free):
        chords = _merge_closest(chords)
    held = [line for line in lines if line and line[-1].end > start]
    ways = list(permutations(free, len(chords)))
    best = min(ways, key=lambda way: _cost(way, chords, held)) if len(ways) > 1 else ways[0]
    for line, chord in zip(best, chords, strict=True):
        line.append(chord)


def _loss(held: StemChord, entering: StemChord) -> float:
    cut = (held.end - entering.start) / (held.end - held.start)
    return _CUT_SHORT * cut + abs(held.height - entering.height)


def _merge_closest(chords: list[StemChord]) -> list[StemChord]:
    index = min(range(len(chords) - 1), key=lambda i: abs(chords[i].height - chords[i + 1].height))
    one, other = chords[index : index + 2]
    merged = StemChord(
        one.start,
        min(one.end, other.end),
        tuple(sorted(one.pitches + other.pitches)),
        one.graces + other.graces,
        one.rolled or other.rolled,
    )
    return [*chords[:index], merged, *chords[index + 2 :]]


def _cost(
    lines: tuple[list[StemChord], ...], chords: list[StemChord], held: list[list[StemChord]]
) -> float:
    cost = 0.0
    others = [(line[-1].height, line[-1].height) for line in held]
    for line, chord in zip(lines, chords, strict=True):
        if not line:
            cost += _NEW_VOICE
            continue
        before, now = line[-1].height, chord.height
        cost += min(abs(now - before), _NEW_VOICE / 2)
        cost += _AFTER_REST * (chord.start - line[-1].end > (line[-1].end - line[-1].start) / 2)
        cost += _CROSSING * sum((before - then) * (now - other) < 0 for then, other in others)
        others.append((before, now))
    return cost


def _place_lone_chords(
    placed: list[tuple[StemChord, int | None]], measures: MeasureMap, precision: Precision
) -> list[int]:
    """A chord that sounds alone is in the upper voice, unless that would break a beamed line."""

    voices = [voice for _, voice in placed]
    if all(voice is None for voice in voices):
        return [UPPER] * len(voices)
    early = precision.error * (1 if precision.exact else _EARLY_ERRORS)
    beats, beat = [], -1
    for chord, _ in placed:
        if chord.start + early >= beat:
            beat = measures.next_beat(chord.start + early)
        beats.append(beat)
    for order in (range(len(placed)), range(len(placed) - 1, -1, -1)):
        neighbours: dict[int, StemChord] = {}
        current = None
        for index in order:
            chord, voice = placed[index][0], voices[index]
            if beats[index] != current:
                neighbours, current = {}, beats[index]
            if voice is None and neighbours:
                voice = voices[index] = _nearest(chord, neighbours)
            if voice is not None:
                neighbours[voice] = chord
    return [UPPER if voice is None else voice for voice in voices]


def _nearest(chord: StemChord, neighbours: dict[int, StemChord]) -> int:
    return min(neighbours, key=lambda voice: abs(neighbours[voice].height - chord.height))


def _fill_holes(
    voice: list[StemChord], other: list[StemChord], side: int, error: int
) -> list[StemChord]:
    """`voice` with its holes filled from the top (`side` -1) or bottom (0) of `other`'s chords.

    Notes that start and end together were taken for one chord. Amid two voices that would leave a
    hole in one of them, so the chord's outer note is handed back.
    """
    if not voice or not other:
        return voice
    starts = [chord.start for chord in other]
    filled: list[StemChord] = []
    for before, after in zip([None, *voice], [*voice, None], strict=True):
        start = before.end - error if before else 0
        first = bisect_left(starts, start)
        stop = bisect_left(starts, after.start) if after else len(other)
        if first >= stop:
            filled += [after] if after else []
            continue
        # The hole is filled from each end, as far as the other voice has notes to spare.
        onward = _spare(before, other, range(first, stop), side, error)
        rest = range(stop - 1, first + len(onward) - 1, -1)
        taken = onward + _spare(after, other, rest, side, error)[::-1]
        filled += [_take(chord, side) for chord in taken if not after or chord.end <= after.start]
        filled += [after] if after else []
    return filled


def _spare(
    edge: StemChord | None, other: list[StemChord], indices: range, side: int, error: int
) -> list[StemChord]:
    """The chords that carry on the line of `edge`, and are thicker than their voice was at it."""
    if edge is None or not indices:
        return []
    beside = indices.start - indices.step
    if not 0 <= beside < len(other) or _gap(other[beside], edge) >= -error:
        return []
    thickness = len(other[beside].pitches) + len(edge.pitches)
    spare: list[StemChord] = []
    last = edge
    for index in indices:
        chord = other[index]
        if (
            len(chord.pitches) < thickness
            or abs(_gap(chord, last)) > 2 * error
            or abs(chord.pitches[side] - last.pitches[side]) > _LEAP
            or chord.rolled
        ):
            break
        if _gap(chord, edge) >= _LONGEST_HOLE:
            return []  # The texture has become chords.
        spare.append(last := chord)
    return spare


def _gap(one: StemChord, other: StemChord) -> int:
    """The silence between two chords, negative if they overlap."""
    return max(one.start, other.start) - min(one.end, other.end)


def _take(chord: StemChord, side: int) -> StemChord:
    pitches = list(chord.pitches)
    taken = StemChord(chord.start, chord.end, (pitches.pop(side),))
    chord.pitches = tuple(pitches)
    if chord.graces and abs(chord.graces[-1][0] - taken.height) < abs(
        chord.graces[-1][0] - chord.height
    ):
        taken.graces, chord.graces = chord.graces, ()
    return taken
