"""Sets single chords on a grand staff, as whole notes, each in a measure of its own.

Verovio lives in another process and lays out whole systems, which is too slow to follow a hand.
Lengths are in staff spaces. y points down from the top line, and x from a chord's noteheads.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import count
from typing import NamedTuple

from spellwright.model.findings import Pitch
from spellwright.theory import pitch
from spellwright.theory.keys import MOST_SHARPS, alters
from spellwright_gui.engraving.outlines import (
    ACCIDENTALS,
    BASS_CLEF,
    GLYPH_SCALE,
    TREBLE_CLEF,
    WHOLE_NOTE,
    glyph_box,
    glyph_metrics,
    glyph_width,
    signature_signs,
)
from spellwright_gui.engraving.system import Box, Glyph

_BRACE = 0xE000
_MOST_LEDGERS = 4
_LEDGER_REACH = 0.35
_SECOND_OVERLAP = 0.14
_ACCIDENTAL_GAP, _BETWEEN_ACCIDENTALS = 0.3, 0.16
_CLEF_LEFT, _SIGNATURE_LEFT, _SIGNATURE_STEP = 0.8, 4.4, 1.02
OPENING = _SIGNATURE_LEFT + _SIGNATURE_STEP * MOST_SHARPS
"""Room for any signature, so that no chord moves when the key changes."""


class Staff(NamedTuple):
    """One of the two."""

    top: float
    top_step: int
    clef: int
    clef_line: int
    outwards: int
    """In pitch, away from the other staff."""
    octave_sign: int

    def y(self, step: int) -> float:
        return self.top + (self.top_step - step) / 2

    def needs_octave_sign(self, steps: Sequence[int]) -> bool:
        middle = self.top_step - 4
        return max(self.outwards * (step - middle) for step in steps) > 4 + 2 * _MOST_LEDGERS


TREBLE = Staff(0, pitch.natural_step("F", 5), TREBLE_CLEF, 3, 1, 0xE511)
BASS = Staff(10.5, pitch.natural_step("A", 3), BASS_CLEF, 1, -1, 0xE51C)
BOTTOM = BASS.top + 4


class SetNote(NamedTuple):
    """A notehead, and its accidental if it shows one."""

    pitch: Pitch
    head: Glyph
    accidental: Glyph | None

    @property
    def glyphs(self) -> list[Glyph]:
        return [self.head, self.accidental] if self.accidental else [self.head]


class SetChord(NamedTuple):
    """The notes from the bass up. A ledger line is a box of no height."""

    notes: tuple[SetNote, ...]
    ledgers: tuple[Box, ...]
    octave_signs: tuple[Glyph, ...]

    def note(self, midi: int) -> SetNote | None:
        return next((note for note in self.notes if note.pitch.midi == midi), None)


def head_width() -> float:
    return glyph_width(WHOLE_NOTE)


def opening(signature: int) -> list[Glyph]:
    """The brace, the clefs and the key signature, from the left end of the staves."""
    brace = glyph_metrics()[_BRACE].box
    scale = BOTTOM / (brace.bottom - brace.top)
    glyphs = [Glyph(_BRACE, -0.4 - brace.right * scale, -brace.top * scale, scale)]
    for staff in (TREBLE, BASS):
        glyphs.append(Glyph(staff.clef, _CLEF_LEFT, staff.top + staff.clef_line, GLYPH_SCALE))
        middle = staff.top + 2 + (staff is BASS)
        glyphs += [
            Glyph(sign, _SIGNATURE_LEFT + place * _SIGNATURE_STEP, middle - step / 2, GLYPH_SCALE)
            for place, (sign, step) in enumerate(signature_signs(signature))
        ]
    return glyphs


@lru_cache(maxsize=64)
def set_chord(chord: tuple[Pitch, ...], signature: int, before: tuple[Pitch, ...] = ()) -> SetChord:
    """A letter that has another accidental in this chord, or the one `before`, shows its own."""
    heard = {each.spelling for each in (*chord, *before)}
    notes: list[SetNote] = []
    ledgers: list[Box] = []
    signs = []
    for staff, pitches in _divided(chord):
        steps = [pitch.staff_step(*each) for each in pitches]
        shifted = staff.needs_octave_sign(steps)
        heads = _heads([staff.y(step - 7 * shifted * staff.outwards) for step in steps])
        lines = list(_ledgers(staff, heads))
        codes = [_accidental(each.spelling, signature, heard) for each in pitches]
        notes += map(SetNote, pitches, heads, _accidentals(codes, heads, lines))
        ledgers += lines
        if shifted:
            signs.append(_octave_sign(staff, heads))
    return SetChord(tuple(notes), tuple(ledgers), tuple(signs))


def _divided(chord: Sequence[Pitch]) -> list[tuple[Staff, list[Pitch]]]:
    rising = sorted(chord, key=lambda each: (pitch.staff_step(*each), each.midi))
    low = [each for each in rising if each.midi < pitch.MIDDLE_C]
    high = [each for each in rising if each.midi >= pitch.MIDDLE_C]
    return [(staff, pitches) for staff, pitches in ((BASS, low), (TREBLE, high)) if pitches]


def _heads(heights: Sequence[float]) -> list[Glyph]:
    """From the lowest. The upper note of a second stands to the right."""
    heads: list[Glyph] = []
    for y in heights:
        taken = {head.x for head in heads if head.y - y < 1}
        places = (column * (head_width() - _SECOND_OVERLAP) for column in count())
        heads.append(Glyph(WHOLE_NOTE, next(x for x in places if x not in taken), y, GLYPH_SCALE))
    return heads


def _ledgers(staff: Staff, heads: Sequence[Glyph]) -> Iterator[Box]:
    """Each is as wide as the noteheads on it and beyond it."""
    for edge, away in ((staff.top, -1), (staff.top + 4, 1)):
        for line in count(1):
            lefts = [head.x for head in heads if (head.y - edge) * away >= line]
            if not lefts:
                break
            y, right = edge + line * away, max(lefts) + head_width()
            yield Box(min(lefts) - _LEDGER_REACH, y, right + _LEDGER_REACH, y)


def _accidental(spelling: int, signature: int, heard: set[int]) -> int | None:
    letter, alter = pitch.letter(spelling), pitch.accidental(spelling)
    contradicted = any(pitch.letter(other) == letter for other in heard - {spelling})
    return ACCIDENTALS.get(alter) if contradicted or alter != alters(signature)[letter] else None


def _accidentals(
    codes: Sequence[int | None], heads: Sequence[Glyph], ledgers: Sequence[Box]
) -> list[Glyph | None]:
    """Highest, lowest, and so on inwards, each as near to the chord as there is room."""
    waiting = [(at, code) for at, code in enumerate(codes) if code]
    placed: list[Glyph | None] = [None] * len(codes)
    taken = list(ledgers)
    while waiting:
        at, code = waiting.pop()
        waiting.reverse()
        glyph = Glyph(code, 0, heads[at].y, GLYPH_SCALE)
        box, right = glyph_box(glyph), -_ACCIDENTAL_GAP
        level = [each for each in taken if each.top < box.bottom and box.top < each.bottom]
        for other in sorted(level, key=lambda each: -each.right):
            if other.right + _BETWEEN_ACCIDENTALS > right - (box.right - box.left):
                right = min(right, other.left - _BETWEEN_ACCIDENTALS)
        placed[at] = glyph = glyph._replace(x=right - box.right)
        taken.append(glyph_box(glyph))
    return placed


def _octave_sign(staff: Staff, heads: Sequence[Glyph]) -> Glyph:
    """Beside the outermost note, since there is no room beyond it."""
    outermost = heads[-1] if staff is TREBLE else heads[0]
    x = max(head.x for head in heads) + head_width() + 2 * _LEDGER_REACH
    y = min(outermost.y, -1) if staff is TREBLE else max(outermost.y + 0.5, BOTTOM + 2)
    return Glyph(staff.octave_sign, x, y, 0.75 * GLYPH_SCALE)
