import re

import numpy as np
import pytest

import spellwright
from spellwright import (
    Corrections,
    SpellwrightError,
    cli,
    export_worksheet,
    load,
    proofread,
    worksheet,
)
from spellwright.theory.pitch import accidental
from spellwright_resources import FOLDER
from tests import scores

EXAMPLES = FOLDER / "examples"


@pytest.fixture(scope="module")
def chorale():
    return load(EXAMPLES / "Example class" / "Model answer.abc")


def written(sheet, path, **options):
    export_worksheet(sheet, path, **options)
    return path.read_text(encoding="utf-8")


@pytest.mark.parametrize("seed", range(4))
def test_a_spelling_sheet_is_marked_against_its_key_or_by_proofreading(chorale, tmp_path, seed):
    sheet = worksheet(chorale, "spelling", count=3, seed=seed, measures=range(1, 8))
    export_worksheet(sheet, tmp_path / "sheet.musicxml")
    export_worksheet(sheet, tmp_path / "key.musicxml", answers=True)
    undone, key = load(tmp_path / "sheet.musicxml"), load(tmp_path / "key.musicxml")
    kept = chorale.notes.measure >= 1
    assert np.array_equal(undone.notes.midi, chorale.notes.midi[kept])
    assert np.array_equal(key.spellings, chorale.spellings[kept])
    planted = [(each.row, each.right) for each in sheet.questions]
    assert len(planted) == 3
    for reference in (key, None):
        found = proofread(undone, reference=reference).mistakes
        assert sorted((each.row, each.right) for each in found) == planted
    assert all(abs(accidental(each.written.spelling)) == 1 for each in found)


@pytest.mark.parametrize("task", ["spelling", "keys", "numerals"])
def test_a_seed_gives_its_own_version_every_time(chorale, tmp_path, task):
    def version(seed):
        return worksheet(chorale, task, count=2, seed=seed)

    assert written(version(7), tmp_path / "a.xml") == written(version(7), tmp_path / "b.xml")
    assert len({version(seed).questions for seed in range(6)}) > 1


@pytest.mark.parametrize("task", ["spelling", "keys", "numerals"])
def test_the_file_holds_no_answers(tmp_path, task):
    source = load(EXAMPLES / "student-chorale.musicxml")
    right = {each.row: each.respelling for each in proofread(source).mistakes}
    analysis = spellwright.analyse(source, corrections=Corrections(right))
    marked = tmp_path / "marked.musicxml"
    spellwright.export(source, analysis, marked, annotate=True, numerals=True, undecided="file")
    typed = "<direction><direction-type><words>d: V7</words></direction-type></direction><note"
    text = marked.read_text(encoding="utf-8").replace("<note", typed, 1)
    marked.write_text(text.replace("A student’s chorale", "Chorale in D minor"), encoding="utf-8")
    sheet = worksheet(load(marked), task, count=2)
    text = written(sheet, tmp_path / "sheet.musicxml")
    for telling in ("color", "spellwright-corrections", "<harmony", "V7", "<!--"):
        assert telling not in text
    assert ("minor" in text) == (task != "keys")
    assert not sheet.warnings


@pytest.mark.parametrize(
    ("typed", "kept"),
    [("vi = G: ii", False), ("d Dor: IVM7", False), ("It6", False), ("i" * 60 + "h", True)],
)
def test_words_are_taken_out_only_if_they_are_analysis(tmp_path, typed, kept):
    words = f"<direction><direction-type><words>{typed}</words></direction-type></direction><note"
    text = (EXAMPLES / "to-the-dominant.musicxml").read_text(encoding="utf-8")
    source = tmp_path / "typed.musicxml"
    source.write_text(text.replace("<note", words, 1), encoding="utf-8")
    sheet = worksheet(load(source), "numerals", count=1)
    assert (typed in written(sheet, tmp_path / "sheet.musicxml")) == kept


def test_the_scores_own_numerals_are_taken_out_in_any_style(tmp_path):
    typed = iter(("Ib", "IVb", "Ic", "V7d"))
    text = scores.musicxml("E4 A4 G4 F4")
    text = re.sub("</note>", lambda _: f"<lyric><text>{next(typed)}</text></lyric></note>", text)
    (source := tmp_path / "typed.musicxml").write_text(text, encoding="utf-8")
    assert len(load(source).numerals) == 4
    sheet = written(worksheet(load(source), "numerals"), tmp_path / "sheet.xml")
    assert {text.split()[-1] for text in re.findall("<text>(.*?)</text>", sheet)} == {"____"}


def test_the_answers_of_a_plain_cadence(tmp_path):
    upper = "D4,G4,B4:2 E4,G4,C5:2 | D4,F#4,A4:4 | D4,G4,B4:2 E4,A4,C5:2 | F#4,A4,D5:4 | D4,G4,B4:4"
    score = scores.score(tmp_path, upper, "G2:2 C3:2 | D3:4 | G2:2 C3:2 | D3:4 | G2:4", fifths=1)
    numerals = worksheet(score, "numerals", count=9)
    assert [each.answer for each in numerals.questions] == ["I", "IV", "V", "I", "ii6", "V", "I"]
    assert numerals.warnings[0].facts == {"things": "chords", "found": 7}
    for answers, text in ((False, "____"), (True, "ii6")):
        written(numerals, tmp_path / "a.xml", answers=answers)
        typed = load(tmp_path / "a.xml").numerals
        assert typed[0].text.startswith("G: ") and (typed[4].onset, typed[4].text) == (10, text)
    assert {each.answer for each in worksheet(score, "keys").questions} == {"G major"}


def test_the_numerals_vary_and_stand_at_the_bass(tmp_path):
    upper = "E4,G4 E4,G4 E4,G4 E4,G4 | E4,G4 F4,A4 B3,D4 E4,G4"
    lower = "C4 C4 C4 C4 | C4 F3 G3 C4"
    score = scores.score(tmp_path, *(" | ".join([each] * 4) for each in (upper, lower, lower)))
    for seed in range(4):
        sheet = worksheet(score, "numerals", count=2, seed=seed)
        assert len({each.answer for each in sheet.questions}) == 2
        assert {sheet.score.notes.staff[each.row] for each in sheet.questions} == {2}
        assert not any("implied" in each.reason for each in sheet.questions)


def test_a_clarinet_tune_is_asked_at_concert_pitch_and_only_implies_its_chords(tmp_path):
    tune = "D4 F#4 A4 D5 | E5:4 | D5:4"
    clarinet = scores.score(tmp_path, scores.part(tune, fifths=2, transpose=(-1, -2)))
    sheet = worksheet(clarinet, "numerals")
    assert sheet.questions[0].given == "C major" and "concert pitch" in sheet.instructions
    assert ["implied" in each.reason for each in sheet.questions[:2]] == [False, True]
    assert "concert" not in worksheet(scores.score(tmp_path, tune), "keys").instructions


def test_a_midi_file_and_a_score_with_slips_of_its_own():
    assert len(worksheet(load(EXAMPLES / "minuet.mid"), "spelling").questions) == 5
    sheet = worksheet(load(EXAMPLES / "student-chorale.musicxml"), "spelling", count=1)
    assert sheet.warnings[0].facts["numbers"].facts["items"] == ["1", "5", "7"]
    assert sheet.instructions.startswith("There is 1 misspelled note. Find it,")


def test_what_cannot_be_asked_is_refused(tmp_path):
    white = scores.score(tmp_path, "C4 D4 E4 F4 | G4:4 | r:4")
    for options, words in (
        ({}, "no notes that can be misspelled"),
        ({"count": 0}, "at least one"),
        ({"measures": range(2, 3)}, "no notes"),
        ({"measures": range(9)}, "within the score"),
    ):
        with pytest.raises(SpellwrightError, match=words):
            worksheet(white, "spelling", **options)


def test_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.xml").write_bytes((EXAMPLES / "to-the-dominant.musicxml").read_bytes())

    def run(flags):
        return cli.run(f"worksheet in.xml --task numerals {flags}".split(), None, None)

    assert run("-o a.xml --measures 2-3 --count 2 --seed 4 --versions 2 --answers key.xml") == 0
    assert load("a 05.xml").measure_numbers == load("key 04.xml").measure_numbers == ("2", "3")
    assert (run("-o in.xml"), run("-o a.csv"), run("-o a.xml --measures 3-99")) == (2, 2, 1)
    assert len(capsys.readouterr().err.splitlines()) == 3
