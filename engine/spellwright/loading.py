"""Opening a file of any format. The format is told from the content, not from the name."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from spellwright.errors import SpellwrightError
from spellwright.files import read_bytes
from spellwright.midi.options import MidiOptions
from spellwright.musicxml import container
from spellwright.musicxml.parsing import parse
from spellwright.musicxml.reading import read_score
from spellwright.musicxml.stored import with_stored_corrections
from spellwright.score import Score
from spellwright.text import as_utf8


def load(path: str | PathLike[str], midi: MidiOptions | None = None) -> Score:
    """Read MusicXML, MIDI, Humdrum, ABC or MEI. `midi` overrides how MIDI is notated.

    Raises SpellwrightError if the file cannot be used. Repairs are listed in `Score.warnings`.
    """
    path = Path(path)
    data = read_bytes(path)
    if data[:4] in (b"MThd", b"RIFF"):
        from spellwright.midi.reading import read_midi

        root, warnings = read_midi(data, midi or MidiOptions())
        score = read_score(root, path)
        return replace(score, spellings=None, signatures=None, warnings=tuple(warnings))
    text = as_utf8(container.unpack(data) if container.is_archive(data) else data)
    if not text.startswith(b"<"):
        raise SpellwrightError("The file is not a MusicXML, MIDI, Humdrum, ABC or MEI score.")
    return with_stored_corrections(read_score(parse(text), path))
