"""Spelling and keys of every algorithm beside two peers.

python -m benchmarks.accuracy DATA
"""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from partitura.musicanalysis import estimate_spelling

from benchmarks import corpora, counting
from benchmarks.counting import Piece
from benchmarks.paper_tables import JAZZ, print_heading, print_row
from benchmarks.speed import partitura_notes
from spellwright import Settings
from spellwright.marking.evaluation import krumhansl_key
from spellwright.model.analysis import Analysis
from spellwright.model.notes import Ints
from spellwright.spellers import SPELLERS
from spellwright.spellers.task import Task
from spellwright.theory import pitch
from spellwright.theory.keys import Key

SETS = ("asap-paper", "asap-dev", "dcml-dev")


class PeerResult(NamedTuple):
    """What a peer returns of an Analysis."""

    spellings: Ints | None = None
    key: Key | None = None
    local_keys: tuple[Key, ...] | None = None


Method = Callable[[Piece, bool], Analysis | PeerResult]
"""Is given a piece, and whether it may see the signatures."""


def ours(algorithm: str) -> Method:
    def spell(piece: Piece, given: bool) -> Analysis:
        # The DCML annotators label the keys of sections.
        settings = Settings(
            algorithm=algorithm, signatures="keep" if given else "estimate", keys="sections"
        )
        return SPELLERS[algorithm].spell(
            Task(piece.notes, settings, piece.signatures if given else None)
        )

    return spell


def partitura(piece: Piece, given: bool) -> PeerResult:
    if given:
        return PeerResult()
    names = estimate_spelling(partitura_notes(piece.notes))
    spellings = np.zeros_like(piece.spellings)
    spellings[piece.notes.struck] = [pitch.from_letter(n["step"], n["alter"]) for n in names]
    return PeerResult(spellings=spellings)


def krumhansl(piece: Piece, _given: bool) -> PeerResult:
    return PeerResult(key=krumhansl_key(piece.notes.midi, piece.notes.duration))


def column(method: Method, sets: dict[str, list[Piece]]) -> dict[str, float | None]:
    """The method's figure for each row of the table, or None where it gives none."""

    def pooled(
        count: Callable[[Piece, Any], tuple[int, int]],
        field: str,
        pieces: list[Piece],
        results: list[Analysis | PeerResult],
    ) -> float | None:
        values = [getattr(result, field) for result in results]
        return None if values[0] is None else counting.percent(map(count, pieces, values))

    figures = {}
    for name, pieces in sets.items():
        blind = [method(piece, False) for piece in pieces]
        given = [method(piece, True) for piece in pieces]
        figures[f"spelling, {name}"] = pooled(counting.spelling, "spellings", pieces, blind)
        figures[f"spelling, {name}, given the signatures"] = pooled(
            counting.spelling, "spellings", pieces, given
        )
        if pieces[0].key:
            figures[f"local key, {name}"] = pooled(counting.local_keys, "local_keys", pieces, blind)
            figures[f"global key, {name}"] = pooled(counting.global_key, "key", pieces, blind)
    return figures


def main(data: Path) -> None:
    sets = {f"`{name}`": corpora.pieces(data, name) for name in SETS}
    jazz = corpora.pieces(data, "jazz-dev")
    sets |= {f"`jazz-dev` {kind}": [p for p in jazz if p.group == JAZZ[kind]] for kind in JAZZ}
    methods = {speller.title: ours(name) for name, speller in SPELLERS.items()}
    methods |= {"partitura": partitura, "Krumhansl-Schmuckler": krumhansl}
    columns = [column(method, sets) for method in methods.values()]
    print_heading("% right", *methods)
    for row in columns[0]:
        print_row(row, *(figures[row] or "" for figures in columns))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
