"""Chord symbols, figures, verses and words, put so that Verovio prints what the file prints."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import takewhile

from lxml import etree

from spellwright.model.typed import Figure
from spellwright.musicxml import elements
from spellwright.musicxml.elements import Element, new, number, words
from spellwright.musicxml.typed import read_figures

LINE = "\N{LOW LINE}"
"""Ends a figure whose line goes on. Alone, it is the line of an earlier figure."""

_SIGNS = {-2: "♭♭", -1: "♭", 0: "♮", 1: "♯", 2: "\N{MUSICAL SYMBOL DOUBLE SHARP}"}
_STROKES = {
    "": "",
    "plus": "+",
    "slash": "\N{COMBINING LONG SOLIDUS OVERLAY}",
    "back-slash": "\N{COMBINING REVERSE SOLIDUS OVERLAY}",
    "vertical": "\N{COMBINING LONG VERTICAL LINE OVERLAY}",
}
_JUMP = re.compile(
    r"(?i)(fine?|d\. ?[cs]\b.*|.*\b(da capo|dal segno|al fine)\b.*|(to|al) coda.*)\W*"
)
_JUMP_SOUNDS = ("fine", "dacapo", "dalsegno", "tocoda")
_MOST_VERSES = 20


def settle_text(parts: Sequence[Element]) -> None:
    """It needs the <sound> elements, which tell a jump in any language."""
    for part in parts:
        for harmony in part.findall("measure/harmony"):
            _settle_symbol(harmony)
        _spread_symbols(part)
        for figured_bass in part.iterfind("measure/figured-bass"):
            _write_figures(figured_bass)
        _number_verses(part)
        for direction in part.findall("measure/direction"):
            if _is_jump(direction):
                _end_at_barline(direction)
    for measures in zip(*(part.iterfind("measure") for part in parts), strict=False):
        _drop_repeated_words(measures)


def times(measure: Element) -> Iterator[tuple[float, Element | None]]:
    """Where each child starts, in divisions, and lastly where the measure leaves off."""
    time = 0.0
    for element in measure:
        if element.find("chord") is None:
            yield time, element
            if element.tag in ("note", "forward", "backup"):
                length = number(element.findtext("duration")) or 0
                time = max(time - length, 0) if element.tag == "backup" else time + length
    yield time, None


def _settle_symbol(harmony: Element) -> None:
    """Verovio prints hidden parts, a natural for an alter of 0, and the root of N.C."""
    unprinted = [each for each in harmony.iter("*") if each.get("print-object") == "no"]
    unprinted += (a for a in harmony.iter("root-alter", "bass-alter") if not number(a.text))
    for element in unprinted:
        elements.remove(element)
    kind = harmony.find("kind")
    if kind is not None and words(kind) == "none" and harmony.find("root") is not None:
        step = harmony.find("root/root-step")
        shown = "" if step is None else step.get("text", "")
        kind.set("text", shown + kind.get("text", "") or "N.C.")
        kind.text = "other"
        etree.strip_elements(harmony, "root", "bass", "degree")


def _spread_symbols(part: Element) -> None:
    """Several over one note, with no offsets, share its length rather than one spot."""
    waiting: list[Element] = []
    for element in part.iter("harmony", "note"):
        if element.tag == "harmony":
            waiting.append(element)
        elif length := number(element.findtext("duration")):
            if not any(number(symbol.findtext("offset")) for symbol in waiting):
                for at, symbol in enumerate(waiting[1:], 1):
                    etree.strip_elements(symbol, "offset")
                    symbol.append(new("offset", str(round(at * length / len(waiting)))))
            waiting = []


def _write_figures(figured_bass: Element) -> None:
    """As plain text, since Verovio drops the strokes and lines, and any empty place in a stack."""
    bracketed = figured_bass.attrib.pop("parentheses", "") == "yes"
    figures = figured_bass.iterchildren("figure")
    for element, figure in zip(figures, read_figures(figured_bass), strict=True):
        element[:] = [new("figure-number", _figure_text(figure, bracketed))]


def _figure_text(figure: Figure, bracketed: bool) -> str:
    sign = "" if figure.accidental is None else _SIGNS.get(figure.accidental, "")
    if figure.number is None:
        text = sign or {"": "", "plus": "+", "vertical": "|", "slash": "/"}.get(figure.stroke, "\\")
    else:
        digits = f"{figure.number}{_STROKES[figure.stroke]}"
        text = digits + sign if figure.after else sign + digits
    if not text:
        return LINE if figure.line else "\N{NO-BREAK SPACE}"
    return (f"({text})" if bracketed else text) + LINE * (figure.line in ("start", "continue"))


def _number_verses(part: Element) -> None:
    """Each keeps its own number if it has one, unless a verse of the same note has taken it."""
    verses: dict[tuple[str, int], list[Element]] = defaultdict(list)
    for note in part.iterfind("measure/note[lyric]"):
        names: list[str] = []
        for lyric in note.iterchildren("lyric"):
            names.append(name := lyric.get("number") or lyric.get("name", ""))
            verses[name, names.count(name)].append(lyric)
    sung: dict[int, set[Element | None]] = defaultdict(set)
    for (name, _), lyrics in sorted(
        verses.items(), key=lambda verse: _own_line(verse[0][0]) or _MOST_VERSES
    ):
        notes, line = {lyric.getparent() for lyric in lyrics}, _own_line(name) or 1
        while sung[line] & notes:
            line += 1
        sung[line] |= notes
        for lyric in lyrics:
            lyric.set("number", str(line))


def _own_line(name: str) -> int:
    """2 for Sibelius's part1verse2, and 0 for a name without a number at its end."""
    found = re.search(r"[0-9]{1,2}$", name)
    return min(int(found[0]), _MOST_VERSES) if found else 0


def _is_jump(direction: Element) -> bool:
    text = " ".join(map(words, direction.iterfind("direction-type/words")))
    sounds = (sound.get(name) for sound in direction.iterchildren("sound") for name in _JUMP_SOUNDS)
    return bool(text) and (any(sounds) or _JUMP.fullmatch(text) is not None)


def _end_at_barline(direction: Element) -> None:
    """One in the midst of a measure stays there: the piece may end before an upbeat."""
    rest = list(takewhile(lambda each: each.tag != "backup", direction.itersiblings()))
    later = [each for each in rest if each.tag in ("note", "forward")]
    begun = next(direction.itersiblings("note", preceding=True), None) is not None
    if begun and sum(each.find("chord") is None for each in later) > 1:
        return
    if later:
        later[-1].addnext(direction)
    etree.strip_elements(direction, "offset")
    for text in direction.iterfind("direction-type/words"):
        text.attrib.update({"halign": "right", "justify": "right"})


def _drop_repeated_words(measures: Sequence[Element]) -> None:
    """One measure of every part. A metronome mark is for all, and words are for their staff."""
    seen = set()
    for measure in measures:
        if measure.find("direction") is None:
            continue
        placed = list(times(measure))
        length = max(time for time, _ in placed) or 1
        for time, direction in placed:
            if direction is None or direction.tag != "direction":
                continue
            when = round((time + (number(direction.findtext("offset")) or 0)) / length, 4)
            staff = (measure, direction.findtext("staff", "1"), direction.get("placement"))
            said = "".join(map(words, direction.iterfind("direction-type/words")))
            marks: dict[str, tuple[object, ...]] = {"words": (staff, said)}
            marks["metronome"] = tuple(
                (each.tag, words(each)) for each in direction.iterfind("direction-type/metronome/*")
            )
            for tag, mark in marks.items():
                if (when, mark) in seen:
                    for kind in direction.findall(f"direction-type[{tag}]"):
                        direction.remove(kind)
                seen.add((when, mark))
