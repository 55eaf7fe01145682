"""Following a student's notes through the model answer, when slips of rhythm have moved them.

A note's lag is how much later it stands than it would in the model answer. The Viterbi algorithm
finds the lags that explain the most notes with the fewest changes: first for all voices together,
which follows measures left out or added, and then for each voice alone. The lags are
not known beforehand, and only the best few are followed, so `networks.chain` does not serve.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from math import inf

from spellwright.marking.model_answer.music import QUARTER, Music, Note, chords

# Costs, in notes that the model answer does not have at all.
_OTHER_LENGTH, _OTHER_OCTAVE, _OTHER_PITCH = 0.45, 0.5, 0.85
_CHANGE = 1.2
"""More than one wrong note, so that a wrong pitch is not read as a neighbour out of place."""
_CHANGE_OF_ALL = 2.5
_REJOIN = 0.3
"""For a voice that falls back in with the others."""
_PUSH = 0.1
"""For a change that the wrong length of the note before accounts for."""
_APART, _OFF_BEAT = 0.02, 0.15
"""For each chord that is out of step with the other voices, or with the barlines."""
_EACH_QUARTER = 0.01
"""Of a change. Among passages that sound alike, the nearest is meant."""
_FOLLOWED = 8
"""How many lags are kept in the running."""
_NEAREST = 2
"""How many places on either side are tried where the same notes stand."""
_LOOK_AHEAD = 3
_GOOD_SHARE = 0.4
_FARTHEST_DRIFT = 8 * QUARTER

Candidates = Callable[[int, int], Iterable[int]]
"""The lags worth trying for a chord, from its index and the best lag so far."""


def lags_of(student: Music, model: Music) -> dict[Note, int]:
    """In quarters here: a D that is too long makes all after it late.

    >>> from spellwright.marking.model_answer.music import music_of
    >>> student, model = music_of(score_of("C4 D4:2 E4 | F4")), music_of(score_of("C4 D4 E4 F4"))
    >>> [lag // QUARTER for lag in lags_of(student, model).values()]
    [0, 0, 1, 1]
    """
    whole = chords(student.notes)
    shared = _follow(whole, student, model, _alike_passages(whole, model), _CHANGE_OF_ALL, None)
    by_start = {chord[0].start: lag for chord, lag in zip(whole, shared, strict=True)}
    starts = _index((note.midi, note.start) for note in model.notes)
    lags: dict[Note, int] = {}
    for notes in student.voices.values():
        voice = chords(notes)
        usual = [by_start[chord[0].start] for chord in voice]
        nearby = partial(_same_pitch, voice, starts)
        found = _follow(voice, student, model, nearby, _CHANGE, usual)
        if found != usual:  # Another voice's notes may have led it astray.
            found = _follow(
                voice, student, _counterparts(voice, found, model), nearby, _CHANGE, usual
            )
        lags |= {note: lag for chord, lag in zip(voice, found, strict=True) for note in chord}
    return lags


def _counterparts(run: Sequence[list[Note]], lags: Sequence[int], model: Music) -> Music:
    """The model answer's voices that hold a good share of these notes."""
    shared = Counter(
        other.voice
        for chord, lag in zip(run, lags, strict=True)
        for other in model.starting.get(chord[0].start - lag, ())
        if any(note.sounds_like(other) for note in chord)
    )
    kept = {
        voice
        for voice, count in shared.items()
        if count >= _GOOD_SHARE * min(max(shared.values()), len(model.voices[voice]))
    }
    return replace(model, notes=[note for note in model.notes if note.voice in kept])


def _follow(
    run: Sequence[list[Note]],
    student: Music,
    model: Music,
    candidates: Candidates,
    change: float,
    usual: Sequence[int] | None,
) -> list[int]:
    """A lag for each chord. `usual` holds those of all voices together."""
    costs = {usual[0] if usual else 0: 0.0}
    origins: list[dict[int, int]] = []
    for index, chord in enumerate(run):
        best = min(costs, key=costs.__getitem__)
        home = usual[index] if usual else None
        before, reached = run[index - 1] if index else [], []
        beat = student.after_barline(chord[0].start)
        pushed = {
            new: lag
            for lag in sorted(costs, key=costs.__getitem__, reverse=True)
            for new in _pushed(before, lag, model)
        }
        for lag in {*costs, *pushed, *candidates(index, best), 0 if home is None else home}:
            price = _REJOIN if lag == home else change + _EACH_QUARTER * abs(lag - best) / QUARTER
            # Going back in the model answer leaves a note with nothing to stand for.
            price += bool(before) and chord[0].start - lag <= before[0].start - best
            ways = [(costs.get(lag, inf), lag), (costs[best] + price, best)]
            if lag in pushed:
                ways.append((costs[pushed[lag]] + _PUSH, pushed[lag]))
            cost, origin = min(ways)
            there = model.starting.get(chord[0].start - lag, ())
            cost += sum(_misfit(note, there) for note in chord) + _APART * (home not in (None, lag))
            cost += _OFF_BEAT * (model.after_barline(chord[0].start - lag) != beat)
            reached.append((cost, abs(lag), lag, origin))
        kept = sorted(reached)[:_FOLLOWED]
        costs = {lag: cost for cost, _, lag, _ in kept}
        origins.append({lag: origin for _, _, lag, origin in kept})
    lags = [min(costs, key=costs.__getitem__)]
    for origin_of in reversed(origins[1:]):
        lags.append(origin_of[lags[-1]])
    return lags[::-1]


def _pushed(chord: list[Note], lag: int, model: Music) -> Iterable[int]:
    """The lags that follow from a note being too long or too short."""
    return (
        note.end - other.end
        for note in chord
        for other in model.starting.get(note.start - lag, ())
        if other.midi == note.midi and other.length != note.length
    )


def _misfit(note: Note, there: Iterable[Note]) -> float:
    cost = 1.0
    for other in there:
        if other.midi == note.midi:
            if other.length == note.length:
                return 0.0
            cost = _OTHER_LENGTH
        elif other.length == note.length:
            cost = min(cost, _OTHER_OCTAVE if note.sounds_like(other) else _OTHER_PITCH)
    return cost


def _alike_passages(run: Sequence[list[Note]], model: Music) -> Candidates:
    """Wherever the model answer has the same two chords in a row."""

    def steps_of(each: Sequence[list[Note]]) -> list[tuple[Hashable, int]]:
        sounds = [(frozenset(note.midi for note in chord), chord[0].start) for chord in each]
        return [((one, other), start) for (one, start), (other, _) in pairwise(sounds)]

    own, starts = steps_of(run), _index(steps_of(chords(model.notes)))
    return lambda index, best: (
        start - there
        for step, start in own[index : index + _LOOK_AHEAD]
        for there in _around(starts.get(step, []), start - best)
    )


def _same_pitch(
    run: Sequence[list[Note]], starts: dict[Hashable, list[int]], index: int, best: int
) -> Iterable[int]:
    return (
        note.start - there
        for note in run[index]
        for there in _around(starts.get(note.midi, []), note.start - best)
        if abs(note.start - there - best) <= _FARTHEST_DRIFT
    )


def _index(entries: Iterable[tuple[Hashable, int]]) -> dict[Hashable, list[int]]:
    starts = defaultdict(list)
    for name, start in dict.fromkeys(entries):
        starts[name].append(start)
    return starts


def _around(starts: list[int], time: int) -> list[int]:
    at = bisect_left(starts, time)
    return starts[max(at - _NEAREST, 0) : at + _NEAREST]
