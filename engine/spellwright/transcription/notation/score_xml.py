"""Write the parts as a MusicXML document.

`reading/draft` writes MusicXML too, but element by element and in fractions, which takes nine
times as long for each note as this text does, and would add a third to a whole run.
"""

from collections import defaultdict
from itertools import pairwise
from math import gcd
from typing import NamedTuple

from spellwright.musicxml.elements import Element
from spellwright.musicxml.parsing import parse_xml
from spellwright.transcription.clefs import Clef
from spellwright.transcription.music import QUARTER, MidiPiece, Sound
from spellwright.transcription.notation.note_xml import NoteWriter, escape
from spellwright.transcription.notation.registers import Register
from spellwright.transcription.notation.symbols import VALUES, MeasureSymbols
from spellwright.transcription.timing.metre import MeasureMap, TimedMeasure, beat_edges, beat_length
from spellwright.transcription.timing.time_map import DEFAULT_TEMPO
from spellwright.transcription.voices.instruments import (
    DRUM_CHANNEL,
    OTHER_EFFECT,
    Pitching,
    abbreviation,
)
from spellwright.transcription.voices.parts import MidiPart

_VOICES_TO_A_STAFF = 4

_LASTING_MEASURES = 4
_MARKED_RATIO = 1.15
"""A change of tempo that is shorter or smaller than these is rubato."""


class WrittenStaff(NamedTuple):
    """All that is written on one staff."""

    contents: list[MeasureSymbols]
    registers: dict[int, Register]
    """By the time at which each starts."""


def write_score(
    piece: MidiPiece,
    measures: MeasureMap,
    parts: list[tuple[MidiPart, list[WrittenStaff]]],
    words: dict[int, str],
) -> Element:
    """`words` stand over the top part, by the index of their measure."""
    lengths = {
        symbol.length
        for _, staves in parts
        for staff in staves
        for content in staff.contents
        for symbols in content.values()
        for symbol in symbols
    }
    unit = gcd(QUARTER, *lengths, *{measure.span.length for measure in measures})
    tempos = _tempo_xml(piece.tempos, measures, piece.first_onset, unit)
    for index, text in words.items():
        mark = f'<direction-type><words font-weight="bold">{text}</words></direction-type>'
        tempos[index] = f'<direction placement="above">{mark}</direction>{tempos.get(index, "")}'
    title = f"<work><work-title>{escape(piece.title)}</work-title></work>" * bool(piece.title)
    if piece.composer:
        creator = f'<creator type="composer">{escape(piece.composer)}</creator>'
        title += f"<identification>{creator}</identification>"
    channels = _channels([part for part, _ in parts])
    names = [
        _score_part(part, f"P{number}", channels[number - 1], len(parts) == 1)
        for number, (part, _) in enumerate(parts, 1)
    ]
    xml = [f'<score-partwise version="4.0">{title}<part-list>{"".join(names)}</part-list>']
    for number, (part, staves) in enumerate(parts, 1):
        xml += _part(part, f"P{number}", staves, measures, unit, tempos if number == 1 else {})
    return parse_xml("".join([*xml, "</score-partwise>"]).encode())


def _channels(parts: list[MidiPart]) -> list[int]:
    """Those of the file, except that the drums and nothing else play on General MIDI's channel."""
    used = {part.channel for part in parts if part.sound is not Sound.DRUMS} | {DRUM_CHANNEL}
    spare = min(set(range(16)) - used, default=0)
    moved = [spare if part.channel == DRUM_CHANNEL else part.channel for part in parts]
    return [
        DRUM_CHANNEL if part.sound is Sound.DRUMS else channel
        for part, channel in zip(parts, moved, strict=True)
    ]


def _score_part(part: MidiPart, part_id: str, channel: int, alone: bool) -> str:
    name = escape(part.name)
    short = (
        "" if alone else f"<part-abbreviation>{escape(abbreviation(part.name))}</part-abbreviation>"
    )
    numbered = part.sound is not Sound.DRUMS and part.program != OTHER_EFFECT
    program = f"<midi-program>{part.program + 1}</midi-program>" * numbered
    sounds = {
        f"{part_id}-I{key}": f"{program}<midi-unpitched>{key + 1}</midi-unpitched>"
        for key in part.places
    } or {f"{part_id}-I1": program}
    instruments = [
        f'<score-instrument id="{key}"><instrument-name>{name}</instrument-name></score-instrument>'
        for key in sounds
    ]
    route = f"<midi-channel>{channel + 1}</midi-channel>"
    instruments += [
        f'<midi-instrument id="{key}">{route}{sound}</midi-instrument>'
        for key, sound in sounds.items()
    ]
    content = f"<part-name>{name}</part-name>{short}{''.join(instruments)}"
    return f'<score-part id="{part_id}">{content}</score-part>'


def _part(
    part: MidiPart,
    part_id: str,
    staves: list[WrittenStaff],
    measures: MeasureMap,
    unit: int,
    tempos: dict[int, str],
) -> list[str]:
    writers = [
        _StaffWriter(staff, number, part, part_id, unit) for number, staff in enumerate(staves, 1)
    ]
    first_played = next((at for at, content in enumerate(staves[-1].contents) if content), 0)
    xml = [f'<part id="{part_id}">']
    for index, measure in enumerate(measures):
        implicit = ' implicit="yes"' * measure.is_pickup
        xml.append(f'<measure number="{index + (not measures[0].is_pickup)}"{implicit}>')
        attributes = ""
        if index == 0 or measure.metre != measures[index - 1].metre:
            beats, beat_type = measure.metre
            attributes = f"<time><beats>{beats}</beats><beat-type>{beat_type}</beat-type></time>"
        if index == 0:
            key = "<key><fifths>0</fifths></key>" * part.pitched
            count = f"<staves>{len(staves)}</staves>" * (len(staves) > 1)
            attributes = f"<divisions>{QUARTER // unit}</divisions>{key}{attributes}{count}"
        attributes += "".join([writer.clef_at(measure.start) for writer in writers])
        if index == 0 and part.pitching:
            attributes += _transpose(part.pitching)
        xml += [_attributes(attributes), tempos.get(index, "")]
        if index == first_played and part.ringing:
            mark = f'<words font-style="italic">{part.ringing}</words>'
            xml.append(
                f'<direction placement="below"><direction-type>{mark}</direction-type>'
                f"{writers[-1].tag}</direction>"
            )
        voices = [voice for writer in writers for voice in writer.voices(index, measure)]
        xml.append(
            f"<backup><duration>{measure.span.length // unit}</duration></backup>".join(voices)
        )
        if index == len(measures) - 1:
            xml.append('<barline location="right"><bar-style>light-heavy</bar-style></barline>')
        xml.append("</measure>")
    return [*xml, "</part>"]


def _transpose(pitching: Pitching) -> str:
    """From the written pitch to the sounding one."""
    octaves = int(pitching.semitones / 12)
    return (
        f"<transpose><diatonic>{7 * octaves - pitching.steps}</diatonic>"
        f"<chromatic>{12 * octaves - pitching.semitones}</chromatic>"
        f"{f'<octave-change>{-octaves}</octave-change>' * bool(octaves)}</transpose>"
    )


def _attributes(content: str) -> str:
    return f"<attributes>{content}</attributes>" if content else ""


class _StaffWriter:
    """Writes one staff's measures in order, keeping track of its clef and octave line."""

    def __init__(
        self, staff: WrittenStaff, number: int, part: MidiPart, part_id: str, unit: int
    ) -> None:
        self.staff = staff
        self.number = number
        self.tag = f"<staff>{number}</staff>" * (len(part.staves) > 1)
        first = (number - 1) * _VOICES_TO_A_STAFF + 1
        self.writers = [
            NoteWriter(unit, voice, self.tag, part_id, part.places)
            for voice in range(first, first + _VOICES_TO_A_STAFF)
        ]
        self.clef: Clef | None = None
        self.octave_line = 0

    def clef_at(self, time: int) -> str:
        register = self.staff.registers.get(time)
        if register is None or register.clef == self.clef:
            return ""
        self.clef = clef = register.clef
        number = f' number="{self.number}"' * bool(self.tag)
        line = f"<line>{clef.line}</line>" * bool(clef.line)
        octave = f"<clef-octave-change>{clef.octave}</clef-octave-change>" * bool(clef.octave)
        return f"<clef{number}><sign>{clef.sign}</sign>{line}{octave}</clef>"

    def voices(self, index: int, measure: TimedMeasure) -> list[str]:
        registers = self.staff.registers
        voices: list[str] = []
        for number, symbols in self.staff.contents[index].items():
            write = self.writers[number].symbol
            xml = []
            for symbol in symbols:
                if symbol.start in registers and not voices:
                    xml.append(self._change(symbol.start))
                xml.append(write(symbol))
            voices.append("".join(xml))
        voices = voices or [self.writers[0].measure_rest(measure.span.length)]
        if index == len(self.staff.contents) - 1:
            voices[-1] += self._end_octave_line(0)
        elif measure.end in registers:
            voices[-1] += self._end_octave_line(registers[measure.end].octave_line)
        return voices

    def _change(self, time: int) -> str:
        line = self.staff.registers[time].octave_line
        xml = self._end_octave_line(line) + _attributes(self.clef_at(time))
        if line != self.octave_line:
            self.octave_line = line
            xml += self._octave_shift("down" if line > 0 else "up")
        return xml

    def _end_octave_line(self, following: int) -> str:
        if self.octave_line in (0, following):
            return ""
        xml = self._octave_shift("stop")
        self.octave_line = 0
        return xml

    def _octave_shift(self, kind: str) -> str:
        placement = "above" if self.octave_line > 0 else "below"
        shift = f'<octave-shift type="{kind}" size="8" number="{self.number}"/>'
        return (
            f'<direction placement="{placement}"><direction-type>{shift}</direction-type>'
            f"{self.tag}</direction>"
        )


def _tempo_xml(
    tempos: dict[int, float], measures: MeasureMap, first_note: int, unit: int
) -> dict[int, str]:
    """What stands at the start of each measure of the top part, by the measure's index."""
    by_beat = {0: DEFAULT_TEMPO}
    for time, tempo in sorted(tempos.items()):
        if time < measures[-1].end:
            by_beat[0 if time <= first_note else _nearest_beat(time, measures)] = tempo
    by_beat.pop(measures[-1].end, None)
    pairs = pairwise([(0, 0.0), *by_beat.items()])
    changes = [(time, tempo) for (_, before), (time, tempo) in pairs if tempo != before]
    xml: dict[int, str] = defaultdict(str)
    printed = 0.0
    untils = [time for time, _ in changes[1:]] + [measures[-1].end]
    for (time, tempo), until in zip(changes, untils, strict=True):
        index = measures.index_at(time)
        offset = (time - measures[index].start) / unit
        lasting = measures.index_at(until) - index >= _LASTING_MEASURES
        new = not printed / _MARKED_RATIO < tempo < printed * _MARKED_RATIO
        sound = f'<sound tempo="{tempo:.2f}"'
        if time == 0 or (lasting and new and not offset):
            printed = tempo
            mark = _metronome(tempo, measures[index])
            xml[index] += f'<direction placement="above">{mark}{sound}/></direction>'
        else:
            xml[index] += (
                f"{sound}><offset>{round(offset)}</offset></sound>" if offset else f"{sound}/>"
            )
    return xml


def _nearest_beat(time: int, measures: MeasureMap) -> int:
    measure = measures.at(time)
    return measure.start + min(
        beat_edges(measure.span), key=lambda edge: abs(measure.start + edge - time)
    )


def _metronome(tempo: float, measure: TimedMeasure) -> str:
    beat = beat_length(measure.metre)
    beat = beat if beat in VALUES else QUARTER
    name, dots = VALUES[beat]
    return (
        f"<direction-type><metronome><beat-unit>{name}</beat-unit>{'<beat-unit-dot/>' * dots}"
        f"<per-minute>{max(1, round(tempo * QUARTER / beat))}</per-minute>"
        "</metronome></direction-type>"
    )
