"""Find the beats of a free performance, keeping to whatever the user has said about them.

The network first hears the piece unaided. For each likely metre it then hears the tempo, and the
beats at that tempo. The reading whose barlines agree best with the first hearing wins.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from spellwright.model.notes import Floats, Ints
from spellwright.networks.arrays import Weights
from spellwright.transcription.music import Metre
from spellwright.transcription.timing.beat_times import Beat
from spellwright.transcription.timing.beats import network
from spellwright.transcription.timing.beats.evidence import beat_odds, likeness, place_scores
from spellwright.transcription.timing.beats.features import describe
from spellwright.transcription.timing.beats.network import Hearing, Hints
from spellwright.transcription.timing.beats.path import Candidates, best_path
from spellwright.transcription.timing.beats.playing import Playing
from spellwright.transcription.timing.beats.sections import (
    likely_metres,
    periods_at,
    steady_metres,
    steady_periods,
)
from spellwright.transcription.timing.beats.taps import follow_taps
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
    judge: Hearing
    """Made with no more than the user's metre, so that it favours none of the readings."""
    given: bool
    """Whether the metre is the user's, so that only a mark may cut a measure short."""
    preference: float = 0
    nearness: Floats | None = None
    """To the user's taps."""
    strict: bool = False


class BeatFinder:
    """For one performance. It keeps what it has heard, so further advice is quick to follow."""

    def __init__(self, playing: Playing, weights: Weights) -> None:
        self._onsets, self._features, self._weights = playing.onsets, describe(playing), weights
        self._heard: dict[bytes, Hearing] = {}

    def find(self, advice: Advice) -> FoundBeats:
        # Marks move barlines within a reading, and must not make the metre flit about.
        tried = {reading: self._follow(reading, ()) for reading in self._readings(advice)}
        reading = max(tried, key=lambda each: tried[each].confidence + each.preference)
        found = tried[reading]
        if advice.beat_scale != 1 and len(found.beats) > 1:
            # It scales the beat that the user saw, which may have strayed from the network's.
            seen = periods_at(self._onsets, np.array([beat.seconds for beat in found.beats]))
            reading = replace(reading, period=seen * advice.beat_scale, nearness=None, strict=True)
        elif not advice.downbeats:
            return found
        return self._follow(reading, advice.downbeats)

    def _readings(self, advice: Advice) -> Iterator[_Reading]:
        """One for each likely metre."""
        onsets, hints = self._onsets, network.no_hints(self._onsets)
        given = 0 in advice.metres

        def with_metres(guessed: list[Metre]) -> tuple[list[Metre], Hearing]:
            metres = list(guessed)
            for first, metre in sorted(advice.metres.items()):
                metres[first:] = [metre] * (len(metres) - first)
            return metres, self._hear(hints._replace(metre=_as_heard(metres)))

        if given:
            metres, hearing = with_metres([advice.metres[0]] * len(onsets))
        else:
            hearing = self._hear(hints)
        if advice.taps:
            on_beat = 1 - np.exp(hearing.place[:, 0])
            tapped = follow_taps(advice.taps, onsets, steady_periods(hearing.period), on_beat)
            guess = steady_metres(self._hear(hints._replace(period=tapped.period)).metre)
            yield _Reading(
                with_metres(guess)[0], tapped.period, hearing, given, 0, tapped.nearness, True
            )
        elif given:
            period = steady_periods(hearing.period)
            if np.median(period) <= _SLOW_BEAT:
                yield _Reading(metres, period, hearing, given)
            else:
                yield from (_Reading(metres, period / n, self._hear(hints), given) for n in (1, 2))
        else:
            for guess, chance in likely_metres(hearing.metre):
                metres, heard = with_metres(guess)
                period = steady_periods(heard.period)
                if set(metres) == {(2, 4)} and np.median(period) > _SLOW_BEAT:
                    metres, period = [(4, 4)] * len(onsets), period / 2
                yield _Reading(metres, period, hearing, given, _METRE_SAY * np.log(chance))

    def _follow(self, reading: _Reading, downbeats: tuple[int, ...]) -> FoundBeats:
        onsets, metres = self._onsets, reading.metres
        marked = np.isin(np.arange(len(onsets)), downbeats)
        place = self._hear(Hints(_as_heard(metres), reading.period, marked)).place
        beats_of = {metre: beats_in(metre) for metre in set(metres)}
        counts = np.array([beats_of[metre] for metre in metres])
        odds = beat_odds(place, reading.nearness)
        echoes = _ECHO_GAIN * likeness(self._features, downbeats)
        scores = odds[:, None] + place_scores(place, counts)
        scores[:, 0] += echoes
        tried = marked | (odds + echoes > _LEAST_SCORE)
        tried[::_ALWAYS_TRIED] = True
        columns = onsets, scores, reading.period, counts, marked, marked | (not reading.given)
        path = best_path(Candidates._make(column[tried] for column in columns), reading.strict)
        nearest = np.searchsorted(onsets, path.seconds).clip(max=len(onsets) - 1)
        beats = zip(path.seconds.tolist(), path.place.tolist(), nearest.tolist(), strict=True)
        barlines, chances = path.seconds[path.place == 0], np.exp(reading.judge.place[:, 1])
        hits = chances[np.isin(onsets, barlines)].sum()
        return FoundBeats(
            [Beat(seconds, number == 0, metres[onset]) for seconds, number, onset in beats],
            _MODESTY * float(2 * hits / (len(barlines) + chances.sum())),
        )

    def _hear(self, hints: Hints) -> Hearing:
        key = b"".join(hint.tobytes() for hint in hints)
        if key not in self._heard:
            inputs = network.with_hints(self._features, self._onsets, hints)
            self._heard[key] = network.hear(inputs, self._weights)
        return self._heard[key]


def _as_heard(metres: list[Metre]) -> Ints:
    heard = {metre: network.heard_as(metre) for metre in set(metres)}
    return np.array([heard[metre] for metre in metres])
