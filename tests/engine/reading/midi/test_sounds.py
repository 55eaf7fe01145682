"""Which notes are pitched, and which instrument plays them."""

import pytest

from tests.engine.transcription.midi_files import (
    controls,
    exclusive,
    line,
    meta,
    metre,
    midi,
    name,
    parts,
    program,
    read,
    rhythm,
    score,
    struck,
)

FLUTE = program(73) + line([72, 74, 76, 77])
GM, GS, XG = "7e 7f 09 01", "41 10 42 12 40 00 7f 00 41", "43 10 4c 00 00 7e 00"


def gs(address_and_value, at=0):
    data = bytes.fromhex(f"40 {address_and_value}")
    return exclusive(f"41 10 42 12 {data.hex()} {-sum(data) % 128:02x}", at)


def bank(number, channel, patch=0, at=0):
    return controls([(0, number)], channel, at) + program(patch, channel, at)


def pitched_on(channel, setup):
    """The onsets of the pitched ones among four notes, with the setup in another track."""
    root = score(setup, FLUTE, line([48, 50, 52, 53], channel=channel))
    return [onset for onset, pitch in struck(root) if pitch < 60]


@pytest.mark.parametrize(
    ("channel", "setup"),
    [
        pytest.param(1, gs("12 15 01"), id="GS part 2"),
        pytest.param(15, gs("1f 15 02"), id="GS part 16"),
        pytest.param(10, gs("1a 15 02") + bank(0, 10), id="GS with bank 0"),
        pytest.param(10, gs("1a 15 02") + exclusive(GS), id="a reset comes first"),
        pytest.param(15, gs("10 02 0f"), id="the GS drum part hears channel 16"),
        pytest.param(10, gs("1a 14 00 01"), id="two GS values in one message"),
        pytest.param(3, exclusive(XG) + exclusive("43 10 4c 08 03 07 03"), id="XG part mode"),
        pytest.param(3, exclusive("43 10 4c 08 03 01 7f 00 00"), id="XG bank by exclusive"),
        pytest.param(3, exclusive(XG) + bank(126, 3), id="XG effects kit"),
        pytest.param(3, exclusive(XG) + bank(64, 3, 48), id="XG effects voice"),
        pytest.param(3, bank(127, 3), id="XG kit with no reset"),
        pytest.param(3, bank(120, 3)[::-1], id="bank just after its program"),
        pytest.param(3, program(116, 3), id="taiko"),
        pytest.param(3, bank(121, 3, 123), id="GM2 birds"),
        pytest.param(9, bank(0, 9, 16), id="bank 0 with no reset"),
        pytest.param(9, exclusive(GS) + bank(0, 9, 16), id="bank 0 under GS"),
        pytest.param(9, exclusive(XG) + program(16, 9), id="XG with no bank"),
    ],
)
def test_unpitched(channel, setup):
    assert pitched_on(channel, setup) == []


@pytest.mark.parametrize(
    ("channel", "setup"),
    [
        pytest.param(9, gs("10 15 00"), id="GS normal part"),
        pytest.param(9, exclusive(XG) + bank(0, 9, 42), id="bank 0 under XG"),
        pytest.param(3, exclusive(GS) + bank(127, 3, 48), id="the MT-32 bank of GS"),
        pytest.param(3, controls([(0, 127)], 3), id="a bank with no program"),
        pytest.param(3, program(114, 3), id="steel drums"),
        pytest.param(3, exclusive("41 10 42 12 40 14"), id="a message cut short"),
    ],
)
def test_pitched(channel, setup):
    assert pitched_on(channel, setup) == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("channel", "setup", "onsets"),
    [
        (3, gs("14 15 01", at=1) + gs("14 15 00", at=3), [0, 3]),
        (3, bank(120, 3) + bank(121, 3, at=2), [2, 3]),
        (3, bank(127, 3) + bank(0, 3, at=2), [2, 3]),
        (3, program(40, 3) + program(126, 3, at=3), [0, 1, 2]),
        (3, gs("14 15 01") + exclusive(GM, at=2), [2, 3]),
        (9, bank(121, 9) + bank(120, 9, at=1), [0]),
    ],
)
def test_a_channel_may_change_in_mid_file(channel, setup, onsets):
    assert pitched_on(channel, setup) == onsets


def test_each_port_has_its_own_channels():
    second = meta(0x21, [1])
    root = score(
        gs("11 15 01") + program(0),
        second + program(42),
        line([36, 38]),
        second + line([48, 50]),
    )
    assert parts(root) == [("Cello", 2), ("Drums", 0)]


def test_tracks_that_share_a_channel_keep_their_own_sounds():
    root = score(bank(120, 0) + line([36, 38]), FLUTE, program(115) + line([60, 72]))
    assert parts(root) == [("Flute", 4), ("Woodblock", 0), ("Drums", 0)]
    assert root.xpath("part[2]//display-step/text()") == ["A", "C"]


def test_a_file_of_nothing_but_effects_opens_with_a_warning():
    root, warnings = read(midi(metre(4, 4) + program(123) + line([60])))
    assert struck(root) == [(0, 60)]
    assert warnings[0].kind == "only-unpitched"


def test_names_stand_in_for_the_programs_of_a_file_made_for_samplers():
    tracks = {"Violin I": 76, "Violin II": 67, "Violas": 60, "Hi-Hat": 42, "Steel Drums": 70}
    root, warnings = read(midi(metre(4, 4), *[name(n) + line([p] * 2) for n, p in tracks.items()]))
    assert parts(root) == [*((n, 2) for n in tracks if n != "Hi-Hat"), ("Drums", 0)]
    assert root.findtext("part[3]//sign") == "C"
    assert (warnings[0].kind, warnings[0].facts) == ("drums-by-name", {"part": "Hi-Hat"})


def test_a_name_alone_never_refuses_a_file():
    assert len(struck(score([], name("Drums") + line([36, 38])))) == 2


def test_an_orchestra_that_counts_through_channel_10_keeps_that_part():
    root, warnings = read(midi(FLUTE, name("Horn 2") + program(60, 9) + line([55], channel=9)))
    assert parts(root) == [("Flute", 4), ("Horn 2", 1)]
    assert warnings[0].kind == "pitched-by-name"


def test_an_instrument_name_event_names_the_part():
    root = score(name("Air") + meta(0x04, b"Piccolo") + FLUTE)
    assert (root.findtext("work/work-title"), parts(root)) == ("Air", [("Piccolo", 4)])
    assert parts(score(meta(0x04, b"SC-88 Port A") + FLUTE)) == [("Flute", 4)]


@pytest.mark.parametrize(
    "down_a_tone", [controls([(101, 0), (100, 2), (6, 62)], 1), gs("12 16 3e")], ids=["RPN", "GS"]
)
def test_a_transposed_channel_is_written_as_it_sounds(down_a_tone):
    clarinet = down_a_tone + program(71, 1) + line([62, 66], channel=1)
    root, warnings = read(midi(FLUTE, clarinet))
    assert [pitch for _, pitch in struck(root) if pitch < 70] == [60, 64]
    assert warnings[0].kind == "tuned-apart"


def test_a_transposed_soloist_is_written_as_played():
    root, warnings = read(midi(controls([(101, 0), (100, 2), (6, 62)]) + line([62])))
    assert struck(root) == [(0, 62)]
    assert warnings[0].kind == "tuned-whole"


def test_data_for_another_parameter_transposes_nothing():
    vibrato = controls([(101, 0), (100, 2), (6, 64), (99, 1), (98, 8), (6, 70)], 1)
    assert (0, 48) in struck(score(FLUTE, vibrato + line([48], channel=1)))


def test_a_change_of_mode_ends_a_note():
    assert rhythm(score(line([60])[:1] + controls([(126, 1)], at=3))) == "2. r4"
