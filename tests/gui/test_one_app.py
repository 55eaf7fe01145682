"""The start page, Close, the guide, and the tasks with one right answer."""

from typing import get_args

import pytest
from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QToolButton

from spellwright import cli
from spellwright.marking.homework.assignment import Task
from spellwright_gui.dialogs.guide import Guide
from tests import scores
from tests.classes import HARMONY, write_zip
from tests.gui.classwork.test_homework_class import opened
from tests.gui.user import cancel, name_file, reply, texts

PHRASE = "E5 F5 G5 E5 / C3,G3,C4:4 | D5:4 / G2,G3,B3:4 | C5:4 / C3,G3,E4:4"


def test_close_asks_about_unsaved_work_and_returns_to_the_start_page(user):
    window, welcome = user.window, user.window.welcome
    user.open()
    user.click_note(2)
    user.press("J")
    with user.answering(reply("Cancel")):
        user.press("Ctrl+W")
    assert user.workspace.isVisible()
    user.press("J", "Space")
    with user.answering(reply("Discard")):
        user.press("Ctrl+W")
    jobs = welcome.open_button, welcome.worksheet_button, welcome.class_button
    assert all(job.isVisible() for job in jobs)
    assert window.windowTitle() == "Spellwright"
    assert not (window.play.player.playing or window.file.export.isEnabled())
    user.press("J", "N", "V", "Ctrl+Z", "Ctrl+2", "F8")
    user.choose("View", "Theme", "Dark")
    user.choose("View", "Theme", "Light")
    user.click(welcome.recent_buttons[0])
    user.wait()
    assert user.spelled()[2] == "Gb"


def test_the_paper_s_algorithms_are_in_sight_and_say_what_they_are(user):
    user.open()
    buttons = user.window.toolbar.findChildren(QToolButton)
    tips = {each.text(): each.toolTip() for each in buttons if each.isVisible()}
    assert "fewest accidentals" in tips["PSE"]
    assert "chromatic scale" in tips["PS13b"]


def test_the_guide_opens_and_leads_to_a_heading_of_another_page(user):
    user.choose("Help", "Guide")
    guide = user.window.findChild(Guide)
    assert guide.pages.toPlainText().startswith("A teacher’s guide")
    guide.pages.anchorClicked.emit(QUrl("files.md#saved-corrections"))
    assert guide.pages.textCursor().block().text() == "Saved corrections"
    assert guide.pages.verticalScrollBar().value() > 0
    user.click(guide.back)
    assert guide.pages.toPlainText().startswith("A teacher’s guide")
    guide.close()


def test_a_dictation_is_marked_once_its_model_answer_is_named(user):
    model = scores.write(user.folder / "key.musicxml", "C4 D4 E4 F4 | G4 A4 G4:2")
    user.open("C4 D4 E4 F4 | G4 B4 G4:2", fifths=0)
    tasks = user.window.check.task
    assert list(tasks) == [None, *get_args(Task)]
    with user.answering(cancel):
        user.choose("Check", "Dictation")
    assert tasks[None].isChecked()
    with user.answering(name_file(model)):
        user.choose("Check", "Dictation")
    assert [each.row for each in user.session.review.listed] == [5]
    assert any(text.endswith("%") for text in texts(user.workspace))
    assert user.window.check.choose_model.iconText() == "Answer: key"


@pytest.mark.parametrize(
    ("task", "title"),
    [("triads", "Fundamentals"), ("cadences", "Cadences"), ("non-chord-tones", "Non-Chord")],
)
def test_a_worksheet_s_key_gets_full_marks_and_its_blank_sheet_none(user, task, title):
    source = [] if task == "triads" else [str(user.open(PHRASE, fifths=0))]
    sheet, key = user.folder / "sheet.musicxml", user.folder / "key.musicxml"
    arguments = ["worksheet", *source, f"--task={task}", f"-o{sheet}", f"--answers={key}"]
    assert cli.run(arguments, None, None) == 0
    for work, percent in ((key, 100), (sheet, 0)):
        user.drop(work)
        with user.answering(*[name_file(key)] * len(source)):
            user.choose("Check", title)
        assert user.session.current.marked.percent == percent
    assert bool(user.view.sheet.key_labels) == user.workspace.strip.isVisible() == bool(source)
    user.press("N")
    user.why(user.session.finding.reason)


def test_a_class_is_among_the_recent_files_as_soon_as_it_is_closed(user, tmp_path):
    teacher = opened(user, write_zip(tmp_path / "week.zip", HARMONY))
    teacher.choose("Class", "Close the Class")
    assert [each.text().strip() for each in user.window.welcome.recent_buttons] == ["week.zip"]
