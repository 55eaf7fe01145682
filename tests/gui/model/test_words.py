import pytest

from spellwright_gui.model.words import with_raised_figures


@pytest.mark.parametrize(
    ("plain", "shown"),
    [
        ("the third of V7/iv, and", "the third of V⁷/\u2060iv, and"),
        ("♯vi°65 becomes It+6.", "♯vi°⁶₅ becomes It⁺⁶."),
        ("I+ in measure 64 has Fis4 and Si4", "I+ in measure 64 has Fis4 and Si4"),
    ],
)
def test_only_a_numeral_has_its_figures_raised(plain, shown):
    assert with_raised_figures(plain) == shown
