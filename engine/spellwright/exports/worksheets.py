"""A worksheet, or its answer key, as MusicXML."""

from os import PathLike
from pathlib import Path

from spellwright.base.arguments import checked
from spellwright.base.errors import check_choice
from spellwright.base.files import write_atomically
from spellwright.base.sentences import say
from spellwright.exports.notation import serialised
from spellwright.marking.worksheets.questions import Question, Worksheet
from spellwright.model.marks import Mark
from spellwright.musicxml import elements
from spellwright.musicxml.elements import Element, new
from spellwright.musicxml.patching.annotations import LABEL_ID, annotate
from spellwright.musicxml.patching.rewrite import rewrite

_BLANK = "____"


@checked
def export_worksheet(sheet: Worksheet, path: str | PathLike[str], *, answers: bool = False) -> None:
    """Write MusicXML. The answer key of a spelling sheet is the model answer to mark it against."""
    ending = Path(path).suffix.lower().removeprefix(".")
    check_choice(say("ending", "file's ending"), ending, ("musicxml", "xml"))
    score, spelling = sheet.score, sheet.task == "spelling"
    assert score.spellings is not None
    spellings, marks = score.spellings.copy(), {}
    for question in sheet.questions if answers else ():
        if question.right:
            spellings[question.row], marks[question.row] = question.right.spelling, Mark.CORRECTED
    edition = rewrite(score, spellings[score.notes.struck_row])
    if answers:
        version = say("key-version", "Answer key, version {seed}.", seed=sheet.seed)
    else:
        version = say("sheet-version", "Version {seed}.", seed=sheet.seed)
    annotate(
        edition, marks, [f"{version} {sheet.instructions}", *[""] * len(score.measure_numbers)]
    )
    for number, question in enumerate(sheet.questions if answers or not spelling else (), 1):
        _write_at(edition.notes[question.row], number, question, answers)
    if sheet.title:
        elements.insert_at(edition.root, 0, new("movement-title", sheet.title))
    write_atomically(Path(path), serialised(score, edition))


def version_paths(path: Path, seeds: range) -> list[Path]:
    """A PDF holds all versions. MusicXML takes a file for each, with its seed in the name."""
    if len(seeds) == 1 or path.suffix.lower() == ".pdf":
        return [path]
    return [path.with_stem(f"{path.stem} {seed:02}") for seed in seeds]


def _write_at(note: Element, number: int, question: Question, answers: bool) -> None:
    text = f"({question.given}) " * bool(question.given) + (question.answer if answers else _BLANK)
    direction = elements.direction(new("words", f"{number}. {text}"), note.findtext("staff") or "1")
    direction.set("placement", "below" if question.given else "above")
    direction.set("id", f"{LABEL_ID}question-{number}")
    chord = (note, *note.itersiblings("note", preceding=True))
    note = next((each for each in chord if each.find("chord") is None), note)
    measure = note.getparent()
    assert measure is not None
    elements.insert_at(measure, measure.index(note), direction)
