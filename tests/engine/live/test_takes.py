import random

import mido
import pytest

import spellwright
from spellwright.live.events import Event
from spellwright.live.takes import Click, Take, takes_in
from tests.engine.live.playing import events_of

CHORDS = "C3,G3,E4,C5 F3,A3,F4,C5 G3,B3,D4,G4 C3,G3,E4,C5 "


def recorded(folder, events, click=None):
    take = Take(folder, click)
    for event in events:
        take.add(event)
    return take


def struck(score):
    return score.notes.midi[score.notes.struck].tolist()


def test_the_file_is_whole_after_every_event(tmp_path):
    take, notes = Take(tmp_path / "takes"), []
    for event in events_of(CHORDS, start=1000):
        take.add(event)
        notes += [event.midi] * (event.kind == "strike")
        assert [each.note for each in mido.MidiFile(take.path) if each.type == "note_on"] == notes
    take.close(1005)
    assert take.path.read_bytes() == take.midi()
    assert struck(take.score()) == notes


def test_a_take_that_was_never_closed_is_found_and_opens(tmp_path):
    take = recorded(tmp_path, [each for each in events_of(CHORDS) if each.seconds < 3.5])
    (left,) = takes_in(tmp_path)
    assert len(struck(spellwright.load(left))) == 16
    take.close(4)


def test_takes_of_one_second_are_kept_apart_with_the_latest_first(tmp_path):
    takes = [recorded(tmp_path, events_of("C4")) for _ in range(3)]
    for take in takes:
        take.close(1)
    takes[1].discard()
    assert takes_in(tmp_path) == [takes[2].path, takes[0].path]


def test_silence_leaves_no_file(tmp_path):
    take = recorded(tmp_path, [Event("pedal-down", 0), Event("release", 1, 60)])
    take.close(2)
    assert (take.path, takes_in(tmp_path), takes_in(tmp_path / "none")) == (None, [], [])


def test_closing_lifts_the_keys_and_the_pedal(tmp_path):
    take = recorded(tmp_path, [Event("pedal-down", 0), Event("strike", 1, 60, 33)])
    take.close(3)
    down, on, off, up, _ = mido.MidiFile(take.path)
    assert (down.value, on.velocity, off.type, off.time, up.value) == (127, 33, "note_off", 2, 0)


@pytest.mark.parametrize(("metre", "quarters"), [((4, 4), 1), ((3, 4), 1), ((6, 8), 1.5)])
def test_unsteady_playing_to_a_click_keeps_the_clicks_barlines(tmp_path, metre, quarters):
    click, dice = Click(start=50, tempo=72, metre=metre), random.Random(1)
    # After two measures of waiting, with an upbeat.
    start, errors = 50 + (3 * click.beats - 1) * 60 / 72, [dice.gauss(0, 0.04) for _ in range(16)]
    events = [
        each._replace(seconds=each.seconds + errors[int((each.seconds - start) * 72 / 60 + 0.01)])
        for each in events_of(CHORDS * 4, 60 / 72, start, length=0.85)
    ]
    recorded(tmp_path, events, click).close(100)
    score = spellwright.load(*takes_in(tmp_path))
    notes, measures = score.notes, score.notes.measures
    onsets = sorted({*notes.onset[notes.struck].tolist()})
    assert (measures.beats[-1], measures.beat_type[-1]) == metre
    assert onsets == [measures.onset[1] + quarters * beat for beat in range(-1, 15)]
    assert score.tempos[0][1] == pytest.approx(72 * quarters, abs=0.1)


def test_a_first_note_just_before_the_barline_is_on_it(tmp_path):
    take = recorded(tmp_path, events_of(CHORDS, 1, 3.95), Click(0, 60))
    take.close(8)
    assert take.score().notes.measure.tolist() == [0] * 16


def test_a_disk_that_fails_loses_nothing(tmp_path):
    (folder := tmp_path / "takes").write_text("in the way")
    first, *others = events_of(CHORDS)
    take = recorded(folder, [first])
    assert take.trouble.kind == "take-unwritten"
    folder.unlink()
    for event in others:
        take.add(event)
    take.close(5)
    assert take.trouble is None
    assert len(struck(spellwright.load(take.path))) == 16
