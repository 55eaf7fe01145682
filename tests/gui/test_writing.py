import json
import subprocess
import sys
import zipfile

import pypdf
import pytest
from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QPrintDialog

import spellwright
from spellwright.theory.pitch import ascii_name
from spellwright_gui.engraving import engraver
from tests.engine.reading.test_musescore import bar, mscx, run
from tests.gui.user import accept, cancel, name_file, reply


def spelling_in(path):
    return [ascii_name(spelling) for spelling in spellwright.load(path).spellings]


def as_format(text):
    def answer(dialog):
        dialog.format.setCurrentText(text)
        dialog.accept()

    return answer


def test_save_writes_what_is_shown_and_reopens_with_its_corrections(user, tmp_path):
    source = user.open()
    before = source.read_bytes()
    user.press("Shift+P")
    user.wait()
    user.press("N", "E")

    def check(dialog):
        assert dialog.file.isChecked()
        assert dialog.estimate.text().endswith("changing 1 note")
        dialog.accept()

    with user.answering(check, accept):
        user.press("Ctrl+S")
    saved = tmp_path / "homework-spelled.musicxml"
    assert spelling_in(saved) == user.spelled()
    assert (user.spelled()[2], user.spelled()[6]) == ("F#", "Db")
    assert source.read_bytes() == before
    assert not user.window.isWindowModified()

    user.press("F")
    with user.answering():
        user.press("Ctrl+S")
    user.drop(saved)
    assert set(user.session.document.corrections.spellings) == {2, 6}
    assert not user.window.isWindowModified()


def test_save_asks_whose_spelling_to_write_once_that_matters(user, tmp_path):
    user.open()
    user.press("Ctrl+A", "F")
    with user.answering(name_file(tmp_path / "a.musicxml")):
        user.press("Ctrl+S")
    user.press("Ctrl+Z")
    with user.answering(accept):
        user.press("Ctrl+S")
    assert spelling_in(tmp_path / "a.musicxml")[2] == "F#"
    assert user.window.status.currentMessage() == "Saved a.musicxml with the estimate."


def test_the_source_is_not_replaced_unasked_when_the_suffix_is_left_off(user, tmp_path):
    source = user.open(name="op. 2.musicxml")
    before = source.read_bytes()
    with user.answering(accept, name_file(tmp_path / "op. 2"), reply("No")):
        user.press("Ctrl+S")
    assert source.read_bytes() == before


@pytest.mark.parametrize("name", ["homework.mscx", "homework.mscz"])
def test_a_musescore_file_opens_and_is_never_saved_to(user, tmp_path, name):
    source, text = tmp_path / name, mscx(bar(run("D4 E4 Gb4 G4")))
    if source.suffix == ".mscx":
        source.write_text(text, encoding="utf-8")
        user.drop(source)
    else:
        with zipfile.ZipFile(source, "w") as archive:
            archive.writestr("homework.mscx", text)

        def choose(dialog):
            assert "*.mscz *.mscx" in dialog.selectedNameFilter()
            name_file(source)(dialog)

        with user.answering(choose):
            user.press("Ctrl+O")
    before = source.read_bytes()
    user.press("Shift+P", "Right", "Right", "Right", "J")
    user.wait()

    def insist(dialog):
        dialog.setOption(dialog.Option.DontConfirmOverwrite)
        name_file(source)(dialog)

    with user.answering(insist):
        user.press("Ctrl+S")
    assert source.read_bytes() == before
    assert spelling_in(tmp_path / f"{name}.musicxml") == ["D", "E", "F#", "G"]


def test_a_workbook_is_previewed_by_its_rows_and_exported(user, tmp_path):
    def choose(dialog):
        dialog.format.setCurrentText("Excel workbook")
        user.until(lambda: not dialog.preview.busy)
        assert "F#4" in dialog.preview.content
        dialog.accept()

    user.open()
    with user.answering(choose, name_file(tmp_path / "notes")):
        user.press("Ctrl+E")
    assert "xl/workbook.xml" in zipfile.ZipFile(tmp_path / "notes.xlsx").namelist()


def test_closing_asks_about_unsaved_work(user, tmp_path):
    user.open()
    user.press("Right", "J")
    with user.answering(reply("Cancel")):
        user.press("Ctrl+Q")
    with user.answering(reply("Save"), accept, cancel):
        user.press("Ctrl+Q")
    assert user.window.isVisible()
    with user.answering(reply("Save"), accept, name_file(tmp_path / "kept.mxl")):
        user.press("Ctrl+Q")
    assert not user.window.isVisible()
    assert spellwright.load(tmp_path / "kept.mxl").corrections


def test_a_failed_save_says_so_and_keeps_the_window_open(user, tmp_path):
    folder = tmp_path / "stick"
    folder.mkdir()
    user.open()
    with user.answering(accept, name_file(folder / "a.musicxml")):
        user.press("Ctrl+S")
    folder.rename(tmp_path / "unplugged")
    user.press("Right", "J")
    with user.answering(reply("Save")):
        user.press("Ctrl+Q")
    assert user.window.isVisible() and user.window.isWindowModified()
    assert "cannot be written" in user.window.alarm.text
    with user.answering(name_file(tmp_path / "a.musicxml")):
        user.press("Ctrl+S")
    assert not user.window.alarm.isVisible()


def test_a_change_by_another_program_is_not_replaced_unasked(user, tmp_path):
    user.open()
    with user.answering(accept, name_file(saved := tmp_path / "a.musicxml")):
        user.press("Ctrl+S")
    saved.write_bytes(b"theirs")
    with user.answering(reply("No"), cancel):
        user.press("Ctrl+S")
    assert saved.read_bytes() == b"theirs"
    with user.answering(reply("Yes")):
        user.press("Ctrl+S")
    assert spelling_in(saved)
    with user.answering():
        user.press("Ctrl+S")


def test_the_selected_measures_are_handed_out_with_their_keys(user, tmp_path):
    user.open()
    user.click_note(4)
    user.click_note(9, Qt.KeyboardModifier.ShiftModifier)

    def on_letter(dialog):
        assert (dialog.first.text(), dialog.last.text()) == ("2", "3")
        dialog.paper.setCurrentText("Letter")
        dialog.accept()

    with user.answering(on_letter, name_file(tmp_path / "handout")):
        user.press("Ctrl+E")
    (page,) = pypdf.PdfReader(tmp_path / "handout.pdf").pages
    assert round(page.mediabox.height) == 792
    text = " ".join(page.extract_text().split())
    assert text.count("D major") == 3  # The summary and two labels.
    assert "Key of the piece: D major" in text


def test_a_correction_is_in_an_export_made_at_once(user, tmp_path):
    user.open()
    user.press("N", "F")
    with user.answering(as_format("JSON table"), name_file(tmp_path / "notes.json")):
        user.press("Ctrl+E")
    notes = json.loads((tmp_path / "notes.json").read_text())["notes"]
    assert notes[2]["name"] == "Gb4"
    assert user.window.isWindowModified()


def test_printing(user, tmp_path, monkeypatch):
    def to_file(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        return dialog.DialogCode.Accepted

    # On Windows and macOS this dialog is the system's own, which a test cannot answer.
    monkeypatch.setattr(QPrintDialog, "exec", to_file)
    user.open(title="Scales")
    with user.answering(accept):
        user.press("Ctrl+P")
    assert "Scales" in pypdf.PdfReader(tmp_path / "printed.pdf").pages[0].extract_text()


def test_without_the_engraver_the_window_says_so_and_still_exports(launch, tmp_path, monkeypatch):
    def dies():
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        return subprocess.Popen([sys.executable, "-c", ""], **pipes)

    monkeypatch.setattr(engraver, "_spawn", dies)
    user = launch()
    user.open()
    user.until(user.window.alarm.isVisible)
    assert "MusicXML" in user.window.alarm.text
    with user.answering(as_format("MusicXML"), name_file(tmp_path / "out.musicxml")):
        user.press("Ctrl+E")
    assert spelling_in(tmp_path / "out.musicxml")[2] == "F#"
    assert "color=" not in (tmp_path / "out.musicxml").read_text()


def test_a_worksheet_is_made_from_the_start_page(user, tmp_path):
    def make(dialog):
        user.until(lambda: not dialog.preview.busy)
        dialog.accept()

    with user.answering(make, name_file(tmp_path / "drill.pdf")):
        user.click(user.window.welcome.worksheet_button)
    assert user.session.document is None and list(tmp_path.glob("drill*.pdf"))
    assert user.window.status.isVisible() and "drill" in user.window.status.currentMessage()
