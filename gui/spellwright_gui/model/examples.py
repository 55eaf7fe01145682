"""The short scores that the empty window offers."""

from dataclasses import dataclass
from pathlib import Path

from spellwright import load
from spellwright.marking.homework.assignment import Assignment
from spellwright_resources import FOLDER

EXAMPLE_CLASS = (FOLDER / "examples" / "Example class").resolve()


@dataclass(frozen=True)
class ExampleScore:
    """A score that comes with the program, and what it teaches."""

    file: str
    title: str
    lesson: str
    hint: str
    """What to try, once it is open."""
    pictured: range = range(2)
    """The measures on its card."""
    sheet: str = ""
    """The file that was handed out, if it is harmony homework."""

    def assignment(self) -> Assignment | None:
        return Assignment(given=load(self.path.with_name(self.sheet))) if self.sheet else None

    @property
    def path(self) -> Path:
        return FOLDER / "examples" / self.file


EXAMPLES = (
    ExampleScore(
        "figured-bass.musicxml",
        "Harmony homework",
        "A figured bass in four parts. Each fault has its rule, its reason and a mend to hear.",
        "Press N for the next fault, then W to hear it as written and Shift+W to hear it mended.",
        sheet="figured-bass-sheet.musicxml",
    ),
    ExampleScore(
        "two-spellings.musicxml",
        "One chord, two spellings",
        "A German sixth takes F♯ and a dominant seventh G♭, by where the chord goes next.",
        "Click the F♯ in measure 2, then the G♭ in measure 6, and compare their reasons.",
        range(1, 3),
    ),
    ExampleScore(
        "student-chorale.musicxml",
        "A student’s chorale",
        "A leading note is spelled by the note that it leads to. Three slips wait to be found.",
        "Press N for the next mistake, then E to correct it or F to keep it.",
    ),
    ExampleScore(
        "to-the-dominant.musicxml",
        "To the dominant and back",
        "A pivot chord belongs to two keys, and a cadence confirms the new one.",
        "Find the chord with two numerals, then click “G major” to see why the key changes.",
        range(2, 4),
    ),
    ExampleScore(
        "rising-and-falling.musicxml",
        "Sharps rise, flats fall",
        "A chromatic passing note is outside the chord, and is spelled by its direction.",
        "Compare measures 1 and 6. Then choose PSE, which spells by the key and not by the line.",
    ),
    ExampleScore(
        "dorian-tune.musicxml",
        "A Dorian tune",
        "A minor scale with a raised sixth has a major IV, and no leading note.",
        "Click the B in measure 2, which D minor would flatten, and press C to hear its chord.",
    ),
    ExampleScore(
        "minuet.mid",
        "A minuet from MIDI",
        "The file has only pitches. Its keys, and so its spelling, are worked out.",
        "Click the E♯ in measure 17 to see why it is not F, or a key label to see its runners-up.",
        range(16, 18),
    ),
)


def example_at(path: Path) -> ExampleScore | None:
    named = (each for each in EXAMPLES if each.file == path.name)
    return next((each for each in named if each.path.resolve() == path.resolve()), None)
