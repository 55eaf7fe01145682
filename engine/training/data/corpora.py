"""The corpora, as folders under one DATA folder. docs/accuracy.md says where each comes from."""

import hashlib
import pickle
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

import spellwright
from spellwright.base.files import write_atomically
from training.data.piece import Piece

SCORES = {
    "openewld": "musicxml/**/*.musicxml",
    "lieder": "scores/**/*.mxl",
    "quartets": "scores/**/*.mxl",
    "when-in-rome": "Corpus/OpenScore-LiederCorpus/**/score.mxl",
}
_FORMAT = 3
"""Raise it when pieces are read differently, so that none comes from the cache."""
_Read = TypeVar("_Read")


def paths(data: Path, name: str) -> list[Path]:
    found = sorted((Path(data) / name).glob(SCORES[name]))
    if not found:
        raise SystemExit(f"No pieces of {name} are in {data}.")
    return found


def pieces(data: Path, name: str) -> list[Piece]:
    return cached(data, name, paths(data, name), lambda file: _read(file, data, name))


def cached(
    data: Path, name: str, files: Sequence[Path], read: Callable[[Path], _Read]
) -> list[_Read]:
    """Each readable file. The result is kept in DATA/.cache until the files change."""
    stamp = hashlib.sha256(repr([_FORMAT, [(str(f), f.stat().st_size) for f in files]]).encode())
    cache = data / ".cache" / f"{name}-{stamp.hexdigest()[:12]}.pickle"
    if cache.exists():
        return list(pickle.loads(cache.read_bytes()))
    found = []
    for file in files:
        try:
            found.append(read(file))
        except spellwright.SpellwrightError as error:
            print(f"Left out {file}: {error}")
    cache.parent.mkdir(exist_ok=True)
    write_atomically(cache, pickle.dumps(found))
    return found


def _read(path: Path, data: Path, name: str) -> Piece:
    score = spellwright.load(path)
    assert score.spellings is not None and score.signatures is not None
    inside = path.relative_to(data / name)
    composer = inside.parts[SCORES[name].split("/").index("**")]
    return Piece(inside.as_posix(), composer, score.notes, score.spellings, score.signatures)
