"""What a player does, and the notes that come of it."""

from dataclasses import dataclass
from math import inf
from typing import Literal, NamedTuple

USUAL_VELOCITY = 80


class Event(NamedTuple):
    """A key or the sustaining pedal goes down or up. Any clock will do that does not run back."""

    kind: Literal["strike", "release", "pedal-down", "pedal-up"]
    seconds: float
    midi: int = 0
    velocity: int = USUAL_VELOCITY


@dataclass(slots=True, eq=False)
class Played:
    """One note, from its strike until no one needs it."""

    number: int
    """How many were struck before it."""
    midi: int
    onset: float
    """The same for all that are struck together."""
    beat: int
    """A stand-in for the beat, which no one has told us. Each starts with a note."""
    spelling: int = 0
    released: float = inf
    """When its key came up."""
    damped: float = inf
    """When it stopped sounding, which is later under the pedal."""
    renamed: int = 0
    """How often."""
    since_silence: int = 0
    """How many were struck before it since the player last stopped."""
