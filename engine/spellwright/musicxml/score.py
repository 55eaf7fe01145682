"""A score as it was read."""

from dataclasses import dataclass, field
from pathlib import Path

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Ints, NoteTable
from spellwright.model.recording import Recording
from spellwright.model.typed import FiguredBass, TypedNumeral
from spellwright.musicxml.tree import Tree


@dataclass(frozen=True, eq=False, kw_only=True)
class Score:
    """Made by `load`, and never changed afterwards."""

    path: Path
    title: str
    """Empty if the file gives none, as is `composer`."""
    composer: str
    notes: NoteTable = field(repr=False)
    measure_numbers: tuple[str, ...] = field(repr=False)
    """The score's own numbers, which may start at 0 or repeat."""
    spellings: Ints | None = field(repr=False)
    """The file's own spelling of each row, at concert pitch. None for MIDI."""
    signatures: tuple[int, ...] | None = field(repr=False)
    """The file's signature in each measure, at concert pitch. None for MIDI."""
    stated_signatures: tuple[int | None, ...] = field(default=(), repr=False)
    """What a MIDI file's key events say in each measure. For the engine's own use."""
    recording: Recording | None = field(default=None, repr=False)
    """When a MIDI file's notes are played. For the engine's own use."""
    staves: tuple[str, ...]
    """The name of each staff's part."""
    transposing: tuple[bool, ...] = field(repr=False)
    """Whether each staff's part is ever written at another pitch than it sounds."""
    tempos: tuple[tuple[float, float], ...] = field(repr=False)
    """Onsets with their quarter notes a minute. The first onset is 0."""
    warnings: tuple[str, ...] = ()
    corrections: Corrections = field(default_factory=Corrections)
    """Those that were saved in the file."""
    pieces: tuple[str, ...] = field(default=(), repr=False)
    """The titles of the file's tunes or movements, if it holds several. One may be empty."""
    piece: int = field(default=1, repr=False)
    """Which of them this is, counted from 1."""
    numerals: tuple[TypedNumeral, ...] = field(default=(), repr=False)
    """The file's own, in time order. For the engine's own use."""
    figures: tuple[FiguredBass, ...] = field(default=(), repr=False)
    """Its figured bass, in time order. For the engine's own use."""
    tree: Tree = field(repr=False)
    """For the engine's own use."""


def measures_within(score: Score, measures: range | None) -> range:
    """The range, checked, or the whole score for None."""
    count = len(score.notes.measures)
    if measures is None:
        return range(count)
    if measures.step != 1 or not 0 <= measures.start < measures.stop <= count:
        raise SpellwrightError(
            say(
                "no-such-measures",
                "The measures must be a run within the score's {most}.",
                most=count,
            )
        )
    return measures
