"""Context's keys, numerals, cadences and key confidence against human analyses.

python -m benchmarks.harmony DATA [--cadences]
"""

import argparse
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

import spellwright
from benchmarks import corpora, counting, dcml
from spellwright import Analysis, Score, Settings
from spellwright.harmony.analysing import analyse_harmony
from spellwright.harmony.progression import find_progression
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Bools, Floats
from spellwright.spellers import SPELLERS
from spellwright.spellers.task import Task
from spellwright.theory.chords import MEMBERS, QUALITIES
from spellwright.theory.keys import number_of
from training.data.analysed import keys_by_measure
from training.data.corpora import Corpora
from training.data.romantext import notes_of, read_labels, timed
from training.harmony.sources import with_analysis
from training.harmony.validation import is_for_validation

BANDS = (0, 0.5, 0.6, 0.7, 0.8, 0.9, 1.01)
CADENCES = {
    "perfect authentic": "authentic",
    "imperfect authentic": "authentic",
    "half": "half",
    "phrygian": "half",
}


class Result(NamedTuple):
    """Of one work."""

    keys: Bools
    confidence: Floats
    numerals: Bools


def analysed_sets(data: Path) -> Iterator[tuple[str, list[Path]]]:
    training = Corpora(data)

    def held_out(name: str, source: str) -> list[Path]:
        pieces = {data / name / p.name: with_analysis(training, p) for p in training.scores(name)}
        return [path for path, p in pieces.items() if p.source == source and is_for_validation(p)]

    yield "chorales-dev", corpora.paths(data, "chorales-dev")
    yield "textbook examples, held out", held_out("when-in-rome-more", "textbook")
    yield "songs, held out", held_out("when-in-rome", "songs")


def result(path: Path, settings: Settings) -> Result:
    score = spellwright.load(path)
    analysis, measures = spellwright.analyse(score, settings), score.notes.measures
    assert analysis.key_confidence is not None
    text = next(path.parent.glob("analysis.*")).read_text(encoding="utf-8")
    labelled = keys_by_measure(read_labels(text, measures, score.measure_numbers), measures)
    keys = np.array(list(map(number_of, analysis.local_keys))) == labelled
    return Result(keys, analysis.key_confidence, right_numerals(score, analysis, text))


def right_numerals(score: Score, analysis: Analysis, text: str) -> Bools:
    """At each eighth note: whether the key, the pitch classes and the bass are the analyst's."""
    entries = sorted(timed(text, score.notes.measures, score.measure_numbers), key=lambda e: e[0])
    found = find_progression(
        score.notes,
        score.signatures if analysis.settings.signatures == "keep" else None,
        analysis.corrections,
    )
    right = []
    for time in np.arange(entries[0][0], found.end[-1], 0.5) + 1e-4:
        _, key, figure = entries[np.searchsorted([onset for onset, _ in entries], time) - 1][1]
        at = np.searchsorted(found.onset, time) - 1
        if sound := notes_of(figure, key.mode):
            members = {(found.root[at] + m) % 12 for m in MEMBERS[QUALITIES[found.quality[at]]]}
            right.append(
                found.key[at] == number_of(key)
                and members == {(key.tonic + member) % 12 for member in sound.members}
                and found.bass[at] == (key.tonic + sound.bass) % 12
            )
    return np.array(right)


def print_bands(pooled: Result) -> None:
    for low, high in pairwise(BANDS):
        band = (pooled.confidence >= low) & (pooled.confidence < high)
        if band.any():
            stated, right = pooled.confidence[band].mean(), pooled.keys[band].mean()
            print(
                f"  from {low:.0%}: {band.sum()} measures, stated {stated:.1%}, right {right:.1%}"
            )


def print_sections(data: Path) -> None:
    pieces = corpora.pieces(data, "dcml-dev")
    settings = Settings(signatures="estimate", keys="sections")
    found = [SPELLERS["context"].spell(Task(piece.notes, settings)) for piece in pieces]
    local = counting.percent(map(counting.local_keys, pieces, [each.local_keys for each in found]))
    home = counting.percent(map(counting.global_key, pieces, [each.key for each in found]))
    print(f"dcml-dev, sections, blind: local key {local:.1f}, global key {home:.1f}")


def print_cadences(data: Path) -> None:
    """Matched by measure and kind. The tables give repeats and double bars, but no fermatas."""
    paths = [path for path in corpora.paths(data, "dcml-dev") if "mozart" in path.parts[-3]]
    right = named = labelled = 0
    for path in paths:
        piece, marked = dcml.read_piece(path), dcml.read_cadences(path)
        harmony = analyse_harmony(piece.notes, piece.signatures, piece.spellings, Corrections())
        found = {(c.measure, CADENCES[c.kind]) for c in harmony.cadences if c.kind in CADENCES}
        right += len(found & marked)
        named += len(found)
        labelled += len(marked)
    print(
        f"dcml-dev, {labelled} cadences in {len(paths)} movements by Mozart: "
        f"F {2 * right / (named + labelled):.1%}, found {right / labelled:.1%}, "
        f"right {right / max(named, 1):.1%}"
    )


def main(data: Path) -> None:
    sets = list(analysed_sets(data))
    for settings in (Settings(), Settings(signatures="estimate")):
        print(f"Signatures: {settings.signatures}")
        everything: list[Result] = []
        for name, paths in sets:
            own = [result(path, settings) for path in paths]
            keys, _, numerals = map(np.concatenate, zip(*own, strict=True))
            print(
                f"{name}, {len(own)} works: keys {keys.mean():.1%}, numerals {numerals.mean():.1%}"
            )
            everything += own
        print_bands(Result._make(map(np.concatenate, zip(*everything, strict=True))))
    print_sections(data)
    print_cadences(data)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of unpacked corpora")
    parser.add_argument("--cadences", action="store_true", help="measure the cadences alone")
    options = parser.parse_args()
    (print_cadences if options.cadences else main)(options.data)
