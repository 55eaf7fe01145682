"""The training sets as single movements, each on one side of the validation split."""

import pickle
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np

import spellwright
from spellwright.base.files import write_atomically
from spellwright.model.notes import Bools, Ints, Measures, NoteTable
from spellwright.networks.arrays import Float32s
from spellwright.networks.key_network import LEVELS, PASSING
from spellwright.theory.keys import number_of
from training.data import corpora, model_labels, romantext

SETS = ("lieder", "quartets", "when-in-rome")
_HELD_OUT_ONE_IN = 6
_SHORTEST_MOVEMENT = 12


@dataclass(frozen=True, eq=False)
class Work:
    """A movement with its spellings, its signatures and its labelled keys."""

    name: str
    """The file's name at OpenScore and the movement's number, as in `sq7434431.2`."""
    source: str
    held_out: bool
    notes: NoteTable
    spellings: Ints
    signatures: Ints
    keys: np.ndarray
    """Measures by levels by sounding keys: 1 for the label, and all 0 where there is none."""
    fold: int = 0
    """Of the validation by composer, for the works of `read_repertoire`."""

    @property
    def analysed(self) -> bool:
        """Whether people labelled its passing keys. All other keys are model-labelled."""
        return self.source == "when-in-rome"


def read_works(data: Path) -> list[Work]:
    """Every work of the training sets. Reading takes two minutes, so it is kept in DATA/.cache."""
    cache = Path(data) / ".cache" / "training-works.pickle"
    if not cache.exists():
        works = [
            w for name in SETS for path in corpora.paths(data, name) for w in _read(path, name)
        ]
        cache.parent.mkdir(exist_ok=True)
        write_atomically(cache, pickle.dumps(works))
    works = list(pickle.loads(cache.read_bytes()))
    for level, path in model_labels.FILES.items():
        labels = model_labels.read_labels(path.read_text(encoding="utf-8"))
        for work in works:
            if work.name in labels and not work.analysed:
                work.keys[:, level] = model_labels.as_chances(labels[work.name], len(work.keys))
    return works


def _read(path: Path, source: str) -> list[Work]:
    score = spellwright.load(path)
    assert score.spellings is not None
    notes, numbers = score.notes, score.measure_numbers
    keys = np.zeros((len(numbers), len(LEVELS), 24), np.float32)
    if source == "when-in-rome":
        _label(keys, notes.measures, numbers, path.with_name("analysis.txt"))
    held_out = is_held_out_song(notes)
    name = "/".join(path.parts[-4:-1]) if source == "when-in-rome" else path.stem
    whole = Work(name, source, held_out, notes, score.spellings, np.array(score.signatures), keys)
    starts = movement_starts(numbers) if source == "quartets" else [0]
    movements = (excerpt(whole, *span) for span in pairwise([*starts, len(numbers)]))
    sounding = (movement for movement in movements if len(movement.notes))
    return [replace(work, name=f"{name}.{number}") for number, work in enumerate(sounding, 1)]


def is_held_out_song(notes: NoteTable) -> bool:
    """An analysed song and its copy among the lieder open alike, and so fall on the same side."""
    opening = np.diff(notes.midi[notes.struck & ~notes.grace][:8]).tolist()
    return zlib.crc32(repr(opening).encode()) % _HELD_OUT_ONE_IN == 0


def _label(keys: Float32s, measures: Measures, numbers: Sequence[str], analysis: Path) -> None:
    spans = romantext.key_spans(analysis.read_text(encoding="utf-8"))
    for index, (number, beats) in enumerate(zip(numbers, measures.beats, strict=True)):
        starts = spans.get(int(number)) if number.isdigit() else None
        counted = beats // 3 if beats in (6, 9, 12) else beats
        if starts and (key := romantext.main_key(starts, counted)):
            keys[index, PASSING, number_of(key)] = 1


def movement_starts(numbers: Sequence[str]) -> list[int]:
    starts = [0]
    for index, number in enumerate(numbers[:-_SHORTEST_MOVEMENT]):
        if number in ("0", "1") and index - starts[-1] > _SHORTEST_MOVEMENT:
            starts.append(index)
    return starts


def only(work: Work, kept: Bools) -> Work:
    """The work with some of its noteheads, and without its fermatas."""
    notes = replace(work.notes.only(kept), fermatas=())
    return replace(work, notes=notes, spellings=work.spellings[kept])


def excerpt(work: Work, first: int, stop: int) -> Work:
    """The measures from `first` up to `stop`."""
    part = only(work, (work.notes.measure >= first) & (work.notes.measure < stop))
    old, span = work.notes.measures, slice(first, stop)
    measures = Measures(
        old.onset[span],
        old.length[span],
        old.beats[span],
        old.beat_type[span],
        tuple(measure - first for measure in old.double_bars if first < measure < stop),
        tuple(measure - first for measure in old.repeats if first < measure < stop),
    )
    notes = replace(part.notes, measure=part.notes.measure - first, measures=measures)
    return replace(part, notes=notes, signatures=work.signatures[span], keys=work.keys[span])
