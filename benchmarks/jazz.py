"""The keys and the spelling of jazz, and how often other music is given a mode.

python -m benchmarks.jazz DATA
"""

import sys
from pathlib import Path

from benchmarks import corpora, counting
from benchmarks.paper_tables import JAZZ
from spellwright import Analysis, Settings
from spellwright.harmony.passages import passages_of
from spellwright.model.notes import NoteTable
from spellwright.spellers import SPELLERS
from spellwright.spellers.task import Task
from training.data.corpora import Corpora

KEYS = [
    "Bb major", "Bb major", "Bb minor", "Bb major", "C major", "C major", "Bb major", "Eb major",
    "Bb major", "F major", "F major", "F major", "C major", "Bb major", "Bb major", "C major",
    "Bb minor", "Bb major", "C major", "F major", "F major", "Bb major", "C minor", "Ab major",
    "F major",
]  # fmt: skip
"""Of the solos, in the order of their files. Model-labelled, from the chord symbols alone."""
BLUES = {4, 9, 10, 11, 12, 14, 15, 20, 23}
"""The solos in twelve bars, likewise."""
TONAL = {"chorales-hymns": 1, "lieder": 3, "polish-piano": 4, "mutopia-keyboard": 3}
"""Training sets, and one in how many of their pieces is counted."""


def spelled(notes: NoteTable) -> Analysis:
    return SPELLERS["context"].spell(Task(notes, Settings(signatures="estimate")))


def print_jazz(data: Path) -> None:
    pieces = corpora.pieces(data, "jazz-dev")
    found = {piece: spelled(piece.notes) for piece in pieces}
    for kind, folder in JAZZ.items():
        tallies = [counting.spelling(p, found[p].spellings) for p in pieces if p.group == folder]
        print(f"Spelling of the {kind}: {counting.percent(tallies):.2f}")
    solos = [piece for piece in pieces if piece.group == JAZZ["solos"]]
    wrong = [p.name for p, key in zip(solos, KEYS, strict=True) if str(found[p].key) != key]
    print(f"Keys of the solos: {len(solos) - len(wrong)} of {len(solos)}", *wrong)
    homes = [passages_of(piece.notes).home for piece in solos]
    named = {at for at, home in enumerate(homes) if home and home.scale == "blues"}
    print(f"Blues: {len(named & BLUES)} of {len(BLUES)} found, and {len(named - BLUES)} invented")


def print_tonal(data: Path) -> None:
    training = Corpora(data)
    for name, step in TONAL.items():
        pieces = (training.scores if name == "lieder" else training.tables)(name)[::step]
        counts = [len(passages_of(piece.notes).keys) for piece in pieces]
        share = sum(counts) / sum(len(piece.notes.measures) for piece in pieces)
        some = sum(map(bool, counts))
        print(
            f"{name}: a mode or a blues in {some} of {len(pieces)} pieces, {share:.2%} of measures"
        )


if __name__ == "__main__":
    print_jazz(Path(sys.argv[1]))
    print_tonal(Path(sys.argv[1]))
