"""What the note table holds."""

import re

import pytest

from spellwright import load
from tests import scores
from tests.scores import names, part


def edited(folder, text):
    (folder / "edited.xml").write_text(text, encoding="utf-8")
    return load(folder / "edited.xml")


def test_voices_chords_and_grace_notes_are_in_time_order(tmp_path):
    score = scores.score(tmp_path, "gA5 gF#5 G5,E5:2 D5:2 / C4 r B3:2")
    assert names(score) == "A5 F#5 C4 E5 G5 B3 D5"
    assert score.notes.onset.tolist() == [0, 0, 0, 0, 0, 2, 2]
    assert score.notes.duration.tolist() == [0, 0, 1, 2, 2, 2, 2]
    assert score.notes.grace.tolist() == [True, True] + [False] * 5


def test_a_tie_chain_has_one_struck_note(tmp_path):
    score = scores.score(tmp_path, "F#4:4~ | ~Gb4:4~ | ~Gb4:2 Gb4:2 | ~A4:4")
    assert score.notes.struck_row.tolist() == [0, 0, 0, 3, 4]


def test_tied_unisons_keep_to_their_voices(tmp_path):
    score = scores.score(tmp_path, "C4:4~ / C4:4~ | ~C4:4 / ~C4:4")
    assert score.notes.struck_row.tolist() == [0, 1, 0, 1]


def test_a_pickup_an_empty_measure_and_repeated_numbers(tmp_path):
    text = scores.musicxml("G4 | C5:3 | | E5:3", metre=(3, 4), first_number=0)
    score = edited(tmp_path, text.replace('number="3"', 'number="2"'))
    assert score.measure_numbers == ("0", "1", "2", "2")
    assert score.notes.measures.onset.tolist() == [0, 1, 4, 7]
    assert score.notes.measure.tolist() == [0, 1, 3]


def test_divisions_that_change(tmp_path):
    change = '<measure number="2"><attributes><divisions>1.5</divisions></attributes>'
    text = scores.musicxml("C4:4 | D4:0.25 E4:0.25").replace('<measure number="2">', change)
    assert edited(tmp_path, text).notes.onset.tolist() == [0, 4, 6]


def test_no_key_clef_or_time(tmp_path):
    score = edited(tmp_path, re.sub("<key>.*</clef>", "", scores.musicxml("C4 F#4")))
    assert score.signatures == (0,)
    assert score.notes.measures.beats.tolist() == [4]


def test_transposing_parts_are_read_at_concert_pitch(tmp_path):
    clarinet = part("F#5:4", fifths=1, transpose=(-1, -2))
    horn = part("C5:4", transpose=(-4, -7))
    score = scores.score(tmp_path, clarinet, horn, part("Bb2:4", fifths=-1))
    assert names(score) == "Bb2 F4 E5"
    assert score.signatures == (-1,)
    assert score.transposing == (True, True, False)
    assert score.staves == ("Part 1", "Part 2", "Part 3")


def test_a_change_of_instrument(tmp_path):
    in_a = "<attributes><transpose><chromatic>-3</chromatic></transpose></attributes>"
    text = scores.musicxml("D5:4 | D5:4", transpose=(-1, -2))
    assert names(edited(tmp_path, text.replace('number="2">', f'number="2">{in_a}'))) == "C5 B4"


def test_a_part_on_the_other_enharmonic_side_is_read_on_the_scores(tmp_path):
    clarinet = part("Ab4:4", fifths=-4, transpose=(-1, -2))
    assert names(scores.score(tmp_path, clarinet, part("F#3:4", fifths=6))) == "F#3 F#4"


@pytest.mark.parametrize(("clef", "word"), [("TAB", "tablature"), ("percussion", "drums")])
def test_tablature_and_drums_are_left_out(tmp_path, clef, word):
    score = scores.score(tmp_path, part("C4"), part("F#4", clef=clef))
    assert names(score) == "C4"
    assert word in score.warnings[0]


def test_quarter_tones_are_left_out(tmp_path):
    score = edited(tmp_path, scores.musicxml("C4 F#4").replace("<alter>1<", "<alter>0.5<"))
    assert names(score) == "C4"
    assert "quarter tones" in score.warnings[0]


def test_tempo_and_a_title_that_is_only_a_credit(tmp_path):
    mark = (
        "<direction><direction-type><metronome><beat-unit>half</beat-unit>"
        "<per-minute>40</per-minute></metronome></direction-type></direction>"
    )
    credit = '<credit><credit-words justify="center" font-size="24">Air</credit-words></credit>'
    text = scores.musicxml("C4").replace("<note>", f"{mark}<note>")
    score = edited(tmp_path, text.replace("<part-list>", f"{credit}<part-list>"))
    assert (score.title, score.tempos) == ("Air", ((0, 80),))
