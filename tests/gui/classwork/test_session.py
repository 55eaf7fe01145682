import shutil
from pathlib import Path

import pytest
from PySide6.QtCore import QStandardPaths

from spellwright.marking.classwork.grading import Grading
from spellwright.marking.classwork.saving import usual_spare
from tests import scores
from tests.classes import ONE_SLIP, RIGHT, TUNE, TWO_SLIPS, write_folder
from tests.gui.classwork.test_class_window import Teacher


@pytest.fixture
def folder(tmp_path):
    files = {"Ann.xml": ONE_SLIP, "Ben.xml": TWO_SLIPS, "Model.xml": RIGHT}
    return write_folder(tmp_path / "week", files)


def opened(user, folder):
    user.drop(folder)
    teacher = Teacher(user)
    teacher.wait()
    return teacher


def write(teacher, text):
    teacher.qtbot.keyClicks(teacher.page.comment, text)
    teacher.page.save_comment()


def test_two_windows_keep_and_show_each_others_comments(launch, folder):
    one, other = opened(launch(), folder), opened(launch(), folder)
    write(one, "Good.")
    other.press("N", "D")
    assert other.page.comment.toPlainText() == "Good." and not other.window.alarm.text
    other.press("S")
    other.wait()
    write(other, "Late.")
    write(one, " Very.")
    assert [line[1] for line in one.students()] == ["100%", "83.33%"]
    assert [w.decisions.comment for w in opened(launch(), folder).session.works] == [
        "Good. Very.",
        "Late.",
    ]


def test_a_student_whose_file_is_gone_is_named_and_can_be_removed_and_restored(launch, folder):
    teacher = opened(launch(), folder)
    teacher.press("S")
    write(teacher, "Late.")
    teacher.window.close()
    (folder / "Ben.xml").unlink()
    teacher = opened(launch(), folder)
    assert "No file is there for Ben" in teacher.window.alarm.text
    teacher.press("S")
    teacher.wait()
    teacher.session.remove(1)
    teacher = opened(launch(), folder)
    assert len(teacher.students()) == 1 and not teacher.window.alarm.text
    teacher.session.restore_removed()
    assert teacher.students()[1][:2] == ["Ben", "83.33%"]
    assert teacher.session.works[1].decisions.comment == "Late."


def test_a_comment_whose_note_has_changed_joins_the_comment_on_the_whole(launch, folder):
    teacher = opened(launch(), folder)
    work = teacher.session.works[0].with_comment("Stays.", 0).with_comment("Sharp!", 2)
    teacher.session.decide(0, work.without_mistake(work.proofreading.mistakes[0]))
    teacher.window.close()
    scores.write(folder / "Ann.xml", TUNE, fifths=2)
    teacher = opened(launch(), folder)
    teacher.choose("Class", "Read the Changed")
    assert len(teacher.mistakes()) == 1
    assert teacher.page.comment.toPlainText() == "Measure 1: Sharp!"
    assert "1 comment for Ann has lost its note" in teacher.window.alarm.text
    assert "1 dismissed or added mistake of Ann" in teacher.window.alarm.text


def test_not_saved_goes_with_the_next_save_that_works(user, folder):
    teacher = opened(user, folder)
    away = folder.rename(folder.with_name("away"))
    write(teacher, "Good.")
    assert teacher.window.alarm.isVisible()
    away.rename(folder)
    write(teacher, " Very.")
    assert not teacher.window.alarm.isVisible()


def test_the_grading_reaches_every_student_and_a_late_one(launch, folder, tmp_path):
    teacher = opened(launch(), folder)
    teacher.session.set_grading(Grading(total=12))
    assert [work.mark for work in teacher.session.works] == [11, 10]
    teacher = opened(launch(), folder)
    teacher.session.add([shutil.copy(folder / "Model.xml", tmp_path / "Cy.xml")])
    teacher.wait()
    assert [work.mark for work in teacher.session.works] == [11, 10, 12]


def test_the_engine_looks_for_a_spare_marking_where_the_window_keeps_it(user):
    own = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppDataLocation)
    assert usual_spare() == Path(own).with_name("Spellwright") / "classes"
