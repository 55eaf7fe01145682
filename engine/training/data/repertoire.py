"""The training pieces with their labelled keys, each on one side of a validation split."""

import re
import unicodedata
import zlib
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from spellwright.model.notes import NoteTable
from spellwright.networks.arrays import Float32s
from spellwright.networks.harmony_network import LEVELS, PASSING, SECTION
from spellwright.theory.keys import Key, number_of
from training.data.analysed import Label, key_named, keys_by_measure
from training.data.corpora import LEAD_SHEETS, TABLES, Corpora, Piece
from training.data.romantext import read_labels
from training.data.tables import with_barlines
from training.data.variants import excerpt

_LABEL_FILES = {PASSING: "passing", SECTION: "section"}
_HELD_OUT_ONE_IN = 6
_SHORTEST_MOVEMENT = 12
_FEWEST_NOTES = 8
FOLDS, HELD_OUT = 5, 0
"""Designs are compared over all folds. The note network leaves out the one that calibrates it."""


def labelled_pieces(corpora: Corpora) -> list[Piece]:
    """The songs and the quartets' movements, with their keys, for the harmony network.

    Each is named by its file at OpenScore and its movement, as in `sq7434431.2`.
    """
    pieces = []
    for source in ("lieder", "quartets", "when-in-rome"):
        for whole in corpora.scores(source):
            name, keys = (
                Path(whole.name).stem,
                np.zeros((len(whole.numbers), len(LEVELS), 24), np.float32),
            )
            if whole.analysed:
                name = analysis_name(whole.name)
                keys[:, PASSING] = _analysed_keys(whole, analysis_of(corpora, whole))
            whole = replace(whole, keys=keys, held_out=is_held_out_song(whole.notes))
            parts = movements(whole) if source == "quartets" else [excerpt(whole, 0, len(keys))]
            pieces += [replace(part, name=f"{name}.{n}") for n, part in enumerate(parts, 1)]
    for level in LEVELS:
        labels = model_labels(level)
        for piece in pieces:
            if piece.name in labels and not piece.analysed:
                piece.keys[:, level] = as_chances(labels[piece.name], len(piece.keys))
    return pieces


def analysis_name(score: str) -> str:
    """When in Rome calls every file `score`, so the folders name it."""
    return "/".join(Path(score).parts[-4:-1])


def analysis_of(corpora: Corpora, piece: Piece) -> list[Label]:
    """From the RomanText beside its score."""
    path = next((corpora.folder(piece.source) / piece.name).parent.glob("analysis.*"))
    return read_labels(path.read_text(encoding="utf-8"), piece.notes.measures, piece.numbers)


def _analysed_keys(piece: Piece, labels: list[Label]) -> Float32s:
    """One level of `Piece.keys`, as far as the analysis reaches."""
    measures = piece.notes.measures
    keys = np.zeros((len(measures), 24), np.float32)
    if labels:
        first, last = measures.at(np.array([labels[0].onset, labels[-1].onset]))
        reached = np.arange(first, last + 1)
        keys[reached, keys_by_measure(labels, measures)[reached]] = 1
    return keys


def model_labels(level: int) -> dict[str, dict[int, Key]]:
    """docs/training.md says how they were made."""
    path = Path(__file__).with_name(f"model-labelled-{_LABEL_FILES[level]}-keys.txt")
    return read_key_changes(path.read_text(encoding="utf-8"))


def read_key_changes(text: str) -> dict[str, dict[int, Key]]:
    """For each piece's name, the measures (from 0) on which its keys start."""
    lines = (line.split() for line in text.splitlines() if line and not line.startswith("#"))
    return {
        name: {int(at) - 1: key_named(key) for at, key in (word.split(":") for word in words)}
        for name, *words in lines
    }


def as_chances(changes: dict[int, Key], measures: int) -> Float32s:
    """One level of `Piece.keys`."""
    keys = np.zeros((measures, 24), np.float32)
    for measure, key in sorted(changes.items()):
        keys[measure:] = np.arange(24) == number_of(key)
    return keys


def is_held_out_song(notes: NoteTable) -> bool:
    """An analysed song and its copy among the lieder open alike, and so fall on the same side."""
    opening = np.diff(notes.midi[notes.struck & ~notes.grace][:8]).tolist()
    return zlib.crc32(repr(opening).encode()) % _HELD_OUT_ONE_IN == 0


def movements(piece: Piece) -> list[Piece]:
    """A new one starts where the measures are numbered afresh."""
    starts = [0]
    for index, number in enumerate(piece.numbers[:-_SHORTEST_MOVEMENT]):
        if number in ("0", "1") and index - starts[-1] > _SHORTEST_MOVEMENT:
            starts.append(index)
    parts = (excerpt(piece, *span) for span in pairwise([*starts, len(piece.numbers)]))
    return [part for part in parts if len(part.notes)]


def read_repertoire(corpora: Corpora) -> list[Piece]:
    """Every piece once, to learn spellings from. Its fold is its composer's, in whichever set."""
    pieces = [_in_fold(p, p.composer) for p in labelled_pieces(corpora) if not p.analysed]
    for name in TABLES:
        for piece in corpora.tables(name):
            kern = corpora.folder(name) / "kern" / f"{piece.name}.krn"
            if kern.exists():
                measures = with_barlines(piece.notes.measures, kern)
                piece = replace(piece, notes=replace(piece.notes, measures=measures))
            composer = "Chopin" if name == "chopin-first-editions" else piece.composer
            pieces.append(_in_fold(piece, composer))
    pieces += [_in_fold(piece, str(n)) for n, piece in enumerate(corpora.scores(LEAD_SHEETS))]
    return [piece for piece in pieces if len(piece.notes) >= _FEWEST_NOTES]


def _in_fold(piece: Piece, composer: str) -> Piece:
    """The sets write `Satie,_Erik`, `SatieE` and `satie-croquis`, so the surname decides."""
    plain = unicodedata.normalize("NFKD", composer).encode("ascii", "ignore").decode()
    surname = re.findall(r"[A-Z]?[a-z]+|\d+|$", plain)[0].lower()
    fold = zlib.crc32(surname.encode()) % FOLDS
    return replace(piece, fold=fold, held_out=fold == HELD_OUT)
