"""The grammar of translations, on catalogues of the tests' own."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest

from spellwright import Key, SpellwrightError, speaking
from spellwright.base import sentences
from spellwright.base.catalogues import parsed
from spellwright.base.sentences import listed, number, paragraph, say, say_count, translated
from spellwright.theory.names import key_name, note_name, pitch_name
from translating.checking import missing_forms

WORDS = {
    "de": {
        "the alto": "der Alt | dat=dem Alt",
        "the bass": "der Bass | dat=dem Bass",
        "the tenor": "der Tenor",
        "{others} and {last}": "{others} und {last}",
        "Part of {it}.": "{it} hat teil. Es gehört zu {it:dat}.",
        "Of {it}": "{It}",
        "Slipped {it}": "Verrutscht {es}",
    },
    "fr": {
        "the alto": "l’alto",
        "the tenor": "le ténor",
        "a third": "une tierce",
        "Part of {it}.": "À {it}, près de {it}.",
        "{count:g} point": ["{count:g} point", "{count:g} points"],
        "Fa": "fa",
        "Do": "do",
        "{syllable}♯": "{syllable} dièse",
        "{tonic} minor": "{tonic} mineur",
        "Of {it}": "{It}",
    },
    "es": {"the tenor": "el tenor", "Part of {it}.": "Va de {it} a {it}."},
}


class Catalogue(dict):
    """Whatever the kind."""

    def get(self, key, default=None):
        found = super().get(key[1], default)
        return [found] if isinstance(found, str) else found


@pytest.fixture(autouse=True)
def own_catalogues(monkeypatch):
    monkeypatch.setattr(sentences, "catalogue", lambda language: Catalogue(WORDS[language]))


def term(words):
    return say("term", words)


def about(it):
    return say("about", "Part of {it}.", it=it)


def in_language(language, sentence):
    with speaking(language):
        return translated(sentence)


@pytest.mark.parametrize(
    ("language", "it", "said"),
    [
        ("de", term("the alto"), "Der Alt hat teil. Es gehört zu dem Alt."),
        (
            "de",
            listed([term("the alto"), term("the bass")]),
            "Der Alt und der Bass hat teil. Es gehört zu dem Alt und dem Bass.",
        ),
        ("de", key_name(Key(6, "minor")), "fis-Moll hat teil. Es gehört zu fis-Moll."),
        ("de", "ii6", "ii6 hat teil. Es gehört zu ii6."),
        ("de", 3, "3 hat teil. Es gehört zu 3."),
        ("fr", term("the tenor"), "Au ténor, près du ténor."),
        ("fr", term("the alto"), "À l’alto, près de l’alto."),
        ("fr", term("a third"), "À une tierce, près d’une tierce."),
        ("fr", note_name(3, "english"), "À A, près de A."),
        ("fr", "le Gall.xml", "À le Gall.xml, près de le Gall.xml."),
        ("es", term("the tenor"), "Va del tenor al tenor."),
    ],
)
def test_a_term_is_fitted_to_its_sentence_and_a_name_is_left_alone(language, it, said):
    assert in_language(language, about(it)) == said
    assert in_language("en", in_language(language, about(it))) == f"Part of {it}."


def test_a_capital_can_be_asked_for():
    assert (
        in_language("fr", say("of", "Of {it}", it=key_name(Key(6, "minor")))) == "Fa dièse mineur"
    )


def test_a_slip_in_a_catalogue_gives_english():
    assert in_language("de", say("slip", "Slipped {it}", it=1.5)) == "Slipped 1,5"


def test_a_form_that_is_missing_gives_the_plain_one_and_is_reported():
    fit, unfit = (about(listed([term("the alto"), term(n)])) for n in ("the bass", "the tenor"))
    assert in_language("de", unfit).endswith("zu dem Alt und der Tenor.")
    assert [len(list(missing_forms(n, Catalogue(WORDS["de"])))) for n in (fit, unfit)] == [0, 1]


def test_numbers_and_plurals_follow_the_language():
    points = [say_count("points", "{count:g} point", "{count:g} points", n) for n in (0, 1.5, 2)]
    assert points == ["0 points", "1.5 points", "2 points"]
    assert [in_language("fr", each) for each in points] == ["0 point", "1,5 point", "2 points"]
    assert in_language("de", number(12.345, ",.1%")) == "1.234,5\N{NO-BREAK SPACE}%"


def test_names_follow_the_language_unless_they_are_chosen():
    names = note_name(5), note_name(-2), note_name(5, "english"), key_name(Key(-2, "minor"))
    assert [in_language("de", each) for each in names] == ["H", "B", "B", "b-Moll"]
    octaves = [pitch_name(0, midi, "auto") for midi in (24, 36, 48, 60)]
    assert octaves == ["C1", "C2", "C3", "C4"]
    assert [in_language("de", each) for each in octaves] == ["C₁", "C", "c", "c¹"]
    assert [in_language("fr", each) for each in octaves] == ["do-1", "do1", "do2", "do3"]


def test_another_thread_keeps_its_language():
    with speaking("de"), ThreadPoolExecutor(1) as other:
        assert (term("the alto"), other.submit(term, "the alto").result()) == (
            "der Alt",
            "the alto",
        )


def test_an_error_is_told_in_the_language_of_whoever_reports_it():
    error = SpellwrightError(term("the alto"))
    with speaking("de"):
        assert str(error) == "der Alt"
    with pytest.raises(SpellwrightError, match="it"), speaking("it"):
        pass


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
    assert in_language("de", pickle.loads(pickle.dumps(note_name(5)))) == "H"


def test_a_list_keeps_the_items_that_it_does_not_show():
    assert listed([1]) == "1"
    assert listed([1, 2, 3], most=1).facts["items"] == [1, 2, 3]


def test_a_catalogue_is_read_as_an_editor_saves_it():
    text = r"""msgid ""
msgstr ""
"Language: de\n"

# A remark.
msgctxt "wrapped"
msgid ""
"One \"long\" "
"line"
msgstr ""
"Eine \"lange\"\n"
"Zeile"

#, fuzzy
#| msgid "Older"
msgctxt "unsure"
msgid "Old"
msgstr "Alt"

msgctxt "half"
msgid "note"
msgid_plural "notes"
msgstr[0] "Note"
msgstr[1] ""

#~ msgctxt "dead"
#~ msgid "Gone"
#~ msgstr "Weg"
"""
    assert parsed(text) == {("wrapped", 'One "long" line'): ['Eine "lange"\nZeile']}
