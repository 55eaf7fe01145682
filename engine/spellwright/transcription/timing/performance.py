"""What the beat model says of a MIDI piece. It is imported only when the model is needed."""

from collections.abc import Iterable, Iterator
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from spellwright.base.sentences import Sentence, paragraph, say
from spellwright.model.notes import Floats, Ints
from spellwright.transcription.music import EIGHTH, QUARTER, Metre, MidiPiece
from spellwright.transcription.options import MidiOptions
from spellwright.transcription.timing.beats import network
from spellwright.transcription.timing.beats.features import Playing, describe
from spellwright.transcription.timing.marks import BarlineMark
from spellwright.transcription.timing.metre import beat_length, measure_length, metre_name
from spellwright.transcription.timing.time_map import seconds_map

_FEWEST_ONSETS, _MOST_ONSETS = 8, 40_000
"""Fewer show no beat, and more would take too long."""
_FAIRLY_SURE, _UNSURE = 0.75, 0.5
_OTHER_METRES = {(4, 4): (3, 4), (3, 4): (4, 4)}
"""A recorder keeps the metre that it had unless someone changes it."""
_FEWEST_MEASURES, _LEAST_SHARE = 6, 0.3
"""A shorter stretch, or a smaller share of the piece, is the composer's syncopation."""
_MARGIN, _LEAST_GAIN = 0.3, 2.0
"""The chance by which other barlines must win in a measure, and the sum beyond that in all."""


def follow_performance(
    piece: MidiPiece, options: MidiOptions, marks: list[BarlineMark], warnings: list[Sentence]
) -> bool:
    """Put a free performance on a grid. False if it is too short or too long to follow."""
    # Music on a grid, whose barlines are only checked, needs neither.
    from spellwright.transcription.timing.beat_times import follow_beats
    from spellwright.transcription.timing.beats.finding import Advice, BeatFinder

    playing, times = as_playing(piece)
    found = None
    if _FEWEST_ONSETS <= len(times) <= _MOST_ONSETS:
        onsets = tuple(np.searchsorted(times, [mark.note.start for mark in marks]).tolist())
        metres = _advised_metres(piece, options.metre, zip(onsets, marks, strict=True))
        advice = Advice(metres, onsets, options.beat_scale, options.taps)
        found = BeatFinder(playing, network.load_weights()).find(advice)
    free = say("free-performance", "This is a human performance with no metrical grid.")
    if not found or len(found.beats) < 2:
        warnings.append(paragraph([free, say("guess", "Its barlines and rhythms are a guess.")]))
        return False
    follow_beats(piece, found.beats, None, counted=True)
    if marks or options.taps or options.beat_scale != 1:
        advised = say(
            "guess-advised",
            "Its barlines and rhythms are a guess, which follows what you have said about them.",
        )
        warnings.append(paragraph([free, advised]))
    else:
        remedy = say("mark-any", "Mark a note that starts a measure, and the rest will follow.")
        warnings.append(paragraph([free, *_sureness(found.confidence), remedy]))
    return True


def _sureness(confidence: float) -> Iterator[Sentence]:
    if confidence >= _FAIRLY_SURE:
        yield say("guess-sure", "Its barlines and rhythms are a guess, and a fairly sure one.")
    elif confidence >= _UNSURE:
        yield say("guess-unsure", "Its barlines and rhythms are a guess, and an unsure one.")
    else:
        yield say("guess-poor", "Its barlines and rhythms are a guess, and a poor one.")
    percent = min(max(round(20 * confidence), 1), 19) * 5
    yield say(
        "barlines-right",
        "About {percent}% of the barlines are likely to be right.",
        percent=percent,
    )


def _advised_metres(
    piece: MidiPiece, asked: Metre | None, marks: Iterable[tuple[int, BarlineMark]]
) -> dict[int, Metre]:
    """By the onset from which each holds."""
    # A recorder writes 4/4 unasked, but any other metre was chosen by someone.
    metre = asked or next((m for m in piece.metres.values() if m != (4, 4)), None)
    metres = ({0: metre} if metre else {}) | {at: mark.metre for at, mark in marks if mark.metre}
    if metres and min(metres) < _FEWEST_ONSETS:  # Before that there is only a pickup.
        metres[0] = metres[min(metres)]
    return metres


def check_barlines(
    piece: MidiPiece, metre: Metre, most_onsets: int | None, warnings: list[Sentence]
) -> None:
    """Warn if music with one metre, and no pickup, keeps starting its measures elsewhere."""
    playing, times = as_playing(piece, most_onsets)
    if not _FEWEST_ONSETS <= len(times) <= _MOST_ONSETS:
        return
    if not (misfit := _find_misfit(times, _downbeat_chances(playing), metre)):
        return
    eighths = round(2 * times[misfit.onset] / QUARTER)
    measure, within = divmod(eighths * QUARTER // 2, measure_length(metre))
    beat, rest = divmod(within, beat_length(metre))
    place = {"beat": beat + 1, "measure": measure + 1, "seconds": playing.onsets[misfit.onset]}
    if rest:
        where = say(
            "after-beat", "after beat {beat} of measure {measure} ({seconds:.2f} s)", **place
        )
    else:
        where = say("on-beat", "on beat {beat} of measure {measure} ({seconds:.2f} s)", **place)
    if misfit.metre == metre:
        remedy = say(
            "other-downbeat",
            "A measure seems to start {place}. "
            "Mark that note as the start of a measure, and the rest will follow.",
            place=where,
        )
    else:
        remedy = say(
            "other-metre",
            "The music seems to be in {metre}, starting {place}. "
            "Change the metre from that note, and the rest will follow.",
            metre=metre_name(misfit.metre),
            place=where,
        )
    off = say(
        "harmony-off-barline",
        "The harmony keeps changing off the barline, in {against} of {measures} measures.",
        against=misfit.against,
        measures=misfit.measures,
    )
    warnings.append(paragraph([off, remedy]))


def heard_downbeats(piece: MidiPiece) -> tuple[Ints, Floats]:
    """(onsets,) twice: each one's time, and the chance that it starts a measure."""
    playing, times = as_playing(piece, _MOST_ONSETS)
    return times, _downbeat_chances(playing)


def as_playing(piece: MidiPiece, most_onsets: int | None = None) -> tuple[Playing, Ints]:
    """The pitched notes in seconds, and the time of each onset in the piece's own unit."""
    streams = [stream for stream in piece.streams if stream.pitched]
    notes = sorted((note for stream in streams for note in stream.notes), key=attrgetter("start"))
    table = np.array([(note.start, note.end, note.pitch, note.velocity) for note in notes])
    times = np.array(sorted({note.start for note in notes})[:most_onsets])
    starts, ends, pitches, velocities = table[table[:, 0] <= times[-1]].T
    seconds = seconds_map(piece)
    pedal = seconds(max((stream.pedals for stream in streams), key=len)).reshape(-1, 2)
    return Playing(seconds(starts), seconds(ends), pitches, velocities.astype(float), pedal), times


class _Misfit(NamedTuple):
    """Barlines that suit a stretch of the music better than the file's."""

    metre: Metre
    onset: int
    """The index of the first onset in the stretch that starts one of these measures."""
    measures: int
    """The file's measures in the stretch."""
    against: int
    """In how many of them the other barline is the likelier."""


def _downbeat_chances(playing: Playing) -> Floats:
    """(onsets,)"""
    inputs = network.with_hints(describe(playing), playing.onsets, network.no_hints(playing.onsets))
    return np.exp(network.hear(inputs, network.load_weights()).place[:, 1], dtype=float)


def _find_misfit(times: Ints, chances: Floats, metre: Metre) -> _Misfit | None:
    """`times` count from a barline of the file. They and `chances` are (onsets,)."""
    eighths = np.round(times / EIGHTH).astype(int)
    length, rest = divmod(measure_length(metre), EIGHTH)
    if rest:
        return None
    count = eighths[-1] // length + 1
    heard = np.zeros(count * length)
    np.maximum.at(heard, eighths, chances)
    best, misfit = _LEAST_GAIN, None
    for other in dict.fromkeys([metre, _OTHER_METRES.get(metre, metre)]):
        step = measure_length(other) // EIGHTH
        for phase in range(step):
            barlines = np.arange(phase, len(heard), step)
            theirs = np.bincount(barlines // length, heard[barlines], count) * step / length
            gains = theirs - heard[::length]
            first, stop, gain = _best_stretch(gains - _MARGIN)
            if gain > best and stop - first >= max(_FEWEST_MEASURES, _LEAST_SHARE * count):
                starts = np.flatnonzero((eighths % step == phase) & (eighths >= first * length))
                against = int((gains[first:stop] > 0).sum())
                best, misfit = gain, _Misfit(other, int(starts[0]), stop - first, against)
    return misfit


def _best_stretch(gains: Floats) -> tuple[int, int, float]:
    """The start, end and sum of the run with the greatest sum."""
    totals = np.append(0, gains.cumsum())
    stop = int((totals - np.minimum.accumulate(totals)).argmax())
    first = int(totals[: stop + 1].argmin())
    return first, stop, float(totals[stop] - totals[first])
