"""A copy of some measures from which no answer can be read, on the page or in the file."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from lxml import etree

from spellwright.marking.worksheets.tasks import WorksheetTask
from spellwright.model.notes import Ints
from spellwright.musicxml import elements
from spellwright.musicxml.elements import Element, new, words
from spellwright.musicxml.patching.rewrite import rewrite
from spellwright.musicxml.reading import read_score
from spellwright.musicxml.score import Score
from spellwright.musicxml.typed import CADENCE_LABEL, KEY_LABEL

# A stale height, or a courtesy accidental, would show where a note was respelled.
_HINTING_ATTRIBUTES = ("color", "default-y", "relative-y")
_HINTS = ("accidental", "miscellaneous", "credit", "work", "movement-title", "movement-number")
_HINTS_AT_THE_KEY = ("harmony", "figured-bass", "mode", "source")
_KEY = re.compile(
    r"\b(major|minor|dur|moll|majeur|mineur|mayor|menor|maggiore|minore|(dor|phryg|lyd|mixolyd)ian)\b",
    re.I,
)
_CADENCE = re.compile(
    rf"\b{CADENCE_LABEL}$|(?i:\b(cadence|kadenz|(ganz|halb|trug)schluss|(semi)?cadencia)\b)"
)
# Possessive, or a long "iiii" in a lyric could be split into numerals in countless ways.
_CHORD = r"[#b♯♭]?(N|Ger|It|Fr|Cad|[IV]++|[iv]++)[°øoM+\d/#b♯♭]*+"
_NUMERAL = re.compile(rf"(({KEY_LABEL}|[A-Ga-g]-:|=|{_CHORD})\s*)*")


def clean_copy(
    score: Score,
    spellings: Ints,
    signatures: Sequence[int] | None,
    measures: range,
    task: WorksheetTask,
) -> Score:
    """Its rows are those of the measures, in order. It has no title."""
    edition = rewrite(score, spellings, signatures, measures)
    root = edition.root
    for numeral in dict.fromkeys(edition.numerals):
        elements.remove(numeral)
    etree.strip_elements(root, etree.Comment, *_HINTS, *_HINTS_AT_THE_KEY * (task != "spelling"))
    for part in root.iterfind("part"):
        etree.strip_attributes(part, *_HINTING_ATTRIBUTES)
        _remove_analysis(part, task)
    bare = read_score(root, score.path)
    root = rewrite(bare, complete=True).root
    etree.indent(root)
    return read_score(root, score.path)


def _remove_analysis(part: Element, task: WorksheetTask) -> None:
    """Keys, and numerals too few for `Score.numerals`. A verse goes if most of it is such."""
    found = part.findall("measure/harmony[numeral]") + part.findall("measure/harmony[function]")
    for direction in part.findall("measure/direction"):
        texts = list(map(words, direction.iter("words")))
        names_cadence = task == "cadences" and any(map(_CADENCE.search, texts))
        if names_cadence or any(_KEY.search(t) or (t and _NUMERAL.fullmatch(t)) for t in texts):
            found.append(direction)
    verses = defaultdict(list)
    for lyric in part.iter("lyric"):
        verses[lyric.get("number")].append(lyric)
    for verse in verses.values():
        numerals = sum(bool(_NUMERAL.fullmatch(words(each.find("text")))) for each in verse)
        found += verse * (2 * numerals > len(verse))
    for element in found:
        elements.remove(element)


def with_labels(score: Score, labels: Mapping[int, str]) -> Score:
    """By row, as its only lyrics: a student can type over those in any notation program."""
    edition = rewrite(score)
    etree.strip_elements(edition.root, "lyric")
    for row, text in labels.items():
        note = edition.notes[row]
        chord = (note, *note.itersiblings("note", preceding=True))
        note = next((each for each in chord if each.find("chord") is None), note)
        lyric = new("lyric", number="1")
        lyric.extend([new("syllabic", "single"), new("text", text)])
        elements.insert(note, lyric, ("play", "listen"))
    return read_score(edition.root, score.path)


def without_key(title: str) -> str:
    """A title that may name its key is no use on a sheet that asks for it.

    >>> without_key("Minuet in G"), without_key("Minuet")
    ('', 'Minuet')
    """
    return "" if _KEY.search(title) or re.search(r"\b(in|en) [A-Ha-h]", title) else title
