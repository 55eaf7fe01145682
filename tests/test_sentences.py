"""All that a user reads is extracted, and translated without a slip."""

import ast
from string import Formatter

import pytest
from babel.messages import Catalog
from babel.messages.extract import extract_from_file

from spellwright.base.catalogues import catalogue, path_of
from translating import checking, extracting
from translating.bare_texts import bare_texts

UPDATE = "run python -m translating"


@pytest.fixture(scope="module")
def trees():
    return extracting.sources()


@pytest.fixture(scope="module")
def calls(trees):
    return list(extracting.calls_in(trees))


def test_each_template_is_given_its_facts(calls):
    for path, call, _, templates in calls:
        given = {each.arg for each in call.keywords} | {"count"}
        used = {name for each in templates for _, name, *_ in Formatter().parse(each) if name}
        # A method has its object's facts too, and the tests of reasons check those.
        shares = None in given or isinstance(call.func, ast.Attribute)
        assert shares or used <= given, f"{path}:{call.lineno}"
        assert all(name.islower() for name in used), "a capital in a placeholder asks for one"


def test_gettext_extracts_the_same_messages(calls):
    path = "engine/spellwright/theory/names.py"
    keywords = {"say": ((1, "c"), 2), "say_count": ((1, "c"), 2, 3)}
    found = extract_from_file("python", extracting.ROOT / path, keywords)
    assert {(kind, text if isinstance(text, tuple) else (text,)) for _, text, _, kind in found} == {
        (each.kind, each.templates) for each in calls if each.path == path
    }


def test_nothing_is_said_before_the_language_is_known(trees, calls):
    said = {each.node: each.path for each in calls}

    def on_import(node):
        if node in said:
            yield f"{said[node]}:{node.lineno}"
        is_function = isinstance(node, ast.FunctionDef | ast.Lambda)
        for child in [node.args] if is_function else ast.iter_child_nodes(node):
            yield from on_import(child)

    assert [place for tree in trees.values() for place in on_import(tree)] == []


def test_no_text_goes_round_say(trees):
    assert [text for path, tree in trees.items() for text in bare_texts(path, tree)] == []


@pytest.mark.parametrize(
    ("path", "code"),
    [
        ("engine/a.py", "raise SpellwrightError(f'{name} is no score')"),
        ("gui/a.py", "button.setToolTip('on' if on else '')"),
        ("gui/a.py", "titles = {'save': 'Save &As…'}"),
    ],
)
def test_a_bare_text_is_found(path, code):
    assert len(bare_texts(path, ast.parse(code))) == 1


def test_the_template_is_up_to_date(calls):
    fresh = extracting.text_of(extracting.template_of(calls)).splitlines()
    stored = extracting.TEMPLATE.read_text(encoding="utf-8").splitlines()
    assert set(fresh) ^ set(stored) == set(), UPDATE


@pytest.fixture(scope="module", params=extracting.TRANSLATED)
def translation(request):
    return request.param, extracting.read(path_of(request.param))


def test_every_message_is_translated(translation, calls):
    language, stored = translation
    catalog = extracting.updated(language, extracting.template_of(calls), stored)
    assert [each.id for each in checking.untranslated(catalog)] == []
    assert len(catalog) == len(stored), UPDATE


def test_no_translation_has_a_fault(translation):
    assert [(each.id, fault) for each, fault in checking.faults(translation[1])] == []


def test_the_program_reads_a_catalogue_as_gettext_does(translation):
    language, stored = translation
    assert catalogue(language) == {
        (each.context, each.id[0] if each.pluralizable else each.id): list(strings)
        for each in stored
        if each.id and not each.fuzzy and all(strings := extracting.strings_of(each))
    }


@pytest.mark.parametrize(
    ("english", "german", "fault"),
    [
        ("It rises to {goal}.", "Es steigt.", "{goal} is missing"),
        ("It rises.", "Es steigt zum {goal}.", "{goal} is not in the English"),
        ("Only {share:.0%}.", "Nur {share}.", "must keep the format"),
        ("It is in {voice}.", "Es ist {voice.", "expected '}'"),
        ("It is in {voice}.", "Es ist in {voice:gen}.", "no term has the form “gen”"),
        ("the bass", "der Bass | akk=den Bass", "lacks the form “dat”"),
        ("Give --rules.", "Geben Sie --Regeln an.", "--rules"),
        ("&Open", "Öffnen", "&"),
    ],
)
def test_a_slip_in_a_translation_is_found(english, german, fault):
    catalog = Catalog("de")
    catalog.add("the alto", "der Alt | akk=den Alt | dat=dem Alt", context="kind")
    catalog.add(english, german, context="kind")
    (found,) = (words for _, words in checking.faults(catalog))
    assert fault in found


def test_a_reworded_message_keeps_its_translation_as_fuzzy():
    old, template = Catalog("de"), Catalog()
    old.add("The file is empty.", "Die Datei ist leer.", context="empty")
    old.add("Gone", "Weg", context="gone")
    template.add("This file is empty.", context="empty")
    (message,) = checking.untranslated(new := extracting.updated("de", template, old))
    assert (message.string, len(new)) == ("Die Datei ist leer.", 1)
