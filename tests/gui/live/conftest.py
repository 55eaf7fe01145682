from functools import partial

import pytest

from spellwright_gui.live import computer_keys, metronome, session
from tests.gui.live.pianist import Clock, Pianist


@pytest.fixture
def clock(monkeypatch):
    made = Clock()
    for module in (computer_keys, metronome, session):
        monkeypatch.setattr(module, "now", partial(made.read, module))
    return made


@pytest.fixture
def pianist(user, clock):
    return Pianist(user, clock)
