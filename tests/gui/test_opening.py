import threading

import pytest
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from spellwright.model.marks import Mark
from spellwright.spellers import SPELLERS, Speller
from spellwright_gui.app import FinderFiles
from spellwright_gui.model.examples import EXAMPLES
from tests import scores
from tests.engine.transcription.midi_files import line, midi, program
from tests.gui.user import HOMEWORK, cancel, lines, name_file, reply, texts

MINUET = EXAMPLES[-1].path


@pytest.fixture
def slow_ps13b(monkeypatch):
    """PS13b stays half done until the event is set."""
    released, real = threading.Event(), SPELLERS["ps13b"]

    def spell(task):
        while not released.wait(0.005):
            task.progress(0.5)
        return real.spell(task)

    monkeypatch.setitem(SPELLERS, "ps13b", Speller(real.title, spell, real.from_paper))
    yield released
    released.set()


def test_a_score_opens_spelled_with_its_keys_and_its_differences(user, tmp_path):
    path = scores.write(tmp_path / "a.musicxml", HOMEWORK, fifths=2, title="<b>A & B</b>")
    with user.answering(name_file(path)):
        user.press("Ctrl+O")
    assert user.spelled()[:8] == ["D", "E", "F#", "G", "A", "B", "C#", "D"]
    assert user.view.sheet.key_labels == ("D major",) * 4
    assert user.view.sheet.marks == {2: Mark.WRONG, 6: Mark.WRONG}
    assert {"<b>A & B</b>", "D major", "2 sharps", "86.67%"} <= set(texts(user.workspace.headline))
    assert texts(user.window.status.legend) == [
        "Estimate differs from the file (2)",
        "The key labels are PSE’s, and the numerals have their own keys.",
    ]


def test_an_unreadable_file_gets_a_sentence_and_the_open_score_stays(user, tmp_path):
    user.open()
    sheet = user.view.sheet
    (tmp_path / "letter.musicxml").write_text("Dear Clara")
    user.drop(tmp_path / "letter.musicxml")
    assert user.window.alarm.isVisible()
    assert user.window.alarm.text.startswith("letter.musicxml: ")
    assert user.view.sheet is sheet
    user.open(name="other.musicxml")
    assert not user.window.alarm.isVisible()


def test_unsaved_corrections_are_asked_about_before_another_score_opens(user):
    user.open()
    user.press("Right", "J")
    with user.answering(cancel):
        user.open(name="other.musicxml")
    assert user.session.document.corrections
    with user.answering(reply("Discard")):
        user.open(name="other.musicxml")
    assert user.window.windowTitle().startswith("other.musicxml")


def test_the_finder_can_open_a_file(user, tmp_path):
    application = QApplication.instance()
    FinderFiles(application, user.window)
    path = scores.write(tmp_path / "found.musicxml", HOMEWORK)
    application.sendEvent(application, QFileOpenEvent(str(path)))
    user.wait()
    assert user.session.document.score.path == path


def test_a_file_that_arrives_during_a_dialog_waits_for_it(user, tmp_path):
    def arrive(dialog):
        user.window.file.open(scores.write(tmp_path / "late.musicxml", HOMEWORK))
        assert not user.session.opener.busy
        dialog.reject()

    user.open()
    with user.answering(arrive):
        user.press("Ctrl+K")
    user.until(lambda: user.window.windowTitle().startswith("late"))


def test_work_shows_its_progress_and_can_be_cancelled(user, slow_ps13b):
    user.open()
    user.choose("Analysis", "PS13b")
    user.until(lambda: user.window.status.progress.value() == 50)
    user.click(user.window.status.cancel_button)
    assert not user.session.busy
    assert user.window.analysis.algorithm["pse"].isChecked()
    assert not user.window.status.progress.isVisible()


def test_an_overtaken_result_is_dropped(user, slow_ps13b):
    user.open()
    seen = []
    user.session.changed.connect(lambda: seen.append(user.session.document.analysis.settings))
    user.choose("Analysis", "PS13b")
    user.choose("Analysis", "PSE")
    slow_ps13b.set()
    user.choose("Analysis", "Lex")
    user.wait()
    user.session.shut_down()
    QApplication.processEvents()
    assert {settings.algorithm for settings in seen} == {"pse"}
    assert seen[-1].ordering == "lex"


def test_midi_alone_has_no_errors_and_can_be_notated_again(user):
    user.click(user.window.welcome.example_buttons[-1])
    user.wait()
    assert user.view.sheet.marks == {}
    assert "Estimated signature" in texts(user.workspace.headline)
    assert not user.window.view.source["file"].isEnabled()
    user.press("Right", "J")
    assert "Fb" in user.spelled()

    def in_six_four(dialog):
        dialog.beats.setValue(6)
        dialog.pickup.setValue(3)
        dialog.accept()

    with user.answering(in_six_four):
        user.choose("File", "Metre and Rhythm")
    assert user.view.sheet.score.notes.measures.length[:2].tolist() == [3, 6]
    assert "Fb" in user.spelled()
    assert user.window.isWindowModified()


def test_midi_gets_swing_trills_and_written_keys_on_request(user, tmp_path):
    tune = line([74, 76] * 8, 1 / 8) + line([72, 71, 69, 67], 1 / 2, start=2)
    (tmp_path / "clarinet.mid").write_bytes(midi(program(71) + tune))
    user.drop(tmp_path / "clarinet.mid")

    def ask_for_all(dialog):
        dialog.swing.setCurrentIndex(1)
        dialog.trills.click()
        dialog.transposed.click()
        dialog.accept()

    with user.answering(ask_for_all):
        user.choose("File", "Metre and Rhythm")
    root = user.view.sheet.score.tree.root
    assert len(root.xpath("//trill-mark | //transpose | //words")) == 3


def test_a_file_s_warnings_are_shown_until_dismissed(user, tmp_path):
    without_metre = MINUET.read_bytes().replace(b"\xff\x58\x04", b"\xff\x7f\x04")
    (tmp_path / "bare.mid").write_bytes(without_metre)
    user.drop(tmp_path / "bare.mid")
    remarks = user.workspace.remarks
    assert remarks.isVisible() and "4/4" in remarks.text
    user.click(remarks.close_button)
    user.choose("Analysis", "PS13b")
    user.wait()
    assert not remarks.isVisible()


def test_a_student_s_score_is_held_against_a_reference(user, tmp_path):
    user.open()
    right = HOMEWORK.replace("Gb4", "F#4").replace("Db5", "C#5")
    with user.answering(name_file(scores.write(tmp_path / "key.musicxml", right, fifths=2))):
        user.press("Ctrl+R")
    assert "Mark, as written" in texts(user.workspace.headline)
    assert [line[:3] for line in lines(user.workspace.review.table)] == [
        ["G♭4", "F♯4", "1"],
        ["D♭5", "C♯5", "2"],
    ]
    user.press("N", "R")
    assert user.spelled()[2] == "F#"

    user.choose("File", "Remove the Reference")
    user.wait()
    assert "File agrees with reference" not in texts(user.workspace.headline)


def test_a_reference_of_another_piece_is_refused(user, tmp_path):
    user.open()
    other = scores.write(tmp_path / "other.musicxml", "C3 Eb3 Ab3 C3 | Bb2 F3 Eb3 C3")
    with user.answering(name_file(other)):
        user.press("Ctrl+R")
    assert "piece" in user.window.alarm.text
    assert user.session.document.reference is None


def test_a_tune_book_asks_which_tune_to_open(user):
    book = user.folder / "book.abc"
    book.write_text("X:1\nT:Reel\nK:G\nGABc|\n\nX:2\nT:<b>Jig\nK:D\nDEF|\n", encoding="utf-8")
    session = user.window.session

    def pick(row):
        def answer(dialog):
            assert [dialog.titles.item(i).text() for i in (0, 1)] == ["1. Reel", "2. <b>Jig"]
            dialog.titles.setCurrentRow(row)
            dialog.accept()

        return answer

    with user.answering(pick(1)):
        user.drop(book)
        user.until(lambda: session.settled and session.document.score.title == "<b>Jig")
    user.wait()
    assert not session.document.score.warnings
    with user.answering(pick(0)):
        user.choose("File", "Choose a Tune or Movement…")
    user.until(lambda: session.document.score.title == "Reel")


@pytest.mark.parametrize(("transpose", "said"), [((-1, -2), True), ((-7, -12), False)])
def test_a_transposed_part_gets_a_word_about_concert_pitch(user, transpose, said):
    user.open("D4 F#4 A4 D5", fifths=2, transpose=transpose)
    assert ("concert pitch" in user.workspace.remarks.text) == said
