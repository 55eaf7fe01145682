"""Engine time and memory of every speller, on one thread. Times are CPU seconds.

python -m benchmarks.speed DATA
"""

import sys
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from partitura.musicanalysis import estimate_spelling
from threadpoolctl import threadpool_limits

import spellwright
from benchmarks import corpora
from benchmarks.counting import Piece
from benchmarks.paper_tables import print_heading, print_row
from spellwright.harmony.analysing import analyse_harmony
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Floats, Ints, Measures, NoteTable
from spellwright.model.settings import Settings
from spellwright.spellers import SPELLERS
from spellwright.spellers.task import Task
from spellwright.theory import pitch

TIMES_LONGER = 10


def seconds(work: Callable[..., object], *arguments: object) -> float:
    start = time.process_time()
    work(*arguments)
    return time.process_time() - start


def fresh_task(algorithm: str, notes: NoteTable, published: bool = False) -> Task:
    """Spellers keep their work for as long as a note table lives, so each run gets a new one."""
    return Task(replace(notes), Settings(algorithm=algorithm, published=published))


def spell_and_name(task: Task) -> None:
    spellings = SPELLERS[task.settings.algorithm].spell(task).spellings
    analyse_harmony(task.notes, task.signatures, spellings, task.pins)


def partitura_notes(notes: NoteTable) -> NDArray[Any]:
    columns = [column[notes.struck] for column in (notes.midi, notes.onset, notes.duration)]
    fields = [("pitch", np.int64), ("onset_beat", np.float64), ("duration_beat", np.float64)]
    return np.rec.fromarrays(columns, dtype=fields)


def print_corpus(pieces: list[Piece]) -> None:
    """The methods take turns on each piece, so that a busy machine slows them alike."""
    methods = [(name, False) for name in SPELLERS]
    methods += [(name, True) for name, speller in SPELLERS.items() if speller.from_paper]
    times = np.array(
        [
            [seconds(estimate_spelling, partitura_notes(piece.notes))]
            + [seconds(SPELLERS[n].spell, fresh_task(n, piece.notes, p)) for n, p in methods]
            + [seconds(spell_and_name, fresh_task("context", piece.notes))]
            for piece in pieces
        ]
    )
    titles = ["partitura", *(SPELLERS[n].title + ", as published" * p for n, p in methods)]
    titles.append("Context, with numerals, cadences and roles")
    print_heading("`asap-paper`", "seconds", "× partitura", "slowest piece, all its staves")
    for title, own in zip(titles, times.T, strict=True):
        print_row(title, own.sum(), own.sum() / times[:, 0].sum(), own.max())


def repeated(notes: NoteTable, times: int) -> NoteTable:
    """Each repeat is a semitone higher, and a grace note on its own pitch opens each of its bars.

    So no measure of one repeat equals a measure of another, and none is solved for free.
    """
    _, firsts = np.unique(np.stack([notes.measure, notes.staff]), axis=1, return_index=True)
    rows = np.concatenate([firsts, np.arange(len(notes))])
    order = np.argsort(notes.onset[rows], kind="stable")
    rows, added, new_row = rows[order], order < len(firsts), np.argsort(order)[len(firsts) :]
    struck_row = np.where(added, np.arange(len(rows)), new_row[notes.struck_row[rows]])
    old, span = notes.measures, notes.measures.length.sum()

    def tiled(column: NDArray[Any], step: float = 0) -> NDArray[Any]:
        return np.concatenate([column + repeat * step for repeat in range(times)])

    return NoteTable(
        midi=tiled(np.where(added, 60, notes.midi[rows]), 1),
        onset=tiled(notes.onset[rows], span),
        duration=tiled(notes.duration[rows] * ~added),
        measure=tiled(notes.measure[rows], len(old)),
        staff=tiled(notes.staff[rows]),
        voice=tiled(notes.voice[rows]),
        grace=np.tile(notes.grace[rows] | added, times),
        struck_row=tiled(struck_row, len(rows)),
        measures=Measures(
            tiled(old.onset, span), tiled(old.length), tiled(old.beats), tiled(old.beat_type)
        ),
    )


def least_seconds(name: str, notes: NoteTable) -> float:
    return min(seconds(SPELLERS[name].spell, fresh_task(name, notes)) for _ in range(3))


def peak_megabytes(name: str, notes: NoteTable) -> float:
    tracemalloc.start()
    SPELLERS[name].spell(fresh_task(name, notes))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def print_scaling(waldstein: NoteTable) -> None:
    once, longer = repeated(waldstein, 1), repeated(waldstein, TIMES_LONGER)
    print_heading(
        "Waldstein", "seconds", "10 times as long", "ratio", "peak MB", "10 times as long", "ratio"
    )
    for name, speller in SPELLERS.items():
        cells = []
        for measure in (least_seconds, peak_megabytes):
            short, long = measure(name, once), measure(name, longer)
            cells += [short, long, long / short]
        print_row(speller.title, *cells)


def seconds_after_a_pin(name: str, notes: NoteTable) -> float:
    task, row = fresh_task(name, notes), int(notes.struck_row[len(notes) // 2])
    spelling = SPELLERS[name].spell(task).spellings[row]
    other = next(s for s in pitch.plainest_first(int(notes.midi[row])) if s != spelling)
    return seconds(SPELLERS[name].spell, replace(task, pins=Corrections({row: other})))


def one_measure(midi: Ints, onset: Ints | Floats) -> NoteTable:
    zeros, four = np.zeros_like(midi), np.array([4])
    measures = Measures(np.zeros(1), np.array([onset[-1] + 1.0]), four, four)
    rows = np.arange(len(midi))
    onsets, ones = onset.astype(np.float64), np.ones(len(midi))
    return NoteTable(midi, onsets, ones, zeros, zeros, zeros, zeros > 0, rows, measures)


def print_hard_cases(waldstein: NoteTable) -> None:
    steps = np.arange(300)
    octaves = np.random.default_rng(0).integers(3, 8, (25, 12))
    hard = {
        "a measure of 300 chromatic notes": one_measure(48 + steps % 36, steps),
        "a measure of 25 chords of all 12 notes": one_measure(
            np.sort(12 * octaves + np.arange(12)).ravel(), steps // 12
        ),
        "the Waldstein as one measure": one_measure(waldstein.midi, waldstein.onset),
    }
    print_heading("seconds", *(speller.title for speller in SPELLERS.values()))
    print_row(
        "the Waldstein again, after a pin", *(seconds_after_a_pin(n, waldstein) for n in SPELLERS)
    )
    for title, notes in hard.items():
        print_row(title, *(seconds(s.spell, fresh_task(n, notes)) for n, s in SPELLERS.items()))


def main(data: Path) -> None:
    waldstein = spellwright.load(data / corpora.WALDSTEIN).notes
    with threadpool_limits(1):
        print_corpus(corpora.pieces(data, "asap-paper"))
        print()
        print_scaling(waldstein)
        print()
        print_hard_cases(waldstein)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
