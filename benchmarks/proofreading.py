"""The proofreader: planted slips found, false alarms in printed scores, and its time.

python -m benchmarks.proofreading DATA
"""

import os
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import spellwright
from benchmarks.paper_tables import print_heading, print_row
from spellwright import Score
from spellwright.model.notes import Bools
from training.proofreading.slips import planted, twins

SETS = {
    "chorales-dev": "*/score.mxl",
    "asap-paper": "**/xml_score.musicxml",
    "asap-dev": "**/xml_score.musicxml",
}
DRAWS = {"chorales-dev": 20}
"""One draw plants only about 130 slips in the chorales, too few to tell 99% from 98%."""
TIMED = "asap-dev/Chopin/Ballades/4/xml_score.musicxml"
"""It has findings, whose reasons take a harmonic analysis."""
_MINOR_THIRD, _MAJOR_THIRD, _LEADING_NOTE, _SHARP = -3, 4, 5, 7  # In fifths.


def spoiled_rows(score: Score, spread: bool, random: np.random.Generator) -> Bools:
    assert score.spellings is not None
    notes, struck = score.notes, score.notes.struck
    part_measure = np.zeros(len(notes), np.int64)
    every_measure = (measure for part in score.tree.parts for measure in part.measures)
    for number, measure in enumerate(every_measure):
        part_measure[[head.row for head in measure.heads if head.row is not None]] = number
    untied = np.bincount(notes.struck_row, minlength=len(notes)) == 1
    wrong = np.zeros(len(notes), np.bool_)
    wrong[struck] = planted(
        score.spellings[struck], untied[struck], part_measure[struck], spread, random
    )
    return wrong


def counted(scores: Iterable[Score], draws: int) -> Counter[str]:
    random = np.random.default_rng(0)
    counts: Counter[str] = Counter()
    for index, score in enumerate(scores):
        assert score.spellings is not None
        started = time.process_time()
        printed = spellwright.proofread(score)
        milliseconds = round(1000 * (time.process_time() - started))
        counts.update(notes=printed.notes, false=len(printed.mistakes), doubts=len(printed.doubts))
        counts.update(milliseconds=milliseconds)
        for _ in range(draws):
            wrong = spoiled_rows(score, index % 2 == 1, random)
            spellings = np.where(wrong, twins(score.spellings), score.spellings)
            found = spellwright.proofread(replace(score, spellings=spellings))
            counts.update(
                planted=int(wrong.sum()),
                found=sum(bool(wrong[each.row]) for each in found.mistakes),
                doubted=sum(bool(wrong[each.row]) for each in found.doubts),
                beside=sum(
                    not wrong[each.row] and each.row not in printed.marks for each in found.mistakes
                ),
            )
    return counts


def print_leading_notes(chorales: Iterable[Score]) -> None:
    """Each chorale that ends in minor loses the leading notes of its last two measures."""
    noticed = []
    for score in chorales:
        assert score.spellings is not None
        notes = score.notes
        last = np.flatnonzero(notes.onset + notes.duration == np.max(notes.onset + notes.duration))
        degree = score.spellings - score.spellings[last[notes.midi[last].argmin()]]
        lowered = (degree == _LEADING_NOTE) & (notes.measure >= notes.measure[-1] - 1)
        if lowered.any() and np.sum(degree == _MINOR_THIRD) > np.sum(degree == _MAJOR_THIRD):
            notes = replace(notes, midi=notes.midi - lowered)
            spoiled = replace(score, notes=notes, spellings=score.spellings - _SHARP * lowered)
            doubts = spellwright.proofread(spoiled).doubts
            noticed.append(any(lowered[each.row] and each.respelling is None for each in doubts))
    print(f"Forgotten leading notes are doubted in {sum(noticed)} of {len(noticed)} chorales.")


def command_seconds(*arguments: str | Path) -> float:
    """The CPU time of a whole command, in a process of its own."""
    before = os.times()
    command = [sys.executable, "-m", "spellwright_gui", *arguments]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    after = os.times()
    return (
        after.children_user + after.children_system - before.children_user - before.children_system
    )


def print_times(source: Path) -> None:
    print_heading("seconds", "`spell`", "`check`", "ratio")
    with TemporaryDirectory() as folder:
        for ending in ("json", "musicxml", "pdf"):
            out = Path(folder, f"out.{ending}")
            spell, check = (command_seconds(name, source, "-o", out) for name in ("spell", "check"))
            print_row(ending, spell, check, check / spell)


def main(data: Path) -> None:
    print_heading(
        *("set", "slips", "found, %", "only doubted, %", "neighbours blamed, %"),
        *("false in 1,000", "doubts in 1,000", "seconds"),
    )
    for name, pattern in SETS.items():
        scores = map(spellwright.load, sorted((data / name).glob(pattern)))
        counts = counted(scores, DRAWS.get(name, 1))
        print_row(
            f"`{name}`",
            f"{counts['planted']:,}",
            *(100 * counts[kind] / counts["planted"] for kind in ("found", "doubted", "beside")),
            *(1000 * counts[kind] / counts["notes"] for kind in ("false", "doubts")),
            counts["milliseconds"] / 1000,
        )
    print()
    print_leading_notes(map(spellwright.load, sorted(data.glob("chorales-dev/*/score.mxl"))))
    print()
    print_times(data / TIMED)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
