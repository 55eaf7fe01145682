"""Passages in a blues or a church mode, which the network cannot hear. See docs/jazz.md."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from spellwright.harmony.blues import CHORUS, Stretch, blues_in, licks_in
from spellwright.harmony.measure_chords import (
    MINOR_SEVENTH,
    MeasureChords,
    count_in,
    keeps_to,
    later,
    on,
    runs_of,
)
from spellwright.model.corrections import Corrections
from spellwright.model.notes import SLACK, Bools, Measures, NoteTable, once_per_score
from spellwright.music.slices import slices_of
from spellwright.theory.keys import SCALES, Key, number_of
from spellwright.theory.scales import OWN_DEGREES, scale_of

_SHORTEST = 8
"""In measures. Tonal music may well stay on one chord for four."""
_NEXT = 2
"""So many measures after a passage show where it leads."""
_TONIC_BASS, _RIVAL_BASS = 0.4, 0.1
"""For how much of a passage its tonic must be the bass, and that of the major key may be."""
_MODES = [replace(SCALES[name], tonic=0) for name in ("dorian", "phrygian", "lydian", "mixolydian")]


@dataclass(frozen=True, eq=False)
class Passages:
    """The measures that have a scale of their own. The keys may be on any enharmonic side."""

    keys: Mapping[int, Key]
    measures: Measures

    @cached_property
    def home(self) -> Key | None:
        """The key of the piece, if one has more than half of its measures."""
        counts = Counter(self.keys.values())
        return next((key for key in counts if 2 * counts[key] > len(self.measures)), None)

    def pinned(self, pins: Corrections) -> Corrections:
        """The user's pins, and one for each of these measures that those leave free."""
        keys = self._left_by(pins)
        return replace(pins, local_keys={**keys, **pins.local_keys}) if keys else pins

    def in_scales(
        self, keys: Iterable[Key], measures: Iterable[int], pins: Corrections
    ) -> list[Key]:
        """Major and minor keys, each with the scale that is pinned or found in its measure."""
        found, scaled = self._left_by(pins), []
        whole = pins.key if pins.key and pins.key.has_scale else None
        if not found and not whole:
            return list(keys)
        for key, measure in zip(keys, measures, strict=True):
            rivals = filter(None, (pins.local_keys.get(measure), whole, found.get(measure)))
            own = next((each for each in rivals if number_of(each) == number_of(key)), None)
            scaled.append(replace(own, tonic=key.tonic) if own and not key.has_scale else key)
        return scaled

    def labels(self, keys: Sequence[Key], pins: Corrections) -> tuple[Key, ...]:
        """The same for the key of every measure. A pinned change holds while its key does."""
        labels = self.in_scales(keys, range(len(keys)), pins)
        for onset, change in sorted(pins.key_changes.items()):
            first = int(self.measures.at(np.array([onset]))[0])
            first += number_of(labels[first]) != number_of(change)  # It has less than the old key.
            for measure in range(first, len(keys)):
                if number_of(keys[measure]) != number_of(change):
                    break
                if measure not in pins.local_keys:
                    labels[measure] = replace(change, tonic=keys[measure].tonic)
        return tuple(labels)

    def _left_by(self, pins: Corrections) -> dict[int, Key]:
        """A change of key ends its passage, and another key of the piece overrules the home's."""
        keys, home = dict(self.keys), self.home
        if pins.key and home and number_of(pins.key) != number_of(home):
            keys = {measure: key for measure, key in keys.items() if key != home}
        for measure in self.measures.at(np.array(list(pins.key_changes))).tolist():
            own = keys.get(measure)
            while own and keys.get(measure) == own:
                del keys[measure]
                measure += 1
        return keys


@once_per_score
def passages_of(notes: NoteTable) -> Passages:
    """
    >>> lick = table_of("C5 Bb4 G4 Gb4 | F4 Eb4 C4:2 | Eb4 F4 Gb4 F4 | Eb4 C4:3")
    >>> print(passages_of(lick).home)
    C minor blues
    """
    chords, count = MeasureChords(notes), len(notes.measures)
    keys = _with_gaps_filled(_laid({}, blues_in(chords)), count)
    keys = _laid(keys, [*licks_in(chords, slices_of(notes)), *_modes_in(chords)])
    return Passages(keys, notes.measures)


def _laid(keys: dict[int, Key], stretches: Iterable[Stretch]) -> dict[int, Key]:
    """A stretch is left out if another key has one of its measures."""
    for measures, key in stretches:
        if all(keys.get(measure, key) == key for measure in measures):
            keys |= dict.fromkeys(measures, key)
    return keys


def _with_gaps_filled(keys: dict[int, Key], count: int) -> dict[int, Key]:
    """A blues keeps its key through a freer chorus, and through a short introduction or tag."""
    for before, after in pairwise([-1, *sorted(keys), count]):
        beside = {keys[measure] for measure in (before, after) if measure in keys}
        longest = CHORUS + 1 if before in keys and after in keys else CHORUS // 3
        if len(beside) == 1 and after - before - 1 <= longest:
            keys |= dict.fromkeys(range(before + 1, after), beside.pop())
    return keys


def _modes_in(chords: MeasureChords) -> Iterator[Stretch]:
    """Eight measures that keep to a mode, use its own degree, and start and stay on its tonic."""
    ends = chords.last[:, None] == np.arange(12)
    tonic = chords.bass | ends if chords.is_tune else chords.bass & chords.root
    centred = tonic & (later(tonic, _SHORTEST - 2) | later(tonic, _SHORTEST - 1))
    centred &= count_in(tonic, _SHORTEST) >= _SHORTEST // 2 - 1
    for mode in _MODES if centred.any() else ():
        assert mode.church_mode
        inside, (own, _) = keeps_to(chords.heard, mode), OWN_DEGREES[mode.church_mode]
        starts = centred & (count_in(inside, _SHORTEST) == _SHORTEST)
        if not starts.any():
            continue
        starts &= count_in(on(chords.heard, own), _SHORTEST) >= 2
        for degree in scale_of(mode)[2:5:2]:  # Its third and its fifth.
            starts &= count_in(on(chords.heard, degree), _SHORTEST) > 0
        covered = np.any([later(starts, -back) for back in range(_SHORTEST)], axis=0)
        for root in np.flatnonzero(starts.any(axis=0)).tolist():
            key = replace(mode, tonic=root)
            for run in runs_of(covered[:, root]):
                if chords.is_tune:
                    modal = _tune_is_modal(chords, run, inside[:, root], key)
                else:
                    modal = _chords_are_modal(chords, run, key)
                if modal:
                    yield run, key


def _tune_is_modal(chords: MeasureChords, run: range, inside: Bools, key: Key) -> bool:
    """A tune may dwell on any degree of its key, so a mode needs a scale of its own, and a close.

    `inside` marks the measures that have no other notes.
    """
    near = _SHORTEST // 2
    sides = inside[max(run.start - near, 0) : run.start], inside[run.stop : run.stop + near]
    apart = [side.mean() <= 0.5 for side in sides if len(side) == near]
    ending = chords.in_bass[run.stop - 1 : run.stop + 1]
    closes = (2 * ending[:, key.tonic] >= ending.sum(axis=1).clip(min=SLACK)).any()
    opens = chords.bass[run.start, key.tonic]
    longest = chords.in_bass[run].sum(axis=0).argmax()
    return bool(apart and all(apart) and opens and closes and longest == key.tonic)


def _chords_are_modal(chords: MeasureChords, run: range, key: Key) -> bool:
    """Whether it is more than a long stay on one degree of the major key with the same notes."""
    major, in_bass = key.signature % 12, chords.in_bass[run].sum(axis=0)
    if in_bass[key.tonic] < _TONIC_BASS * in_bass.sum():
        return False
    onwards = slice(run.start, run.stop + _NEXT)
    placed = (chords.root & chords.bass)[onwards]
    dominant = chords.root[onwards, (major + 1) % 12]
    if key.church_mode == "mixolydian":
        subtonic = (key.tonic + MINOR_SEVENTH) % 12
        if placed[: len(run), subtonic].sum() < 2:  # Without its ♭VII it may be a dominant pedal.
            return not placed[:, major].any() and chords.root[onwards, major].sum() < 2
        dominant = chords.seventh[onwards, key.tonic]
        if in_bass[major] > in_bass[subtonic]:
            return False
    elif key.church_mode != "dorian" and in_bass[major] > _RIVAL_BASS * in_bass.sum():
        return False
    return not (dominant[:-1] & placed[1:, major]).any()
