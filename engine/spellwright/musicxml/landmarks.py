"""What a score shows of its phrases and harmony: swing, fermatas, barlines, symbols and modes."""

from collections.abc import Sequence

from spellwright.model.notes import ChordSymbol
from spellwright.musicxml import concert
from spellwright.musicxml.elements import words
from spellwright.musicxml.tree import TICKS, Part

_DOUBLE_BARS = {"light-light", "light-heavy", "heavy-light", "heavy-heavy"}
_FIRST_NUMBERS = ("0", "1")


def swung_measures(parts: Sequence[Part]) -> list[int]:
    """Those from a "Swing" over the top part until a "Straight"."""
    swung, swinging = [], False
    for index, measure in enumerate(parts[0].measures):
        for text in measure.element.iterfind("direction/direction-type/words"):
            swinging = {"swing": True, "straight": False}.get(words(text).lower(), swinging)
        swung += [index] * swinging
    return swung


def fermatas(parts: Sequence[Part], starts: Sequence[int]) -> tuple[float, ...]:
    ticks = {
        start + head.tick
        for part in parts
        for start, measure in zip(starts, part.measures, strict=False)
        for head in measure.heads
        if head.fermata and not head.silent
    }
    return tuple(tick / TICKS for tick in sorted(ticks))


def barlines(
    parts: Sequence[Part], numbers: Sequence[str], signatures: Sequence[int]
) -> dict[str, tuple[int, ...]]:
    """The fields of `Measures` that barlines give."""
    double_bars, repeats, fresh_starts = set(), set(), set()
    for part in parts:
        for index, measure in enumerate(part.measures):
            for barline in measure.element.iterchildren("barline"):
                location = barline.get("location", "right")
                following = index + (location != "left")
                if location == "middle" or following == len(numbers):
                    continue
                style = words(barline.find("bar-style"))
                if barline.find("repeat") is not None:
                    repeats.add(following)
                elif style in _DOUBLE_BARS:
                    double_bars.add(following)
                    if style == "light-heavy" or signatures[following] != signatures[following - 1]:
                        fresh_starts.add(following)
    for start in double_bars | repeats:
        # This is all that MusicXML keeps of a section break.
        if numbers[start] in _FIRST_NUMBERS and numbers[start - 1] not in _FIRST_NUMBERS:
            fresh_starts.add(start)
    found = {"double_bars": double_bars, "repeats": repeats, "fresh_starts": fresh_starts - {0}}
    return {name: tuple(sorted(measures)) for name, measures in found.items()}


def chord_symbols(
    parts: Sequence[Part], starts: Sequence[int], signatures: Sequence[int]
) -> tuple[ChordSymbol, ...]:
    """One symbol an onset: where several parts give one, the highest part's."""
    found: dict[int, ChordSymbol] = {}
    for part in parts:
        for start, signature, measure in zip(starts, signatures, part.measures, strict=False):
            for harmony in measure.harmonies:
                fifths = concert.fifths_to_concert(
                    harmony, measure.fifths(harmony.staff), signature
                )
                tick = start + harmony.tick
                found.setdefault(tick, concert.concert_symbol(harmony, tick / TICKS, fifths))
    return tuple(found[tick] for tick in sorted(found))


def stated_modes(parts: Sequence[Part], starts: Sequence[int]) -> tuple[tuple[float, str], ...]:
    """Where the <mode> of the top pitched staff changes."""
    found, last = [], ""
    for part in [each for each in parts if each.pitched][:1]:
        for start, measure in zip(starts, part.measures, strict=False):
            signature = measure.signature(1)
            if (mode := signature.mode if signature else "") != last:
                found.append((start / TICKS, last := mode))
    return tuple(found)
