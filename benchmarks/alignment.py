"""Aligns each score MIDI file with its own score, and with the score of the next piece.

python -m benchmarks.alignment DATA [SET]
"""

import sys
import time
from pathlib import Path

import numpy as np

import spellwright
from benchmarks import corpora
from spellwright.marking.accuracy import percent
from spellwright.marking.alignment import partners


def main(data: Path, name: str = "asap-paper") -> None:
    pieces = corpora.pieces(data, name)
    found, refused, slowest = {}, 0, 0.0
    for piece, other in zip(pieces, [*pieces[1:], pieces[0]], strict=True):
        played = spellwright.load((data / name / piece.name).with_name("midi_score.mid")).notes
        start = time.process_time()
        partner = partners(played, piece.notes)
        slowest = max(slowest, time.process_time() - start)
        found[piece.name] = (len(np.unique(partner[partner >= 0])), piece.notes.struck.sum())
        try:
            partners(played, other.notes)
            print(f"Taken for the same piece: {piece.name} and {other.name}")
        except spellwright.SpellwrightError:
            refused += 1
    print(f"Struck notes of the reference with a partner: {percent(found.values()):.2f}%")
    for worst in sorted(found, key=lambda piece: percent([found[piece]]))[:3]:
        print(f"    {percent([found[worst]]):.1f}% in {worst}")
    print(f"Another piece reported as such: {refused} of {len(pieces)}")
    print(f"Slowest alignment: {slowest:.2f} s")


if __name__ == "__main__":
    main(Path(sys.argv[1]), *sys.argv[2:])
