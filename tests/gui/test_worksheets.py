import wave

import numpy as np
from PySide6.QtGui import QImage

import spellwright
from spellwright.marking.worksheets.tasks import DRILLS, headings
from spellwright_gui import export_sheets
from spellwright_gui.dialogs.form import Button
from spellwright_gui.dialogs.worksheet import WorksheetDialog
from spellwright_gui.model.preferences import Preferences
from tests import scores
from tests.engine.marking.test_set_homework import CHORALE
from tests.gui.classwork.test_sheets import MODEL, has, pages
from tests.gui.user import name_file


def test_worksheets_are_made_in_the_window(launch, tmp_path):
    def choose(task, format_):
        def answer(dialog):
            dialog.task.setCurrentText(task)
            dialog.format.setCurrentIndex(format_)
            dialog.questions.setValue(2)
            dialog.versions.setValue(2)
            dialog.accept()

        return answer

    user = launch("context")
    user.drop(MODEL)
    with user.answering(choose("Name the keys", 0), name_file(tmp_path / "a.pdf")):
        user.choose("File", "Make a Worksheet")
    sheets, keys = pages(tmp_path / "a.pdf"), pages(tmp_path / "a answer key.pdf")
    assert has(sheets[1], "Name the keys", "Version 2") and not has("".join(sheets), "minor")
    assert has(keys[1], "Answer key", "Version 2", "D minor")

    with user.answering(choose("Find the misspelled notes", 1), name_file(tmp_path / "b.musicxml")):
        user.choose("File", "Make a Worksheet")
    model = spellwright.load(tmp_path / "b model answer.musicxml")
    undone = spellwright.mark_class(sorted(tmp_path.glob("b 0?.musicxml")), model)
    assert [len(each.proofreading.mistakes) for each in undone] == [2, 2]


def test_a_dictation_comes_with_its_sound_and_its_model_answer(launch, tmp_path):
    def answer(dialog):
        dialog.task.setCurrentText("Take the dictation")
        assert not dialog.questions.isVisible() and not dialog.keys.isVisible()
        dialog.last.setValue(1)
        dialog.format.setCurrentIndex(1)
        dialog.accept()

    user = launch("context")
    user.open("A4:4 | E5:4 | C#5:4")
    with user.answering(answer, name_file(tmp_path / "a.musicxml")):
        user.choose("File", "Make a Worksheet")
    model = spellwright.load(tmp_path / "a model answer.musicxml")
    assert model.notes.midi.tolist() == [69, 76] and (tmp_path / "a sound.mid").exists()
    with wave.open(str(tmp_path / "a sound.wav")) as sound:
        second = np.frombuffer(sound.readframes(sound.getframerate()), np.int16)
    assert np.abs(np.fft.rfft(second)).argmax() == 440


def test_with_no_score_the_preview_follows_each_choice(qtbot, tmp_path, monkeypatch):
    def shown():
        qtbot.waitUntil(lambda: not dialog.preview.busy, timeout=60_000)
        return dialog.preview.content

    qtbot.addWidget(dialog := WorksheetDialog(None, None, range(0), Preferences()))
    dialog.show()
    make, first = dialog.buttons.button(Button.Ok), shown()
    assert isinstance(first, QImage)
    dialog.instructions.appendPlainText("Use a pencil.")
    assert shown() != first and dialog.choices().instructions.startswith("After each note")
    qtbot.keyClicks(dialog.keys, "C X")
    assert "“X” is not a key" in shown() and not make.isEnabled()
    dialog.task.setCurrentText("Harmonise the melody")
    assert "needs a score" in shown() and "pencil" in dialog.choices().instructions
    tune = scores.write(tmp_path / "tune.xml", "C5 D5 E5 C5 | D5:2 C5:2")
    monkeypatch.setattr("spellwright_gui.dialogs.paths.ask_to_open", lambda *_: tune)
    dialog.source.click()
    qtbot.waitUntil(dialog.last.isVisible, timeout=60_000)
    assert isinstance(shown(), QImage) and make.isEnabled() and dialog.last.text() == "2"
    dialog.reject()


def test_each_sheet_takes_a_page_and_keeps_its_answers_back(qapp, tmp_path):
    chorale = scores.score(tmp_path, *CHORALE)
    tasks = ("cadences", "numerals", "realise", "figured-bass", "dictation", "triads")
    sheets = [spellwright.worksheet(None if t in DRILLS else chorale, t) for t in tasks]
    export_sheets(sheets, tmp_path / "a.pdf")
    for sheet, page in zip(sheets, pages(tmp_path / "a.pdf"), strict=True):
        assert has(page, headings()[sheet.task], sheet.instructions[:30], "Name")
        assert not any(has(page, each.reason) for each in sheet.questions)
    export_sheets(sheets[-1:], tmp_path / "b.pdf", answers=True)
    assert has(pages(tmp_path / "b.pdf")[0], "Answer key", "is a major third above")


def test_long_instructions_follow_the_music_and_are_not_cut(qapp, tmp_path):
    words = "Take care. " * 900 + "The end."
    export_sheets([spellwright.worksheet(None, "scales", instructions=words)], tmp_path / "a.pdf")
    first, *_, last = pages(tmp_path / "a.pdf")
    assert has(first, "6.") and has(last, "The end.")
