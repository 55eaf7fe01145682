"""Tell music that was entered on a grid from music that was played, to a click or freely."""

import numpy as np

from spellwright.base.sentences import Sentence, say
from spellwright.model.notes import Floats
from spellwright.transcription.music import (
    EIGHTH,
    QUARTER,
    SIXTEENTH,
    Metre,
    MidiNote,
    MidiPiece,
    Precision,
    Stream,
)
from spellwright.transcription.options import MidiOptions
from spellwright.transcription.timing.marks import find_marks, move_barlines, scale_beat
from spellwright.transcription.timing.metre import COMMON_TIME, measure_length
from spellwright.transcription.timing.time_map import seconds_map

_CHORD_STEP, _CHORD_SPREAD = 0.035, 0.07
"""Seconds within which played notes are one chord: from note to note, and from first to last."""
_HUMAN_ERROR = 0.026
"""Seconds by which a player typically misses the grid."""
_EXACT_SHARE = 0.6
"""Of a track's steps, the share that must be note values. The rest may be ornaments."""
_EXACT_ERROR = QUARTER / 100
"""With more room than this, a played step would often pass for a note value."""
_EXACT_PARTS = (16, 12, 13, 11, 10, 9, 7)
"""The divisions of a quarter that hold the usual plain and tuplet values."""
_PLAYED_SHARE = 0.8
"""With less than this share of played notes, the exact tracks vouch for the file's grid."""
_CLICK_ALIGNMENT = 0.45
"""On a scale from 0, for onsets that ignore the grid, to 1, for those exactly on it."""
_SURE_ALIGNMENT = 0.75
"""Enough however few the onsets, since no player comes much closer."""
_NEAR_PLACE = 0.04
"""In quarters: just under half the way from a sixteenth to a triplet."""
_ON_TIME_SHARE = 0.1
"""An exact track with this many onsets on the grid is not late as a whole."""
_LEAST_PLAYED_ERROR, _MOST_PLAYED_ERROR = QUARTER / 32, QUARTER / 14
"""Beyond these, slow music fills with tiny values, and fast music loses its sixteenths."""
_CLEARLY_HEAVIER = 1.15
_CHECKED_EXACT_ONSETS = 600
"""Quantised music does not slip against its click, so the opening tells all."""


def find_grid(piece: MidiPiece, options: MidiOptions, warnings: list[Sentence]) -> Metre | None:
    """Bring the notes into line with the beats and the user's marks, and say how exact each
    stream is. Returns the user's metre, unless `piece.metres` has taken it in.
    """
    marks, metre = find_marks(piece, options, warnings), options.metre
    timed = options.beats or options.taps
    played = [stream for stream in piece.streams if timed or not _is_exact(stream)]
    notes = [note for stream in played for note in stream.notes]
    gather_chords(piece, notes)
    followed = False
    free = not piece.to_a_click and len(notes) > _PLAYED_SHARE * len(piece.notes)
    if options.beats:
        from spellwright.transcription.timing.beat_times import follow_beats, read_beats

        follow_beats(piece, read_beats(options.beats), metre)
    elif timed or (free and not _follows_click(notes)):
        from spellwright.transcription.timing.performance import follow_performance

        played = piece.streams
        followed = follow_performance(piece, options, marks, warnings)
    else:
        if not piece.metres and not metre and not any(mark.metre for mark in marks):
            warnings.append(
                say("no-metre", "The MIDI file has no time signature, so 4/4 is assumed.")
            )
        for stream in piece.streams:
            _remove_lag(stream, piece, exact=stream not in played)
        if not (marks or piece.to_a_click) and options.pickup is None and options.beat_scale == 1:
            _check_barlines(piece, metre, bool(played), warnings)
    if not followed and options.beat_scale != 1:
        scale_beat(piece, options.beat_scale)
    if not followed and marks:
        move_barlines(piece, marks, metre)
    precision = _played_precision(piece)
    for stream in played:
        stream.precision = precision
    return None if followed or marks else metre


def _check_barlines(
    piece: MidiPiece, asked: Metre | None, played: bool, warnings: list[Sentence]
) -> None:
    if len(set(piece.metres.values())) > 1 or any(piece.metres):
        return  # Whoever wrote a pickup or a change of metre has seen to the barlines.
    if not played and any(piece.signatures.values()):
        return  # So has whoever entered the notes under a key signature.
    metre = asked or piece.metres.get(0, COMMON_TIME)
    # Most files are in order, and need not wait for the network.
    if _barline_is_heaviest(piece, metre):
        return
    from spellwright.transcription.timing.performance import check_barlines

    check_barlines(piece, metre, None if played else _CHECKED_EXACT_ONSETS, warnings)


def _barline_is_heaviest(piece: MidiPiece, metre: Metre) -> bool:
    """Whether clearly more sound starts there than on any other eighth, in both halves."""
    length = measure_length(metre)
    notes = piece.pitched_notes
    starts, ends = np.array([[note.start for note in notes], [note.end for note in notes]])
    places = (starts + EIGHTH // 2) % length // EIGHTH
    late = starts > starts.max() / 2
    for half in (late, ~late):
        weights = np.bincount(places[half], (ends - starts)[half].clip(max=length), minlength=2)
        if weights[0] < _CLEARLY_HEAVIER * weights[1:].max():
            return False
    return True


def _onsets(notes: list[MidiNote]) -> Floats:
    """(onsets,) The distinct times at which the notes start, in order."""
    return np.array(sorted({note.start for note in notes}), dtype=float)


def _is_exact(stream: Stream) -> bool:
    """Whether most steps between onsets are plain or tuplet note values, to the tick."""
    steps = np.diff(_onsets(stream.notes))
    error = min(stream.precision.error, _EXACT_ERROR)
    exact = np.zeros(len(steps), dtype=bool)
    for parts in _EXACT_PARTS:
        values = np.round(steps * parts / QUARTER)
        # The finer the grid, the likelier a chance hit, so long steps need a coarse one.
        coarse = (values % 2 == 0) * (parts % 4 == 0)
        plausible = (values > 0) & ((values <= 2 - parts % 2) | coarse)
        exact |= plausible & (np.abs(steps - values * QUARTER / parts) <= error)
    return len(steps) < 2 or bool(exact.mean() >= _EXACT_SHARE)


def gather_chords(piece: MidiPiece, notes: list[MidiNote]) -> None:
    """Give one onset to played notes that are meant to sound together."""
    notes = sorted(notes, key=lambda note: note.start)
    seconds = seconds_map(piece)([note.start for note in notes]).tolist()
    starts = [notes[middle].start for middle in chord_middles(seconds)]
    for note, start in zip(notes, starts, strict=True):
        note.start, note.end = start, max(start, note.end)


def chord_middles(seconds: list[float]) -> list[int]:
    """For each of some notes in order of onset, the middle note of the chord that it is in."""
    middles: list[int] = []
    first = 0
    for stop in range(1, len(seconds) + 1):
        if (
            stop == len(seconds)
            or seconds[stop] - seconds[stop - 1] > _CHORD_STEP
            or seconds[stop] - seconds[first] > _CHORD_SPREAD
        ):
            middles += [(first + stop - 1) // 2] * (stop - first)
            first = stop
    return middles


def _alignment(onsets: Floats, step: float) -> complex:
    """Its size says how well the onsets keep to a grid, and its angle how late they are."""
    return complex(np.exp(2j * np.pi * onsets / step).mean())


def _follows_click(notes: list[MidiNote]) -> bool:
    """Whether the onsets cluster around the file's own eighths, triplets or sixteenths."""
    onsets = _onsets(notes)
    # A few onsets can cluster by chance.
    needed = min(_SURE_ALIGNMENT, max(_CLICK_ALIGNMENT, 2 / np.sqrt(len(onsets))))
    return any(abs(_alignment(onsets, QUARTER / parts)) >= needed for parts in (2, 3, 4))


def has_triplets(notes: list[MidiNote]) -> bool:
    """Whether many of the onsets between quarter notes are near the thirds."""
    places = _onsets(notes) % QUARTER / QUARTER
    thirds, fourths = (
        sum(int((np.abs(places - mark) < _NEAR_PLACE).sum()) for mark in marks)
        for marks in ((1 / 3, 2 / 3), (1 / 4, 1 / 2, 3 / 4))
    )
    return thirds > fourths / 2


def _remove_lag(stream: Stream, piece: MidiPiece, exact: bool) -> None:
    """Take away a delay that a whole track has, from a slow instrument or a late start."""
    onsets = _onsets(stream.notes)
    origins = np.array(sorted({0, *piece.metres}), dtype=float)
    onsets -= origins[np.searchsorted(origins, onsets, side="right") - 1]
    alignment = _alignment(onsets, SIXTEENTH)
    lag = round(float(np.angle(alignment)) / (2 * np.pi) * SIXTEENTH)
    if exact:
        error = stream.precision.error
        lags = (onsets + SIXTEENTH / 2) % SIXTEENTH - SIXTEENTH / 2
        values, counts = np.unique(lags, return_counts=True)
        lag = round(values[counts.argmax()])
        # Notes that are all on the off-beats of triplets or 32nds are not late.
        meant = any(abs(abs(lag) - QUARTER / parts) <= error for parts in (8, 12))
        if meant or (np.abs(lags) <= error).mean() > _ON_TIME_SHARE:
            return
    elif abs(alignment) < _CLICK_ALIGNMENT or abs(lag) > SIXTEENTH / 4:
        return
    for note in stream.notes:
        note.start, note.end = max(0, note.start - lag), max(0, note.end - lag)


def _played_precision(piece: MidiPiece) -> Precision:
    """A player's error in musical time, which is greater the faster the tempo."""
    end = max(stream.notes[-1].start for stream in piece.streams) + QUARTER
    error = _HUMAN_ERROR * end / float(seconds_map(piece)([end])[0])
    return Precision(
        exact=False, error=round(min(max(error, _LEAST_PLAYED_ERROR), _MOST_PLAYED_ERROR))
    )
