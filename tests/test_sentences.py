"""Every sentence has a template that gettext can extract."""

import ast
import pickle
from pathlib import Path
from string import Formatter

from babel.messages.extract import extract_from_file

from spellwright.base.sentences import listed, paragraph, say, say_count

ROOT = Path(__file__).parent.parent
SOURCES = [*(ROOT / "engine" / "spellwright").rglob("*.py"), *(ROOT / "gui").rglob("*.py")]
KEYWORDS = {"say": ((1, "c"), 2), "say_count": ((1, "c"), 2, 3)}


def calls_in(path):
    return [
        node
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and name_of(node) in KEYWORDS and len(node.args) > 1
    ]


def name_of(call):
    return getattr(call.func, "id", None) or getattr(call.func, "attr", None)


def test_each_template_is_extracted_and_given_its_facts():
    assert any(map(calls_in, SOURCES))
    for path in SOURCES:
        wanted = set()
        for call in calls_in(path):
            place, texts = f"{path}:{call.lineno}", call.args[: len(KEYWORDS[name_of(call)])]
            assert all(isinstance(each, ast.Constant) for each in texts), place
            kind, *templates = (each.value for each in texts)
            wanted.add((kind, templates[0] if len(templates) == 1 else tuple(templates)))
            given = {each.arg for each in call.keywords} | {"count"}
            used = {name for each in templates for _, name, *_ in Formatter().parse(each) if name}
            # A method has its object's facts too, and the tests of reasons check those.
            assert None in given or used <= given or isinstance(call.func, ast.Attribute), place
        if wanted:
            found = extract_from_file("python", path, KEYWORDS)
            assert wanted <= {(kind, message) for _, message, _, kind in found}, path


def test_a_sentence_keeps_its_facts_between_processes():
    said = paragraph(
        [
            say("verdict", "{name} is right.", name="{Ann}"),
            None,
            say_count("left", "{count} doubt is left.", "{count} doubts are left.", 1),
        ]
    )
    copy = pickle.loads(pickle.dumps(said))
    assert copy == "{Ann} is right. 1 doubt is left."
    assert [(each.kind, each.facts) for each in copy.parts] == [
        ("verdict", {"name": "{Ann}"}),
        ("left", {"count": 1}),
    ]


def test_a_list_keeps_the_items_that_it_does_not_show():
    assert listed([1]) == "1"
    assert listed([1, 2, 3], most=1).facts["items"] == [1, 2, 3]
