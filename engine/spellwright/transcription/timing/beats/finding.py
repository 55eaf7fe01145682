"""Find the beats of a free performance, keeping to whatever the user has said about them.

The network first hears the piece unaided. For each likely metre it then hears the tempo, and the
beats at that tempo. The reading whose barlines agree best with the first hearing wins.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from spellwright.model.notes import Floats, Ints
from spellwright.networks.arrays import Float32s, Weights
from spellwright.networks.chain import best_path
from spellwright.transcription.music import Metre
from spellwright.transcription.timing.beat_times import Beat
from spellwright.transcription.timing.beats import network
from spellwright.transcription.timing.beats.features import Playing, describe
from spellwright.transcription.timing.beats.network import METRES, PERIODS, Chances, Hints
from spellwright.transcription.timing.beats.path import Candidates, best_beats
from spellwright.transcription.timing.metre import beats_in

_LEAST_SCORE, _ALWAYS_TRIED = -3.6, 8
"""An onset is tried as a beat if it has one chance in a hundred, and so is every eighth."""
_ECHO_GAIN = 20.0
"""For a downbeat where the music is just as at a mark: a mark then mends the repeats too."""
_METRE_SAY = 0.02
"""The network names the metre poorly, so its chances only break ties between readings."""
_SLOW_BEAT = 1.0
"""Seconds. A slower beat may well be two: in plain music the network tends to count half notes."""
_MODESTY = 1.15
"""On generated performances the downbeats are this much better than the network's chances say."""

_BEAT_BONUS = 1.0
"""Most onsets are no beats, which the network's odds count against each of them."""
_PLACE_WEIGHT, _PLACE_DOUBT = 0.6, 0.03
"""How much its say on the place in the measure counts, and the chance that it is quite wrong."""
_TAP_GAIN, _DOUBT_UNDER_TAPS = 10.0, 1.5
"""Where the user taps, the network's odds are capped, and only choose among onsets near a tap."""
_LIKE_REACH, _CHANCE_LIKENESS = 3, 0.2
"""The onsets on each side that are compared, and the cosine that unrelated places reach."""

_BLOCK = 16
"""Onsets that count as one opinion, since neighbours were heard in the same context."""
_DOUBT = 0.1
"""Added to a block's sum of chances, so that no one block can rule a choice out."""
_METRE_CHANGE_COST = 40.0
_MOST_METRES, _LEAST_METRE_CHANCE = 3, 0.08
"""Each metre that is tried takes two more hearings."""
_TEMPO_STEP_COST, _NEW_TEMPO_COST = 1.0, 12.0
"""By the square of the step, and at most: a tempo drifts, but a section may start afresh."""
_NEAR_BEATS = 8
_NEAR_PERIODS = 2
"""Steps on each side of the chosen period over which it is refined."""

_PAUSE, _BOUNCE = 3.5, 0.45
"""In usual gaps between taps: a longer one ends a run of them, and a shorter one is a slip."""
_LATENCIES = np.arange(-0.06, 0.13, 0.01)
"""Seconds. People tap a little ahead of the beat, and sound devices lag."""
_ERROR_SECONDS, _ERROR_SHARE = 0.03, 0.05
"""A tap's error has a fixed part, and one that grows with the beat."""
_ANY_ONSET = 0.5
"""Added to each onset's chance of being a beat: the user may hear what the network does not."""
_LEVELS = np.array([1 / 4, 1 / 3, 1 / 2, 2 / 3, 1, 3 / 2, 2, 3, 4])
"""How a tapped beat can relate to the one that the network heard."""


@dataclass(frozen=True)
class Advice:
    """What the user has said. Onsets are given by their index."""

    metres: Mapping[int, Metre] = field(default_factory=dict)
    """From each of these onsets on."""
    downbeats: tuple[int, ...] = ()
    beat_scale: float = 1
    taps: tuple[float, ...] = ()


class FoundBeats(NamedTuple):
    """The beats, and the F-measure that their downbeats can be expected to have."""

    beats: list[Beat]
    confidence: float


@dataclass(frozen=True, eq=False)
class _Reading:
    """One way to count the music: a metre and the length of a beat at each onset."""

    metres: list[Metre]
    period: Floats
    judge: Chances
    """Made with no more than the user's metre, so that it favours none of the readings."""
    given: bool
    """Whether the metre is the user's, so that only a mark may cut a measure short."""
    preference: float = 0
    nearness: Floats | None = None
    """From 1 for an onset on a tap to 0 for one far from any; NaN where nobody tapped."""
    strict: bool = False


class BeatFinder:
    """For one performance. It keeps what it has heard, so further advice is quick to follow."""

    def __init__(self, playing: Playing, weights: Weights) -> None:
        self._onsets, self._features, self._weights = playing.onsets, describe(playing), weights
        self._heard: dict[bytes, Chances] = {}

    def find(self, advice: Advice) -> FoundBeats:
        # Marks move barlines within a reading, and must not make the metre flit about.
        tried = {reading: self._follow(reading, ()) for reading in self._readings(advice)}
        reading = max(tried, key=lambda each: tried[each].confidence + each.preference)
        found = tried[reading]
        if advice.beat_scale != 1 and len(found.beats) > 1:
            # It scales the beat that the user saw, which may have strayed from the network's.
            seen = _periods_at(self._onsets, np.array([beat.seconds for beat in found.beats]))
            reading = replace(reading, period=seen * advice.beat_scale, nearness=None, strict=True)
        elif not advice.downbeats:
            return found
        return self._follow(reading, advice.downbeats)

    def _readings(self, advice: Advice) -> Iterator[_Reading]:
        """One for each likely metre."""
        onsets, hints = self._onsets, network.no_hints(self._onsets)
        given = 0 in advice.metres

        def with_metres(guessed: list[Metre]) -> tuple[list[Metre], Chances]:
            metres = list(guessed)
            for first, metre in sorted(advice.metres.items()):
                metres[first:] = [metre] * (len(metres) - first)
            return metres, self._hear(hints._replace(metre=_as_heard(metres)))

        if given:
            metres, unaided = with_metres([advice.metres[0]] * len(onsets))
        else:
            unaided = self._hear(hints)
        if advice.taps:
            on_beat = 1 - np.exp(unaided.place[:, 0])
            period, nearness = _follow_taps(
                advice.taps, onsets, _steady_periods(unaided.period), on_beat
            )
            guess = _steady_metres(self._hear(hints._replace(period=period)).metre)
            yield _Reading(with_metres(guess)[0], period, unaided, given, 0, nearness, True)
        elif given:
            period = _steady_periods(unaided.period)
            if np.median(period) <= _SLOW_BEAT:
                yield _Reading(metres, period, unaided, given)
            else:
                yield from (_Reading(metres, period / n, self._hear(hints), given) for n in (1, 2))
        else:
            for guess, chance in _likely_metres(unaided.metre):
                metres, heard = with_metres(guess)
                period = _steady_periods(heard.period)
                if set(metres) == {(2, 4)} and np.median(period) > _SLOW_BEAT:
                    metres, period = [(4, 4)] * len(onsets), period / 2
                yield _Reading(metres, period, unaided, given, _METRE_SAY * np.log(chance))

    def _follow(self, reading: _Reading, downbeats: tuple[int, ...]) -> FoundBeats:
        onsets, metres = self._onsets, reading.metres
        marked = np.isin(np.arange(len(onsets)), downbeats)
        place = self._hear(Hints(_as_heard(metres), reading.period, marked)).place
        beats_of = {metre: beats_in(metre) for metre in set(metres)}
        counts = np.array([beats_of[metre] for metre in metres])
        odds = _beat_odds(place, reading.nearness)
        echoes = _ECHO_GAIN * _likeness(self._features, downbeats)
        scores = odds[:, None] + _place_scores(place, counts)
        scores[:, 0] += echoes
        tried = marked | (odds + echoes > _LEAST_SCORE)
        tried[::_ALWAYS_TRIED] = True
        columns = onsets, scores, reading.period, counts, marked, marked | (not reading.given)
        path = best_beats(Candidates._make(column[tried] for column in columns), reading.strict)
        nearest = np.searchsorted(onsets, path.seconds).clip(max=len(onsets) - 1)
        beats = zip(path.seconds.tolist(), path.place.tolist(), nearest.tolist(), strict=True)
        barlines, chances = path.seconds[path.place == 0], np.exp(reading.judge.place[:, 1])
        hits = chances[np.isin(onsets, barlines)].sum()
        return FoundBeats(
            [Beat(seconds, number == 0, metres[onset]) for seconds, number, onset in beats],
            _MODESTY * float(2 * hits / (len(barlines) + chances.sum())),
        )

    def _hear(self, hints: Hints) -> Chances:
        key = b"".join(hint.tobytes() for hint in hints)
        if key not in self._heard:
            inputs = network.with_hints(self._features, self._onsets, hints)
            self._heard[key] = network.hear(inputs, self._weights)
        return self._heard[key]


def _as_heard(metres: list[Metre]) -> Ints:
    heard = {metre: network.heard_as(metre) for metre in set(metres)}
    return np.array([heard[metre] for metre in metres])


def _beat_odds(place: Float32s, nearness: Floats | None) -> Floats:
    """(onsets,) The gain from each being a beat."""
    odds: Floats = np.logaddexp.reduce(place[:, 1:], axis=1) - place[:, 0] + _BEAT_BONUS
    if nearness is None:
        return odds
    tapped = odds.clip(-_DOUBT_UNDER_TAPS, _DOUBT_UNDER_TAPS) + _TAP_GAIN * (nearness - 0.5)
    return np.where(np.isnan(nearness), odds, tapped)


def _place_scores(place: Float32s, counts: Ints) -> Floats:
    """(onsets, places) Given that an onset is a beat, the gain from each place in the measure."""
    which = np.exp(place[:, 1:] - np.logaddexp.reduce(place[:, 1:], axis=1, keepdims=True))
    count, known = counts[:, None], which.shape[1]
    # In a longer measure than the network knows, only its downbeats count.
    chances = np.repeat((1 - which[:, :1]) / (count - 1).clip(1), max(known, counts.max()), axis=1)
    chances[:, :known] = np.where(count <= known, which, chances[:, :known])
    chances[:, 0] = which[:, 0]
    scores: Floats = _PLACE_WEIGHT * np.log(chances * count + _PLACE_DOUBT)
    return scores


def _likeness(features: Float32s, examples: tuple[int, ...]) -> Floats:
    """(onsets,) From 0 to 1, how closely the music around each is like that at one of these."""
    if not examples:
        return np.zeros(len(features))
    scaled = (features - features.mean(axis=0)) / (features.std(axis=0) + 0.2)
    padded = np.pad(scaled, ((_LIKE_REACH, _LIKE_REACH), (0, 0)))
    products, powers = np.zeros((len(features), len(examples))), np.zeros(len(features))
    for shift in range(2 * _LIKE_REACH + 1):
        moved = padded[shift : shift + len(features)]
        products += moved @ moved[list(examples)].T
        powers += (moved**2).sum(axis=1)
    cosines = products / (np.sqrt(powers[:, None] * powers[list(examples)]) + 1e-6)
    alike: Floats = (cosines.max(axis=1) - _CHANCE_LIKENESS).clip(0) / (1 - _CHANCE_LIKENESS)
    return alike


def _likely_metres(chances: Float32s) -> list[tuple[list[Metre], float]]:
    """A few guesses at the metre of each onset, with the chance of each."""
    usual = np.exp(chances).mean(axis=0)
    likely = [at for at in np.argsort(-usual)[:_MOST_METRES] if usual[at] >= _LEAST_METRE_CHANCE]
    guesses = [([METRES[at]] * len(chances), float(usual[at])) for at in likely]
    changing = _steady_metres(chances)
    return [*guesses, (changing, guesses[0][1])] if len(set(changing)) > 1 else guesses


def _steady_metres(chances: Float32s) -> list[Metre]:
    """From log probabilities, (onsets, metres)."""
    costs = _METRE_CHANGE_COST * (1 - np.eye(len(METRES)))
    return [METRES[index] for index in _steadiest(chances, costs)]


def _steady_periods(chances: Float32s) -> Floats:
    """(onsets,) The length of a beat in seconds, from log probabilities, (onsets, periods)."""
    steps = np.abs(np.arange(len(PERIODS))[:, None] - np.arange(len(PERIODS)))
    apart = steps[_steadiest(chances, np.minimum(_TEMPO_STEP_COST * steps**2, _NEW_TEMPO_COST))]
    near = np.exp(chances) * (apart <= _NEAR_PERIODS) + _DOUBT * (apart == 0)
    periods: Floats = np.exp(near @ np.log(PERIODS) / near.sum(axis=1))
    return periods


def _periods_at(onsets: Floats, beats: Floats) -> Floats:
    """(onsets,) The usual length of the beats around each. Both are in seconds."""
    lengths = np.pad(np.diff(beats), _NEAR_BEATS, mode="symmetric")
    usual = np.median(sliding_window_view(lengths, 2 * _NEAR_BEATS + 1), axis=1)
    return np.interp(onsets, beats[:-1], usual)


def _steadiest(chances: Float32s, costs: Floats) -> Ints:
    """(onsets,) The best choice for each block, where each change of choice has a cost."""
    blocks = np.log(np.add.reduceat(np.exp(chances), np.arange(0, len(chances), _BLOCK)) + _DOUBT)
    return np.repeat(best_path(blocks, lambda _: -costs), _BLOCK)[: len(chances)]


def _follow_taps(
    taps: tuple[float, ...], onsets: Floats, period: Floats, on_beat: Floats
) -> tuple[Floats, Floats]:
    """Each onset's period and nearness to a tap. Taps are uneven, and some are missed.

    `period` and the chances `on_beat` are the network's, whose tempo holds beyond the taps.
    """
    nearness, tapped = np.full(len(onsets), np.nan), period.copy()
    for number, run in enumerate(_runs(np.unique(taps))):
        gaps = np.diff(run)
        error = _ERROR_SECONDS + _ERROR_SHARE * np.median(gaps)
        inside = (onsets > run[0] - gaps[0] / 2) & (onsets < run[-1] + gaps[-1] / 2)
        if not inside.any():
            continue
        heard = onsets[inside] + _LATENCIES[:, None]  # (latencies, onsets)
        nearest = run[np.searchsorted(run[:-1] + gaps / 2, heard)]
        near = np.exp(-(((heard - nearest) / error) ** 2) / 2)
        nearness[inside] = near[(near @ (on_beat[inside] + _ANY_ONSET)).argmax()]
        smooth = np.convolve(np.pad(gaps, 1, mode="edge"), np.ones(3) / 3, "valid")
        own = np.interp(onsets[inside], run[:-1] + gaps / 2, smooth)
        level = _LEVELS[np.abs(np.log(np.median(own / period[inside]) / _LEVELS)).argmin()]
        onwards = slice(int(inside.argmax()) if number else 0, None)
        tapped[onwards] = level * period[onwards]
        tapped[inside] = own
    return tapped, nearness


def _runs(taps: Floats) -> list[Floats]:
    """Unbroken runs of taps, without the slips and with the missed ones put in."""
    if len(taps) < 2:
        return []
    usual = np.median(np.diff(taps))
    taps = taps[np.diff(taps, prepend=-np.inf) > _BOUNCE * usual]
    runs = []
    for run in np.split(taps, np.flatnonzero(np.diff(taps) > _PAUSE * usual) + 1):
        if len(run) > 1:
            beats = np.floor(np.diff(run) / np.median(np.diff(run)) + 0.3).clip(1)
            counted = np.append(0, beats.cumsum())
            runs.append(np.interp(np.arange(counted[-1] + 1), counted, run))
    return runs
