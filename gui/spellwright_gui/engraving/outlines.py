"""SVG path data, and the outlines and measurements of the music font that Verovio ships."""

import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from spellwright.base.sentences import say
from spellwright_gui.engraving.system import Box, Glyph, Ink, Outline, union

MUSIC_FONT = "Leipzig"
GLYPH_SCALE = 4 / 1000
"""From the font's units to staff spaces."""
TREBLE_CLEF, BASS_CLEF = 0xE050, 0xE062
WHOLE_NOTE, BLACK_NOTEHEAD = 0xE0A2, 0xE0A4
ACCIDENTALS = {-3: 0xE266, -2: 0xE264, -1: 0xE260, 0: 0xE261, 1: 0xE262, 2: 0xE263, 3: 0xE265}
_SHARP_STEPS, _FLAT_STEPS = (4, 1, 5, 2, -1, 3, 0), (0, 3, -1, 2, -2, 1, -3)
_FALLBACK_FONT = "Bravura"
_STEP = re.compile(r"([MLHVCSZ])([^MLHVCSZ]*)", re.IGNORECASE)
_NUMBER = re.compile(r"-?\d*\.?\d+(?:e[-+]?\d+)?")
_ARGUMENTS = {"M": 2, "L": 2, "H": 1, "V": 1, "C": 6, "S": 4}


class Metrics(NamedTuple):
    """A glyph's font, bounds and width."""

    font: str
    box: Box
    advance: float


def verovio_data() -> Path:
    """Found without importing Verovio, which only the child process loads."""
    package = find_spec("verovio")
    if package is None or package.origin is None:
        raise ModuleNotFoundError(say("engraver-fault", "Verovio is not installed."))
    return Path(package.origin).parent / "data"


def numbers(text: str) -> list[float]:
    return list(map(float, _NUMBER.findall(text)))


def read_path(data: str) -> Outline:
    outline: Outline = []
    x = y = 0.0
    start = (x, y)
    for letter, arguments in _STEP.findall(data):
        step = letter.upper()
        if step == "Z":
            outline.append((step, ()))
            x, y = start
            continue
        values, count = numbers(arguments), _ARGUMENTS[step]
        for at in range(0, len(values) - count + 1, count):
            origin = (x, y) if letter.islower() else (0.0, 0.0)
            if step == "H":
                points = [origin[0] + values[at], y]
            elif step == "V":
                points = [x, origin[1] + values[at]]
            else:
                points = [values[at + i] + origin[i % 2] for i in range(count)]
            if step == "S":
                before = outline[-1][1][2:4] if outline[-1][0] == "C" else (x, y)
                points = [2 * x - before[0], 2 * y - before[1], *points]
            x, y = points[-2:]
            if step == "M" and at == 0:
                start = (x, y)
                outline.append(("M", start))
            else:
                outline.append(("C" if len(points) == 6 else "L", tuple(points)))
    return outline


def bounds(outline: Outline) -> Box:
    """Curves are sampled, since a slur's control points lie well outside it."""
    xs: list[float] = []
    ys: list[float] = []
    for step, points in outline:
        for axis, values in enumerate((xs, ys)):
            if step == "C":
                a, (b, c, d) = values[-1], points[axis::2]
                values += [
                    (1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d
                    for t in (0.2, 0.35, 0.5, 0.65, 0.8, 1.0)
                ]
            else:
                values += points[axis::2]
    return Box(min(xs), min(ys), max(xs), max(ys))


@cache
def glyph_metrics() -> dict[int, Metrics]:
    table = {}
    for font in (_FALLBACK_FONT, MUSIC_FONT):
        for glyph in ElementTree.parse(verovio_data() / f"{font}.xml").getroot():
            x, y, width, height, advance = (
                float(glyph.get(name, 0)) for name in ("x", "y", "w", "h", "h-a-x")
            )
            box = Box(x, -y - height, x + width, -y)
            table[int(glyph.attrib["c"], 16)] = Metrics(font, box, advance or width)
    return table


def glyph_width(code: int) -> float:
    """In staff spaces."""
    return glyph_metrics()[code].box.right * GLYPH_SCALE


def signature_signs(signature: int) -> list[tuple[int, int]]:
    """Each glyph, with its steps above the middle line under a treble clef."""
    alter, steps = (1, _SHARP_STEPS) if signature > 0 else (-1, _FLAT_STEPS)
    return [(ACCIDENTALS[alter], step) for step in steps[: abs(signature)]]


def glyph_box(glyph: Glyph) -> Box:
    left, top, right, bottom = (glyph.scale * side for side in glyph_metrics()[glyph.code].box)
    return Box(glyph.x + left, glyph.y + top, glyph.x + right, glyph.y + bottom)


def note_box(ink: Ink, row: int) -> Box:
    """Holds a notehead and its accidental."""
    boxes = [ink.heads[row], *(glyph_box(ink.glyphs[at]) for at in ink.note_glyphs.get(row, []))]
    return union(boxes)


def glyph_outline(code: int) -> Outline:
    """With y pointing up, as in the font."""
    file = verovio_data() / glyph_metrics()[code].font / f"{code:04X}.xml"
    if not file.exists():
        return []
    paths = ElementTree.parse(file).getroot().iter("path")
    return [step for path in paths for step in read_path(path.get("d", ""))]
