"""What users read, kept as data: a kind, its facts, and the one template that words them.

The kind and the template are literals at the call, so that they can be extracted. A template is
a whole sentence, or a whole term such as "the {degree} of {key}". A fact is a value, a name or a
term, and never a clause. docs/languages.md says what a translation can do with them.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from numbers import Real
from string import Formatter
from typing import Any, TypeVar

from spellwright.base.catalogues import catalogue, forms_of
from spellwright.base.languages import (
    CUSTOMS,
    Language,
    in_figures,
    run_together,
    signs_in_use,
    spoken,
)

Value = TypeVar("Value")

_ENDS_SENTENCE = re.compile(r"[.?!]\W?$")
_STARTS_SENTENCE = re.compile(r"(^|\w{4}[.?!] )[¿¡]?$")
"""A shorter word before a full stop may be an abbreviation."""


class Sentence(str):
    """It is its own text, so whatever took a string takes it. Code reads `kind` and `facts`."""

    kind: str
    facts: Mapping[str, Any]
    language: Language
    templates: tuple[str, ...]
    """In English: one, or the singular and the plural. Items in a row have none."""
    named_by: Callable[[], "Sentence"] | None = None
    """For a name that another language builds in another way, such as H for B."""

    @property
    def parts(self) -> tuple["Sentence", ...]:
        """Each sentence of a `paragraph`, or else itself."""
        return tuple(self.facts["parts"]) if self.kind == "paragraph" else (self,)


def say(kind: str, template: str, /, **facts: object) -> Sentence:
    """A fact may be given that the template leaves out.

    >>> said = say("ignored-pedal", "The pedal of {part} is ignored.", part="Piano")
    >>> print(said, said.kind, said.facts)
    The pedal of Piano is ignored. ignored-pedal {'part': 'Piano'}
    """
    return _sentence(kind, (template,), facts)


def say_count(kind: str, one: str, many: str, count: float, /, **facts: object) -> Sentence:
    """The number is the fact `count`, and it chooses the plural.

    >>> say_count("mistakes", "{count} mistake", "{count} mistakes", 2)
    '2 mistakes'
    """
    facts["count"] = count
    return _sentence(kind, (one, many), facts)


class Facts:
    """Facts that several sentences share. `say` gives them, unless a call has other values."""

    def __init__(self, **facts: object) -> None:
        self._facts, self.say = facts, partial(say, **facts)

    def plus(self, **facts: object) -> "Facts":
        return Facts(**self._facts | facts)


def paragraph(sentences: Iterable[Sentence | None]) -> Sentence:
    """Whole sentences in a row. One alone stays as it is."""
    parts = tuple(part for each in sentences if each for part in each.parts)
    if len(parts) == 1:
        return parts[0]
    return _sentence("paragraph", (), {"parts": parts})


def listed(items: Sequence[object], most: int | None = None) -> Sentence:
    """
    >>> listed([1, 2, 3]), listed([1, 2, 3, 4], most=2)
    ('1, 2 and 3', '1, 2 and 2 more')
    """
    shown = items[:most]
    if left := len(items) - len(shown):
        return say_count(
            "list", "{shown} and {count} more", "{shown} and {count} more", left,
            shown=joined(", ", shown), items=items,
        )  # fmt: skip
    *others, last = shown
    if not others:
        return _sentence("list", (), {"items": items, "between": ""})
    return say("list", "{others} and {last}", others=joined(", ", others), last=last, items=items)


def joined(between: str, items: Iterable[object]) -> Sentence:
    """Like `str.join`, but the items can still be declined and translated."""
    return _sentence("joined", (), {"items": tuple(items), "between": between})


def number(value: float, spec: str = "g") -> Sentence:
    """With the decimal sign of the language. A template does as much for its own numbers."""
    said = _sentence("number", (), {"items": (in_figures(value, spec),), "between": ""})
    said.named_by = partial(number, value, spec)
    return said


def translated(text: Value) -> Value:
    """A sentence in the language that is spoken now. Anything else stays as it is."""
    if not isinstance(text, Sentence) or text.language == spoken():
        return text
    again: Any = (
        text.named_by() if text.named_by else _sentence(text.kind, text.templates, text.facts)
    )
    return again  # type: ignore[no-any-return]


class _InFigures(Formatter):
    def format_field(self, value: object, format_spec: str) -> str:
        return (in_figures if isinstance(value, Real) else format)(value, format_spec)


def _sentence(kind: str, templates: tuple[str, ...], facts: Mapping[str, Any]) -> Sentence:
    sentence = Sentence(_worded(kind, templates, facts))
    sentence.kind, sentence.templates, sentence.facts = kind, templates, facts
    sentence.language = spoken()
    return sentence


def _worded(
    kind: str,
    templates: tuple[str, ...],
    facts: Mapping[str, Any],
    form: str = "",
    capital: bool = False,
) -> str:
    if not templates:
        items = enumerate(facts["parts"] if kind == "paragraph" else facts["items"])
        between: str = facts.get("between", " ")
        return between.join(_fact(each, form, capital and not at) for at, each in items)
    language, has_plural = spoken(), len(templates) > 1
    english = templates[has_plural and CUSTOMS["en"].plural(facts["count"])]
    if language == "en":
        terms = {name: translated(each) for name, each in facts.items()}
        if signs_in_use() == CUSTOMS["en"].signs:
            return english.format_map(terms)
        return _InFigures().vformat(english, (), terms)
    if translations := catalogue(language).get((kind, templates[0])):
        try:
            forms = forms_of(translations[has_plural and CUSTOMS[language].plural(facts["count"])])
            # A term with no forms of its own, such as "{degree} of {key}", hands the request on.
            return _filled(forms.get(form, forms[""]), facts, form * (len(forms) == 1), capital)
        except (LookupError, ValueError):
            pass  # A slip in a catalogue that someone has edited must not stop the marking.
    return _filled(english, facts, form, capital)


def _filled(template: str, facts: Mapping[str, Any], form: str, capital: bool) -> str:
    text, is_whole = "", _ENDS_SENTENCE.search(template)
    for words, name, spec, _ in Formatter().parse(template):
        text += words[:1].upper() + words[1:] if capital and not text else words
        if name:
            value = facts[name.lower()]
            starts = (capital and not text) or bool(is_whole and _STARTS_SENTENCE.search(text))
            fact = _fact(value, spec or form, starts or name[0].isupper())
            text = run_together(text, fact) if isinstance(value, Sentence) else text + fact
    return text


def _fact(value: object, spec: str, capital: bool) -> str:
    """`spec` is a form or the format of a number. A plain string is a name, and never changes."""
    form = spec if len(spec) > 1 and spec.isidentifier() else ""
    if isinstance(value, Sentence):
        term = translated(value)
        if form or capital:
            return _worded(term.kind, term.templates, term.facts, form, capital)
        return term
    return _InFigures().format_field(value, "" if form else spec)
