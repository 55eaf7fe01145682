"""Reading the children of <attributes>, and tempo marks."""

import math
from functools import lru_cache

from spellwright.musicxml.elements import Element, number, words
from spellwright.musicxml.tree import Signature, Transposition
from spellwright.theory import keys

QUARTERS = {
    "maxima": 32.0,
    "long": 16.0,
    "breve": 8.0,
    "whole": 4.0,
    "half": 2.0,
    "quarter": 1.0,
    "eighth": 0.5,
    "16th": 0.25,
    "32nd": 0.125,
    "64th": 0.0625,
    "128th": 0.03125,
    "256th": 0.015625,
}
_MOST_FIFTHS = 14
_MOST_BEATS = 4096
_MOST_STAVES = 64
_WIDEST_TRANSPOSITION = 60


class OddValue(Exception):
    """Its arguments are a flaw's kind and value."""


def staff_number(element: Element) -> int | None:
    value = number(element.get("number"))
    return None if value is None else int(value)


@lru_cache(maxsize=_MOST_STAVES)
def read_staves(text: str | None) -> int:
    """A count of staves, or a staff's number."""
    staves = max(1, int(number(text) or 1))
    if staves > _MOST_STAVES:
        raise OddValue("many-staves", _MOST_STAVES)
    return staves


def read_signature(key: Element, tick: int) -> Signature:
    fifths = number(key.findtext("fifths"))
    if fifths is None and key.find("fifths") is not None:
        raise OddValue("unreadable-signature")
    if fifths is None:
        pairs = zip(key.findall("key-step"), key.findall("key-alter"), strict=False)
        alters = {(step.text or "").strip(): number(alter.text) or 0 for step, alter in pairs}
        return Signature(tick, staff_number(key), None, alters)
    if abs(fifths) > _MOST_FIFTHS:
        raise OddValue("far-signature", abs(fifths))
    mode = words(key.find("mode"))
    return Signature(tick, staff_number(key), int(fifths), keys.alters(int(fifths)), mode)


def read_metre(time: Element) -> tuple[int, int] | None:
    """Beats and beat type, with 3+2/8 and 3/8 + 1/4 both as 5/8. None if there is no metre."""
    groups = []
    for beats, beat_type in zip(time.findall("beats"), time.findall("beat-type"), strict=False):
        counts = [number(count) for count in (beats.text or "").split("+")]
        unit = number(beat_type.text)
        if unit is not None and not 1 <= unit <= _MOST_BEATS:
            raise OddValue("odd-beat-type", unit)
        if unit is None or None in counts:
            return None
        count = sum(count or 0 for count in counts)
        if not 0 <= count <= _MOST_BEATS:
            raise OddValue("odd-beats", count)
        groups.append((count, int(unit)))
    if not groups:
        return None
    shortest = max(unit for _, unit in groups)
    total = math.ceil(sum(count * shortest / unit for count, unit in groups))
    return (total, shortest) if total else None


def read_transposition(transpose: Element) -> Transposition:
    semitones = round(number(transpose.findtext("chromatic")) or 0)
    octaves = round(number(transpose.findtext("octave-change")) or 0)
    if max(abs(semitones), abs(12 * octaves)) > _WIDEST_TRANSPOSITION:
        raise OddValue("far-transposition")
    steps = number(transpose.findtext("diatonic"))
    fifths = None if steps is None else 7 * semitones - 12 * round(steps)
    if fifths is None or abs(fifths) > _MOST_FIFTHS:
        fifths = (7 * semitones + 6) % 12 - 6  # The plainest interval of that size.
    return Transposition(fifths, semitones + 12 * octaves)


def read_octave_shift(shift: Element) -> int | None:
    """The octaves that the notes sound above their place: 0 at a stop, None if it only goes on."""
    way = {"down": 1, "up": -1, "stop": 0}.get(shift.get("type", ""))
    return way and way * {15: 2, 22: 3}.get(int(number(shift.get("size")) or 8), 1)


def read_tempo(element: Element) -> float | None:
    """Quarter notes a minute, from a <sound> or a <direction>."""
    sound = element if element.tag == "sound" else element.find("sound")
    tempo = None if sound is None else number(sound.get("tempo"))
    if not tempo and (metronome := element.find("direction-type/metronome")) is not None:
        beat = QUARTERS.get(metronome.findtext("beat-unit") or "", 0)
        dotted = 1 if metronome.find("beat-unit-dot") is None else 1.5
        tempo = beat * dotted * (number(metronome.findtext("per-minute")) or 0)
    return tempo if tempo and 1 <= tempo <= 2000 else None
