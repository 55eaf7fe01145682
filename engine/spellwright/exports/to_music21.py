"""The public way to a music21 Score. It stands apart so that naming it does not import music21."""

from typing import Any

from spellwright.base.arguments import checked
from spellwright.model.analysis import Analysis
from spellwright.musicxml.score import Score


@checked
def to_music21(score: Score, analysis: Analysis) -> Any:
    """A new `music21.stream.Score`, with the analysis's spellings, keys and numerals."""
    from spellwright.exports.music21_streams import as_stream

    return as_stream(score, analysis)
