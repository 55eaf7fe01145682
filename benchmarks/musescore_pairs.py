"""Holds the notes read from MuseScore files against their MusicXML twins, and times both.

python -m benchmarks.musescore_pairs FOLDER [--rounds N] [--process]

Each .mscz and .mscx in the folder is paired with the .mxl or .musicxml of the same name.
"""

import argparse
import os
import re
import subprocess
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from pathlib import Path

import spellwright
from spellwright.musicxml.container import unpack

Notes = Counter[tuple[float, int, int, float, bool]]
"""Noteheads by onset, MIDI number, spelling, length, and whether they are struck."""


def noteheads(score: spellwright.Score) -> Notes:
    assert score.spellings is not None
    notes = score.notes
    onsets, lengths = notes.onset.round(3), notes.duration.round(3)
    columns = (onsets, notes.midi, score.spellings, lengths, notes.struck)
    return Counter(zip(*(column.tolist() for column in columns), strict=True))


def pairs(folder: Path) -> list[tuple[Path, Path]]:
    own = sorted([*folder.glob("*.mscx"), *folder.glob("*.mscz")])
    twins = [(path, path.with_suffix(suffix)) for path in own for suffix in (".mxl", ".musicxml")]
    return [(path, twin) for path, twin in twins if twin.exists()]


def format_of(path: Path) -> str:
    data = path.read_bytes()
    text = unpack(data)[0] if data.startswith(b"PK") else data
    found = re.search(rb'<museScore version="(\d+)', text)
    # MuseScore exports a staff with its own time signature at the wrong lengths.
    apart = ", with local time signatures" if b"<stretchN>" in text else ""
    return (found[1].decode() if found else "unknown") + apart


def loading_seconds(path: Path) -> float:
    start = time.process_time()
    spellwright.load(path)
    return time.process_time() - start


def process_seconds(path: Path) -> float:
    """Of a new process that does nothing but open the file."""
    program = "import sys, spellwright; spellwright.load(sys.argv[1])"
    before = os.times()
    subprocess.run([sys.executable, "-c", program, path], check=True)
    return sum(os.times()[2:4]) - sum(before[2:4])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rounds", type=int, default=3, help="the fastest of them counts")
    parser.add_argument("--process", action="store_true", help="time a whole new process")
    arguments = parser.parse_args()
    timed: Callable[[Path], float] = process_seconds if arguments.process else loading_seconds
    totals: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for path, twin in pairs(arguments.folder):
        try:
            theirs = noteheads(spellwright.load(twin))
        except spellwright.SpellwrightError:
            continue
        total = totals[format_of(path)]
        total["files"] += 1
        try:
            ours = noteheads(spellwright.load(path))
        except spellwright.SpellwrightError as error:
            print(f"  {path.name}: {error}")
            total["notes"] += theirs.total()
            continue
        total["notes"] += max(ours.total(), theirs.total())
        total["agree"] += (ours & theirs).total()
        if ours != theirs:
            own, other = sorted(ours - theirs), sorted(theirs - ours)
            print(f"  {path.name}: {len(own)} only here {own[:2]}, {len(other)} {other[:2]}")
        rounds = [(timed(path), timed(twin)) for _ in range(arguments.rounds)]
        total["own"] += min(own for own, _ in rounds)
        total["twin"] += min(other for _, other in rounds)
    for name, total in sorted(totals.items()):
        print(
            f"format {name}: {total['files']:.0f} files, {total['agree']:,.0f} of "
            f"{total['notes']:,.0f} notes agree ({total['agree'] / total['notes']:.2%}); "
            f"{total['own']:.2f} CPU seconds, {total['own'] / total['twin']:.2f} times the twins'"
        )


if __name__ == "__main__":
    main()
