"""Lines, arrows, small notes and marked numerals, where they land on an engraved page."""

from dataclasses import replace
from itertools import pairwise

import pytest
from pypdf import PdfReader

import spellwright
from spellwright.model.findings import Change, Finding, Item, Pitch
from spellwright.theory.pitch import midi_number
from spellwright_gui.engraving import pages
from spellwright_gui.engraving.annotations import typed_numerals, voice_leading
from spellwright_gui.engraving.outlines import ACCIDENTALS
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.system import SPACE
from spellwright_gui.engraving.typesetter import Typesetter
from spellwright_gui.handout import Handout, write_pdf
from spellwright_gui.model.advice import with_advice
from spellwright_gui.model.examples import EXAMPLES
from spellwright_gui.model.homework import report_of
from spellwright_gui.playback.performance import of_finding
from tests import scores

pytestmark = pytest.mark.usefixtures("qapp")


def change(row, name):
    spelling = scores.spelling(name[:-1])
    return Change(row, Pitch(spelling, midi_number(spelling, int(name[-1]))))


def finding(onset=0.0, kind="part-writing", **fields):
    plain = {"row": 0, "measure": 0, "staff": 0, "written": None, "right": None, "reason": ""}
    return Finding(onset=onset, kind=kind, **plain | fields)


def placed(engrave, score, *mistakes):
    sheet = with_advice(Sheet(score), mistakes)
    (system,) = engrave(sheet)
    return voice_leading.of(system, system.ink(), sheet), system.ink()


@pytest.mark.parametrize(
    ("name", "ledgers", "accidental"),
    [
        ("G4", 0, None),
        ("F#4", 0, None),
        ("F4", 0, 0),
        ("A3", 2, None),
        ("Bb5", 1, -1),
        ("C5", 0, 0),
    ],
)
@pytest.mark.parametrize("staff", [0, 1])
def test_a_small_note_stands_where_a_real_one_would(
    tmp_path, engrave, staff, name, ledgers, accidental
):
    music = f"D4:3 C#5 | {name}:4"
    score = scores.score(tmp_path, *["r:4 | r:4"] * staff, music, fifths=1)
    (advice,), ink = placed(engrave, score, finding(mend=(change(0, name),)))
    (note,), real = advice.mend, ink.heads[2]
    assert note.glyphs[0].y == pytest.approx((real.top + real.bottom) / 2, abs=0.05 * SPACE)
    assert [each.code for each in note.glyphs[1:]] == [ACCIDENTALS.get(accidental)] * (
        accidental is not None
    )
    assert len(note.ledgers) == ledgers
    assert advice.fits and ink.heads[0].right < note.box.left < note.box.right < ink.heads[1].left


def test_a_line_leaves_the_end_of_a_tie_and_an_arrow_ends_at_the_right_note(tmp_path, engrave):
    score = scores.score(tmp_path, "F4:2~ ~F4:2 | G4:2 E4:2")
    line, arrow = finding(lines=((0, 2),)), finding(arrow=(0, change(2, "E4")))
    (lined, pointed), ink = placed(engrave, score, line, arrow)
    ((drawn, _),), ((shaft, goal),) = lined.strokes, pointed.strokes
    assert ink.heads[1].right < drawn.x1() < drawn.x2() < ink.heads[2].left and drawn.dy() < 0
    assert ink.heads[3].top < shaft.y2() < ink.heads[3].bottom and shaft.x2() < goal.box.left


def test_a_line_crosses_the_end_of_a_system(tmp_path, engraver):
    score = scores.score(tmp_path, "C4,G4:4 | D4,A4:4")
    sheet = with_advice(Sheet(score), [finding(lines=((0, 2), (1, 3)))])
    typesetter = Typesetter(engraver, score, pages.line_width(score, pages.A4))
    first, second = typesetter.again(sheet, [range(1), range(1, 2)])
    leaving, coming = (
        [each.line for each in voice_leading.of(s, s.ink(), sheet)[0].strokes]
        for s in (first, second)
    )
    assert [line.x2() >= first.staves.right and line.dy() < 0 for line in leaving] == [True] * 2
    head = second.ink().heads[2].left
    assert [0 < line.x1() < line.x2() < head and line.dy() < 0 for line in coming] == [True] * 2


def test_paper_gets_one_mend_for_a_chord_and_none_that_would_hide_a_note(tmp_path, engrave):
    quick = " ".join(["C4,E4,G4,C5:0.25"] * 32)
    score = scores.score(tmp_path, f"C4,G4:4 | {quick}")
    mends = change(0, "E4"), change(1, "C5"), change(2 + 4 * 9, "G#4")
    found = [finding(mend=(each,)) for each in mends]
    sheet = with_advice(Sheet(score), found)
    fits = [each.fits for s in engrave(sheet) for each in voice_leading.of(s, s.ink(), sheet)]
    assert fits == [True, False, False]


def test_marked_numerals_do_not_touch_and_a_missing_one_has_its_place(engrave):
    score = spellwright.load(EXAMPLES[0].path)
    gap, *others = score.numerals
    wrong = [
        finding(n.onset, "numeral", written_numeral=n.text, right_numeral="V65") for n in others
    ]
    missing = finding(gap.onset, "missing", costs=((Item("numeral", 0.0), 1),))
    sheet = with_advice(Sheet(replace(score, numerals=tuple(others))), [missing, *wrong])
    (system,) = engrave(sheet)
    line = typed_numerals.of(system, system.ink(), sheet)
    assert [each.numeral.text for each in line] == ["", *(each.text for each in others)]
    assert all(each.numeral.mark for each in line)
    assert all(a.box.right < b.box.left for a, b in pairwise(line))


def test_a_long_list_of_findings_runs_on_to_further_pages(tmp_path):
    score = scores.score(tmp_path, "C4:4")
    mistakes = tuple(finding(reason=f"Reason {at}.") for at in range(60))
    report = report_of(score, spellwright.Proofreading(mistakes=mistakes), "", "", None)
    write_pdf(Handout(Sheet(score), report=report), tmp_path / "out.pdf")
    text = [page.extract_text() for page in PdfReader(tmp_path / "out.pdf").pages]
    assert len(text) > 1 and "".join(text).count("Reason") == 60


@pytest.mark.parametrize(("onset", "rows"), [(0, [0, 2, 5]), (1, [0, 2, 5]), (3, [5, 7])])
def test_the_chords_round_a_finding_are_played_at_either_end_too(tmp_path, onset, rows):
    notes = scores.score(tmp_path, "C5 D5:0.5 E5:0.5 F5 G5 / C4 B3 A3 G3").notes
    played = of_finding(notes, finding(float(onset)))
    assert [played.sounding(at + 0.1)[0] for at in range(len(rows))] == rows
    assert played.length < len(rows) + 1
