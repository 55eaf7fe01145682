"""PSE and PS13b beside the paper's own table, and their keys under the everyday settings.

python -m benchmarks.paper_tables DATA
"""

import sys
from itertools import product
from pathlib import Path
from typing import Any, get_args

from benchmarks import corpora, counting
from benchmarks.counting import Piece
from spellwright import Settings
from spellwright.marking.accuracy import same_signature
from spellwright.model.analysis import Analysis
from spellwright.model.settings import Scales
from spellwright.spellers import SPELLERS
from spellwright.spellers.task import Task

COMPOSERS = ("Bach", "Mozart", "Beethoven", "Chopin", "Rachmaninoff")
# From the paper's table of results. Its Mozart row is the one that takes in the Fantasia.
NOTEHEADS = (55_530, 13_830, 87_292, 25_103, 7_022)
PRINTED = {"pse": (99.50, 97.65, 97.64, 96.71, 98.76), "ps13b": (98.27, 95.97, 95.65, 96.03, 97.49)}
ORDERINGS = {"pse": ("sum", "lex"), "ps13b": ("sum",)}
JAZZ = {"solos": "omnibook", "bass lines": "filobass"}
"""The folders of `jazz-dev`. Their chord symbols are always given."""


def analyses(pieces: list[Piece], **settings: Any) -> list[tuple[Piece, Analysis]]:
    spell = SPELLERS[settings["algorithm"]].spell
    return [(piece, spell(Task(piece.notes, Settings(**settings)))) for piece in pieces]


def print_row(*cells: str | float) -> None:
    print("|", " | ".join(f"{c:.2f}" if isinstance(c, float) else str(c) for c in cells), "|")


def print_heading(*cells: str) -> None:
    print_row(*cells)
    print_row(*["---"] * len(cells))


def published_figures(runs: list[tuple[Piece, Analysis]]) -> list[float]:
    counts = [(p.group, counting.spelling_as_published(p, a.spellings)) for p, a in runs]
    by_composer = [[count for group, count in counts if group == name] for name in COMPOSERS]
    signatures = [
        (same_signature(key.signature, piece.signatures[0]), 1)
        for piece, analysis in runs
        for key in (analysis.staff_keys or {}).values()
    ]
    tallies = [*by_composer, [count for _, count in counts]]
    return [*map(counting.percent, tallies), counting.percent(signatures)]


def print_published(asap: list[Piece]) -> None:
    print_heading("% right", *COMPOSERS, "all", "signature")
    for algorithm, printed in PRINTED.items():
        title = SPELLERS[algorithm].title
        pooled = sum(p * n for p, n in zip(printed, NOTEHEADS, strict=True)) / sum(NOTEHEADS)
        print_row(f"{title}, in the paper", *printed, pooled, "")
        for ordering in ORDERINGS[algorithm]:
            runs = analyses(asap, algorithm=algorithm, ordering=ordering, published=True)
            print_row(f"{title}, `{ordering}`", *published_figures(runs))


def print_keys(mozart: list[Piece]) -> None:
    print_heading(f"% right, {len(mozart)} movements by Mozart", "global key", "local keys")
    for algorithm in PRINTED:
        for title, published in (("as published", True), ("everyday", False)):
            runs = analyses(mozart, algorithm=algorithm, published=published)
            print_row(
                f"{SPELLERS[algorithm].title}, {title}",
                counting.percent(counting.global_key(p, a.key) for p, a in runs),
                counting.percent(counting.local_keys(p, a.local_keys) for p, a in runs),
            )


def print_scales(jazz: list[Piece]) -> None:
    print_heading("% right", *(f"{kind}{given}" for kind in JAZZ for given in ("", ", given")))
    for algorithm, scales in product(PRINTED, get_args(Scales)):
        spell, settings = SPELLERS[algorithm].spell, Settings(algorithm=algorithm, scales=scales)
        figures = (
            counting.percent(
                counting.spelling(
                    p, spell(Task(p.notes, settings, p.signatures if given else None)).spellings
                )
                for p in jazz
                if p.group == folder
            )
            for folder, given in product(JAZZ.values(), (False, True))
        )
        print_row(f"{SPELLERS[algorithm].title}, `{scales}`", *figures)


def main(data: Path) -> None:
    print_published(corpora.pieces(data, "asap-paper"))
    print()
    print_keys([p for p in corpora.pieces(data, "dcml-dev") if p.group == "mozart_piano_sonatas"])
    print()
    print_scales(corpora.pieces(data, "jazz-dev"))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
