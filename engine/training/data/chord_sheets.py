"""Print training works as chord sheets, from which their keys can be labelled.

python -m training.data.chord_sheets DATA NAME...

A measure reads `12 C G7/B +F# ;`: its place in the work from 1, its chords, the notes that lie
outside both chord and signature, and `;` if all parts rest before the barline. `(C,E)` stands for
too few notes to make a chord, `%` for the measure before, and `[2b]` for a new signature.
"""

import argparse
from itertools import groupby
from pathlib import Path

import numpy as np

from spellwright.networks.chain import steadiest
from spellwright.theory import pitch
from training.data.works import Work, read_works

_KINDS = {
    "": (0, 4, 1),
    "m": (0, -3, 1),
    "7": (0, 4, 1, -2),
    "o": (0, -3, -6),
    "o7": (0, -3, -6, -9),
    "ø7": (0, -3, -6, -2),
    "m7": (0, -3, 1, -2),
    "aug6": (0, 4, 10, 1),
}
"""Fifths above the root."""
_PLACES = np.arange(pitch.FLATTEST, pitch.SHARPEST + 1)
_CHORDS = [(root, kind) for kind in _KINDS for root in range(-10, 15)]
_MEMBERS = np.array([np.isin(_PLACES - root, _KINDS[kind]) for root, kind in _CHORDS])
_IS_ROOT = np.array([root == _PLACES for root, _ in _CHORDS])
_CHANGE_COST = 0.12


def sheet(work: Work) -> str:
    measures, entries, previous = work.notes.measures, [], None
    for index, signature in enumerate(work.signatures):
        entry = [str(index + 1)]
        if not index or signature != work.signatures[index - 1]:
            entry.append(f"[{abs(signature)}{'b' if signature < 0 else '#'}]")
        chords = _measure(work, index)
        entries.append(" ".join([*entry, "%" if chords == previous else chords]))
        previous = chords
    metre = f"{np.median(measures.beats):.0f}/{np.median(measures.beat_type):.0f}"
    lines = ("|".join(entries[start : start + 16]) for start in range(0, len(entries), 16))
    return "\n".join([f"## {work.name}, {len(entries)} measures of {metre}", *lines])


def _measure(work: Work, index: int) -> str:
    notes, measures = work.notes, work.notes.measures
    rows = np.flatnonzero((notes.measure == index) & (notes.duration > 0))
    if not len(rows):
        return "rest"
    parts = 3 if measures.beats[index] in (3, 9) else 2 if measures.beats[index] == 6 else 4
    edges = measures.onset[index] + measures.length[index] * np.linspace(0, 1, parts + 1)
    onsets, ends = notes.onset[rows], notes.onset[rows] + notes.duration[rows]
    heard = np.minimum(ends, edges[1:, None]) - np.maximum(onsets, edges[:-1, None])
    heard = heard.clip(min=0).round(6)
    heard = heard[heard.any(axis=1)]
    spellings = work.spellings[rows]
    profiles = heard @ (spellings[:, None] == _PLACES) / heard.sum(axis=1, keepdims=True)
    gains = profiles @ (_MEMBERS + 0.1 * _IS_ROOT).T - 0.12 * ((profiles == 0) @ (1 * _MEMBERS.T))
    path = steadiest(gains - 0.06 * _MEMBERS.sum(axis=1), np.full(len(gains), _CHANGE_COST))

    words = []
    for chord, beats in groupby(range(len(path)), path.__getitem__):
        present = heard[list(beats)].any(axis=0)
        rising = spellings[present][np.argsort(notes.midi[rows][present], kind="stable")]
        words.append(_chord_name(chord, list(dict.fromkeys(rising)), work.signatures[index]))
    return " ".join(words + [";"] * bool(ends.max() < edges[-1] - 0.2 * measures.length[index]))


def _chord_name(chord: int, rising: list[int], signature: int) -> str:
    if len(rising) < 3:
        return f"({','.join(map(pitch.ascii_name, rising))})"
    root, kind = _CHORDS[chord]
    name = pitch.ascii_name(root) + kind
    if rising[0] != root:
        name += "/" + pitch.ascii_name(rising[0])
    foreign = [s for s in rising[1:] if s - root not in _KINDS[kind] and abs(s - signature - 2) > 3]
    return name + (" +" + ",".join(map(pitch.ascii_name, foreign)) if foreign else "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of unpacked corpora")
    parser.add_argument("names", nargs="+", help="works, such as sq7434431.2")
    options = parser.parse_args()
    works = {work.name: work for work in read_works(options.data)}
    for name in options.names:
        print(sheet(works[name]))


if __name__ == "__main__":
    main()
