"""Split a MIDI file into tracks and events, past wrappers, junk and wrong lengths.

`mido.MidiFile` cannot do this step: one damaged event makes it refuse the whole file, and it builds
an object for every event before a limit could be checked.
"""

import struct
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from spellwright.base import limits
from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import Sentence, say

_CLIP_HEADER = b"SMF2CLIP"

TEXTS = TEXT, TRACK_NAME, INSTRUMENT_NAME, LYRIC = 0x01, 0x03, 0x04, 0x05
_PORT, END_OF_TRACK, TEMPO, METRE, KEY = 0x21, 0x2F, 0x51, 0x58, 0x59
_WANTED = {*TEXTS, TEMPO, METRE, KEY}
SEQUENCER, TO_A_CLICK = 0x7F, b"\x7dSpellwright: click"
"""With this event a take says that its grid was heard. 7D is the maker's number for anyone."""
_LONGEST_META = 1000
"""Bytes. No name or syllable is longer."""
_MAKERS = (b"\x7e", b"\x41", b"\x43")
"""General MIDI, Roland and Yamaha, whose exclusive messages can move the drums."""
_LONGEST_EXCLUSIVE = 64
_SYSTEM_DATA_BYTES = {0xF1: 1, 0xF2: 2, 0xF3: 1}
NOTE_OFF, NOTE_ON, CONTROL, PROGRAM, PRESSURE = 0x8, 0x9, 0xB, 0xC, 0xD
"""The upper half of a status byte."""
BANK, DATA_ENTRY, SUSTAIN = 0, 6, 64
REGISTERED, UNREGISTERED = (101, 100), (99, 98)
"""The pairs of controllers that choose the parameter for a data entry."""
ALL_NOTES_OFF = (120, 123, 124, 125, 126, 127)
"""A change of mode ends the notes too."""
_CONTROLS = {BANK, DATA_ENTRY, SUSTAIN, *REGISTERED, *UNREGISTERED, *ALL_NOTES_OFF}


@dataclass(eq=False)
class Track:
    """The events that bear on notation, packed so that a huge file costs little memory."""

    ticks: "array[int]" = field(default_factory=lambda: array("q"))
    messages: "array[int]" = field(default_factory=lambda: array("i"))
    """A status byte and two data bytes in each number."""
    metas: list[tuple[int, int, bytes]] = field(default_factory=list)
    """Tick, type and data."""
    exclusives: list[tuple[int, bytes]] = field(default_factory=list)
    """Tick and data."""
    channels: set[int] = field(default_factory=set)
    """Those that have notes."""
    port: int = 0
    last_note: int = 0
    end: int = 0
    notes: int = 0
    events: int = 0
    offset: int = 0
    """The ticks before it, in a file whose tracks follow one another."""
    tick: float = 0
    """The time of one tick."""

    def time(self, tick: int) -> int:
        return round((self.offset + tick) * self.tick)

    def channel_messages(self, *kinds: int) -> Iterator[tuple[int, int, int, int, int]]:
        """Each one's time, kind, channel and two data bytes."""
        offset, length = self.offset, self.tick
        for tick, packed in zip(self.ticks, self.messages, strict=True):
            if (kind := packed >> 20) in kinds:
                time = round((offset + tick) * length)
                yield time, kind, packed >> 16 & 0xF, packed >> 8 & 0xFF, packed & 0xFF


class SplitFile(NamedTuple):
    """The header of a MIDI file, and its tracks."""

    file_type: int
    division: int
    tracks: list[Track]

    @property
    def patterns(self) -> bool:
        """Whether the tracks follow one another."""
        return self.file_type == 2

    @property
    def smpte(self) -> bool:
        """Whether the ticks count seconds, and not beats."""
        return self.division >= 0x8000


def is_midi(data: bytes) -> bool:
    return _find_header(data) >= 0 or data.startswith(_CLIP_HEADER)


def _find_header(data: bytes) -> int:
    """Where the MIDI data starts, or -1. RIFF and MacBinary wrappers put a little before it."""
    if data.startswith(b"MThd"):
        return 0
    if data.startswith(b"RIFF") and data[8:12] == b"RMID":
        return data.find(b"MThd")
    return 128 if data.startswith(b"\0") and data.startswith(b"MThd\0\0\0\6", 128) else -1


def split_file(data: bytes, warnings: list[Sentence]) -> SplitFile:
    limits.check(len(data), limits.MIDI_BYTES, say("midi-bytes", "bytes of MIDI"))
    if data.startswith(_CLIP_HEADER):
        raise SpellwrightError(
            say("midi-clip", "This is a MIDI 2.0 clip: export it as a standard MIDI file.")
        )
    at = _find_header(data)
    if at < 0:
        raise SpellwrightError(say("not-midi", "This is not a MIDI file."))
    if len(data) < at + 14:
        raise SpellwrightError(
            say("no-track", "The MIDI file is cut short before its first track.")
        )
    file_type, promised, division = struct.unpack_from(">3H", data, at + 8)
    file = SplitFile(file_type, division, [])
    at += 14
    notes = events = metas = 0
    while len(data) >= at + 8:
        end = at + 8 + int.from_bytes(data[at + 4 : at + 8])
        if data.startswith(b"MTrk", at):
            track, used = _split_track(
                data[at + 8 : _track_end(data, at + 8, end)], limits.MIDI_EVENTS - events, warnings
            )
            file.tracks.append(track)
            limits.check(len(file.tracks), limits.MIDI_TRACKS, "tracks")
            limits.check(notes := notes + track.notes, limits.NOTES, "notes")
            limits.check(events := events + track.events, limits.MIDI_EVENTS, "MIDI events")
            metas += len(track.metas) + len(track.exclusives)
            settings = say("midi-settings", "changes of tempo, metre or key, and texts")
            limits.check(metas, limits.MIDI_SETTINGS, settings)
            # Going by the end-of-track event survives a length that is too great.
            at += 8 + used
        elif data.startswith(b"MTrk", end):
            at = end
        elif (at := data.find(b"MTrk", at)) < 0:
            break
    if len(file.tracks) < promised:
        warnings.append(_cut_short())
    return file


def _track_end(data: bytes, start: int, stated: int) -> int:
    """The stated end, unless the events plainly run on past it to an end-of-track event."""
    closing = bytes([0xFF, END_OF_TRACK, 0])
    if data.endswith(closing, start, stated) or data.startswith(b"MTrk", stated):
        return stated
    following = data.find(b"MTrk", stated)
    found = data.find(closing, max(start, stated - 2), len(data) if following < 0 else following)
    return stated if found < 0 else found + len(closing)


def _split_track(data: bytes, room: int, warnings: list[Sentence]) -> tuple[Track, int]:
    """The track, and how many of the bytes belong to it. Stops past `room` events."""
    track = Track()
    add_tick, add_message = track.ticks.append, track.messages.append
    at = tick = running = notes = events = 0
    size = len(data)
    dropped = False
    try:
        while at < size and events <= room:
            events += 1
            if (delta := data[at]) < 0x80:
                at += 1
            else:
                delta, at = _number(data, at)
            tick += delta
            if (status := data[at]) < 0x80:
                status = running
            else:
                at += 1
            if status >= 0xF0:
                at, ended = _split_system_event(data, at, status, tick, track)
                if ended or len(track.metas) + len(track.exclusives) > limits.MIDI_SETTINGS:
                    break
                continue
            running, kind, first = status, status >> 4, data[at]
            if kind in (PROGRAM, PRESSURE):
                second = 0
                at += 1
            else:
                second = data[at + 1]
                at += 2
            if first > 127 or second > 127 or not status:
                dropped = True
                if kind > NOTE_ON or first > 127 or not status:
                    continue
                second = 127  # A note that is too loud is still a note.
            if kind <= NOTE_ON:
                if second and kind == NOTE_ON:
                    notes += 1
                    track.channels.add(status & 0xF)
                    track.last_note = tick
                    if notes > limits.NOTES:
                        break
            elif kind != PROGRAM and (kind != CONTROL or first not in _CONTROLS):
                continue
            add_tick(tick)
            add_message(status << 16 | first << 8 | second)
    except IndexError:
        warnings.append(_cut_short())
    if dropped:
        warnings.append(bad_event())
    track.end, track.notes, track.events = tick, notes, events
    return track, min(at, size)


def _split_system_event(
    data: bytes, at: int, status: int, tick: int, track: Track
) -> tuple[int, bool]:
    """Where the next event starts, and whether this one ends the track."""
    if status == 0xFF:
        kind = data[at]
        length, at = _number(data, at + 1)
        if kind == END_OF_TRACK:
            return at, True
        if kind == _PORT and length and not track.channels:
            track.port = data[at]
        elif kind in _WANTED or (kind == SEQUENCER and data.startswith(TO_A_CLICK, at)):
            track.metas.append((tick, kind, data[at : at + min(length, _LONGEST_META)]))
    elif status in (0xF0, 0xF7):
        length, at = _number(data, at)
        if status == 0xF0 and length <= _LONGEST_EXCLUSIVE and data.startswith(_MAKERS, at):
            track.exclusives.append((tick, data[at : at + length]))
    else:
        length = _SYSTEM_DATA_BYTES.get(status, 0)
    if at + length > len(data):
        raise IndexError
    return at + length, False


def _number(data: bytes, at: int) -> tuple[int, int]:
    """A variable-length quantity, and where it ends. The format allows four bytes."""
    value = 0
    for end in range(at, at + 4):
        value = value << 7 | data[end] & 0x7F
        if data[end] < 0x80:
            return value, end + 1
    raise IndexError


def _cut_short() -> Sentence:
    return say("cut-short", "The MIDI file is cut short or damaged; what could be read is shown.")


def bad_event() -> Sentence:
    return say("bad-event", "Some MIDI events hold impossible values and were dropped.")
