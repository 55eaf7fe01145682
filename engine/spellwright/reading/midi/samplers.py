"""Undo what a file does for a sampler's sake.

One player's notes may be scattered over many channels or tracks. Keyswitches, which lie beyond
the instrument's range, only tell the sampler how to play.
"""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise
from operator import attrgetter

from spellwright.base.sentences import Sentence, say, say_count
from spellwright.transcription.music import QUARTER, MidiNote, Stream, median
from spellwright.transcription.voices.instruments import DRUM_CHANNEL, NAMES, compass

_FEWEST_PITCHES = 3
"""Two tracks of one note each may well be two players."""
_FEWEST_CHANNELS = 5
"""Up to four channels that take turns may be the voices of a quartet."""
_MOST_RETURNS = 0.1
"""The share of notes that may use the channel of the note before."""
_MOST_BUSY = 0.4
"""The share of the channels that may sound at once, on average. In an ensemble most do."""
_PITCH_NAME = re.compile(r"\b[A-H][#b♯♭]?-?\d\b|\b(note|pitch|key)\b|[\W\d_]+", re.IGNORECASE)

_SWITCH_TRACK = re.compile(r"\bkey ?-?switch(es)?\b", re.IGNORECASE)
_SAMPLER_KEYS = range(36, 84)
"""Samplers keep C2 to B5 for notes, and put their switches below, or above a bass instrument."""
_GAP, _WIDE_GAP = 7, 18
"""Semitones from the nearest real note. A tap within the instrument's range needs the wide gap."""
_BASS_TOP = 76
"""Only music that stays below E5 has its switches above it."""
_TAP = QUARTER // 12
"""Shorter than a thirty-second, and than any staccato."""
_TAPS_TO_A_NOTE = 4
"""Among notes that are all short, a short one is no tap."""
_PLAYABLE_SHARE = 0.9
"""If less of the music lies in the instrument's range, that range says nothing."""
_HELD_SHARE = 0.5
"""Held keys that outnumber this share of the notes are a bass line on the wrong instrument."""


def gather_scattered(streams: list[Stream], warnings: list[Sentence]) -> list[Stream]:
    by_track: dict[int, list[Stream]] = defaultdict(list)
    for stream in streams:
        by_track[stream.track].append(stream)
    for together in by_track.values():
        if members := _rotating(together):
            streams = _joined(streams, members, members[0].name)
            warnings.append(
                say(
                    "channels-in-turn",
                    "Notes that take the channels in turn, as in MPE, became one part.",
                )
            )
    by_instrument: dict[tuple[int, str], list[Stream]] = defaultdict(list)
    for stream in streams:
        key = stream.program, _PITCH_NAME.sub("", stream.name)
        if stream.pitched or _counts_through_drum_channel(by_instrument[key], stream):
            by_instrument[key].append(stream)
    for alike in by_instrument.values():
        if _has_one_pitch_each(alike):
            names = {stream.name for stream in alike}
            streams = _joined(streams, alike, names.pop() if len(names) == 1 else "")
            warnings.append(
                say("track-for-each-pitch", "Tracks that hold one pitch each became one part.")
            )
    return streams


def _rotating(track: list[Stream]) -> list[Stream]:
    """The streams of a track that gives each note the next free channel, without declaring MPE."""
    members = [stream for stream in track if stream.pitched]
    if len(members) < _FEWEST_CHANNELS or len({stream.program for stream in members}) > 1:
        return []
    # Channel 10 is one of them if the turns pass through it and give it no more than its share.
    passed = {DRUM_CHANNEL - 1, DRUM_CHANNEL - 2} <= {stream.channel for stream in members}
    share = median(len(stream.notes) for stream in members) + 1
    members += [
        stream
        for stream in track
        if stream.drums_by_channel
        if passed and len(stream.notes) <= share
    ]
    notes = [(note, stream.channel) for stream in members for note in stream.notes]
    notes.sort(key=lambda entry: entry[0].start)
    returns = sum(one == other for (_, one), (_, other) in pairwise(notes))
    chords = any(a.end > b.start for stream in members for a, b in pairwise(stream.notes))
    length = max(note.end for note, _ in notes) - notes[0][0].start
    busy = sum(note.end - note.start for note, _ in notes) > _MOST_BUSY * len(members) * length
    return [] if chords or busy or returns > _MOST_RETURNS * len(notes) else members


def _counts_through_drum_channel(earlier: list[Stream], stream: Stream) -> bool:
    """Whether a track of one pitch is on channel 10 only because the nine before were taken."""
    taken = {other.channel for other in earlier} >= set(range(DRUM_CHANNEL))
    return taken and stream.drums_by_channel and len({note.pitch for note in stream.notes}) == 1


def _has_one_pitch_each(streams: list[Stream]) -> bool:
    pitches = [{note.pitch for note in stream.notes} for stream in streams]
    rhythms = {tuple(note.start for note in stream.notes) for stream in streams}
    distinct = len(set().union(*pitches)) == len(streams) == sum(map(len, pitches))
    # Players who only hold or repeat a chord together are left apart.
    return len(streams) >= _FEWEST_PITCHES and distinct and len(rhythms) > 1


def _joined(streams: list[Stream], members: list[Stream], name: str) -> list[Stream]:
    notes = sorted((note for stream in members for note in stream.notes), key=attrgetter("start"))
    joined, others = replace(members[0], name=name, notes=notes), set(members[1:])
    return [
        joined if stream is members[0] else stream for stream in streams if stream not in others
    ]


def remove_keyswitches(streams: list[Stream], warnings: list[Sentence]) -> list[Stream]:
    """The streams that still have notes."""
    pitched = [stream for stream in streams if stream.pitched]
    named = {stream for stream in pitched if _is_switch_track(stream)}
    for stream in pitched:
        switches = set(
            stream.notes if stream in named and named != {*pitched} else _switches(stream)
        )
        if switches:
            stream.notes = [note for note in stream.notes if note not in switches]
            warnings.append(
                say_count(
                    "keyswitches",
                    "{part}: {count} note far outside the range of the music was taken for a "
                    "keyswitch and left out.",
                    "{part}: {count} notes far outside the range of the music were taken for "
                    "keyswitches and left out.",
                    len(switches),
                    part=stream.name or NAMES[stream.program],
                )
            )
    return [stream for stream in streams if stream.notes]


def _is_switch_track(stream: Stream) -> bool:
    """A track of music is often named for the keyswitches of its sampler, too."""
    outside = all(note.pitch not in _SAMPLER_KEYS for note in stream.notes)
    return outside and bool(_SWITCH_TRACK.search(stream.name))


def _switches(stream: Stream) -> list[MidiNote]:
    """The largest group at the bottom, and that at the top, that passes for switches."""
    pitches = sorted({note.pitch for note in stream.notes})
    low: list[MidiNote] = []
    high: list[MidiNote] = []
    for under, over in pairwise(pitches):
        if over - under >= _GAP:
            below = [note for note in stream.notes if note.pitch <= under]
            above = [note for note in stream.notes if note.pitch >= over]
            if under < _SAMPLER_KEYS.start and _are_switches(below, above, over - under, stream):
                low = below
            bass = under < _BASS_TOP and over >= _SAMPLER_KEYS.stop
            if bass and _are_switches(above, below, over - under, stream):
                high = high or above
    return low + high if len(low + high) < len(stream.notes) else []


def _are_switches(keys: list[MidiNote], music: list[MidiNote], gap: int, stream: Stream) -> bool:
    playable = compass(stream.program)
    if sum(note.pitch in playable for note in music) < _PLAYABLE_SHARE * len(music):
        return False
    longest = max(note.end - note.start for note in keys)
    usual = median(note.end - note.start for note in music)
    taps = longest <= _TAP and _TAPS_TO_A_NOTE * longest <= usual
    if any(note.pitch in playable for note in keys):
        # A short note far above may be a grace note that leaps, but hardly one far below.
        return taps and gap >= _WIDE_GAP and keys[0].pitch < _SAMPLER_KEYS.start
    return taps or len(keys) <= _HELD_SHARE * len(music)
