"""Writing a score and its analysis to a file, in the format that its name ends in."""

from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Any, get_args

from spellwright.base.arguments import checked
from spellwright.base.errors import check_choice
from spellwright.base.files import write_atomically
from spellwright.base.sentences import say
from spellwright.exports.outcome import ExportContents, Undecided
from spellwright.marking.comparison import Comparison
from spellwright.model.analysis import Analysis
from spellwright.musicxml.score import Score, measures_within
from spellwright.theory.names import Naming

FORMATS = {
    "musicxml": ("notation", "as_musicxml"),
    "xml": ("notation", "as_musicxml"),
    "mxl": ("notation", "as_mxl"),
    "json": ("tables", "as_json"),
    "csv": ("tables", "as_csv"),
    "xlsx": ("tables", "as_xlsx"),
    "rntxt": ("romantext", "as_romantext"),
}
"""By ending, the module and its function from `ExportContents` to bytes. One is imported."""


@checked
def export(
    score: Score,
    analysis: Analysis,
    path: str | PathLike[str],
    *,
    annotate: bool = False,
    comparison: Comparison | None = None,
    measures: range | None = None,
    naming: Naming = "auto",
    undecided: Undecided = "estimate",
    numerals: bool = False,
) -> None:
    """Write .musicxml, .mxl, .json, .csv, .xlsx or .rntxt.

    A failed write leaves an old file whole.
    `annotate` adds colours and key labels to MusicXML, from `comparison` or else against the
    score's own spelling. `measures` counts from 0. With `undecided="file"` only the corrections
    change the file's spelling. `numerals` adds the harmony under MusicXML's lowest staff.
    """
    path = Path(path)
    ending = path.suffix.lower().removeprefix(".")
    check_choice(say("ending", "file's ending"), ending, FORMATS)
    check_choice("naming", naming, get_args(Naming))
    measures = measures_within(score, measures)
    contents = ExportContents(
        score, analysis, measures, undecided, comparison, annotate, naming, numerals
    )
    module, function = FORMATS[ending]
    write_atomically(path, getattr(import_module(f"{__name__}.{module}"), function)(contents))


@checked
def to_music21(score: Score, analysis: Analysis) -> Any:
    """A new `music21.stream.Score`, with the analysis's spellings, keys and numerals."""
    from spellwright.exports.music21_streams import as_stream  # music21 is slow to import.

    return as_stream(score, analysis)
