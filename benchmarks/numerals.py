"""How numerals and figures are marked: the analysts' and Bach's own, and slips planted in them.

python -m benchmarks.numerals DATA [SET...]

music21 says what each numeral means, and so whether a planted one is wrong. The sets `textbooks`
and `songs` are for development.
"""

import random
import re
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np

import spellwright
from benchmarks import corpora
from spellwright import Corrections, Key, Score
from spellwright.base.sentences import Sentence
from spellwright.harmony.analysing import analyse_harmony
from spellwright.marking.homework.numerals.figures import mark_figures
from spellwright.marking.homework.numerals.marking import MarkedNumerals, mark_numerals
from spellwright.model.notes import SLACK
from spellwright.model.typed import TypedNumeral
from spellwright.theory import pitch
from spellwright.theory.keys import alters
from training.data.romantext import notes_of, timed

SPACING = 5
"""One numeral, or one stack of figures, in so many is spoiled at a time."""
SONGS = 12
_PARTS = re.compile(r"([b#]?)([IV]+|[iv]+)(o|ø|\+|maj|)(\d*)((?:/.*)?)")
_DEGREES = {
    "major": ("I", "ii", "iii", "IV", "V", "vi", "viio"),
    "minor": ("i", "iio", "III", "iv", "V", "VI", "viio"),
}
_FIGURES = ("", "6", "64", "7", "65", "43", "42")


class Label(NamedTuple):
    """An analyst's numeral. `before` is all that is typed ahead of it: a pivot, and a key."""

    onset: float
    key: Key
    before: str
    figure: str


def labels_of(path: Path, score: Score) -> list[Label]:
    """As a student would type them, without RomanText's brackets and strokes."""
    text = next(path.parent.glob("analysis.*")).read_text(encoding="utf-8")
    entries = sorted(timed(text, score.notes.measures, score.measure_numbers), key=lambda e: e[0])
    labels, key = [], None
    for onset, group in groupby(entries, lambda each: each[0]):
        words = []
        for _, entry in group:
            if entry.key != key:
                key, tonic = entry.key, pitch.ascii_name(entry.key.tonic)
                words.append(f"{tonic.lower() if key.mode == 'minor' else tonic}:")
            figure = re.sub(r"\[.*?\]|(?<=\d)/(?=\d)", "", entry.figure).replace("/o", "ø")
            words.append(figure)
        assert key
        if notes_of(words[-1], key.mode):
            labels.append(Label(onset, key, " ".join(words[:-1]), words[-1]))
    return labels


def marked(score: Score, labels: list[Label]) -> MarkedNumerals:
    measures = score.notes.measures.at(np.array([each.onset for each in labels])).tolist()
    typed = tuple(
        TypedNumeral(each.onset, measure, 0, f"{each.before} {each.figure}".strip(), "lyrics")
        for each, measure in zip(labels, measures, strict=True)
    )
    assert score.spellings is not None
    work = replace(score, numerals=typed, figures=())
    harmony = analyse_harmony(score.notes, score.signatures, score.spellings, Corrections())
    return mark_numerals(work, score.spellings, None, None, "numerals", "english", harmony)


def slips(label: Label) -> dict[str, list[str]]:
    """What students write instead, by kind."""
    if not (found := _PARTS.fullmatch(label.figure)):
        return {}
    accidental, roman, sign, figure, target = found.groups()
    degrees, seventh = _DEGREES[label.key.mode], figure not in _FIGURES[:3]
    qualities = [roman.upper(), roman.lower(), roman.lower() + "o"]
    return {
        "degree": [each.replace("o", "ø" if seventh else "o") + figure for each in degrees],
        "quality": [accidental + each + figure + target for each in qualities],
        "figures": [
            accidental + roman + own + each + target
            for each in _FIGURES
            for own in [sign if each in _FIGURES[3:] else {"ø": "o", "maj": ""}.get(sign, sign)]
        ],
        "target": [
            f"{roman}{sign}{figure}/{each}" for each in degrees[1:6] if target and "o" not in each
        ],
    }


def is_wrong(figure: str, label: Label, end: float, score: Score) -> bool:
    """It is not the analyst's chord, nor one that the notes spell at any moment under it."""
    planted, right = (notes_of(each, label.key.mode) for each in (figure, label.figure))
    assert right and score.spellings is not None
    if not planted or (planted.members, planted.bass) == (right.members, right.bass):
        return False
    if figure.startswith("V64") and right.bass == planted.root:
        return False  # Many books name the cadential six-four so.
    notes = score.notes
    for time in {label.onset, *notes.onset[(notes.onset > label.onset) & (notes.onset < end)]}:
        rows = np.flatnonzero((notes.onset < time + SLACK) & (notes.release > time + SLACK))
        heard = (score.spellings[rows[np.argsort(notes.midi[rows])]] - label.key.tonic).tolist()
        if heard[:1] == [planted.bass] and set(heard) == planted.members:
            return False
    return True


def planted(
    score: Score, labels: list[Label], first: int, rng: random.Random
) -> Iterator[tuple[int, str, str]]:
    """The index, the kind and the wrong numeral."""
    ends = [*(each.onset for each in labels[1:]), float(score.notes.measures.barlines[-1])]
    for at in range(first, len(labels), SPACING):
        wrong = {
            kind: found
            for kind, figures in slips(labels[at]).items()
            if (found := [f for f in figures if is_wrong(f, labels[at], ends[at], score)])
        }
        if wrong:
            kind = rng.choice(sorted(wrong))
            yield at, kind, rng.choice(wrong[kind])


def _at(findings: tuple[spellwright.Finding, ...]) -> set[float]:
    return {round(each.onset, 4) for each in findings if each.written_numeral}


def measure_numerals(name: str, paths: list[Path]) -> None:
    count, rng = Counter[str](), random.Random(0)
    for path in paths:
        score = spellwright.load(path)
        labels = labels_of(path, score)
        result = marked(score, labels)
        wrong, doubted = _at(result.mistakes), _at(result.doubts) - _at(result.mistakes)
        count.update(numerals=len(labels), wrong=len(wrong), doubted=len(doubted))
        count.update(missing=sum(each.kind == "missing" for each in result.mistakes))
        for first in rng.sample(range(SPACING), 2):
            chosen, spoiled = list(planted(score, labels, first, rng)), labels.copy()
            for at, _, figure in chosen:
                spoiled[at] = labels[at]._replace(figure=figure)
            caught = _at(marked(score, spoiled).mistakes)
            for at, kind, _ in chosen:
                found = round(labels[at].onset, 4) in caught
                count.update([kind, "all", *[f"{kind} caught", "all caught"] * found])
    total = count["numerals"]
    accepted = total - count["wrong"] - count["doubted"]
    print(
        f"{name}: {total} numerals, {accepted / total:.1%} accepted, "
        f"{count['doubted'] / total:.1%} doubted, {count['wrong'] / total:.1%} called mistakes; "
        f"{count['missing']} chords called unnamed"
    )
    for kind in ("all", "degree", "quality", "figures", "target"):
        share = count[f"{kind} caught"] / (count[kind] or 1)
        print(f"  planted, {kind}: {count[kind]}, {share:.1%} called mistakes")


def with_wrong_notes(score: Score, rng: random.Random) -> tuple[Score, list[int]]:
    """Upper notes that last through their figures, moved by a step or by an accidental.

    The new note is one that no voice has under that bass note.
    """
    assert score.spellings is not None and score.signatures
    notes, rows = score.notes, []
    spellings, midi = score.spellings.copy(), notes.midi.copy()
    untied = np.bincount(notes.struck_row, minlength=len(notes)) == 1
    for stack in score.figures[rng.randrange(SPACING) :: SPACING]:
        end = stack.onset + stack.length
        under = np.flatnonzero((notes.onset < end - SLACK) & (notes.release > stack.onset + SLACK))
        whole = (notes.onset[under] == stack.onset) & (notes.release[under] > end - SLACK)
        upper = (midi[under] - midi[under].min(initial=127)) % 12 > 0
        choices = []
        for row in under[whole & upper & untied[under]].tolist():
            own, scale = int(spellings[row]), alters(score.signatures[stack.measure])
            letters = (pitch.letter(own + 2), pitch.letter(own - 2))
            others = [pitch.from_letter(each, scale[each]) for each in letters]
            others.append(own - 7 if own - score.signatures[stack.measure] > 2 else own + 7)
            choices += [(row, each) for each in others if each not in spellings[under]]
        if choices:
            row, spelling = rng.choice(choices)
            midi[row] += (pitch.pitch_class(spelling) - midi[row] + 6) % 12 - 6
            spellings[row] = spelling
            rows.append(row)
    return replace(score, notes=replace(notes, midi=midi), spellings=spellings), rows


def measure_figures(data: Path) -> None:
    count, rng = Counter[str](), random.Random(0)
    for path in sorted((data / "figured-bass").glob("*.musicxml")):
        score = spellwright.load(path)
        assert score.spellings is not None
        result = mark_figures(score, score.spellings, score, "english")
        count.update(judged=result.judged, agreeing=result.agreeing)
        for each in result.mistakes:
            kind = each.reason.parts[0].kind if isinstance(each.reason, Sentence) else ""
            count[kind] += 1
        spoiled, rows = with_wrong_notes(score, rng)
        assert spoiled.spellings is not None
        found = mark_figures(spoiled, spoiled.spellings, spoiled, "english").mistakes
        count.update(planted=len(rows), caught=len({each.row for each in found} & set(rows)))
    stacks, unsounded, outside = (
        count[k] for k in ("judged", "unsounded-figure", "outside-figures")
    )
    print(
        f"figured-bass: {stacks} stacks, {count['agreeing'] / stacks:.1%} with no remark, "
        f"{1 - (unsounded + outside) / stacks:.1%} with no mistake\n"
        f"  mistakes: {unsounded} figures that no voice has, {outside} notes outside the figures, "
        f"{count['outside-triad']} over an unfigured bass\n"
        f"  planted notes: {count['planted']}, {count['caught'] / count['planted']:.1%} named"
    )


def paths_of(data: Path, name: str) -> list[Path]:
    if name == "textbooks":
        return sorted((data / "when-in-rome-more/Corpus/Textbooks").glob("**/score.mxl"))
    if name == "songs":
        return random.Random(0).sample(corpora.paths(data, "when-in-rome"), SONGS)
    return corpora.paths(data, name)


def main(data: Path, names: list[str]) -> None:
    for name in names or ["chorales-dev", "figured-bass"]:
        if name == "figured-bass":
            measure_figures(data)
        else:
            measure_numerals(name, paths_of(data, name))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
