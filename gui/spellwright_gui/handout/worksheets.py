"""A worksheet or its answer key on paper, in millimetres, and a dictation's sound."""

import wave
from dataclasses import replace
from io import BytesIO
from pathlib import Path

from spellwright.base.files import write_atomically
from spellwright.base.sentences import joined, say, translated
from spellwright.marking.places import moment_name
from spellwright.marking.worksheets.tasks import DRILLS, LABELLING, WRITING, Worksheet, headings
from spellwright.model.findings import Pitch
from spellwright.model.marks import Mark
from spellwright.musicxml.score import Score
from spellwright.theory.names import Naming
from spellwright_gui.classwork.entries import page_name, students_sheet, where
from spellwright_gui.engraving import pages
from spellwright_gui.engraving.engraver import Engraver
from spellwright_gui.engraving.pages import MARGIN, TITLE_HEIGHT, PageSize, Placed
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.system import SPACE, Run
from spellwright_gui.engraving.typesetter import Typesetter
from spellwright_gui.handout.blocks import SIZE, Cell, Column
from spellwright_gui.handout.class_pages import StudentPages, heading_of
from spellwright_gui.playback.performance import of_piece

_FOR_A_PENCIL = 1.35
"""How much larger a staff is where a student writes by hand."""
_MOST_ENLARGED = 4
"""Staves. More would not fit a page."""
_LEDGER_ROOM = 4 * SPACE
_UNDER_MUSIC = 5.0
_ROOM_TO_WRITE = "\n\n"
_RATE = 22_050


def worksheet_pages(
    sheet: Worksheet, answers: bool, paper: PageSize, naming: Naming, engraver: Engraver
) -> StudentPages:
    spelling = sheet.task == "spelling"
    drawn = students_sheet(sheet.model if answers and not spelling else sheet.score)
    if sheet.task in LABELLING or (spelling and answers):
        tags = {each.row: str(at) for at, each in enumerate(sheet.questions, 1)}
        mark = Mark.MISTAKE if spelling else Mark.COMMENT
        drawn = replace(drawn, marks=dict.fromkeys(tags, mark), tags=tags)
    version = "" if sheet.task in WRITING else say("version", "Version {seed}", seed=sheet.seed)
    composer = sheet.score.composer
    left = headings()[sheet.task], " · ".join(filter(None, (version, sheet.title, composer)))
    name = say("sheet", "Name {blank}", blank="_" * 28)
    right = (say("sheet", "Answer key"), "") if answers else ("", name)
    above = Column(paper, MARGIN + TITLE_HEIGHT - 1)
    above.paragraph("", sheet.instructions)
    # Instructions that would crowd out the music follow it.
    fits = len(above.pages) == 1 and above.y < paper.height / 3
    zoom = 1 if answers or spelling or len(sheet.score.staves) > _MOST_ENLARGED else _FOR_A_PENCIL
    music, warning = _music(
        drawn, paper, above.y if fits else MARGIN + TITLE_HEIGHT, zoom, engraver
    )
    text = Column(paper, music[-1][-1].bottom + _UNDER_MUSIC)
    for remark in filter(None, (warning, "" if fits else sheet.instructions)):
        text.paragraph("", remark)
    if answers or spelling:
        _add_table(text, sheet, answers, naming)
    if answers and sheet.task in LABELLING:
        caution = say(
            "analysed",
            "These answers are Spellwright’s analysis. Check them before you mark by them.",
        )
        text.paragraph("", caution)
    if answers and sheet.task in WRITING and sheet.task != "dictation":
        others = say("one-answer", "This is one answer. Others may be just as right.")
        text.paragraph("", joined(" ", [others, *sheet.warnings]))
    heading = heading_of(left, right, paper) + above.pages[0] * fits
    return StudentPages(drawn, paper, music, text, heading, left[0])


def _music(
    drawn: Sheet, paper: PageSize, top: float, zoom: float, engraver: Engraver
) -> tuple[list[list[Placed]], str]:
    """Laid out on smaller paper, and enlarged. It starts at `top` on the first page."""
    lower = max(top - MARGIN - zoom * TITLE_HEIGHT, 0)
    sides = paper.line_width, paper.text_height - lower
    small = PageSize(*(2 * MARGIN + side / zoom for side in sides))
    typesetter = Typesetter(
        engraver, drawn.score, pages.line_width(drawn.score, small), None, False
    )
    systems = [
        replace(each, box=each.box._replace(top=min(each.box.top, each.staves.top - _LEDGER_ROOM)))
        for each in typesetter.all_systems(drawn)
    ]

    def enlarged(at: Placed, down: float) -> Placed:
        y, *edges = (MARGIN + down + zoom * (each - MARGIN) for each in (at.y, at.top, at.bottom))
        return Placed(at.system, at.x, y, zoom * at.scale, *edges)

    laid = enumerate(pages.paginate(drawn, systems, small, False))
    music = [[enlarged(each, 0 if number else lower) for each in page] for number, page in laid]
    return music, typesetter.warning


def _add_table(text: Column, sheet: Worksheet, answers: bool, naming: Naming) -> None:
    place, answer = say("column", "Where"), say("column", "Answer")
    columns = {"": 9, place: 40, answer: 30}
    if sheet.task == "spelling":
        written, right = say("column", "Written"), say("column", "It should be")
        columns = {"": 9, place: 48, written: 22, right: 26}
    elif sheet.task == "numerals":
        columns = {"": 9, place: 40, say("column", "In"): 30, answer: 26}
    elif sheet.task in DRILLS:
        columns = {"": 9, say("column", "Question"): 48, answer: 46}
    columns |= {say("column", "Why"): 80} if answers else {}
    rows = [_cells(sheet, at, answers, naming) for at in range(len(sheet.questions))]
    text.table(list(columns), list(columns.values()), rows)


def _cells(sheet: Worksheet, at: int, answers: bool, naming: Naming) -> list[Cell]:
    score, question = sheet.score, sheet.questions[at]
    notes, row, answer = score.notes, question.row, translated(question.answer)
    moment = moment_name(score, float(notes.onset[row]), int(notes.measure[row]), title=True)
    givens = list(
        filter(None, ["" if sheet.task in DRILLS else moment, translated(question.given)])
    )
    if question.right and score.spellings is not None:
        slip = Pitch(int(score.spellings[row]), question.right.midi)
        givens = [where(score, row), page_name(score, row, slip, naming)] if answers else ["", ""]
        answer = page_name(score, row, question.right, naming)
    cells: list[Cell] = [[Run(str(at + 1), SIZE, bold=True)], *([Run(g, SIZE)] for g in givens)]
    if not answers:
        return [*cells, [Run(_ROOM_TO_WRITE, SIZE)]]
    return [*cells, [Run(answer, SIZE, bold=True)], [Run(translated(question.reason), SIZE)]]


def write_sound(score: Score, path: Path) -> None:
    """A WAV file, as the window would play it."""
    played = of_piece(score.notes, score.tempos, range(len(score.measure_numbers)))
    with wave.open(out := BytesIO(), "wb") as sound:
        sound.setparams((1, 2, _RATE, 0, "NONE", ""))
        for second in range(int(played.length) + 1):
            sound.writeframes(played.samples(second * _RATE, _RATE, _RATE).tobytes())
    write_atomically(path, out.getvalue())
