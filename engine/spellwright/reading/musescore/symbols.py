"""What MuseScore's clefs, marks, texts, chord symbols, numerals and figures are in MusicXML."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import islice, takewhile

from lxml import etree

from spellwright.base.sentences import Sentence, say
from spellwright.musicxml.elements import Element, number
from spellwright.reading.draft import signs
from spellwright.reading.draft.chord_symbols import harmony, numeral, other_harmony
from spellwright.reading.draft.music import Event, Figures, Time
from spellwright.reading.draft.signs import add, escaped
from spellwright.reading.musescore.values import properties, spelling_of, text_of, whole
from spellwright.theory import pitch

_CLEF = re.compile(r"([GFC])([1-5])?(?:_?(8v|15m)([ab]))?")
_OTHER_CLEFS = {"F_B": "F3", "F_C": "F5", "F8": "F8vb", "F15": "F15mb", "C_19C": "G8vb"}
_ARTICULATION = re.compile(r"Accent|Staccatissimo|Staccato|Tenuto|Marcato")
_NAMES = {
    "accent": "sforzato",
    "staccato": "staccato portato",
    "tenuto": "tenuto portato",
    "staccatissimo": "staccatissimo",
    "strong-accent": "marcato",
    "trill-mark": "trill ornamentTrill",
    "turn": "turn ornamentTurn",
    "inverted-turn": "reverseturn ornamentTurnInverted ornamentTurnSlash",
    "inverted-mordent": "prall prallprall ornamentShortTrill ornamentTremblement",
    "mordent": "mordent prallmordent ornamentMordent ornamentMordentInverted ornamentPrallMordent",
    "up-bow": "upbow stringsUpBow",
    "down-bow": "downbow stringsDownBow",
    "harmonic": "stringsHarmonic",
    "open-string": "ouvert brassMuteOpen",
    "stopped": "plusstop brassMuteClosed",
    "snap-pizzicato": "snappizzicato pluckedSnapPizzicatoAbove pluckedSnapPizzicatoBelow",
}
ACCIDENTALS = {
    **{"accidentalSharp": "sharp", "accidentalFlat": "flat", "accidentalNatural": "natural"},
    **{"accidentalDoubleSharp": "double-sharp", "accidentalDoubleFlat": "flat-flat"},
    **{"accidentalTripleSharp": "triple-sharp", "accidentalTripleFlat": "triple-flat"},
    **{"accidentalNaturalSharp": "sharp", "accidentalNaturalFlat": "flat"},
    **{
        "sharp": "sharp",
        "flat": "flat",
        "natural": "natural",
        "accidentalSharpSharp": "sharp-sharp",
    },
    **{"double sharp": "double-sharp", "double flat": "flat-flat"},
}
NOTEHEADS = {"slash": "slash", "cross": "x", "diamond": "diamond", "xcircle": "circle-x"}
NOTEHEADS |= {"5": "slash", "1": "x", "2": "diamond", "6": "circle-x"}  # Format 2 numbers them.
_BEAT_UNITS = {"\U0001d15d": "whole", "\U0001d15e": "half", "♩": "quarter", "♪": "eighth"}
_BEAT_UNITS["\U0001d161"] = "16th"
_METRONOME = re.compile(rf"(\(?) ?([{''.join(_BEAT_UNITS)}]) ?(\.?) ?= ?([^()]{{1,20}})\)?$")
_MARKERS = {"segno": "segno", "varsegno": "segno", "codab": "coda", "varcoda": "coda"}
_MARKERS |= {"codetta": "coda", "coda": "tocoda", "fine": "fine"}
_MORDENTS_RENAMED = 3.02
_BELOW = ("Expression", "Sticking")
_STAFF_HEIGHT = 4
_ROMAN, _NASHVILLE = "1", "2"
_MODIFIERS = ("", "flat-flat", "flat", "natural", "sharp", "double-sharp")
_MODIFIERS_AND_STROKES = dict(enumerate((*_MODIFIERS, "plus", "back-slash", "slash")))
_LONGEST_LINE = 64
"""In notes, of the line that continues a figure."""


def clef(name: str) -> Element | None:
    if name.startswith("PERC"):
        return signs.clef("percussion")
    found = _CLEF.match(_OTHER_CLEFS.get(name, name))
    if not found:
        return None
    octaves = {"8v": 1, "15m": 2}.get(found[3], 0) * (1 if found[4] == "a" else -1)
    return signs.clef(found[1], int(found[2] or 0), octaves)


@lru_cache(maxsize=1 << 8)
def marks_of(name: str, version: float) -> tuple[str, ...]:
    """Those of an articulation or ornament, which may be several in one."""
    if name == "ornamentMordent" and version < _MORDENTS_RENAMED:
        name = "ornamentShortTrill"
    if "fermata" in name:
        return ("fermata",)
    if name.startswith("artic"):
        found = _ARTICULATION.findall(name)
        return tuple(word.lower().replace("marcato", "strong-accent") for word in found)
    return tuple(mark for mark, names in _NAMES.items() if name in names.split())


def words(element: Element, given: Mapping[str, str], text: str) -> Element:
    """Text that was dragged under its staff counts as placed there."""
    style = given.get("style", element.tag).capitalize()
    usual = "below" if element.tag in _BELOW else "above"
    place = given.get("placement") or {"up": "above", "down": "below"}.get(
        given.get("direction", "")
    )
    place = "below" if (place or usual) == "below" else "above"
    for moved in element.iterchildren("pos", "offset") if place == "above" else ():
        place = "below" if (number(moved.get("y")) or 0) > _STAFF_HEIGHT else place
    looks = {}
    if given.get("italic", "1" if style in ("Expression", "Technique") else "") == "1":
        looks["font-style"] = "italic"
    if given.get("bold", "1" if style == "Tempo" else "") == "1":
        looks["font-weight"] = "bold"
    font = element.find("text/font[@size]")
    if 0 < (size := number(given.get("size") if font is None else font.get("size")) or 0) < 100:
        looks["font-size"] = f"{size:g}"
    return signs.direction(
        "rehearsal" if element.tag == "RehearsalMark" else "words", text, place, **looks
    )


def tempo(element: Element, given: Mapping[str, str], text: str) -> Element:
    """As in "Andante (♩ = 72)"."""
    found = _METRONOME.search(text)
    shown = words(element, given, text[: found.start()] if found else text)
    if found:
        if not found.start():
            del shown[:]
        mark = add(
            add(shown, "direction-type"), "metronome", parentheses="yes" if found[1] else "no"
        )
        add(mark, "beat-unit", _BEAT_UNITS[found[2]])
        if found[3]:
            add(mark, "beat-unit-dot")
        add(mark, "per-minute", found[4])
    return shown


def jump(element: Element, given: Mapping[str, str], text: str) -> tuple[list[Element], bool]:
    """A segno, coda, Fine, D.C. or D.S., and whether it stands at the end of its measure."""
    if element.tag == "Jump":
        kind = "dacapo" if given.get("jumpTo") == "start" else "dalsegno"
    else:
        kind = _MARKERS.get(given.get("label", ""), "")
    opens = kind in ("segno", "coda")
    shown = [signs.direction(kind) if opens else signs.direction("words", text)]
    if kind:
        target = {"dalsegno": "segno", "tocoda": "coda"}.get(kind, kind if opens else "yes")
        shown.append(etree.Element("sound", {kind: target}))
    return shown, bool(kind) and not opens


def chord_or_numeral(element: Element, left_out: set[Sentence]) -> Element | None:
    given = properties(element)
    chords = [properties(info) for info in element.iterchildren("harmonyInfo")]
    if len(chords) > 1:
        left_out.add(say("polychords", "all but the first chord of a polychord"))
    given |= chords[0] if chords else {}
    name = given.get("name", "").strip(" ").removeprefix("=")
    root, bass = spelling_of(given.get("root")), spelling_of(given.get("bass", given.get("base")))
    kind = given.get("harmonyType")
    if kind == _ROMAN:
        name = "(" * ("leftParen" in given) + name + ")" * ("rightParen" in given)
        place = "above" if given.get("placement") == "above" else "below"
        return numeral(name, place) if name else None
    if kind == _NASHVILLE:
        left_out.add(say("nashville-numbers", "Nashville numbers"))
        return None
    if root is None:
        chord = harmony(name)
        # Before version 3.3 a numeral could only be typed as a chord symbol without a root.
        return other_harmony(None, name, None) if chord is None and name else chord
    # These are MuseScore's keys for the signs of a half-diminished and a major seventh.
    name = re.sub(r"^t", "Δ", re.sub(r"^0", "ø", name))
    over = "" if bass is None else f"/{pitch.ascii_name(bass)}"
    # In a name such as b5, the flat is not the root's.
    apart = f"({name})" if name.startswith(("b", "#")) else name
    chord = harmony(f"{pitch.ascii_name(root)}{apart}{over}")
    return other_harmony(root, name, bass) if chord is None else chord


def add_figures(
    element: Element,
    onset: Time,
    end: Time,
    voices: Iterable[Sequence[Event]],
    left_out: set[Sentence],
) -> None:
    """Give them to the lowest note that sounds, and their lines to the notes that follow it."""
    sounding: list[tuple[int, int, Sequence[Event], int]] = []
    for events in voices:
        at = bisect_right(events, onset, key=lambda event: event.onset) - 1
        if at >= 0 and onset < events[at].end:
            steps = (pitch.natural_step(tone.letter, tone.octave) for tone in events[at].tones)
            sounding.append((-min(steps, default=1000), len(sounding), events, at))
    if not sounding:
        left_out.add(say("stray-figures", "figures that have no note"))
        return
    *_, events, at = max(sounding)
    items = element.findall("FiguredBassItem")
    lines = [whole(item.findtext("continuationLine")) > 0 for item in items]
    stack = "".join(map(_figure, items, lines))
    if not items:  # MuseScore keeps what it cannot parse as text.
        typed = text_of(element.find("text"), left_out).split()
        stack = "".join(
            f"<figure><figure-number>{escaped(t)}</figure-number></figure>" for t in typed
        )
    if not stack:
        return
    bracketed = any(v != "0" for item in element.iter("brackets") for v in item.values())
    events[at].figures += (
        Figures(onset, end if end > onset else events[at].end, stack, bracketed),
    )
    following = (events[index] for index in range(at + 1, len(events)) if any(lines))
    for event in islice(takewhile(lambda event: event.onset < end, following), _LONGEST_LINE):
        if not event.grace:
            line = f'<figure><extend type="{"continue" if event.end < end else "stop"}"/></figure>'
            stack = "".join(line if lined else "<figure/>" for lined in lines)
            event.figures += (Figures(event.onset, end, stack),)


def _figure(item: Element, lined: bool) -> str:
    given = properties(item)
    digit = whole(given.get("digit"), -1)
    parts = {
        "prefix": _MODIFIERS_AND_STROKES.get(whole(given.get("prefix"))),
        "figure-number": str(digit) if digit >= 0 else "",
        "suffix": _MODIFIERS_AND_STROKES.get(whole(given.get("suffix"))),
    }
    text = "".join(f"<{tag}>{value}</{tag}>" for tag, value in parts.items() if value)
    line = f'<extend type="{"start" if text else "continue"}"/>' if lined else ""
    return f"<figure>{text}{line}</figure>"
