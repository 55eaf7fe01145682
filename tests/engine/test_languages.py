"""Real work in each language: the words change, and nothing else does."""

import csv
import json
import shutil

import pytest

from spellwright import analyse, cli, load, mark_class, proofread, speaking, worksheet
from spellwright.base.catalogues import catalogue
from spellwright.base.sentences import Sentence, translated
from spellwright.harmony.reasons import AnalysedScore, key_reason, note_reason
from spellwright.marking.worksheets.tasks import DRILLS
from spellwright_gui.model.examples import EXAMPLE_CLASS, EXAMPLES
from tests.languages import english_in, in_place_of_the_catalogues
from translating.checking import missing_forms
from translating.extracting import TRANSLATED

HOMEWORK, PIVOT = EXAMPLES[0], EXAMPLES[3]
MODEL = EXAMPLE_CLASS / "Model answer.abc"


@pytest.fixture(scope="module")
def everything_said():
    """The scores stay from one call to the next, with all that they have memoised."""
    scores, model, given = [load(e.path) for e in EXAMPLES[:-1]], load(MODEL), HOMEWORK.assignment()
    students = [load(path) for path in sorted(EXAMPLE_CLASS.glob("Student*"))]
    analyses = list(map(analyse, scores))

    def sentences():
        results = [
            *(proofread(each, task="part-writing") for each in scores[2:4]),
            proofread(scores[0], given=given.given),
            proofread(scores[2]),
            *(proofread(each, reference=model) for each in students),
            *(proofread(each, reference=model, task="dictation") for each in students),
        ]
        for found in results:
            yield from (*found.checked, *found.warnings)
            for each in found.mistakes + found.doubts:
                yield from filter(None, (each.reason, each.written_rhythm, each.right_rhythm))
        for score, analysis in zip(scores, analyses, strict=True):
            analysed = AnalysedScore(score.notes, analysis.spellings, analysis.harmony)
            yield from (note_reason(analysed, row).text for row in range(len(score.notes)))
            for measure, key in enumerate(analysis.local_keys):
                yield key_reason(analysed, measure, key, score.measure_numbers)
        for task in ("spelling", "cadences", "keys", "numerals", *DRILLS):
            sheet = worksheet(None if task in DRILLS else scores[3], task, count=2)
            yield from (sheet.instructions, *(each.reason for each in sheet.questions))

    return lambda: list(sentences())


@pytest.fixture(scope="module")
def in_english(everything_said):
    return everything_said()


@pytest.mark.parametrize("language", TRANSLATED)
def test_a_sentence_said_again_is_as_if_first_said_in_that_language(
    language, everything_said, in_english
):
    with speaking(language):
        again, afresh = list(map(translated, in_english)), list(map(translated, everything_said()))
    assert len(in_english) > 400
    assert again == afresh
    assert list(map(translated, afresh)) == in_english


@pytest.mark.parametrize("language", TRANSLATED)
def test_every_form_that_is_asked_for_exists(language, in_english):
    assert all(isinstance(each, Sentence) for each in in_english)
    assert {n for each in in_english for n in missing_forms(each, catalogue(language))} == set()


def test_no_sentence_keeps_a_word_of_english(in_english, monkeypatch):
    in_place_of_the_catalogues(monkeypatch)
    with speaking("fr"):
        assert english_in(map(translated, in_english)) == set()


def run(*arguments):
    return cli.run(list(map(str, arguments)), None, None)


def test_what_programs_read_is_the_same_in_every_language(tmp_path, monkeypatch):
    in_place_of_the_catalogues(monkeypatch)
    for_people = ("reason", "checked", "warnings", "written_rhythm", "right_rhythm")

    def written(language):
        out = tmp_path / language
        flags = "--out-dir", out, "--language", language
        assert run("check", HOMEWORK.path, "--task=part-writing", "--format=json", *flags) == 0
        for ending in ("json", "csv", "rntxt"):
            assert run("spell", PIVOT.path, "--format", ending, *flags) == 0
        report = (out / "figured-bass.json").read_text(encoding="utf-8")
        (marks,) = csv.DictReader((out / "marks.csv").read_text("utf-8-sig").splitlines())
        said = [json.loads(report)["mistakes"][0]["reason"], marks.pop("checked")]
        fields = json.loads(
            report, object_hook=lambda n: {k: k in for_people or v for k, v in n.items()}
        )
        return said, fields, marks, [each.read_bytes() for each in sorted(out.glob("to-the*"))]

    (english, *expected), (greek, *figures) = written("en"), written("fr")
    assert figures == expected
    assert "." in expected[1]["percent"]
    assert english_in(english) and not english_in(greek)


def test_help_and_errors_are_translated(capsys, monkeypatch):
    in_place_of_the_catalogues(monkeypatch)
    assert run("evaluate", "--language=fr", "--jobs") == 2
    assert english_in([capsys.readouterr().err]) == {"spellwright", "evaluate", "jobs"}
    with pytest.raises(SystemExit):
        run("--help", "--language", "fr")
    assert not {"usage", "show", "window", "default"} & english_in([capsys.readouterr().out])
    assert run("evaluate", "--jobs") == 2
    assert "expected one argument" in capsys.readouterr().err


def test_another_process_speaks_the_language(tmp_path, capsys):
    files = [shutil.copy(EXAMPLES[2].path, tmp_path / f"{name}.musicxml") for name in "ab"]
    reasons = []
    for jobs in (1, 2):
        out = tmp_path / str(jobs)
        run("check", *files, "--out-dir", out, "--format=json", "--language=de", "--jobs", jobs)
        reasons.append(json.loads((out / "b.json").read_bytes())["mistakes"][0]["reason"])
    assert reasons[0] == reasons[1] != proofread(load(files[0])).mistakes[0].reason


def test_a_decision_holds_in_another_language():
    model = load(MODEL)
    with speaking("de"):
        german = next(w for w in mark_class(EXAMPLE_CLASS, model) if w.proofreading.mistakes)
        german = german.without_mistake(german.proofreading.mistakes[0])
    (english,) = mark_class(german.path, model)
    assert english.mark < english.deciding(german.decisions).mark == german.mark
