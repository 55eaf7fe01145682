import shutil

import pytest

import spellwright
from spellwright.marking.homework.assignment import COMMON, RULE_NAMES, STRICT, rules_named
from spellwright_gui import export_sheets
from spellwright_gui.dialogs.form import Button
from spellwright_gui.dialogs.rules import RulesDialog
from spellwright_gui.playback import player
from tests.classes import CROWDED, HARMONY, WRONG_NUMERAL, write_folder, write_zip
from tests.gui.classwork.test_class_window import Teacher
from tests.gui.classwork.test_sheets import has, pages
from tests.gui.playback.test_playing import Recorder
from tests.gui.user import PLAIN, cancel, lines, name_file


@pytest.fixture
def homework(tmp_path):
    return write_folder(tmp_path / "week", HARMONY | {"Ed.xml": WRONG_NUMERAL, "Fay.xml": CROWDED})


def opened(user, source):
    user.drop(source)
    teacher = Teacher(user)
    teacher.wait()
    return teacher


@pytest.fixture
def teacher(user, homework):
    teacher = opened(user, homework)
    teacher.click_tool(teacher.window.assignment.checks["part-writing"])
    return teacher


def marks(teacher):
    return {name: mark for name, mark, *_ in teacher.students()}


def go_to(teacher, name):
    teacher.click_cell(teacher.window.students, list(marks(teacher)).index(name), 0)
    teacher.wait()
    teacher.view.setFocus()


def faults(teacher):
    return [(label, rule, points) for label, _, rule, points, _ in teacher.mistakes()]


def test_one_click_turns_spelling_into_part_writing_with_its_sheet(user, homework):
    teacher = opened(user, homework)
    go_to(teacher, "Ben")
    assert teacher.page.result.text() == "No misspellings · Spelling only: 100%"
    assert teacher.page.checked.text().startswith("Only the spelling")
    menu = teacher.window.assignment
    teacher.click_tool(menu.checks["part-writing"])
    assert list(marks(teacher).items())[:4] == [
        *(("Ann", "100%"), ("Ben", "80%"), ("Cy", "80%"), ("Di", "0%"))
    ]
    assert "given" not in marks(teacher) and menu.sheet.iconText() == "Sheet: given"
    assert teacher.page.result.text() == "1 mistake · 8 of 10 points, 80%"
    assert teacher.mistakes()[0][1:4] == [
        *("Measure 1, beat 3, Tenor and Bass", "Parallel fifths", "−2")
    ]
    teacher.until(teacher.window.common.table.rowCount)
    assert lines(teacher.window.common.table) == [["2 of 6", "Measure 1, beat 3: Parallel fifths"]]
    teacher.choose("Assignment", "Remove the Given Sheet")
    assert "given" in marks(teacher)


def test_a_check_that_needs_a_model_answer_asks_for_it_and_keeps_it(teacher, homework):
    checks = teacher.window.assignment.checks
    with teacher.answering(cancel):
        teacher.click_tool(checks["model-answer"])
    assert checks["part-writing"].isChecked()
    with teacher.answering(name_file(homework / "Ann.xml")):
        teacher.click_tool(checks["model-answer"])
    against_ann = marks(teacher)
    assert "Ann" not in against_ann and against_ann["Ed"] == "100%" != against_ann["Ben"]
    teacher.click_tool(checks["spelling"])
    assert set(marks(teacher).values()) == {"100%"}
    teacher.click_tool(checks["model-answer"])
    assert marks(teacher) == against_ann


def test_two_findings_on_one_note_are_decided_one_by_one(teacher):
    go_to(teacher, "Fay")
    fifths, octaves, overlap = "Parallel fifths", "Parallel octaves", "Overlapping voices"
    assert faults(teacher)[:2] == [("1", fifths, "−2"), ("2", octaves, "0")]
    rows = [each.row for each in teacher.page.entries]
    assert sorted(rows[:2]) == sorted(rows[2:]) and marks(teacher)["Fay"] == "80%"
    teacher.press("N", "D")
    assert faults(teacher) == [("1", octaves, "−2"), ("a", overlap, ""), ("b", overlap, "")]
    teacher.press("D")
    assert marks(teacher)["Fay"] == "100%"
    teacher.press("A")
    assert faults(teacher) == [("1", overlap, "−1"), ("a", overlap, "")]
    assert marks(teacher)["Fay"] == "90%"
    teacher.press("Ctrl+Z")
    assert marks(teacher)["Fay"] == "100%"


def test_the_assignment_and_the_decisions_are_saved_with_the_class(
    teacher, homework, launch, tmp_path
):
    def cheaper_octaves(dialog):
        dialog.strict.click()
        dialog.costs["parallel-octaves"].setValue(0.5)
        dialog.accept()

    go_to(teacher, "Cy")
    teacher.press("N", "N", "D")
    with teacher.answering(cheaper_octaves):
        teacher.click_tool(teacher.window.assignment.rules)
    assert faults(teacher) == [("1", "Parallel octaves", "−0.5")]
    before = marks(teacher)

    moved = shutil.copytree(homework, tmp_path / "moved")
    (moved / "given.xml").unlink()
    again = opened(launch(), moved)
    assert marks(again) == before and (before["Cy"], before["Di"]) == ("95%", "0%")
    menu = again.window.assignment
    assert menu.checks["part-writing"].isChecked() and menu.rules.iconText() == "Your own rules"


def test_a_sheet_in_a_zip_is_taken_and_a_broken_one_changes_nothing(user, tmp_path):
    teacher = opened(user, write_zip(tmp_path / "week.zip", HARMONY))
    teacher.click_tool(teacher.window.assignment.checks["part-writing"])
    (broken := tmp_path / "broken.xml").write_text("<score-partwise")
    with teacher.answering(name_file(broken)):
        teacher.click_tool(teacher.window.assignment.sheet)
    assert "cannot be the given sheet" in teacher.window.alarm.text
    assert marks(teacher) == {"Ann": "100%", "Ben": "80%", "Cy": "80%", "Di": "0%"}


def test_a_fault_is_drawn_and_played_as_written_and_mended(teacher, monkeypatch):
    heard = []
    monkeypatch.setattr(player, "open_speaker", lambda: heard.append(Recorder()) or heard[-1])
    go_to(teacher, "Ben")
    assert not teacher.window.play_mended.isEnabled()
    teacher.press("N")
    (advice,) = teacher.view.sheet.advice.values()
    assert (len(advice.motions), len(advice.mend)) == (2, 1)
    for key in ("W", "Shift+W"):
        teacher.press(key)
        teacher.until(lambda: not teacher.page.player.playing)
    written, mended = (each.sound for each in heard)
    assert len(written) == len(mended) and any(written) and written != mended


def test_a_wrong_numeral_is_marked_and_clicked_in_place_of_its_bass(teacher):
    teacher.click_tool(teacher.window.assignment.checks["numerals"])
    go_to(teacher, "Ed")
    assert faults(teacher) == [("1", "Numeral", "−1")] and not teacher.view.sheet.marks
    teacher._click_score(lambda: teacher.view.marked_numeral_position(1.0), PLAIN)
    teacher.press("D")
    assert marks(teacher)["Ed"] == "100%"


def test_a_sheet_has_the_rule_the_mend_the_points_and_what_was_checked(qapp, homework, tmp_path):
    sheet, cy = spellwright.load(homework / "given.xml"), homework / "Cy.xml"
    works = [*spellwright.mark_class(cy, given=sheet), *spellwright.mark_class(homework / "Di.xml")]
    export_sheets(works, tmp_path / "sheets.pdf")
    harmony, spelling = pages(tmp_path / "sheets.pdf")
    assert has(harmony, "8 of 10 points, 80%", "The part-writing was checked", "no point left")
    assert has(harmony, "Parallel octaves", "−2", "beat 3, Tenor", "Try A3 for", "Chords 4 of 4")
    assert has(spelling, "Spelling only: 100%", "Only the spelling")
    assert not has(spelling, "No mistakes")


@pytest.fixture
def dialog(user, tmp_path):
    made = RulesDialog(user.window, COMMON, "english", tmp_path)
    made.show()
    yield made
    made.close()


def test_the_rules_fit_a_small_screen_and_each_is_explained(dialog):
    assert dialog.width() <= 1366 and dialog.height() <= 768 - 80
    assert len({dialog.weights[name].toolTip() for name in RULE_NAMES} - {""}) == len(RULE_NAMES)
    assert dialog.value() == COMMON and not dialog.costs["overlap"].isEnabled()
    dialog.strict.click()
    assert dialog.value() == STRICT and dialog.costs["overlap"].isEnabled()


def test_rules_are_shared_as_a_file(user, dialog, tmp_path):
    def choose(picker, text):
        picker.setCurrentText(text)
        picker.activated.emit(picker.currentIndex())

    choose(dialog.ranges["tenor"][1], "C2")
    assert not dialog.buttons.button(Button.Ok).isEnabled() and not dialog.save.isEnabled()
    choose(dialog.ranges["tenor"][1], "C5")
    choose(dialog.weights["spacing"], "Off")
    choose(dialog.parts, "Three")
    with user.answering(name_file(path := tmp_path / "mine.json")):
        dialog.save.click()
    saved = rules_named(path)
    assert (saved.ranges["tenor"], saved.rules["spacing"].weight, saved.parts) == (
        (48, 72),
        "off",
        3,
    )
    dialog.common.click()
    (other := tmp_path / "other.json").write_text("[]")
    with user.answering(name_file(other)):
        dialog.load.click()
    assert "not a file of" in dialog.remark.text() and dialog.value() == COMMON
    with user.answering(name_file(path)):
        dialog.load.click()
    assert dialog.value() == saved


def answers_to(task, tmp_path):
    """The sheet, and a zip with its answer key, the untouched sheet and a broken file."""
    (chorale := tmp_path / "chorale.xml").write_bytes(HARMONY["Ann.xml"])
    made = spellwright.worksheet(spellwright.load(chorale), task)
    spellwright.export_worksheet(made, sheet := tmp_path / "set.musicxml")
    spellwright.export_worksheet(made, key := tmp_path / "key.musicxml", answers=True)
    files = {"Abe.xml": b"<", "Ann.xml": key.read_bytes(), "Di.xml": sheet.read_bytes()}
    return sheet, write_zip(tmp_path / "week.zip", files)


@pytest.mark.parametrize(
    ("task", "check"), [("figured-bass", "part-writing"), ("numerals", "numerals")]
)
def test_a_new_class_takes_the_task_of_its_worksheet_and_asks_for_the_sheet(
    user, tmp_path, task, check
):
    sheet, download = answers_to(task, tmp_path)
    teacher = opened(user, download)
    menu = teacher.window.assignment
    assert menu.checks[check].isChecked() and "Given sheet" in teacher.window.alarm.text
    with teacher.answering(name_file(sheet)):
        teacher.click_tool(menu.sheet)
    teacher.wait()
    assert (marks(teacher)["Ann"], marks(teacher)["Di"]) == ("100%", "0%")
    assert not teacher.window.alarm.isVisible()


def test_the_teacher_s_own_check_stays_when_answers_to_a_worksheet_are_reopened(user, tmp_path):
    teacher = opened(user, download := answers_to("harmonise", tmp_path)[1])
    teacher.click_tool(teacher.window.assignment.checks["spelling"])
    teacher.choose("Class", "Close the Class")
    assert opened(user, download).window.assignment.checks["spelling"].isChecked()


@pytest.mark.parametrize("task", ["dictation", "keys"])
def test_a_new_class_with_one_right_answer_says_that_only_spelling_is_checked(user, tmp_path, task):
    teacher = opened(user, answers_to(task, tmp_path)[1])
    assert teacher.window.assignment.checks["spelling"].isChecked()
    assert "Other tasks" in teacher.window.alarm.text
