"""Keep the rests of one voice clear of the notes, stems and rests of the others."""

from bisect import bisect_right
from math import ceil

from spellwright.transcription.clefs import staff_step
from spellwright.transcription.music import EIGHTH, QUARTER
from spellwright.transcription.notation.registers import Register
from spellwright.transcription.notation.symbols import MeasureSymbols, Symbol, beam_groups, flags
from spellwright.transcription.timing.metre import MeasureMap, TimedMeasure, beat_edges
from spellwright.transcription.voices.instruments import DrumPlace
from spellwright.transcription.voices.separation import LOWER

# Heights are in lines and spaces above the middle line.
_HEAD, _STEM = 2, 8
"""How far a chord reaches past its outer note, allowing for either spelling of that note."""
_FURTHEST = 14
"""Beyond this a rest would seem to belong to the next staff, and is better left out."""


def place_rests(
    contents: list[MeasureSymbols],
    measures: MeasureMap,
    registers: dict[int, Register],
    places: dict[int, DrumPlace],
) -> None:
    """Hide each rest among several voices, or give it a place. `places` are those of drums."""
    times = list(registers)
    for content, measure in zip(contents, measures, strict=True):
        if len(content) < 2:
            continue
        top = min(content.keys() - {LOWER})
        edges = {measure.start + edge for edge in beat_edges(measure.span)}
        for number, symbols in content.items():
            for rest in (symbol for symbol in symbols if symbol.chord is None):
                # An added voice shows only the rests that complete a beat or a tuplet.
                whole_beats = rest.tuplet is None and {rest.start, rest.end} <= edges
                rest.hidden = number != top and (number != LOWER or whole_beats)
        opening = registers[times[bisect_right(times, measure.start) - 1]]
        for number, side in ((top, 1), (LOWER, -1)):
            rests = [s for s in content.get(number, ()) if s.chord is None and not s.hidden]
            others = _other_voices(content, number, measure) if rests else []
            for rest in rests:
                register = registers[times[bisect_right(times, rest.start) - 1]]
                # Programs differ on whether a new clef holds for the voices that follow it.
                if register.clef == opening.clef or number == min(content):
                    _place(rest, side, others, register, places, len(content) > 2)


def _other_voices(content: MeasureSymbols, own: int, measure: TimedMeasure) -> list[list[Symbol]]:
    """Their printed rests one by one, and their notes as they are beamed."""
    voices = [symbols for number, symbols in content.items() if number != own]
    rests = [[s] for symbols in voices for s in symbols if s.chord is None and not s.hidden]
    return rests + [beamed for symbols in voices for beamed in beam_groups(symbols, measure)]


def _place(
    rest: Symbol,
    side: int,
    others: list[list[Symbol]],
    register: Register,
    places: dict[int, DrumPlace],
    among_three: bool,
) -> None:
    """`side` is 1 for a rest above the other voices, and -1 for one below."""
    middle, own = int(staff_step(register.clef.middle)), _reach(rest, -side)
    distance = 0.0
    for beamed in others:
        meeting = [other for other in beamed if other.start < rest.end and rest.start < other.end]
        if not meeting:
            continue
        # Stems reach to their beam, which clears the furthest note under it.
        towards = beamed[0].stem == ("up" if side > 0 else "down")
        if towards and among_three and len(beamed) > 1:
            rest.hidden = True  # An engraver may draw that beam anywhere, to clear the third voice.
            return
        chords = [other.chord for other in (beamed if towards else meeting) if other.chord]
        steps = [_step(key, register, places) - middle for chord in chords for key in chord.pitches]
        outer = max((side * step for step in steps), default=0)
        distance = max(distance, outer + (_STEM if towards else _HEAD) + own)
    lines = 2 * ceil(distance / 2)  # A rest keeps its shape only if it moves by whole spaces.
    rest.hidden = lines > _FURTHEST
    rest.step = middle + side * lines


def _step(key: int, register: Register, places: dict[int, DrumPlace]) -> float:
    if places:
        letter, octave, _ = places[key]
        return 7 * (octave + 1) + "CDEFGAB".index(letter)
    return staff_step(key - 12 * register.octave_line)


def _reach(rest: Symbol, side: int) -> int:
    """How far its sign reaches up (`side` 1) or down from its place."""
    if rest.value >= 2 * QUARTER:
        return 1 + (side > 0)
    if rest.value > EIGHTH * 3 // 2:
        return 3
    # The flags are added below and above in turn.
    return 2 + 2 * ((flags(rest.value) - (side > 0)) // 2)
