"""Opens the measuring sets, which training refuses. docs/accuracy.md says where each comes from."""

from pathlib import Path

import spellwright
from benchmarks import dcml
from benchmarks.counting import Piece
from training.data.corpora import SCORES, cached

_PATTERNS = {
    "asap-paper": "**/xml_score.musicxml",
    "asap-dev": "**/xml_score.musicxml",
    "chorales-dev": "**/score.mxl",
    "dcml-dev": "*/harmonies/*.harmonies.tsv",
    "jazz-dev": "**/*.musicxml",
    **SCORES,
}
WALDSTEIN = "asap-paper/Beethoven/Piano_Sonatas/21-1/xml_score.musicxml"


def paths(data: Path, name: str) -> list[Path]:
    found = sorted((Path(data) / name).glob(_PATTERNS[name]))
    if not found:
        raise SystemExit(f"No pieces of {name} are in {data}.")
    return found


def pieces(data: Path, name: str) -> list[Piece]:
    """Every readable piece of a set."""
    return cached(
        Path(data), f"measured-{name}", paths(data, name), lambda file: _read(file, data, name)
    )


def _read(path: Path, data: Path, name: str) -> Piece:
    if path.suffix == ".tsv":
        return dcml.read_piece(path)
    score = spellwright.load(path)
    assert score.spellings is not None and score.signatures is not None
    inside = path.relative_to(Path(data) / name)
    composer = inside.parts[_PATTERNS[name].partition("*")[0].count("/")]
    return Piece(inside.as_posix(), composer, score.notes, score.spellings, score.signatures)
