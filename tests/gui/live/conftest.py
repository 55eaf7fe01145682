import pytest

from spellwright.live import ports
from spellwright_gui.playback import player
from tests.gui.live.pianist import FakeKeyboards, Pianist


@pytest.fixture(autouse=True)
def no_hardware(monkeypatch):
    monkeypatch.setattr(player, "open_speaker", lambda *_: None)
    monkeypatch.setattr(ports, "Keyboards", FakeKeyboards)


@pytest.fixture
def pianist(user):
    return Pianist(user)
