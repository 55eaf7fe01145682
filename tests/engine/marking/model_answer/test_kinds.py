import re

import mido
import pytest

import spellwright
from spellwright import Corrections, analyse, proofread
from tests import scores

TUNE = "D4 E4 F#4 G4 | A4 B4 C#5 D5 | A4:2 F#4 E4 | D4:4"


@pytest.fixture
def mark(tmp_path):
    def marked(student, model=TUNE, **options):
        parts = ([each] if isinstance(each, str) else each for each in (student, model))
        score, reference = (
            scores.score(tmp_path, *each, name=f"{at}.musicxml", **options)
            for at, each in enumerate(parts)
        )
        return proofread(score, reference=reference)

    return marked


def facts(said):
    """Of its first sentence."""
    first = said.parts[0]
    return " ".join(map(str, (first.kind, *first.facts.values())))


def summary(found):
    return [f"{m.kind} {m.onset:g} {m.written} {m.right}" for m in found.mistakes]


@pytest.mark.parametrize(
    ("was", "slip", "mistake", "reason"),
    [
        ("F#4 G4", "F4 G4", "pitch 2 F4 F#4", "sign-missing sharp"),
        ("B4", "Bb4", "pitch 5 Bb4 B4", "sign-unwanted flat"),
        ("C#5", "Cb5", "pitch 6 Cb5 C#5", "other-sign sharp flat"),
        ("B4", "C#5", "pitch 5 C#5 B4", "too-high a second"),
        ("B4", "B3", "pitch 5 B3 B4", "too-low an octave"),
        ("B4", "r", "missing 5 None B4", "missing-note B a quarter"),
        ("A4 B4", "A4:2", "missing 5 None B4", "missing-note B a quarter"),
        ("B4", "B4,G4", "extra 5 G4 None", "extra-note"),
        ("B4", "B4:0.5 A4:0.5", "extra 5.5 A4 None", "extra-note"),
        ("B4", "gC#5 B4", "extra 5 C#5 None", "extra-note"),
        ("B4", "G4 B4", "extra 5 G4 None", "extra-note"),
        ("B4 ", "", "missing 5 None B4", "missing-note B a quarter"),
        ("B4", "B4:0.5 r:0.5", "rhythm 5 B4 B4", "too-short an eighth"),
        ("B4", "B4:2", "rhythm 5 B4 B4", "too-long a quarter"),
        ("B4", "r B4", "rhythm 6 B4 B4", "late a quarter"),
        ("B4", "r:0.5 B4:0.5", "rhythm 5.5 B4 B4", "late an eighth"),
        ("A4 B4", "A4:1.5 B4:0.5", "rhythm 4 A4 A4", "shared-time 2"),
        ("A4 B4 C#5 D5", "A4:1.5 B4 C#5 D5:0.5", "rhythm 4 A4 A4", "too-long an eighth"),
        ("A4:2", "A4 A4", "rhythm 8 A4 A4", "not-held"),
    ],
)
def test_one_slip_is_one_mistake(mark, was, slip, mistake, reason):
    found = mark(TUNE.replace(was, slip, 1))
    assert summary(found) == [mistake]
    assert facts(found.mistakes[0].reason) == reason
    assert (found.notes, found.percent) == (12, 91.66)


def test_a_misspelling_is_one_mistake_and_its_reason_names_the_right_note(mark):
    found = mark(TUNE.replace("F#4", "Gb4", 1))
    assert summary(found) == ["spelling 2 Gb4 F#4"] and "F♯" in found.mistakes[0].reason


def test_a_slip_that_moves_a_voice_over_every_barline_spoils_nothing(mark):
    bass = "D3:2 A2:2 | F#3:2 E3 D3 | A2:4 | D3:4"
    late = "D4:2 E4 F#4 | G4 A4 B4 C5 | D5 A4:2 F#4 | E4 D4:3"
    found = mark([late, bass], [TUNE, bass])
    assert summary(found) == ["rhythm 0 D4 D4", "pitch 7 C5 C#5"]
    assert (found.mistakes[0].written_rhythm, found.mistakes[0].right_rhythm) == ("half", "quarter")


def test_two_notes_in_the_wrong_order_are_two_wrong_pitches(mark):
    found = mark(TUNE.replace("B4 C#5", "C#5 B4"))
    assert summary(found) == ["pitch 5 C#5 B4", "pitch 6 B4 C#5"]


def test_a_voice_in_the_wrong_octave_has_only_wrong_pitches(mark):
    bass, low = (
        "D3:2 A2:2 | F#3:2 E3 D3 | A2:4 | D3:4",
        "D3 E3 F#3 G3 | A3 B3 C#4 D4 | A3:2 F#3 E3 | D3:4",
    )
    for found in (mark([low, bass], [TUNE, bass]), mark(low)):
        assert [each.kind for each in found.mistakes] == ["pitch"] * 12


def test_a_midi_file_is_marked_for_wrong_notes_whatever_its_timing(tmp_path):
    keys = [62, 64, 65, 67, 69, 71, 73, 74, 76, 74, 69, 64, 62]  # F for F♯, a turn, a note dropped.
    track = mido.MidiTrack()
    for at, key in enumerate(keys):
        track.append(mido.Message("note_on", note=key, time=at % 3 * 70))
        track.append(mido.Message("note_off", note=key, time=300 + at % 4 * 110))
    mido.MidiFile(tracks=[track]).save(tmp_path / "played.mid")
    played = spellwright.load(tmp_path / "played.mid")
    found = proofread(played, reference=scores.score(tmp_path, TUNE))
    assert [(m.kind, m.written.midi, str(m.right)) for m in found.mistakes] == [
        ("pitch", 65, "F#4")
    ]
    assert [each.kind for each in found.doubts] == ["extra", "extra", "missing"]


def test_a_note_can_be_wrong_in_two_ways(mark):
    found = mark(TUNE.replace("C#5", "C5:0.5 r:0.5"))
    assert [each.kind for each in found.mistakes] == ["pitch", "rhythm"]


def test_a_measure_that_is_left_out_is_missing_at_its_barline(mark):
    found = mark("D4 E4 F#4 G4 | A4:2 F#4 E4 | D4:4")
    assert {(m.kind, m.onset, m.length, facts(m.reason)) for m in found.mistakes} == {
        ("missing", 4, None, "missing-measure 2")
    }
    empty = mark("D4 E4 F#4 G4 | r:4 | A4:2 F#4 E4 | D4:4")
    assert [(m.onset, m.length) for m in empty.mistakes] == [(4, 1), (5, 1), (6, 1), (7, 1)]


def test_the_layout_is_the_students_own(mark):
    voices = ["F#4 G4 A4:2 | D5:4", "D4 E4 A4:2 | F#4:4", "D3 C#3 A2:2 | D3:4"]
    in_chords = ["D4,F#4 E4,G4 A4:2 | F#4,D5:2~ ~F#4,D5:2", voices[2]]
    in_voices = ["F#4 G4 A4:2 / D4 E4 A4:2 | F#4:4 / D5:4", voices[2]]
    for one, other in [(in_chords, voices), (voices, in_chords), (in_voices, voices)]:
        assert not mark(one, other).mistakes
    silent = [voices[0], voices[1].replace("A4:2", "r:2"), voices[2]]
    (missing,) = mark(silent, voices).mistakes
    assert (missing.kind, missing.staff, missing.onset) == ("missing", 1, 2)


def test_a_part_that_only_doubles_another_is_still_missed(mark):
    found = mark(["C4 D4", "r:2"], ["C4 D4", "C4 D4"])
    assert [(each.kind, each.staff) for each in found.mistakes] == [("missing", 1)] * 2


def test_an_upbeat_may_have_rests_before_it(mark):
    assert not mark(f"r:3 A3 | {TUNE}", f"A3 | {TUNE}").mistakes
    assert not mark(f"A3 | {TUNE}", f"r:3 A3 | {TUNE}").mistakes


def test_a_repeat_may_be_written_out(mark):
    sign = '<barline><repeat direction="backward"/></barline></measure>'
    repeated = scores.part(TUNE).replace("</measure>", sign, 1)
    unfolded = f"D4 E4 F#4 G4 | {TUNE}"
    assert not mark(unfolded, [repeated]).mistakes
    assert not mark([repeated], unfolded).mistakes
    assert [each.kind for each in mark(unfolded).mistakes] == ["extra"] * 4


def test_the_other_enharmonic_side_and_a_transposing_part_are_no_mistakes(mark):
    assert not mark("C#4 E#4 G#4 B#4", "Db4 F4 Ab4 C5").mistakes
    clarinet = scores.part("D4 E4 F4 G4", transpose=(-1, -2))
    assert summary(mark([clarinet], "C4 D4 E4 F4")) == ["pitch 2 Eb4 E4"]


def test_a_student_cannot_hide_a_mistake_by_keeping_it(tmp_path):
    model = scores.score(tmp_path, TUNE)
    score = scores.score(tmp_path, TUNE.replace("F#4", "Gb4", 1), name="student.musicxml")
    kept = analyse(score, corrections=Corrections({2: scores.spelling("Gb")}))
    spellwright.export(score, kept, score.path, undecided="file")
    assert len(proofread(spellwright.load(score.path), reference=model).mistakes) == 1
    assert not proofread(score, kept, model).mistakes


def test_an_accidental_is_named_as_it_stands_on_the_students_page(mark):
    clarinet = scores.part("D4 E4 F4 G4", transpose=(-1, -2))
    assert mark([clarinet], "C4 D4 E4 F4").mistakes[0].reason.startswith("The sharp is missing")
    (single,) = mark("G#4 A#4 B4 D#4 | F#4:2 G#4:2", "G#4 A#4 B4 D#4 | F##4:2 G#4:2").mistakes
    assert single.reason.startswith("It takes a double sharp, not a sharp")


def test_a_wrong_pitch_gets_no_lesson_in_spelling(mark):
    tune = "C4,E4,G4:2 C4,E4,G4 C4,E4,F#4 | C4,E4,G4:4"
    (mistake,) = mark(tune.replace("F#4", "F4"), tune).mistakes
    assert "neighbour of G" in mistake.reason and "letter" not in mistake.reason


def test_an_upbeat_that_is_left_out_is_called_one(mark):
    (missing,) = mark(TUNE, [scores.part(f"A3 | {TUNE}", first_number=0)]).mistakes
    assert missing.reason == "The upbeat of the model answer is left out."


@pytest.mark.parametrize(
    ("student", "metre", "percent", "remark"),
    [
        ("C4 D4 E4 | F4 G4 A4", (3, 4), 100, "other-metre 3/4 4/4"),
        ("C3 D3 E3 F3 | G3 A3", (4, 4), 0, "octave-low"),
        ("C4:2 D4:2 | E4:2 F4:2 | G4:2 A4:2", (4, 4), 0, "doubled"),
    ],
)
def test_what_is_wrong_with_the_whole_piece_is_said(mark, student, metre, percent, remark):
    found = mark([scores.part(student, metre=metre)], "C4 D4 E4 F4 | G4 A4")
    assert found.percent == percent and list(map(facts, found.warnings)) == [remark]
    assert not mark(TUNE.replace("B4", "B3")).warnings


def test_a_scale_in_the_wrong_key_is_not_marked_as_a_wrong_rhythm(mark):
    found = mark("C4 D4 E4 F4 | G4 A4 B4 C5", "D4 E4 F#4 G4 | A4 B4 C#5 D5")
    assert [each.kind for each in found.mistakes] == ["pitch"] * 8
    assert str(found.mistakes[2].right) == "F#4"
    assert list(map(facts, found.warnings)) == ["transposed-down 2 semitones"]


@pytest.mark.parametrize("other", ["C5 Bb4 Ab4 Eb4 | F4:2 C4:2 | Bb3 C4 Eb4 F4 | Eb4:4", "r G#6:3"])
def test_another_piece_gets_a_low_mark_and_a_warning(mark, other):
    found = mark(other)
    assert found.percent < 20 and found.notes == 12
    assert list(map(facts, found.warnings)) == ["maybe-another-piece"]


def test_weak_work_has_only_wrong_notes_and_no_warning(mark):
    weak = ["D5 B#4 D5 E5 | E5 E5 D5:2", "E4 F4 E4 A4 | B4 F4 A4:2", "B3 A3 G3 G3 | D4 E4 B#3:2"]
    model = ["D5 C#5 D5 E5 | F5 E5 E5:2", "F4 E4 F4 A4 | A4 G4 A4:2", "A3 A3 A3 A3 | D4 D4 C#4:2"]
    found = mark(weak, model)
    assert [each.kind for each in found.mistakes] == ["pitch"] * 13 and not found.warnings


def test_voices_an_octave_up_are_not_taken_for_each_other(mark):
    model = ["F4 E4 F4 A4 | A4 G4 A4:2", "A3 A3 A3 A3 | D4 D4 C#4:2", "D3 A2 D3 C#3 | D3 E3 A2:2"]
    high = [re.sub(r"(?<!:)\d", lambda octave: str(int(octave[0]) + 1), each) for each in model]
    found = mark(high, model)
    assert [each.written.midi - each.right.midi for each in found.mistakes] == [12] * 21


WALTZ = "D4 | G4:2 A4 | B4:2 C5 | D5:2 B4 | A4:2 r | C5 B4 A4 | G4:2"


@pytest.mark.parametrize(
    ("student", "model", "onset", "reason"),
    [
        ("D4 G4:2 | A4 B4:2 | C5 D5:2 | B4 A4:2 | r C5 B4 | A4 G4:2", WALTZ, 1, "barline"),
        (WALTZ.replace("C5 | D5:2", "C5 D5:2 |"), WALTZ, 7, "barline"),
        (WALTZ.replace("| D5", "| r:3 | D5"), WALTZ, 10, "silence-added"),
        (WALTZ, WALTZ.replace("| D5", "| r:3 | D5"), 7, "silence-left-out"),
    ],
)
def test_barlines_and_silent_measures_count_once(mark, student, model, onset, reason):
    (mistake,) = mark(student, model, metre=(3, 4)).mistakes
    assert (mistake.kind, mistake.onset, mistake.reason.kind) == ("rhythm", onset, reason)
