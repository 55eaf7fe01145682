"""Reads the DCML corpora's tables of notes, measures and harmonies."""

import csv
import re
from collections import defaultdict
from fractions import Fraction
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np

from benchmarks.counting import Piece
from spellwright.model.notes import Ints, Measures, NoteTable
from spellwright.theory import pitch
from spellwright.theory.keys import Key

_NUMERALS = ["I", "II", "III", "IV", "V", "VI", "VII"]
_DEGREES = {"major": [0, 2, 4, -1, 1, 3, 5], "minor": [0, 2, -3, -1, 1, -4, -2]}
_CADENCES = {"PAC": "authentic", "IAC": "authentic", "HC": "half"}


def read_piece(harmonies: Path) -> Piece:
    corpus, stem = harmonies.parent.parent, harmonies.name.removesuffix(".harmonies.tsv")
    bars = _table(corpus / "measures" / f"{stem}.measures.tsv")
    lengths = [_quarters(bar["act_dur"]) for bar in bars]
    starts = [Fraction(0), *accumulate(lengths)]
    metres = np.array([bar["timesig"].split("/") for bar in bars], dtype=np.int64)
    measures = Measures(
        np.array(starts[:-1], dtype=float),
        np.array(lengths, dtype=float),
        metres[:, 0].copy(),
        metres[:, 1].copy(),
        *_barlines(bars),
    )
    rows = sorted(
        _table(corpus / "notes" / f"{stem}.notes.tsv"),
        key=lambda row: (
            int(row["mc"]),
            _quarters(row["mc_onset"]),
            (0, int(row["chord_id"])) if row.get("gracenote") else (1, int(row["midi"])),
        ),
    )
    notes = NoteTable(
        midi=np.array([int(row["midi"]) for row in rows]),
        onset=np.array([float(_onset(row, starts)) for row in rows]),
        duration=np.array([float(_quarters(row["duration"])) for row in rows]),
        measure=np.array([int(row["mc"]) - 1 for row in rows]),
        staff=np.array([int(row["staff"]) - 1 for row in rows]),
        voice=np.array([4 * int(row["staff"]) + int(row["voice"]) - 5 for row in rows]),
        grace=np.array([bool(row.get("gracenote")) for row in rows]),
        struck_row=_struck_rows(rows),
        measures=measures,
    )
    labels = [row for row in _table(harmonies) if row["localkey"]]
    key = _global_key(labels[0]["globalkey"])
    return Piece(
        name=f"{corpus.name}/{stem}",
        group=corpus.name,
        notes=notes,
        spellings=np.array([int(row["tpc"]) for row in rows]),
        signatures=tuple(int(bar["keysig"]) for bar in bars),
        key=key,
        local_keys=_local_keys(labels, key, starts),
    )


def read_cadences(harmonies: Path) -> set[tuple[int, str]]:
    """The measure, from 0, of each cadence that is "authentic" or "half"."""
    kinds = ((row["mc"], row.get("cadence", "").partition(".")[0]) for row in _table(harmonies))
    return {(int(measure) - 1, _CADENCES[kind]) for measure, kind in kinds if kind in _CADENCES}


def _barlines(rows: list[dict[str, str]]) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """The measures that start after a double bar, and those that start at a repeat sign."""
    pairs = list(enumerate(pairwise(rows), 1))
    repeats = tuple(
        index
        for index, (before, after) in pairs
        if before.get("repeats") in ("end", "startend")
        or after.get("repeats") in ("start", "startend")
    )
    double_bars = tuple(
        index for index, (before, _) in pairs if before.get("barline") in ("double", "end")
    )
    return double_bars, repeats


def _table(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def _quarters(wholes: str) -> Fraction:
    return 4 * Fraction(wholes)


def _onset(row: dict[str, str], starts: list[Fraction]) -> Fraction:
    return starts[int(row["mc"]) - 1] + _quarters(row["mc_onset"])


def _struck_rows(rows: list[dict[str, str]]) -> Ints:
    """`tied` is 1 at the start of a chain, 0 within it and -1 at its end."""
    struck = []
    tied_from: dict[str, int] = {}
    latest: dict[str, int] = {}
    for index, row in enumerate(rows):
        midi = row["midi"]
        continues = row["tied"] in ("0", "-1")
        struck.append(tied_from.get(midi, latest.get(midi, index)) if continues else index)
        latest[midi] = struck[-1]
        if row["tied"] in ("0", "1"):
            tied_from[midi] = struck[-1]
    return np.array(struck)


def _global_key(name: str) -> Key:
    tonic = pitch.from_letter(name[0].upper(), name.count("#") - name[1:].count("b"))
    return Key(tonic, "major" if name[0].isupper() else "minor")


def _local_key(numerals: str, key: Key) -> Key:
    for numeral in reversed(numerals.split("/")):
        signs, degree = re.findall(r"([#b]*)([IViv]+)", numeral)[0]
        fifths = _DEGREES[key.mode][_NUMERALS.index(degree.upper())]
        fifths += 7 * (signs.count("#") - signs.count("b"))
        key = Key(key.tonic + fifths, "major" if degree.isupper() else "minor")
    return key


def _local_keys(
    labels: list[dict[str, str]], key: Key, starts: list[Fraction]
) -> tuple[Key | None, ...]:
    changes = {_onset(label, starts): _local_key(label["localkey"], key) for label in labels}
    onsets = sorted(changes)
    cover: list[defaultdict[Key, Fraction]] = [defaultdict(Fraction) for _ in starts[1:]]
    measure = 0
    for start, end in zip(onsets, [*onsets[1:], starts[-1]], strict=True):
        while measure < len(cover) and starts[measure] < end:
            overlap = min(end, starts[measure + 1]) - max(start, starts[measure])
            if overlap > 0:
                cover[measure][changes[start]] += overlap
            if starts[measure + 1] > end:
                break
            measure += 1
    return tuple(max(keys, key=keys.__getitem__, default=None) for keys in cover)
