"""The window and the sheets in another language."""

import json

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QLocale, Qt, QTranslator
from PySide6.QtGui import QAction, QRawFont, QTextDocumentFragment
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QDialogButtonBox,
    QLabel,
    QMenu,
    QTableView,
    QWidget,
)

from spellwright import load, mark_class, speaking, worksheet
from spellwright.base import languages
from spellwright.base.catalogues import catalogue
from spellwright.base.languages import spoken
from spellwright.base.sentences import number, say
from spellwright_gui import export_sheets, language
from spellwright_gui.engraving.lettering import text_font
from spellwright_gui.model.examples import EXAMPLE_CLASS, EXAMPLES
from spellwright_gui.model.preferences import Preferences, read_preferences
from spellwright_gui.widgets import ElidedLabel
from tests.gui.classwork.test_class_window import Teacher
from tests.gui.user import accept, cancel, lines, name_file
from tests.languages import english_in, in_place_of_the_catalogues

HOMEWORK = EXAMPLES[0]


@pytest.fixture(autouse=True)
def english_afterwards(qapp):
    before = QLocale()
    yield
    QLocale.setDefault(before)
    languages.speak("en")
    for translator in qapp.findChildren(QTranslator):
        qapp.removeTranslator(translator)


@pytest.fixture
def greek(monkeypatch):
    in_place_of_the_catalogues(monkeypatch)


def all_texts(window):
    """Also those that are hidden for now. Qt's own buttons have Qt's translations."""
    for action in window.findChildren(QAction):
        yield from (action.text(), action.toolTip(), action.statusTip())
    for each in (window, *window.findChildren(QWidget)):
        yield from (each.windowTitle(), each.toolTip(), each.accessibleName())
        if isinstance(each, QLabel | QAbstractButton):
            yield "" if isinstance(each.parent(), QDialogButtonBox) else each.text()
        elif isinstance(each, QComboBox):
            yield from map(each.itemText, range(each.count()))
        elif isinstance(each, QTableView) and (model := each.model()):
            yield from (str(cell) for line in lines(each) for cell in line if cell)
            for at in range(model.columnCount()):
                yield str(model.headerData(at, Qt.Orientation.Horizontal) or "")


def pdf_text(path):
    return " ".join(page.extract_text() for page in PdfReader(path).pages)


def test_no_english_is_left_in_the_windows(greek, launch):
    languages.speak("fr")
    user, seen = launch(), []
    window = user.window

    def read(dialog):
        seen.extend(all_texts(dialog))
        dialog.reject()

    user.drop(HOMEWORK.path)
    user.press("N")
    seen += all_texts(window)
    user.drop(EXAMPLES[2].path)
    user.press("N", "F8", "F9")
    user.wait()
    for command in (window.file.export, window.file.make_worksheet, window.edit.overrule):
        with user.answering(read):
            command.trigger()
    seen += all_texts(window)
    user.drop(EXAMPLE_CLASS)
    teacher = Teacher(user)
    teacher.wait()
    seen += all_texts(teacher.window)
    window.live.open()
    seen += all_texts(window.live.window)
    names = "English Deutsch Français Español Left Right Down Return sum lex"  # Qt names the keys.
    files = " ".join(str(each) for each in (*EXAMPLE_CLASS.iterdir(), *(e.path for e in EXAMPLES)))
    assert english_in(seen, but=f"{files} {HOMEWORK.sheet} {names}") == set()


def test_a_hand_back_sheet_and_an_answer_key_have_no_english(greek, qapp, tmp_path):
    """The work is marked in English, as it is in an English window."""
    model, given = load(EXAMPLE_CLASS / "Model answer.abc"), HOMEWORK.assignment().given
    works = [
        *mark_class(EXAMPLE_CLASS / "Student 02.abc", model),
        *mark_class(HOMEWORK.path, given=given),
    ]
    with speaking("fr"):
        export_sheets([*works, worksheet(None, "scales")], tmp_path / "sheets.pdf", answers=True)
    own = " ".join(f"{each.path.name} {each.score.title}" for each in works)
    assert english_in([pdf_text(tmp_path / "sheets.pdf")], but=own) == set()


def test_the_language_of_a_sheet_is_apart_from_the_windows_and_is_remembered(greek, user, tmp_path):
    def in_french(dialog):
        dialog.language.setCurrentText("Français")
        accept(dialog)

    user.drop(HOMEWORK.path)
    with user.answering(in_french, name_file(tmp_path / "out.pdf")):
        user.choose("File", "Export")
    assert english_in([pdf_text(tmp_path / "out.pdf")], but=load(HOMEWORK.path).title) == set()
    assert "Exported" in user.window.status.currentMessage()

    def look(dialog):
        assert dialog.language.currentText() == "Français"
        assert not english_in([dialog.instructions.toPlainText()])
        cancel(dialog)

    with user.answering(look):
        user.choose("File", "Make a Worksheet")


def test_a_format_with_no_choice_of_language_has_the_window_s(user, tmp_path):
    def as_text(dialog):
        dialog.language.setCurrentText("Français")
        dialog.format.setCurrentText("RomanText analysis")
        assert not dialog.language.isEnabled()
        accept(dialog)

    user.drop(HOMEWORK.path.with_name("dorian-tune.musicxml"))
    with user.answering(as_text, name_file(tmp_path / "out.rntxt")):
        user.choose("File", "Export")
    assert "stands for D Dorian" in (tmp_path / "out.rntxt").read_text("utf-8")


def test_a_chosen_language_waits_for_the_next_start(user, tmp_path):
    with user.answering(lambda box: box.accept()):
        user.choose("View", "Language", "Deutsch")
    assert spoken() == "en"
    user.window.close()
    stored = read_preferences(tmp_path / "state" / "preferences.json")
    assert language.window_language(stored) == "de"


@pytest.mark.parametrize(
    ("system", "spoken_there", "figures", "paper", "cancel_button"),
    [
        ("de_DE", "de", "1,5", "a4", "Abbrechen"),
        ("fr_CA", "fr", "1,5", "letter", "Annuler"),
        ("es_MX", "es", "1.5", "letter", "Cancelar"),
        ("en_DK", "en", "1,5", "a4", "Cancel"),
        ("it_IT", "en", "1.5", "a4", "Cancel"),
    ],
)
def test_the_window_follows_the_system(
    qapp, monkeypatch, system, spoken_there, figures, paper, cancel_button
):
    monkeypatch.setattr(QLocale, "system", lambda: QLocale(system))
    language.set_language(qapp, language.window_language(Preferences()))
    (button,) = (box := QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)).buttons()
    assert (spoken(), number(1.5), language.usual_paper()) == (spoken_there, figures, paper)
    assert say("seconds", "{seconds:.2f} s", seconds=1.5).startswith(figures)
    assert button.text().replace("&", "") == cancel_button
    with speaking("fr"):
        assert number(1.5) == "1,5"
    box.deleteLater()


@pytest.mark.parametrize("chosen", ["fr", "de", "es"])
def test_no_label_of_the_file_dialog_stays_english(qapp, user, chosen):
    labels = []

    def read(dialog):
        labels.append({label.text() for label in dialog.findChildren(QLabel)})
        dialog.reject()

    for each in ("en", chosen):
        language.set_language(qapp, each)
        with user.answering(read):
            user.press("Ctrl+O")
    english, translated = labels
    assert english and english.isdisjoint(translated)


@pytest.mark.parametrize(
    ("stored", "naming"),
    [
        ({"naming": "english"}, "auto"),
        ({"naming": "german"}, "german"),
        ({"naming": "english", "language": "de", "sheet_language": 5}, "english"),
    ],
)
def test_english_names_in_old_preferences_were_no_choice(tmp_path, stored, naming):
    (path := tmp_path / "preferences.json").write_text(json.dumps({"format": 1, **stored}))
    assert (read_preferences(path).naming, read_preferences(path).sheet_language) == (naming, None)


@pytest.mark.parametrize("tongue", ["fr", "de", "es"])
def test_no_two_commands_of_a_menu_share_their_letter(launch, tongue):
    languages.speak(tongue)
    user, shared = launch(), []
    user.drop(EXAMPLE_CLASS)
    user.window.live.open()
    windows = user.window, Teacher(user).window, user.window.live.window
    for menu in (m for each in windows for m in (each.menuBar(), *each.findChildren(QMenu))):
        texts = [each.text() for each in menu.actions() if "&" in each.text()]
        letters = [each.partition("&")[2][0].lower() for each in texts]
        if twice := [t for t, n in zip(texts, letters, strict=True) if letters.count(n) > 1]:
            shared.append((twice, f"taken: {''.join(sorted(set(letters)))}"))
    assert shared == []


def test_the_font_of_the_sheets_has_every_letter(qapp):
    said = "".join(t for n in ("fr", "de", "es") for each in catalogue(n).values() for t in each)
    letters = {each for each in said + "œß„“«»¿¡\N{NO-BREAK SPACE}¹²³⁴₁₂" if each > "~"}
    font = QRawFont.fromFont(text_font(False, False))
    assert {each for each in letters if not font.supportsCharacter(ord(each))} <= set("♯♭♮")


@pytest.mark.parametrize("tongue", ["fr", "de", "es"])
def test_longer_words_fit_a_small_screen(launch, tongue):
    languages.speak(tongue)
    user = launch()
    user.drop(HOMEWORK.path)
    user.press("N")
    inspector, toolbar = user.workspace.inspector, user.window.toolbar
    user.why("Fis" if tongue == "de" else "fa♯")
    assert (user.window.width(), user.window.height()) == (1280, 720)
    assert all(toolbar.widgetForAction(action).isVisible() for action in toolbar.actions())
    assert inspector.widget().width() <= inspector.viewport().width()
    user.window.live.open()
    assert user.window.live.window.toolbar.sizeHint().width() <= 1280


def test_a_line_that_is_cut_off_can_be_read_in_its_tip(qtbot):
    qtbot.addWidget(line := ElidedLabel())
    line.setText("Ann <b>and</b> Ben")
    for width, tip in ((30, "Ann <b>and</b> Ben"), (600, "")):
        line.resize(width, 20)
        line.grab()
        assert QTextDocumentFragment.fromHtml(line.toolTip()).toPlainText() == tip
