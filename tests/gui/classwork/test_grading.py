import io
import zipfile

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QDesktopServices

import spellwright
from spellwright.marking.homework.assignment import Rule
from spellwright_gui.dialogs.form import Button
from spellwright_gui.handout.class_output import unprinted_names
from tests import scores
from tests.classes import HARMONY, ONE_SLIP, RIGHT, TUNE, moodle, write_folder, write_zip
from tests.gui.classwork.test_class_window import Teacher
from tests.gui.classwork.test_homework_class import faults, go_to, marks, opened
from tests.gui.classwork.test_sheets import has, pages
from tests.gui.user import User, accept, name_file, reply

LONG_NAME = "Maximiliane Fernández de la Torre-Okonkwo"


@pytest.fixture
def homework(tmp_path):
    return write_folder(tmp_path / "week", HARMONY | {f"{LONG_NAME}.pdf": b"%PDF"})


@pytest.fixture
def teacher(user, homework):
    teacher = opened(user, homework)
    teacher.click_tool(teacher.window.assignment.checks["part-writing"])
    return teacher


def typing(teacher, text):
    def answer(dialog):
        teacher.qtbot.keyClicks(dialog.focusWidget(), text)
        dialog.buttons.button(Button.Ok).click()

    return answer


def test_a_total_and_typed_marks_are_saved_and_reach_the_sheets(
    teacher, homework, launch, monkeypatch
):
    with teacher.answering(typing(teacher, "20")):
        teacher.click_tool(teacher.window.assignment.total)
    assert teacher.window.assignment.total.iconText() == "Out of 20"
    go_to(teacher, "Ben")
    assert teacher.page.result.text() == "1 mistake · 8 of 10 points, 16 / 20"
    with teacher.answering(typing(teacher, "17.5")):
        teacher.press("M")
    assert teacher.page.result.text() == "1 mistake · Your mark: 17.5 / 20"
    with teacher.answering(lambda dialog: dialog.take_back.click()):
        teacher.press("M")
    assert marks(teacher)["Ben"] == "16 / 20"
    teacher.press("Ctrl+Z")
    go_to(teacher, LONG_NAME)
    monkeypatch.setattr(QDesktopServices, "openUrl", (shown := []).append)
    teacher.choose("Edit", "Show the File")
    assert [url.fileName() for url in shown] == [f"{LONG_NAME}.pdf"]
    teacher.qtbot.keyClicks(teacher.page.comment, "Neat.")
    with teacher.answering(typing(teacher, "12")):
        teacher.click_tool(teacher.window.edit.mark)
    with teacher.answering(accept):
        teacher.press("Ctrl+E")
    assert has(pages(homework / "Hand back" / "Ben.pdf")[0], "17.5 / 20", "by your teacher")
    assert has(pages(homework / "Hand back" / f"{LONG_NAME}.pdf")[0], "12 / 20", "Neat.")
    assert list(marks(opened(launch(), homework)).values()) == [
        *("20 / 20", "17.5 / 20", "16 / 20", "0 / 20", "12 / 20")
    ]
    works = spellwright.mark_class(homework, given=spellwright.load(homework / "given.xml"))
    assert [work.mark for work in works] == [20, 17.5, 16, 0, 12]


def test_one_dismissal_holds_for_the_class_and_for_late_work(teacher, homework):
    go_to(teacher, "Ben")
    teacher.press("N", "Shift+D")
    assert marks(teacher)["Ben"] == "100%"
    teacher.drop(write_folder(homework, {"Late.xml": HARMONY["Ben.xml"]}) / "Late.xml")
    go_to(teacher, "Cy")
    assert [rule for _, rule, _ in faults(teacher)] == ["Parallel octaves"]
    assert marks(teacher)["Late"] == "100%"
    teacher.choose("Edit", "Restore Those")
    assert marks(teacher)["Ben"] == marks(teacher)["Late"] == "80%"


def test_a_kept_comment_serves_another_student(teacher):
    def take(title):
        (menu := teacher.page.bank.menu()).aboutToShow.emit()
        next(each for each in menu.actions() if each.iconText() == title).trigger()

    teacher.qtbot.keyClicks(teacher.page.comment, "Tenor & bass")
    take("Keep This Comment")
    go_to(teacher, "Ben")
    take("Tenor & bass")
    go_to(teacher, "Cy")
    comments = [work.decisions.comment for work in teacher.session.works]
    assert comments[:3] == ["Tenor & bass", "Tenor & bass", ""]


def test_a_student_is_removed_and_brought_back(teacher):
    go_to(teacher, "Ben")
    with teacher.answering(reply("Yes")):
        teacher.choose("Edit", "Remove the Student")
    assert "Ben" not in marks(teacher) and teacher.page.name.text() == "Cy"
    teacher.choose("Class", "Bring Back")
    assert marks(teacher)["Ben"] == "80%"


def test_the_score_has_most_of_a_small_screen_with_its_analysis_and_sound(user):
    user.click(user.window.welcome.example_class_button)
    teacher = Teacher(user)
    teacher.window.resize(1366, 768)
    teacher.wait()
    teacher.until(lambda: teacher.window.width() == 1366 and not teacher.view.busy)
    assert teacher.view.width() * teacher.view.height() > 1366 * 768 / 2
    assert not teacher.numerals()
    teacher.press("H", "S")
    teacher.wait()
    assert "V" in teacher.numerals() and teacher.view.sheet.tags
    teacher.press("Space")
    assert teacher.window.play_all.isChecked()
    teacher.press("Space")
    assert not teacher.page.player.playing


def test_a_long_name_is_whole(teacher):
    table = teacher.window.students
    assert table.fontMetrics().horizontalAdvance(LONG_NAME) < table.columnWidth(0)
    assert table.columnWidth(0) + table.columnWidth(1) <= table.viewport().width()


def test_a_dictation_asks_for_its_model_and_takes_other_costs(user, tmp_path):
    def dearer(dialog):
        assert dialog.costs["wrong-note"].isVisible()
        dialog.factors["rhythm"].setValue(0)
        dialog.costs["wrong-note"].setValue(0.5)
        dialog.accept()

    teacher = opened(user, write_folder(tmp_path / "week", {"Ann.xml": ONE_SLIP, "Bo.xml": RIGHT}))
    with teacher.answering(name_file(scores.write(tmp_path / "key.xml", TUNE, fifths=2))):
        teacher.choose("Assignment", "Dictation")
    with teacher.answering(dearer):
        teacher.click_tool(teacher.window.assignment.rules)
    assert teacher.session.marking.rules.slips["wrong-note"] == Rule("mistake", 0.5)
    assert marks(teacher) == {"Ann": "95.83%", "Bo": "100%"}
    assert teacher.window.assignment.more.text() == "Dictation"

    teacher.choose("Assignment", "Fundamentals")  # It lacks its sheet, so nothing is marked.
    assert "needs the sheet" in marks(teacher)["Ann"] and teacher.view.sheet


def test_a_name_that_no_font_has_is_reported(qapp, tmp_path):
    names = "Émile", "Ann\U0010fff0"
    works = spellwright.mark_class([scores.write(tmp_path / f"{n}.xml", TUNE) for n in names])
    assert unprinted_names(works).facts["names"] == names[1]


def test_from_a_zip_of_thirty_to_the_filled_grade_file_takes_nine_clicks(
    user, tmp_path, monkeypatch
):
    """The file dialog counts for two. Two more only spare the test some PDFs."""
    clicks, click = [], User.click
    monkeypatch.setattr(User, "click", lambda *given: (clicks.append(1), click(*given)))

    def pick(dialog):
        clicks.extend((1, 1))
        name_file(download)(dialog)

    def export(dialog):
        assert "Grades.csv" in dialog.grades.text()
        for box in (dialog.each, dialog.whole):
            user.click(box, box.rect().topLeft() + QPoint(6, box.height() // 2))
        user.click(dialog.buttons.button(Button.Ok))

    files = {moodle(f"S {n}", n): HARMONY["Ben.xml" if n % 2 else "Ann.xml"] for n in range(30)}
    download = write_zip(tmp_path / "week.zip", files)
    header = "Identifier,Full name,Status,Grade,Maximum Grade,Grade can be changed\n"
    line = '"Participant {0}","S {0}",Submitted,{1},10.00,Yes\n'
    (tmp_path / "Grades.csv").write_text(header + "".join(line.format(n, "") for n in range(29)))
    with user.answering(lambda box: user.click(box.buttons()[0]), pick):
        user.click(user.window.welcome.class_button)
    user.window.classes.window.activateWindow()
    teacher = Teacher(user)
    teacher.wait()
    teacher.click_tool(teacher.window.assignment.checks["part-writing"])
    with teacher.answering(export):
        teacher.click_tool(teacher.window.export)
    assert len(clicks) == 9

    folder = tmp_path / "week - Hand back"
    filled = "".join(line.format(n, 8 if n % 2 else 10) for n in range(29))
    assert (folder / "Grades (filled in).csv").read_text() == header + filled
    assert "no row for S 29." in teacher.window.exported.text
    with zipfile.ZipFile(folder / "Feedback.zip") as feedback:
        assert feedback.namelist() == [moodle(f"S {n}", n, "feedback.pdf") for n in range(30)]
        sheet = io.BytesIO(feedback.read(moodle("S 7", 7, "feedback.pdf")))
    assert has(pages(sheet)[0], "S 7", "Parallel fifths")
