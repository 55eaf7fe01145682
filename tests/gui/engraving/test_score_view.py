from dataclasses import replace
from itertools import combinations

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QKeyEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from spellwright.model.marks import Mark
from spellwright_gui.engraving import typesetter
from spellwright_gui.engraving.annotations import mark_shapes
from spellwright_gui.engraving.engraver import Engraver, EngraverCrashed
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.score_view.view import ScoreView
from tests import scores

MEASURES = 120
LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
PATIENCE = 30_000


@pytest.fixture(scope="module")
def sheet(tmp_path_factory):
    music = "|".join(["F#4 A4 C5 E5"] * MEASURES)
    score = scores.score(tmp_path_factory.mktemp("view"), music, title="A title")
    return Sheet(score, key_labels=("G major",) * MEASURES)


@pytest.fixture(scope="module")
def shared_view(qapp):
    view = ScoreView()
    view.resize(800, 500)
    view.show()
    yield view
    view.shutdown()
    view.close()


@pytest.fixture
def view(shared_view, show, sheet):
    shared_view.clear()
    shared_view.set_dark(False)
    shared_view.fit_width()
    show(sheet)
    return shared_view


@pytest.fixture
def show(qtbot, shared_view):
    def show_and_wait(sheet):
        with qtbot.waitSignal(shared_view.shown, timeout=PATIENCE):
            shared_view.show_sheet(sheet)
        qtbot.waitUntil(lambda: not shared_view.busy, timeout=PATIENCE)

    return show_and_wait


@pytest.fixture
def jobs(view, monkeypatch):
    """The measures of each job from now on."""
    wanted, engrave = [], Engraver.engrave
    monkeypatch.setattr(
        Engraver, "engrave", lambda self, job, _: wanted.append(job.wanted) or engrave(self, job)
    )
    return wanted


def colour_at(view, point):
    # A paint event leaves what it has no time for to the next one.
    image = [view.viewport().grab() for _ in range(4)][-1].toImage()
    return image.pixelColor(point * image.devicePixelRatio())


def in_view(view, row):
    point = view.note_position(row)
    return point is not None and view.viewport().rect().contains(point)


def respelled(sheet, *rows):
    spellings = sheet.score.spellings.copy()
    spellings[list(rows)] -= 12
    return replace(sheet, spellings=spellings)


def test_a_click_finds_the_note_or_the_label(qtbot, view):
    shift = Qt.KeyboardModifier.ShiftModifier
    with qtbot.waitSignal(view.note_clicked) as clicked:
        qtbot.mouseClick(view.viewport(), LEFT, shift, view.note_position(5) + QPoint(3, 2))
    assert clicked.args == [5, shift]
    with qtbot.waitSignal(view.label_clicked) as clicked:
        qtbot.mouseClick(view.viewport(), LEFT, NO_KEYS, view.label_position(2))
    assert clicked.args == [2]
    with qtbot.waitSignal(view.notes_selected) as selected:
        qtbot.mouseClick(view.viewport(), LEFT, NO_KEYS, QPoint(30, 30))
    assert selected.args == [[]]


def test_a_rubber_band_selects_the_notes_inside_it(qtbot, view):
    start, end = view.note_position(7) + QPoint(6, -6), view.note_position(4) + QPoint(-6, 6)
    with qtbot.waitSignal(view.notes_selected) as selected:
        qtbot.mousePress(view.viewport(), LEFT, NO_KEYS, start)
        qtbot.mouseMove(view.viewport(), end)
        qtbot.mouseRelease(view.viewport(), LEFT, NO_KEYS, end)
    assert selected.args == [[4, 5, 6, 7]]


def test_a_context_menu_is_asked_for_with_its_note(qtbot, view):
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, view.note_position(3), QPoint(9, 9))
    with qtbot.waitSignal(view.context_requested) as asked:
        QApplication.sendEvent(view.viewport(), event)
    assert asked.args == [QPoint(9, 9), 3, None]


def test_marks_and_labels_need_no_engraving(view, show, sheet, jobs):
    assert colour_at(view, view.note_position(1)) == QColor("black")
    show(replace(sheet, marks={1: Mark.WRONG}, key_labels=()))
    assert colour_at(view, view.note_position(1)) == QColor(Mark.WRONG.colour)
    assert view.label_position(0) is None
    assert jobs == []


def test_a_respelling_engraves_only_its_line_and_the_visible_one_first(view, show, sheet, jobs):
    view.reveal_note(400)
    before = view.note_position(400).y() - view.note_position(401).y()
    show(respelled(sheet, 0, 400))
    assert [(0 in wanted, 100 in wanted) for wanted in jobs] == [(False, True), (True, False)]
    assert max(map(len, jobs)) < 10
    assert in_view(view, 400)
    assert view.note_position(400).y() - view.note_position(401).y() < before


def test_a_sheet_that_is_overtaken_is_not_the_one_shown(view, show, sheet):
    before = view.note_position(0)
    view.show_sheet(respelled(sheet, 0))
    show(replace(sheet))
    assert view.note_position(0) == before


def test_new_signatures_break_the_lines_anew_and_keep_the_place(view, show, sheet, jobs):
    view.reveal_note(400)
    show(replace(sheet, spellings=sheet.score.spellings, signatures=(-7,) * MEASURES))
    assert jobs[0].start == 0
    assert in_view(view, 400)


def test_another_score_starts_at_its_top(view, show, tmp_path):
    view.reveal_note(400)
    show(Sheet(scores.score(tmp_path, "|".join(["C4:4"] * 200))))
    assert view.verticalScrollBar().value() == 0
    assert in_view(view, 0)


def test_a_note_that_is_not_yet_engraved_is_revealed_when_it_is(qtbot, view, sheet, monkeypatch):
    monkeypatch.setattr(typesetter, "NOTES_AT_A_TIME", 150)
    visible = []
    view.clear()
    view.visible_measures_changed.connect(lambda first, last: visible.append(last))
    view.show_sheet(sheet)
    view.reveal_note(4 * MEASURES - 1)
    qtbot.waitUntil(lambda: in_view(view, 4 * MEASURES - 1), timeout=PATIENCE)
    assert visible[-1] == MEASURES - 1


def test_the_wheel_zooms_about_the_pointer(view):
    view.set_zoom(2)
    view.reveal_note(200)
    point = view.note_position(200)
    control, phase = Qt.KeyboardModifier.ControlModifier, Qt.ScrollPhase.NoScrollPhase
    at, notch = QPointF(point), QPoint(0, 120)
    event = QWheelEvent(at, at, QPoint(), notch, Qt.MouseButton.NoButton, control, phase, False)
    QApplication.sendEvent(view.viewport(), event)
    assert view.zoom > 2
    assert (view.note_position(200) - point).manhattanLength() < 6


def test_fitting_leaves_nothing_to_scroll_sideways(view):
    view.zoom_in()
    assert view.horizontalScrollBar().maximum() > 0
    view.fit_width()
    assert view.horizontalScrollBar().maximum() == 0
    view.fit_page()
    assert in_view(view, 0) and in_view(view, 120)


def test_dark_pages_have_light_ink(view):
    view.set_dark(True)
    assert colour_at(view, view.note_position(1)).lightness() > 200
    assert colour_at(view, QPoint(30, 30)).lightness() < 60


@pytest.mark.parametrize("highlight", [ScoreView.set_selection, ScoreView.set_playing])
def test_highlights_show_beside_the_notehead(view, highlight):
    beside = view.note_position(1) + QPoint(-6, 0)
    plain = colour_at(view, beside)
    highlight(view, [1])
    assert colour_at(view, beside) != plain


@pytest.mark.parametrize("key", [Qt.Key.Key_Down, Qt.Key.Key_Right, Qt.Key.Key_J, Qt.Key.Key_Space])
def test_the_windows_keys_are_left_alone(view, key):
    event = QKeyEvent(QKeyEvent.Type.KeyPress, key, NO_KEYS)
    view.keyPressEvent(event)
    assert not event.isAccepted()


def test_the_end_key_goes_to_the_end(qtbot, view):
    qtbot.keyClick(view, Qt.Key.Key_End)
    assert view.verticalScrollBar().value() == view.verticalScrollBar().maximum() > 0


def test_a_failure_is_said_and_shows_no_old_spelling(qtbot, view, show, sheet, monkeypatch):
    def crash(self, job, broken):
        raise EngraverCrashed

    with monkeypatch.context() as patch, qtbot.waitSignal(view.failed, timeout=PATIENCE) as said:
        patch.setattr(Engraver, "engrave", crash)
        view.show_sheet(respelled(sheet, 400))
    assert "can still be exported" in said.args[0]
    assert not view.busy
    assert view.note_position(400) is None and in_view(view, 0)
    show(sheet)
    assert view.note_position(400) is not None


@pytest.mark.parametrize(
    "together",
    [
        "MISTAKE DOUBT CORRECTED UNMATCHED",
        "WRONG MENDED SPOILED CORRECTED UNMATCHED",
        "DIFFERS CORRECTED",
    ],
)
def test_no_two_marks_of_one_view_look_alike_without_colour(qapp, together):
    def shades(mark):
        image = mark_shapes.mark_icon(mark).pixmap(36, 36).toImage()
        return [image.pixelColor(x, y).alpha() for x in range(36) for y in range(36)]

    for one, other in combinations((shades(Mark[name]) for name in together.split()), 2):
        assert sum(abs(a - b) > 30 for a, b in zip(one, other, strict=True)) > 25
