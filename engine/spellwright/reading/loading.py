"""Opening a file of any format. The format is told from the content, not from the name."""

from dataclasses import fields, replace
from os import PathLike
from pathlib import Path
from typing import Protocol, runtime_checkable

from spellwright.base.arguments import checked
from spellwright.base.files import read_bytes
from spellwright.base.sentences import say
from spellwright.musicxml.reading import read_score
from spellwright.musicxml.score import Score
from spellwright.reading.midi.chunks import is_midi
from spellwright.transcription.options import MidiOptions

SCORE_SUFFIXES = (".musicxml", ".mxl", ".xml", ".mscz", ".mscx", ".krn", ".abc", ".mei")
MIDI_SUFFIXES = (".mid", ".midi", ".kar", ".rmi")
SUFFIXES = SCORE_SUFFIXES + MIDI_SUFFIXES


@runtime_checkable
class Stream(Protocol):
    """A music21 stream, known without importing music21."""

    def hasPartLikeStreams(self) -> bool: ...


@checked
def load(
    path: str | PathLike[str] | Stream, midi: MidiOptions | None = None, *, piece: int | None = None
) -> Score:
    """Read MusicXML, MuseScore, MIDI, Humdrum, ABC or MEI, or a copy of a music21 stream.

    `midi` overrides how a MIDI file is notated.
    `piece` picks a tune or movement of a file that holds several, counted from 1.
    Raises SpellwrightError if the file cannot be used. Repairs are listed in `Score.warnings`.
    """
    if isinstance(path, Stream):
        return _from_stream(path, midi, piece)
    path = Path(path)
    return from_bytes(read_bytes(path), path, midi, piece)


def _from_stream(stream: Stream, midi: MidiOptions | None, piece: int | None) -> Score:
    from spellwright.reading.music21_streams import read_stream  # music21 is slow to import.

    score = read_stream(stream, piece)
    if given := _given(midi):
        ignored = say(
            "midi-options-for-stream",
            "The MIDI options ({options}) are ignored, since a stream has its own rhythms.",
            options=given,
        )
        return replace(score, warnings=(*score.warnings, ignored))
    return score


def from_bytes(
    data: bytes, path: Path, midi: MidiOptions | None = None, piece: int | None = None
) -> Score:
    """As `load`, for a file that has been read already."""
    score = _read(data, path, midi, piece)
    if piece is not None:
        from spellwright.reading.converting import check_piece

        check_piece(piece, len(score.pieces) or 1)
    if score.spellings is not None and (given := _given(midi)):
        ignored = say(
            "midi-options-for-score",
            "The MIDI options ({options}) are ignored, since the file is a written score.",
            options=given,
        )
        return replace(score, warnings=(*score.warnings, ignored))
    return score


def _given(midi: MidiOptions | None) -> str:
    options = fields(MidiOptions) if midi else ()
    return ", ".join(o.name for o in options if getattr(midi, o.name) != o.default)


def _read(data: bytes, path: Path, midi: MidiOptions | None, piece: int | None) -> Score:
    if is_midi(data):
        from spellwright.reading.midi.events import read_midi  # It takes 50 ms to import.

        root, warnings, stated, recording = read_midi(data, midi or MidiOptions())
        score = read_score(root, path)
        return replace(
            score,
            spellings=None,
            signatures=None,
            stated_signatures=stated,
            recording=recording,
            warnings=warnings,
        )
    from spellwright.reading.converting import read_written  # A MIDI file needs none of it.

    return read_written(data, path, piece)
