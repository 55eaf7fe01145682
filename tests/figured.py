"""Harmony homework for tests: block chords, with numerals and figures under them."""

import re
from dataclasses import replace

from spellwright.model.typed import Figure, FiguredBass, TypedNumeral
from tests.docstrings import score_of

_SIGNS = {"#": 1, "n": 0, "b": -1}


def chords(music, **options):
    """Open score, a chord to a beat, each from the bass up. `-` ties, and `C4+D4` are eighths."""
    voices = []
    for names in zip(*(chord.split(",") for chord in music.split()), strict=True):
        beats, last = [], None
        for name, following in zip(names, [*names[1:], ""], strict=True):
            halves = name.split("+")
            notes = [f"~{last}" if each == "-" else each for each in halves]
            last = notes[-1].lstrip("~")
            beats.append(" ".join(f"{each}:{1 / len(halves)}" for each in notes))
            beats[-1] += "~" * following.startswith("-")
        voices.append(" | ".join(" ".join(beats[at : at + 4]) for at in range(0, len(beats), 4)))
    return score_of(*reversed(voices), **options)


def _placed(score, line, step):
    for at, text in enumerate(line.split(";") if ";" in line else line.split()):
        if text.strip() not in ("", "."):
            yield (
                at * step,
                int(score.notes.measures.onset.searchsorted(at * step, "right")) - 1,
                text.strip(),
            )


def with_numerals(score, line, step=1.0, incomplete=False):
    """One to a step, parted by spaces or else by semicolons. A full stop is none."""
    typed = (
        TypedNumeral(onset, measure, 0, text, "lyrics", incomplete)
        for onset, measure, text in _placed(score, line, step)
    )
    return replace(score, numerals=tuple(typed))


def with_figures(score, line, step=1.0):
    r"""Such as "6/4 7/# 6\ 4+ _", where the last is a line."""
    staff = len(score.staves) - 1
    stacks = (
        FiguredBass(onset, step, measure, staff, tuple(map(_figure, text.split("/"))))
        for onset, measure, text in _placed(score, line, step)
    )
    return replace(score, figures=tuple(stacks))


def _figure(text):
    before, number, after, stroke, line = re.fullmatch(
        r"([#nb]?)(\d*)([#nb]?)([+\\]?)(_?)", text
    ).groups()
    return Figure(
        int(number) if number else None,
        _SIGNS.get(before or after),
        {"+": "plus", "\\": "back-slash", "": ""}[stroke],
        bool(after),
        "continue" if line else "",
    )
