"""A score's own Roman numerals and figured bass, as they were typed.

Times are in quarter notes from the start, and measures and staves count as in the note table.
"""

from typing import Literal, NamedTuple

NumeralSource = Literal["function", "numeral", "lyrics", "words", "sibelius"]
Stroke = Literal["", "slash", "back-slash", "vertical", "plus"]
Line = Literal["", "start", "continue", "stop"]


class TypedNumeral(NamedTuple):
    """An entry in a line of numerals. It need not be a numeral itself."""

    onset: float
    measure: int
    staff: int
    text: str
    """With the figures of other verses joined to it, and Sibelius's keystrokes as figures."""
    source: NumeralSource
    incomplete: bool = False
    """Whether the program that wrote the file may have dropped a seventh, a ° or a /V."""


class Figure(NamedTuple):
    """An interval above the written bass. One that is empty only keeps a place in its stack."""

    number: int | None = None
    """None for an accidental alone, which is the third's, and for a line alone."""
    accidental: int | None = None
    """As printed: 1 for a sharp, 0 for a natural, -1 for a flat."""
    stroke: Stroke = ""
    after: bool = False
    """Whether the accidental follows the number."""
    line: Line = ""


class FiguredBass(NamedTuple):
    """One stack of figures. Several may follow each other under one bass note."""

    onset: float
    length: float
    measure: int
    staff: int
    figures: tuple[Figure, ...]
    """From the top down."""
    bracketed: bool = False
