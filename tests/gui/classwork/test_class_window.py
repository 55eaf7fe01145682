import csv
import shutil
import threading

import pytest
from PySide6.QtWidgets import QLineEdit

from spellwright_gui.classwork import session as class_session
from spellwright_gui.model.examples import EXAMPLE_CLASS
from tests import scores
from tests.classes import ONE_SLIP, RIGHT, TWO_SLIPS, moodle, write_zip
from tests.gui.user import User, accept, lines, name_file, reply

TUNE = "D4 E4 F#4 G4 | A4 B4 C#5 D5 | A4:2 F#4 E4 | D4:4"
SLIPS = "D4 E4 Gb4 G4 | A4 r C5 D5 | A4 r F#4 E4 | D4,B4:4"


class Teacher(User):
    """At the class window."""

    def __init__(self, user):
        user.until(lambda: user.window.classes.window)
        self.qtbot, self.window = user.qtbot, user.window.classes.window
        self.session, self.page = self.window.session, self.window.page
        self.view = self.page.view
        self.until(self.window.isActiveWindow)

    def wait(self):
        workers = self.session.opener, self.session.marker, self.page.reader, self.window.writer
        self.until(lambda: not any(each.busy for each in workers))

    def students(self):
        self.wait()
        table = self.window.students
        return [
            [t for at, t in enumerate(line) if not table.isColumnHidden(at)]
            for line in lines(table)
        ]

    def mistakes(self):
        self.wait()
        return lines(self.page.table)


@pytest.fixture
def homework(tmp_path):
    (folder := tmp_path / "week 1").mkdir()
    scores.write(folder / "Student 1.musicxml", SLIPS, fifths=2)
    (folder / "Student 2.musicxml").write_text("<score-partwise")
    scores.write(folder / "Student 10.musicxml", TUNE.replace("C#5", "C5"), fifths=2)
    scores.write(folder / "Model.musicxml", TUNE, fifths=2)
    return folder


@pytest.fixture
def teacher(user, homework):
    user.drop(homework)
    teacher = Teacher(user)
    teacher.wait()
    return teacher


def test_a_dropped_folder_is_marked_and_a_broken_file_gets_its_sentence(teacher):
    first, broken, last = teacher.students()
    assert first == ["Student 1", "58.33%", "1", "1", "1", "1", "1", "·"]
    assert broken[1].endswith(".") and last[:4] == ["Student 10", "91.66%", "·", "1"]
    assert [line[2:4] for line in teacher.mistakes()] == [
        ["G♭4", "F♯4"],
        ["nothing", "B4"],
        ["C5", "C♯5"],
        ["quarter", "half"],
        ["B4", "nothing"],
    ]
    (missing,) = teacher.view.sheet.missing
    assert teacher.view.sheet.tags[missing] == "2"
    teacher.press("S")
    assert teacher.page.remarks.text == broken[1]
    teacher.press("S")
    assert len(teacher.mistakes()) == 1
    common = teacher.window.common.table
    teacher.until(common.rowCount)
    assert lines(common) == [["2 of 2", "Measure 2, beat 3, Part 1: pitch, C5 for C♯5"]]
    teacher.click_cell(common, 0, 1)
    teacher.wait()
    assert (teacher.page.name.text(), teacher.page.entry.label) == ("Student 1", "3")


def test_a_kind_of_harmony_homework_has_its_column_once_it_occurs(teacher):
    teacher.session.decide(0, teacher.session.works[0].with_mistake(0, "numeral"))
    assert teacher.students()[0][2:] == ["1", "1", "1", "1", "1", "·", "1"]


def test_there_is_a_way_back_from_a_file_that_cannot_be_marked(teacher):
    teacher.press("S")
    assert teacher.page.name.text() == "Student 2" and teacher.window.edit.rename.isEnabled()
    teacher.press("Shift+S")
    assert teacher.page.name.text() == "Student 1"


def test_the_model_answer_is_chosen_once(user, homework):
    model = (homework / "Model.musicxml").rename(homework / "Mine.musicxml")
    user.window.file.open_all([model, homework / "Student 10.musicxml"])
    teacher = Teacher(user)
    assert [line[:2] for line in teacher.students()] == [["Mine", "100%"], ["Student 10", "100%"]]
    with teacher.answering(name_file(homework / "Student 2.musicxml")):
        teacher.press("Ctrl+R")
    assert "cannot be the model answer" in teacher.window.alarm.text
    with teacher.answering(name_file(model)):
        teacher.press("Ctrl+R")
    assert [line[:2] for line in teacher.students()] == [["Student 10", "91.66%"]]


def test_decisions_are_saved_at_once_and_move_with_the_folder(teacher, homework, launch, tmp_path):
    def add(dialog):
        dialog.reason.setText("Parallel <fifths>.")
        dialog.accept()

    def comment(dialog):
        dialog.text.setText("Listen again.")
        dialog.accept()

    before = {path: path.read_bytes() for path in homework.glob("*.musicxml")}
    teacher.press("N", "D", "D", "Ctrl+Z")
    teacher.click_note(0)
    with teacher.answering(add):
        teacher.press("A")
    teacher.press("N")
    with teacher.answering(comment):
        teacher.press("C")
    teacher.press("F2")
    teacher.window.students.findChild(QLineEdit).setText("First")
    teacher.press("Return")
    teacher.page.comment.setFocus()
    teacher.qtbot.keyClicks(teacher.page.comment, "Sad news")
    teacher.until(lambda: teacher.page.work.decisions.comment)
    shown = teacher.mistakes()
    assert [line[0] for line in shown] == list("12345")
    assert shown[0][4] == "Parallel <fifths>." and shown[1][4].endswith("Comment: Listen again.")
    assert before == {path: path.read_bytes() for path in homework.glob("*.musicxml")}

    # As after a crash: the window has had no chance to close.
    moved = shutil.copytree(homework, tmp_path / "moved")
    scores.write(moved / "Student 1.musicxml", TUNE, fifths=2)
    (moved / "Model.musicxml").unlink()
    user = launch()
    user.drop(moved)
    again = Teacher(user)
    assert again.students()[0] == ["First", "58.33%", "·", "1", "1", "1", "1", "1"]
    assert (again.mistakes(), again.page.comment.toPlainText()) == (shown, "Sad news")
    assert "Student 1.musicxml" in again.window.alarm.text
    again.choose("Class", "Read the Changed")
    assert [line[4] for line in again.mistakes()] == ["Parallel <fifths>."]


def test_marking_can_be_cancelled_and_taken_up_again(user, homework, monkeypatch):
    go_on, marked = threading.Event(), class_session.marked
    monkeypatch.setattr(class_session, "marked", lambda *a: go_on.wait(20) and marked(*a))
    user.drop(homework)
    teacher = Teacher(user)
    teacher.until(lambda: teacher.session.marker.busy)
    teacher.click(teacher.window.status.cancel_button)
    go_on.set()
    assert teacher.students()[2][1] == "Not marked yet."
    teacher.click_tool(teacher.window.mark_rest)
    assert teacher.students()[2][1] == "91.66%"


def test_sheets_and_marks_are_exported(teacher, homework):
    with teacher.answering(accept):
        teacher.press("Ctrl+E")
    folder = homework / "Hand back"
    names = ["Student 1.pdf", "Student 10.pdf", "Whole class.pdf", "marks.csv", "marks.xlsx"]
    assert sorted(path.name for path in folder.iterdir()) == names
    with (folder / "marks.csv").open(encoding="utf-8-sig") as file:
        assert [line["percent"] for line in csv.DictReader(file)] == ["58.33", "", "91.66"]
    (folder / "marks.csv").write_text("mine")
    with teacher.answering(accept, reply("No")):
        teacher.press("Ctrl+E")
    assert (folder / "marks.csv").read_text() == "mine"


def test_a_marking_that_cannot_be_saved_says_so_and_holds_the_window(teacher, homework):
    away = homework.rename(homework.with_name("away"))
    teacher.press("N", "D")
    assert teacher.window.alarm.text.startswith("The marking is not saved.")
    with teacher.answering(reply("No")):
        teacher.press("Ctrl+W")
    assert teacher.window.isVisible()
    away.rename(homework)


def test_the_example_class_has_every_kind_and_stays_as_it_is(user):
    user.click(user.window.welcome.example_class_button)
    assert Teacher(user).students()[0] == ["Student 01", "95.19%", "1", "1", "1", "1", "1", "·"]
    assert all(path.is_file() for path in EXAMPLE_CLASS.iterdir())


@pytest.fixture
def download(tmp_path):
    members = {
        (moodle("Ann Lee", 1, "first.xml"), 1): TWO_SLIPS,
        (moodle("Ann Lee", 1, "second.xml"), 2): ONE_SLIP,
        moodle("Con", 2, "photo.jpg"): b"x",
        "Model.xml": RIGHT,
    }
    return write_zip(tmp_path / "week 2.zip", members)


def test_another_attempt_is_chosen_and_the_choice_is_saved(user, download, launch):
    user.drop(download)
    teacher = Teacher(user)
    ann, con = teacher.students()
    assert ann[:2] == ["Ann Lee", "91.66%"] and con[1].startswith("A photo cannot be marked.")
    teacher.qtbot.keyClicks(teacher.page.comment, "On the second.")
    teacher.page.attempts.setFocus()
    teacher.press("Down")
    teacher.until(lambda: len(teacher.mistakes()) == 2)
    assert (teacher.students()[0][1], teacher.page.comment.toPlainText()) == ("83.33%", "")

    user = launch()
    user.drop(download.rename(download.with_stem("week 2 (1)")))
    again = Teacher(user)
    assert again.students()[0][1] == "83.33%"
    again.page.attempts.setFocus()
    again.press("Up")
    again.until(lambda: len(again.mistakes()) == 1)
    assert again.page.comment.toPlainText() == "On the second."


def test_a_zip_is_chosen_in_a_dialog_and_a_photo_gives_way_to_a_score(user, download, tmp_path):
    with user.answering(lambda box: box.buttons()[0].click(), name_file(download)):
        user.choose("File", "Mark a Class")
    user.window.classes.window.activateWindow()
    teacher = Teacher(user)
    teacher.wait()
    teacher.press("S")
    with teacher.answering(name_file(scores.write(tmp_path / "sent.xml", TUNE))):
        teacher.click_tool(teacher.window.edit.other_file)
    assert teacher.students()[1][:2] == ["Con", "100%"]
    with teacher.answering(accept):
        teacher.press("Ctrl+E")
    sheets = sorted(path.name for path in tmp_path.glob("week 2 - Hand back/*.pdf"))
    assert sheets == ["Ann Lee.pdf", "Con_.pdf", "Whole class.pdf"]
