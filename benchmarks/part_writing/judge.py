"""The rules of part-writing, on music21 and none of Spellwright's own code.

The judge is told the chords and the voices, which the checker has to find. What teachers disagree
on, or the rules leave open, it calls `arguable`: no case of the benchmark holds any of that.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations, pairwise
from typing import NamedTuple

from music21 import interval, pitch, roman, voiceLeading

MISTAKES = (
    "parallel-fifths", "parallel-octaves", "doubled-leading-note", "doubled-seventh",
    "missing-third", "unresolved-seventh", "unresolved-leading-note", "spacing",
    "melodic-interval", "range",
)  # fmt: skip
DOUBTS = (
    "contrary-perfects", "hidden-perfects", "unequal-fifths", "crossing", "overlap",
    "false-relation", "six-four", "progression", "range by a step",
)  # fmt: skip
RANGES = {
    4: (("C4", "G5"), ("G3", "D5"), ("C3", "G4"), ("E2", "C4")),
    3: (("C4", "G5"), ("G3", "G4"), ("E2", "C4")),  # The middle may be an alto or a tenor.
    2: (("C4", "G5"), ("E2", "C4")),
}


class Note(NamedTuple):
    midi: int
    step: int
    name: str
    """As music21 writes it, without the octave."""

    def __str__(self) -> str:
        return f"{self.name}{(self.step - 1) // 7}"


class Chord(NamedTuple):
    key: str
    figure: str
    numeral: str
    """Without its figures, as `V` or `vii/ii`."""
    names: tuple[str, ...]
    """Root, third, fifth and any seventh."""
    bass: str
    leading: str | None
    seventh: str | None
    augmented_sixth: bool


class Fault(NamedTuple):
    rule: str
    at: int
    """The chord, or the later one of a connection."""
    voices: tuple[int, ...] = ()


Voicing = tuple[Note, ...]
"""From the top down."""


@dataclass
class Exercise:
    chords: list[Chord]
    lengths: list[float]
    metre: str
    upbeat: bool
    fermatas: set[int]
    voicings: list[Voicing] = field(default_factory=list)
    ornaments: dict[tuple[int, int, int], Note] = field(default_factory=dict)
    """By chord, half and voice: suspensions in half 0, passing notes and neighbours in half 1."""
    ties: set[tuple[int, int]] = field(default_factory=set)
    """The chords and voices at which a note is tied from the one before."""
    empty_measure: bool = False
    """Whether one ends the exercise, instead of a double bar."""

    def sounding(self, at: int, half: int) -> Voicing:
        return tuple(self.ornaments.get((at, half, v), n) for v, n in enumerate(self.voicings[at]))


@cache
def note(name: str) -> Note:
    made = pitch.Pitch(name)
    return Note(made.midi, made.diatonicNoteNum, made.name)


@cache
def chord(key: str, figure: str) -> Chord:
    made = roman.RomanNumeral(figure, key)
    names = tuple(p.name for p in (made.root(), made.third, made.fifth, made.seventh) if p)
    alone, sixth = made.romanNumeralAlone, made.isAugmentedSixth()
    leading = names[0] if alone == "vii" else names[1] if alone == "V" else None
    seventh = names[3] if names[3:] and not sixth else None
    numeral = alone + "".join(figure.partition("/")[1:])
    return Chord(key, figure, numeral, names, made.bass().name, leading, seventh, sixth)


@cache
def between(one: Note, other: Note, simple: bool = False) -> str:
    made = interval.Interval(*(pitch.Pitch(str(each)) for each in sorted((one, other))))
    return str(made.simpleName if simple else made.name)


@cache
def _motion(upper: Note, upper_to: Note, lower: Note, lower_to: Note) -> str:
    """The rule, if any, that two voices break in reaching a fifth or an octave."""
    before, after = between(upper, lower, True), between(upper_to, lower_to, True)
    if after not in ("P1", "P5") or upper.name == upper_to.name:
        return ""
    pair = voiceLeading.VoiceLeadingQuartet(*map(str, (upper, upper_to, lower, lower_to)))
    if before == after:
        if pair.contraryMotion():
            return "contrary-perfects"
        return "parallel-fifths" if after == "P5" else "parallel-octaves"
    if (before, after) == ("d5", "P5"):
        return "unequal-fifths"
    leaps = abs(upper.step - upper_to.step) > 1
    return "hidden-perfects" if leaps and pair.similarMotion() else ""


def _placing(notes: Voicing) -> Iterator[tuple[str, tuple[int, ...]]]:
    for v, (each, limits) in enumerate(zip(notes, RANGES[len(notes)], strict=True)):
        nearest = min(max(each, note(limits[0])), note(limits[1]))
        if nearest != each:
            far = (abs(each.step - nearest.step) > 1) + (abs(each.midi - nearest.midi) > 2)
            yield ("range by a step", "arguable", "range")[far], (v,)
    for v, (upper, lower) in enumerate(pairwise(notes)):
        if upper.midi < lower.midi:
            yield "crossing", (v, v + 1)
        if upper.midi - lower.midi > 12 and v + 2 < len(notes):
            yield "spacing", (v, v + 1)


@cache
def chord_faults(held: Chord, notes: Voicing) -> tuple[tuple[str, tuple[int, ...]], ...]:
    found, names = list(_placing(notes)), [each.name for each in notes]
    for rule, name in (("doubled-leading-note", held.leading), ("doubled-seventh", held.seventh)):
        if name and names.count(name) > 1:
            found.append((rule, tuple(v for v, each in enumerate(names) if each == name)))
    root, third, fifth = held.names[:3]
    if set(names) - set(held.names):
        found.append(("foreign note", ()))
    if held.augmented_sixth:
        if set(names) != set(held.names) or names.count(fifth) != 5 - len(held.names):
            found.append(("arguable", ()))
    elif len(notes) > 2:
        if third not in names:
            found.append(("missing-third", ()))
        no_fifth = fifth not in names and (names[-1] != root or third not in names)
        if root not in names or no_fifth:
            found.append(("arguable", ()))
        if len(notes) == 4 and names[-1] == fifth and not held.seventh and names.count(fifth) < 2:
            found.append(("six-four", ()))
    return tuple(found)


def _melody(work: Exercise, at: int, v: int) -> Iterator[str]:
    last, held = work.chords[at - 1 : at + 1]
    before, after = work.voicings[at - 1 : at + 1]
    earlier, start, end = work.voicings[max(at - 2, 0)][v], before[v], after[v]
    name, steps, semitones = between(start, end), end.step - start.step, end.midi - start.midi
    if name in ("A2", "A4") or (abs(steps) == 6 and name != "d7") or abs(steps) > 7:
        yield "melodic-interval"
    elif name[0] in "Ad" and steps and (name[0] == "A" or at + 1 == len(work.chords)):
        yield "arguable"
    came = start.step - earlier.step
    if came and between(earlier, start)[0] == "d" and (abs(steps) != 1 or came * steps > 0):
        yield "arguable"

    falls = steps == -1 and semitones < 0
    if start.name == last.seventh and not falls and start != end:
        twins = [w for w, each in enumerate(before) if w != v and each.name == start.name]
        if any(each.name == start.name for each in after):
            yield from ["arguable"] * (last.numeral != held.numeral)  # Else it is handed on.
        elif not any(after[w].step - before[w].step == -1 for w in twins):
            tenths = (last.figure, held.figure.upper(), steps) == ("V43", "I6", 1)
            if not (tenths and work.chords[at - 2].figure.upper() == "I"):
                yield "arguable" if tenths or last.numeral == held.numeral else "unresolved-seventh"
    if at > 1 and earlier == start and start.name == work.chords[at - 2].seventh and not falls:
        yield "arguable"

    rises, outer = (steps, semitones) == (1, 1), v in (0, len(after) - 1)
    if start.name == last.leading and outer and not rises and last.numeral != held.numeral:
        to_tonic = last.numeral == "V" and held.numeral.upper() in ("I", "VI")
        if not to_tonic or last.key != held.key:
            yield "arguable"
        elif not (falls and came == -1):
            yield "unresolved-leading-note"
    if last.augmented_sixth and abs(steps) > 1:
        yield "arguable"


def _connection(work: Exercise, at: int) -> Iterator[tuple[str, tuple[int, ...]]]:
    last, held = work.chords[at - 1 : at + 1]
    before, after = work.voicings[at - 1 : at + 1]
    bass = len(after) - 1
    for v in range(len(after)):
        yield from ((rule, (v,)) for rule in _melody(work, at, v))
    closes = at + 1 == len(work.chords) and (last.numeral, held.numeral.upper()) == ("V", "I")
    for v, w in combinations(range(len(after)), 2):
        rule, outer = _motion(before[v], after[v], before[w], after[w]), (v, w) == (0, bass)
        excused = {
            "contrary-perfects": outer and closes,
            "hidden-perfects": not outer or last.names[0] == held.names[0],
            "unequal-fifths": w != bass,
        }
        if rule and not excused.get(rule):
            yield "arguable" if last.augmented_sixth else rule, (v, w)
        uncrossed = before[v] >= before[w] and after[v] >= after[w]
        if w == v + 1 and uncrossed and (after[v] < before[w] or after[w] > before[v]):
            yield "overlap", (v, w)
    altered = {(a.name, b.name) for a in before for b in after if a.name[0] == b.name[0]}
    altered -= {(a.name, b.name) for a, b in zip(before, after, strict=True)}
    if any(a != b for a, b in altered) and last.figure != "N6":
        yield "false-relation", ()
    in_root_position = (before[-1].name, after[-1].name) == (last.names[0], held.names[0])
    backwards = last.numeral == "V" and held.numeral.upper() in ("IV", "II")
    if backwards and in_root_position and last.key == held.key:
        yield "progression", ()


def _stray_six_four(work: Exercise, at: int) -> bool:
    held, after = work.chords[at : at + 2]
    first, bass, last = (work.voicings[i][-1] for i in (max(at - 1, 0), at, at + 1))
    return (bass.name == held.names[2] and len(held.names) == 3) and not (
        bass.name == last.name == after.names[0]
        or (bass.step - first.step == last.step - bass.step in (-1, 0, 1))
        or held.numeral in (work.chords[at - 1].numeral, after.numeral)
    )


def faults_at(work: Exercise, at: int) -> Iterator[Fault]:
    """What shows once this chord is written, whatever follows it."""
    for rule, voices in chord_faults(work.chords[at], work.voicings[at]):
        yield Fault(rule, at, voices)
    if at:
        for rule, voices in _connection(work, at):
            yield Fault("arguable" if at - 1 in work.fermatas else rule, at, voices)
        if _stray_six_four(work, at - 1):
            yield Fault("six-four", at - 1)


def _ornament_faults(work: Exercise, at: int, half: int, v: int) -> Iterator[Fault]:
    """An ornament must be a textbook's, and add nothing to be remarked on."""
    before, notes, after = (work.sounding(*divmod(2 * at + half + i, 2)) for i in (-1, 0, 1))
    steps = ("m2", "M2")
    prepared = between(before[v], notes[v]) in steps if half else before[v] == notes[v]
    resolved = between(notes[v], after[v]) in steps and (half or after[v] < notes[v])
    consecutive = any(
        _motion(a[upper], b[upper], a[lower], b[lower]) not in ("", "hidden-perfects")
        for a, b in ((before, notes), (notes, after))
        for upper, lower in combinations(range(len(notes)), 2)
        if v in (upper, lower)
    )
    misplaced = any(v in voices for _, voices in _placing(notes))
    if not (prepared and resolved) or consecutive or misplaced:
        yield Fault("spoiled ornament", at, (v,))


def faults(work: Exercise) -> set[Fault]:
    found = {each for at in range(len(work.chords)) for each in faults_at(work, at)}
    return found.union(*(_ornament_faults(work, *place) for place in work.ornaments))
