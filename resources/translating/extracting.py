"""From the calls of `say` and `say_count` to the template, and from that to the catalogues."""

import ast
from collections.abc import Iterator
from difflib import SequenceMatcher
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

from babel.messages import Catalog, Message
from babel.messages.pofile import read_po, write_po

from spellwright.base.catalogues import path_of
from spellwright.base.languages import CUSTOMS, Language

ROOT = Path(__file__).parents[2]
TEMPLATE = path_of("en").with_name("spellwright.pot")
TRANSLATED: list[Language] = [each for each in CUSTOMS if each != "en"]
_LITERALS = {"say": 2, "say_count": 3}
_ALIKE = 0.6
_HEADER = """\
# Spellwright's messages. docs/languages.md explains the placeholders and the forms.
msgid ""
msgstr ""
"Project-Id-Version: Spellwright\\n"
"Language: {language}\\n"
"MIME-Version: 1.0\\n"
"Content-Type: text/plain; charset=UTF-8\\n"
"Content-Transfer-Encoding: 8bit\\n"
"Plural-Forms: {plurals}\\n"

"""
"""It has no dates, so that an update which changes nothing leaves no diff."""


class Call(NamedTuple):
    """One of `say` or `say_count`."""

    path: str
    node: ast.Call
    kind: str
    templates: tuple[str, ...]


def sources() -> dict[str, ast.Module]:
    paths = [*(ROOT / "engine" / "spellwright").rglob("*.py"), *(ROOT / "gui").rglob("*.py")]
    named = sorted((path.relative_to(ROOT).as_posix(), path) for path in paths)
    return {name: ast.parse(path.read_bytes()) for name, path in named}


def name_of(call: ast.Call) -> str:
    return str(getattr(call.func, "id", None) or getattr(call.func, "attr", ""))


def calls_in(trees: dict[str, ast.Module]) -> Iterator[Call]:
    for path, tree in trees.items():
        nodes = (n for n in ast.walk(tree) if isinstance(n, ast.Call) and name_of(n) in _LITERALS)
        for node in sorted(nodes, key=lambda each: (each.lineno, each.col_offset)):
            if len(node.args) < 2:  # The status bar has a `say` too.
                continue
            texts = node.args[: _LITERALS[name_of(node)]]
            literals = [str(each.value) for each in texts if isinstance(each, ast.Constant)]
            if len(literals) < len(texts):
                raise ValueError(f"{path}:{node.lineno}: the kind and template must be literals")
            yield Call(path, node, literals[0], tuple(literals[1:]))


def template_of(calls: list[Call]) -> Catalog:
    """By file and kind, and without line numbers: moving code about changes nothing."""
    template = Catalog()
    for path, _, kind, texts in sorted(calls, key=lambda c: (c.path, c.kind, c.templates)):
        template.add(texts if texts[1:] else texts[0], context=kind, locations=[(path, 0)])
    return template


def read(path: Path) -> Catalog:
    with path.open("rb") as file:
        return read_po(file, abort_invalid=True)


def updated(language: Language, template: Catalog, old: Catalog) -> Catalog:
    """A reworded message keeps the translation of its kind, marked fuzzy. Dead ones are dropped."""
    new = Catalog(language)
    rule = "n != 1" if CUSTOMS[language].plural(0) else "n > 1"
    new.mime_headers = [("Plural-Forms", f"nplurals=2; plural=({rule});")]
    dead = [m for m in old if m.id and not template.get(m.id, m.context)]
    for wanted in (each for each in template if each.id):
        known = old.get(wanted.id, wanted.context)
        alike = (m for m in dead if m.context == wanted.context and _are_alike(m, wanted))
        source = known or next(alike, None)
        message = Message(wanted.id, locations=wanted.locations, context=wanted.context)
        if source and source.pluralizable == wanted.pluralizable and all(strings_of(source)):
            message.string, message.user_comments = source.string, source.user_comments
            if source.fuzzy or source.id != wanted.id:
                message.flags.add("fuzzy")
        new[wanted.id] = message
    return new


def _are_alike(one: Message, other: Message) -> bool:
    return SequenceMatcher(None, str(one.id), str(other.id)).ratio() > _ALIKE


def strings_of(message: Message) -> tuple[str, ...]:
    text = message.string or ""
    return (text,) if isinstance(text, str) else tuple(text)


def text_of(catalog: Catalog) -> str:
    for message in catalog:
        # gettext's own check of placeholders would refuse a form, such as {voice:dat}.
        message.flags &= {"fuzzy"}
    body = BytesIO()
    write_po(body, catalog, width=0, omit_header=True, include_lineno=False)
    header = _HEADER.format(language=catalog.locale or "", plurals=catalog.plural_forms)
    return header + body.getvalue().decode().rstrip() + "\n"


def write(catalog: Catalog, path: Path) -> None:
    path.write_bytes(text_of(catalog).encode())
