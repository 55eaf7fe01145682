"""Held fingers and the pedal make no extra voices, ties or rests, and rests keep clear."""

import random

import pytest

from benchmarks.midi.pages import rests_and_collisions
from tests.engine.transcription.midi_files import (
    controls,
    line,
    metre,
    note,
    pitches,
    program,
    rhythm,
    score,
)

EIGHTHS = " | ".join(["8 8 8 8 8 8 8 8"] * 4)
FIGURE = [43, 50, 55, 59, 62, 59, 55, 50]
TUNE = line([79, 78, 76, 74] * 2, 2)


def voices(root):
    return sorted(set(root.xpath("//note[pitch]/voice/text()")))


def played(notes, seed=0):
    """Each is a start, a length and a pitch."""
    chance = random.Random(seed)
    return [
        event
        for start, length, pitch in notes
        for event in note(max(0, start + chance.gauss(0, 0.02)), length, pitch)
    ]


def ringing(figure):
    """Four measures in which each note lasts until the barline, or until it is struck again."""
    notes = []
    for at, pitch in enumerate(figure):
        again = [*figure[at + 1 :], pitch].index(pitch) + 1
        notes += [(4 * measure + at / 2, again / 2, pitch) for measure in range(4)]
    return [event for each in sorted(notes) for event in note(*each)]


def test_a_ringing_accompaniment_is_one_line_in_the_left_hand():
    root = score(metre(4, 4) + TUNE + ringing(FIGURE))
    assert voices(root) == ["1", "5"]
    assert rhythm(root, voice=5) == EIGHTHS
    assert root.xpath("//words/text()") == ["con Ped."]


def test_a_guitar_is_told_to_let_ring():
    root = score(metre(4, 4) + program(25) + ringing(FIGURE))
    assert (voices(root), rhythm(root)) == (["1"], EIGHTHS)
    assert root.xpath("//words/text()") == ["let ring"]


@pytest.mark.parametrize("quantised", [False, True])
def test_fingers_that_linger_make_no_second_voice(quantised):
    chance = random.Random(2)
    figure = [48, 52, 55, 60] * 24
    notes = [(at / 2, chance.uniform(0.45, 1.4), pitch) for at, pitch in enumerate(figure)]
    events = [event for each in notes for event in note(*each)] if quantised else played(notes)
    root = score(metre(4, 4) + events)
    assert voices(root) == ["1"]
    assert rhythm(root).startswith(EIGHTHS)


def test_a_held_bass_under_a_moving_line_keeps_its_voice():
    notes = [(at / 2, 0.48, [55, 57, 59, 57][at % 4]) for at in range(32)]
    root = score(metre(4, 4) + played(notes + [(at, 3.9, 43) for at in range(0, 16, 4)]))
    assert (rhythm(root), rhythm(root, voice=2)) == (EIGHTHS, "1 | 1 | 1 | 1")


def test_keys_let_go_under_the_pedal_make_no_rests():
    events = metre(4, 4) + played([(2 * at, 0.55, 72 + at) for at in range(8)])
    assert "r" in rhythm(score(events))
    for at in range(0, 16, 2):
        events += controls([(64, 127)], at=at + 0.2) + controls([(64, 0)], at=at + 2)
    root = score(events)
    assert rhythm(root) == "2 2 | 2 2 | 2 2 | 2 2"
    assert root.xpath("//words/text()") == ["con Ped."]


def test_a_hymn_has_two_parts_on_each_staff():
    chords = [(48, 60, 64, 67), (43, 59, 62, 67), (45, 60, 64, 69), (41, 60, 65, 69)] * 4
    root = score(line(chords))
    assert pitches(root, "staff=2") == [pitch for chord in chords for pitch in chord[:2]]


@pytest.mark.parametrize("seed", range(4))
def test_no_rest_touches_another_voice(seed):
    chance, events = random.Random(seed), metre(4, 4) + program(73)
    for low in (60, 68, 76):
        time = 0
        while time < 32:
            length = chance.choice([0.25, 0.5, 1, 2])
            events += note(time, length, low + chance.randrange(8)) * (chance.random() < 0.7)
            time += length
    root = score(events)
    rests, collisions = rests_and_collisions(root)
    assert rests > 5
    assert collisions == 0


@pytest.mark.parametrize("overlap", [0.05, 0.1, 0.2, 0.3])
@pytest.mark.parametrize("step", [1, 1 / 2, 1 / 3, 1 / 4])
def test_a_line_whose_notes_all_overlap_is_written_as_if_none_did(step, overlap):
    tune = [65, 67, 69, 70, 72, 70, 69, 67, 65, 64, 62, None] * 2
    slurred = score(program(64) + line(tune, step, gate=1 + overlap / step))
    assert voices(slurred) == ["1"]
    assert rhythm(slurred) == rhythm(score(program(64) + line(tune, step)))


def test_notes_that_overlap_by_a_share_of_their_length_are_one_line():
    starts, lengths = [0, 2, 2.25, 2.5, 3, 4, 6, 6.25, 6.5, 7], [2, 0.25, 0.25, 0.5, 1] * 2
    notes = zip(starts, lengths, [72, 74, 76, 77, 79] * 2, strict=True)
    root = score(program(40) + [e for at, long, key in notes for e in note(at, 1.1 * long, key)])
    assert (voices(root), rhythm(root)) == (["1"], "2 16 16 8 4 | 2 16 16 8 4")


def test_two_quick_voices_that_take_turns_are_no_legato_line():
    upper, lower = line([76, 77, 79, 77] * 4, 0.5), line([67, 69] * 8, 0.5, start=0.25)
    assert voices(score(program(40) + upper + lower)) == ["1", "2"]
