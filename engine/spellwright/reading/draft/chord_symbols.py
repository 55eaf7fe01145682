"""From a chord symbol as it is typed, such as F#m7b5/A, to <harmony>."""

import re

from lxml import etree

from spellwright.musicxml.elements import Element
from spellwright.reading.draft.signs import add
from spellwright.theory import pitch

_SYMBOL = re.compile(r"([A-G])(##?|bb?)?(.*?)(?:/([A-Ga-g])(##?|bb?)?)?")
_DEGREE = re.compile(r"(add|no|omit|sus(?=[24]))?([#b+-]?)(13|11|[2-79])|(sus)|(alt)")
_ALTERNATIVE = re.compile(r"\s*\([A-G][^()]*\)$")
_SYNONYMS = {
    r"♯": "#",
    r"♭": "b",
    r"^(-|min|mi)": "m",
    r"[Δ∆^](?!\d)": "maj7",
    r"[Δ∆^]|Maj|MAJ|M|ma(?![jd])": "maj",
    r"^[°o]": "dim",
    r"^ø7?": "m7b5",
    r"^\+": "aug",
    r"^7(\+|aug)$": "aug7",
    r"6/?9": "6add9",
    r"[(), ]": "",
}
_KINDS = {
    "": "major",
    "maj": "major",
    "m": "minor",
    "aug": "augmented",
    "dim": "diminished",
    "5": "power",
    "6": "major-sixth",
    "maj6": "major-sixth",
    "m6": "minor-sixth",
    "7": "dominant",
    "maj7": "major-seventh",
    "m7": "minor-seventh",
    "dim7": "diminished-seventh",
    "aug7": "augmented-seventh",
    "m7b5": "half-diminished",
    "m7-5": "half-diminished",
    "mmaj7": "major-minor",
    "9": "dominant-ninth",
    "maj9": "major-ninth",
    "m9": "minor-ninth",
    "11": "dominant-11th",
    "maj11": "major-11th",
    "m11": "minor-11th",
    "13": "dominant-13th",
    "maj13": "major-13th",
    "m13": "minor-13th",
    "sus": "suspended-fourth",
    "sus4": "suspended-fourth",
    "sus2": "suspended-second",
}
_TYPED = {kind: typed for typed, kind in reversed(_KINDS.items())}
_LONGEST_SYMBOL = 32


def typed_kind(kind: str) -> str:
    """How one of MusicXML's kinds of chord is typed."""
    return _TYPED.get(kind, kind)


def harmony(text: str) -> Element | None:
    """None if the text is not a chord symbol. An alternative in brackets is only printed."""
    element = etree.Element("harmony")
    text = text.strip().replace("♯", "#").replace("♭", "b")
    if text.replace(".", "") == "NC":
        return other_harmony(None, "N.C.", None)
    plain = _ALTERNATIVE.sub("", text[:_LONGEST_SYMBOL])
    symbol = _SYMBOL.fullmatch(plain)
    if not symbol or len(text) > _LONGEST_SYMBOL or not text.isprintable():
        return None
    rest = symbol[3]
    for pattern, usual in _SYNONYMS.items():
        rest = re.sub(pattern, usual, rest)
    kind = max((typed for typed in _KINDS if rest.startswith(typed)), key=len)
    rest = rest.removeprefix(kind)
    if _DEGREE.sub("", rest):
        return None
    _add_pitch(element, "root", symbol[1], symbol[2])
    add(element, "kind", _KINDS[kind]).set("text", symbol[3] + text.removeprefix(plain))
    if symbol[4]:
        _add_pitch(element, "bass", symbol[4].upper(), symbol[5])
    for action, sign, degree, suspended, altered in _DEGREE.findall(rest):
        if suspended or action == "sus":
            _add_degree(element, "3", "", "subtract")
            _add_degree(element, degree or "4", sign, "add")
        elif action in ("no", "omit"):
            _add_degree(element, degree, "", "subtract")
        elif not altered:
            _add_degree(element, degree, sign, "alter" if sign and degree == "5" else "add")
    return element


def other_harmony(root: int | None, text: str, bass: int | None) -> Element:
    """A symbol of an unknown kind, which is printed as it was typed."""
    element = etree.Element("harmony")
    if root is None:
        add(add(element, "root"), "root-step", "C", text="")
    else:
        _add_pitch(element, "root", pitch.letter(root), pitch.ascii_name(root)[1:])
    add(element, "kind", "none" if root is None else "other", text=text)
    if bass is not None:
        _add_pitch(element, "bass", pitch.letter(bass), pitch.ascii_name(bass)[1:])
    return element


def numeral(text: str, placement: str) -> Element:
    """A Roman numeral as it was typed: <numeral> has no room for all that people type."""
    element = etree.Element("harmony", placement=placement)
    add(element, "function", text)
    add(element, "kind", "none", text="")
    return element


def _add_pitch(element: Element, tag: str, letter: str, signs: str | None) -> None:
    named = add(element, tag)
    add(named, f"{tag}-step", letter)
    if signs:
        add(named, f"{tag}-alter", signs.count("#") - signs.count("b"))


def _add_degree(element: Element, value: str, sign: str, action: str) -> None:
    degree = add(element, "degree")
    degree.set("print-object", "no")  # The kind's text already shows it.
    add(degree, "degree-value", value)
    add(degree, "degree-alter", {"#": 1, "+": 1, "b": -1, "-": -1}.get(sign, 0))
    add(degree, "degree-type", action)
