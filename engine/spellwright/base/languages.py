"""The languages that Spellwright speaks, what their grammar needs, and which one is in use."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, NamedTuple

Language = Literal["en", "fr", "de", "es"]


class Signs(NamedTuple):
    """Those within a number."""

    decimal: str
    thousands: str


class Customs(NamedTuple):
    """What a language does everywhere, so that no translator has to."""

    name: str
    """Its own name for itself."""
    naming: Literal["english", "german", "solfege"]
    signs: Signs
    percent: str
    plural: Callable[[float], int] = lambda count: int(count != 1)
    """Which translation a count takes. Unlike gettext's rule, it knows fractions."""
    contractions: Mapping[str, str] = {}
    """A word of a template with the first word of the term after it, and what the two become."""
    elided: tuple[str, ...] = ()
    """The words that lose their last letter before a term that starts with a vowel."""


CUSTOMS: Mapping[Language, Customs] = {
    "en": Customs("English", "english", Signs(".", ","), "%"),
    "fr": Customs(
        "Français",
        "solfege",
        Signs(",", "\N{NO-BREAK SPACE}"),
        "\N{NO-BREAK SPACE}%",
        plural=lambda count: int(count >= 2),
        contractions={"de le": "du", "de les": "des", "à le": "au", "à les": "aux"},
        elided=("de", "que", "le", "la"),
    ),
    "de": Customs("Deutsch", "german", Signs(",", "."), "\N{NO-BREAK SPACE}%"),
    "es": Customs(
        "Español",
        "solfege",
        Signs(",", "\N{NO-BREAK SPACE}"),
        "\N{NO-BREAK SPACE}%",
        contractions={"de el": "del", "a el": "al"},
    ),
}

_everywhere: Language = "en"
_local_signs: Signs | None = None
_here: ContextVar[Language | None] = ContextVar("language", default=None)


def spoken() -> Language:
    return _here.get() or _everywhere


def speak(language: Language, signs: Signs | None = None) -> None:
    """From now on, in every thread. `signs` are a country's own: Mexico writes 1.5."""
    global _everywhere, _local_signs
    _everywhere, _local_signs = language, signs


def signs_in_use() -> Signs:
    language = spoken()
    return _local_signs if _local_signs and language == _everywhere else CUSTOMS[language].signs


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    """Word all that is made within the block in this language. Other threads keep their own."""
    if language not in CUSTOMS:
        from spellwright.base.errors import check_choice  # Its sentence needs this module.

        check_choice("language", language, CUSTOMS)
    token = _here.set(language)
    try:
        yield
    finally:
        _here.reset(token)


def in_figures(number: object, spec: str = "") -> str:
    """`format`, with the signs of the language.

    >>> with speaking("de"):
    ...     in_figures(1234.5, ",.2f")
    '1.234,50'
    """
    decimal, thousands = signs_in_use()
    signs = {".": decimal, ",": thousands, "%": CUSTOMS[spoken()].percent}
    return "".join(signs.get(each, each) for each in format(number, spec))


def run_together(before: str, term: str) -> str:
    """
    >>> with speaking("fr"):
    ...     run_together("la note de ", "le ténor"), run_together("plus que ", "une tierce")
    ('la note du ténor', 'plus qu’une tierce')
    """
    customs = CUSTOMS[spoken()]
    if not before.endswith(" "):
        return before + term
    word = before[:-1].rpartition(" ")[2].rpartition("’")[2].lstrip("(")
    start, (first, space, rest) = before[: -len(word) - 1], term.partition(" ")
    if both := customs.contractions.get(f"{word.lower()} {first}"):
        return start + (both if word.islower() else both.capitalize()) + space + rest
    # A capital or a lone letter is the name of a note.
    if word.lower() in customs.elided and first[1:2].isalpha() and first[0] in "aeiouéè":
        return f"{start}{word[:-1]}’{term}"
    return before + term
