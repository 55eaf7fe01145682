"""How many notes outside the signature get a specific role, and how many cadences are found.

python -m benchmarks.reasons DATA
"""

import csv
import sys
import time
from collections import Counter
from pathlib import Path

import numpy as np

from benchmarks import corpora
from benchmarks.counting import Piece
from spellwright import Corrections
from spellwright.harmony.analysing import analyse_harmony, describe
from spellwright.harmony.progression import find_progression
from spellwright.harmony.reasons import AnalysedScore, note_reason
from spellwright.model.harmony import Role

_KINDS = {
    "perfect authentic": "PAC",
    "imperfect authentic": "IAC",
    "half": "HC",
    "phrygian": "HC",
    "deceptive": "DC",
    "plagal": "PC",
}
"""As the DCML annotators abbreviate them."""


def count(piece: Piece) -> tuple[Counter[str], float]:
    """The struck notes outside the file's signature by their role, and the naming's CPU seconds."""
    notes, spellings = piece.notes, piece.spellings
    progression = find_progression(notes, piece.signatures, Corrections())
    start = time.process_time()
    harmony = describe(notes, progression, spellings, Corrections())
    seconds = time.process_time() - start
    score, roles = AnalysedScore(notes, spellings, harmony), Counter[str]()
    from_signature = spellings - np.array(piece.signatures)[notes.measure]
    for row in np.flatnonzero(notes.struck & ((from_signature < -1) | (from_signature > 5))):
        reason, role = note_reason(score, int(row)), harmony.roles[row]
        if reason.ground not in ("chord", "line"):
            roles["none"] += 1
        else:
            roles["added or resolved late" if role is Role.OTHER else role.value] += 1
    return roles, seconds


def print_roles(data: Path, name: str) -> None:
    counts, seconds = zip(*map(count, corpora.pieces(data, name)), strict=True)
    roles = sum(counts, Counter[str]())
    total = roles.total()
    print(f"{name}: {100 * (1 - roles['none'] / total):.1f}% of {total} notes have a role")
    for role, number in roles.most_common():
        print(f"  {role:24}{100 * number / total:5.1f}%")
    print(f"  naming the slowest piece took {max(seconds):.2f} s")


def print_cadences(data: Path) -> None:
    """Against the labels of Mozart's sonatas, by measure."""
    named = labelled = placed = alike = 0
    for piece in corpora.pieces(data, "dcml-dev"):
        if piece.group != "mozart_piano_sonatas":
            continue
        table = data / "dcml-dev" / piece.name.replace("/", "/harmonies/")
        with Path(f"{table}.harmonies.tsv").open(encoding="utf-8") as file:
            rows = [row for row in csv.DictReader(file, delimiter="\t") if row["cadence"]]
        truth = {int(row["mc"]) - 1: row["cadence"].split(".")[0] for row in rows}
        harmony = analyse_harmony(piece.notes, piece.signatures, piece.spellings, Corrections())
        found = {cadence.measure: _KINDS[cadence.kind] for cadence in harmony.cadences}
        named, labelled = named + len(found), labelled + len(truth)
        placed += len(found.keys() & truth.keys())
        alike += len(found.items() & truth.items())
    print(f"Mozart: {named} cadences named, {labelled} labelled, {placed} in the same measure")
    print(f"  {alike} of those are of the same kind")


if __name__ == "__main__":
    for corpus in ("chorales-dev", "asap-paper"):
        print_roles(Path(sys.argv[1]), corpus)
    print_cadences(Path(sys.argv[1]))
