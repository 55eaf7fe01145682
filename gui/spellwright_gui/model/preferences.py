"""What is remembered between runs, as JSON. A senseless value gives way to its default."""

import json
import logging
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, Literal, Union, get_args, get_origin

from spellwright.base.errors import SpellwrightError
from spellwright.base.files import write_atomically
from spellwright.base.languages import Language
from spellwright.marking.homework.assignment import COMMON, Rules, decoded_rules
from spellwright.theory.names import Naming

FILE_NAME = "preferences.json"
FORMAT = 1
MOST_RECENT = 8

Theme = Literal["system", "light", "dark"]
WindowLanguage = Literal["system", Language]
Labels = Literal["every", "changes"]
Paper = Literal["a4", "letter"]
PAPER_NAMES: dict[Paper, str] = {"a4": "A4", "letter": "Letter"}
Drawer = Literal["closed", "map", "compare"]


@dataclass
class Preferences:
    """The user's lasting choices."""

    theme: Theme = "system"
    naming: Naming = "auto"
    language: WindowLanguage = "system"
    sheet_language: Language | None = None
    """None for that of the window."""
    labels: Labels = "every"
    paper: Paper = "a4"
    recent: list[str] = field(default_factory=list)
    side_panel: bool = True
    large_text: bool = False
    numerals: bool = True
    figures: bool = False
    """Whether the inspector unfolds the algorithm's figures."""
    drawer: Drawer = "closed"
    geometry: str = ""
    """The window's, as Qt saves it, in Base64."""
    splitters: list[str] = field(default_factory=list)
    """Likewise."""
    rules: dict[str, Any] = field(default_factory=dict)
    """The last rules of part-writing, as in a file of rules."""
    live_faults: bool = False
    live_sound: bool = False
    """Whether the live view sounds what a MIDI keyboard plays."""
    seen_take: str = ""
    """The name of the latest take that was opened or turned down, and so is not offered again."""

    def last_rules(self) -> Rules:
        try:
            return decoded_rules(self.rules)
        except SpellwrightError:
            return COMMON

    def remember(self, path: Path) -> None:
        others = (known for known in self.recent if known != str(path))
        self.recent = [str(path), *others][:MOST_RECENT]


def read_preferences(path: Path, usual_paper: Paper = "a4") -> Preferences:
    stored: dict[str, Any] = {"paper": usual_paper} | _stored(path)
    # Before there were languages, English names were stored whether or not they had been chosen.
    if "language" not in stored and stored.get("naming") == "english":
        del stored["naming"]
    return Preferences(
        **{
            entry.name: stored[entry.name]
            for entry in fields(Preferences)
            if entry.name in stored and _fits(stored[entry.name], entry.type)
        }
    )


def write_preferences(preferences: Preferences, path: Path) -> None:
    """Entries that a later version added are kept. Failing to write is not worth a message."""
    stored = _stored(path) | asdict(preferences) | {"format": FORMAT}
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, json.dumps(stored, indent=1).encode())
    except (OSError, SpellwrightError) as error:
        logging.getLogger(__name__).warning("The preferences were not saved: %s", error)


def _stored(path: Path) -> dict[str, Any]:
    try:
        stored = json.loads(path.read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    return stored if isinstance(stored, dict) and stored.get("format") == FORMAT else {}


def _fits(value: object, kind: Any) -> bool:
    if get_origin(kind) is Literal:
        return value in get_args(kind)
    if get_origin(kind) is Union:
        return any(_fits(value, each) for each in get_args(kind))
    if get_origin(kind) is list:
        return isinstance(value, list) and all(_fits(item, get_args(kind)[0]) for item in value)
    return isinstance(value, get_origin(kind) or kind)
