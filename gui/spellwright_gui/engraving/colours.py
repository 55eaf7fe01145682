"""The colours of a page, light and dark."""

from typing import NamedTuple

from PySide6.QtGui import QColor

from spellwright.model.marks import Mark
from spellwright.theory.keys import Key


class Colours(NamedTuple):
    """The colours of a page and what lies on it."""

    background: str
    edge: str
    paper: str
    ink: str
    quiet: str
    selection: str
    playing: str


_LIGHT = Colours("#e4e6ea", "#cfd2d8", "#ffffff", "#000000", "#5f6670", "#2563d9", "#77ffc233")
_DARK = Colours("#131417", "#34373d", "#222429", "#e6e4df", "#969da8", "#7fb0ff", "#66e0a820")
_HUES = (215, 172, 130, 92, 62, 46, 38, 332, 320, 305, 286, 260)
"""By fifths above the home key. Near keys lie furthest apart, and red is kept for mistakes."""


def of_page(dark: bool = False) -> Colours:
    return _DARK if dark else _LIGHT


def of_mark(mark: Mark, dark: bool) -> QColor:
    colour = QColor(mark.colour)
    if dark:
        return QColor.fromHslF(colour.hslHueF(), colour.hslSaturationF(), 0.68)
    return colour


def of_key(key: Key, home: Key, dark: bool) -> QColor:
    """Strong enough for text. Home is blue, and its relative key leans towards green."""
    return _shade(key, home, *((0.55, 0.72, 0.64) if dark else (0.68, 0.33, 0.27)))


def behind_key(key: Key, home: Key, dark: bool) -> QColor:
    """The same hue, for an area with plain text on it."""
    return _shade(key, home, *((0.38, 0.36, 0.27) if dark else (0.55, 0.84, 0.75)))


def faded(colour: QColor, alpha: float) -> QColor:
    paler = QColor(colour)
    paler.setAlphaF(alpha)
    return paler


def _shade(key: Key, home: Key, saturation: float, alike: float, unlike: float) -> QColor:
    """The lightness is `alike` for a key in the mode of home."""
    turn, lightness = (0, alike) if key.mode == home.mode else (-20, unlike)
    hue = _HUES[(key.signature - home.signature) % len(_HUES)] + turn
    return QColor.fromHslF(hue / 360, saturation, lightness)
