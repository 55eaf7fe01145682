"""The tasks that have one right answer."""

import random
import re
from dataclasses import replace

import mido
import pytest

from benchmarks import dictation
from spellwright import SpellwrightError, load, proofread, worksheet
from spellwright.marking.homework.assignment import (
    COMMON,
    SLIP_NAMES,
    decoded_rules,
    encoded_rules,
    rule_title,
)
from tests import scores
from tests.docstrings import score_of

TUNE = "D4 F4:0.5 G4:0.5 A4 A4 | Bb4:1.5 A4:0.5 G4 E4 | F4 A4 D5 C#5 | Bb4 G4 E4 C#4 | D4:4"
BEGUN = "D4 r:3 | r:4 | r:4 | r:4 | r:4"


def slips(findings):
    return [(each.slip or each.kind, each.onset) for each in findings]


def dictated(student, model=TUNE, sheet=None, rules=COMMON, **options):
    score = score_of(*student.split("&"), **{"fifths": -1} | options)
    given, reference = sheet and score_of(sheet, fifths=-1), score_of(*model.split("&"), fifths=-1)
    return proofread(score, reference=reference, task="dictation", given=given, rules=rules)


def octave_up(music):
    return re.sub(r"(?<![:.])\d", lambda octave: str(int(octave[0]) + 1), music)


def test_the_key_gets_all_and_the_untouched_sheet_nothing():
    assert dictated(TUNE, sheet=BEGUN).parts == {"pitch": (17, 17), "rhythm": (8.5, 8.5)}
    lenient = decoded_rules({"slips": {name: {"weight": "off"} for name in SLIP_NAMES}})
    untouched = dictated(BEGUN, sheet=BEGUN, rules=lenient)
    assert (slips(untouched.mistakes), untouched.percent) == ([("missing", 1)], 0)


def test_a_given_note_must_stay():
    found = dictated(TUNE.replace("D4", "A3", 1), sheet=BEGUN)
    assert (slips(found.mistakes), found.parts["pitch"]) == ([("wrong-note", 0)], (16, 17))


@pytest.mark.parametrize(
    ("student", "options", "slip", "lost"),
    [
        (TUNE.replace("C#5", "C5"), {}, ("wrong-note", 11), (1, 0)),
        (TUNE.replace("C#5", "Db5"), {}, ("enharmonic", 11), (0.5, 0)),
        (TUNE.replace("Bb4:1.5 A4:0.5", "Bb4 A4"), {}, ("wrong-rhythm", 4), (0, 0.5)),
        (TUNE.replace("D5", "r"), {}, ("missing", 10), (1, 0.5)),
        (TUNE.replace("D5", "D5:0.5 E5:0.5"), {}, ("extra", 10.5), (0.5, 0.25)),
        (TUNE.replace("Bb4 G4 E4 C#4 | D4", "C5 A4 F4 D4 | E4"), {}, ("shifted", 12), (2, 0)),
        (octave_up(TUNE), {}, ("octave", 0), (1, 0)),
        (TUNE, {"fifths": 2}, ("signature", 0), (2, 0)),
        (TUNE.replace("Bb", "B"), {"fifths": 0}, ("signature", 0), (2, 0)),
        (TUNE, {"metre": (2, 2)}, ("metre", 0), (0, 1)),
    ],
)
def test_one_slip_costs_once_and_only_its_own_part(student, options, slip, lost):
    found = dictated(student, **options)
    assert slips(found.mistakes) == [slip] and not found.warnings
    assert tuple(total - earned for earned, total in found.parts.values()) == lost


def test_a_tune_in_another_key_is_one_slip_with_its_signature():
    found = dictated("E4 F#4 G4 A4 | B4 C5 D#5 E5", "D4 E4 F4 G4 | A4 Bb4 C#5 D5", fifths=1)
    assert slips(found.mistakes) == [("shifted", 0)]


def test_slips_within_a_shifted_passage_are_still_found():
    both = "D4 F4:0.5 G4:0.5 A4 A4 | C5:1.5 Bb4:0.5 A4 F4 | G4:2 Bb4 E5 | D5 C5 A4 F4 | D4 E4:4"
    assert slips(dictated(both).mistakes) == [("shifted", 4), ("wrong-rhythm", 8)]
    natural = octave_up(TUNE.replace("C#5", "C5"))
    assert slips(dictated(natural).mistakes) == [("octave", 0), ("wrong-note", 11)]


def test_voices_that_stray_together_make_one_slip():
    model = "F4 E4 F4 A4 | A4 G4 A4:2 & A3 A3 A3 A3 | D4 D4 C#4:2"
    assert slips(dictated(octave_up(model), model).mistakes) == [("octave", 0)]


def test_weak_pitch_with_the_right_rhythm_gets_a_low_mark_and_no_warning():
    weak = "D4 E4:0.5 F4:0.5 G4 G4 | A4:1.5 G4:0.5 F4 D4 | E4 G4 D5 Bb4 | A4 F4 D4 Bb3 | D4:4"
    found = dictated(weak)
    assert found.parts == {"pitch": (3, 18), "rhythm": (9, 9)}
    assert (found.percent, found.warnings) == (44.44, ())


def test_the_teacher_sets_costs_and_weights():
    rules = decoded_rules({"slips": {"octave": {"cost": 100}}, "weights": {"rhythm": 3}})
    assert decoded_rules(encoded_rules(rules)) == rules and all(map(rule_title, SLIP_NAMES))
    assert dictated(octave_up(TUNE), rules=rules).points == (54, 72)
    assert dictated(TUNE.replace("D5", "D4"), rules=rules).points == (71, 72)
    doubted = dictated(
        octave_up(TUNE), rules=decoded_rules({"slips": {"octave": {"weight": "doubt"}}})
    )
    assert (doubted.percent, slips(doubted.doubts)) == (100, [("octave", 0)])
    assert dictated(TUNE, rules=decoded_rules({"weights": {"pitch": 0.1}})).percent == 100


@pytest.mark.parametrize(
    "odd",
    [{"weights": {"pitch": -1}}, {"weights": {"tone": 1}}, {"slips": {"octave": {"cost": "x"}}}],
)
def test_odd_costs_and_weights_are_refused(odd):
    with pytest.raises(SpellwrightError, match="cannot be used"):
        decoded_rules(odd)


@pytest.mark.parametrize("slip", dictation.SLIPS)
def test_a_planted_slip_is_found_once_at_its_place(slip, tmp_path):
    tune = dictation.tune_of(score_of(f"{TUNE} | F4 E4 A4 G4 | D4:4", fifths=-1))
    assert dictation.outcome(tune, slip, random.Random(slip), tmp_path) == "found"


def drilled(student, model, sheet, rules=COMMON):
    reference, given = score_of(model), score_of(sheet)
    return proofread(
        score_of(student), None, reference, task="fundamentals", given=given, rules=rules
    )


THIRD, TRIAD = ("Eb4:2 G4:2", "Eb4:2 r:2"), ("Eb4,G4,Bb4:4", "Eb4:4")
SCALE = ("D4 E4 F#4 G4 | A4 B4 C#5 D5", "D4 r:3 | r:4")


@pytest.mark.parametrize(
    ("question", "student", "percent", "kinds"),
    [
        (THIRD, "Eb4,G4:4", 100, []),
        (THIRD, "Eb4:2 G5:2", 100, []),
        (THIRD, "Eb4:2 G3:2", 0, ["pitch"]),
        (THIRD, "Eb4:2 F##4:2", 0, ["spelling"]),
        (THIRD, "Eb4:2 G4,Gb4:2", 0, ["extra"]),
        (THIRD, "E4:2 G4:2", 0, ["pitch"]),
        (THIRD, THIRD[1], 0, ["missing"]),
        (TRIAD, "Eb4,Bb4,Eb5,G5:4", 100, []),
        (TRIAD, "Eb4 G4 Bb4", 100, []),
        (TRIAD, "Bb3,Eb4,G4:4", 0, ["pitch"]),
        (TRIAD, "Eb4,Gb4,Bb4:4", 0, ["pitch"]),
        (TRIAD, "Eb4,Bb4:4", 0, ["missing"]),
        (SCALE, "D4:0.5 E4:0.5 F#4:0.5 G4:0.5 A4:0.5 B4:0.5 C#5:0.5 D5:0.5 | r:4", 100, []),
        (SCALE, "D4 E4 G4 A4 | B4 C#5 D5", 0, ["missing"]),
        (SCALE, "D4 E4 F4 G4 | A4 B4 C5 D5", 0, ["pitch", "pitch"]),
    ],
)
def test_what_a_drill_accepts(question, student, percent, kinds):
    found = drilled(student, *question)
    assert (found.percent, [each.kind for each in found.mistakes]) == (percent, kinds)


def test_a_drill_speaks_of_intervals():
    (wrong,) = drilled("Eb4,Gb4,Bb4:4", *TRIAD).mistakes
    assert wrong.reason == "A major third above E♭ is G. G♭ makes a minor third."
    (twin,) = drilled("D5:2 A#4:2", "D5:2 Bb4:2", "D5:2 r:2").mistakes
    assert twin.reason == (
        "A major third below D is B♭. A♯ sounds the same, but makes a diminished fourth."
    )


def test_each_question_counts_alone_and_a_slip_may_cost_a_part():
    model, sheet = "C4,E4:2 D4,F#4:2 | F4,A4,C5:4", "C4:2 D4:2 | F4:4"
    student = "C4,E4:2 D4,F4:2 | F4,A4,C5:4"
    assert drilled(student, model, sheet).points == (2, 3)
    rules = decoded_rules({"slips": {"wrong-answer": {"cost": 0.25}}})
    assert drilled(student, model, sheet, rules).points == (2.75, 3)
    assert drilled(sheet, model, sheet, rules).points == (0, 3)


def test_a_sheet_may_ask_for_accidentals_on_its_own_notes():
    model, sheet = SCALE[0], SCALE[0].replace("#", "")
    marks = [
        drilled(each, model, sheet).percent for each in (model, model.replace("C#", "C"), sheet)
    ]
    assert marks == [100, 50, 0]


def test_signatures():
    model, sheet = "k=2 D4:4 | k=-3 Eb4:4 | k=1 G4:4", "D4:4 | Eb4:4 | G4:4"
    found = drilled("k=2 D4:4 | k=-2 Eb4:4 | k=0 G4:4", model, sheet)
    assert [each.reason.kind for each in found.mistakes] == ["other-signature", "no-signature"]
    assert found.points == (1, 3)


def test_each_student_is_marked_on_their_own_version():
    first, second = (worksheet(None, "triads", count=4, seed=seed) for seed in (1, 2))
    assert proofread(second.model, reference=first.model, given=first.score).points == (4, 4)
    assert proofread(second.score, given=first.score).points == (0, 4)


def labelled(labels):
    """A lyric on each note in turn. `-` is none."""
    texts = iter(labels.split("|"))

    def lyric(_):
        text = next(texts, "-")
        return "</note>" if text == "-" else f"<lyric><text>{text}</text></lyric></note>"

    music = re.sub("</note>", lyric, scores.part("C4:2 G4:2 | F4:4 | E4:4 | D4:2 C4:2"))
    return score_of(music)


@pytest.mark.parametrize(
    ("task", "key", "answer", "points"),
    [
        ("cadences", "-|HC|-|-|-|PAC", "-|half cadence|-|-|C: P.A.C.", 2),
        ("cadences", "-|PHC|-|-|-|IAC", "-|HC__|-|-|-|perfect", 2),
        ("cadences", "-|HC|-|-|-|PAC", "-|imperfect|-|-|-|IAC", 1),
        ("cadences", "-|HC|-|-|-|PAC", "-|HC or DC|-|-|-|____", 0),
        ("cadences", "-|HC|-|-|-|PAC", "dolce|HC|-|DC|-|PAC", 1),
        ("cadences", "-|DC|-|-|-|PAC", "-|rompue|-|-|-|parfaite", 2),
        ("cadences", "-|DC|-|-|-|PAC", "-|demi-cadence|-|-|-|parfaite", 1),
        ("cadences", "-|DC|-|-|-|CP", "-|½ cad.|-|-|-|parfaite", 2),
        ("non-chord-tones", "-|passing|suspension|neighbour", "-|PT|4-3|aux", 3),
        ("non-chord-tones", "-|Durchgang|Vorhalt|Wechselnote", "V|D|V|W", 3),
        ("non-chord-tones", "-|passage|Ret|échappée", "-|NP|retard|B", 2),
        ("non-chord-tones", "-|appoggiatura|escape|pedal", "-|APP|E|P", 2),
        ("non-chord-tones", "-|passing|-|anticipation", "PT|-|-|ant", 0),
        ("fundamentals", "M3|-|E♭ minor|d7", "major 3rd|-|e flat|dim7", 3),
        ("fundamentals", "M3|-|E♭ minor|d7", "m3|-|Eb major|____", 0),
    ],
)
def test_labels(task, key, answer, points):
    sheet, model = labelled(re.sub(r"[^|-]+", "____", key)), labelled(key)
    earned = [
        proofread(each, reference=model, given=sheet, task=task).points[0]
        for each in (labelled(answer), sheet, model)
    ]
    assert earned == [points, 0, len(re.findall(r"[^|-]+", key))]


def test_authentic_alone_is_a_doubt_where_the_cadence_is_authentic():
    answer, model = labelled("-|authentic|-|-|-|authentic"), labelled("-|HC|-|-|-|PAC")
    found = proofread(answer, reference=model, task="cadences")
    rights = [[each.right_numeral for each in kind] for kind in (found.mistakes, found.doubts)]
    assert (rights, found.points) == ([["HC"], ["PAC"]], (1, 2))


@pytest.mark.parametrize(
    ("task", "has_model", "kind"),
    [
        ("dictation", False, "needs-model"),
        ("fundamentals", True, "needs-sheet"),
        ("cadences", True, "no-answers"),
    ],
)
def test_a_task_says_what_it_lacks(task, has_model, kind):
    score = score_of(TUNE)
    with pytest.raises(SpellwrightError) as error:
        proofread(score, reference=score if has_model else None, task=task)
    assert error.value.args[0].kind == kind


def test_a_fault_of_the_model_answer_is_allowed_only_in_its_place():
    fifths = ["E5 F5 D5 C5", "G4 A4 G4 G4", "C4 D4 B3 E4", "C3 D3 G3 C3"]
    good = ["E5 F5 D5 C5", "G4 A4 G4 G4", "C4 C4 B3 E4", "C3 F3 G3 C3"]
    student = score_of(*fifths)
    assert proofread(student, None, score_of(*fifths), task="part-writing").percent == 100
    found = proofread(student, None, score_of(*good), task="part-writing")
    assert found.parts["connection"] == (4, 6)
    rules = replace(COMMON, weights={"chord": 1, "connection": 0.5})
    assert proofread(student, task="part-writing", rules=rules).points == (6, 7)


def test_a_played_dictation_is_marked_as_it_is_transcribed(tmp_path):
    track = mido.MidiTrack()
    for key in (62, 64, 65, 67, 69, 70, 72, 74):
        track.append(mido.Message("note_on", note=key))
        track.append(mido.Message("note_off", note=key, time=480))
    mido.MidiFile(tracks=[track]).save(tmp_path / "played.mid")
    played, model = (
        load(tmp_path / "played.mid"),
        score_of("D4 E4 F4 G4 | A4 Bb4 C#5 D5", fifths=-1),
    )
    found = proofread(played, reference=model, task="dictation")
    assert (slips(found.mistakes), found.parts["pitch"]) == ([("wrong-note", 6)], (7, 8))
    foreign = proofread(played, reference=score_of("G#2:2 C#3:2 | D#3:4"))
    assert (foreign.percent, foreign.warnings[-1].kind) == (0, "maybe-another-piece")
