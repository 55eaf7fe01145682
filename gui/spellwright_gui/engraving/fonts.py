"""The fonts that come with Verovio, whose widths its layout assumes."""

import base64
import re
from collections.abc import Iterable
from functools import cache
from itertools import product

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QFontDatabase, QFontMetricsF, QPainterPath, QTransform

from spellwright_gui.engraving.outlines import (
    MUSIC_FONT,
    glyph_metrics,
    glyph_outline,
    verovio_data,
)
from spellwright_gui.engraving.system import Outline, System

EM = 1000
"""Text is set at this size and scaled by the painter, so that nothing is rounded or hinted."""

# Times has Liberation's widths, and stands in where Qt cannot load WOFF2.
_TEXT_FAMILIES = ["Liberation Serif", "Times New Roman", "Times"]


@cache
def text_font(bold: bool, italic: bool) -> QFont:
    _register("Liberation")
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
def glyph_path(code: int) -> QPainterPath:
    return QTransform.fromScale(1, -1).map(painter_path(glyph_outline(code)))


def load() -> None:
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
    sheet = (verovio_data() / f"{name}.css").read_text(encoding="ascii")
    faces = [base64.b64decode(face) for face in re.findall(r"base64,([^)]+)\)", sheet)]
    return min(map(QFontDatabase.addApplicationFontFromData, faces), default=-1) >= 0
