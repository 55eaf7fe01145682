"""Numerals, the two levels of key, and the teacher's last word on both."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QDialogButtonBox

import spellwright
from spellwright import Corrections, Key
from spellwright_gui.model.examples import EXAMPLES
from tests.gui.user import LEFT, accept, cancel, lines, name_file, texts

MUSIC = "C3,G3,E4,C5:2 G2,G3,D4,B4:2 | C3,G3,E4,C5 F3,A3,F4,D5 G2,G3,D4,B4:2 | C3,G3,E4,C5:4"
NUMERALS = ["I", "V", "I", "ii6", "V", "I"]
G_MAJOR = Key(1, "major")
(TO_THE_DOMINANT,) = (each.path for each in EXAMPLES if "dominant" in each.file)


@pytest.fixture
def teacher(launch):
    user = launch("context")
    user.open(MUSIC, fifths=0)
    return user


def typed(user, text):
    def answer(dialog):
        dialog.numeral.clear()
        user.qtbot.keyClicks(dialog.numeral, text)
        dialog.buttons.button(QDialogButtonBox.StandardButton.Ok).click()

    return answer


def picked(name, scale="Major or minor"):
    def answer(dialog):
        dialog.scale.setCurrentText(scale)
        (text,) = (
            text for at in range(dialog.key.count()) if name in (text := dialog.key.itemText(at))
        )
        dialog.key.setCurrentText(text)
        dialog.accept()

    return answer


def test_numerals_are_shown_explained_and_can_be_hidden(teacher):
    assert teacher.numerals() == NUMERALS
    assert teacher.view.sheet.numerals[-1].cadence == "perfect authentic cadence"
    teacher.click_numeral(3)
    assert "in C major" in teacher.why("D minor triad, first inversion")
    teacher.choose("View", "Roman Numerals")
    assert teacher.numerals() == []


def test_without_mistakes_the_list_gives_the_keys_and_cadences(teacher):
    outline = teacher.workspace.review.outline
    assert lines(outline) == [["C major", "1", "1"], ["\u2003Perfect authentic cadence", "3", "1"]]
    teacher.click_cell(outline, 1, 0)
    teacher.why("Measure 3, beat 1")
    teacher.click_note(0)
    assert not outline.selectedIndexes()
    teacher.open()
    assert not outline.isVisible()


def test_the_paper_s_algorithms_have_numerals_beside_their_own_keys(teacher):
    two_lanes = teacher.workspace.strip.height()
    teacher.choose("Analysis", "PSE")
    teacher.wait()
    assert teacher.numerals() == NUMERALS
    assert teacher.workspace.strip.height() > two_lanes
    assert not teacher.workspace.strip.level_buttons["sections"].isEnabled()


def test_a_numeral_is_overruled_undone_and_restored(teacher):
    teacher.click_numeral(1)
    with teacher.answering(typed(teacher, "viio6/5/V")):
        teacher.qtbot.mouseDClick(
            teacher.view.viewport(), LEFT, pos=teacher.view.numeral_position(1)
        )
    assert teacher.numerals()[1] == "vii°65/V"
    assert teacher.view.sheet.numerals[1].overruled
    teacher.why("F♯ diminished seventh")
    teacher.choose("Edit", "Undo Change Numeral")
    teacher.wait()
    assert teacher.numerals() == NUMERALS
    teacher.choose("Edit", "Redo")
    teacher.wait()
    with teacher.answering(typed(teacher, "")):
        teacher.press("V")
    assert teacher.numerals() == NUMERALS
    assert not teacher.window.isWindowModified()


def test_a_chord_that_the_analysis_passed_over_can_be_added(teacher):
    def split(dialog):
        teacher.click(dialog.splits, QPoint(8, dialog.splits.height() // 2))
        typed(teacher, "V7")(dialog)

    teacher.open("C3,G3,E4,C5:4 | G2,G3,D4,B4:2 G2,G3,D4,B4:2 | C3,G3,E4,C5:4", fifths=0)
    assert teacher.numerals() == ["I", "V", "I"]
    teacher.click_note(8)
    with teacher.answering(split):
        teacher.press("V")
    assert teacher.numerals() == ["I", "V", "V7", "I"]


def test_a_numeral_that_cannot_be_read_is_not_taken(teacher):
    def insist(dialog):
        typed(teacher, "VIII")(dialog)
        assert dialog.isVisible()
        assert "VIII" in dialog.remark.text()
        cancel(dialog)

    teacher.click_numeral(1)
    with teacher.answering(insist):
        teacher.press("V")
    assert not teacher.session.document.corrections


def test_a_key_is_pinned_from_a_beat_and_all_is_saved(teacher, tmp_path):
    teacher.click_numeral(1)
    with teacher.answering(picked("G major")):
        teacher.press("Shift+K")
    assert [(each.key, each.text) for each in teacher.view.sheet.numerals[:2]] == [
        ("C", "I"),
        ("G", "I"),
    ]
    assert teacher.view.sheet.key_reaches[1].onset == 2
    teacher.click_numeral(3)
    with teacher.answering(typed(teacher, "vi65")):
        teacher.press("V")
    shown = teacher.view.sheet.numerals
    with teacher.answering(name_file(tmp_path / "saved.musicxml")):
        teacher.press("Ctrl+S")
    mine = Corrections(key_changes={2.0: G_MAJOR}, numerals={5.0: "vi65"})
    assert spellwright.load(tmp_path / "saved.musicxml").corrections == mine

    teacher.press("Ctrl+Z", "Ctrl+Z")
    teacher.wait()
    assert teacher.numerals() == NUMERALS
    teacher.choose("Edit", "Redo")
    teacher.choose("Edit", "Redo")
    teacher.drop(tmp_path / "saved.musicxml")
    assert teacher.view.sheet.numerals == shown
    teacher.click_numeral(1)
    teacher.press("Del")
    assert teacher.session.document.corrections.key_changes == {}


def test_a_church_mode_can_be_pinned(teacher):
    with teacher.answering(picked("C Lydian", "Lydian")):
        teacher.press("Ctrl+K")
    assert "C Lydian" in texts(teacher.workspace.headline)


def test_a_blues_can_be_pinned(teacher):
    with teacher.answering(picked("C major blues", "Major blues")):
        teacher.press("Ctrl+K")
    assert "C major blues" in teacher.view.sheet.key_labels


def test_a_suspension_can_be_typed(teacher):
    teacher.click_numeral(1)
    with teacher.answering(typed(teacher, "V7 4-3")):
        teacher.press("V")
    assert teacher.numerals()[1] == "V7/4-3"


def test_the_strip_chooses_the_level_that_labels_the_measures(teacher):
    teacher.drop(TO_THE_DOMINANT)
    assert "G major" in teacher.view.sheet.key_labels
    teacher.click(teacher.workspace.strip.level_buttons["sections"])
    teacher.wait()
    document = teacher.session.document
    assert (document.settings.keys, document.source) == ("sections", "file")
    assert teacher.view.sheet.key_reaches == document.harmony.sections
    assert document.harmony.sections != document.harmony.phrases


@pytest.mark.parametrize(
    ("title", "name", "written"),
    [("RomanText analysis", "a.rntxt", "b2 ii6"), ("MusicXML", "a.musicxml", 'text="ii6')],
)
def test_the_harmony_is_exported(teacher, tmp_path, title, name, written):
    def choose(dialog):
        dialog.format.setCurrentText(title)
        dialog.numerals.setChecked(True)
        accept(dialog)

    with teacher.answering(choose, name_file(tmp_path / name)):
        teacher.choose("File", "Export")
    assert written in (tmp_path / name).read_text(encoding="utf-8")


def test_a_new_key_is_named_at_its_beat(teacher):
    teacher.click_label(1)
    before = teacher.view.label_position(1).x()
    teacher.click_numeral(3)
    with teacher.answering(picked("G major")):
        teacher.press("Shift+K")
    teacher.until(lambda: not teacher.view.busy)
    assert teacher.view.sheet.key_labels[1] == "G major"
    assert teacher.view.label_position(1).x() > teacher.view.note_position(12).x() > before


def test_a_natural_is_named_against_the_signature_and_a_right_note_has_no_button(teacher):
    teacher.open("C4 Eb4 G4 B4 | C5:4", fifths=-3)
    teacher.click_note(3)
    teacher.why("B♮ is spelled correctly.")
    inspector = teacher.workspace.inspector
    assert inspector.cards[0].alternative.specimen.natural
    assert not inspector.button.isVisible()
    teacher.take_card(1)
    assert teacher.spelled()[3] == "Cb"


def test_a_key_is_pinned_from_a_grace_note_that_ends_the_piece(teacher):
    teacher.open("C4:2 D4:2 gE4", fifths=0)
    teacher.click_note(2)
    with teacher.answering(picked("G major")):
        teacher.press("Shift+K")
    assert teacher.session.document.corrections.key_changes == {2.0: G_MAJOR}
    assert teacher.view.sheet.numerals[-1].key == "G"
