"""Pair each note-on with its note-off, and sort the notes by who plays them."""

from bisect import bisect_left, bisect_right
from collections import defaultdict, deque
from operator import attrgetter

from spellwright.base.sentences import Sentence, say
from spellwright.reading.midi import chunks
from spellwright.reading.midi.chunks import Track
from spellwright.reading.midi.sounds import Setup, Setups
from spellwright.transcription.music import QUARTER, WHOLE, MidiNote, Precision, Sound, Stream

_UNENDED = -1
_SAME_CHORD = QUARTER // 16
"""A note that starts this soon after another does not end it."""
_KEYS = range(128)
_PEDAL_DOWN = 64


def read_streams(
    tracks: list[Track], patterns: bool, precision: Precision, warnings: list[Sentence]
) -> list[Stream]:
    """A stream for each sound of each channel of each track, and one for each MPE zone.

    `patterns` says that the tracks follow one another, and so count as one.
    """
    setups = Setups(tracks)
    streams: dict[tuple[int, int, Sound, int | None], Stream] = {}
    zone_tracks: dict[tuple[int, int], int] = {}
    tuned: dict[int, list[MidiNote]] = defaultdict(list)
    for index, track in enumerate(tracks):
        paired, pedals = _paired(track)
        for channel, notes in paired.items():
            in_order = setups.of(track, channel)
            for setup, played in _by_setup(notes, in_order):
                number, own = 0 if patterns else index, channel
                if setup.zone is not None:
                    own = setup.zone
                    if len(track.channels) == 1:  # Some programs give each channel a track.
                        number = zone_tracks.setdefault((track.port, own), number)
                    setup = _under_manager(setup, setups.of(track, own))
                key = (
                    number,
                    own,
                    setup.sound,
                    setup.program if setup.sound is Sound.UNPITCHED else None,
                )
                if key not in streams:
                    program = _program(setup, in_order)
                    streams[key] = Stream(number, own, precision, program, setup.sound)
                    streams[key].sound_stated = setup.stated
                streams[key].notes += played
                streams[key].pedals = pedals.get(own, streams[key].pedals)
                if setup.sound is Sound.PITCHED:
                    tuned[setup.tuning] += played
    for stream in streams.values():
        stream.notes.sort(key=attrgetter("start"))
        if _end_unended(stream.notes) and stream.pitched:
            warnings.append(
                say(
                    "never-released", "Some notes are never released, so their lengths are guessed."
                )
            )
    _transpose(tuned, sum(stream.pitched for stream in streams.values()), warnings)
    return sorted(streams.values(), key=attrgetter("track", "channel"))


def _paired(track: Track) -> tuple[dict[int, list[MidiNote]], dict[int, list[tuple[int, int]]]]:
    """The notes of each channel in order of onset, and the presses of its sustain pedal."""
    pedals: dict[int, list[tuple[int, int]]] = defaultdict(list)
    pressed: dict[int, int] = {}
    sounding: dict[int, dict[int, deque[MidiNote]]] = defaultdict(lambda: defaultdict(deque))
    notes: dict[int, list[MidiNote]] = defaultdict(list)
    messages = track.channel_messages(chunks.NOTE_ON, chunks.NOTE_OFF, chunks.CONTROL)
    for time, kind, channel, value, velocity in messages:
        if kind == chunks.NOTE_ON and velocity:
            note = MidiNote(time, _UNENDED, value, velocity=velocity)
            notes[channel].append(note)
            sounding[channel][value].append(note)
        elif kind != chunks.CONTROL:
            if held := sounding[channel][value]:
                held.popleft().end = time
        elif value in chunks.ALL_NOTES_OFF:
            for held in sounding.pop(channel, {}).values():
                for note in held:
                    note.end = time
        elif value == chunks.SUSTAIN:
            if velocity >= _PEDAL_DOWN:
                pressed.setdefault(channel, time)
            elif channel in pressed:
                pedals[channel].append((pressed.pop(channel), time))
    for channel, down in pressed.items():
        pedals[channel].append((down, track.time(track.end)))
    return notes, pedals


def _by_setup(notes: list[MidiNote], setups: list[Setup]) -> list[tuple[Setup, list[MidiNote]]]:
    starts = [note.start for note in notes]
    edges = [*(bisect_left(starts, setup.time) for setup in setups), len(notes)]
    spans = zip(setups, edges, edges[1:], strict=False)
    return [(setup, notes[first:stop]) for setup, first, stop in spans if first < stop]


def _under_manager(setup: Setup, managers: list[Setup]) -> Setup:
    """A zone has the instrument of its manager."""
    program = next((other.program for other in managers if other.program is not None), None)
    return (
        setup
        if program is None or setup.sound is Sound.UNPITCHED
        else setup._replace(program=program)
    )


def _program(setup: Setup, setups: list[Setup]) -> int:
    """A program that is only sent after the first note was still meant for it."""
    alike = (other.program for other in (setup, *setups) if other.sound is setup.sound)
    return next((program for program in alike if program is not None), 0)


def _transpose(tuned: dict[int, list[MidiNote]], parts: int, warnings: list[Sentence]) -> None:
    """Bring parts that are tuned apart to concert pitch. A lone part stays as its keys were."""
    if not any(tuned):
        return
    if parts == 1 or len(tuned) == 1:
        warnings.append(
            say(
                "tuned-whole",
                "The MIDI file transposes its sound. "
                "The notes are written as the keys were pressed.",
            )
        )
        return
    warnings.append(
        say(
            "tuned-apart", "The MIDI file transposes some channels. They are written as they sound."
        )
    )
    for semitones, notes in tuned.items():
        for note in notes:
            if note.pitch + semitones in _KEYS:
                note.pitch += semitones


def _end_unended(notes: list[MidiNote]) -> bool:
    """End each note that has no note-off at the next onset. Returns whether there was any."""
    unended = [note for note in notes if note.end == _UNENDED]
    if not unended:
        return False
    # One lost note-off hands each later note-off of that pitch to the note before its own.
    pitches = {note.pitch for note in unended}
    previous: dict[int, MidiNote] = {}
    for note in reversed(notes):
        if note.pitch in pitches:
            later = previous.get(note.pitch)
            if later and later.end == _UNENDED and note.end > later.start:
                later.end, note.end = note.end, _UNENDED
            previous[note.pitch] = note
    starts = [note.start for note in notes]
    for note in notes:
        if note.end == _UNENDED:
            following = bisect_right(starts, note.start + _SAME_CHORD)
            end = starts[following] if following < len(starts) else note.start + QUARTER
            note.end = min(end, note.start + WHOLE)
    return True
