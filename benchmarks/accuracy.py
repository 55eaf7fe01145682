"""Spelling and keys of every algorithm under the everyday settings, beside two peers.

python -m benchmarks.accuracy DATA
"""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
from partitura.musicanalysis import estimate_spelling

from benchmarks import corpora, counting
from spellwright import Settings
from spellwright.krumhansl import krumhansl_key
from spellwright.spellers import SPELLERS
from spellwright.spellers.task import Task
from spellwright.theory import pitch

SETS = ("asap-paper", "asap-dev", "dcml-dev")


class Findings(NamedTuple):
    """What a peer returns of an Analysis."""

    spellings: object = None
    key: object = None
    local_keys: object = None


def ours(algorithm):
    def spell(piece, given):
        settings = Settings(algorithm=algorithm, signatures="keep" if given else "estimate")
        return SPELLERS[algorithm].spell(
            Task(piece.notes, settings, piece.signatures if given else None)
        )

    return spell


def partitura(piece, given):
    if given:
        return Findings()
    notes, struck = piece.notes, piece.notes.struck
    table = np.rec.fromarrays(
        [notes.midi[struck], notes.onset[struck], notes.duration[struck]],
        names=["pitch", "onset_beat", "duration_beat"],
    )
    spellings = np.zeros_like(notes.midi)
    spellings[struck] = [pitch.from_letter(n["step"], n["alter"]) for n in estimate_spelling(table)]
    return Findings(spellings=spellings)


def krumhansl(piece, _given):
    return Findings(key=krumhansl_key(piece.notes.midi, piece.notes.duration))


def column(method, sets):
    """The method's figure for each row of the table, or None where it gives none."""

    def pooled(count, field, pieces, results):
        values = [getattr(result, field) for result in results]
        return None if values[0] is None else counting.percent(map(count, pieces, values))

    figures = {}
    for name, pieces in sets.items():
        blind = [method(piece, False) for piece in pieces]
        given = [method(piece, True) for piece in pieces]
        figures[f"spelling, `{name}`"] = pooled(counting.spelling, "spellings", pieces, blind)
        figures[f"spelling, `{name}`, given the signatures"] = pooled(
            counting.spelling, "spellings", pieces, given
        )
        if pieces[0].key:
            figures[f"local key, `{name}`"] = pooled(
                counting.local_keys, "local_keys", pieces, blind
            )
            figures[f"global key, `{name}`"] = pooled(counting.global_key, "key", pieces, blind)
    return figures


def main(data):
    sets = {name: corpora.pieces(data, name) for name in SETS}
    methods = {speller.title: ours(name) for name, speller in SPELLERS.items()}
    methods |= {"partitura": partitura, "Krumhansl-Schmuckler": krumhansl}
    columns = [column(method, sets) for method in methods.values()]
    print("| % right | " + " | ".join(methods) + " |")
    print("| --- " * (len(methods) + 1) + "|")
    for row in columns[0]:
        cells = ("" if figures[row] is None else f"{figures[row]:.2f}" for figures in columns)
        print(f"| {row} | " + " | ".join(cells) + " |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
