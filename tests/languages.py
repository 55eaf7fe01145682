"""A made-up language in Greek letters, in which whatever has not been translated stands out."""

import re
from string import ascii_letters

from spellwright.base import sentences

_GREEK = str.maketrans(ascii_letters, "αβψδεφγηιξκλμνοπθρστυωςχυζ" * 2)
_KEPT = re.compile(r"(\{.*?\}|<.*?>|&\w+;|%\(\w+\)\w|%[sr])")


class _Greek:
    def get(self, key):
        pieces = enumerate(_KEPT.split(key[1]))
        return ["".join(each if at % 2 else each.translate(_GREEK) for at, each in pieces)] * 2


def in_place_of_the_catalogues(monkeypatch):
    monkeypatch.setattr(sentences, "catalogue", lambda _: _Greek())


def english_in(texts, but=""):
    """Words of three letters or more, other than numerals, products' names and those in `but`."""
    names = "Spellwright Context PSE PDF MusicXML Ctrl Shift Alt Esc Del Space Backspace Letter"
    allowed = set(re.findall(r"[A-Za-z]+", f"{names} {but}"))
    words = {word for text in texts for word in re.findall(r"[A-Za-z]{3,}", text)}
    return {word for word in words - allowed if not re.fullmatch("[IViv]+o?|Cad|Ger", word)}
