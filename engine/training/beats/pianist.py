"""An imagined pianist: tempo, spread chords, ornaments, slips, touch and pedalling.

The ranges are wide on purpose, from a metronomic player to a wayward one, so that the network
cannot lean on the habits of any one of them.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from spellwright.model.notes import Bools, Floats, Ints
from spellwright.transcription.timing.beats.features import Playing
from spellwright.transcription.timing.regularity import chord_middles
from training.beats.pieces import CountedNotes

_ADDED = -1
"""In place of a row of the written notes, for a note that is not among them."""
_USUAL_GAP, _QUICKEST_GAP = 0.185, 0.068
"""Seconds between onsets: the median of most pieces, and the quickest that fingers keep up."""
_USUAL_QUARTER = 0.58
_DENSITY_SHARE = 0.6
"""How far the notes' density sets the tempo, as against the beat's written value."""
_TEMPO_SPREAD = 0.32
_ADAGIO, _ADAGIO_SHARE = 0.6, 0.15
"""Slow movements and careful pupils, as a logarithm, and how many there are."""
_DRIFTS = ((1, 0.045), (4, 0.055), (24, 0.06))
"""Beats between the turns of a tempo curve, and its depth as a logarithm."""
_BEATS_A_PHRASE, _BEATS_A_SECTION = 24, 300


class Performance(NamedTuple):
    """An excerpt as it was played, and the truth about each onset. The arrays are (onsets,)."""

    playing: Playing
    place: Floats
    """Beats since the barline."""
    on_time: Bools
    """False for ornaments and for the stragglers of a spread chord."""
    metre: Ints
    period: Floats


class _Keys(NamedTuple):
    """Notes as they are played, in any order. All are (notes,)."""

    start: Floats
    end: Floats
    pitch: Ints
    velocity: Floats
    row: Ints


def perform(notes: CountedNotes, random: Generator) -> Performance:
    due, period = keep_time(notes, random)
    _, firsts, chord = np.unique(notes.onset, return_index=True, return_inverse=True)
    is_top = notes.pitch == np.maximum.reduceat(notes.pitch, firsts)[chord]
    times = np.append(notes.onset[firsts], notes.onset[-1] + 64)
    written_end = np.interp(
        notes.onset + notes.length, times, np.append(due[firsts], due[-1] + 64 * period[-1])
    )
    pedal = _pedal(notes, firsts, due[firsts], random)
    start = due + _spread(notes, firsts, chord, is_top, random)
    end = start + _held(notes, due, written_end - due, pedal, random)
    velocity = _touch(notes, is_top, written_end - due, random)
    rows = np.where(notes.grace, _ADDED, np.arange(len(notes)))
    keys = _embellished(_Keys(start, end, notes.pitch, velocity, rows), is_top, random)
    keys = _Keys._make(column[np.argsort(keys.start, kind="stable")] for column in keys)
    start = keys.start[chord_middles(keys.start.tolist())]
    playing = Playing(start, np.maximum(start, keys.end), keys.pitch, keys.velocity.round(), pedal)
    # A written chord is heard where its middle note is.
    written = np.flatnonzero(keys.row != _ADDED)
    written = written[np.argsort(chord[keys.row[written]], kind="stable")]
    _, first, size = np.unique(chord[keys.row[written]], return_index=True, return_counts=True)
    middles = written[first + (size - 1) // 2]
    middles = middles[np.argsort(notes.place[keys.row[middles]] % 1 == 0, kind="stable")]
    row = np.searchsorted(due, playing.onsets).clip(max=len(due) - 1)
    row[playing.chord[middles]] = keys.row[middles]
    on_time = np.isin(np.arange(len(row)), playing.chord[middles])
    return Performance(playing, notes.place[row], on_time, notes.metre[row], period[row])


def _spread(
    notes: CountedNotes, firsts: Ints, chord: Ints, is_top: Bools, random: Generator
) -> Floats:
    """(notes,) Seconds by which each note is late."""
    count, size = len(notes), np.bincount(chord)
    rank = np.arange(count) - firsts[chord]
    late = random.standard_t(5, count) * random.uniform(0.004, 0.014)
    late -= is_top * (size[chord] > 1) * random.uniform(0, 0.025)
    hands_apart = random.normal(size=len(firsts)) * random.exponential(0.01)
    late += (notes.staff > 0) * hands_apart[chord]
    rolled = (size > 2) & (random.random(len(firsts)) < random.exponential(0.03))
    roll = rolled * random.uniform(0.02, 0.07, len(firsts))
    late += roll[chord] * (rank - random.uniform(0.2, 1) * (size[chord] - 1))
    graces = np.bincount(chord, notes.grace)[chord]
    ahead = (graces - rank) * random.uniform(0.05, 0.1) / np.maximum(1, graces / 5)
    return late - notes.grace * ahead


def _held(
    notes: CountedNotes, due: Floats, full: Floats, pedal: Floats, random: Generator
) -> Floats:
    """(notes,) Seconds for which each key is down, of the `full` written length."""
    count = len(notes)
    touch = np.where(
        notes.staff > 0, wander(notes.onset, 6, random), wander(notes.onset, 4, random)
    )
    detached = touch + random.normal(0, 0.5, count) - np.log(full + 0.05) * 0.7 - 0.7
    staccato = detached > random.normal(0.6, 0.7)
    legato = full * random.normal(0.94, 0.09, count) + random.normal(
        random.normal(0, 0.02), 0.025, count
    )
    short = np.minimum(0.7 * full, 0.07 + 0.12 * full) * random.lognormal(0, 0.3, count)
    held = np.where(staccato, short, legato)
    pedalled = np.searchsorted(pedal[:, 0], due + 0.3) > np.searchsorted(pedal[:, 1], due + 0.3)
    let_go = random.random(count) < np.where(pedalled, random.uniform(0.1, 0.8), 0.05)
    held = np.where(let_go, np.minimum(held, random.lognormal(-1.3, 0.7, count)), held)
    overheld = random.random(count) < random.exponential(0.05)
    held *= np.where(overheld, random.uniform(1.3, 3, count), 1)
    return np.where(notes.grace, 0.08, held).clip(0.025, 10)


def _touch(notes: CountedNotes, is_top: Bools, full: Floats, random: Generator) -> Floats:
    """(notes,) Velocities. The metre's accents are slight beside all else that moves them."""
    if random.random() < 0.08:
        return np.full(len(notes), 80.0)
    weight = 0.5 * (notes.place == 0) + 0.5 * (notes.place % 1 == 0)
    velocity = 62 + 9 * wander(notes.onset, 12, random) + 5 * wander(notes.onset, 1.5, random)
    velocity += random.normal(3, 3) * weight + random.uniform(0, 5) * np.log(full + 0.1)
    velocity += random.uniform(2, 14) * (is_top & (notes.staff == 0))
    velocity += random.uniform(0, 0.4) * (notes.pitch - 64)
    velocity += random.normal(0, random.uniform(4, 8), len(notes))
    return velocity.clip(5, 127)


def _pedal(notes: CountedNotes, firsts: Ints, due: Floats, random: Generator) -> Floats:
    """(presses, 2) Changed mostly on a new bass, a long note or a strong beat."""
    if random.random() < 0.3:
        return np.zeros((0, 2))
    bass, place = np.minimum.reduceat(notes.pitch, firsts), notes.place[firsts]
    leap = np.tanh((np.minimum(np.roll(bass, 1), np.roll(bass, -1)) - bass) / 6)
    length = np.log(np.maximum.reduceat(notes.length, firsts) + 0.1)
    urge = random.uniform(0, 1.5) * (place == 0) + random.uniform(0.3, 2) * (place % 1 == 0)
    urge += leap + length + 0.7 * np.log(np.diff(firsts, append=len(notes)))
    urge += random.logistic(0, random.uniform(0.3, 0.8), len(due))
    share = min(0.7, (due[-1] - due[0] + 1) / len(due) / random.lognormal(-0.1, 0.45))
    changes = due[urge >= np.quantile(urge, 1 - share)]
    changes = changes[np.diff(changes, prepend=-1) > 0.22]
    down = changes + random.normal(random.uniform(0.03, 0.2), 0.06, len(changes))
    up = np.append(changes[1:], due[-1] + 1) + random.normal(
        random.normal(0.01, 0.03), 0.05, len(down)
    )
    dabbed = random.random(len(down)) < random.random()
    up = np.where(dabbed, np.minimum(up, down + random.lognormal(-1, 0.6, len(down))), up)
    up = np.minimum(up, np.append(down[1:], np.inf) - 0.03)
    used = (wander(changes, 8, random) > random.normal(-0.6, 0.8)) & (up > down)
    return np.sort(np.column_stack([down, up])[used].ravel()).reshape(-1, 2)


def _embellished(keys: _Keys, is_top: Bools, random: Generator) -> _Keys:
    """With trills and mordents, which the tables leave out, and missed and wrong notes."""
    count, held = len(keys.start), keys.end - keys.start
    ornamented = is_top & (held > 0.22) & (random.random(count) < random.exponential(0.025))
    added = []
    for note in np.flatnonzero(ornamented):
        pace = random.uniform(0.055, 0.095)
        shakes = np.arange(1, 3 if random.random() < 0.5 else int(held[note] / pace))
        start = keys.start[note] + pace * shakes + random.normal(0, 0.007, len(shakes))
        pitch = keys.pitch[note] + shakes % 2 * random.choice([-1, 1, 2, 2])
        velocity = (
            keys.velocity[note] + random.normal(-6, 6, len(shakes)) * keys.velocity.std() / 12
        )
        end = start + pace
        end[-1:] = keys.end[note]
        keys.end[note] = keys.start[note] + pace
        added.append(_Keys(start, end, pitch, velocity, np.full(len(shakes), _ADDED)))
    slips = random.exponential(0.008)
    wrong = np.flatnonzero(random.random(count) < slips)
    start = keys.start[wrong] + random.normal(0, 0.03, len(wrong))
    pitch = keys.pitch[wrong] + random.choice([-2, -1, 1, 2], len(wrong))
    added.append(
        _Keys(start, start + 0.05, pitch, keys.velocity[wrong], np.full(len(wrong), _ADDED))
    )
    struck = random.random(count) > slips
    kept = _Keys._make(column[struck] for column in keys)
    return _Keys._make(np.concatenate(columns) for columns in zip(kept, *added, strict=True))


def wander(times: Floats, span: float, random: Generator) -> Floats:
    """A random curve of about unit depth that turns once in `span`."""
    knots = np.arange(times.min() - random.uniform(0, span), times.max() + span, span)
    return np.interp(times, knots, random.normal(size=len(knots)))


def keep_time(notes: CountedNotes, random: Generator) -> tuple[Floats, Floats]:
    """(notes,) twice: the second at which each is due, and the length of the beat around it."""
    onsets, firsts, chord = np.unique(notes.onset, return_index=True, return_inverse=True)
    steps = np.diff(onsets, append=onsets[-1] + 1)
    place = notes.place[firsts]
    freedom = random.lognormal(0, 0.55)
    period = np.log(_base_periods(notes[firsts], steps, random))
    for span, depth in _DRIFTS:
        period += freedom * depth * wander(onsets, span, random)
    stretch = _phrasing(onsets, place, random) * min(freedom, 1.5)
    stretch += random.normal(0, 0.025 * freedom, 4)[place.astype(int) % 4]
    stretch += random.normal(0, 0.045 * freedom**0.5, len(onsets))
    # Players even out long and short notes, or sharpen the contrast.
    stretch += random.normal(-0.03, 0.04) * np.log(steps / np.median(steps)).clip(-1.5, 1.5)
    gaps = steps * np.exp(period + stretch)
    if random.random() < 0.04:
        swing = random.uniform(0.1, 0.35) * (steps == 0.5)
        gaps *= 1 + swing * np.select([place % 1 == 0, place % 1 == 0.5], [1, -1])
    # They linger before a barline, and on either side of a full chord.
    full = np.log(np.bincount(chord))
    full = (full - full.mean()).clip(0)
    lingering = random.uniform(-0.2, 1) * np.roll(place == 0, -1) + 0.5 * (full + np.roll(full, -1))
    gaps += 0.014 * freedom * lingering * random.exponential(size=len(gaps))
    fermata = (steps >= max(1, 2 * np.median(steps))) & (random.random(len(gaps)) < 0.04)
    hesitation = random.random(len(gaps)) < 0.002 * freedom
    gaps += fermata * gaps * random.uniform(0.1, 1.2, len(gaps))
    gaps += hesitation * random.exponential(0.3, len(gaps))
    gaps = np.maximum(gaps, random.uniform(0.04, 0.06, len(gaps)))
    return (1 + np.cumsum(gaps) - gaps)[chord], np.exp(period)[chord]


def _base_periods(chords: CountedNotes, steps: Floats, random: Generator) -> Floats:
    """(onsets,) A tempo for each section. The tables have no tempo marks, so it suits the notes."""
    changes = (np.diff(chords.metre) != 0) & (chords.metre[1:] >= 0) & (chords.metre[:-1] >= 0)
    changes |= (chords.place[1:] == 0) & (random.random(len(changes)) < 1 / _BEATS_A_SECTION)
    periods = np.empty(len(steps))
    slowness = random.normal(-0.03, _TEMPO_SPREAD) + _ADAGIO * (random.random() < _ADAGIO_SHARE)
    for rows in np.split(np.arange(len(steps)), np.flatnonzero(changes) + 1):
        quick, usual = np.quantile(steps[rows], [0.2, 0.5])
        by_value = _USUAL_QUARTER * chords.beat[rows[0]] ** 0.6
        period = (_USUAL_GAP / usual) ** _DENSITY_SHARE * by_value ** (1 - _DENSITY_SHARE)
        period *= np.exp(slowness + random.normal(0, 0.1))
        periods[rows] = np.clip(max(period, _QUICKEST_GAP / quick), 0.17, 4)
    return periods


def _phrasing(onsets: Floats, place: Floats, random: Generator) -> Floats:
    """(onsets,) The logarithm of the slowing towards the ends of phrases."""
    slowing = np.zeros(len(onsets))
    endings = onsets[place % 1 == 0]
    chances = np.where(place[place % 1 == 0] == 0, 2.4, 0.4) / _BEATS_A_PHRASE
    for ending in endings[random.random(len(endings)) < chances]:
        nearness = 1 - (ending - onsets) / random.uniform(0.7, 6)
        slowing += random.exponential(0.2) * nearness.clip(0) ** 2 * (onsets < ending)
    return slowing.clip(max=0.9)
