"""The steps from the notes of a MIDI file to a score, in order. docs/midi.md describes each."""

from bisect import bisect_right
from dataclasses import replace

import numpy as np

from spellwright.base import limits
from spellwright.model.recording import Recording
from spellwright.transcription.music import (
    QUARTER,
    SHORTEST,
    SIXTEENTH,
    MidiPiece,
    Sound,
    Transcription,
)
from spellwright.transcription.notation.score_xml import write_score
from spellwright.transcription.options import MidiOptions
from spellwright.transcription.part_steps import take_out_swing, voice_part, write_staff
from spellwright.transcription.timing.barlines import MeasureMap, lay_out_measures
from spellwright.transcription.timing.regularity import find_grid
from spellwright.transcription.timing.time_map import retime, seconds_map
from spellwright.transcription.voices.instrument_staves import (
    make_parts,
)
from spellwright.transcription.voices.trills import gather_trills

_LOWEST_PITCH = 12
"""C0: MusicXML has no lower octave."""


def notate(piece: MidiPiece, options: MidiOptions, warnings: list[str]) -> Transcription:
    _raise_lowest_notes(piece, warnings)
    notes = piece.pitched_notes
    seconds = seconds_map(piece)([[note.start for note in notes], [note.end for note in notes]])
    pitches = np.array([note.pitch for note in notes])
    options = replace(options, metre=find_grid(piece, options, warnings))
    if options.trills:
        gather_trills(piece, warnings)
    measures = _make_measures(piece, options)
    _check_noteheads(piece, measures)
    parts = make_parts(piece.streams)
    _check_staves(sum(len(part.staves) for part in parts), measures)
    if parts[-1].sound is Sound.DRUMS:
        warnings.append("The drums are shown on a percussion staff and left out of the analysis.")
    if unpitched := ", ".join(part.name for part in parts if part.sound is Sound.UNPITCHED):
        warnings.append(
            "Unpitched sounds are shown on percussion staves and left out of the analysis: "
            f"{unpitched}."
        )
    words = {} if options.swing is False else take_out_swing(parts, measures, options, warnings)
    voiced = [voice_part(part, measures, options) for part in parts]
    end = max(
        v.chords[-1].end for staves in voiced for voices in staves for v in voices if v.chords
    )
    measures = MeasureMap(measures[: measures.index_at(end - 1) + 1])
    written = [
        (
            part,
            [write_staff(part, *pair, measures) for pair in zip(part.staves, staves, strict=True)],
        )
        for part, staves in zip(parts, voiced, strict=True)
    ]
    root = write_score(piece, measures, written, words)
    onsets = np.array([note.start for note in notes]) / QUARTER
    recording = Recording(pitches, onsets, *seconds)
    stated = _stated_signatures(piece, measures)
    return Transcription(root, tuple(dict.fromkeys(warnings)), stated, recording)


def _stated_signatures(piece: MidiPiece, measures: MeasureMap) -> tuple[int | None, ...]:
    """The signature that holds at the middle of each measure."""
    times = sorted(piece.signatures)
    stated = [None, *(piece.signatures[time] for time in times)]
    return tuple(stated[bisect_right(times, (m.start + m.end) // 2)] for m in measures)


def _raise_lowest_notes(piece: MidiPiece, warnings: list[str]) -> None:
    for stream in piece.streams:
        for note in stream.notes:
            if note.pitch < _LOWEST_PITCH and stream.pitched:
                note.pitch += 12
                warnings.append("Notes below C0 cannot be written, and were raised an octave.")


def _make_measures(piece: MidiPiece, options: MidiOptions) -> MeasureMap:
    pickup = None
    if options.pickup is not None:
        pickup = _place_pickup(piece, round(options.pickup * QUARTER))
    end = max(note.end if s.pitched else note.start for s in piece.streams for note in s.notes)
    measures = lay_out_measures(piece.metres, end, options.metre, pickup)
    # Rounding can carry a note over the last barline.
    return MeasureMap([*measures, measures[-1].following()])


def _place_pickup(piece: MidiPiece, asked: int) -> int:
    """Move the music so that its pickup starts the score, and return the measure's length."""
    first = min(stream.notes[0].start for stream in piece.streams)
    # A pickup such as one note of a triplet is filled out with a rest.
    length = asked if asked % SHORTEST == 0 else -(-asked // QUARTER) * QUARTER
    silence = round(first / (SIXTEENTH // 3)) * (SIXTEENTH // 3) if 0 < asked <= first else 0
    if shift := length - asked - silence:
        retime(piece, lambda times: np.array(times, dtype=float) + shift)
    return length


def _check_staves(staves: int, measures: MeasureMap) -> None:
    limits.check(staves * len(measures), limits.STAFF_MEASURES, "measures, counting each staff")


def _check_noteheads(piece: MidiPiece, measures: MeasureMap) -> None:
    """A note that is held for many measures is written again in each."""
    notes = piece.pitched_notes
    barlines = np.array([measure.start for measure in measures])
    firsts = np.searchsorted(barlines, [note.start for note in notes], side="right")
    lasts = np.searchsorted(barlines, [note.end for note in notes])
    limits.check(len(notes) + int(np.maximum(lasts - firsts, 0).sum()), limits.NOTES, "notes")
