"""The cadences to learn from: the symphonies' human ones, and the model-labelled.

A model-labelled line reads `SET PIECE 1-20 8:HC 16.3:PAC`: the measures that were read in full,
then the measure, the beat if it is not the first, and the kind of each cadence. All count from 1,
measures by their place in the piece. A pickup's beats count as in the measure that it ends.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from spellwright.model.notes import SLACK, Bools, Floats, Ints, Measures, NoteTable
from spellwright.theory.keys import key_of
from training.data.analysed import UNKNOWN, Analysed
from training.data.corpora import SCORES, SYMPHONIES, Corpora, Piece
from training.data.repertoire import analysis_name, movements
from training.data.symphonies import marked_cadences, read_symphonies
from training.data.tables import with_barlines

KINDS = ("PAC", "IAC", "AC", "HC", "DC", "PC")
"""AC is an authentic cadence of either kind, as the symphonies' analysts do not tell them apart."""
_LAST_ROOTS = {"AC": (0,), "PC": (0,), "HC": (1,), "DC": (3, 8)}
"""In fifths above the tonic, modulo 12."""
_IN_DOUBT = 2
"""Measures to either side of a cadence that its analyst's own chords do not bear out."""


class LabelledCadence(NamedTuple):
    onset: float
    """Of its last chord, in quarter notes."""
    kind: str


@dataclass(frozen=True, eq=False)
class Cadenced:
    """A piece with its cadences in time order."""

    name: str
    source: str
    """Its set."""
    notes: NoteTable
    signatures: Ints
    read: Bools
    """By measure: whether it was labelled, so that where no cadence is given there is none."""
    cadences: list[LabelledCadence]

    def covers(self, times: Floats) -> Bools:
        return self.read[self.notes.measures.at(times)]


class Line(NamedTuple):
    """Of a file of model labels. Measures and beats count from 0."""

    source: str
    name: str
    measures: range
    cadences: list[tuple[int, float, str]]


def labelled_cadences(corpora: Corpora) -> list[Cadenced]:
    """One for each piece, however many lines it has."""
    found = [_of_symphony(corpora, movement) for movement in read_symphonies(corpora)]
    sets: defaultdict[str, defaultdict[str, list[Line]]] = defaultdict(lambda: defaultdict(list))
    for line in model_labelled_lines():
        sets[line.source][line.name].append(line)
    for source, lines in sorted(sets.items()):
        pieces = pieces_named(corpora, source, lines)
        found += [_of_lines(piece, lines[piece.name]) for piece in pieces]
    return found


def model_labelled_lines() -> list[Line]:
    paths = sorted(Path(__file__).parent.glob("model-labelled-cadences*.txt"))
    lines = (line for path in paths for line in path.read_text(encoding="utf-8").splitlines())
    return [read_line(line) for line in lines if line.strip() and not line.startswith("#")]


def read_line(line: str) -> Line:
    """A beat may have a fraction, as in `16.2.5`."""
    source, name, span, *words = line.split()
    first, last = map(int, span.split("-"))
    cadences = []
    for word in words:
        place, _, kind = word.partition(":")
        measure, _, beat = place.partition(".")
        if kind not in KINDS or not first <= int(measure) <= last:
            raise ValueError(f"{word} is no cadence within {span} of {name}.")
        cadences.append((int(measure) - 1, float(beat or 1) - 1, kind))
    return Line(source, name, range(first - 1, last), cadences)


def pieces_named(corpora: Corpora, source: str, names: Collection[str]) -> Iterator[Piece]:
    """With their barlines. Songs and quartets are named as in `labelled_pieces`."""
    if source not in SCORES:
        for piece in corpora.tables(source, lambda name: name in names):
            kern = corpora.folder(source) / "kern" / f"{piece.name}.krn"
            if kern.exists():
                measures = with_barlines(piece.notes.measures, kern)
                piece = replace(piece, notes=replace(piece.notes, measures=measures))
            yield piece
        return

    def short(path: str) -> str:
        return analysis_name(path) if source.startswith("when-in-rome") else Path(path).stem

    works = {name.rpartition(".")[0] for name in names}
    for whole in corpora.scores(source, lambda path: short(path) in works):
        for number, part in enumerate(movements(whole) if source == "quartets" else [whole], 1):
            if (name := f"{short(whole.name)}.{number}") in names:
                yield replace(part, name=name)


def _of_lines(piece: Piece, lines: Sequence[Line]) -> Cadenced:
    measures = piece.notes.measures
    read = np.zeros(len(measures), bool)
    cadences = set()
    for line in lines:
        read[line.measures.start : line.measures.stop] = True
        cadences |= {
            LabelledCadence(_onset(measures, measure, beat), kind)
            for measure, beat, kind in line.cadences
            if measure < len(measures)
        }
    return Cadenced(piece.name, piece.source, piece.notes, piece.signatures, read, sorted(cadences))


def _onset(measures: Measures, measure: int, beat: float) -> float:
    position = beat * measures.beat_length[measure] - measures.upbeat[measure]
    return float(measures.onset[measure] + max(0.0, position))


def _of_symphony(corpora: Corpora, movement: Analysed) -> Cadenced:
    """The set often times a cadence a chord early or late, so the labelled chords decide when."""
    measures, read = movement.notes.measures, movement.in_step()
    cadences = set()
    for time, kind in marked_cadences(corpora, movement.name):
        if time >= measures.barlines[-1]:
            break
        measure = int(measures.at(np.array([time]))[0])
        arrivals = _arrivals(movement, _LAST_ROOTS[kind])
        nearest = min(arrivals, key=lambda onset: abs(onset - time), default=np.inf)
        if abs(nearest - time) < measures.full_length[measure] + SLACK:
            cadences.add(LabelledCadence(nearest, kind))
        else:
            read[max(0, measure - _IN_DOUBT) : measure + _IN_DOUBT + 1] = False
    kept = sorted(each for each in cadences if read[measures.at(np.array([each.onset]))[0]])
    return Cadenced(movement.name, SYMPHONIES, movement.notes, movement.signatures, read, kept)


def _arrivals(movement: Analysed, roots: Collection[int]) -> Iterator[float]:
    """When a chord on one of these degrees arrives in root position."""
    before = UNKNOWN
    for onset, key, chord, bass in movement.labels:
        root = chord % 12 if chord != UNKNOWN and chord % 12 == bass else UNKNOWN
        tonic = key_of(key % 12, "major" if key < 12 else "minor").tonic
        if root not in (before, UNKNOWN) and (root - tonic) % 12 in roots:
            yield onset
        before = root
