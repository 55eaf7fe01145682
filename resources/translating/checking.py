"""What can be wrong with a translation, short of its meaning."""

import re
from collections.abc import Iterator
from string import Formatter

from babel.messages import Catalog, Message

from spellwright.base.catalogues import Catalogue, forms_of
from spellwright.base.sentences import Sentence
from translating.extracting import strings_of

_ARTICLE = re.compile(r"(the|an?) ", re.IGNORECASE)
_KEPT = re.compile(r"(?<!\w)--[a-z][a-z-]*|</?[a-z]+\b|\*\.\w+|%\(\w+\)[sr]|%[sr]")
"""Flags, tags, the patterns of file names and argparse's placeholders."""
_MNEMONIC = re.compile(r"&(?!\w+;)\w")


def untranslated(catalog: Catalog) -> list[Message]:
    return [each for each in catalog if each.id and (each.fuzzy or not all(strings_of(each)))]


def faults(catalog: Catalog) -> Iterator[tuple[Message, str]]:
    done = [each for each in catalog if each.id and all(strings_of(each)) and not each.fuzzy]
    listed: dict[str | None, set[str]] = {}
    for message in done:
        listed.setdefault(message.context, set()).update(_forms_listed(message))
    known = set().union(*listed.values())
    for message in done:
        if wrong := list(faults_of(message)):
            yield from ((message, each) for each in wrong)
            continue
        asked = {form for text in strings_of(message) for _, form in forms_asked(text)}
        for form in sorted(asked - known):
            yield message, f"no term has the form “{form}”"
        if own := _forms_listed(message):
            for form in sorted(listed[message.context] - own):
                yield message, f"it lacks the form “{form}”, which others of its kind have"


def faults_of(message: Message) -> Iterator[str]:
    """Those that show in one message alone."""
    originals = (message.id,) if isinstance(message.id, str) else message.id
    wanted = {name: spec for each in originals for name, spec in _placeholders(each)}
    for at, (english, text) in enumerate(zip(originals, strings_of(message), strict=True)):
        try:
            used, plain = _placeholders(text), forms_of(text)[""]
            names = {name for name, _ in _placeholders(plain)}
        except ValueError as error:
            yield str(error)
            continue
        needed = {name for name, _ in _placeholders(english)}
        if message.pluralizable and not at:
            needed.discard("count")  # It may be a word.
        yield from (f"{{{name}}} is missing" for name in sorted(needed - names))
        for name, spec in used:
            if name not in wanted:
                yield f"{{{name}}} is not in the English"
            elif spec != wanted[name] and (wanted[name] or not _is_form(spec)):
                yield f"{{{name}}} must keep the format “{wanted[name]}”, not “{spec}”"
        if sorted(_KEPT.findall(english)) != sorted(_KEPT.findall(plain)):
            yield f"it must keep exactly these: {_KEPT.findall(english)}"
        if len(_MNEMONIC.findall(english)) != len(_MNEMONIC.findall(plain)):
            yield "it needs an & before a letter if the English has one, and only then"
        if plain.count("|") > english.count("|"):
            yield "a form is written “ | name=words”, and its name has two letters or more"


def forms_asked(text: str) -> list[tuple[str, str]]:
    """Each with the name of the fact."""
    return [(name, spec) for name, spec in _placeholders(text) if _is_form(spec)]


def missing_forms(sentence: Sentence, catalogue: Catalogue) -> Iterator[str]:
    """Only a sentence that was really said shows which terms its facts are."""
    for text in _translations(sentence, catalogue):
        for name, form in forms_asked(text):
            if not _has_form(term := sentence.facts[name], form, catalogue):
                yield f"“{text}” asks for the form “{form}” of “{term}”"
    for term in _terms_in(sentence):
        yield from missing_forms(term, catalogue)


def _has_form(term: object, form: str, catalogue: Catalogue) -> bool:
    """A name is the same in every form. A term with an article is not."""
    if not isinstance(term, Sentence):
        return True
    for forms in map(forms_of, _translations(term, catalogue)):
        if len(forms) > 1 or _ARTICLE.match(term.templates[0]):
            return form in forms
        shown = (term.facts[name] for name, spec in _placeholders(forms[""]) if not spec)
        return all(_has_form(each, form, catalogue) for each in shown)
    return bool(term.templates) or all(_has_form(t, form, catalogue) for t in _terms_in(term))


def _translations(sentence: Sentence, catalogue: Catalogue) -> list[str]:
    return catalogue.get((sentence.kind, sentence.templates[0]), []) if sentence.templates else []


def _terms_in(sentence: Sentence) -> list[Sentence]:
    facts = sentence.facts
    values = [*facts.values(), *facts.get("items", ()), *facts.get("parts", ())]
    return [each for each in values if isinstance(each, Sentence)]


def _forms_listed(message: Message) -> set[str]:
    return {form for text in strings_of(message) for form in forms_of(text) if form}


def _placeholders(text: str) -> list[tuple[str, str]]:
    parts = Formatter().parse(text)
    return [(name.lower(), spec or "") for _, name, spec, _ in parts if name is not None]


def _is_form(spec: str) -> bool:
    return len(spec) > 1 and spec.isidentifier()
