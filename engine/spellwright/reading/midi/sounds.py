"""What each channel plays at each moment: an instrument, a drum kit or an effect.

A channel may change at any time, and each port has its own 16.

standard  drums                        other unpitched      pitched, also on channel 10
GM        channel 10                   programs 116 to 128
GM2       bank 120                     its program 57       bank 121
GS        "use for rhythm part"                             the same, switched off
XG        bank 127, or a drum mode     banks 64 and 126     any other bank, or the normal mode
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import Enum, IntEnum
from typing import NamedTuple

from spellwright.base import limits
from spellwright.reading.midi import chunks
from spellwright.reading.midi.chunks import Track
from spellwright.transcription.music import Sound
from spellwright.transcription.voices.instruments import DRUM_CHANNEL, OTHER_EFFECT, UNPITCHED

_GM2_KITS, _GM2_MELODIES = 120, 121
_XG_EFFECTS, _XG_EFFECT_KITS, _XG_KITS = 64, 126, 127
"""Banks. Under GS, these three hold ordinary instruments."""
_GM2_EFFECT_KIT = 56
"""A program among the kits."""
_COARSE_TUNING, _MPE_ZONE = (0, 2), (0, 6)
"""Registered parameters."""
_NO_ZONE = -1
_MANAGERS = {0: 1, 15: -1}
"""The channels that can manage an MPE zone, with the direction in which its members follow."""

_CHANNELS = range(16)
_IN_TUNE = 0x40
"""Transpositions count semitones from this value."""


class Standard(IntEnum):
    """The standards that a file can reset a synthesizer to."""

    GM = 0
    GS = 1
    XG = 2


class Control(IntEnum):
    """What a change sets, in the order in which simultaneous changes take effect."""

    STANDARD = 0
    BANK = 1
    PROGRAM = 2
    DRUMS = 3
    ZONE = 4
    TUNING = 5


class ChannelChange(NamedTuple):
    """A change of one channel's sound."""

    time: int
    control: Control
    channel: int
    value: int


class Setup(NamedTuple):
    """All that is set on a channel from some time on."""

    time: int
    sound: Sound
    program: int | None = None
    stated: bool = False
    """Whether a message said that this is, or is not, a drum channel."""
    zone: int | None = None
    """The channel that manages its MPE zone."""
    tuning: int = 0
    """Semitones from the keys to what is heard."""


class Setups:
    """Follows the messages of all tracks, since any track may set up any channel of its port."""

    def __init__(self, tracks: list[Track]) -> None:
        self._own: dict[tuple[Track, int], list[ChannelChange]] = defaultdict(list)
        self._shared: dict[tuple[int, int], list[ChannelChange]] = defaultdict(list)
        self._system: dict[tuple[int, int], list[ChannelChange]] = defaultdict(list)
        self._followed = 0
        exclusives: dict[int, list[tuple[int, bytes]]] = defaultdict(list)
        for track in tracks:
            exclusives[track.port] += [(track.time(at), data) for at, data in track.exclusives]
            # A track that spreads its own notes over a zone says nothing of the other tracks.
            spreads = len(track.channels) > 1
            for change in _channel_changes(track):
                self._own[track, change.channel].append(change)
                if change.control != Control.ZONE or not spreads:
                    self._shared[track.port, change.channel].append(change)
        for port, messages in exclusives.items():
            messages.sort(key=lambda message: message[0])
            for change in _exclusive_changes(messages):
                self._system[port, change.channel].append(change)

    def of(self, track: Track, channel: int) -> list[Setup]:
        """In order, from time 0.

        Sequencers often put every track on one channel, so a track's own choices come first.
        """
        own = self._own[track, channel]
        chosen = {change.control for change in own}
        shared = [] if Control.PROGRAM in chosen else self._shared[track.port, channel]
        system = self._system[track.port, channel]
        self._followed += len(shared) + len(system)
        limits.check(self._followed, limits.MIDI_EVENTS, "MIDI events")
        changes = [*system, *own, *(change for change in shared if change.control not in chosen)]
        return list(_follow(channel, sorted(changes, key=lambda change: change[:2])))


def _channel_changes(track: Track) -> Iterator[ChannelChange]:
    parameters: dict[int, list[int]] = defaultdict(lambda: [-1, -1])
    zones: dict[int, range] = {}
    for time, kind, channel, number, value in track.channel_messages(
        chunks.PROGRAM, chunks.CONTROL
    ):
        if kind == chunks.PROGRAM:
            yield ChannelChange(time, Control.PROGRAM, channel, number)
        elif number == chunks.BANK:
            yield ChannelChange(time, Control.BANK, channel, value)
        elif number in chunks.REGISTERED:
            parameters[channel][chunks.REGISTERED.index(number)] = value
        elif number in chunks.UNREGISTERED:
            parameters.pop(channel, None)
        elif number == chunks.DATA_ENTRY:
            parameter = tuple(parameters[channel])
            if parameter == _COARSE_TUNING:
                yield ChannelChange(time, Control.TUNING, channel, value - _IN_TUNE)
            elif parameter == _MPE_ZONE and (step := _MANAGERS.get(channel)):
                members = range(channel, channel + step * (value + 1), step) if value else range(0)
                for member in _CHANNELS:
                    if member in members:
                        yield ChannelChange(time, Control.ZONE, member, channel)
                    elif member in zones.get(channel, ()):
                        yield ChannelChange(time, Control.ZONE, member, _NO_ZONE)
                zones[channel] = members


def _follow(channel: int, changes: Iterable[ChannelChange]) -> Iterator[Setup]:
    standard, tuning = Standard.GM, 0
    bank = program = zone = None
    by_mode: bool | None = None
    by_bank: Sound | None = None
    yield Setup(0, Sound.DRUMS if channel == DRUM_CHANNEL else Sound.PITCHED)
    for time, control, _, value in changes:
        match control:
            case Control.STANDARD:
                standard, tuning = Standard(value), 0
                bank = program = by_mode = by_bank = None
            case Control.BANK:
                bank = value  # It takes effect with the next program.
            case Control.PROGRAM:
                program, by_bank = value, _bank_sound(bank, value, standard)
            case Control.DRUMS:
                by_mode, bank, by_bank = bool(value), None, None
            case Control.ZONE:
                zone = None if value == _NO_ZONE else value
            case Control.TUNING:
                tuning = value
        drums = (channel == DRUM_CHANNEL and zone is None) if by_mode is None else by_mode
        sound = by_bank or (Sound.DRUMS if drums else Sound.PITCHED)
        if sound is Sound.PITCHED and program in UNPITCHED:
            sound = Sound.UNPITCHED
        effect = by_bank is Sound.UNPITCHED
        stated = by_mode is not None or by_bank not in (None, Sound.PITCHED)
        yield Setup(time, sound, OTHER_EFFECT if effect else program, stated, zone, tuning)


def _bank_sound(bank: int | None, program: int, standard: Standard) -> Sound | None:
    """None if the bank does not say. Sequencers send bank 0 to drums, and only XG heeds it."""
    if bank == _GM2_KITS:
        return Sound.UNPITCHED if program == _GM2_EFFECT_KIT else Sound.DRUMS
    if bank in (_XG_KITS, _XG_EFFECT_KITS) and standard is not Standard.GS:
        return Sound.DRUMS if bank == _XG_KITS else Sound.UNPITCHED
    if standard is Standard.XG and bank == _XG_EFFECTS:
        return Sound.UNPITCHED
    if bank == _GM2_MELODIES or (standard is Standard.XG and bank is not None):
        return Sound.PITCHED
    return None


class _Parameter(Enum):
    BANK, PROGRAM, CHANNEL, MODE, KEY_SHIFT = range(5)


_GS = {
    0x00: _Parameter.BANK,
    0x01: _Parameter.PROGRAM,
    0x02: _Parameter.CHANNEL,
    0x15: _Parameter.MODE,
    0x16: _Parameter.KEY_SHIFT,
}
_XG = {
    0x01: _Parameter.BANK,
    0x03: _Parameter.PROGRAM,
    0x04: _Parameter.CHANNEL,
    0x07: _Parameter.MODE,
    0x08: _Parameter.KEY_SHIFT,
}
"""By the last byte of their address."""
_GS_PARTS = (DRUM_CHANNEL, *range(9), *range(10, 16))
"""GS numbers its blocks with the drums first."""


def _exclusive_changes(messages: list[tuple[int, bytes]]) -> Iterator[ChannelChange]:
    """The changes that one port's messages make. Each message has its time, and they are in order.

    The messages address the synthesizer's 16 parts, which may be told to hear any channel.
    """
    heard, drums = list(_CHANNELS), {DRUM_CHANNEL}
    for time, data in messages:
        if (standard := _reset(data)) is not None:
            heard, drums = list(_CHANNELS), {DRUM_CHANNEL}
            yield from (ChannelChange(time, Control.STANDARD, c, standard) for c in _CHANNELS)
        for part, parameter, value in _parameters(data):
            channel = heard[part]
            match parameter:
                case _Parameter.BANK:
                    yield ChannelChange(time, Control.BANK, channel, value)
                case _Parameter.PROGRAM:
                    yield ChannelChange(time, Control.PROGRAM, channel, value)
                case _Parameter.KEY_SHIFT:
                    yield ChannelChange(time, Control.TUNING, channel, value - _IN_TUNE)
                case _Parameter.MODE:
                    drums = drums | {part} if value else drums - {part}
                    yield ChannelChange(time, Control.DRUMS, channel, bool(value))
                case _Parameter.CHANNEL if value != channel:
                    heard[part] = value
                    for moved in (channel, value):
                        if parts := {p for p in _CHANNELS if heard[p] == moved}:
                            yield ChannelChange(time, Control.DRUMS, moved, bool(parts & drums))


def _reset(data: bytes) -> Standard | None:
    match list(data):
        case [0x7E, _, 0x09, 0x01 | 0x03, *_]:
            return Standard.GM
        case [0x41, _, 0x42, 0x12, 0x40 | 0x00, 0x00, 0x7F, *_]:
            return Standard.GS
        case [0x43, _, 0x4C, 0x00, 0x00, 0x7E | 0x7F, *_]:
            return Standard.XG
    return None


def _parameters(data: bytes) -> Iterator[tuple[int, _Parameter, int]]:
    """Each part, parameter and value. One message may fill several addresses in a row."""
    match list(data.removesuffix(b"\xf7")):
        case [0x41, _, 0x42, 0x12, 0x40, block, first, *values, _checksum] if block >> 4 == 1:
            part, known = _GS_PARTS[block & 0xF], _GS
        case [0x43, device, 0x4C, 0x08, part, first, *values] if device >> 4 == 1 and part < 16:
            known = _XG
        case _:
            return
    for address, value in enumerate(values, first):
        if address in known and value < 0x80:
            yield part, known[address], value
