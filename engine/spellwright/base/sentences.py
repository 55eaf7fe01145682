"""What users read, kept as data: a kind, its facts, and the one template that words them.

gettext extracts the templates with `-k say:1c,2 -k say_count:1c,2,3`, so the kind and the
template are literals at the call. A template is a whole sentence, or a whole term such as
"the {degree} of {key}". A fact is a value, a name or a term, and never a clause.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from gettext import NullTranslations
from typing import Any

_catalogue = NullTranslations()


class Sentence(str):
    """It is its own text, so whatever took a string takes it. Code reads `kind` and `facts`."""

    kind: str
    facts: Mapping[str, Any]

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
    return _sentence(_catalogue.pgettext(kind, template).format_map(facts), kind, facts)


def say_count(kind: str, one: str, many: str, count: int, /, **facts: object) -> Sentence:
    """The number is the fact `count`, and it chooses the plural.

    >>> say_count("mistakes", "{count} mistake", "{count} mistakes", 2)
    '2 mistakes'
    """
    facts["count"] = count
    return _sentence(_catalogue.npgettext(kind, one, many, count).format_map(facts), kind, facts)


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
    return _sentence(" ".join(parts), "paragraph", {"parts": parts})


def listed(items: Sequence[object], most: int | None = None) -> Sentence:
    """
    >>> listed([1, 2, 3]), listed([1, 2, 3, 4], most=2)
    ('1, 2 and 3', '1, 2 and 2 more')
    """
    shown = [str(item) for item in items[:most]]
    if left := len(items) - len(shown):
        one_line = ", ".join(shown)
        return say_count(
            "list", "{shown} and {count} more", "{shown} and {count} more", left,
            shown=one_line, items=items,
        )  # fmt: skip
    *others, last = shown
    if not others:
        return _sentence(last, "list", {"items": items})
    return say("list", "{others} and {last}", others=", ".join(others), last=last, items=items)


def _sentence(text: str, kind: str, facts: Mapping[str, object]) -> Sentence:
    sentence = Sentence(text)
    sentence.kind, sentence.facts = kind, facts
    return sentence
