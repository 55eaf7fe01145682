"""The short scores that the empty window offers."""

from dataclasses import dataclass
from pathlib import Path

from spellwright_resources import FOLDER


@dataclass(frozen=True)
class Example:
    file: str
    title: str
    lesson: str

    @property
    def path(self) -> Path:
        return FOLDER / "examples" / self.file


EXAMPLES = (
    Example(
        "two-spellings.musicxml",
        "One chord, two spellings",
        "The same four keys of the piano take F♯ or G♭, by where the chord goes next.",
    ),
    Example(
        "rising-and-falling.musicxml",
        "Sharps rise, flats fall",
        "A chromatic line is spelled by its direction.",
    ),
    Example(
        "student-chorale.musicxml",
        "A student’s chorale",
        "Three notes are misspelled. Find them, see why, and put them right.",
    ),
    Example(
        "minuet.mid",
        "A minuet from MIDI",
        "The file has only pitches. Its spelling and its changes of key are worked out.",
    ),
)


def is_example(path: Path) -> bool:
    """An example's folder is the program's own, and no place to save in."""
    return any(path == example.path for example in EXAMPLES)
