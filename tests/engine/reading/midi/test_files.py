"""The kinds of MIDI file that people have, sound and unsound."""

import pytest

import spellwright
from spellwright import SpellwrightError
from spellwright.base import limits
from spellwright.reading.midi.chunks import is_midi
from tests.engine.transcription.midi_files import (
    END_OF_TRACK,
    chunk,
    header,
    line,
    meta,
    metre,
    midi,
    name,
    note,
    number,
    program,
    read,
    rhythm,
    score,
    struck,
    tempo,
    track,
)

SCALE = metre(4, 4) + line([60, 62, 64, 65])
SCALE_NOTES = [(0, 60), (1, 62), (2, 64), (3, 65)]


def test_type_0_is_split_by_channel():
    events = SCALE + program(73) + program(42, 1) + note(0, 4, 48, channel=1)
    root, _ = read(midi(events, file_type=0))
    assert root.xpath("//part-name/text()") == ["Flute", "Cello"]


def test_type_2_plays_its_patterns_in_turn():
    root, _ = read(midi(SCALE, line([67, 69]), file_type=2))
    assert struck(root) == [*SCALE_NOTES, (4, 67), (5, 69)]
    assert len(root.findall("part")) == 1


@pytest.mark.parametrize(
    "data",
    [
        b"RIFF\xff\0\0\0RMIDdata\xff\0\0\0" + midi(SCALE) + b"LIST\0\0\0\0",
        header() + chunk(b"XFIH", b"MTrk inside") + track(SCALE),
        midi(SCALE) + b"\0\x1a\x1a\x1a padding from a modem",
        chunk(b"MThd", b"\0\1\0\1\1\xe0\0\0") + track(SCALE),
        header() + b"MTrk\xff\xff\xff\xff" + track(SCALE)[8:],
        midi([(0, b"\xf0\3\x7e\xff\xf7"), (0, b"\xf8"), (0, b"\xf2\1\1"), *SCALE]),
    ],
    ids=["RIFF", "unknown chunk", "trailing bytes", "long header", "wrong length", "system events"],
)
def test_wrappers_and_extras_are_skipped(data):
    assert is_midi(data)
    root, warnings = read(data)
    assert (struck(root), warnings) == (SCALE_NOTES, [])


@pytest.mark.parametrize("file_name", ["song.MID", "song.kar", "song.musicxml"])
def test_midi_is_known_by_its_content(tmp_path, file_name):
    (tmp_path / file_name).write_bytes(midi(SCALE))
    assert spellwright.load(tmp_path / file_name).notes.midi.tolist() == [60, 62, 64, 65]


@pytest.mark.parametrize("data", [b"", b"<score-partwise/>", b"RIFF\0\0\0\0WAVEfmt MThd"])
def test_other_files_are_not_midi(data):
    assert not is_midi(data)


@pytest.mark.parametrize(
    "event",
    [
        meta(0x59, [256 - 18, 0], at=1),
        meta(0x59, [0, 255], at=1),
        [(1, b"\xb0\x07\xc8")],
        meta(0x51, [0, 0, 0], at=1),
        meta(0x51, [7], at=1),
        meta(0x58, [0, 2, 24, 8], at=1),
        meta(0x58, [4, 200, 24, 8], at=1),
    ],
    ids=["18 flats", "mode 255", "controller", "no tempo", "short tempo", "0 beats", "beat type"],
)
def test_an_impossible_event_is_dropped_with_a_warning(event):
    root, warnings = read(midi(SCALE + event))
    assert struck(root) == SCALE_NOTES
    assert len(warnings) == 1
    assert warnings[0].kind == "bad-event"


def test_a_truncated_file_keeps_what_it_has():
    root, warnings = read(midi(SCALE)[:-11])
    assert struck(root) == SCALE_NOTES[:3]
    assert warnings[0].kind == "cut-short"


def test_running_status_and_velocity_0():
    events = b"\0\x90\x3c\x50\x83\x60\x3c\0\0\xff\1\1x\0\x3e\x50\x87\x40\x3e\0"
    root, _ = read(header() + chunk(b"MTrk", events + END_OF_TRACK))
    assert (struck(root), rhythm(root)) == ([(0, 60), (1, 62)], "4 2 r4")


@pytest.mark.parametrize(("tempos", "seconds"), [([], 0.5), (tempo(100), 0.6)])
def test_smpte_time_goes_through_seconds(tempos, seconds):
    frames_25_of_40_ticks = 0xE728
    events = tempos + line([60, 62, 64, 65], step=seconds)
    root, warnings = read(header(division=frames_25_of_40_ticks) + track(events, ticks=1000))
    assert struck(root) == SCALE_NOTES
    assert warnings[0].kind == "smpte"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Flûte à bec", "latin-1"),
        ("Höchste Bläser", "latin-1"),
        ("フルート", "shift_jis"),
        ("主旋律", "shift_jis"),
        ("Głos <1> & ω", "utf-8"),
    ],
)
def test_track_names_in_any_encoding(text, encoding):
    root = score(name(text.encode(encoding)), name(text.encode(encoding)) + SCALE)
    assert root.findtext("work/work-title") == root.findtext(".//part-name") == text


@pytest.mark.parametrize("stated", [0, 9, 10])
def test_a_track_that_understates_its_length_is_read_whole(stated):
    short = b"MTrk" + stated.to_bytes(4) + track(SCALE)[8:]
    root, _ = read(header(2) + short + track(note(4, 1, 67)))
    assert struck(root) == [*SCALE_NOTES, (4, 67)]


def test_control_characters_leave_a_name():
    root = score([], name(b"\x01Lead\x1b\xef\xbf\xbfline\0junk") + SCALE)
    assert root.findtext(".//part-name") == "Lead line"


@pytest.mark.parametrize("placeholder", ["Track 1", "untitled", "Tempo Track", "  "])
def test_a_placeholder_is_no_title(placeholder):
    assert score(name(placeholder), SCALE).find("work") is None


def test_a_karaoke_file_has_its_title_in_a_text_event():
    root = score(name("Soft Karaoke") + meta(0x01, b"@TLullaby") + meta(0x01, b"@TAnon."), SCALE)
    assert root.findtext("work/work-title") == "Lullaby"


def test_notes_too_low_for_musicxml_are_raised_with_a_warning():
    root, warnings = read(midi(metre(4, 4) + line([2, 12])))
    assert struck(root) == [(0, 14), (1, 12)]
    assert warnings[0].kind == "notes-below-c0"


def test_the_first_instrument_is_no_title():
    root = score(name("Oboe") + SCALE, name("Horn") + line([55], channel=1))
    assert root.find("work") is None
    assert root.xpath("//part-name/text()") == ["Oboe", "Horn"]


@pytest.mark.parametrize(
    ("events", "expected"),
    [
        (note(0, 2, 60) + note(1, 2, 60), [(0, 60), (1, 60)]),
        (note(0, 1, 60) + note(0, 1, 60), [(0, 60), (0, 60)]),
        (note(0, 0, 60) + note(0, 2, 60) + note(1, 0, 62), [(0, 60), (0, 60), (1, 62)]),
        (note(0, 1, 60) * 6, [(0, 60)] * 6),
        (note(0, 1, 60)[1:] + note(2, 1, 62), [(2, 62)]),
    ],
    ids=["overlap", "unison", "zero length", "six at once", "stray note-off"],
)
def test_every_note_appears_once(events, expected):
    assert struck(score(events)) == expected


def test_a_missing_note_off_does_not_lengthen_later_notes():
    root, warnings = read(midi(metre(4, 4) + note(0, 1, 60)[:1] + line([62, 60, 62], start=1)))
    assert rhythm(root) == "4 4 4 4"
    assert warnings[0].kind == "never-released"


def test_all_notes_off_ends_a_note():
    assert rhythm(score([*note(0, 1, 60)[:1], (3, b"\xb0\x7b\0")])) == "2. r4"


def test_a_key_event_does_not_mislead(tmp_path):
    e_major = line([64, 66, 68, 69, 71, 73, 75, 76, 71, 68, 63, 64])
    (tmp_path / "e.mid").write_bytes(midi(meta(0x59, [0, 0]) + e_major))
    loaded = spellwright.load(tmp_path / "e.mid")
    assert set(spellwright.analyse(loaded, spellwright.Settings(algorithm="ps13b")).signatures) == {
        4
    }


def test_drums_get_a_percussion_staff():
    root, warnings = read(midi(SCALE, line([(35, 36), 38, 36, 38], channel=9)))
    assert struck(root) == SCALE_NOTES
    assert len(root.xpath("part[2][.//sign='percussion']//unpitched")) == 4
    assert warnings[0].kind == "drums"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (midi(metre(4, 4)), "no notes"),
        (midi(line([36, 38], channel=9)), "only drums"),
        (b"MThd\0\0", "cut short"),
        (header(), "cut short"),
        (b"SMF2CLIP\0\x40\0\0", "MIDI 2.0"),
        (header(division=0) + track(SCALE), "how long a beat is"),
    ],
)
def test_an_error_names_its_cause(data, cause):
    with pytest.raises(SpellwrightError, match=cause):
        read(data)


@pytest.mark.parametrize(
    ("data", "things"),
    [
        (header(division=1) + chunk(b"MTrk", number(2**28 - 1) + b"\x90\x3c\x50"), "measures"),
        (midi(note(4 * limits.MEASURES + 4, 1, 60)), "measures"),
        (midi(metre(1, 128) + note(1000, 1, 60)), "measures"),
        (midi(*[note(60_000, 1, 60) + program(40)] * 40), "in all its staves"),
        (midi(line([tuple(range(40, 90))], step=60_000)), "notes"),
        (midi(line([tuple(range(50, 74))], step=76_000)), "tied over"),
        (midi(metre(64, 1) + line([tuple(range(50, 74))], step=76_000)), "tied over"),
        (midi(*[note(60_000, 1, 60) + program(40)] * 10), "in all its staves"),
    ],
    ids=[
        "millions",
        "just over",
        "tiny measures",
        "many staves",
        "endless ties",
        "a held chord",
        "held in long measures",
        "empty staves",
    ],
)
def test_a_small_file_that_claims_a_huge_score_is_refused(data, things):
    with pytest.raises(SpellwrightError, match=f"too large.*{things}"):
        read(data)


@pytest.mark.parametrize(
    ("limit", "things"),
    [
        ("NOTES", "notes"),
        ("MIDI_BYTES", "bytes"),
        ("MIDI_EVENTS", "MIDI events"),
        ("MIDI_TRACKS", "tracks"),
        ("MIDI_SETTINGS", "changes"),
    ],
)
def test_a_large_file_is_refused(monkeypatch, limit, things):
    monkeypatch.setattr(limits, limit, 3)
    with pytest.raises(SpellwrightError, match=f"more than 3 {things}"):
        read(midi(*[SCALE] * 4))
