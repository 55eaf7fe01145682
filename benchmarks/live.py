"""Live spelling: names at once and two seconds later, and time and memory over an hour.

python -m benchmarks.live DATA [--every N] [--minutes N]
"""

import argparse
import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # As in the app.

import pickle
from collections.abc import Iterator
from pathlib import Path
from time import process_time
from typing import NamedTuple

import numpy as np
import psutil

import spellwright
from benchmarks import corpora
from spellwright.live.events import Event
from spellwright.live.listener import Listener
from spellwright.live.playing import SETTLE_AFTER
from spellwright.live.settling import settle, warm_up
from spellwright.marking.accuracy import Tally, count_spellings, percent
from spellwright.model.notes import Floats, Ints

LATER = 2.0
GRACE = 0.03
"""In seconds: how long a grace note is held."""
NOTES_A_SECOND = 20


class Result(NamedTuple):
    """Of one piece."""

    at_once: Tally
    later: Tally
    renamed: Tally
    renamed_again: Tally


def seconds_at(score: spellwright.Score, quarters: Floats) -> Floats:
    """At the score's own tempos."""
    onsets, tempos = np.array(score.tempos).T
    edges = np.append(onsets, max(onsets[-1], quarters.max()) + 1)
    seconds = np.append(0, np.cumsum(np.diff(edges) * 60 / tempos))
    return np.asarray(np.interp(quarters, edges, seconds))


def played(score: spellwright.Score) -> list[Event]:
    """The struck notes in the order of their rows, so each chord from the bass up."""
    notes, struck = score.notes, score.notes.struck
    starts = np.maximum.accumulate(seconds_at(score, notes.onset[struck]))
    ends = np.maximum(seconds_at(score, notes.release[struck]), starts + GRACE)
    keys = notes.midi[struck].tolist()
    events = [Event("release", end - 1e-6, key) for end, key in zip(ends, keys, strict=True)]
    events += [Event("strike", start, key) for start, key in zip(starts, keys, strict=True)]
    return sorted(events, key=lambda event: event.seconds)


def result(score: spellwright.Score) -> Result:
    """Names are read only when `Live` is about to settle anyway, which gives it no advantage."""
    live, events = spellwright.Live(), played(score)
    starts = np.array([event.seconds for event in events if event.kind == "strike"])
    first, later, shown, changes = np.zeros((4, len(starts)), np.int64)
    count = read = 0

    def look(seconds: float) -> None:
        names = np.array(live.spellings)
        changes[:count] += names != shown[:count]
        shown[:count] = names
        np.copyto(later[:count], names, where=starts[:count] + LATER >= seconds)

    for kind, seconds, midi, _ in events:
        if kind == "release":
            live.release(midi, seconds)
            continue
        if count > read and seconds - starts[read] >= SETTLE_AFTER:
            # All that it has heard by now, it had heard by that time.
            look(min(seconds, starts[read] + SETTLE_AFTER))
            read = count
        first[count] = later[count] = shown[count] = live.strike(midi, seconds)
        count += 1
    look(starts[-1])
    return Result(
        _counted(score, first),
        _counted(score, later),
        *(Tally(int(np.count_nonzero(changes > least)), count) for least in (0, 1)),
    )


def _counted(score: spellwright.Score, names: Ints) -> Tally:
    assert score.spellings is not None
    by_row = np.zeros_like(score.spellings)
    by_row[score.notes.struck] = names
    return count_spellings(score.notes, by_row, score.spellings)


def print_names(data: Path, every: int) -> None:
    paths = corpora.paths(data, "asap-paper")[::every]
    at_once, later, renamed, again = zip(*(result(spellwright.load(p)) for p in paths), strict=True)
    print(f"asap-paper: {len(paths)} pieces, {sum(each.total for each in later):,} notes")
    print(f"Right at once: {percent(at_once):.2f}%. Two seconds later: {percent(later):.2f}%")
    print(f"Renamed: {percent(renamed):.2f}%. More than once: {percent(again):.2f}%")


def minute_of(keys: list[int], minute: int) -> Iterator[Event]:
    """The same notes in every minute, with the pedal changed each second."""
    step = 1 / NOTES_A_SECOND
    for at, midi in enumerate(keys[: 60 * NOTES_A_SECOND]):
        now = 60 * minute + at * step
        if at % NOTES_A_SECOND == 0:
            yield from (Event("pedal-up", now), Event("pedal-down", now))
        yield from (Event("strike", now, midi), Event("release", now + 0.8 * step, midi))


class Timed:
    """A listener that is used as the window uses it, with faults."""

    def __init__(self) -> None:
        self.listener = Listener(faults=True)
        self.notes: list[float] = []
        self.settlings: list[float] = []

    def hear(self, event: Event) -> None:
        start = process_time()
        self.listener.hear(event)
        if event.kind == "strike":
            self.listener.view()
            self.notes.append(process_time() - start)
        if passage := self.listener.passage(event.seconds):
            start = process_time()
            self.listener.take_in(settle(passage))
            self.settlings.append(process_time() - start)

    def __str__(self) -> str:
        median, most = 1000 * np.percentile(self.notes, [50, 99])
        return (
            f"a note and its view {median:.2f} ms (99%: {most:.2f}), "
            f"settling {1000 * np.median(self.settlings):.1f} ms, "
            f"the listener {len(pickle.dumps(self.listener)) / 1000:.0f} kB"
        )


def print_hour(data: Path, minutes: int) -> None:
    """The last minute takes turns with a new listener's first, so both meet the same machine."""
    keys, old, new = (
        spellwright.load(data / corpora.WALDSTEIN).notes.midi.tolist(),
        Timed(),
        Timed(),
    )
    warm_up()
    for minute in range(minutes - 1):
        for event in minute_of(keys, minute):
            old.listener.hear(event)
        # To save time, these minutes settle only once.
        old.listener.take_in(settle(old.listener.passage_now(event.seconds)))
        if minute in (0, minutes - 2):
            size = psutil.Process().memory_info().rss / 1e6
            print(f"The process after minute {minute + 1}: {size:.1f} MB")
    for late, early in zip(minute_of(keys, minutes - 1), minute_of(keys, 0), strict=True):
        old.hear(late)
        new.hear(early)
    print(f"Minute 1: {new}\nMinute {minutes}: {old}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of unpacked corpora")
    parser.add_argument("--every", type=int, default=3, help="take every Nth piece; 0 for none")
    parser.add_argument("--minutes", type=int, default=60, help="of playing; 0 for none")
    options = parser.parse_args()
    if options.every:
        print_names(options.data, options.every)
    if options.minutes:
        print_hour(options.data, options.minutes)
