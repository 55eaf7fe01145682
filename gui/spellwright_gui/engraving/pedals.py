"""Verovio sets a pedal's release where it is timed, even on top of the next Ped."""

from spellwright_gui.engraving.outlines import glyph_box
from spellwright_gui.engraving.system import SPACE, Glyph

_PRESS, _RELEASE = 0xE650, 0xE655
_GAP = 0.25 * SPACE


def released_in_time(glyphs: list[Glyph], right: float) -> list[Glyph]:
    """With each release moved before the next Ped., or the end of the line, if there is room."""
    presses = [glyph_box(glyph) for glyph in glyphs if glyph.code == _PRESS]

    def moved(release: Glyph) -> Glyph:
        box = glyph_box(release)
        level = [each for each in presses if each.top < box.bottom and each.bottom > box.top]
        later = [each.left - _GAP for each in level if each.right > box.right]
        earlier = [each.right + _GAP for each in level if each.right <= box.right]
        overlap = box.right - min([*later, right])
        room = box.left - max(earlier, default=0.0)
        return release._replace(x=release.x - max(min(overlap, room), 0.0))

    return [moved(glyph) if glyph.code == _RELEASE else glyph for glyph in glyphs]
