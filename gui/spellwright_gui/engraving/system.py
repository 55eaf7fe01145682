"""What the engraver is asked, and what it hands back: lines of music, as plain data.

Lengths are in Verovio's units, in which a staff space is `SPACE`. The y axis points down.
"""

import pickle
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

SPACE = 180.0
CLEF_WIDTH = 3.5 * SPACE

Outline = list[tuple[str, tuple[float, ...]]]
"""Steps M, L, C and Z as in SVG, with absolute coordinates."""
Signs = int | tuple[tuple[str, float], ...]


class Box(NamedTuple):
    """A rectangle by its sides."""

    left: float
    top: float
    right: float
    bottom: float


def union(boxes: Sequence[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


class Shape(NamedTuple):
    """An outline with its stroke and fill, such as a slur or a beam."""

    outline: Outline
    stroke: float
    filled: bool
    dashes: tuple[float, ...]


class Glyph(NamedTuple):
    """A sign of the music font, which has 1000 units to the em before `scale`."""

    code: int
    x: float
    y: float
    scale: float
    angle: float = 0.0


class Run(NamedTuple):
    """Some text in one size and style."""

    text: str
    size: float
    bold: bool = False
    italic: bool = False


class Text(NamedTuple):
    """A line of runs on a baseline."""

    x: float
    y: float
    anchor: float
    """The share of the width that lies left of x."""
    runs: list[Run]


@dataclass
class Ink:
    """Everything that is drawn in a system."""

    lines: dict[float, list[tuple[float, ...]]] = field(default_factory=dict)
    """Plain straight lines by thickness, since one call can draw them all."""
    shapes: list[Shape] = field(default_factory=list)
    glyphs: list[Glyph] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    heads: dict[int, Box] = field(default_factory=dict)
    """Where each row's notehead is."""
    note_glyphs: dict[int, list[int]] = field(default_factory=dict)
    """Each row's notehead and accidental, as indices into `glyphs`."""

    def packed(self) -> bytes:
        return zlib.compress(pickle.dumps(self), 1)


@dataclass(frozen=True, eq=False)
class System:
    """One engraved line of music."""

    measures: range
    edges: tuple[float, ...]
    """The x of each measure's left edge, and then of the last one's right edge."""
    box: Box
    """Holds all of the ink."""
    staves: Box
    ceiling: float
    """The top of the ink, not counting the opening clef and the measure number over it."""
    packed_ink: bytes = field(repr=False)
    """Packed, so that a whole symphony takes little memory and no garbage collector's time."""

    def ink(self) -> Ink:
        ink: Ink = pickle.loads(zlib.decompress(self.packed_ink))
        return ink

    def measure_box(self, measure: int) -> Box:
        at = self.measures.index(measure)
        return self.staves._replace(left=self.edges[at], right=self.edges[at + 1])


@dataclass(frozen=True, kw_only=True)
class Job:
    """An excerpt to engrave, and the systems that are wanted of it."""

    xml: str
    """An excerpt, as `spellwright.musicxml.patching.drawing` writes it."""
    measure_names: Mapping[int, str]
    """The score's own number for each measure of the excerpt, by index."""
    staff_signatures: Mapping[int, Mapping[int, Signs]]
    octave_lines: Sequence[tuple[int, int, str, str, int, float | None]] = ()
    half_ties: Sequence[tuple[int, int, str]] = ()
    clefs: Sequence[tuple[int, int, str | None, str, int, int]] = ()
    heights: Mapping[str, int] = field(default_factory=dict)
    gaps: frozenset[int] = frozenset()
    """These six are the drawing's, as plain data."""
    figure_line: str
    """The sign that stands for a figure's line of continuation."""
    unseen: tuple[str, ...]
    """Pieces of text that only take up room."""
    wanted: range
    """The measures whose systems are wanted. The rest of the excerpt is only context."""
    keep_breaks: bool
    """Whether lines break only where the XML says, or also where they are full."""
    width: float
    seconds: float
    """The time limit."""
