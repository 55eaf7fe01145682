"""Context in detail: its errors by kind, its calibration and its changes of signature.

python -m benchmarks.context_report DATA [SET...]
"""

import argparse
from collections import Counter
from pathlib import Path

import numpy as np

from benchmarks import corpora, counting
from benchmarks.counting import Piece
from spellwright.marking.accuracy import best_shift
from spellwright.model.analysis import Analysis
from spellwright.model.notes import Bools, Floats, Ints
from spellwright.model.settings import Settings
from spellwright.spellers import context
from spellwright.spellers.task import Task
from spellwright.theory.keys import MOST_SHARPS, number_of
from training.context.signature_changes import signature_changes

SETS = ("asap-paper", "asap-dev", "dcml-dev", "jazz-dev")
BANDS = (0, 0.6, 0.7, 0.85, 0.95, 0.99, 1)
FEWEST_NOTES = 3
"""Of a measure or a chord that counts as being on the other side."""


def wrong_notes(piece: Piece, analysis: Analysis) -> tuple[Bools, int]:
    """The struck notes that are wrong, once the whole piece is shifted by the second result."""
    struck = piece.notes.struck
    shift = best_shift(analysis.spellings[struck], piece.spellings[struck])
    return struck & (analysis.spellings + shift != piece.spellings), shift


def mostly_wrong(groups: Ints, struck: Bools, wrong: Bools) -> Bools:
    """By note: whether most of its measure or chord is wrong."""
    counts = np.bincount(groups, struck)
    return ((np.bincount(groups, wrong) > counts / 2) & (counts >= FEWEST_NOTES))[groups]


def wrong_sides(piece: Piece, analysis: Analysis) -> Counter[str]:
    """The wrong notes of the measures on the other side, by whose measure is hard to read."""
    measure, struck = piece.notes.measure, piece.notes.struck
    wrong, _ = wrong_notes(piece, analysis)
    wrong &= mostly_wrong(measure, struck, wrong)
    ours, theirs = (
        beyond_signatures(measure[struck], spellings[struck])[measure[wrong]]
        for spellings in (analysis.spellings, piece.spellings)
    )
    return Counter(
        all=len(ours), ours=int(np.sum(ours > theirs)), theirs=int(np.sum(theirs > ours))
    )


def beyond_signatures(measure: Ints, spellings: Ints) -> Bools:
    """By measure: whether the scale that centres on its notes has over seven sharps or flats."""
    centre = np.bincount(measure, spellings) / np.bincount(measure).clip(min=1)
    return np.asarray(np.abs(np.round(centre - 2)) > MOST_SHARPS)


def error_kinds(piece: Piece, analysis: Analysis) -> Counter[str]:
    """Each wrong note, under the first kind that fits it."""
    notes, struck = piece.notes, piece.notes.struck
    wrong, shift = wrong_notes(piece, analysis)
    signatures = np.array([key.signature for key in analysis.local_keys])[notes.measure]
    kinds = {
        "a whole measure on the other side": mostly_wrong(notes.measure, struck, wrong),
        "a chord on the other side": mostly_wrong(
            np.unique(notes.onset, return_inverse=True)[1], struck, wrong
        ),
        "a single note, written outside the key": np.abs(piece.spellings - shift - signatures - 2)
        > 3,
        "a single note, written in the key": wrong,
    }
    first = np.argmax(list(kinds.values()), axis=0)
    return Counter({kind: np.count_nonzero(wrong & (first == i)) for i, kind in enumerate(kinds)})


def judged_notes(piece: Piece, analysis: Analysis) -> Floats:
    """Struck notes by 2: the confidence, and whether the spelling was right."""
    assert analysis.confidence is not None
    struck = piece.notes.struck
    estimate, truth = analysis.spellings[struck], piece.spellings[struck]
    right = estimate + best_shift(estimate, truth) == truth
    return np.stack([analysis.confidence[struck], right], axis=1)


def judged_keys(piece: Piece, analysis: Analysis) -> Floats:
    """Labelled measures by 2: the confidence, and whether the key was right."""
    assert analysis.key_confidence is not None
    rows = zip(piece.local_keys or (), analysis.local_keys, analysis.key_confidence, strict=False)
    pairs = [(sure, number_of(a) == number_of(b)) for a, b, sure in rows if a]
    return np.reshape(pairs, (-1, 2))


def print_calibration(things: str, judged: list[Floats]) -> None:
    confidence, right = np.concatenate(judged).T
    bands = np.searchsorted(BANDS[1:-1], confidence, "right")
    for band in np.unique(bands):
        inside = bands == band
        print(
            f"  {things} given {BANDS[band]:4.0%} to {BANDS[band + 1]:4.0%}: {inside.sum():7,},"
            f" {confidence[inside].mean():7.2%} on average, {right[inside].mean():7.2%} right"
        )


def report(name: str, scores: list[Piece]) -> None:
    blind = [(p, context.spell(Task(p.notes, Settings()))) for p in scores]
    seeing = [(p, context.spell(Task(p.notes, Settings(), p.signatures))) for p in scores]
    print(f"{name}: {len(scores)} pieces")
    for title, runs in (("blind", blind), ("given the signatures", seeing)):
        spelling = counting.percent(counting.spelling(p, a.spellings) for p, a in runs)
        local = counting.percent(counting.local_keys(p, a.local_keys) for p, a in runs)
        home = counting.percent(counting.global_key(p, a.key) for p, a in runs)
        print(f"  {title}: spelling {spelling:.2f}%, local keys {local:.1f}%, key {home:.1f}%")
        sides = sum((wrong_sides(*run) for run in runs), Counter[str]())
        ours, theirs = (sides[whose] / max(1, sides["all"]) for whose in ("ours", "theirs"))
        print(
            f"    {sides['all']:,} notes on the wrong side; beyond seven sharps or flats lies"
            f" only our measure for {ours:.0%} of them, only the composer's for {theirs:.0%}"
        )
    gains = np.array(
        [
            counting.spelling(piece, given.spellings)[0] - counting.spelling(piece, a.spellings)[0]
            for (piece, a), (_, given) in zip(blind, seeing, strict=True)
        ]
    )
    for effect, notes in (("better", gains[gains > 0]), ("worse", -gains[gains < 0])):
        print(f"  signatures make {len(notes)} pieces {effect}, by {notes.sum():,} notes")
    for kind, count in sum((error_kinds(*run) for run in blind), Counter[str]()).items():
        print(f"  {count:6,} errors: {kind}")
    changes = Counter[str]()
    for piece, analysis in blind:
        changes += signature_changes(np.array(piece.signatures), np.array(analysis.signatures))
    print("  changes of signature:", ", ".join(f"{n} {kind}" for kind, n in changes.items()))
    print_calibration("notes", [judged_notes(*run) for run in blind])
    print_calibration("keys", [judged_keys(*run) for run in blind])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of unpacked corpora")
    parser.add_argument("sets", nargs="*", default=SETS, help=f"any of: {', '.join(SETS)}")
    options = parser.parse_args()
    for name in options.sets:
        report(name, corpora.pieces(options.data, name))


if __name__ == "__main__":
    main()
