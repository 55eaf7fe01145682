"""Notes that are scattered over channels or tracks, and keys that are no notes."""

import pytest

from spellwright.reading.midi.events import read_piece
from spellwright.transcription.music import QUARTER
from tests.engine.transcription.midi_files import (
    controls,
    line,
    metre,
    midi,
    name,
    note,
    parts,
    program,
    read,
    score,
    struck,
)

TUNE = [67, 69, 71, 72, 74, 76, 78, 79, 78, 76, 74, 72]


def zone(manager, members, at=0):
    return controls([(101, 0), (100, 6), (6, members)], manager, at)


def spread(channels):
    """The tune, with the channels taken in turn."""
    return [note(at, 1, pitch, channels[at % len(channels)]) for at, pitch in enumerate(TUNE)]


def one_track(channels):
    return [event for events in spread(channels) for event in events]


@pytest.mark.parametrize(
    "tracks",
    [
        pytest.param([zone(15, 7) + program(73, 15) + one_track(range(8, 15))], id="upper zone"),
        pytest.param([zone(0, 15) + program(73), *spread(range(1, 16))], id="track a channel"),
        pytest.param([zone(0, 15) + program(73), one_track([1, 9])], id="set up elsewhere"),
        pytest.param([zone(0, 2) + program(73) + one_track([1, 2]) + zone(0, 0, 12)], id="ended"),
    ],
)
def test_an_mpe_zone_is_one_part(tracks):
    assert parts(score(*tracks)) == [("Flute", 12)]


def test_two_zones_and_a_channel_outside_them_stay_apart():
    lower = zone(0, 3) + program(73) + one_track([1, 2, 3])
    upper = zone(15, 3) + program(40, 15) + one_track([14, 13, 12])
    root = score(lower + upper + line([36], channel=9))
    assert parts(root) == [("Flute", 12), ("Violin", 12), ("Drums", 0)]


def test_an_mpe_track_leaves_the_other_tracks_alone():
    lead = zone(0, 15) + program(73) + one_track(range(1, 16))
    root = score(lead, program(42, 1) + line([48], channel=1), line([36], channel=9))
    assert parts(root) == [("Flute", 12), ("Cello", 1), ("Drums", 0)]


def test_a_chord_in_mpe_is_a_chord():
    root = score(zone(0, 15) + note(0, 4, 60, 1) + note(0, 4, 64, 2) + note(0, 4, 67, 3))
    assert len(root.xpath("//chord")) == 2


def test_mpe_that_is_not_declared_is_one_part():
    root, warnings = read(midi(one_track(range(1, 16))))
    assert parts(root) == [("Piano", 12)]
    assert warnings[0].kind == "channels-in-turn"


def test_five_singers_in_one_track_stay_five_parts():
    voices = [program(52, c) + line([72 - 5 * c, 74 - 5 * c] * 2, channel=c) for c in range(5)]
    assert len(parts(score([event for voice in voices for event in voice]))) == 5


def test_tracks_named_for_their_pitch_are_one_part_beside_the_others():
    bells = [
        name(pitch_name) + program(14) + note(at, 1, pitch)
        for at, (pitch_name, pitch) in enumerate({"C5": 72, "D#5": 75, "G5": 79}.items())
    ]
    root = score([], *bells, program(42, 1) + line([48], channel=1))
    assert parts(root) == [("Tubular Bells", 3), ("Cello", 1)]


def test_a_track_for_each_pitch_may_count_through_channel_10():
    tracks = [program(4, n) + note(n, 1, 60 + n, channel=n) for n in range(12)]
    assert parts(score(*tracks)) == [("Electric Piano", 12)]


def test_players_who_hold_one_chord_stay_apart():
    assert len(parts(score(*[program(57) + note(0, 4, pitch) for pitch in (48, 52, 55)]))) == 3


@pytest.mark.parametrize(
    ("music", "switches"),
    [
        pytest.param(program(40) + line(TUNE), line([24, 26], step=4), id="held"),
        pytest.param(program(73) + line(TUNE), line([24] * 12, gate=0.02), id="before each note"),
        pytest.param(program(43) + line([28, 33, 38, 43]), note(0, 1, 96), id="above a bass"),
        pytest.param(name("Violin") + line(TUNE), note(0, 1, 25), id="no program"),
        pytest.param(line(TUNE), note(0, 1, 12) + note(4, 1, 0), id="below any piano"),
        pytest.param(line(TUNE), line([24, 27], step=4, gate=0.005), id="taps, unknown instrument"),
    ],
)
def test_keyswitches_are_left_out_with_a_warning(music, switches):
    root, warnings = read(midi(metre(4, 4), music + switches))
    assert struck(root) == struck(score(music))
    assert [warning.kind for warning in warnings] == ["keyswitches"]


def test_a_track_of_keyswitches_is_left_out():
    root = score([], name("Keyswitches") + line([24, 25]), name("Flute keyswitch") + line(TUNE))
    assert parts(root) == [("Flute keyswitch", 12)]


@pytest.mark.parametrize(
    "events",
    [
        pytest.param(line(TUNE) + note(0, 4, 24), id="a piano's lone bass note"),
        pytest.param(line(TUNE) + note(0, 0.125, 24), id="the same, staccato"),
        pytest.param(program(40) + line(TUNE) + line([31] * 12), id="a bass line"),
        pytest.param(program(42) + line([36, 43, 43, 43, 88]), id="a cello's harmonic"),
        pytest.param(program(33) + line([23, 35, 35, 35, 35]), id="a fifth string"),
    ],
)
def test_real_notes_far_from_the_others_stay(events):
    assert len(struck(score(events))) == sum(data[0] == 0x90 for _, data in events)


def test_velocities_and_the_sustain_pedal_are_read():
    pedal = [(0.5, 127), (0.75, 90), (2, 10), (3, 64)]
    events = line(TUNE[:4]) + [e for at, value in pedal for e in controls([(64, value)], at=at)]
    (stream,) = read_piece(midi(events), None, []).streams
    assert stream.pedals == [(QUARTER // 2, 2 * QUARTER), (3 * QUARTER, 4 * QUARTER)]
    assert [note.velocity for note in stream.notes] == [80] * 4
