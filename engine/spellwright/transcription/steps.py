"""The steps from the notes of a MIDI file to a score, in order. docs/midi.md describes each."""

from bisect import bisect_right
from collections.abc import Iterator

import numpy as np

from spellwright.base import limits
from spellwright.base.sentences import Sentence, listed, say
from spellwright.model.recording import Recording
from spellwright.transcription.music import (
    QUARTER,
    SHORTEST,
    SIXTEENTH,
    WHOLE,
    Metre,
    MidiPiece,
    Sound,
    Transcription,
)
from spellwright.transcription.notation.filling import fill_measures, place_syllables
from spellwright.transcription.notation.registers import Register, choose_registers
from spellwright.transcription.notation.rests import place_rests
from spellwright.transcription.notation.score_xml import WrittenStaff, write_score
from spellwright.transcription.notation.symbols import note_values
from spellwright.transcription.options import MidiOptions
from spellwright.transcription.timing.metre import MeasureMap, TimedMeasure, lay_out_measures
from spellwright.transcription.timing.regularity import find_grid, has_triplets
from spellwright.transcription.timing.rhythm import QuantisedVoice, Quantiser, quantise
from spellwright.transcription.timing.swing import find_swing, straighten
from spellwright.transcription.timing.time_map import retime, seconds_map
from spellwright.transcription.voices.chords import (
    follow_pedal,
    make_chords,
    precision_of_ends,
    ringing_words,
)
from spellwright.transcription.voices.instruments import drum_voices, is_keyboard
from spellwright.transcription.voices.ornaments import (
    attach_graces,
    gather_rolls,
    gather_trills,
    place_trills,
)
from spellwright.transcription.voices.parts import MidiPart, Staff, make_parts, transpose
from spellwright.transcription.voices.separation import separate_voices

_LOWEST_PITCH = 12
"""C0: MusicXML has no lower octave."""

_SPARE, _MEASURES_TO_A_NOTE = 50_000, 10
"""A few bytes can ask for any number of ties and empty measures, so these are limited to what the
notes account for, and this many more."""
_FINEST_EXACT, _FINEST_PLAYED = 128, 64
"""The shortest note values. No player is steady enough to mean a 128th."""
_PEDALS_TO_A_MEASURE = 0.25
"""With fewer, the pedal is not used throughout."""


def notate(piece: MidiPiece, options: MidiOptions, warnings: list[Sentence]) -> Transcription:
    _raise_lowest_notes(piece, warnings)
    notes = piece.pitched_notes
    seconds = seconds_map(piece)([[note.start for note in notes], [note.end for note in notes]])
    pitches = np.array([note.pitch for note in notes])
    metre = find_grid(piece, options, warnings)
    if options.trills:
        gather_trills(piece, warnings)
    measures = _make_measures(piece, metre, options.pickup)
    _check_noteheads(piece, measures)
    parts = make_parts(piece.streams)
    staff_measures = len(measures) * sum(len(part.staves) for part in parts)
    most = min(limits.STAFF_MEASURES, _SPARE + _MEASURES_TO_A_NOTE * len(notes))
    limits.check(staff_measures, most, "measures in all its staves")
    warnings += _percussion_warnings(parts)
    words = {} if options.swing is False else _take_out_swing(parts, measures, options, warnings)
    voiced = [_voice_part(part, measures, options) for part in parts]
    end = max(
        v.chords[-1].end for staves in voiced for voices in staves for v in voices if v.chords
    )
    measures = MeasureMap(measures[: measures.index_at(end - 1) + 1])
    written = [
        (part, [_write_staff(part, *pair, measures) for pair in zip(part.staves, own, strict=True)])
        for part, own in zip(parts, voiced, strict=True)
    ]
    root = write_score(piece, measures, written, words)
    onsets = np.array([note.start for note in notes]) / QUARTER
    recording = Recording(pitches, onsets, *seconds)
    stated = _stated_signatures(piece, measures)
    return Transcription(root, tuple(dict.fromkeys(warnings)), stated, recording)


def _percussion_warnings(parts: list[MidiPart]) -> Iterator[Sentence]:
    if parts[-1].sound is Sound.DRUMS:
        yield say(
            "drums", "The drums are shown on a percussion staff and left out of the analysis."
        )
    if unpitched := [part.name for part in parts if part.sound is Sound.UNPITCHED]:
        yield say(
            "unpitched-sounds",
            "Unpitched sounds are shown on percussion staves and left out of the analysis: "
            "{sounds}.",
            sounds=listed(unpitched),
        )


def _stated_signatures(piece: MidiPiece, measures: MeasureMap) -> tuple[int | None, ...]:
    """The signature that holds at the middle of each measure."""
    times = sorted(piece.signatures)
    stated = [None, *(piece.signatures[time] for time in times)]
    return tuple(stated[bisect_right(times, (m.start + m.end) // 2)] for m in measures)


def _raise_lowest_notes(piece: MidiPiece, warnings: list[Sentence]) -> None:
    if low := [note for note in piece.pitched_notes if note.pitch < _LOWEST_PITCH]:
        for note in low:
            note.pitch += 12
        warnings.append(
            say("notes-below-c0", "Notes below C0 cannot be written, and were raised an octave.")
        )


def _make_measures(piece: MidiPiece, metre: Metre | None, asked: float | None) -> MeasureMap:
    """`asked` is the user's pickup, in quarter notes."""
    pickup = None if asked is None else _place_pickup(piece, round(asked * QUARTER))
    end = max(note.end if s.pitched else note.start for s in piece.streams for note in s.notes)
    measures = lay_out_measures(piece.metres, end, metre, pickup)
    # Rounding can carry a note over the last barline.
    return MeasureMap([*measures, TimedMeasure(measures[-1].end, measures[-1].metre)])


def _place_pickup(piece: MidiPiece, asked: int) -> int:
    """Move the music so that its pickup starts the score, and return the measure's length."""
    first = piece.first_onset
    # A pickup such as one note of a triplet is filled out with a rest.
    length = asked if asked % SHORTEST == 0 else -(-asked // QUARTER) * QUARTER
    silence = round(first / (SIXTEENTH // 3)) * (SIXTEENTH // 3) if 0 < asked <= first else 0
    if shift := length - asked - silence:
        retime(piece, lambda times: times + shift)
    return length


def _check_noteheads(piece: MidiPiece, measures: MeasureMap) -> None:
    """A held note is written again in each measure, and several times in a long or odd one."""
    notes = piece.pitched_notes
    barlines = np.array([measure.start for measure in measures])
    firsts = np.searchsorted(barlines, [note.start for note in notes], side="right")
    lasts = np.searchsorted(barlines, [note.end for note in notes])
    heads = np.cumsum([0, *(len(note_values(m.span, 0, m.span.length, False)) for m in measures)])
    tied = int((heads[np.maximum(lasts, firsts)] - heads[firsts]).sum())
    limits.check(len(notes) + tied, limits.NOTES, "notes")
    limits.check(tied, _SPARE + len(notes), say("tied-notes", "notes that are tied over"))


def _take_out_swing(
    parts: list[MidiPart], measures: MeasureMap, options: MidiOptions, warnings: list[Sentence]
) -> dict[int, str]:
    """Take out any swing, and return the words that say so, by measure."""
    staves = [(staff.notes, part.precision) for part in parts for staff in part.staves]
    swing = find_swing(staves, measures, asked=bool(options.swing))
    if swing is None:
        return {}
    if not options.swing:
        long = round(100 * swing.ratio)
        warnings.append(
            say(
                "swing",
                "The eighths are swung {long}:{short}, and are written straight.",
                long=long,
                short=100 - long,
            )
        )
    for part in parts:
        quantiser = _quantiser(part, options)
        for staff in part.staves:
            straighten(staff.notes, swing, measures, quantiser)
    return swing.marks()


def _voice_part(
    part: MidiPart, measures: MeasureMap, options: MidiOptions
) -> list[list[QuantisedVoice]]:
    """The voices of each of its staves."""
    if options.transposed:
        transpose(part)
    held = sum([note.end - note.start for note in part.notes])
    quantiser = _quantiser(part, options)
    staves = [_voices(part, staff, measures, quantiser) for staff in part.staves]
    if part.pitched:
        chords = [chord for voices in staves for voice in voices for chord in voice.chords]
        written = sum([(chord.end - chord.start) * len(chord.pitches) for chord in chords])
        pedalled = len(part.pedals) > _PEDALS_TO_A_MEASURE * len(measures)
        part.ringing = ringing_words(part.program, held, written, pedalled)
    return staves


def _write_staff(
    part: MidiPart, staff: Staff, voices: list[QuantisedVoice], measures: MeasureMap
) -> WrittenStaff:
    contents = fill_measures(voices, measures, drums=not part.pitched)
    registers = {0: Register(staff.clefs[0])}
    if part.pitched:
        registers = choose_registers(contents, measures, staff.clefs, is_keyboard(part.program))
    place_rests(contents, measures, registers, part.places)
    return WrittenStaff(contents, registers)


def _quantiser(part: MidiPart, options: MidiOptions) -> Quantiser:
    exact = part.precision.exact
    finest = WHOLE // (options.finest or (_FINEST_EXACT if exact else _FINEST_PLAYED))
    return Quantiser(part.precision, finest, triplets=not exact and has_triplets(part.notes))


def _voices(
    part: MidiPart, staff: Staff, measures: MeasureMap, quantiser: Quantiser
) -> list[QuantisedVoice]:
    if not part.pitched:
        lines = drum_voices(staff.notes, part.places, part.sound is Sound.DRUMS)
        return [quantise(line, measures, quantiser, drums=True) for line in lines]
    gather_rolls(staff.notes, measures, part.precision)
    notes = attach_graces(staff.notes, measures, part.precision)
    ends = precision_of_ends(notes, part.precision)
    if part.pedals and not ends.exact:
        follow_pedal(notes, part.pedals, measures)
    chords = make_chords(notes, ends, top_staff=staff is part.staves[0], in_band=part.in_band)
    lines = separate_voices(chords, measures, ends)
    place_trills(notes, lines)
    voices = [quantise(line, measures, quantiser, drums=False) for line in lines]
    place_syllables(staff.notes, voices)
    return voices
