"""Tiny MIDI files spelled out byte by byte, and a shorthand for what is written from them."""

from benchmarks.written import read_written
from spellwright.reading.midi.events import read_midi
from spellwright.transcription.options import MidiOptions

TICKS = 480
END_OF_TRACK = b"\0\xff\x2f\0"
_VALUES = {"breve": 0, "whole": 1, "half": 2, "quarter": 4, "eighth": 8}
_STEPS = {"C": 0, "D": 2, "E": 4, "F": 5, "G": 7, "A": 9, "B": 11}


def number(value):
    data = [value & 0x7F]
    while value := value >> 7:
        data.insert(0, value & 0x7F | 0x80)
    return bytes(data)


def note(start, length, pitch, channel=0):
    """Times are in quarter notes, as they are for every event here."""
    on, off = bytes([0x90 | channel, pitch, 80]), bytes([0x80 | channel, pitch, 0])
    return [(start, on), (start + length, off)]


def line(pitches, step=1, start=0, gate=1, channel=0):
    """Evenly spaced notes. A tuple is a chord, and None a rest."""
    return [
        event
        for index, chord in enumerate(pitches)
        for pitch in (chord if isinstance(chord, tuple) else [chord] * (chord is not None))
        for event in note(start + index * step, step * gate, pitch, channel)
    ]


def meta(kind, data, at=0):
    return [(at, bytes([0xFF, kind]) + number(len(data)) + bytes(data))]


def metre(beats, beat_type, at=0):
    return meta(0x58, [beats, beat_type.bit_length() - 1, 24, 8], at)


def tempo(quarters_a_minute, at=0):
    return meta(0x51, round(60e6 / quarters_a_minute).to_bytes(3), at)


def name(text):
    return meta(0x03, text.encode() if isinstance(text, str) else text)


def program(value, channel=0, at=0):
    return [(at, bytes([0xC0 | channel, value]))]


def controls(pairs, channel=0, at=0):
    return [(at, bytes([0xB0 | channel, *pair])) for pair in pairs]


def exclusive(hexadecimal, at=0):
    data = bytes.fromhex(hexadecimal) + b"\xf7"
    return [(at, b"\xf0" + number(len(data)) + data)]


def chunk(kind, data):
    return kind + len(data).to_bytes(4) + data


def header(tracks=1, file_type=1, division=TICKS):
    return chunk(b"MThd", file_type.to_bytes(2) + tracks.to_bytes(2) + division.to_bytes(2))


def track(events, ticks=TICKS):
    data, now = [], 0
    for tick, event in sorted(((round(at * ticks), e) for at, e in events), key=lambda e: e[0]):
        data += [number(tick - now), event]
        now = tick
    return chunk(b"MTrk", b"".join(data) + END_OF_TRACK)


def midi(*tracks, file_type=1):
    return header(len(tracks), file_type) + b"".join(track(events) for events in tracks)


def read(data, **options):
    """The score and its warnings. Every score that a test reads must add up."""
    root, warnings, *_ = read_midi(data, MidiOptions(**options))
    assert read_written(root).faults == []
    return root, list(warnings)


def score(*tracks, **options):
    return read(midi(*tracks), **options)[0]


def struck(root):
    return sorted((float(onset), pitch) for onset, pitch in read_written(root).notes)


def parts(root):
    """Each part's name, with the number of its pitched notes."""
    names = root.xpath("//part-name/text()")
    counts = [
        len(part.xpath(".//note[pitch][not(tie/@type='stop')]")) for part in root.iter("part")
    ]
    return list(zip(names, counts, strict=True))


def metres(root):
    """Each time signature with the number of its measure."""
    return [
        (int(measure.get("number")), f"{time.findtext('beats')}/{time.findtext('beat-type')}")
        for measure in root.find("part")
        for time in measure.iter("time")
    ]


def rhythm(root, voice=1):
    """Such as `4. 8~ | 8t r4t`: values with dots, t for a tuplet, ~ a tie, r a rest, g a grace."""
    measures = []
    for measure in root.find("part"):
        words = []
        for element in measure.xpath(f"note[voice={voice}][not(chord)][not(@print-object)]"):
            kind = element.findtext("type", "whole")
            words.append(
                "r" * (element.find("rest") is not None)
                + "g" * (element.find("grace") is not None)
                + str(_VALUES.get(kind, kind[:-2]))
                + "." * len(element.findall("dot"))
                + "t" * (element.find("time-modification") is not None)
                + "~" * (element.find("tie[@type='start']") is not None)
            )
        measures.append(" ".join(words))
    return " | ".join(measures)


def pitches(root, condition):
    """The MIDI numbers of the noteheads that meet an XPath condition, in file order."""
    return [
        12 * (int(pitch.findtext("octave")) + 1)
        + _STEPS[pitch.findtext("step")]
        + int(pitch.findtext("alter", 0))
        for pitch in root.xpath(f"//note[{condition}]/pitch")
    ]
