"""A line of numerals as people type it: key labels, pivots, suspensions and figures alone.

Textbooks differ, so one numeral may have several meanings. The notes choose among them.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from itertools import groupby, product
from typing import NamedTuple, get_args

from spellwright.base.errors import SpellwrightError
from spellwright.harmony.naming.functions import is_diatonic
from spellwright.harmony.naming.numerals import (
    BRITISH,
    FIGURES,
    Numeral,
    in_plain_letters,
    parsed,
    with_figures,
)
from spellwright.marking.homework.numerals.labels import B_NATURAL, labelled
from spellwright.model.typed import TypedNumeral
from spellwright.musicxml.typed import ROMAN
from spellwright.theory.keys import Key, Mode

_HEAD = rf"(?:[b#h♭♯♮]?{ROMAN}|N|(?i:It|Fr|Ger|Cad)|Gr|K(?=6))"
_BETWEEN = re.compile(rf"(?<!/)(?<!/ )(?<! of)[\s=|,-]+(?={_HEAD})")
_NAME = re.compile(
    rf"(?P<head>(?i:It|Fr|Ger|Cad)|{_HEAD})?(?P<sign>[oø0+M]?)(?P<figures>[\db#h+/,-]*?)"
    rf"(?P<target>(?:/{_HEAD})*)"
)
_ADDED = re.compile(r"(add|sus|no)[b#]?(1[13]|\d|(?<=sus))")
_ALTERED = re.compile(r"([b#])(9|1[13])")
_REMARK = re.compile(rf"(?<=\S) \((?!b?{ROMAN}[oøMbcd]?\b)([^\W\d]{{3}}[^\d():]+)\)$")
"""Words in brackets after a numeral, as in "V (half cadence)"."""
_SIX_NINE = re.compile(r"(?<=[IViv])6/?9")
_NUMBER = re.compile(r"1[013]|\d")
_LONGEST = 60
"""In characters. No entry of numerals is longer."""
_INVERSIONS = {
    **dict.fromkeys([(), (3,), (5,), (5, 3)], ""),
    **dict.fromkeys([(6,), (6, 3)], "6"),
    (6, 4): "64",
    **dict.fromkeys([(7,), (7, 3), (7, 5), (7, 5, 3)], "7"),
    **dict.fromkeys([(6, 5), (6, 5, 3)], "65"),
    **dict.fromkeys([(4, 3), (6, 4, 3)], "43"),
    **dict.fromkeys([(2,), (4, 2), (6, 4, 2)], "42"),
}
_WITH_SEVENTH = {"": ("7", "42"), "6": ("65",), "64": ("43",)}
_SEVENTH_ADDED = {"7": ("", 7), "65": ("6", 5), "43": ("64", 3)}
"""For a seventh chord outside the vocabulary, such as V+7: its triad, and the figure left over."""
_MODAL_DEGREES = {"phr": ("bII", "bVII"), "lyd": ("#IV",), "mix": ("bVII",), "loc": ("bII", "bV")}
"""By a label's mode: its own degrees that differ from the major or minor key's."""
_TARGETS = ("", "/V", "/ii", "/iii", "/IV", "/vi", "/III", "/VI", "/VII")


class Name(NamedTuple):
    """One numeral, in plain letters but for its `text`."""

    text: str
    key: Key | None
    """Its own label."""
    head: str
    sign: str = ""
    figures: str = ""
    target: str = ""
    added: tuple[int, ...] = ()
    continues: bool = False
    """Figures alone, or a dash: the rest is that of the numeral before."""
    incomplete: bool = False
    altered: tuple[tuple[int, int], ...] = ()
    """Each ninth, eleventh or thirteenth that has a sign, with -1 for a flat or 1 for a sharp."""

    @property
    def is_dash(self) -> bool:
        return self.continues and not self.figures

    @property
    def is_british(self) -> bool:
        return bool(BRITISH.search(in_plain_letters(self.text)))


class Entry(NamedTuple):
    """All that is typed under one moment. A pivot has two names, the new key's last."""

    onset: float
    text: str
    label: Key | None
    names: tuple[Name, ...]
    unread: tuple[str, ...] = ()
    given: bool = False


class Meaning(NamedTuple):
    """A chord, with the figures that sound over its bass besides, such as the 4 of V4-3."""

    numeral: Numeral
    added: tuple[int, ...] = ()
    before_dominant: bool = False
    """V64 as the cadential six-four, which it is only if the dominant follows."""


class Style(NamedTuple):
    """What a whole line leaves unsaid, by its school's custom."""

    capitals: bool = False
    """Every numeral is upper case, and its quality is the key's."""
    unsigned: bool = False
    """A diminished chord needs no sign, as in the British viib."""
    modal: tuple[str, ...] = ()
    """The degrees whose accidental a label implies, as "G mixolydian:" does that of ♭VII."""


def read_entries(typed: Sequence[TypedNumeral], bs: Mapping[int, int]) -> list[Entry]:
    """`bs` has the spelling of the label B, for each measure that has one.

    >>> [entry] = read_entries([TypedNumeral(0, 0, 1, "vi/G: ii6", "lyrics")], {})
    >>> [name.text for name in entry.names], str(entry.label)
    (['vi', 'ii6'], 'G major')
    """
    entries, last = [], None
    for onset, group in groupby(typed, lambda each: each.onset):
        texts = {each.text: each for each in group}
        label, names, unread = None, list[Name](), []
        for text, each in texts.items():
            remark = _REMARK.search(text) if len(text) <= _LONGEST else None
            numerals = text[: remark.start()] if remark else text
            pieces = list(_pieces(numerals, bs.get(each.measure, B_NATURAL)))
            read = [_name(piece, key, last, each.incomplete) for key, piece in pieces if piece]
            label = next((key for key, _ in reversed(pieces) if key), label)
            if None in read or not (read or label):
                unread.append(text)
            else:
                names += filter(None, read)
                unread += [remark[1]] if remark else []
        # The old key's line may be the lower of the two.
        names.sort(key=lambda name: label is not None and name.key == label)
        last = names[-1] if names else last
        entries.append(Entry(onset, " ".join(texts), label, tuple(names), tuple(unread)))
    return entries


def _pieces(text: str, b: int) -> Iterator[tuple[Key | None, str]]:
    """Each numeral's text, with the label that stands just before it."""
    if len(text) > _LONGEST:
        yield None, text
        return
    for key, stretch in labelled(text, b):
        for at, piece in enumerate(_BETWEEN.split(stretch.strip(" /=|,"))):
            yield None if at else key, piece


def _name(text: str, key: Key | None, last: Name | None, incomplete: bool) -> Name | None:
    plain = with_figures(in_plain_letters(text.replace("♮", "h"))) if len(text) <= _LONGEST else "?"
    plain = _SIX_NINE.sub("add6add9", plain)
    added = tuple(int(number or 4) for word, number in _ADDED.findall(plain) if word != "no")
    found = _NAME.fullmatch(_ADDED.sub("", plain))
    if not found:
        return None
    head, sign, figures, target = found.groups("")
    if head:
        name = Name(text, key, head, sign, figures.strip("-"), target, added, False, incomplete)
    elif last and not sign and not target:
        name = last._replace(text=text, key=key, figures=figures.strip("-"), continues=True)
    else:
        return None
    signed = [(int(number), -1 if sign == "b" else 1) for sign, number in _ALTERED.findall(plain)]
    name = name._replace(altered=tuple(signed))
    return name if all(meanings(name, mode, Style()) for mode in get_args(Mode)) else None


@lru_cache(maxsize=4096)
def meanings(name: Name, mode: Mode, style: Style) -> tuple[Meaning, ...]:
    """The most literal first.

    >>> first = meanings(Name("V4-3", None, "V", figures="4-3"), "major", Style())[0]
    >>> first.numeral.quality, first.added
    ('major', (4, 3))
    """
    found: list[Meaning] = []
    if name.head.lower() in ("it", "fr", "ger"):
        forms = (name.sign + name.figures, name.figures)
        found += map(Meaning, _read([name.head + each + name.target for each in forms], mode))
        return tuple(found[:1])
    heads = [name.head]
    if name.head.startswith("h"):  # A natural raises in a flat key, and lowers in a sharp one.
        heads = [each + name.head[1:] for each in ("", "#", "b")]
    heads += [each[0] + name.head for each in style.modal if each[1:] == name.head.upper()]
    six_four = name.head.lower() == "cad" or name.head in ("I", "i")
    lost = name.incomplete and not name.target and name.head in ("V", "vii")
    targets = list(_TARGETS) if lost else [name.target]
    if mode == "minor" and name.target in ("/vi", "/vii"):  # Not always the raised degree.
        targets.append(name.target.upper())
    for head, target in product(heads, targets):
        for figure, moving in _figurings(name):
            added = moving + _over_the_bass(name.added, figure)
            found += _chords(name._replace(head=head, target=target), figure, added, mode, style)
    if name.continues and six_four:  # The 53 or 7 after a cadential six-four is its dominant's.
        dominant = name._replace(head="V", continues=False)
        found += meanings(dominant, mode, style) if name.figures[:1] in tuple("5783") else ()
    for each in list(found):
        numeral = each.numeral
        if numeral.name == "Cad":
            other = replace(numeral, quality="minor" if numeral.quality == "major" else "major")
            found.append(each._replace(numeral=other))
        elif (numeral.degree, numeral.quality, numeral.inversion) == (1, "major", 2):
            found += [
                Meaning(Numeral(0, quality, 2, numeral.target, "Cad"), each.added, True)
                for quality in (mode, "major", "minor")
            ]
    return tuple(dict.fromkeys(found))


def _figurings(name: Name) -> Iterator[tuple[str, tuple[int, ...]]]:
    """An inversion's figures, and the other numbers that must sound."""
    if name.is_dash:
        yield from ((figure, ()) for figures in FIGURES.values() for figure in figures)
        return
    stacks = _stacks(name.figures)
    numbers = tuple(number for stack in stacks for number in stack) if len(stacks) > 1 else ()
    for stack in dict.fromkeys([stacks[-1], stacks[0]]):
        plain = tuple(sorted(set(stack) - {8, 10}, reverse=True))
        if stack == (8,) and not name.continues and not numbers:
            return
        if plain in _INVERSIONS:
            figures = [_INVERSIONS[plain]]
            if name.incomplete:
                figures += _WITH_SEVENTH.get(figures[0], ())
            if not name.figures and name.head.lower() in ("n", "cad"):
                figures += ["6", "64"]
            if name.continues and plain in ((), (3,)):  # A resolution, in a chord that stays.
                figures += ["7", "6"]
            yield from ((figure, numbers) for figure in figures)
        elif {4, 9, 11, 13} & set(plain) or plain in ((7, 6), (5, 2)):
            figures = ["7"] if 7 in plain else ["6"] if {5, 6} & set(plain) == {6} else ["", "7"]
            figures += ["6"] * (plain in ((7, 6), (5, 2)))
            yield from ((figure, numbers or plain) for figure in figures)


def _over_the_bass(added: tuple[int, ...], figure: str) -> tuple[int, ...]:
    """The 9 of add9 counts from the root, and figures from the bass.

    >>> _over_the_bass((9,), "6")
    (7,)
    """
    inversion = next(each.index(figure) for each in FIGURES.values() if figure in each)
    return tuple((number - 1 - 2 * inversion) % 7 + 1 if inversion else number for number in added)


def _stacks(figures: str) -> list[tuple[int, ...]]:
    """The first and the last, where the figures move.

    >>> _stacks("64-53"), _stacks("6-5/4-3"), _stacks("7/4-3"), _stacks("6/5")
    ([(6, 4), (5, 3)], [(6, 4), (5, 3)], [(7, 4), (7, 3)], [(6, 5)])
    """
    columns = [tuple(map(int, _NUMBER.findall(each))) for each in re.split("-+", figures)]
    if len(columns) == 1:
        return columns
    if len(columns[0]) == len(columns[-1]) > 1:
        return [columns[0], columns[-1]]
    lines = [_NUMBER.findall(line) for line in re.findall(r"\d(?:-+[b#h]?\d)*", figures)]
    return [tuple(int(line[at]) for line in lines) for at in (0, -1)]


def _chords(
    name: Name, figure: str, added: tuple[int, ...], mode: Mode, style: Style
) -> Iterator[Meaning]:
    def read(heads: Sequence[str], signs: Sequence[str], figure: str = figure) -> list[Numeral]:
        texts = product(heads, signs, [figure + name.target])
        return _read(list(map("".join, texts)), mode)

    # MuseScore shows a typed 0 as ø, and people who type it elsewhere mean °.
    signs = ["ø", "o"] if name.sign == "0" else [name.sign]
    if name.continues and name.sign in ("o", "ø"):
        signs += ["o", "ø"]
    if not name.sign and name.incomplete:
        signs += ["o", "ø", "M"] if name.head.islower() else ["M"]
    literal = read([name.head], signs)
    yield from (Meaning(each, added) for each in literal)
    if not literal and figure in _SEVENTH_ADDED:
        triad, seventh = _SEVENTH_ADDED[figure]
        for each in read([name.head], [name.sign.replace("M", "")], triad):
            yield Meaning(each, (*added, seventh))
    if name.sign:
        return
    # Without a sign, a seventh may be the key's own: IV7 is IVM7 in many books.
    own = read([name.head], ["M"])
    if style.capitals or (style.unsigned and name.head.islower()):
        own += read([name.head.lower()], ["", "o", "ø"])
    for each in own:
        key = Key(0, each.target.mode if each.target else mode)
        applied = each.target and name.head == "VII" and each.quality == "diminished seventh"
        if applied or is_diatonic(each.degree, each.quality, key):
            yield Meaning(each, added)


def _read(texts: Sequence[str], mode: Mode) -> list[Numeral]:
    found = []
    for text in texts:
        with suppress(SpellwrightError):
            found.append(parsed(text, mode))
    return found


def style_of(own: Sequence[Entry], teachers: Sequence[Entry], mode: Mode) -> Style:
    """One capital on a minor chord is a slip. Capitals throughout are a custom."""

    def heads(entries: Sequence[Entry]) -> set[str]:
        return {name.head for entry in entries for name in entry.names}

    every = [*own, *teachers]
    british = any(name.is_british for entry in every for name in entry.names)
    lower = {"I", "II", "IV", "VII"} if mode == "minor" else {"II", "III", "VI", "VII"}
    usual = british or bool(lower & heads(teachers)) or len(lower & heads(own)) > 1
    texts = " ".join(entry.text.lower() for entry in every if entry.label)
    modes = re.findall(rf"(?<!mixo)({'|'.join(_MODAL_DEGREES)})", texts)
    modal = tuple(degree for each in dict.fromkeys(modes) for degree in _MODAL_DEGREES[each])
    return Style(usual and not any(head.islower() for head in heads(every)), british, modal)
