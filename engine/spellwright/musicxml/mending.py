"""Repairs to lengths and measures that break the standard, though other programs open them."""

from collections.abc import Sequence

from spellwright.base import limits
from spellwright.musicxml import elements
from spellwright.musicxml.attributes import QUARTERS
from spellwright.musicxml.elements import Element, number, words
from spellwright.musicxml.tree import Flaw

LONGEST_QUARTERS = 10_000
_MOST_ITEMS = 500  # Of a measure that is summed again for each note of no length.


def usable(duration: str | None, divisions: float) -> bool:
    value = number(duration)
    return value is not None and 0 <= value / divisions <= LONGEST_QUARTERS


def shape(note: Element) -> float:
    """The quarter notes that a note's type, dots and tuplet stand for; 0 without a type."""
    dots = min(len(note.findall("dot")), 8)
    quarters = QUARTERS.get(words(note.find("type")), 0) * (2 - 0.5**dots)
    actual = number(note.findtext("time-modification/actual-notes")) or 1
    normal = number(note.findtext("time-modification/normal-notes")) or 1
    return quarters * normal / actual if 0 < normal / actual < 100 else quarters


def divisions_by_shapes(measure: Element) -> float | None:
    """What a quarter note lasts, by the first note that has both a shape and a duration."""
    for note in measure.iterchildren("note"):
        duration, quarters = number(note.findtext("duration")), shape(note)
        if duration and duration > 0 and quarters:
            return duration / quarters
    return None


def supply_divisions(measures: list[Element]) -> bool:
    """State the divisions of a part that never does, unless they are the usual guess of 1."""
    if any(measure.find("attributes/divisions") is not None for measure in measures):
        return False
    divisions = next(filter(None, map(divisions_by_shapes, measures)), 1)
    if divisions != 1:
        opening = elements.around("attributes", elements.new("divisions", f"{divisions:g}"))
        elements.insert_at(measures[0], 0, opening)
    return divisions != 1


def advance_attributes(measures: list[Element]) -> float:
    """Put the first <divisions> ahead of the notes that need them. Returns them if they moved.

    Noteflight writes its first <attributes> after the upper staff.
    """
    stated = measures[0].find("attributes/divisions") if measures else None
    if stated is None or (late := stated.getparent()) is None:
        return 0
    earlier = list(late.itersiblings("note", "attributes", preceding=True))
    timed = [note for note in earlier if number(note.findtext("duration"))]
    if not timed or all(_duration(note) == shape(note) for note in timed):
        return 0
    if any(item.tag == "attributes" for item in earlier):
        elements.remove(stated)
        elements.insert_at(measures[0], 0, late := elements.new("attributes"))
        late.append(stated)
    else:
        elements.remove(late)
        elements.insert(measures[0], late, ("note", "forward", "direction", "harmony"))
    return number(stated.text) or 0


def restore(note: Element, divisions: float, metre: float) -> bool:
    """Give a note of no length that of its shape, if its voice lacks just that much."""
    length, measure = shape(note) * divisions, note.getparent()
    if (
        not length
        or note.find("chord") is not None
        or measure is None
        or len(measure) > _MOST_ITEMS
    ):
        return False
    others = sum(map(_duration, [*_voice(note, preceding=True), *_voice(note, preceding=False)]))
    if abs(others + length - metre) > 1e-6:
        return False
    _set(note, length)
    backup = next(note.itersiblings("backup"), None)
    if backup is not None and _duration(backup) == others:
        _set(backup, metre)
    return True


def repair(measure: Element, divisions: float, metre: float) -> None:
    """Replace each impossible duration. `metre` is the measure's due length in divisions."""
    for item in measure.iterchildren("note", "forward", "backup"):
        if item.find("duration") is None or usable(item.findtext("duration"), divisions):
            continue
        if item.tag == "backup":
            _set(item, _elapsed(item))
        elif item.find("chord") is not None and (before := _voice(item, preceding=True)):
            _set(item, _duration(before[0]))
        elif not _even_out(item, divisions, metre):
            others = [*_voice(item, preceding=True), *_voice(item, preceding=False)]
            rest_of_measure = metre - sum(_duration(other) for other in others)
            left = rest_of_measure if usable(str(rest_of_measure), divisions) else 0
            _set(item, shape(item) * divisions or left)


def _even_out(last: Element, divisions: float, metre: float) -> bool:
    """Finale rounds a tuplet's notes up, and takes the excess back in a negative last one.

    The notes then share what they last together.
    """
    total = _duration(last)
    if not -LONGEST_QUARTERS * divisions < total < 0 or not shape(last):
        return False
    before = _voice(last, preceding=True)
    run = [last]
    for note in before:
        if not shape(note) or _kind(note) != _kind(last):
            break
        run.append(note)
        total += _duration(note)
        if note.find("notations/tuplet[@type='start']") is not None:
            break
    whole = sum(map(_duration, [*before, last, *_voice(last, preceding=False)]))
    rounded = any(abs(_duration(note) - shape(note) * divisions) > 1e-6 for note in run[1:])
    if total <= 0 or not (rounded or whole == metre):
        return False
    quarters = sum(map(shape, run))
    for note in run:
        _set(note, total * shape(note) / quarters)
    return True


def _kind(note: Element) -> str:
    return note.findtext("time-modification/actual-notes") or words(note.find("type"))


def _voice(item: Element, *, preceding: bool) -> list[Element]:
    """What moves time on between the item and the next <backup>, the nearest first."""
    found = []
    for other in item.itersiblings("note", "forward", "backup", preceding=preceding):
        if other.tag == "backup":
            break
        if other.find("chord") is None and other.find("duration") is not None:
            found.append(other)
    return found


def _elapsed(backup: Element) -> float:
    return sum(map(_duration, _voice(backup, preceding=True)))


def _duration(item: Element) -> float:
    return number(item.findtext("duration")) or 0


def _set(item: Element, value: float) -> None:
    """Also for the other notes of its chord."""
    text = f"{value:.6f}".rstrip("0").rstrip(".")
    for note in (item, *item.itersiblings("note")):
        if note is not item and (item.tag != "note" or note.find("chord") is None):
            break
        for duration in note.iterchildren("duration"):
            duration.text = text


def fill_measures(parts: Sequence[Element]) -> list[list[Flaw]]:
    """Add an empty measure for each number that a part skips, as after a rest of several."""
    measures = [part.findall("measure") for part in parts]
    longest = max(measures, key=len, default=[])
    limits.check(len(longest) * len(parts), limits.STAFF_MEASURES, "measures in all its staves")
    return [
        _fill(own, list(map(_number, longest))) if 0 < len(own) < len(longest) else []
        for own in measures
    ]


def _fill(own: list[Element], numbers: list[str]) -> list[Flaw]:
    ahead = iter(enumerate(numbers))
    places = [next((at for at, number in ahead if number == _number(m)), -1) for m in own]
    if -1 in places:  # Its numbers are not the others', so they tell nothing.
        places = list(range(len(own)))
    flaws = []
    for measure, before, place in zip(own, [-1, *places], places, strict=False):
        for at in range(before + 1, place):
            empty = elements.new("measure", number=numbers[at])
            if not at and (opening := measure.find("attributes")) is not None:
                empty.append(opening)
            measure.addprevious(empty)
            flaws.append(Flaw(at, "missing-measure"))
    if places[-1] + 1 < len(numbers):
        flaws.append(Flaw(places[-1], "short-part"))
    return flaws


def _number(measure: Element) -> str:
    return measure.get("number", "").strip()
