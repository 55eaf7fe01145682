import pytest

from spellwright_gui.engraving import pages
from spellwright_gui.engraving.engraver import Engraver
from spellwright_gui.engraving.typesetter import Typesetter


@pytest.fixture(scope="module")
def engraver():
    with Engraver() as engraver:
        yield engraver


@pytest.fixture
def engrave(engraver):
    def systems(sheet, measures=None):
        width = pages.line_width(sheet.score, pages.A4)
        typesetter = Typesetter(engraver, sheet.score, width, measures)
        engraved = list(typesetter.all_systems(sheet))
        assert not typesetter.warning
        return engraved

    return systems
