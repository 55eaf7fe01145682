"""The barlines and metres that a user has marked, and how they move those of music on a grid."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spellwright.base.sentences import Sentence, say
from spellwright.transcription.music import EIGHTH, SIXTEENTH, Metre, MidiNote, MidiPiece
from spellwright.transcription.options import MidiOptions
from spellwright.transcription.timing.metre import beat_length, lay_out_measures, measure_length
from spellwright.transcription.timing.time_map import DEFAULT_TEMPO, retime, seconds_map

_NEAR_SECONDS = 0.5
_NEAR_EIGHTH = 0.3
"""In eighths. A marked note that is further from one starts its measure on a sixteenth."""


class BarlineMark(NamedTuple):
    """A note that starts a measure."""

    note: MidiNote
    metre: Metre | None
    """The one that holds from here on, if the user named it."""


def find_marks(
    piece: MidiPiece, options: MidiOptions, warnings: list[Sentence]
) -> list[BarlineMark]:
    """The note nearest to each time that the user gave, in order."""
    asked = dict.fromkeys(options.downbeats) | dict(options.metre_changes)
    if not asked:
        return []
    notes = piece.pitched_notes
    seconds = seconds_map(piece)([note.start for note in notes])
    marks = []
    for time, metre in sorted(asked.items()):
        nearest = int(np.abs(seconds - time).argmin())
        if abs(seconds[nearest] - time) <= _NEAR_SECONDS:
            marks.append(BarlineMark(notes[nearest], metre))
        else:
            warnings.append(
                say(
                    "mark-on-no-note",
                    "No note is struck near {time:g} s, so no measure is started there.",
                    time=time,
                )
            )
    return marks


def scale_beat(piece: MidiPiece, scale: float) -> None:
    """Write each note `scale` times shorter, at a tempo that keeps its sound."""
    piece.tempos = {at: tempo / scale for at, tempo in ({0: DEFAULT_TEMPO} | piece.tempos).items()}
    retime(piece, lambda times: times / scale)
    for stream in piece.streams:
        stream.precision = stream.precision._replace(error=round(stream.precision.error / scale))


def move_barlines(piece: MidiPiece, marks: list[BarlineMark], metre: Metre | None) -> None:
    """Start a measure at each mark, and count on from it. `metre` overrides the file's."""
    written = lay_out_measures(piece.metres, max(n.start for n in piece.notes), metre, None)
    changes = {m.start: m.metre for m in written[:1]} | {
        m.start: m.metre
        for before, m in pairwise(written)
        if m.metre != before.metre or before.is_pickup
    }
    first = piece.first_onset
    for mark in marks:
        time = _on_grid(mark.note.start)
        own = mark.metre or changes[max(at for at in changes if at <= time)]
        length = measure_length(own)
        # The file's later changes of metre move to the nearest of the new barlines.
        later = {} if mark.metre else {at: m for at, m in changes.items() if at > time}
        changes = {at: m for at, m in changes.items() if at < time} | {time: own}
        barline = time
        for at, following in sorted(later.items()):
            step = measure_length(changes[barline])
            barline += round((at - barline) / step) * step
            changes[barline] = following
        opening = time - first < length
        if mark is marks[0] and (
            opening or _holds_before(piece, changes, time, written.at(time).start)
        ):
            changes = {at: m for at, m in changes.items() if at > time}
            changes |= {0: own, time % length: own}
    piece.metres = dict(sorted(changes.items()))
    _drop_opening_silence(piece, first)


def _on_grid(time: int) -> int:
    step = EIGHTH if abs(time / EIGHTH - round(time / EIGHTH)) < _NEAR_EIGHTH else SIXTEENTH
    return round(time / step) * step


def _holds_before(piece: MidiPiece, changes: dict[int, Metre], time: int, old: int) -> bool:
    """Whether the music before a mark suits its barlines at least as well as the file's."""
    from spellwright.transcription.timing.performance import heard_downbeats

    if any(metre != changes[time] for at, metre in changes.items() if at < time):
        return False
    times, chances = heard_downbeats(piece)
    places = np.round(times[times < time - SIXTEENTH] / SIXTEENTH) * SIXTEENTH
    new, written = (
        (places - barline) % measure_length(changes[time]) == 0 for barline in (time, old)
    )
    return bool(chances[: len(places)] @ new >= chances[: len(places)] @ written)


def _drop_opening_silence(piece: MidiPiece, first_note: int) -> None:
    """Moved barlines can leave a pickup that holds nothing, or starts with whole beats of rest."""
    opening = lay_out_measures(
        piece.metres, first_note + measure_length(piece.metres[0]), None, None
    )
    if not opening[0].is_pickup:
        return
    barline, beat = opening[0].end, beat_length(opening[0].metre)
    silence = min(barline, barline + (_on_grid(first_note) - barline) // beat * beat)
    if silence > 0:
        retime(piece, lambda times: times - silence)
