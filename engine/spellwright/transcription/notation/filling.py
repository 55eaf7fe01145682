"""Cut a staff's voices into measures of notes and rests, with ties, tuplets, stems and words."""

from bisect import bisect_left
from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from spellwright.transcription.music import MidiNote, StemChord
from spellwright.transcription.notation.symbols import (
    MeasureSymbols,
    Symbol,
    beam_groups,
    note_values,
    set_beams,
)
from spellwright.transcription.timing.metre import MeasureMap, TimedMeasure
from spellwright.transcription.timing.rhythm import QuantisedVoice, Tuplet
from spellwright.transcription.voices.separation import LOWER, UPPER

_NUMBERED_TUPLETS = 4
"""In an unbroken run of like tuplets, only the first few need their number."""


class _Share(NamedTuple):
    """What one voice has in one measure."""

    chords: list[StemChord]
    tuplets: list[tuple[int, Tuplet]]


def fill_measures(
    voices: list[QuantisedVoice], measures: MeasureMap, drums: bool
) -> list[MeasureSymbols]:
    contents: list[MeasureSymbols] = [{} for _ in measures]
    for number, voice in enumerate(voices):
        for index, share in _shares(voice, measures).items():
            contents[index][number] = _symbols(share, measures[index])
    if measures[0].is_pickup and not contents[0]:
        contents[0][UPPER] = _symbols(_Share([], []), measures[0])
    for content, measure in zip(contents, measures, strict=True):
        for number, symbols in content.items():
            for beamed in beam_groups(symbols, measure):
                set_beams(beamed, measure)
                if len(content) > 1 or drums:
                    _set_stems(beamed, number, content)
    for number in (number for number, voice in enumerate(voices) if voice.tuplets):
        _mark_tuplets([symbol for content in contents for symbol in content.get(number, ())])
    return contents


def _shares(voice: QuantisedVoice, measures: MeasureMap) -> dict[int, _Share]:
    shares: dict[int, _Share] = defaultdict(lambda: _Share([], []))
    index = 0
    for chord in voice.chords:
        if chord.start >= measures[index].end:
            index = measures.index_at(chord.start)
        shares[index].chords.append(chord)
        while chord.end > measures[index].end and index + 1 < len(measures):
            index += 1
            shares[index].chords.append(chord)
    for start, tuplet in voice.tuplets.items():
        if (index := measures.index_at(start)) in shares:
            shares[index].tuplets.append((start, tuplet))
    return shares


def _symbols(share: _Share, measure: TimedMeasure) -> list[Symbol]:
    stretches: list[tuple[int, int, StemChord | None]] = []
    time, measure_end = measure.start, measure.end
    for chord in share.chords:
        if chord.start > time:
            stretches.append((time, chord.start, None))
        time = min(chord.end, measure_end)
        stretches.append((max(chord.start, measure.start), time, chord))
    if time < measure_end:
        stretches.append((time, measure_end, None))
    symbols: list[Symbol] = []
    for start, end, sounding in stretches:
        if share.tuplets:
            symbols += _among_tuplets(start, end, sounding, share.tuplets, measure)
            continue
        for value in note_values(
            measure.span, start - measure.start, end - measure.start, sounding is None
        ):
            symbols.append(Symbol(start, value, value, sounding))
            start += value
    return symbols


def _among_tuplets(
    start: int,
    end: int,
    chord: StemChord | None,
    tuplets: list[tuple[int, Tuplet]],
    measure: TimedMeasure,
) -> list[Symbol]:
    touched = [
        (at, tuplet)
        for at, tuplet in tuplets
        if at < start < at + tuplet.length or at < end < at + tuplet.length
    ]
    edges = {edge for at, tuplet in touched for edge in (at, at + tuplet.length)}
    symbols = []
    for time, until in pairwise([start, *sorted(e for e in edges if start < e < end), end]):
        for at, tuplet in touched:
            if at <= time < at + tuplet.length:
                inner = tuplet.written(time - at), tuplet.written(until - at)
                for value in note_values(tuplet.inner, *inner, chord is None):
                    symbols.append(Symbol(time, tuplet.sounding(value), value, chord, tuplet, at))
                    time += symbols[-1].length
                break
        else:
            for value in note_values(
                measure.span, time - measure.start, until - measure.start, chord is None
            ):
                symbols.append(Symbol(time, value, value, chord))
                time += value
    return symbols


def _set_stems(beamed: list[Symbol], number: int, content: MeasureSymbols) -> None:
    stem = "down" if number == LOWER else "up"
    if number not in (UPPER, LOWER):
        # A middle voice turns its stems towards the side that has more room.
        stem = "up" if _room(beamed, content, UPPER) > _room(beamed, content, LOWER) else "down"
    for symbol in beamed:
        symbol.stem = stem


def _room(beamed: list[Symbol], content: MeasureSymbols, neighbour: int) -> float:
    gaps = (
        abs(symbol.chord.height - other.chord.height)
        for symbol in beamed
        for other in content.get(neighbour, ())
        if symbol.chord and other.chord and other.start < symbol.end and symbol.start < other.end
    )
    return min(gaps, default=128)


def _mark_tuplets(symbols: list[Symbol]) -> None:
    """Bracket a tuplet only if no beam shows its extent."""
    tuplets: dict[int, list[Symbol]] = defaultdict(list)
    for symbol in symbols:
        if symbol.tuplet:
            tuplets[symbol.tuplet_start].append(symbol)
    run, previous = 0, None
    for members in tuplets.values():
        first, last = members[0], members[-1]
        beamed = all(member.beams for member in members)
        even = beamed and len({member.value for member in members}) == 1
        continues = previous and previous.end == first.start and previous.tuplet == first.tuplet
        run = run + 1 if even and continues else 0
        previous = last if even else None
        first.tuplet_mark = (
            "bracket" if not beamed else "number" if run < _NUMBERED_TUPLETS else "none"
        )
        last.ends_tuplet = True


def place_syllables(notes: list[MidiNote], voices: list[QuantisedVoice]) -> None:
    """The syllable of a note that became a grace note goes to its main note."""
    for note in sorted((note for note in notes if note.syllable), key=lambda note: note.start):
        chord = _written_chord(note, voices)
        if note.syllable:
            earlier = chord.syllable
            chord.syllable = earlier.followed_by(note.syllable) if earlier else note.syllable


def _written_chord(note: MidiNote, voices: list[QuantisedVoice]) -> StemChord:
    def remoteness(chord: StemChord) -> tuple[bool, int]:
        holds_it = any(note.pitch in pitches for pitches in (chord.pitches, *chord.graces))
        return not holds_it, abs(chord.start - note.start)

    near: list[StemChord] = []
    for voice in voices:
        index = bisect_left(voice.chords, note.start, key=lambda chord: chord.start)
        near += voice.chords[max(0, index - 1) : index + 1]
    return min(near, key=remoteness)
