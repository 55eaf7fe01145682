"""Roman numerals as text, both ways. docs/reasons.md lists the conventions."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal, NamedTuple

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say
from spellwright.harmony.naming.added_figures import (
    SUSPENSIONS,
    AddedNote,
    Figures,
    read_figures,
    written_figures,
)
from spellwright.theory import pitch
from spellwright.theory.chords import MEMBERS, Quality
from spellwright.theory.keys import Key, Mode

NEAPOLITAN, LOWERED_SIXTH = -5, -4
"""Fifths above the tonic."""
_ROMANS = ("I", "II", "III", "IV", "V", "VI", "VII")
_SIXTH, _SEVENTH = 5, 6
"""Places in `_ROMANS`."""
FIGURES = {3: ("", "6", "64"), 4: ("7", "65", "43", "42")}
"""By the number of members, for each inversion."""
_SAME_FIGURES = {"53": "", "63": "6", "2": "42", "753": "7", "653": "65", "643": "43", "642": "42"}
_SIGNS: dict[Quality, str] = {
    "diminished": "°",
    "augmented": "+",
    "major seventh": "M",
    "half-diminished seventh": "ø",
    "diminished seventh": "°",
}
_PLAIN_SIGNS = {
    "♭": "b", "♯": "#", "°": "o", "dim": "o", "/o": "ø", "Ø": "ø", "%": "ø", "aug": "+",
    "maj": "M", "Δ": "M", "∅": "ø", "⌀": "ø", "Gr": "Ger", "K6": "Cad6",
    "–": "-", "−": "-", "(": "", ")": "", ",": "",
}  # fmt: skip
BRITISH = re.compile(r"(?<=[IViv])([oø+M]?)(7?)([a-d])(7?)(?=/|$)")
"""The letter names the member in the bass: Ib is I6, and V7d is V42."""
AUGMENTED_SIXTHS: dict[Quality, tuple[str, ...]] = {
    "Italian sixth": ("It+6", "It64", "It°3"),
    "French sixth": ("Fr+6", "Fr42", "Fr7", "Fr°3"),
    "German sixth": ("Ger+6", "Ger43", "Ger42", "Ger°3"),
}
"""For each member in the bass."""
_ROMANTEXT_SIXTHS = {
    "It+6": "It6", "It°3": "It53", "Fr+6": "Fr43", "Fr°3": "Fr65", "Ger+6": "Ger65", "Ger°3": "Ger7"
}  # fmt: skip
_CHORD = re.compile(r"([b#]?)(VII|VI|V|IV|III|II|I|vii|vi|v|iv|iii|ii|i|N)([oø+M]?)(.*)")
_INVERTED = re.compile(r"([♭♯]*[IViv]+[°ø+M]?)(7?/?\d+-\d+|(?:64|65|6|43|42)(?!\d))")


class SpelledChord(NamedTuple):
    """What a numeral means in a key. The root and the bass are spellings."""

    root: int
    quality: Quality
    bass: int


@dataclass(frozen=True)
class Numeral:
    """A chord relative to a key."""

    degree: int
    """Fifths from the tonic to the root. With a target, from the target's tonic."""
    quality: Quality
    inversion: int = 0
    target: Key | None = None
    """The tonicized key, with its tonic in fifths from the real one."""
    name: Literal["Cad", "N"] | None = None
    added: tuple[AddedNote, ...] = ()
    suspension: str = ""
    """Figures that move, such as the 4-3 of V4-3."""

    def chord(self, key: Key) -> SpelledChord:
        root = key.tonic + self.degree + (self.target.tonic if self.target else 0)
        return SpelledChord(root, self.quality, root + MEMBERS[self.quality][self.inversion])


def read_numeral(text: str, key: Key) -> SpelledChord:
    """The chord that a numeral names. It may be typed in plain letters, as in `viio6/5/V`."""
    return parsed(text, key.mode).chord(key)


def roman_text(text: str, key: Key) -> str:
    """A numeral as RomanText has it, so that music21 reads the same chord."""
    return written(parsed(text, key.mode), key.mode, for_romantext=True)


def uninverted(text: str) -> str:
    """V7/V for V65/V, and V for V4-3. Chords that are known by their bass stay as they are."""
    found = _INVERTED.match(text)
    if found is None:
        return text
    figure = SUSPENSIONS[found[2]][0] if found[2] in SUSPENSIONS else found[2]
    return found[1] + "7" * (figure in FIGURES[4]) + text[found.end() :]


@cache
def written(numeral: Numeral, mode: Mode, for_romantext: bool = False) -> str:
    """As in a textbook, unless it is for RomanText."""
    quality, target = numeral.quality, numeral.target
    figure = FIGURES[len(MEMBERS[quality])][numeral.inversion]
    inner = target.mode if target else mode
    if not for_romantext:
        figures = Figures(figure, numeral.added, numeral.suspension)
        figure = written_figures(figures, numeral.degree == 1 and mode == "minor" and not target)
    if quality in AUGMENTED_SIXTHS:
        text = AUGMENTED_SIXTHS[quality][numeral.inversion]
        text = _ROMANTEXT_SIXTHS.get(text, text) if for_romantext else text
    elif numeral.name == "Cad" or (numeral.name and not for_romantext):
        text = numeral.name + figure
    else:
        roman = _roman(numeral.degree, _has_minor_third(quality), inner, for_romantext)
        sign = _SIGNS.get(quality, "")
        if for_romantext and quality == "dominant seventh" and roman != "V":
            sign = "d"  # Without it, the seventh would be the key's own.
        text = roman + sign + figure
        if for_romantext and quality in ("major seventh", "minor seventh"):
            seventh = numeral.degree + MEMBERS[quality][3] + 3 * (inner == "minor")
            if (sharps := pitch.accidental(seventh)) > 0:
                text += f"[{'#' * sharps}7]"
            elif sharps < -(quality == "minor seventh"):  # music21 lowers that one once by itself.
                text += f"[{'b' * -sharps}7]"
        if for_romantext:
            text += _in_brackets(numeral, inner)
    if target == Key(NEAPOLITAN, "major") and not for_romantext:
        text += "/N"
    elif target:
        text += "/" + _roman(target.tonic, target.mode == "minor", mode, for_romantext)
    if for_romantext:
        return text.translate(str.maketrans("♭♯°", "b#o")).replace("M", "maj")
    return text


def _in_brackets(numeral: Numeral, mode: Mode) -> str:
    """RomanText's added notes. Their signs count from the major or the natural minor scale."""
    text = "[no3]" * any(each.way == "sus" for each in numeral.added)
    for number, fifths, _ in numeral.added:
        sharps = pitch.accidental(numeral.degree + fifths + 3 * (mode == "minor"))
        text += f"[add{'#' * sharps}{'b' * -sharps}{number}]"
    return text


def in_plain_letters(text: str) -> str:
    """
    >>> in_plain_letters("vii°⁶₅ of V")
    'viio65/V'
    """
    words = unicodedata.normalize("NFKC", text.replace("˚", "o")).split()
    plain = re.sub(r"of(?=[b#♭♯]?[IViv])", "/", "".join(words))
    for sign, letter in _PLAIN_SIGNS.items():
        plain = plain.replace(sign, letter)
    return plain


def with_figures(plain: str) -> str:
    """
    >>> with_figures("Ic"), with_figures("V7d/IV")
    ('I64', 'V42/IV')
    """

    def figured(found: re.Match[str]) -> str:
        sign, before, letter, after = found.groups()
        seventh = before or after or letter == "d" or sign == "ø"
        return sign + FIGURES[4 if seventh else 3]["abcd".index(letter)]

    return BRITISH.sub(figured, plain)


def parsed(text: str, mode: Mode) -> Numeral:
    plain = with_figures(in_plain_letters(text))
    first, *targets = re.sub(r"(?<=\d)/(?=\d)", "", plain).split("/")
    try:
        target = None
        for name in reversed(targets):
            triad = _chord(name, target.mode if target else mode)
            if triad.quality not in ("major", "minor") or name[-1].isdigit() or triad.added:
                raise ValueError(name)
            tonic = triad.degree + (target.tonic if target else 0)
            target = Key(tonic, "major" if triad.quality == "major" else "minor")
        own = _chord(first, target.mode if target else mode, applied=bool(target))
        if target and abs(target.tonic) > pitch.ENHARMONIC:
            raise ValueError(target)
    except ValueError:
        raise SpellwrightError(
            say(
                "bad-numeral",
                "“{text}” is not a numeral that can be read: write one such as ii6, V65/V, viio7, "
                "bVI, IVM7, N6, Ger+6, Cad64, V9, Iadd6, V7sus4 or V4-3.",
                text=text,
            )
        ) from None
    return replace(own, target=target)


def _has_minor_third(quality: Quality) -> bool:
    return MEMBERS[quality][1] < 0


def _roman(degree: int, lower_case: bool, mode: Mode, for_romantext: bool) -> str:
    step = 4 * degree % 7
    alter = pitch.accidental(degree + 3 * (mode == "minor"))
    if mode == "minor" and lower_case and step in (_SIXTH, _SEVENTH):
        # Lower case alone means the raised degree. Textbooks still mark the raised sixth.
        alter -= step == _SEVENTH or for_romantext or alter < 1
    roman = _ROMANS[step]
    return "♯" * alter + "♭" * -alter + (roman.lower() if lower_case else roman)


def _chord(text: str, mode: Mode, applied: bool = False) -> Numeral:
    """One without a target. Raises ValueError."""
    if text.lower() in ("cad", "cad64"):
        return Numeral(0, mode, 2, name="Cad")
    for quality, names in AUGMENTED_SIXTHS.items():
        country = names[0].removesuffix("+6")
        for inversion, name in enumerate(names):
            forms = [name.replace("°", "o"), _ROMANTEXT_SIXTHS.get(name, name)]
            forms += [country, f"{country}6"] * (inversion == 0)
            if text.lower() in map(str.lower, forms):
                return Numeral(LOWERED_SIXTH, quality, inversion)
    found = _CHORD.fullmatch(text)
    if not found or (found[2] == "N" and found[1]):
        raise ValueError(text)
    accidental, roman, sign, rest = found.groups()
    minor_dominant = mode == "minor" and roman in ("V", "v") and not (accidental or applied)
    figure, added, suspension = read_figures(rest, minor_dominant)
    figure = _SAME_FIGURES.get(figure, figure) or ("7" if sign == "ø" else "")
    size = 3 if figure in FIGURES[3] else 4
    fitting = (
        quality
        for quality, members in MEMBERS.items()
        if len(members) == size
        and _SIGNS.get(quality, "").replace("°", "o") == sign
        and (_has_minor_third(quality) == roman.islower() or sign in ("o", "ø", "+"))
    )
    chosen, inversion = next(fitting, None), FIGURES[size].index(figure)
    if chosen is None:
        raise ValueError(text)
    if roman == "N":
        return Numeral(NEAPOLITAN, chosen, inversion, None, "N", added, suspension)
    step = _ROMANS.index(roman.upper())
    alter = {"#": 1, "b": -1, "": 0}[accidental]
    if mode == "minor" and step in (_SIXTH, _SEVENTH):
        alter = max(alter, 0) if accidental else _has_minor_third(chosen)
    flattest = -4 if mode == "minor" else -1
    degree = flattest + (2 * step - flattest) % 7 + 7 * alter
    return Numeral(degree, chosen, inversion, added=added, suspension=suspension)
