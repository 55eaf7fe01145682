"""Draws music glyphs, and text that may hold them. Both take the colour of the painter's pen.

The fonts are those whose widths Verovio's layout assumes. They are among our resources, since Qt
on Windows cannot load Verovio's own copies, which are WOFF2.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import product

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import (
    QFont,
    QFontDatabase,
    QFontMetricsF,
    QPaintEngine,
    QPainter,
    QPainterPath,
    QPen,
    QRawFont,
    QTransform,
)

from spellwright_gui.engraving.outlines import MUSIC_FONT, glyph_metrics, glyph_outline
from spellwright_gui.engraving.system import Glyph, Outline, Run, System, Text
from spellwright_resources import FOLDER

EM = 1000
"""Text is set at this size and scaled by the painter, so that nothing is rounded or hinted."""

# Times has Liberation's widths, and stands in where a system forbids a program's own fonts.
_TEXT_FAMILIES = ["Liberation Serif", "Times New Roman", "Times"]
# Text fonts seldom have the three accidentals, and never the signs of the private use area.
_ACCIDENTALS = "♭♮♯"
_ACCIDENTAL_SIZE = 1.15
_BOLD_SHIFT = 0.025
_NOTE_VALUES = str.maketrans("\U0001d15d\U0001d15e♩♪\U0001d161", "\ueca2\ueca3\ueca5\ueca7\ueca9")
"""From Unicode's notes to the music font's, as in a metronome mark."""
_STROKES = {
    "\N{COMBINING LONG SOLIDUS OVERLAY}": (-0.52, -0.16, 0.06, -0.5),
    "\N{COMBINING REVERSE SOLIDUS OVERLAY}": (-0.42, -0.74, 0.06, -0.36),
    "\N{COMBINING LONG VERTICAL LINE OVERLAY}": (-0.12, -0.82, -0.12, -0.3),
}
"""Through a figure of a figured bass: the ends of a line, in ems from the end of the digit."""
_STROKE_THICKNESS = 0.055
_MUSIC = re.compile(f"([{''.join(_STROKES)}{_ACCIDENTALS}\ue000-\uf8ff])")


@cache
def text_font(bold: bool, italic: bool) -> QFont:
    _register("LiberationSerif")
    font = _font(_TEXT_FAMILIES)
    font.setStyleHint(QFont.StyleHint.Serif)
    font.setBold(bold)
    font.setItalic(italic)
    return font


@cache
def music_font() -> QFont | None:
    """None where it cannot be loaded. The glyphs' outlines always serve instead."""
    return _font([MUSIC_FONT]) if _register(MUSIC_FONT) else None


@cache
def music_font_codes() -> frozenset[int]:
    """The glyphs that can be set as text. A newer Verovio may know more than our font has."""
    font = music_font()
    if font is None:
        return frozenset()
    face = QRawFont.fromFont(font)
    codes = (code for code, metrics in glyph_metrics().items() if metrics.font == MUSIC_FONT)
    return frozenset(filter(face.supportsCharacter, codes))


@cache
def glyph_path(code: int) -> QPainterPath:
    return QTransform.fromScale(1, -1).map(painter_path(glyph_outline(code)))


def load_fonts() -> None:
    """Do at the start what would otherwise stall the first paint."""
    glyph_metrics()
    for bold, italic in product((False, True), repeat=2):
        QFontMetricsF(text_font(bold, italic)).horizontalAdvance("x")


def load_glyphs(systems: Iterable[System]) -> None:
    """For a worker to call: each read of a file would queue the window's thread for the GIL."""
    for system in systems:
        for code in {glyph.code for glyph in system.ink().glyphs}:
            glyph_path(code)


def painter_path(outline: Outline) -> QPainterPath:
    path = QPainterPath()
    path.setFillRule(Qt.FillRule.WindingFill)
    for step, points in outline:
        if step == "M":
            path.moveTo(*points)
        elif step == "L":
            path.lineTo(*points)
        elif step == "C":
            path.cubicTo(*points)
        else:
            path.closeSubpath()
    return path


def _font(families: list[str]) -> QFont:
    font = QFont(families)
    font.setPixelSize(EM)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


@cache
def _register(name: str) -> bool:
    # As data, since Windows may fail on a path that is not ASCII.
    faces = [file.read_bytes() for file in (FOLDER / "fonts").glob(f"{name}*.ttf")]
    return min(map(QFontDatabase.addApplicationFontFromData, faces), default=-1) >= 0


def draw_glyphs(painter: QPainter, glyphs: Iterable[Glyph]) -> None:
    """As text on paper, where a font holds each shape once; as outlines on screen."""
    font = None if _on_screen(painter) else music_font()
    around, brush = painter.transform(), painter.pen().brush()
    if font is not None:
        painter.setFont(font)
    for code, x, y, scale, angle in glyphs:
        painter.setTransform(QTransform(scale, 0, 0, scale, x, y).rotate(angle) * around)
        if font is not None and code in music_font_codes():
            painter.drawText(QPointF(), chr(code))
        else:
            painter.fillPath(glyph_path(code), brush)
    painter.setTransform(around)


def draw_text(painter: QPainter, text: Text) -> None:
    x = text.x - text.anchor * width(text.runs) if text.anchor else text.x
    around = painter.transform()
    for run, is_music in _split(text.runs):
        scale = run.size / EM
        if stroke := _STROKES.get(run.text):
            painter.save()
            painter.setPen(QPen(painter.pen().color(), _STROKE_THICKNESS * run.size))
            painter.drawLine(QLineF(*(run.size * each for each in stroke)).translated(x, text.y))
            painter.restore()
        elif is_music:
            # The music font has no bold, and on screen its hairlines vanish beside bold letters.
            doubled = run.bold and run.text in _ACCIDENTALS and _on_screen(painter)
            shifts = (0, _BOLD_SHIFT * run.size)[: 1 + doubled]
            draw_glyphs(painter, [Glyph(ord(run.text), x + by, text.y, scale) for by in shifts])
        else:
            painter.setFont(text_font(run.bold, run.italic))
            painter.setTransform(QTransform(scale, 0, 0, scale, x, text.y) * around)
            painter.drawText(QPointF(), run.text)
            painter.setTransform(around)
        x += _advance(run, is_music)


def width(runs: Iterable[Run]) -> float:
    return sum(_advance(run, is_music) for run, is_music in _split(runs))


def fitted(run: Run, room: float, smallest: float = 0.6) -> Run:
    """Made smaller if it is too wide, and cut short if that is not enough."""
    needed = width([run])
    if needed <= room:
        return run
    run = run._replace(size=run.size * max(room / needed, smallest))
    while len(run.text) > 1 and (needed := width([run])) > room * 1.001:
        kept = min(int(len(run.text) * room / needed), len(run.text) - 2)
        run = run._replace(text=run.text[: max(kept, 0)] + "…")
    return run


def wrapped(run: Run, room: float) -> Iterator[Run]:
    """Broken at spaces, and within a word that is wider than the room, as Japanese can be."""

    def fits(text: str) -> bool:
        return width([run._replace(text=text)]) <= room

    for paragraph in run.text.splitlines():
        line = ""
        for word in [paragraph] if fits(paragraph) else paragraph.split():
            if fits(longer := f"{line} {word}".lstrip()):
                line = longer
                continue
            if line:
                yield run._replace(text=line)
            line = ""
            for letter in [word] if fits(word) else word:
                if line and not fits(line + letter):
                    yield run._replace(text=line)
                    line = ""
                line += letter
        yield run._replace(text=line)


def _on_screen(painter: QPainter) -> bool:
    return painter.paintEngine().type() == QPaintEngine.Type.Raster


def _split(runs: Iterable[Run]) -> Iterator[tuple[Run, bool]]:
    for run in runs:
        for index, piece in enumerate(_MUSIC.split(run.text.translate(_NOTE_VALUES))):
            if index % 2 and piece in _ACCIDENTALS:
                yield run._replace(text=piece, size=run.size * _ACCIDENTAL_SIZE), True
            elif piece:
                yield run._replace(text=piece), index % 2 == 1 and ord(piece) in glyph_metrics()


def _advance(run: Run, is_music: bool) -> float:
    if run.text in _STROKES:
        return 0.0
    if is_music:
        return glyph_metrics()[ord(run.text)].advance * run.size / EM
    metrics = QFontMetricsF(text_font(run.bold, run.italic))
    return metrics.horizontalAdvance(run.text) * run.size / EM
