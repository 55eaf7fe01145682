"""Turn a MIDI file into a MusicXML score."""

from spellwright.base.sentences import Sentence
from spellwright.reading.midi.chunks import CLIP_HEADER, find_header
from spellwright.transcription.music import Transcription
from spellwright.transcription.options import MidiOptions


def is_midi(data: bytes) -> bool:
    return find_header(data) >= 0 or data.startswith(CLIP_HEADER)


def read_midi(data: bytes, options: MidiOptions) -> Transcription:
    # These take 50 ms to import, which a run without MIDI need not pay.
    from spellwright.reading.midi.events import read_piece
    from spellwright.transcription.steps import notate

    warnings: list[Sentence] = []
    return notate(read_piece(data, options.metre, warnings), options, warnings)
