"""Is each slip that is planted in a dictation found once, at its place?

python -m benchmarks.dictation DATA [SET [EVERY_NTH]]

The tunes are the first notes of chorales' sopranos. Each gets every slip, one at a time.
"""

import random
import sys
import tempfile
from collections import Counter
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

import spellwright
from spellwright.theory import pitch
from spellwright.theory.keys import alters

_NOTES = 24
_UNITS = 8
"""To the quarter note."""
_MEASURE = 4 * _UNITS
_SIGNS = {-2: "__", -1: "_", 0: "=", 1: "^", 2: "^^"}
SLIPS = {
    "wrong note": "wrong-note", "a step from here": "shifted", "a third for a while": "shifted",
    "an octave from here": "octave", "a beat too long": "wrong-rhythm",
    "a rest put in": "wrong-rhythm", "a silent measure": "wrong-rhythm", "a note left out": "",
    "another signature": "signature", "barlines": "barlines",
}  # fmt: skip
"""With the name that the finding should have."""


class Note(NamedTuple):
    step: int | None
    """Lines and spaces above C0. None for a rest."""
    alter: int
    length: int


class Tune(NamedTuple):
    notes: list[Note]
    signature: int
    upbeat: int = 0


def planted(tune: Tune, slip: str, rng: random.Random) -> tuple[Tune, float]:
    """The student's version, and the onset at which the slip should be found."""
    notes, at = list(tune.notes), rng.randrange(3, len(tune.notes) - 5)
    note, sign = notes[at], rng.choice((1, -1))
    onset = sum(each.length for each in notes[:at])

    def move(stop: int, rise: int) -> None:
        for index, (step, alter, length) in enumerate(notes[at:stop], at):
            assert step is not None
            in_key = alters(tune.signature)[pitch.SCALE[(step + rise) % 7]]
            notes[index] = Note(step + rise, in_key if rise % 7 else alter, length)

    if slip == "wrong note":
        move(at + 1, 2 * sign)
    elif slip == "a step from here":
        move(len(notes), sign)
    elif slip == "a third for a while":
        move(at + 5, 2 * sign)
    elif slip == "an octave from here":
        move(len(notes), 7 * sign)
    elif slip == "a beat too long":
        notes[at] = note._replace(length=note.length + _UNITS)
    elif slip == "a note left out":
        del notes[at]
    elif slip == "another signature":
        return tune._replace(signature=tune.signature + sign), 0
    elif slip == "barlines":
        starts = np.cumsum([each.length for each in notes])
        return tune._replace(upbeat=_UNITS), starts[starts % _MEASURE == 0][0] / _UNITS
    else:
        rest = _UNITS if slip == "a rest put in" else _MEASURE
        notes.insert(at, Note(None, 0, rest))
        onset += rest
    return tune._replace(notes=notes), onset / _UNITS


def score_of(tune: Tune, path: Path) -> spellwright.Score:
    words, left = [], tune.upbeat or _MEASURE
    for step, alter, whole in tune.notes:
        name, length = "z", whole
        if step is not None:
            octaves = step // 7 - 4
            name = _SIGNS[alter] + pitch.SCALE[step % 7] + "'" * octaves + "," * -octaves
        while length:
            part = min(length, left)
            length, left = length - part, left - part
            words.append(f"{name}{part}" + "-" * bool(length and step) + " |" * (not left))
            left = left or _MEASURE
    head = f"X:1\nM:4/4\nL:1/{_MEASURE}\nK:{pitch.ascii_name(tune.signature)}\n"
    path.write_text(head + " ".join(words) + "\n", encoding="utf-8")
    return spellwright.load(path)


def tune_of(score: spellwright.Score) -> Tune:
    assert score.spellings is not None and score.signatures
    notes = score.notes
    rows = np.flatnonzero(notes.struck & (notes.staff == 0) & ~notes.grace)
    tops = list({notes.onset[row]: row for row in rows}.values())[: _NOTES + 1]
    return Tune(
        [
            Note(
                pitch.staff_step(int(score.spellings[row]), int(notes.midi[row])),
                pitch.accidental(int(score.spellings[row])),
                round((notes.onset[after] - notes.onset[row]) * _UNITS),
            )
            for row, after in pairwise(tops)
        ],
        score.signatures[0],
    )


def outcome(tune: Tune, slip: str, rng: random.Random, folder: Path) -> str:
    student, onset = planted(tune, slip, rng)
    score, model = score_of(student, folder / "student.abc"), score_of(tune, folder / "model.abc")
    first, *others = spellwright.proofread(score, reference=model, task="dictation").mistakes or [
        None
    ]
    if first is None or others:
        return "more than once" if others else "missed"
    # A note that is left out has its place in the model answer.
    place = model.notes.onset[first.reference_row] if first.row is None else first.onset
    return "found" if (first.slip, place) == (SLIPS[slip], onset) else "once, elsewhere"


def main(data: str, name: str = "chorales-dev", nth: str = "1") -> None:
    paths = sorted(p for p in Path(data, name).rglob("*") if p.suffix in (".mxl", ".musicxml"))
    tunes = [tune_of(spellwright.load(path)) for path in paths[:: int(nth)]]
    with tempfile.TemporaryDirectory() as scratch:
        for slip in SLIPS:
            rng = random.Random(slip)
            print(slip, dict(Counter(outcome(tune, slip, rng, Path(scratch)) for tune in tunes)))


if __name__ == "__main__":
    main(*sys.argv[1:])
