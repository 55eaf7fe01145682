"""What a user can tell the MIDI reader, overriding the file and the reader's own guesses."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from spellwright.base.arguments import checked_fields
from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import Sentence, say

MOST_BEATS = 64
BEAT_TYPES = (1, 2, 4, 8, 16, 32, 64)
FINEST_VALUES = (4, 8, 16, 32, 64, 128)
LONGEST_PICKUP = 64
BEAT_SCALES = (0.25, 0.5, 1, 2, 4)
FEWEST_TAPS = 4
LATEST_SECOND = 10_000_000
"""Beyond it, times would lose their precision."""


@checked_fields
@dataclass(frozen=True, kw_only=True)
class MidiOptions:
    """How to notate a MIDI file. What is left as None is taken from the file, or guessed."""

    metre: tuple[int, int] | None = None
    """One time signature for the whole piece, such as (6, 8)."""
    pickup: float | None = None
    """The length of the pickup measure in quarter notes; 0 for none."""
    finest: int | None = None
    """The shortest note value to write: 16 is a sixteenth."""
    beats: Path | None = None
    """A file of beat times in seconds, in the annotation format of the ASAP data set."""
    swing: bool | None = None
    """Whether long-short pairs are written as straight eighths under "Swing"."""
    trills: bool = False
    """Write a trill as one note with its sign, and not as all the notes that were played."""
    transposed: bool = False
    """Write clarinets, saxophones, trumpets and horns in their own keys."""
    downbeats: tuple[float, ...] = ()
    """Seconds into the file at which a note starts a measure. The other barlines follow."""
    metre_changes: tuple[tuple[float, tuple[int, int]], ...] = ()
    """The same, each with the metre that holds from there on."""
    beat_scale: float = 1
    """0.5 halves the beat, which makes twice as many measures, and 2 doubles it."""
    taps: tuple[float, ...] = ()
    """Seconds at which someone tapped the beat, through any part of the file."""

    def __post_init__(self) -> None:
        # Lists are welcome, but options must stay hashable.
        changes = tuple((time, tuple(metre)) for time, metre in self.metre_changes)
        object.__setattr__(self, "metre_changes", changes)
        object.__setattr__(self, "downbeats", tuple(self.downbeats))
        object.__setattr__(self, "taps", tuple(self.taps))
        if fault := next(self._faults(), None):
            raise SpellwrightError(fault)

    def _faults(self) -> Iterator[Sentence]:
        metres = [metre for _, metre in self.metre_changes]
        for beats, beat_type in metres if self.metre is None else (self.metre, *metres):
            if beats not in range(1, MOST_BEATS + 1) or beat_type not in BEAT_TYPES:
                yield say(
                    "bad-metre",
                    "A metre has 1 to {most} beats over 1, 2, 4, 8, 16, 32 or 64, "
                    "so it cannot be {beats}/{beat_type}.",
                    most=MOST_BEATS, beats=beats, beat_type=beat_type,
                )  # fmt: skip
        if self.pickup is not None and not 0 <= self.pickup <= LONGEST_PICKUP:
            yield say(
                "bad-pickup", "A pickup lasts 0 to {most} quarter notes, not {pickup:g}.",
                most=LONGEST_PICKUP, pickup=self.pickup,
            )  # fmt: skip
        if self.finest is not None and self.finest not in FINEST_VALUES:
            yield say(
                "bad-finest", "The finest note value is 4, 8, 16, 32, 64 or 128, not {finest}.",
                finest=self.finest,
            )  # fmt: skip
        marks = (*self.downbeats, *(time for time, _ in self.metre_changes))
        for time in (*marks, *self.taps):
            if not 0 <= time < LATEST_SECOND:
                yield say(
                    "bad-time", "A time in the file is 0 to {most:,} seconds, not {time:g}.",
                    most=LATEST_SECOND, time=time,
                )  # fmt: skip
        if self.beat_scale not in BEAT_SCALES:
            yield say(
                "bad-beat-scale", "The beat can be scaled by 0.25, 0.5, 1, 2 or 4, not {scale:g}.",
                scale=self.beat_scale,
            )  # fmt: skip
        if 0 < len(set(self.taps)) < FEWEST_TAPS:
            yield say(
                "few-taps", "It takes at least {fewest} taps to give a beat.", fewest=FEWEST_TAPS
            )
        if marks and self.pickup is not None:
            yield say(
                "mark-and-pickup", "A marked downbeat sets the pickup: give only one of the two."
            )
        if self.taps and self.beats:
            yield say("taps-and-beats", "Give either taps or a file of beats, not both.")
