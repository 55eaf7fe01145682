"""The short scores that the empty window offers."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from spellwright import load
from spellwright.base.sentences import say
from spellwright.marking.homework.assignment import Assignment
from spellwright_resources import FOLDER

EXAMPLE_CLASS = (FOLDER / "examples" / "Example class").resolve()


class _Words(NamedTuple):
    title: str
    lesson: str
    hint: str
    """What to try, once it is open."""


@dataclass(frozen=True)
class ExampleScore:
    """A score that comes with the program, and what it teaches."""

    file: str
    pictured: range = range(2)
    """The measures on its card."""
    sheet: str = ""
    """The file that was handed out, if it is harmony homework."""

    def assignment(self) -> Assignment | None:
        return Assignment(given=load(self.path.with_name(self.sheet))) if self.sheet else None

    @property
    def words(self) -> _Words:
        return _words()[self.file]

    @property
    def path(self) -> Path:
        return FOLDER / "examples" / self.file


EXAMPLES = (
    ExampleScore("figured-bass.musicxml", sheet="figured-bass-sheet.musicxml"),
    ExampleScore("two-spellings.musicxml", range(1, 3)),
    ExampleScore("student-chorale.musicxml"),
    ExampleScore("to-the-dominant.musicxml", range(2, 4)),
    ExampleScore("rising-and-falling.musicxml"),
    ExampleScore("dorian-tune.musicxml"),
    ExampleScore("minuet.mid", range(16, 18)),
)


def example_at(path: Path) -> ExampleScore | None:
    named = (each for each in EXAMPLES if each.file == path.name)
    return next((each for each in named if each.path.resolve() == path.resolve()), None)


def _words() -> dict[str, _Words]:
    return {
        "figured-bass.musicxml": _Words(
            say("example", "Harmony homework"),
            say(
                "example",
                "A figured bass in four parts. Each fault has its rule, its reason and a mend to "
                "hear.",
            ),
            say(
                "example",
                "Press N for the next fault, then W to hear it as written and Shift+W to hear it "
                "mended.",
            ),
        ),
        "two-spellings.musicxml": _Words(
            say("example", "One chord, two spellings"),
            say(
                "example",
                "A German sixth takes F♯ and a dominant seventh G♭, by where the chord goes next.",
            ),
            say(
                "example",
                "Click the F♯ in measure 2, then the G♭ in measure 6, and compare their reasons.",
            ),
        ),
        "student-chorale.musicxml": _Words(
            say("example", "A student’s chorale"),
            say(
                "example",
                "A leading note is spelled by the note that it leads to. Three slips wait to be "
                "found.",
            ),
            say("example", "Press N for the next mistake, then E to correct it or F to keep it."),
        ),
        "to-the-dominant.musicxml": _Words(
            say("example", "To the dominant and back"),
            say(
                "example", "A pivot chord belongs to two keys, and a cadence confirms the new one."
            ),
            say(
                "example",
                "Find the chord with two numerals, then click “G major” to see why the key "
                "changes.",
            ),
        ),
        "rising-and-falling.musicxml": _Words(
            say("example", "Sharps rise, flats fall"),
            say(
                "example",
                "A chromatic passing note is outside the chord, and is spelled by its direction.",
            ),
            say(
                "example",
                "Compare measures 1 and 6. Then choose PSE, which spells by the key and not by "
                "the line.",
            ),
        ),
        "dorian-tune.musicxml": _Words(
            say("example", "A Dorian tune"),
            say(
                "example", "A minor scale with a raised sixth has a major IV, and no leading note."
            ),
            say(
                "example",
                "Click the B in measure 2, which D minor would flatten, and press C to hear its "
                "chord.",
            ),
        ),
        "minuet.mid": _Words(
            say("example", "A minuet from MIDI"),
            say(
                "example",
                "The file has only pitches. Its keys, and so its spelling, are worked out.",
            ),
            say(
                "example",
                "Click the E♯ in measure 17 to see why it is not F, or a key label to see its "
                "runners-up.",
            ),
        ),
    }
