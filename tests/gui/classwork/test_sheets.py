import pytest
from pypdf import PdfReader

import spellwright
from spellwright import SpellwrightError
from spellwright_gui import export_sheets
from spellwright_gui.handout import class_output
from spellwright_gui.handout.class_pages import hand_back_pages
from spellwright_gui.model.examples import EXAMPLE_CLASS
from tests import scores

MODEL = EXAMPLE_CLASS / "Model answer.abc"
TUNE = "D4 E4 F#4 G4 | A4 B4 C#5 D5 | A4:2 F#4 E4 | D4:4"


def pages(path):
    """Without spaces, which a reader of PDF only guesses."""
    return ["".join(page.extract_text().split()) for page in PdfReader(path).pages]


def has(page, *phrases):
    return all(phrase.replace(" ", "") in page for phrase in phrases)


def test_a_sheet_has_the_name_the_mark_the_list_and_the_comments(qapp, tmp_path):
    first, second, *_ = spellwright.mark_class(EXAMPLE_CLASS, spellwright.load(MODEL))
    first = first.with_comment("<b>Good</b> work. " * 400).with_comment("Well heard.", 0)
    export_sheets([first, second], tmp_path / "class.pdf")
    one, more, other = pages(tmp_path / "class.pdf")
    assert has(one, "Student 01", "95.19%", "5 mistakes in 104 notes", "<b>Good</b> work.")
    assert has(more, "Student 01", "2 of 2", "You wrote", "Measure 7, beat 4, Soprano C5")
    assert has(more, "The sharp is missing", "Comment: Well heard.", "in brackets")
    assert has(other, "Student 02", "2 mistakes")


def test_measures_that_are_left_out_take_one_line(qapp, tmp_path):
    short = scores.write(tmp_path / "short.xml", TUNE.rsplit("|", 2)[0])
    export_sheets(spellwright.mark_class([short], scores.score(tmp_path, TUNE)), tmp_path / "a.pdf")
    assert has(pages(tmp_path / "a.pdf")[0], "1 At the end nothing 4 notes", "4 mistakes")


def test_a_transposing_part_is_named_as_its_player_reads_it(qapp, tmp_path):
    clarinet = scores.write(
        tmp_path / "clarinet.xml", "D4 E4 r G4 | A4 C5 A4:2", transpose=(-1, -2)
    )
    model = scores.score(tmp_path, "C4 D4 F4 F4 | G4 A4 G4:2")
    export_sheets(spellwright.mark_class([clarinet], model), tmp_path / "a.pdf")
    assert has(pages(tmp_path / "a.pdf")[0], "nothing G4", "C5 B4")


def test_a_score_that_cannot_be_drawn_costs_only_its_own_sheet(qapp, tmp_path, monkeypatch):
    def failing(work, *others):
        if work.name == "b":
            raise SpellwrightError("The engraver crashed.")
        return hand_back_pages(work, *others)

    monkeypatch.setattr(class_output, "hand_back_pages", failing)
    works = spellwright.mark_class([scores.write(tmp_path / f"{name}.xml", TUNE) for name in "abc"])
    with pytest.raises(SpellwrightError, match="b has no sheet"):
        export_sheets(works, tmp_path / "all.pdf")
    assert len(pages(tmp_path / "all.pdf")) == 2


def test_a_class_with_no_marked_file_has_no_sheet(qapp, tmp_path):
    with pytest.raises(SpellwrightError, match="no sheet"):
        export_sheets(spellwright.mark_class([tmp_path / "absent.xml"]), tmp_path / "a.pdf")
