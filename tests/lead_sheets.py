"""Tiny lead sheets. Chords are written "Dm7 G7 | C6": those of a measure share it equally."""

import re
from dataclasses import replace

from spellwright.model.notes import ChordSymbol
from spellwright.theory.pitch import ascii_name, pitch_class
from tests.docstrings import score_of
from tests.scores import spelling

BLUES = "C7 | F7 | C7 | C7 | F7 | F7 | C7 | C7 | G7 | F7 | C7 | G7"
_SHAPES = {
    "": (0, 4, 1), "m": (0, -3, 1), "7": (0, 4, 1, -2), "m7": (0, -3, 1, -2), "M7": (0, 4, 1, 5),
    "ø7": (0, -3, -6, -2), "o7": (0, -3, -6, -9), "6": (0, 4, 1, 3), "9": (0, 4, 1, -2, 2),
    "7b9": (0, 4, 1, -2, -5), "7sus4": (0, -1, 1, -2), "13": (0, 4, 1, -2, 2, -1, 3),
}  # fmt: skip


def symbols(chords, fifths=0):
    for measure, text in enumerate(chords.split("|")):
        for at, word in enumerate(words := text.split()):
            root, kind, bass = re.fullmatch("([A-G][#b]?)([^/]*)/?(.*)", word).groups()
            root, bass = (spelling(each) + fifths for each in (root, bass or root))
            members = tuple(root + each for each in _SHAPES[kind])
            yield ChordSymbol(4 * (measure + at / len(words)), root, bass, members)


def lead_sheet(chords, tune=None, fifths=0):
    """Without a tune it has the symbols' roots. `fifths` transposes the symbols."""
    found = tuple(symbols(chords, fifths))
    score = score_of(tune or _music(found, lambda each: [(each.root, 60)]))
    return replace(score, notes=replace(score.notes, symbols=found))


def played(chords, fifths=0):
    """As block chords over their roots."""
    return _music(
        tuple(symbols(chords, fifths)),
        lambda each: [(each.bass, 36), *((member, 60) for member in each.members)],
    )


def _music(found, voicing):
    ends = [*(each.onset for each in found[1:]), found[-1].onset // 4 * 4 + 4]
    return " ".join(
        ",".join(ascii_name(note, low + pitch_class(note)) for note, low in voicing(each))
        + f":{end - each.onset}"
        + " |" * (end % 4 == 0 and each is not found[-1])
        for each, end in zip(found, ends, strict=True)
    )
