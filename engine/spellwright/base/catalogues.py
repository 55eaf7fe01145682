"""The translations, read straight from the gettext catalogues. docs/languages.md describes them.

Reading one takes a few milliseconds, so there is no compiled copy to fall out of date.
"""

import re
from functools import cache
from pathlib import Path

from spellwright.base.languages import Language

Catalogue = dict[tuple[str, str], list[str]]
"""By kind and English template: the translation, or one for each plural."""

_FIELD = re.compile(r'^(msgctxt|msgid|msgstr)(?:\[\d\])? "(.*)"$|^#,.*\bfuzzy', re.MULTILINE)
_ESCAPES = {"n": "\n", "t": "\t"}
_FORM = re.compile(r"\s*\|\s*([^\W\d]{2,})=")


def path_of(language: Language) -> Path:
    from spellwright_resources import FOLDER

    return FOLDER / "languages" / f"{language}.po"


@cache
def catalogue(language: Language) -> Catalogue:
    return {} if language == "en" else parsed(path_of(language).read_text(encoding="utf-8"))


def parsed(text: str) -> Catalogue:
    """What is fuzzy or not translated is left out, and so stays English."""
    found: Catalogue = {}
    for entry in text.replace('"\n"', "").split("\n\n"):
        fields = _FIELD.findall(entry)
        if len(fields) > 2 and fields[0][0] == "msgctxt":
            kind, template, *translations = (_unescaped(value) for _, value in fields)
            if all(translations):
                found[kind, template] = translations
    return found


def _unescaped(value: str) -> str:
    if "\\" not in value:
        return value
    return re.sub(r"\\(.)", lambda found: _ESCAPES.get(found[1], found[1]), value)


@cache
def forms_of(translation: str) -> dict[str, str]:
    """The plain form has no name.

    >>> forms_of("der Alt | dat=dem Alt")
    {'': 'der Alt', 'dat': 'dem Alt'}
    """
    plain, *others = _FORM.split(translation)
    return {"": plain, **dict(zip(others[::2], others[1::2], strict=True))}
