"""How counts, shares and numerals are worded, in both windows."""

import re

from spellwright.base.languages import CUSTOMS, spoken
from spellwright.base.sentences import Sentence, number, say, say_count

_NUMERAL = re.compile(r"\b(?:[IViv]+|N|Cad|It|Fr|Ger)[°ø+M]*\d*(?:/[♭♯]?[IVivN]+)?(?!\w)")
_RAISED, _LOWERED = str.maketrans("+234567", "⁺²³⁴⁵⁶⁷"), str.maketrans("2345", "₂₃₄₅")


def counts_of(mistakes: int, doubts: int) -> Sentence:
    """Such as "3 mistakes, 1 doubt"."""
    found = say("no-mistakes", "No mistakes")
    if mistakes:
        found = say_count("mistakes", "{count:,} mistake", "{count:,} mistakes", mistakes)
    if not doubts:
        return found
    return say_count(
        "doubts", "{mistakes}, {count:,} doubt", "{mistakes}, {count:,} doubts", doubts,
        mistakes=found,
    )  # fmt: skip


def count_of_notes(count: int) -> Sentence:
    return say_count("notes", "{count:,} note", "{count:,} notes", count)


def whose_numerals() -> Sentence:
    return say(
        "grey-numerals", "The upper numerals are the score’s own, and the grey ones Spellwright’s."
    )


def percentage(share: float) -> str:
    """Only a perfect score reads 100%."""
    return number(1, ".0%") if share == 1 else number(min(share, 0.9999), ".2%")


def mark_text(percent: float) -> str:
    """Rounded down, as in marks.csv."""
    return number(percent) + CUSTOMS[spoken()].percent


def with_raised_figures(text: str) -> str:
    """V⁷/V for V7/V, which is also kept on one line."""

    def figures(found: re.Match[str]) -> str:
        return found[1].translate(_RAISED) + found[2].translate(_LOWERED)

    def numeral(found: re.Match[str]) -> str:
        return re.sub(r"(\+?\d)(\d?)", figures, found[0]).replace("/", "/\N{WORD JOINER}")

    return _NUMERAL.sub(numeral, text)
