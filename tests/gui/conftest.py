import pytest
from PySide6.QtCore import QLocale

from spellwright import Settings
from spellwright.live import ports
from spellwright_gui.playback import player
from spellwright_gui.window import Window
from tests.gui.live.pianist import FakeKeyboards
from tests.gui.user import User

QLocale.setDefault(QLocale("en_GB"))  # A number box takes its signs from it.


@pytest.fixture(autouse=True)
def no_hardware(monkeypatch):
    monkeypatch.setattr(player, "open_speaker", lambda *_: None)
    monkeypatch.setattr(ports, "Keyboards", FakeKeyboards)


@pytest.fixture
def launch(qtbot, tmp_path):
    """Starts a window whose preferences and log are in the test's own folder."""
    users = []

    def start(algorithm="pse"):
        window = Window(tmp_path / "state", Settings(algorithm=algorithm))
        window.resize(1280, 720)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        users.append(User(qtbot, window, tmp_path))
        return users[-1]

    yield start
    for user in users:
        user.leave()


@pytest.fixture
def user(launch):
    return launch()
