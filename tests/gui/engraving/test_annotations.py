import re
from itertools import combinations, pairwise

import pytest
from PySide6.QtCore import QRectF

from spellwright import Key
from spellwright.model.harmony import KeySpan
from spellwright.model.marks import Mark
from spellwright_gui.engraving.annotations import (
    labels,
    mark_shapes,
    tags,
    typed_numerals,
)
from spellwright_gui.engraving.outlines import glyph_box, note_box
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.system import SPACE
from spellwright_gui.timeline.strip import widen
from tests import scores


def touch(one, other):
    return mark_shapes.around(one, 0).intersects(mark_shapes.around(other, 0))


@pytest.mark.parametrize(
    "music", ["C5 Db5 D5 Eb5 | E5 Gb5 G5 Ab5", "C5 Db5 D5 Eb5 / E4 Gb4 G4 Ab4", "A5 A#5 B3 A#3"]
)
def test_a_tag_is_near_its_note_and_hides_nothing(tmp_path, engrave, qapp, music):
    score = scores.score(tmp_path, music)
    rows = range(1, len(score.notes), 2)
    sheet = Sheet(
        score,
        key_labels=("C major",) * len(score.measure_numbers),
        marks=dict.fromkeys(rows, Mark.MISTAKE),
        tags=dict.fromkeys(rows, "C♯"),
    )
    (system,) = engrave(sheet)
    ink = system.ink()
    notes = {row: note_box(ink, row) for row in rows}
    placed = tags.of(system, ink, sheet, notes)
    words = [label.box for label in labels.of(system, ink, sheet)]
    assert [tag.row for tag in placed] == list(rows)
    assert not any(touch(one.box, other.box) for one, other in combinations(placed, 2))
    for row, _, box, _ in placed:
        assert not any(touch(box, each) for each in (system.staves, *words))
        assert not any(touch(box, glyph_box(glyph)) for glyph in ink.glyphs)
        assert labels.top(system) <= box.top and box.bottom <= typed_numerals.ceiling(system)
        assert box.left - SPACE < notes[row].right and notes[row].left < box.right + SPACE


@pytest.mark.parametrize(
    ("edges", "widened"),
    [((0, 50, 54, 100), (0, 45, 59, 100)), ((0, 14, 18, 32), (0, 14, 18, 32))],
)
def test_a_brief_key_takes_only_the_room_that_its_neighbours_can_spare(edges, widened):
    def bands(edges):
        return [QRectF(left, 0, right - left, 1) for left, right in pairwise(edges)]

    row = bands(edges)
    widen(row, [14] * 3)
    assert row == bands(widened)


def test_a_key_that_starts_at_the_end_of_a_line_is_named_there(tmp_path, engrave, qapp):
    home, next_key = Key(0, "major"), Key(1, "major")
    sheet = Sheet(
        scores.score(tmp_path, "C5 D5 E5 F5 | G5 E5 A5 F#5 | G5:4"),
        key_labels=("C major", "C major", "G major"),
        local_keys=(home, home, next_key),
        key_reaches=(KeySpan(0, 7, home), KeySpan(7, 12, next_key)),
    )
    (system,) = engrave(sheet, range(2))
    *_, before, last = labels.of(system, system.ink(), sheet)
    assert (last.measure, last.text.runs[0].text) == (2, "G major")
    assert before.box.right < last.box.left < last.box.right <= system.edges[-1] + labels.OVERHANG


def test_a_pedal_is_released_before_it_is_pressed_again(tmp_path, engrave):
    def pedal(kind):
        sign = f'<direction-type><pedal type="{kind}" line="no"/></direction-type>'
        return f'<direction placement="below">{sign}</direction>'

    part = scores.part(" | ".join(["C4 E4 G4 E4"] * 7))
    part = re.sub("(<note>.*?)(</measure>)", rf"{pedal('start')}\1{pedal('stop')}\2", part)
    system, *_ = engrave(Sheet(scores.score(tmp_path, part)))
    signs = [glyph_box(each) for each in system.ink().glyphs if each.code in (0xE650, 0xE655)]
    assert len(signs) == 2 * len(system.measures)
    assert not any(touch(*pair) for pair in combinations(signs, 2))
    assert max(each.right for each in signs) <= system.staves.right + 1


def test_a_tag_holds_for_the_same_note_to_the_end_of_the_measure(tmp_path, engrave, qapp):
    score, rows = scores.score(tmp_path, "Db5 Db5 Db4 Db5 | Db5:4"), range(5)
    sheet = Sheet(score, marks=dict.fromkeys(rows, Mark.MISTAKE), tags=dict.fromkeys(rows, "C♯"))
    (system,) = engrave(sheet)
    ink = system.ink()
    placed = tags.of(system, ink, sheet, {row: note_box(ink, row) for row in rows})
    assert [tag.row for tag in placed] == [0, 2, 4]
