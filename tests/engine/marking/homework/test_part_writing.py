"""Each rule and its exceptions. Chords are written from the soprano down, in C major."""

import json
from dataclasses import replace

import pytest

from spellwright import SpellwrightError, proofread
from spellwright.marking.homework.assignment import (
    COMMON,
    RULE_NAMES,
    Rule,
    rule_title,
    write_rules,
)
from spellwright.model.findings import Pitch
from tests import scores
from tests.docstrings import score_of

GOOD = "E5,G4,C4,C3 F5,A4,C4,F3 D5,G4,B3,G3 C5,G4,E4,C3"


def parts(chords):
    """Open score. `-` holds the note before, and `r` is a rest."""
    voices = []
    for names in zip(*(chord.split(",") for chord in chords.split()), strict=True):
        words = [*names, ""]
        notes = []
        for at, name in enumerate(names):
            pitch = next(each for each in words[at::-1] if each != "-")
            notes.append("~" * (name == "-") + pitch + "~" * (words[at + 1] == "-"))
        voices.append(" | ".join(" ".join(notes[at : at + 4]) for at in range(0, len(notes), 4)))
    return voices


def marked(chords, fifths=0, **options):
    return proofread(score_of(*parts(chords), fifths=fifths), task="part-writing", **options)


def named(findings):
    return [(each.rule or each.kind, each.onset, *each.voices) for each in findings]


def test_a_faultless_answer():
    found = marked(GOOD)
    assert (found.mistakes, found.doubts, found.points, found.percent) == ((), (), (10, 10), 100)
    assert [each.kind for each in found.checked] == ["checked-parts"]


MISTAKES = {
    "parallel-fifths": ("E5,G4,C4,C3 F5,A4,C4,F3 B4,G4,D4,G3 C5,G4,E4,C3", 2, "tenor", "bass"),
    "parallel-octaves": ("E5,G4,C4,C3 C5,A4,F4,F3 B4,G4,D4,G3 C5,G4,E4,C4", 1, "tenor", "bass"),
    "doubled-leading-note": ("C5,G4,E4,C3 B4,G4,B3,G3 C5,E4,C4,C3", 1, "soprano", "tenor"),
    "doubled-seventh": ("C5,F4,A3,F3 B4,F4,F3,G2 C5,E4,E3,C3", 1, "alto", "tenor"),
    "missing-third": ("E5,G4,C4,C3 D5,G4,D4,G3 C5,G4,E4,C4", 1, "soprano", "alto", "tenor", "bass"),
    "unresolved-seventh": ("C5,F4,C4,A2 B4,F4,D4,G2 C5,G4,E4,C3", 2, "alto"),
    "unresolved-leading-note": ("D5,F4,A3,D3 B4,D4,G3,G2 G4,E4,G3,C3", 2, "soprano"),
    "spacing": ("E5,G4,C4,C3 F5,C4,A3,F3", 1, "soprano", "alto"),
    "melodic-interval": ("C5,F4,A3,F3 D5,B4,G4,G3", 1, "alto"),
    "range": ("C5,G4,E4,C3 C5,G4,E4,C2", 1, "bass"),
}
DOUBTS = {
    "contrary-perfects": ("E5,C5,G4,C3 D5,B4,D4,G3", 1, "tenor", "bass"),
    "hidden-perfects": ("E4,C4,G3,C3 G4,D4,B3,G3", 1, "soprano", "bass"),
    "unequal-fifths": ("D5,F4,D4,B2 E5,G4,C4,C3", 1, "alto", "bass"),
    "crossing": ("E5,G4,C4,C3 C5,C4,E4,A3", 1, "alto", "tenor"),
    "overlap": ("E4,C4,G3,C3 C5,F4,A3,F2", 1, "soprano", "alto"),
    "false-relation": ("A4,F4,C4,A3 A4,D4,D4,F#3 B4,D4,G3,G3", 1, "alto", "bass"),
    "six-four": ("C5,E4,G3,C3 C5,F4,A3,F3 A4,D4,F3,A2 G4,E4,G3,C3", 2, "bass"),
    "progression": ("C5,E4,G3,C3 B4,D4,G3,G3 C5,C4,A3,F3 C5,E4,G3,C3", 2, "bass"),
}


@pytest.mark.parametrize("rule", MISTAKES)
def test_each_mistake(rule):
    chords, *where = MISTAKES[rule]
    assert (rule, *where) in named(marked(chords).mistakes)


@pytest.mark.parametrize("rule", DOUBTS)
def test_each_doubt_and_its_weight_under_strict_rules(rule):
    chords, *where = DOUBTS[rule]
    assert (rule, *where) in named(marked(chords).doubts)
    strict = marked(chords, rules="strict")
    assert (rule, *where) in named(strict.doubts if rule == "progression" else strict.mistakes)


def test_a_dominant_ninth_is_a_chord():
    found = marked("G4,Eb4,C4,C3 Ab4,F4,B3,G2 G4,Eb4,C4,C3", fifths=-3)
    assert (found.mistakes, found.doubts, found.points) == ((), (), (7, 7))


@pytest.mark.parametrize(
    ("top", "doubts"), [("C5", [("unresolved-seventh", 2, "soprano")]), ("G4", [])]
)
def test_a_ninth_that_does_not_fall_is_a_doubt(top, doubts):
    found = marked(f"A4,F4,C4,F3 A4,F4,B3,G3 {top},E4,C4,C3", rules="strict")
    assert ([e for e in named(found.doubts) if e[0] == "unresolved-seventh"]) == doubts
    assert "unresolved-seventh" not in [each.rule for each in found.mistakes]


@pytest.mark.parametrize(
    "chords",
    [
        pytest.param(
            "C5,F4,A3,F3 D5,F4,A3,F3 C5,E4,G3,G3 D5,-,-,- B4,D4,G3,G2 C5,E4,G3,C3", id="4-5-3"
        ),
        pytest.param("C5,E4,G3,C3 B4,D4,G3,D3 A4,F4,A3,D3", id="V64 ii"),
        pytest.param("F4,D4,A3,F3 E4,C4,G3,G3 F4,D4,B3,G3 E4,C4,C4,C3", id="6/4 to 7/5"),
    ],
)
def test_a_six_four_that_draws_no_doubt(chords):
    assert "six-four" not in [each.rule for each in marked(chords).doubts]


def test_every_rule_has_a_case_and_a_title():
    assert {*MISTAKES, *DOUBTS} == set(RULE_NAMES)
    assert len(set(map(rule_title, RULE_NAMES))) == len(RULE_NAMES)


@pytest.mark.parametrize(
    "chords",
    [
        pytest.param("C5,E4,G3,C3 C5,G4,E4,C4", id="the same chord"),
        pytest.param("C5,F4,A3,F3 B4,F4,G3,G3 C5,E4,G3,C3", id="no fifth in root position"),
        pytest.param("E4,C4,G3,C3 F4,B3,G3,D3 G4,C4,G3,E3", id="I V43 I6"),
        pytest.param("B4,F4,D4,G2 B4,G4,F4,G2 C5,G4,E4,C3", id="a seventh handed on"),
        pytest.param("D5,B4,G4,G3 C5,G4,E4,C4", id="an inner leading note"),
        pytest.param("C5,E4,G3,C3 B4,D4,G3,G2 A4,C4,E3,A2", id="a falling scale"),
        pytest.param("A4,F4,C4,F3 G4,G4,D4,B2 G4,E4,C4,C3", id="a diminished leap that turns"),
        pytest.param("C5,F4,A3,F3 -,D4,G3,G3 B4,-,-,- -,-,-,- C5,E4,G3,C3", id="a suspension"),
        pytest.param("C5,E4,G3,C3 -,-,-,B2 C5,F4,C4,A2", id="a passing bass"),
        pytest.param("C5,E4,G3,C3 D5,-,-,- E5,G4,C4,C3", id="a passing note"),
    ],
)
def test_what_is_allowed(chords):
    assert named(marked(chords).mistakes) == []


@pytest.mark.parametrize(
    ("chords", "found"),
    [
        ("C5,F4,A3,F3 C5,E4,G3,G3 D5,G4,B3,G3 E5,G4,C4,C4", [("six-four", 1, "soprano")]),
        ("C5,F4,A3,F3 C5,E4,G3,G3 B4,F4,G3,G2 C5,E4,G3,C3", []),
        ("B4,D4,G3,G2 C5,E4,G3,G2 D5,F4,B3,G2 C5,E4,C4,C3", []),  # It passes over a held bass.
    ],
)
def test_the_fourth_of_a_cadential_six_four_falls(chords, found):
    assert [each for each in named(marked(chords).doubts) if each[0] == "six-four"] == found


def test_parallels_that_a_passing_note_makes_are_milder():
    chords = "C5,G4,C4,E3 B4,-,B3,- A4,F4,A3,F3 -,-,-,-"
    assert ("parallel-octaves", 1, "soprano", "tenor") in named(marked(chords).doubts)


def test_parallels_across_a_fermata_are_a_doubt_unless_the_rules_are_strict():
    soprano, *others = parts("E5,G4,C4,C3 F5,A4,D4,D3")
    held = scores.part(soprano).replace("</note>", "<notations><fermata/></notations></note>", 1)
    score = score_of(held, *others)
    both = [("parallel-fifths", 1, "alto", "bass"), ("parallel-octaves", 1, "tenor", "bass")]
    assert sorted(named(proofread(score, task="part-writing").doubts)) == both
    assert sorted(named(proofread(score, task="part-writing", rules="strict").mistakes)) == both


def test_one_slip_is_reported_once():
    found = marked(MISTAKES["doubled-leading-note"][0])
    assert named(found.mistakes) == [("doubled-leading-note", 1, "soprano", "tenor")]
    assert found.points == (5, 7)
    kinds = [each.kind for each in found.mistakes[0].reason.parts]
    assert kinds[:2] == ["doubled-leading-note", "parallel-octaves"]


def test_a_forgotten_accidental_is_named_and_not_its_fifths():
    found = marked("D5,F4,Bb3,F3 C5,E4,A3,F3 Bb4,D4,F3,Bb2 -,-,-,-", fifths=-2)
    assert [(each.kind, str(each.right)) for each in found.mistakes] == [("pitch", "Eb4")]


def test_a_minor_dominant_is_a_doubt():
    found = marked("C5,A4,E4,A3 D5,A4,F4,D3 B4,G4,E4,E3 C5,A4,E4,A2")
    assert (found.mistakes, [str(each.right) for each in found.doubts]) == ((), ["G#4"])


def test_a_fault_is_drawn_and_its_mend_is_faultless():
    chords = MISTAKES["parallel-fifths"][0]
    score, (fault,) = score_of(*parts(chords)), marked(chords).mistakes
    assert [score.notes.midi[list(line)].tolist() for line in fault.lines] == [[60, 62], [53, 55]]
    said = fault.reason.parts[0]
    assert (said.kind, said.facts["first"], said.facts["second"]) == (
        "parallel-fifths",
        "F–C",
        "G–D",
    )
    table = [chord.split(",") for chord in chords.split()]
    for row, pitch in fault.mend:
        table[int(score.notes.onset[row])][score.notes.staff[row]] = str(pitch)
    assert fault.mend and marked(" ".join(map(",".join, table))).percent == 100


def test_an_arrow_shows_where_a_seventh_should_have_gone():
    chords = MISTAKES["unresolved-seventh"][0]
    (fault,) = marked(chords).mistakes
    source, (row, goal) = fault.arrow
    assert (score_of(*parts(chords)).notes.midi[source], row, goal) == (65, fault.row, Pitch(4, 64))


def test_notes_that_make_no_chord_lose_its_connections():
    found = marked(GOOD.replace("F5,A4,C4,F3", "F5,B4,E4,A3"))
    assert (named(found.mistakes), found.points) == ([("pitch", 1)], (5, 10))


def test_a_misspelling_is_not_an_augmented_interval_too():
    found = marked("C5,E4,A3,A2 B4,F4,A3,D3 B4,E4,Ab3,E3 A4,C4,A3,A2")
    assert (named(found.mistakes), found.points) == ([("spelling", 2)], (9.5, 10))


def test_no_rule_reaches_into_the_next_exercise():
    first, second = parts(GOOD), parts("D5,A4,F#4,D3 D5,B4,G4,G3 C#5,A4,E4,A3 D5,A4,F#4,D3")
    score = score_of(*(f"{a} | r:4 | k=2 {b}" for a, b in zip(first, second, strict=True)))
    assert proofread(score, task="part-writing").points == (20, 20)


def test_what_was_given_earns_nothing_and_must_stay():
    sheet = score_of(parts(GOOD)[3])
    assert proofread(sheet, given=sheet).percent == 0
    assert marked(GOOD, given=sheet).percent == 100
    moved = marked(GOOD.replace("C4,F3", "C4,F2"), given=sheet)
    assert (named(moved.mistakes), moved.points) == ([("pitch", 1)], (5, 10))
    begun = score_of(*parts("E5,G4,C4,C3 F5,A4,C4,F3 r,r,r,G3 r,r,r,C3"))
    assert marked(GOOD, given=begun).points == (6, 6)


def test_a_fault_of_the_sheet_is_not_the_students():
    chords = MISTAKES["range"][0]
    assert marked(chords, given=score_of(parts(chords)[3])).percent == 100


def test_what_is_left_undone_is_missing():
    found = marked("E5,G4,C4,C3 F5,A4,C4,F3 D5,r,r,G3 C5,r,r,C3")
    assert (named(found.mistakes), found.points) == ([("missing", 2)], (4, 10))
    assert found.mistakes[0].reason.facts["voices"] == "the alto and the tenor"
    two = score_of(*parts(GOOD)[::3])
    assert proofread(two, task="part-writing").percent == 100
    assert proofread(two, task="part-writing", rules=replace(COMMON, parts=4)).percent == 0


def test_music_that_is_not_in_parts_gets_no_mark():
    found = proofread(score_of("C5,G4,E4 " * 4, "C3,G2,C2 " * 4), task="part-writing")
    assert [each.kind for each in found.warnings] == ["not-in-parts", "nothing-asked"]
    assert found.notes == 0


def test_the_teachers_rules_win_and_travel_as_a_file(tmp_path):
    chords, path = MISTAKES["parallel-fifths"][0], tmp_path / "rules.json"
    for rule, points in ((Rule("mistake", 0.5), 9.5), (Rule("doubt", 2), 10), (Rule("off", 2), 10)):
        write_rules(replace(COMMON, rules={**COMMON.rules, "parallel-fifths": rule}), path)
        found = marked(chords, rules=path)
        assert found.points == (points, 10)
        assert ("parallel-fifths" in [each.rule for each in found.doubts]) == (
            rule.weight == "doubt"
        )
    assert found.checked[1].kind == "rules-off"
    path.write_text(json.dumps({"ranges": {"soprano": [60, 72]}}))
    assert named(marked(GOOD, rules=str(path)).mistakes)[0] == ("range", 0, "soprano")


@pytest.mark.parametrize(
    "text",
    [
        "[]",
        "{",
        '{"format": 2, "rules": {}}',
        '{"rules": {"parallel-thirds": {}}}',
        '{"rules": {"range": {"weight": "fatal"}}}',
        '{"rules": {"range": {"cost": "1"}}}',
        '{"ranges": {"bass": [60, 40]}}',
        '{"parts": 5}',
    ],
)
def test_odd_rules_are_refused(tmp_path, text):
    (tmp_path / "rules.json").write_text(text)
    with pytest.raises(SpellwrightError):
        marked(GOOD, rules=tmp_path / "rules.json")


def test_a_check_of_spelling_says_that_it_is_no_more():
    score = score_of(*parts(GOOD))
    assert [each.kind for each in proofread(score).checked] == ["checked-spelling"]
    assert [each.kind for each in proofread(score, reference=score).checked] == ["checked-model"]


def test_measures_that_were_cut_off_are_missing_once():
    twice = parts(f"{GOOD} {GOOD}")
    for asking in ({"given": score_of(twice[3])}, {"reference": score_of(*twice)}):
        found = marked(GOOD, **asking)
        assert ([each.kind for each in found.mistakes], found.points) == (["missing"], (10, 22))
