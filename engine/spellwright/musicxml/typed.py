"""Finding the Roman numerals and figures that a score holds. What they mean is not judged here.

Lyrics and plain text are numerals only where their whole line plainly is a line of numerals.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from spellwright.model.typed import Figure, FiguredBass, Line, NumeralSource, Stroke, TypedNumeral
from spellwright.musicxml.elements import Element, number, words
from spellwright.musicxml.patching.accidentals import ALTERS
from spellwright.musicxml.tree import TICKS, Label, Measure, Part
from spellwright.theory import pitch

_ROMANS = ("I", "II", "III", "IV", "V", "VI", "VII")
ROMAN = "(?:VII|VI|IV|V|III|II|I|vii|vi|iv|v|iii|ii|i)"
_SIGN = r"[\d⁰¹²³⁴-⁹₀-₉°ºoøØ%+MΔ^b#♭♯♮h/()\[\]\s$@&*=_–—-]"
KEY_LABEL = (
    r"(?:[A-Ha-h](?:[b#♭♯]|is|e?s)?|(?i:do|r[eé]|mi|fa|sol|la|si)[b#♭♯]?)"
    r"(?:[ -](?:flat|b[eé]mol|sharp|di[eè]se|sostenido))?"
    r"(?:[ -]?(?i:m|dur|dor|phr|lyd|aeo|loc|harm|blues)\w*)? ?:"
)
CADENCE_LABEL = "(?:PAC|IAC|P?HC|DC|PC|CA?[PI]|CR|SC|[vu]?GS|HS|TS)"
"""In every language."""
_NUMERAL = re.compile(
    rf"[(\[]?(?:{KEY_LABEL}|[b#♭♯♮h]?(?:{ROMAN}[acd]?|N|It|Fr|Ger|Gr|[Cc]ad|K(?=6)))"
    rf"(?:{_SIGN}|{KEY_LABEL}|[IViv]|N|It|Fr|Ger|Cad|maj|dim|aug|sus|add|of|[acd]\b)*+"
)
_FIGURES = re.compile(rf"(?:{_SIGN})+")
_APPLIED = re.compile(r"(?:/| of )[b#♭♯]?[IVivN].*|$")
_SUNG = {"I", "i", "vi", "Vi", "It", "Io", "io", "Id", "via", "Via", "Ih", "Iv", "v", "N"}
_PERFORMANCE = re.compile(
    r"(?i)\(?(?:cresc|decresc|dim|rit|rall|accel|poco|molto|sempre|dolce|espr|legato|stacc|simile"
    r"|a tempo|ped|una corda|tre corde|pizz|arco|fine|d\. ?[cs]\.|da capo|dal segno|[mfp]+$)"
)
_STATED = "<harmony>"  # In place of a verse, for what the file itself calls numerals.
_LONGEST_NUMERAL = 40
_SPARSEST = 2  # Measures for each numeral. Strings and positions are named far less often.
_STAFF_HEIGHT = 40  # In tenths.

# Sibelius's font puts a figure below the last one if it is typed with Shift.
_SHIFTED = str.maketrans("@#$%^&*", "2345678")
_KEYSTROKES = re.compile(r"(?<=\d)[@#$%^&*]+")
_PLAIN_KEYSTROKE = re.compile(r"\d[@$%]")

_TRIAD, _SEVENTH = ("", "6", "64"), ("7", "65", "43", "42")
_KINDS = {
    "major": ("", _TRIAD),
    "minor": ("", _TRIAD),
    "augmented": ("+", _TRIAD),
    "diminished": ("°", _TRIAD),
    "dominant": ("", _SEVENTH),
    "minor-seventh": ("", _SEVENTH),
    "major-seventh": ("M", _SEVENTH),
    "major-minor": ("M", _SEVENTH),
    "augmented-seventh": ("+", _SEVENTH),
    "diminished-seventh": ("°", _SEVENTH),
    "half-diminished": ("ø", _SEVENTH),
    "dominant-ninth": ("", ("9",)),
}
_MINOR_KINDS = ("minor", "diminished", "half-diminished", "major-minor")
_NAMED_KINDS = {"Neapolitan": "N6", "Italian": "It+6", "French": "Fr+6", "German": "Ger+6"}

_STROKES: dict[str, Stroke] = {
    "slash": "slash", "/": "slash", "vertical": "vertical",
    "back-slash": "back-slash", "backslash": "back-slash", "\\": "back-slash",
    "plus": "plus", "cross": "plus", "+": "plus",
}  # fmt: skip
_TYPED_ALTERS = {"#": 1, "♯": 1, "b": -1, "♭": -1, "n": 0, "h": 0, "♮": 0}
_LINES: dict[str, Line] = {"start": "start", "continue": "continue", "stop": "stop"}


class _Entry(NamedTuple):
    at: int
    """The measure's index."""
    measure: Measure
    label: Label
    element: Element
    text: str


def read_numerals(
    parts: Sequence[Part], starts: Sequence[int], software: str
) -> tuple[TypedNumeral, ...]:
    """Also tells each measure which of its elements hold them, and so are no chord symbols."""
    found = []
    for part in parts:
        for (staff, source), lines in _lines(part).items():
            entries = _of_numerals(lines, source)
            keystrokes = source in ("words", "lyrics") and _has_keystrokes(entries, software)
            lossy = source == "numeral" and (not software or "MuseScore" in software)
            for (index, tick), group in groupby(entries, key=lambda e: (e.at, e.label.tick)):
                texts = [line for entry in group for line in entry.text.splitlines()]
                if keystrokes:
                    texts = [_KEYSTROKES.sub(lambda m: m[0].translate(_SHIFTED), t) for t in texts]
                on = part.staves_above + min(staff, part.staves) - 1
                place = ((starts[index] + tick) / TICKS, index, on)
                kind = "sibelius" if keystrokes else source
                found += [TypedNumeral(*place, text, kind, lossy) for text in _joined(texts)]
            for _, measure, label, element, _ in entries:
                inner = label.element.index(element) if source == "lyrics" else None
                measure.numerals.append((label.child, inner))
                measure.harmonies = [s for s in measure.harmonies if s.child != label.child]
    return tuple(sorted(found, key=lambda numeral: (numeral.onset, numeral.staff)))


def read_figured_bass(parts: Sequence[Part], starts: Sequence[int]) -> tuple[FiguredBass, ...]:
    found = []
    for part in parts:
        for index, measure in enumerate(part.measures):
            for element, _, tick, staff, length in measure.figured:
                figures = read_figures(element)
                if any(each != Figure() for each in figures) and _is_shown(element):
                    time = ((starts[index] + tick) / TICKS, length / TICKS, index)
                    bracketed = element.get("parentheses") == "yes"
                    on = part.staves_above + staff - 1
                    found.append(FiguredBass(*time, on, figures, bracketed))
    return tuple(sorted(found, key=lambda group: (group.onset, group.staff)))


def read_figures(figured_bass: Element) -> tuple[Figure, ...]:
    return tuple(map(_figure, figured_bass.iterchildren("figure")))


def _figure(element: Element) -> Figure:
    """Some programs leave the signs in the number, as in "#6"."""
    typed = words(element.find("figure-number"))
    digits = re.search(r"[0-9]{1,2}", typed)
    before, after = (typed[: digits.start()], typed[digits.end() :]) if digits else (typed, "")
    signs = [words(element.find("prefix")), before, words(element.find("suffix")), after]
    alters = [ALTERS.get(sign, _TYPED_ALTERS.get(sign)) for sign in signs]
    at = next((at for at, alter in enumerate(alters) if alter is not None), 0)
    extend = element.find("extend")
    usual: Line = "start" if digits or any(signs) else "continue"
    return Figure(
        int(digits[0]) if digits else None,
        None if (alter := alters[at]) is None else int(alter),
        next((_STROKES[sign] for sign in signs if sign in _STROKES), ""),
        after=bool(digits) and at > 1,
        line="" if extend is None else _LINES.get(extend.get("type", ""), usual),
    )


def _lines(part: Part) -> dict[tuple[int, NumeralSource], dict[str, list[_Entry]]]:
    """All that may be numerals, by staff and source, and then by verse."""
    lines: dict[tuple[int, NumeralSource], dict[str, list[_Entry]]]
    lines = defaultdict(lambda: defaultdict(list))
    for index, measure in enumerate(part.measures):
        for label in measure.labels:
            for source, verse, element, text in _texts(label.element):
                if text and _is_shown(element):
                    entry = _Entry(index, measure, label, element, text)
                    lines[label.staff, source][verse].append(entry)
    return lines


def texts_in(element: Element) -> list[str]:
    """All that a label shows, wherever it stands and whatever it means."""
    if element.tag == "direction":
        shown = element.iterfind("direction-type/words")
        return [_tidied("".join(each.text or "" for each in shown))]
    return [text for _, _, inner, text in _texts(element) if text and _is_shown(inner)]


def _texts(element: Element) -> Iterator[tuple[NumeralSource, str, Element, str]]:
    if element.tag == "note":
        for lyric in element.iterchildren("lyric"):
            pieces = lyric.iterchildren("text", "elision")
            text = "".join(" " if each.tag == "elision" else each.text or "" for each in pieces)
            yield "lyrics", lyric.get("number", "1"), lyric, _tidied(text)
    elif element.tag == "harmony":
        source: NumeralSource = "function" if element.find("numeral") is None else "numeral"
        verse = _STATED if element.find("root") is None else ""
        yield source, verse, element, _harmony_text(element)
    elif (shown := element.findall("direction-type/words")) and _is_below(element, shown[0]):
        text = _tidied("".join(each.text or "" for each in shown))
        yield "words", "", element, "" if _PERFORMANCE.match(text) else text


def _tidied(text: str) -> str:
    return "\n".join(filter(None, (" ".join(line.split()) for line in text.splitlines())))


def _is_shown(element: Element) -> bool:
    return element.get("print-object") != "no"


def _is_below(direction: Element, text: Element) -> bool:
    height = sum(number(text.get(name)) or 0 for name in ("default-y", "relative-y"))
    return direction.get("placement") != "above" or height < -_STAFF_HEIGHT or _in_font(direction)


def _in_font(element: Element) -> bool:
    return any("Roman Chords" in each.get("font-family", "") for each in element.iter("*"))


def _of_numerals(lines: dict[str, list[_Entry]], source: NumeralSource) -> list[_Entry]:
    """The entries of those lines that are numerals or their figures, in time order."""
    verses = sorted(lines, key=lambda verse: (len(verse), verse))
    plain = [verse for verse in verses if verse == _STATED or _is_plain(lines[verse], source)]
    if not plain:
        return []
    kept = [v for v in verses if v in plain or _is_mostly(lines[v], _NUMERAL, _FIGURES)]
    entries = [entry for verse in kept for entry in lines[verse]]
    return sorted(entries, key=lambda entry: (entry.at, entry.label.tick))


def _is_plain(line: list[_Entry], source: NumeralSource) -> bool:
    """The word "I" of a song is no numeral, nor the III that names a violin's string."""
    named = [entry for entry in line if not _FIGURES.fullmatch(entry.text) and entry.text != "?"]
    if not _is_mostly(named, _NUMERAL):
        return any(_in_font(entry.element) for entry in line)
    texts = {entry.text for entry in named if _matches(entry.text, _NUMERAL)}
    if source == "words" and all(text.strip("()") in _ROMANS for text in texts):
        dense = line[-1].at - line[0].at < _SPARSEST * len(line)
        return dense and "I" in texts and ("V" in texts or texts == {"I", "IV"})
    return bool(texts - _SUNG)


def _is_mostly(line: list[_Entry], *patterns: re.Pattern[str]) -> bool:
    return 0 < len(line) <= 2 * sum(_matches(entry.text, *patterns) for entry in line)


def _matches(text: str, *patterns: re.Pattern[str]) -> bool:
    return len(text) <= _LONGEST_NUMERAL and any(each.fullmatch(text) for each in patterns)


def _has_keystrokes(entries: list[_Entry], software: str) -> bool:
    """Elsewhere the # of V4# would be a sharp."""
    return any(
        _in_font(entry.element)
        or _PLAIN_KEYSTROKE.search(entry.text)
        or ("Sibelius" in software and "4#" in entry.text)
        for entry in entries
    )


def _joined(texts: list[str]) -> list[str]:
    """What stands under one chord, from the top down. Text that is no numeral stays apart.

    >>> _joined(["V/V", "6", "5"]), _joined(["vi", "G: ii"]), _joined(["I", "C:", "PAC"])
    (['V65/V'], ['vi G: ii'], ['C: I', 'PAC'])
    """
    if len(texts) == 1:
        return texts
    figures = [text for text in texts if _matches(text, _FIGURES)]
    numerals = [text for text in texts if text not in figures and _matches(text, _NUMERAL)]
    others = [text for text in texts if text not in figures and text not in numerals]
    if len(numerals) == 2 and numerals[1].endswith(":"):
        numerals.reverse()
    line = " ".join(dict.fromkeys(numerals))
    applied = _APPLIED.search(line)
    assert applied
    stack = line[: applied.start()]
    for figure in figures:
        # 6 over 4 is 64, but 6-5 over 4-3 needs a stroke between.
        simple = len(figure) == 1 and not re.search(r"\d\D+\d$", stack)
        stack += figure if simple or not stack[-1:].isdigit() else f"/{figure}"
    return [text for text in (stack + applied[0], *others) if text]


def _harmony_text(harmony: Element) -> str:
    """Each further chord of a <harmony> is the one to which the last is applied."""
    chords = []
    for head in harmony.iterchildren("function", "numeral", "root"):
        kind = next(head.itersiblings("kind"), None)
        after = None if kind is None else kind.getnext()
        inversion = number(after.text) if after is not None and after.tag == "inversion" else 0
        shown = "" if kind is None else " ".join(kind.get("text", "").split())
        chords.append(_chord_text(head, words(kind), shown, int(inversion or 0)))
    return "/".join(filter(None, chords))


def _chord_text(head: Element, kind: str, shown: str, inversion: int) -> str:
    text = words(head) if head.tag == "function" else ""
    if (root := head.find("numeral-root")) is not None:
        text = _key_text(head) + (" ".join(root.get("text", "").split()) or _roman(root, kind))
        alter = int(max(-2, min(2, number(head.findtext("numeral-alter")) or 0)))
        if not re.search("[b#♭♯][IViv]", text):
            text = re.sub("(?=[IViv])", "♯" * alter + "♭" * -alter, text, count=1)
    if kind in _NAMED_KINDS and not shown and (not text or _matches(text, re.compile(ROMAN))):
        return _NAMED_KINDS[kind]
    if kind not in _KINDS or not re.search(r"[IViv]$", text) or "/" in text:
        return text + shown
    sign, figures = _KINDS[kind]
    figure = figures[inversion] if 0 <= inversion < len(figures) else ""
    if not inversion and shown:
        return text + shown
    return text + (shown.rstrip("0123456789") or sign) + figure


def _roman(root: Element, kind: str) -> str:
    degree = int(number(root.text) or 0)
    roman = _ROMANS[degree - 1] if 1 <= degree <= len(_ROMANS) else words(root)
    return roman.lower() if kind.startswith(_MINOR_KINDS) else roman


def _key_text(numeral: Element) -> str:
    key = numeral.find("numeral-key")
    fifths = None if key is None or not _is_shown(key) else number(key.findtext("numeral-fifths"))
    if fifths is None or abs(fifths) > pitch.ENHARMONIC:
        return ""
    if "minor" in words(numeral.find("numeral-key/numeral-mode")):
        return f"{pitch.ascii_name(int(fifths) + 3).lower()}: "
    return f"{pitch.ascii_name(int(fifths))}: "
