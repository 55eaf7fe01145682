"""Cadences, roles and text, as a teacher writes them on the page in a lecture."""

from itertools import combinations

import pytest
from pypdf import PdfReader
from PySide6.QtWidgets import QLineEdit

from spellwright.model.analysis import unwatched
from spellwright_gui import output
from spellwright_gui.model.examples import EXAMPLES
from tests.gui.user import LEFT, accept, lines, name_file

MUSIC = "C3,G3,E4,C5:2 G2,G3,D4,B4:2 | C3,G3,E4,C5 F3,A3,F4,D5 G2,G3,D4,B4:2 | C3,G3,E4,C5:4"
TEXT = "<b>Q & A</b>"


@pytest.fixture
def teacher(launch):
    user = launch("context")
    user.open(MUSIC, fifths=0)
    return user


def typed(text):
    def answer(dialog):
        dialog.findChild(QLineEdit).setText(text)
        dialog.accept()

    return answer


def write(user, row, text):
    user.click_note(row)
    with user.answering(typed(text)):
        user.press("Shift+T")


def cadences(user):
    return {at: each.cadence for at, each in enumerate(user.view.sheet.numerals) if each.cadence}


def test_a_cadence_is_added_changed_deleted_and_undone(teacher):
    found = cadences(teacher)
    teacher.click_numeral(1)
    teacher.choose("Edit", "Cadence", "Plagal")
    teacher.choose("Edit", "Cadence", "Half")
    assert cadences(teacher) == found | {1: "half cadence"}
    teacher.why("half cadence")
    teacher.click_numeral(5)
    teacher.choose("Edit", "Cadence", "No cadence")
    teacher.wait()
    assert cadences(teacher) == {1: "half cadence"}
    assert [line[0].strip() for line in lines(teacher.workspace.review.outline)][1:] == [
        "Half cadence"
    ]
    teacher.choose("Edit", "Undo Delete Cadence")
    teacher.click_numeral(1)
    teacher.choose("Edit", "Cadence", "As Found")
    teacher.wait()
    assert cadences(teacher) == found
    assert not teacher.window.isWindowModified()


def test_a_role_is_shown_explained_changed_and_deleted(teacher):
    teacher.click_note(15)
    teacher.choose("Edit", "Role", "Passing")
    assert teacher.view.sheet.roles == {15: "PT"}
    teacher.choose("Edit", "Role", "Appoggiatura")
    teacher.why("D is marked as an appoggiatura.")
    teacher.press("Del")
    assert not teacher.view.sheet.roles
    teacher.press("Ctrl+Z")
    assert teacher.view.sheet.roles == {15: "APP"}


def test_a_text_is_placed_changed_by_a_double_click_and_deleted(teacher):
    view = teacher.view
    write(teacher, 4, "antecedent")
    teacher.press("J")
    teacher.wait()
    teacher.click(view.viewport(), view.text_position(2.0))
    with teacher.answering(typed(TEXT)):
        teacher.qtbot.mouseDClick(view.viewport(), LEFT, pos=view.text_position(2.0))
    assert view.sheet.texts == ((2.0, TEXT),)
    teacher.press("Del")
    assert not view.sheet.texts and teacher.session.current.corrections.spellings
    teacher.choose("Edit", "Undo Delete Text")
    assert view.sheet.texts == ((2.0, TEXT),)


def test_long_texts_side_by_side_keep_clear_of_each_other_and_the_music(teacher):
    for row, count in ((0, 40), (4, 6), (8, 1), (20, 9)):
        write(teacher, row, "a word " * count)
    scene = teacher.view._scene
    (line,) = scene.layout.lines_in(teacher.view._window())
    boxes = [box.adjusted(0, 1, 0, -1) for _, box in scene.texts_on([line])]
    assert len(boxes) > 4
    assert not any(a.intersects(b) for a, b in combinations([*boxes, line.map(line.system.box)], 2))
    assert all(0 < box.left() < box.right() < teacher.view.width() for box in boxes)


def test_all_is_saved_opens_again_and_is_on_paper(teacher):
    teacher.open(MUSIC.replace("B4", "Cb5", 1), fifths=0)  # Plain paper leaves out its mark.
    write(teacher, 7, TEXT)
    teacher.choose("Edit", "Role", "Suspension")
    teacher.choose("Edit", "Cadence", "Half")
    teacher.wait()
    own, saved = teacher.session.current.corrections, teacher.folder / "lecture.musicxml"
    with teacher.answering(accept, name_file(saved)):
        teacher.press("Ctrl+S")
    teacher.press("Ctrl+W")
    teacher.drop(saved)
    assert teacher.session.current.corrections == own
    request = output.ExportRequest(source="file", suffix=".pdf", numerals=True)
    output.write(teacher.session.current, request, pdf := teacher.folder / "a.pdf", unwatched)
    printed = " ".join(PdfReader(pdf).pages[0].extract_text().split())
    assert [printed.count(each) for each in (TEXT, "SUS", "half cadence")] == [1, 1, 1]


def test_they_stay_with_their_notes_when_a_midi_file_is_barred_anew(user):
    def in_two(dialog):
        dialog.beats.setValue(2)
        accept(dialog)

    user.drop(EXAMPLES[-1].path)
    write(user, 9, TEXT)
    user.choose("Edit", "Role", "Pedal")
    user.choose("Edit", "Cadence", "Plagal")
    before = user.session.current.score
    with user.answering(in_two):
        user.choose("File", "Metre")
    notes, sheet = user.session.current.score.notes, user.view.sheet
    ((row, label),) = sheet.roles.items()
    assert len(notes.measures) != len(before.notes.measures)
    assert (notes.midi[row], label) == (before.notes.midi[9], "PED")
    assert sheet.texts == ((notes.onset[row], TEXT),)
    assert "plagal cadence" in cadences(user).values()
