"""Choose clefs and octave lines that keep the notes near the staff, changing seldom."""

from bisect import bisect_right
from functools import cache
from math import inf
from operator import add
from typing import NamedTuple

from spellwright.transcription.clefs import AWAY_COST, BASS, TREBLE, Clef, ledger_cost
from spellwright.transcription.music import QUARTER
from spellwright.transcription.notation.symbols import MeasureSymbols
from spellwright.transcription.timing.metre import MeasureMap, TimedMeasure, beat_edges

# Costs. A note two ledger lines out costs nothing, and one four lines out costs about 2.
_CLEF_CHANGE = 3.5
_OCTAVE_CHANGE = 4.0
_WITHIN_MEASURE = 1.5
"""A factor, since a change is easier to see at a barline."""
_UNDER_OCTAVE_LINE = {0: 0.0, 1: 0.5, -1: 1.6}
"""Pianists are used to ledger lines below the bass staff."""


class Register(NamedTuple):
    """A clef, with any octave line."""

    clef: Clef
    octave_line: int = 0
    """1 under an 8va, and -1 over an 8vb."""


class _Stretch(NamedTuple):
    """The music between two places where the register may change."""

    start: int
    at_barline: bool
    several_voices: bool
    outer: list[tuple[int, int]]
    """The lowest and highest note of each chord."""


def choose_registers(
    contents: list[MeasureSymbols],
    measures: MeasureMap,
    clefs: tuple[Clef, ...],
    octave_lines: bool,
) -> dict[int, Register]:
    """The register from each time at which it changes. The first of `clefs` is the usual one.

    This is the Viterbi algorithm, over too few states for the arrays of `networks.chain` to pay.
    """
    registers = [Register(clef) for clef in clefs]
    if octave_lines:
        registers += [
            each for each in (Register(TREBLE, 1), Register(BASS, -1)) if each.clef in clefs
        ]

    @cache
    def chord_costs(low: int, high: int) -> list[float]:
        return [
            max(ledger_cost(pitch - 12 * line, clef.middle) for pitch in (low, high))
            + AWAY_COST * (clef != clefs[0])
            + _UNDER_OCTAVE_LINE[line]
            for clef, line in registers
        ]

    # An octave line does not run on over an empty measure.
    empty = [inf if register.octave_line else 0.0 for register in registers]
    changes = {
        (at_barline, several): [
            [_change_cost(old, new, at_barline, several) for old in registers] for new in registers
        ]
        for at_barline in (True, False)
        for several in (True, False)
    }
    totals = [_change_cost(registers[0], register, True, False) / 2 for register in registers]
    stretches = _stretches(contents, measures)
    if not any(chord_costs(*chord)[0] for chord in {c for each in stretches for c in each.outer}):
        return {0: registers[0]}
    steps: list[list[int]] = []
    for _, at_barline, several, outer in stretches:
        ways = [list(map(add, totals, change)) for change in changes[at_barline, several]]
        least = list(map(min, ways))
        steps.append(list(map(list.index, ways, least)))
        costs = [chord_costs(low, high) for low, high in outer] or [empty]
        totals = list(map(sum, zip(least, *costs, strict=True)))
    state = totals.index(min(totals))
    chosen: dict[int, Register] = {}
    for (start, *_), step in zip(reversed(stretches), reversed(steps), strict=True):
        if step[state] != state or start == 0:
            chosen[start] = registers[state]
        state = step[state]
    return dict(reversed(chosen.items()))


def _change_cost(old: Register, new: Register, at_barline: bool, several_voices: bool) -> float:
    lines = abs(old.octave_line - new.octave_line)
    if lines and several_voices and not at_barline:
        return inf  # Programs apply an octave line in file order, which is voice by voice.
    cost = _CLEF_CHANGE * (old.clef != new.clef) + _OCTAVE_CHANGE * lines / 2
    return cost if at_barline else cost * _WITHIN_MEASURE


def _stretches(contents: list[MeasureSymbols], measures: MeasureMap) -> list[_Stretch]:
    stretches: list[_Stretch] = []
    for index, (content, measure) in enumerate(zip(contents, measures, strict=True)):
        if index and not any(contents[index - 1 : index + 2]):
            continue  # Amid empty measures there is nothing to choose by.
        cuts = [measure.start, *_cuts(content, measure)]
        inside = [_Stretch(cut, cut == measure.start, len(content) > 1, []) for cut in cuts]
        for symbols in content.values():
            for symbol in symbols:
                if chord := symbol.chord:
                    outer = inside[bisect_right(cuts, symbol.start) - 1].outer
                    outer.append((chord.pitches[0], chord.pitches[-1]))
                    if symbol.length >= QUARTER:  # So that a few long notes can earn a change.
                        outer.append(outer[-1])
        stretches += inside
    return stretches


def _cuts(content: MeasureSymbols, measure: TimedMeasure) -> list[int]:
    """Where the register may change in mid-measure: between beats, with nothing held over."""
    if not content:
        return []
    first, *others = content.values()
    held = [(s.start, s.end) for symbols in others for s in symbols if s.chord]
    edges = beat_edges(measure.span)
    cuts, beat = [], 0
    for symbol in first:
        if chord := symbol.chord:
            time = symbol.start
            before, beat = beat, bisect_right(edges, time - measure.start)
            free = chord.start == time and symbol.beams[:1] in ((), ("begin",))
            in_tuplet = symbol.tuplet and symbol.tuplet_start != time
            if 0 < before < beat and free and not in_tuplet:
                cuts += [time] * all(end <= time or start >= time for start, end in held)
    return cuts
