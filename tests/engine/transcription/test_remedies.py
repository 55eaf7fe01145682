"""Putting the barlines right: marks, metres, the length of the beat, and taps."""

import random

import numpy as np
import pytest

from spellwright import MidiOptions, SpellwrightError, cli, load
from tests.engine.transcription.midi_files import metre, metres, midi, note, read, struck
from tests.engine.transcription.played import accompanied, as_written, freely, play, to_a_click

WALTZ, MARCH = accompanied(3), accompanied(4)
FREE_WALTZ = midi(play(WALTZ, freely))
LATE_MARCH = midi(metre(4, 4) + play(accompanied(4, start=1), to_a_click))


def opened(folder, data, **options):
    (folder / "take.mid").write_bytes(data)
    return load(folder / "take.mid", MidiOptions(**options))


def downbeats(score):
    """The seconds at which the notes that start a measure are played."""
    notes = score.notes
    first = notes.struck & (notes.onset == notes.measures.onset[notes.measure])
    return score.recording.start[score.recording.notes_of(notes)[first]]


def facts(warning, kind):
    return {part.kind: part.facts for part in warning.parts}[kind]


@pytest.mark.parametrize(("notes", "signature"), [(WALTZ, "3/4"), (MARCH, "4/4")])
def test_a_plain_performance_needs_no_help(notes, signature):
    root, (warning,) = read(midi(play(notes, freely)))
    assert (metres(root), struck(root)) == ([(1, signature)], as_written(notes))
    assert facts(warning, "barlines-right")["percent"] >= 70


def test_the_warning_is_less_sure_of_random_notes():
    chance = random.Random(2)
    starts = np.cumsum([chance.uniform(0.2, 1.2) for _ in range(200)])
    _, warnings = read(midi([e for at in starts for e in note(at, 0.5, chance.randint(50, 80))]))
    assert facts(warnings[0], "barlines-right")["percent"] < 50


@pytest.mark.parametrize("seed", range(6))
def test_every_marked_note_starts_a_measure_and_none_is_lost(tmp_path, seed):
    chance = random.Random(seed)
    when = chance.choice([freely, to_a_click])
    marks = [when(beat) for beat in chance.sample(range(48), 4)]
    signature = chance.choice([None, (3, 4), (5, 4), (6, 8)])
    score = opened(tmp_path, midi(play(WALTZ, when)), downbeats=marks, metre=signature)
    assert all(np.abs(downbeats(score) - mark).min() < 0.05 for mark in marks)
    assert score.notes.struck.sum() == len(WALTZ)


@pytest.mark.parametrize("when", [freely, to_a_click])
def test_the_metre_changes_from_a_note(when):
    notes = accompanied(4, 8) + accompanied(3, 8, start=32)
    root, _ = read(midi(play(notes, when)), metre=(4, 4), metre_changes=[(when(32), (3, 4))])
    assert (metres(root), struck(root)) == ([(1, "4/4"), (9, "3/4")], as_written(notes))


@pytest.mark.parametrize("when", [freely, to_a_click])
@pytest.mark.parametrize("scale", [0.5, 2])
def test_the_beat_is_halved_or_doubled_and_the_sound_stays(tmp_path, when, scale):
    data = midi(play(MARCH, when))
    before, after = (opened(tmp_path, data, metre=(4, 4), beat_scale=s) for s in (1, scale))
    assert len(after.notes.measures) == pytest.approx(16 / scale, abs=1)
    assert after.tempos[0][1] == pytest.approx(before.tempos[0][1] / scale, rel=0.05)


def test_uneven_late_taps_with_one_missed_give_the_beat():
    chance = random.Random(3)
    taps = [freely(beat) + chance.gauss(0.05, 0.025) for beat in range(0, 32, 2) if beat != 12]
    root, _ = read(midi(play(MARCH, freely)), taps=taps, metre=(2, 4))
    assert struck(root) == as_written(MARCH, scale=0.5)


def test_taps_on_the_off_beat_are_believed(tmp_path):
    taps = [freely(beat + 0.5) for beat in range(47)]
    score = opened(tmp_path, FREE_WALTZ, taps=taps, metre=(3, 4))
    basses = score.notes.onset[score.notes.struck & (score.notes.midi < 42)]
    assert (basses[1:] % 1).tolist() == [0.5] * 15


def test_harmony_off_the_click_s_barline_is_named_with_its_remedy():
    (warning,) = read(LATE_MARCH)[1]
    assert "off the barline" in warning and "on beat 2 of measure 1" in warning
    root, warnings = read(
        LATE_MARCH, downbeats=[round(facts(warning, "other-downbeat")["place"].facts["seconds"], 2)]
    )
    assert (metres(root), struck(root), warnings) == ([(1, "4/4")], as_written(MARCH), [])


def test_a_mark_late_in_the_piece_mends_what_is_before_it_too():
    assert struck(read(LATE_MARCH, downbeats=[to_a_click(41)])[0]) == as_written(MARCH)


def test_a_slip_against_the_click_leaves_the_measures_before_it_alone():
    notes = accompanied(4, 8) + accompanied(4, 12, start=34)
    data = midi(metre(4, 4) + play(notes, to_a_click))
    assert "on beat 3 of measure 9" in read(data)[1][0]
    root, _ = read(data, downbeats=[to_a_click(34)])
    assert metres(root) == [(1, "4/4"), (9, "2/4"), (10, "4/4")]
    assert struck(root) == as_written(notes)


def test_a_waltz_played_to_a_click_in_four_is_noticed():
    data = midi(metre(4, 4) + play(WALTZ, to_a_click))
    assert facts(read(data)[1][0], "other-metre")["metre"] == "3/4"
    root, warnings = read(data, metre_changes=[(0, (3, 4))])
    assert (metres(root), struck(root), warnings) == ([(1, "3/4")], as_written(WALTZ), [])


def test_notes_before_the_mark_become_a_pickup():
    notes = [(0, 1, 67), *accompanied(4, start=1)]
    root, _ = read(midi(metre(4, 4) + play(notes, to_a_click)), downbeats=[0.5])
    assert (metres(root), struck(root)) == ([(0, "4/4")], as_written(notes))


def test_a_mark_far_from_any_note_is_reported():
    assert "No note is struck near 500 s" in read(FREE_WALTZ, downbeats=[500])[1][0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"downbeats": [-1]}, "0 to"),
        ({"downbeats": [float("nan")]}, "0 to"),
        ({"downbeats": "soon"}, "`downbeats`"),
        ({"downbeats": [1], "pickup": 1}, "only one"),
        ({"metre_changes": [(1, (3, 5))]}, "3/5"),
        ({"beat_scale": 3}, "0.5"),
        ({"taps": [1, 2]}, "at least 4"),
        ({"taps": [1, 2, 3, 4], "beats": "beats.txt"}, "not both"),
    ],
)
def test_a_wrong_remedy_is_explained(options, cause):
    with pytest.raises(SpellwrightError, match=cause):
        MidiOptions(**options)


def test_the_command_line_takes_marks(tmp_path):
    take, out = tmp_path / "take.mid", tmp_path / "out.musicxml"
    take.write_bytes(LATE_MARCH)
    flags = ["--downbeat", "0.5", "--downbeat", "16.5,2/4", "--beat-scale", "1"]
    assert (
        cli.run(["spell", str(take), "-o", str(out), "--algorithm", "ps13b", *flags], None, None)
        == 0
    )
    assert load(out).notes.measures.length.tolist() == [4] * 8 + [2] * 16
