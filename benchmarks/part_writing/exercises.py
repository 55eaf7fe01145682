"""Textbook progressions, voiced by search so that the judge finds no fault, or just one."""

from dataclasses import replace
from functools import cache
from itertools import cycle, product
from random import Random

from music21 import key as keys

from benchmarks.part_writing import judge
from benchmarks.part_writing.judge import Chord, Exercise, Fault, Note, Voicing, note

KEYS = "C G D A E B F# F B- E- A- D- a e b f# c# g# d g c f b-"
# Chords alternate strong and weak. Major comes first, then minor. `5:` is the key on that degree.
OPENINGS = (
    "I I6, I V6 I I6, I viio6 I6 I, I V43 I6 I, I V64 I6 I, I IV64 I I6, I V65 I vi, I V V42 I6,"
    "I ii42 V65 I, I V vi I6, I iii IV I, I IV viio6 I, I6 V43 I vi, I V6 vi I6, I V7 vi I6,"
    "I IV I6 I, I vi ii V I I6, I V65 V7 I, I IV I64 IV6 V65 I",
    "i i6, i V6 i i6, i viio6 i6 i, i V43 i6 i, i V64 i6 i, i iv64 i i6, i V65 i VI, i V V42 i6,"
    "i iiø42 V65 i, i V VI i6, i viio7 i i6, i III iv i, i6 V43 i VI, i iv VII III, i v6 iv6 V i i",
)
CLOSES = (
    "IV V I, ii6 V7 I, ii65 V I, ii7 V7 I, ii V I, IV ii I64 V7 I, IV ii6 V V7 I, IV V I IV I,"
    "ii6 V65/V I64 V I, V65/ii ii I64 V7 I, V42/IV IV6 I64 V I, V43/vi vi ii6 V7 I,"
    "IV viio7/V V V7 I, IV iv I64 V7 I, bVI iiø65 I64 V7 I, vi V7/V V V7 I, IV6 Ger65 I64 V I",
    "iv V i, iio6 V7 i, iiø65 V i, iv iio6 i64 V7 i, VI iv V V7 i, iv V7 I, iv N6 i64 V7 i,"
    "N6 V i, iv6 Ger65 i64 V7 i, V65/iv iv i64 V i, iv viio7/V i64 V7 i, iv6 It6 V V7 i",
)
PAUSES = (
    "IV ii6 V, ii6 V65/V V, IV V7 vi, ii6 V vi, IV ii6 I64 V7 vi, vi 5:ii6 5:I64 5:V7 5:I,"
    "vi 5:V65 5:I 5:IV 5:V 5:V7 5:I, ii 6:iio6 6:i64 6:V7 6:i",
    "i iv6 V, iv iio6 V, iv V7 VI, iv6 It6 V, VI Fr43 V, iv 3:ii6 3:I64 3:V7 3:I, iv 3:V7 3:I",
)
FAULTY_OPENINGS = {
    "progression": ("I V IV I, I V ii V I I6", "i V iv i"),
    "six-four": ("I V64 vi I6, I IV64 ii6 V I I6, I V64 I6 I", "i V64 VI i6, i iv64 i i6"),
    "unequal-fifths": ("I viio I I6", "i viio i i6"),
}
OF_CONNECTIONS = (
    "parallel-fifths", "parallel-octaves", "contrary-perfects", "hidden-perfects",
    "unequal-fifths", "overlap",
)  # fmt: skip
METRES = (
    ("4/4", 1, 1), ("4/4", 1, 1), ("4/4", 2, 2), ("2/2", 2, 2), ("2/4", 1, 1), ("3/4", 2, 1),
    ("3/4", 1, 1), ("3/2", 4, 2), ("6/8", 1.5, 1.5),
)  # fmt: skip
"""With the lengths of a strong and a weak chord."""
SEARCH_STEPS = 1500
PLANTING_TRIES = 200
WHIM = 6
"""How many semitones of extra motion a voicing may have, and still be tried first."""
STRAY = 5
"""How many semitones a planted note may lie outside its voice's range."""


def measure_length(metre: str) -> float:
    beats, unit = metre.split("/")
    return 4 * int(beats) / int(unit)


@cache
def _scale(key: str) -> tuple[str, ...]:
    return tuple(each.name for each in keys.Key(key).pitches[:7])


def _chord(key: str, token: str) -> Chord:
    degree, _, figure = token.rpartition(":")
    if degree:
        key = _scale(key)[int(degree) - 1]
        key = key.lower() if degree == "6" else key
    return judge.chord(key, figure)


def _plan(rng: Random, rule: str) -> Exercise:
    key, (metre, strong, weak) = rng.choice(KEYS.split()), rng.choice(METRES)
    work = Exercise([], [], metre, rng.random() < 0.2, set())
    if work.upbeat:
        work.chords, work.lengths = [_chord(key, rng.choice(["V", "Ii"[key.islower()]]))], [weak]
    for ending in rng.choice([[CLOSES], [CLOSES], [PAUSES], [PAUSES, CLOSES]]):
        choices = FAULTY_OPENINGS.get(rule, OPENINGS), ending
        tokens = " ".join(rng.choice(each[key.islower()].split(",")) for each in choices).split()
        if (metre, strong) == ("3/4", 1) and any("64" in each for each in tokens):
            return _plan(rng, rule)  # They would fall on the wrong beats.
        lengths = [length for length, _ in zip(cycle((strong, weak)), tokens[1:])]
        work.lengths += [*lengths, measure_length(metre) - sum(lengths) % measure_length(metre)]
        work.chords += [_chord(key, each) for each in tokens]
        if rng.random() < 0.5:
            work.fermatas.add(len(work.chords) - 1)
    return work


@cache
def _choices(held: Chord, parts: int, stray: int = 0) -> list[list[Note]]:
    return [
        [
            each
            for name in (held.names if v + 1 < parts else [held.bass])
            for each in (note(f"{name}{octave}") for octave in range(1, 7))
            if note(low).midi - stray <= each.midi <= note(high).midi + stray
        ]
        for v, (low, high) in enumerate(judge.RANGES[parts])
    ]


def _is_plain(held: Chord, notes: Voicing) -> bool:
    """Whether the notes show the chord that is meant."""
    names = {each.name for each in notes}
    if len(notes) == 2:
        consonances = ["m3", "M3", "m6", "M6"] + ["P1", "P5"] * (held.bass == held.names[0])
        return judge.between(*notes, True) in consonances
    return held.seventh in (None, *names)


@cache
def _voicings(held: Chord, parts: int) -> list[Voicing]:
    ordered = (n for n in product(*_choices(held, parts)) if list(n) == sorted(n, reverse=True))
    return [n for n in ordered if _is_plain(held, n) and not judge.chord_faults(held, n)]


def _search(work: Exercise, parts: int, rng: Random, steps: list[int], allowed: str) -> bool:
    at = len(work.voicings)
    if at == len(work.chords):
        return True

    def motion(notes: Voicing) -> float:
        before = work.voicings[-1] if at else notes
        moved = sum(abs(a.midi - b.midi) for a, b in zip(before, notes, strict=True))
        return moved + WHIM * (rng.random() + parts - len({each.name for each in notes}))

    for notes in sorted(_voicings(work.chords[at], parts), key=motion)[:20]:
        if not steps:
            break
        steps.pop()
        work.voicings.append(notes)
        sound = all(each.rule == allowed for each in judge.faults_at(work, at))
        if sound and _search(work, parts, rng, steps, allowed):
            return True
        work.voicings.pop()
    return False


def voiced(rng: Random, parts: int, allowed: str = "") -> Exercise:
    """An exercise that breaks no rule, unless its chords break the one `allowed`."""
    while True:
        work = _plan(rng, allowed)
        if parts == 2 and any(c.augmented_sixth or "64" in c.figure for c in work.chords):
            continue
        if _search(work, parts, rng, list(range(SEARCH_STEPS)), allowed):
            return work


def planted(rng: Random, parts: int, rule: str) -> tuple[Exercise, set[Fault]]:
    """An exercise with that fault at one chord, and no other."""
    for _ in range(PLANTING_TRIES):
        work = voiced(rng, parts, rule if rule in FAULTY_OPENINGS else "")
        for at in rng.sample(range(len(work.chords)), len(work.chords)):
            if found := _spoil(work, at, rule, rng):
                return work, found
    raise ValueError(f"No exercise in {parts} parts has a place for {rule}.")


def _spoil(work: Exercise, at: int, rule: str, rng: Random) -> set[Fault]:
    """Changes up to two notes of a chord, if that makes the fault."""
    held, right = work.chords[at], work.voicings[at]
    options = [
        notes
        for notes in product(*_choices(held, len(right), STRAY))
        if sum(a != b for a, b in zip(notes, right, strict=True)) <= 2 and _is_plain(held, notes)
    ]
    near = range(at, min(at + 3, len(work.chords)))
    for notes in rng.sample(options, len(options)):
        work.voicings[at] = notes
        if all(each.rule == rule for i in near for each in judge.faults_at(work, i)):
            found = judge.faults(work)
            if len({each.at for each in found}) == 1:
                return found
    work.voicings[at] = right
    return set()


def decorate(work: Exercise, rng: Random) -> None:
    """Adds passing notes, neighbours, suspensions and ties that change no verdict."""
    known, parts = judge.faults(work), len(work.voicings[0])
    for at in range(len(work.chords) - 1):
        if at in work.fermatas:
            continue
        v = rng.randrange(parts)
        start, end = work.voicings[at][v], work.voicings[at + 1][v]
        last, held = work.chords[at : at + 2]
        names = {name[0]: name for name in (*_scale(last.key), *held.names, *last.names)}
        place, step = (at, 1, v), (start.step + end.step) // 2
        if start == end:
            step += rng.choice([-1, 1])
        ornament = note(f"{names['CDEFGAB'[(step - 1) % 7]]}{(step - 1) // 7}")
        if start.step - end.step == 1:
            place, ornament = (at + 1, 0, v), start
            doubled = [each.name for each in work.voicings[at + 1][:-1]].count(end.name) > 1
            if doubled or v + 1 == parts or work.lengths[at + 1] < work.lengths[at]:
                continue
        taken = any(other[0] == place[0] for other in work.ornaments)
        # With a note between its two chords, a fault of the connection is arguable.
        hides = any(f.at == at + 1 and f.rule in OF_CONNECTIONS for f in known if v in f.voices)
        if not (taken or hides) and ornament.name not in work.chords[place[0]].names:
            tried = {**work.ornaments, place: ornament}
            if judge.faults(replace(work, ornaments=tried)) == known:
                work.ornaments = tried
    for at, v in product(range(1, len(work.chords)), range(parts)):
        repeated = work.sounding(at - 1, 1)[v] == work.sounding(at, 0)[v]
        if repeated and at - 1 not in work.fermatas and rng.random() < 0.5:
            work.ties.add((at, v))
