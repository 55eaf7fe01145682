"""What differs on Windows and macOS, and in a bundle."""

import io
import subprocess
import sys
from types import SimpleNamespace

import pytest
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QTableView

from spellwright import __version__
from spellwright_gui import app, console, main
from spellwright_gui.commands import go


@pytest.fixture
def boxes(monkeypatch):
    shown = []
    monkeypatch.setattr(console, "_show", shown.append)
    return shown


def start_without_a_console(monkeypatch, *arguments):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "argv", ["Spellwright", *arguments])
        patch.setattr(sys, "stdout", None)
        patch.setattr(sys, "stderr", None)
        return main.main()


def test_without_a_console_errors_and_answers_come_in_a_box(monkeypatch, boxes):
    assert start_without_a_console(monkeypatch, "--colour") == 2
    with pytest.raises(SystemExit):
        start_without_a_console(monkeypatch, "--version")
    assert "--colour" in boxes[0] and __version__ in boxes[1]


def test_no_box_follows_the_window(monkeypatch, boxes):
    monkeypatch.setattr(main, "gc", SimpleNamespace(disable=lambda: None))
    monkeypatch.setattr(app, "run", lambda *_: print("a library's remark") or 0)
    assert start_without_a_console(monkeypatch) == 0
    assert not boxes


def test_redirected_output_is_utf8_on_windows(monkeypatch):
    pipe = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    monkeypatch.setattr(console, "sys", SimpleNamespace(platform="win32", stdout=pipe, stderr=pipe))
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    with console.readable_output():
        print("F♯", end="", file=pipe, flush=True)
    assert pipe.buffer.getvalue() == "F♯".encode()


def test_nothing_is_said_about_a_missing_matplotlib():
    program = (
        "import sys, numpy; sys.modules['matplotlib'] = None;"
        "from spellwright.marking.evaluation import krumhansl_key;"
        "krumhansl_key(numpy.array([60, 64, 67]), numpy.ones(3))"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    assert done.stderr == b""


def test_on_macos_the_arrow_keys_are_in_no_menu_and_still_work(launch, monkeypatch):
    monkeypatch.setattr(go, "sys", SimpleNamespace(platform="darwin"))
    user = launch()
    in_menus = {each for menu in user.window.menuBar().actions() for each in menu.menu().actions()}
    assert user.window.go.why_key in in_menus
    assert len(user.view.actions()) == 6 and not in_menus & set(user.view.actions())
    user.open()
    user.press("Right", "Right")
    assert user.session.selection.cursor == 1


def test_lists_keep_our_typeface_where_the_system_has_one_for_them(user, qapp):
    qapp.setFont(QFont("Courier"), "QAbstractItemView")
    try:
        table = QTableView(user.window)
        table.ensurePolished()
        assert table.font().family() == "Inter"
    finally:
        qapp.setFont(qapp.font())
