"""A teacher marks one piece of harmony homework in the main window."""

import json
import shutil

import numpy as np
import pytest
from pypdf import PdfReader
from PySide6.QtWidgets import QLineEdit, QToolButton

from spellwright.model.marks import Mark
from spellwright_gui.engraving import colours
from spellwright_gui.model.examples import EXAMPLES
from tests import scores
from tests.gui.user import accept, lines, name_file, texts

EXAMPLE = EXAMPLES[0]
FAULTS = ["Against the figures", "Parallel fifths", "Numeral", "Unresolved seventh"]
FIFTHS, NUMERAL = 1, 2


@pytest.fixture
def teacher(user):
    user.click(user.window.welcome.example_buttons[0])
    user.wait()
    return user


@pytest.fixture
def own_file(user, tmp_path):
    """The same work, but not known as an example."""
    user.drop(shutil.copy(EXAMPLE.path, tmp_path / "ann.musicxml"))
    return user


def faults(user):
    findings = user.workspace.review.findings
    return [line[0] for line in lines(findings)] if findings.isVisible() else []


def headline(user):
    return " ".join(texts(user.workspace.headline))


def buttons(widget):
    return {each.text(): each for each in widget.findChildren(QToolButton) if each.isVisible()}


def green_pixels(user):
    shown = []
    user.view.shown.connect(lambda: shown.append(True))
    user.view.show_sheet(user.view.sheet)
    user.until(lambda: shown)
    image = user.view.viewport().grab().toImage()
    pixels = np.frombuffer(image.constBits(), np.uint32)
    return np.count_nonzero(pixels == colours.of_mark(Mark.MENDED, False).rgba())


def test_the_example_opens_marked_and_says_what_was_checked(teacher):
    assert faults(teacher) == FAULTS
    assert lines(teacher.workspace.review.findings)[FIFTHS][1:] == ["2 · 3", "S–B"]
    assert "parallel fifths" in teacher.workspace.review.findings.reasons[FIFTHS]
    assert "81.48% Mark: 44 of 54 points" in headline(teacher)
    assert "part-writing was checked" in " ".join(texts(teacher.workspace.homework))
    assert "Common rules" in buttons(teacher.workspace.homework)
    assert "Check: Part-Writing" in buttons(teacher.workspace.headline)
    assert "Correct all" not in buttons(teacher.workspace.review)


def test_spelling_is_the_default_and_the_teacher_chooses_the_task(own_file):
    user = own_file
    assert faults(user) == [] and "Mark" not in headline(user)
    assert not user.workspace.homework.isVisible()
    user.choose("Check", "Numerals")
    user.wait()
    assert "Numeral" in faults(user) and "Parallel fifths" not in faults(user)
    user.choose("Check", "Part-Writing")
    user.wait()
    assert faults(user) == FAULTS
    user.press("Shift+E")
    user.wait()
    assert faults(user) == [] and not (user.view.sheet.advice or user.view.sheet.numeral_marks)
    user.choose("Check", "Spelling")
    user.wait()
    assert faults(user) == [] and user.session.current.source == "file"
    assert "Check: Spelling" in buttons(user.workspace.headline)


def test_an_untouched_sheet_earns_nothing_and_a_bad_sheet_changes_nothing(user, tmp_path):
    sheet = user.drop(shutil.copy(EXAMPLE.path.with_name(EXAMPLE.sheet), tmp_path / "set.xml"))
    with user.answering(name_file(sheet)):
        user.choose("Check", "The Given Sheet")
    assert "0% Mark: 0 of" in headline(user) and "Missing notes" in faults(user)
    user.press("N", "W")
    assert user.window.play.player.playing and "Missing" in user.why("A mistake")
    (broken := tmp_path / "broken.musicxml").write_text("<score")
    with user.answering(name_file(broken)):
        user.click(buttons(user.workspace.homework)["Given: set"])
    assert "broken.musicxml" in user.window.alarm.text
    assert "Given: set" in buttons(user.workspace.homework)
    user.choose("Check", "Remove the Given Sheet")
    user.wait()
    assert "No given sheet" in buttons(user.workspace.homework)


def test_a_selected_finding_shows_its_reason_and_its_mend(teacher):
    unselected = green_pixels(teacher)
    teacher.click_cell(teacher.workspace.review.findings, FIFTHS, 0)
    said = teacher.why("Parallel fifths")
    assert "Measure 2, beat 3 · Soprano and Bass" in said and "costs 2 points" in said
    assert green_pixels(teacher) > unselected
    teacher.press("Esc")
    assert green_pixels(teacher) == unselected
    fifths = teacher.session.review.listed[FIFTHS]
    teacher.click_note(fifths.lines[1][0])
    assert teacher.session.finding is fifths


def test_a_finding_is_heard_as_written_and_as_mended(teacher, monkeypatch):
    played = []
    monkeypatch.setattr(teacher.window.play.player, "play", played.append)
    teacher.press("N", "N")
    teacher.why("Parallel fifths")
    for name in ("Play as Written", "Play Mended"):
        teacher.click(buttons(teacher.workspace.inspector)[name])
    written, mended = played
    assert written.sounding(0.5) == list(teacher.view.sheet.rows(range(1, 2)))[4:8]

    def b_flat(performance):
        rate = 8000
        spectrum = abs(np.fft.rfft(performance.samples(int(1.2 * rate), rate // 2, rate)))
        return spectrum[round(466.16 / 2)]

    assert np.array_equal(written.samples(0, 4000, 8000), mended.samples(0, 4000, 8000))
    assert b_flat(written) > 1.5 * b_flat(mended)


def test_a_wrong_numeral_is_marked_and_clicked_at_the_numeral(teacher):
    wrong, sheet = teacher.session.review.listed[NUMERAL], teacher.view.sheet
    assert wrong.row not in sheet.marks and wrong.row not in sheet.tags
    assert sheet.numeral_marks[wrong.onset].right == "i6" and sheet.sets_ours_apart
    teacher.click_note(wrong.row)
    assert teacher.session.finding is None
    teacher.click(teacher.view.viewport(), teacher.view.marked_numeral_position(wrong.onset))
    teacher.why("costs 1 point.")
    assert not buttons(teacher.workspace.inspector)["Play Mended"].isEnabled()


def test_the_mark_follows_a_dismissal_and_its_undoing(teacher):
    teacher.press("N", "N")
    teacher.why("Parallel fifths")
    teacher.click(buttons(teacher.workspace.inspector)["Dismiss"])
    assert "Parallel fifths" not in faults(teacher) and "46 of 54" in headline(teacher)
    assert not teacher.session.busy and teacher.session.finding.written_numeral == "III"
    assert "5ths" not in teacher.view.sheet.tags.values()
    teacher.press("X", "F", "X")
    assert faults(teacher) == [] and "100%" in headline(teacher)
    assert not (teacher.view.sheet.marks or teacher.view.sheet.numeral_marks)
    assert "54 of 54 points, with 4 findings dismissed" in texts(teacher.workspace.review)
    teacher.press(*["Ctrl+Z"] * 4)
    assert faults(teacher) == FAULTS and "44 of 54" in headline(teacher)


def test_two_findings_on_one_note_are_stepped_through_and_dismissed_apart(user):
    user.drop(
        scores.write(
            user.folder / "two.musicxml",
            "C5:2 D5:2 / G4:2 A4:2",
            scores.part("E3:2 F3:2 / C3:2 D3:2", clef="F"),
        )
    )
    user.choose("Check", "Part-Writing")
    user.wait()
    listed = user.session.review.listed
    assert len({each.row for each in listed}) < len(listed)
    for each in listed:
        user.press("N")
        assert user.session.finding is each
    user.press("X")
    assert user.session.review.listed == listed[:-1]


def test_the_rules_bind_the_marker_and_are_remembered(launch, tmp_path):
    def allow_fifths(dialog):
        dialog.weights["parallel-fifths"].setCurrentIndex(2)
        dialog.accept()

    first = launch()
    first.drop(EXAMPLE.path)
    first.press("N", "X")
    with first.answering(allow_fifths):
        first.click(buttons(first.workspace.homework)["Common rules"])
    assert faults(first) == FAULTS[2:], "the dismissal holds under other rules"
    first.window.close()
    second = launch()
    second.drop(shutil.copy(EXAMPLE.path, tmp_path / "ann.musicxml"))
    second.choose("Check", "Part-Writing")
    second.wait()
    assert faults(second) == [FAULTS[0], *FAULTS[2:]]
    assert "Your own rules" in buttons(second.workspace.homework)


@pytest.mark.parametrize("stored", [[], {"rules": {"no-such-rule": {}}}, {"ranges": 3}])
def test_senseless_rules_in_the_preferences_give_way_to_the_common_ones(launch, tmp_path, stored):
    (tmp_path / "state").mkdir()
    (tmp_path / "state/preferences.json").write_text(json.dumps({"format": 1, "rules": stored}))
    user = launch()
    user.open()
    user.choose("Check", "Part-Writing")
    user.wait()
    assert "Common rules" in buttons(user.workspace.homework)


def test_the_teachers_own_numeral_marks_the_work_again(teacher):
    def call_it(dialog):
        dialog.findChild(QLineEdit).setText("iv6")
        dialog.accept()

    teacher.press("N", "N")
    before = teacher.session.current.proofreading
    with teacher.answering(call_it):
        teacher.press("V")
    document = teacher.session.current
    assert document.proofread_under.numerals == {6.0: "iv6"} and document.proofreading != before
    teacher.press("Ctrl+Z")
    teacher.wait()
    assert teacher.session.current.proofreading == before


def test_the_exported_page_has_the_mark_the_checks_and_the_reasons(teacher, tmp_path):
    teacher.press("N", "X")
    with teacher.answering(accept, name_file(tmp_path / "out.pdf")):
        teacher.choose("File", "Export")
    (page,) = PdfReader(tmp_path / "out.pdf").pages
    text = " ".join(page.extract_text().split())
    for words in ("49 of 54 points", "part-writing was checked", "Parallel fifths", "green note"):
        assert words in text
    assert "Against the figures" not in text and "analysis" not in text
