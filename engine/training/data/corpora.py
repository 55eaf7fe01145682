"""Opens the training sets, and refuses any other. docs/training.md says where each comes from."""

import hashlib
import pickle
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np

import spellwright
from spellwright.base.files import write_atomically
from spellwright.model.notes import Ints, NoteTable
from spellwright.networks.arrays import Float32s
from training.data.tables import composer_of, read_rows, read_table

SCORES = {
    "openewld": "musicxml/*.musicxml",
    "lieder": "scores/**/*.mxl",
    "quartets": "scores/**/*.mxl",
    "when-in-rome": "Corpus/OpenScore-LiederCorpus/**/score.mxl",
    "when-in-rome-more": "Corpus/**/score.mxl",
}
"""The sets that have MusicXML, and where."""
KEYBOARD = (
    "polish-piano",
    "chopin-first-editions",
    "mutopia-keyboard",
    "engraved-piano",
    "tavern-variations",
)
TABLES = (
    *KEYBOARD,
    "hauptstimme",
    "mutopia-other",
    "polish-ensemble",
    "polish-early",
    "chorales-hymns",
    "when-in-rome-more",
    "folk-tunes",
)
"""The sets that come as tables of notes. The lead sheets do too, but without their symbols."""
LEAD_SHEETS = "openewld"
SYMPHONIES = "symphonies"
_FEWEST_PIECES = 12
"""Of a set, however small the run, so that some are left to hold out."""
_FORMAT = 4
"""Raise it when pieces are read differently, so that none comes from the cache."""
_Item = TypeVar("_Item")


@dataclass(frozen=True, eq=False)
class Piece:
    """A piece or a movement: its note table, and the truth that no speller is shown."""

    name: str
    source: str
    """Its set."""
    composer: str
    """Or the nearest thing to one that the set gives."""
    notes: NoteTable
    spellings: Ints
    signatures: Ints
    keys: Float32s
    """Measures by levels by sounding keys: 1 for the label, and all 0 where there is none."""
    numbers: Sequence[str] = ()
    """The printed numbers of its measures, if it comes from a score."""
    held_out: bool = False
    fold: int = 0
    """Of the validation by composer."""

    @property
    def analysed(self) -> bool:
        """Whether people labelled its passing keys. All other keys are model-labelled."""
        return self.source == "when-in-rome"


def no_keys(measures: int) -> Float32s:
    """For a piece whose keys are never asked for. It takes no memory."""
    return np.zeros((measures, 0, 24), np.float32)


@dataclass(frozen=True)
class Corpora:
    """The training sets in a folder. Every stage reads through this, and it opens no other set."""

    data: Path
    size: float = 1.0
    """The share of each set that is read, evenly spread."""

    def folder(self, name: str) -> Path:
        if name not in (*SCORES, *TABLES, SYMPHONIES):
            raise SystemExit(f"{name} is not a training set, and nothing may be fitted to it.")
        if not (self.data / name).is_dir():
            raise SystemExit(f"The set {name} is not in {self.data}.")
        return self.data / name

    def scores(self, name: str, wanted: Callable[[str], bool] | None = None) -> list[Piece]:
        """Each is named by its path within the set. `wanted` chooses by that name."""
        folder = self.folder(name)

        def read(path: Path) -> Piece:
            score, inside = spellwright.load(path), path.relative_to(folder)
            assert score.spellings is not None
            # A lead sheet's path names no composer, so each counts as its own.
            composer = inside.parts[SCORES[name].partition("*")[0].count("/")]
            signatures = np.array(score.signatures)
            music = score.notes, score.spellings, signatures, no_keys(len(signatures))
            return Piece(inside.as_posix(), name, composer, *music, score.measure_numbers)

        files = self.slice(sorted(folder.glob(SCORES[name])), name)
        if wanted:
            files = [file for file in files if wanted(file.relative_to(folder).as_posix())]
        return self._read(name, files, read, singly=bool(wanted))

    def tables(self, name: str, wanted: Callable[[str], bool] | None = None) -> list[Piece]:
        """Each is named as in the set's index. `wanted` chooses by that name."""
        folder = self.folder(name)
        index = self.slice(read_rows(folder / "index.tsv"), name)
        index = [entry for entry in index if not wanted or wanted(entry["id"])]
        entries = {folder / "notes" / f"{entry['id']}.tsv": entry for entry in index}

        def read(path: Path) -> Piece:
            entry, (notes, spellings, signatures) = entries[path], read_table(path)
            music = notes, spellings, signatures, no_keys(len(signatures))
            return Piece(entry["id"], name, composer_of(entry, name), *music)

        return self._read(f"{name}-tables", list(entries), read, singly=bool(wanted))

    def _read(
        self, name: str, files: list[Path], read: Callable[[Path], Piece], singly: bool
    ) -> list[Piece]:
        """Chosen pieces are cached singly, so that choosing one more reads only that one."""
        groups = [[file] for file in files] if singly else [files]
        return [piece for group in groups for piece in cached(self.data, name, group, read)]

    def slice(self, items: list[_Item], name: str) -> list[_Item]:
        """As many of a set's items as `size` asks for."""
        if not items:
            raise SystemExit(f"No pieces of {name} are in {self.data}.")
        count = min(len(items), max(_FEWEST_PIECES, round(len(items) * self.size)))
        return [items[index * len(items) // count] for index in range(count)]


def some(items: list[_Item], what: str) -> list[_Item]:
    """For what a stage cannot do without, and a small slice may lack."""
    if not items:
        raise SystemExit(f"The pieces that were read include no {what}. Raise --size.")
    return items


def cached(
    data: Path, name: str, files: Sequence[Path], read: Callable[[Path], _Item]
) -> list[_Item]:
    """Each readable file. The result is kept in DATA/.cache until the files change."""
    stamp = hashlib.sha256(repr([_FORMAT, [(str(f), f.stat().st_size) for f in files]]).encode())
    kept = data / ".cache" / f"{name}-{stamp.hexdigest()[:12]}.pickle"
    if kept.exists():
        return list(pickle.loads(kept.read_bytes()))
    found = []
    for file in files:
        try:
            found.append(read(file))
        except spellwright.SpellwrightError as error:
            print(f"Left out {file}: {error}")
    kept.parent.mkdir(exist_ok=True)
    write_atomically(kept, pickle.dumps(found))
    return found
