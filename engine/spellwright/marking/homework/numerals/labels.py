"""The key labels among numerals, such as `G:`, `fis-Moll:` or `Sib majeur:`.

The names of every language are read at once. Only B has two meanings, since in German it is B♭.
"""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from spellwright.base.sentences import Sentence, say
from spellwright.musicxml.score import Score
from spellwright.musicxml.typed import CADENCE_LABEL
from spellwright.theory import pitch
from spellwright.theory.keys import Key
from spellwright.theory.names import Naming, measure_words, naming_in_use, note_name

B_NATURAL, B_FLAT = 5, -2
_SCALE = "(?:dor|phr|lyd|mix|aeo|loc|harm|mel)[a-z]*|blues"
_LABEL = re.compile(
    r"(?<![^\s/=(\[|,])(?P<tonic>[A-Za-zé]+?[b#♭♯]{0,2})[ -]?"
    rf"(?P<mode>(?i:major|minor|majeur|mineur|mayor|menor|maj|min|dur|moll|m|{_SCALE}))?\.? ?:"
)
_WITHOUT_COLON = re.compile(
    r"^(?!b )([A-Ga-g][b#♭♯]?(?: m(?:aj|in)or)?) (?=[b#h♭♯♮]?[IViv]|N|(?i:It|Fr|Ger|Cad)|Gr|K6)"
)
_CADENCE = re.compile(rf"\(?\b{CADENCE_LABEL}\b\)?")
_DASHES = str.maketrans("–—−_", "----", "()[]^")
_IN_WORDS = {
    "b": re.compile(r"[ -](flat|b[eé]mol)\b"),
    "#": re.compile(r"[ -](sharp|di[eè]se|sostenido)\b"),
}
_MEANS_B = {
    B_FLAT: re.compile(r"(h|[a-h]is|[cdfg]es|[ae]s) .*|.* (dur|moll)"),
    B_NATURAL: re.compile(r"[a-g][b#♭♯] .*|[a-g] (major|minor)"),
}
"""By what B means beside them: the labels that only German has, and only English."""
_NEAR = 4
"""In measures. So many from a label on show which B is meant."""


class Bs(NamedTuple):
    """What the labels B and b of one score mean."""

    by_measure: Mapping[int, int]
    guesses: tuple[Sentence, ...] = ()


def labelled(text: str, b: int) -> Iterator[tuple[Key | None, str]]:
    """Each stretch of a text, with the label before it. `b` is the spelling of a plain B.

    >>> [(str(key), rest) for key, rest in labelled("vi B: ii", B_FLAT)]
    [('None', 'vi '), ('Bb major', ' ii')]
    """
    text, key, start = _tidied(text), None, 0
    for found in _LABEL.finditer(text):
        if label := _key(found, b):
            yield key, text[start : found.start()]
            key, start = label, found.end()
    yield key, text[start:]


def bs_in(score: Score, naming: Naming) -> Bs:
    """The score's other labels decide, or else its music, so the window's language does not."""
    labels = [
        (each.measure, found)
        for each in score.numerals
        for found in _LABEL.finditer(_tidied(each.text))
        if _key(found, B_NATURAL)
    ]
    shown = {b for _, found in labels if (b := _b_beside(found))}
    usual = B_FLAT if naming_in_use(naming) == "german" else B_NATURAL
    by_measure, guesses = {}, []
    for measure, found in labels:
        if found["tonic"].lower() != "b":
            continue
        if b := _b_beside(found) or (min(shown) if len(shown) == 1 else None):
            by_measure[measure] = b
            continue
        stop = min([measure + _NEAR, *(later for later, _ in labels if later > measure)])
        by_measure[measure] = b = _b_of_music(score, range(measure, stop)) or usual
        if b != usual:
            guesses.append(_guess(b, measure_words(score.measure_numbers, measure)))
    return Bs(by_measure, tuple(guesses))


def _guess(b: int, measure: Sentence) -> Sentence:
    if b == B_FLAT:
        return say(
            "german-b",
            "In {measure}, the key label B was read in the German way, a semitone above A, "
            "since that fits the music.",
            measure=measure,
        )
    return say(
        "english-b",
        "In {measure}, the key label B was read in the English way, a semitone below C, "
        "since that fits the music.",
        measure=measure,
    )


def _tidied(text: str) -> str:
    """Without brackets or a cadence's name, with signs for words, and a colon after a label."""
    for sign, words in _IN_WORDS.items():
        text = words.sub(sign, text)
    return _WITHOUT_COLON.sub(r"\1: ", _CADENCE.sub("", text.translate(_DASHES)))


def _b_beside(label: re.Match[str]) -> int | None:
    words = " ".join(label.groups("")).lower()
    return next((b for b, labels in _MEANS_B.items() if labels.fullmatch(words)), None)


def _b_of_music(score: Score, measures: range) -> int | None:
    """The one that is written more often, or else that of a signature with sharps or flats."""
    lead = 0
    if score.spellings is not None:
        written = score.spellings[np.isin(score.notes.measure, measures)]
        lead = int(np.sum(written == B_NATURAL) - np.sum(written == B_FLAT))
    lead = lead or (score.signatures[measures.start] if score.signatures else 0)
    return B_NATURAL if lead > 0 else B_FLAT if lead else None


def _key(label: re.Match[str], b: int) -> Key | None:
    tonic, mode = label.groups("")
    spelling = b if tonic.lower() == "b" else _tonics().get(tonic.lower().replace("é", "e"))
    if spelling is None:
        return None
    if mode.lower() in ("", "blues"):
        minor = tonic.islower()
    else:  # A mode counts from the major or minor scale on its tonic.
        minor = mode != "M" and not mode.lower().startswith(("ma", "dur", "lyd", "mix"))
    return Key(spelling, "minor" if minor else "major")


@cache
def _tonics() -> dict[str, int]:
    namings: tuple[Naming, ...] = ("german", "solfege", "english")
    return {
        name: spelling
        for each in namings
        for spelling in range(pitch.FLATTEST, pitch.SHARPEST)
        for signs in [note_name(spelling, each).lower().replace("é", "e")]
        for name in (signs, signs.replace("♭", "b").replace("♯", "#"))
    }
