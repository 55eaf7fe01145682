"""Decide which instruments there are, and which notes go on each of their staves."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from spellwright.theory.pitch import MIDDLE_C
from spellwright.transcription.clefs import BASS, LOW_BASS, PERCUSSION, TREBLE, Clef, best_clef
from spellwright.transcription.music import MidiNote, Precision, Sound, Stream, by_onset
from spellwright.transcription.voices.hands import OVERLAP, REACH, split_hands
from spellwright.transcription.voices.instruments import (
    NAMES,
    PIANOS,
    DrumPlace,
    Pitching,
    clefs_of,
    drum_places,
    is_keyboard,
    name_with_key,
    pitching_of,
)

_HAND = re.compile(
    r"\b(left|right|upper|lower|treble|[lr]\.? ?h\b\.?|linke?s?|rechte?s?)( ?hand)?\b",
    re.IGNORECASE,
)
_MOST_STAVES = 3
"""An organ has three. More tracks on one channel are separate players."""
_WRITABLE = range(12, 128)
_TENTH, _WIDE_SHARE = 16, 0.1
"""A track that spans more at this share of its onsets has both hands in it already."""

_SINGLE_LINE_MARGIN, _SINGLE_LINE_SHARE = 9, 0.1
_CHORDS_MARGIN, _CHORDS_SHARE = 4, 0.04
"""Two staves are needed if this share of the notes lies so many semitones out on each side of
middle C. A single line reads better on one staff, even at the price of some ledger lines."""
_WIDE_KEYBOARD_SHARE, _WIDE_OTHER_SHARE = 0.08, 0.05
"""Of the onsets. Fewer wide chords than this do not earn a second staff."""


class Staff(NamedTuple):
    """The notes of one staff."""

    notes: list[MidiNote]
    clefs: tuple[Clef, ...]
    """Those that it may use, its own first."""


@dataclass
class MidiPart:
    """One part of the score, with its notes shared among its staves."""

    name: str
    program: int
    channel: int
    precision: Precision
    staves: list[Staff]
    sound: Sound = Sound.PITCHED
    places: dict[int, DrumPlace] = field(default_factory=dict)
    """Where each key stands, if it is unpitched."""
    pedals: list[tuple[int, int]] = field(default_factory=list)
    """When the sustain pedal goes down and comes up."""
    in_band: bool = False
    """Whether it plays with drums. Such music is sequenced for its sound, and overlaps freely."""
    ringing: str = ""
    """The words that tell the player to let the notes sound longer than they are written."""
    pitching: Pitching | None = None
    """Set if its notes have been moved from the sounding pitch to the written one."""

    @property
    def notes(self) -> list[MidiNote]:
        return [note for staff in self.staves for note in staff.notes]

    @property
    def pitched(self) -> bool:
        return self.sound is Sound.PITCHED


def make_parts(streams: list[Stream]) -> list[MidiPart]:
    """The pitched parts in the file's order, one for each unpitched sound, one for the drums."""
    pitched = [stream for stream in streams if stream.pitched]
    players: list[list[Stream]] = []
    for stream in pitched:
        if players and _same_keyboard(players[-1], stream, pitched):
            players[-1].append(stream)
        else:
            players.append([stream])
    names = _names(players)
    parts = [
        MidiPart(
            name,
            player[0].program,
            player[0].channel,
            _loosest(player),
            _staves(player),
            pedals=max((stream.pedals for stream in player), key=len),
        )
        for name, player in zip(names, players, strict=True)
    ]
    unpitched: dict[str, list[Stream]] = {}
    for stream in streams:
        if stream.sound is Sound.UNPITCHED:
            unpitched.setdefault(NAMES[stream.program], []).append(stream)
    if drums := [stream for stream in streams if stream.sound is Sound.DRUMS]:
        unpitched["Drums"] = drums
        for part in parts:
            part.in_band = True
    return parts + [_percussion(name, alike) for name, alike in unpitched.items()]


def transpose(part: MidiPart) -> None:
    """Give a transposing instrument the notes that its player reads."""
    pitching = pitching_of(part.name, part.program) if part.pitched else None
    notes = part.notes
    if pitching is None or any(note.pitch + pitching.semitones not in _WRITABLE for note in notes):
        return
    for note in notes:
        note.pitch += pitching.semitones
    part.pitching, part.name = pitching, name_with_key(part.name, pitching)
    if len(part.staves) == 1:
        clefs = (TREBLE, BASS)
        best = best_clef([note.pitch for note in notes], clefs)
        # Their players read the treble clef, however low it goes.
        part.staves = [Staff(notes, (TREBLE,) if best == TREBLE else clefs)]


def _percussion(name: str, streams: list[Stream]) -> MidiPart:
    first, notes = streams[0], [note for stream in streams for note in stream.notes]
    places = drum_places(notes, first.sound is Sound.DRUMS)
    staves = [Staff(notes, (PERCUSSION,))]
    return MidiPart(
        name, first.program, first.channel, _loosest(streams), staves, first.sound, places
    )


def _loosest(streams: list[Stream]) -> Precision:
    return max((stream.precision for stream in streams), key=lambda t: (not t.exact, t.error))


def _same_keyboard(player: list[Stream], stream: Stream, pitched: list[Stream]) -> bool:
    """Whether a stream is another staff of the keyboard before it."""
    last = player[-1]
    if not is_keyboard(stream.program) or stream.program != last.program:
        return False
    hands = bool(_HAND.search(stream.name) and _HAND.search(last.name))
    # A file that sets no programs is all "piano", but its track names may know better.
    if stream.name and last.name and _stem(stream.name) != _stem(last.name) and not hands:
        return False
    sharing = sum(other.channel == stream.channel for other in pitched)
    if stream.channel == last.channel and sharing <= _MOST_STAVES:
        return True
    if len(player) > 1 or not (hands or stream.name or len(pitched) == 2):
        return False
    return hands or all(
        _share_wider_than(_TENTH, one.notes) < _WIDE_SHARE for one in (last, stream)
    )


def _stem(name: str) -> str:
    return _HAND.sub("", name).strip(" -:,.()[]0123456789")


def _staves(player: list[Stream]) -> list[Staff]:
    program = player[0].program
    if len(player) > 1:
        hands = [stream.notes for stream in player]
        if len(hands) == 2:
            hands.sort(key=lambda notes: -sum(note.pitch for note in notes) / len(notes))
    elif _needs_two_staves(player[0].notes, is_keyboard(program)):
        hands = split_hands(player[0].notes)
    else:
        notes = player[0].notes
        clef = best_clef([note.pitch for note in notes], clefs_of(program))
        # Clefs that differ only by a small 8 are too easily confused to alternate.
        others = [
            other
            for other in clefs_of(program)
            if other.sign != clef.sign and other != LOW_BASS and not (clef.octave or other.octave)
        ]
        return [Staff(notes, (clef, *others))]
    upper = [Staff(notes, (TREBLE, BASS)) for notes in hands[:-1]]
    return [*upper, Staff(hands[-1], (BASS, TREBLE))]


def _names(players: list[list[Stream]]) -> list[str]:
    """Each track's own name if it says something, or else its instrument's, numbered if shared."""
    programs: dict[str, set[int]] = {}
    for player in players:
        programs.setdefault(player[0].name, set()).add(player[0].program)
    names = []
    for player in players:
        name, program = player[0].name, player[0].program
        # Sequencers call a new track "Piano", and leave it so when the instrument is changed.
        stale = name.lower() in ("piano", "keyboard", "keyboards") and program not in PIANOS
        if stale or len(programs[name]) > 1:
            name = ""
        names.append((_stem(name) if len(player) > 1 else name) or NAMES[program])
    totals, seen = Counter(names), Counter[str]()
    for index, name in enumerate(names):
        if totals[name] > 1:
            seen[name] += 1
            names[index] = f"{name} {seen[name]}"
    return names


def _needs_two_staves(notes: list[MidiNote], keyboard: bool) -> bool:
    """Whether the notes lie both too low for a treble staff and too high for a bass staff.

    Another instrument is given two only for chords that no one staff could hold.
    """
    if not keyboard:
        return _share_wider_than(2 * REACH + 2, notes) > _WIDE_OTHER_SHARE
    overlaps = sum(one.end - other.start > OVERLAP for one, other in pairwise(notes))
    single_line = overlaps < len(notes) / 10
    margin = _SINGLE_LINE_MARGIN if single_line else _CHORDS_MARGIN
    share = _SINGLE_LINE_SHARE if single_line else _CHORDS_SHARE
    low = sum(note.pitch < MIDDLE_C - margin - 1 for note in notes)
    high = sum(note.pitch > MIDDLE_C + margin for note in notes)
    return (
        min(low, high) > share * len(notes)
        or _share_wider_than(REACH + 2, notes) > _WIDE_KEYBOARD_SHARE
    )


def _share_wider_than(semitones: int, notes: list[MidiNote]) -> float:
    """The share of onsets whose notes span more than this."""
    groups = by_onset(notes)
    return sum(group[-1].pitch - group[0].pitch > semitones for group in groups) / len(groups)
