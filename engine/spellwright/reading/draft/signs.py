"""The MusicXML of clefs, signatures and directions."""

import re
from collections.abc import Mapping
from fractions import Fraction
from html import escape

from lxml import etree

from spellwright.musicxml.elements import Element
from spellwright.theory import keys
from spellwright.theory.clefs import USUAL_LINES

ATTRIBUTES = ("key", "time", "staves", "clef", "transpose")
"""In the order that the schema fixes."""
MODES = {
    "major": 0,
    "minor": -3,
    "dorian": -2,
    "phrygian": -4,
    "lydian": 1,
    "mixolydian": -1,
    "locrian": -5,
    "ionian": 0,
    "aeolian": -3,
}
"""A mode's signature, counted from that of the major key on the same tonic."""
DYNAMIC = re.compile(r"p{1,6}|f{1,6}|m[pf]|sf|sfp|sfpp|fp|rf|rfz|sfz|sffz|fz|pf")
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_MOST_BEATS = 256


def add(parent: Element, tag: str, text: object = None, /, **attributes: str) -> Element:
    child = etree.SubElement(parent, tag, attributes)
    if text is not None:
        child.text = f"{text:g}" if isinstance(text, float) else _NOT_XML.sub(" ", str(text))
    return child


def escaped(text: str) -> str:
    """For XML that is written as text."""
    return text if text.isalnum() else escape(_NOT_XML.sub(" ", text))


def mode_named(word: str) -> str | None:
    """ABC and Humdrum tell a mode by its first three letters."""
    return next((mode for mode in MODES if mode[:3] == word[:3].lower()), None)


def key(alters: Mapping[str, float], mode: str | None = None) -> Element:
    element = etree.Element("key")
    altered = {letter: alter for letter, alter in alters.items() if alter}
    fifths = int(sum(altered.values()))
    if altered == {letter: alter for letter, alter in keys.alters(fifths).items() if alter}:
        add(element, "fifths", fifths)
        if mode:
            add(element, "mode", mode)
    else:
        for letter, alter in altered.items():
            add(element, "key-step", letter)
            add(element, "key-alter", alter)
    return element


def time(beats: str, beat_type: str, symbol: str | None = None) -> Element | None:
    """None if it is no metre. `beats` may be a sum, as in 2+3."""
    if not re.fullmatch(r"\d{1,3}(\+\d{1,3}){0,15}/\d{1,3}", f"{beats}/{beat_type}"):
        return None
    if not int(beat_type) or not 0 < sum(map(int, beats.split("+"))) <= _MOST_BEATS:
        return None
    element = etree.Element("time", {"symbol": symbol} if symbol else {})
    add(element, "beats", beats)
    add(element, "beat-type", beat_type)
    return element


def measure_length(metre: Element) -> Fraction:
    beats = sum(map(int, metre.findtext("beats", "").split("+")))
    return Fraction(4 * beats, int(metre.findtext("beat-type", "")))


def clef(sign: str, line: int | None = None, octaves: int = 0) -> Element:
    element = etree.Element("clef")
    add(element, "sign", sign)
    if line := line or USUAL_LINES.get(sign):
        add(element, "line", line)
    if octaves:
        add(element, "clef-octave-change", octaves)
    return element


def transpose(semitones: int, steps: int | None = None) -> Element:
    """From written to sounding pitch."""
    steps = round(semitones * 7 / 12) if steps is None else steps
    steps += 7 * round((semitones * 7 / 12 - steps) / 7)  # Some files count no octaves in them.
    octaves = int(semitones / 12)
    element = etree.Element("transpose")
    add(element, "diatonic", steps - 7 * octaves)
    add(element, "chromatic", semitones - 12 * octaves)
    if octaves:
        add(element, "octave-change", octaves)
    return element


def direction(
    tag: str, text: str | None = None, placement: str = "above", /, **attributes: str
) -> Element:
    element = etree.Element("direction", placement=placement)
    add(add(element, "direction-type"), tag, text, **attributes)
    return element


def dynamic(text: str) -> Element:
    """Or plain words, for what is not one of the usual marks."""
    if not DYNAMIC.fullmatch(text):
        return direction("words", text, "below")
    element = direction("dynamics", None, "below")
    add(element[0][0], text)
    return element


def wedge(kind: str, number: int) -> Element:
    return direction("wedge", None, "below", type=kind, number=str(number))


def pedal(down: bool) -> Element:
    return direction("pedal", None, "below", type="start" if down else "stop")


def octave_line(octaves: int, *, stop: bool = False) -> Element:
    """For notes that sound so many octaves above where they are drawn."""
    kind = "stop" if stop else "down" if octaves > 0 else "up"
    place = "above" if octaves > 0 else "below"
    return direction("octave-shift", None, place, type=kind, size=str(7 * abs(octaves) + 1))


def tempo(quarters_a_minute: float) -> Element:
    return etree.Element("sound", tempo=f"{quarters_a_minute:.2f}")
