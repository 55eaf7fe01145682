"""The steps from a file's events to its piece, in order. docs/midi.md describes each."""

from collections import Counter, defaultdict

from spellwright.base import limits
from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import Sentence, say
from spellwright.reading.midi import chunks
from spellwright.reading.midi.chunks import SplitFile, Track, split_file
from spellwright.reading.midi.encodings import read_texts
from spellwright.reading.midi.samplers import gather_scattered, remove_keyswitches
from spellwright.reading.midi.streams import read_streams
from spellwright.reading.midi.texts import attach_lyrics, follow_names, name_streams, take_title
from spellwright.transcription.music import (
    QUARTER,
    SHORTEST,
    WHOLE,
    Metre,
    MidiPiece,
    Precision,
    Sound,
    Stream,
    Transcription,
)
from spellwright.transcription.options import MOST_BEATS, MidiOptions
from spellwright.transcription.steps import notate
from spellwright.transcription.timing.metre import COMMON_TIME, measure_length
from spellwright.transcription.timing.time_map import DEFAULT_TEMPO, TimeMap, retime

_SIGNATURES = {fifths % 256: fifths for fifths in range(-7, 8)}
"""By the byte that states them."""
_LEAST_ERROR, _ERROR_IN_TICKS = QUARTER / 200, 1.1
"""An exact onset may be a tick off from rounding, or a few where the ticks are very fine."""


def read_midi(data: bytes, options: MidiOptions) -> Transcription:
    warnings: list[Sentence] = []
    return notate(read_piece(data, options.metre, warnings), options, warnings)


def read_piece(data: bytes, metre: Metre | None, warnings: list[Sentence]) -> MidiPiece:
    """`metre` is the user's override, which bears on how many measures the file makes."""
    file = split_file(data, warnings)
    tick = _place_tracks(file)
    piece = _read_settings(file.tracks, warnings)
    _check_length(file, [metre or COMMON_TIME, *piece.metres.values()])
    precision = Precision(exact=True, error=round(max(_LEAST_ERROR, _ERROR_IN_TICKS * tick)))
    streams = read_streams(file.tracks, file.patterns, precision, warnings)
    texts = read_texts(file.tracks, warnings)
    if not file.patterns:
        name_streams(streams, texts)
    streams = gather_scattered(streams, warnings)
    follow_names(streams, warnings)
    _require_pitches(streams, warnings)
    piece.streams = remove_keyswitches(streams, warnings)
    take_title(piece, texts)
    attach_lyrics(piece.streams, texts, warnings)
    if file.smpte:
        warnings.append(
            say("smpte", "The MIDI file counts time in seconds (SMPTE), so barlines are assumed.")
        )
        _apply_tempos(piece)
    return piece


def _place_tracks(file: SplitFile) -> float:
    """Tell each track how its ticks become times, and return the time of one tick."""
    # SMPTE time is first read as if a quarter note lasted a second.
    resolution = _ticks_a_second(file.division) if file.smpte else file.division
    if not resolution:
        raise SpellwrightError(
            say("no-division", "The MIDI file is damaged: it does not say how long a beat is.")
        )
    offset = 0
    for track in file.tracks:
        track.offset, track.tick = offset, QUARTER / resolution
        offset += track.end * file.patterns
    return QUARTER / resolution


def _ticks_a_second(division: int) -> float:
    rate = 256 - (division >> 8)
    return (29.97 if rate == 29 else rate) * (division & 0xFF)


def _check_length(file: SplitFile, metres: list[Metre]) -> None:
    """Before the slower work on the notes, a count of measures that cannot be too high."""
    end = max((track.time(track.last_note) for track in file.tracks if track.notes), default=0)
    limits.check(end // max(map(measure_length, metres)), limits.MEASURES, "measures")


def _require_pitches(streams: list[Stream], warnings: list[Sentence]) -> None:
    if not streams:
        raise SpellwrightError(
            say("cut-before-notes", "The MIDI file is cut short or damaged before its first note.")
            if any(warning.kind == "cut-short" for warning in warnings)
            else say("no-notes", "The MIDI file has no notes.")
        )
    if any(stream.pitched for stream in streams):
        return
    effects = [stream for stream in streams if stream.sound is Sound.UNPITCHED]
    if not effects:
        raise SpellwrightError(
            say("only-drums", "The MIDI file has only drums, so it has no pitches to spell.")
        )
    warnings.append(
        say(
            "only-unpitched",
            "The MIDI file has only unpitched sounds. The keys that play them are written as "
            "notes, but their spelling and key mean nothing.",
        )
    )
    for stream in effects:
        stream.sound = Sound.PITCHED


def _apply_tempos(piece: MidiPiece) -> None:
    """Turn times that count seconds into times that count quarter notes."""
    tempos = sorted(({0: DEFAULT_TEMPO} | piece.tempos).items())
    retime(piece, TimeMap.from_rates([(time, tempo / 60) for time, tempo in tempos]))


def _read_settings(tracks: list[Track], warnings: list[Sentence]) -> MidiPiece:
    """A piece that has no notes yet. mido would take longer to import than this does to run."""
    piece = MidiPiece()
    votes: dict[int, Counter[int]] = defaultdict(Counter)
    for track in tracks:
        for tick, kind, data in track.metas:
            time = track.time(tick)
            match kind, list(data):
                case chunks.TEMPO, [_, _, _, *_] if microseconds := int.from_bytes(data[:3]):
                    piece.tempos[time] = 60e6 / microseconds
                # Some files leave out the metronome's two bytes.
                case chunks.METRE, [beats, power, *_] if _is_possible(beats, 2**power):
                    piece.metres[time] = beats, 2**power
                case chunks.KEY, [fifths, 0 | 1, *_] if fifths in _SIGNATURES:
                    votes[time][_SIGNATURES[fifths]] += 1
                case chunks.SEQUENCER, _:
                    piece.to_a_click = True
                case chunks.TEMPO | chunks.METRE | chunks.KEY, _:
                    warnings.append(chunks.bad_event())
    # Sequencers write C major unasked, so any other signature at the same time wins over it.
    piece.signatures = {
        time: max(counts, key=lambda fifths: (fifths != 0, counts[fifths]))
        for time, counts in votes.items()
    }
    return piece


def _is_possible(beats: int, beat_type: int) -> bool:
    return 0 < beats <= MOST_BEATS * beat_type and beat_type <= WHOLE // SHORTEST
