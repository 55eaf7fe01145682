"""The rules on how the voices move to a chord: consecutives, resolutions and leaps."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

from spellwright.harmony.naming.functions import DOMINANTS
from spellwright.harmony.naming.numerals import AUGMENTED_SIXTHS
from spellwright.marking.homework.part_writing import (
    OCTAVE,
    SHARP,
    Fault,
    Grade,
    Parts,
    interval,
    same_harmony,
    staff_steps,
)
from spellwright.marking.homework.voicings import NINTHS, Note, Voicing, is_step, leading_note
from spellwright.model.findings import Pitch
from spellwright.music.lines import STEP
from spellwright.music.metre import BEAT
from spellwright.theory.scales import LEADING_NOTE

_UNISON, _FIFTH, _DIMINISHED_FIFTH = 0, 1, -6
_AUGMENTED = {(1, 9), (3, 6)}
"""The second and the fourth, by their steps of the staff and their fifths."""
_DIMINISHED = -6
"""This and beyond."""


def perfect_intervals(parts: Parts, at: int) -> Iterator[Fault]:
    """From each moment to the next."""
    chord, last = parts.chords[at], parts.chords[at - 1] if at else None
    ways = [(old.notes, new.notes, new.onset, chord) for old, new in pairwise(chord.moments)]
    if last:
        ways.insert(0, (last.moments[-1].notes, chord.moments[0].notes, chord.onset, last))
    for old, new, onset, left in ways:
        for voices in combinations(range(len(old)), 2):
            a, b, c, d = (notes[voice] for notes in (old, new) for voice in voices)
            if not (a and b and c and d) or a.spelling == c.spelling or b.spelling == d.spelling:
                continue
            if interval(c, d) in (_UNISON, _FIFTH):
                motion = Fault("", at, onset, voices, (c, d), (a, b))
                yield from _into_a_perfect_interval(parts, motion, left)


def masked_parallels(parts: Parts, at: int) -> Iterator[Fault]:
    """From chord to chord, past a passing note."""
    chord, last = parts.chords[at], parts.before(at)
    if not last or len(last.moments) == 1 or any(each.place <= BEAT for each in last.moments[1:]):
        return
    for voices in combinations(range(len(parts.names)), 2):
        a, b, c, d = (each.tones[voice] for each in (last, chord) for voice in voices)
        between = [note for voice in voices for note in last.lines[voice] if note not in (a, b)]
        on_time = all(chord.moments[0].notes[voice] == chord.tones[voice] for voice in voices)
        if not (a and b and c and d and between and on_time) or a.spelling == c.spelling:
            continue
        alike = interval(a, b) == interval(c, d) and (c.midi > a.midi) == (d.midi > b.midi)
        passing = all(not last.belongs(note) and not chord.belongs(note) for note in between)
        if alike and passing and interval(c, d) in (_UNISON, _FIFTH):
            # A note that is held over may be a suspension, and what follows it the chord tone.
            held = any(
                last.moments[0].prepared[v : v + 1] == (True,) and last.lines[v][1:] for v in voices
            )
            grade: Grade = "unsure" if held else "plain"
            yield Fault(_parallel(c, d), at, chord.onset, voices, (c, d), (a, b), grade, "masked")


def _parallel(one: Note, other: Note) -> str:
    return "parallel-fifths" if interval(one, other) else "parallel-octaves"


def _into_a_perfect_interval(parts: Parts, motion: Fault, left: Voicing) -> Iterator[Fault]:
    (a, b), (c, d), chord = motion.sources, motion.notes, parts.chords[motion.at]
    similar, outer = (c.midi > a.midi) == (d.midi > b.midi), motion.voices == (0, parts.bass)
    across = left is not chord and left.closes
    real = left.belongs(a) and left.belongs(b) and chord.belongs(c) and chord.belongs(d)
    if interval(a, b) == interval(c, d) and similar:
        sixth = left.stack and left.stack.quality == "German sixth" and interval(a, b) == _FIFTH
        sixth = sixth and chord.stack and chord.stack.root == b.spelling + LEADING_NOTE
        # Where both voices move and all else holds, each may be a passing note.
        cases = {"phrase": across, "ornament": not real or left is chord, "sixth": sixth}
        case = next((name for name, holds in cases.items() if holds), "")
        yield motion._replace(rule=_parallel(c, d), grade="mild" if case else "plain", case=case)
    elif across or not real:
        return
    elif interval(a, b) == interval(c, d):
        final = outer and motion.at == len(parts.chords) - 1 and d.spelling == b.spelling - 1
        if not final:
            yield motion._replace(rule="contrary-perfects")
    elif interval(a, b) == _DIMINISHED_FIFTH and interval(c, d) == _FIFTH:
        if motion.voices[1] == parts.bass and similar:
            yield motion._replace(rule="unequal-fifths")
    elif outer and similar and abs(c.midi - a.midi) > STEP and not same_harmony(left, chord):
        yield motion._replace(rule="hidden-perfects")


def resolutions(parts: Parts, at: int) -> Iterator[Fault]:
    last, chord = parts.before(at), parts.chords[at]
    if not last or not last.stack or same_harmony(last, chord):
        return
    sure = last.sure and len(parts.names) > 2

    def unresolved(rule: str, voice: int, wanted: Sequence[Pitch], sure: bool) -> Iterator[Fault]:
        """Unless it gets there, or has gone on to another note of its own chord."""
        tone, goal = last.tones[voice], chord.tones[voice] or chord.moments[0].notes[voice]
        own = last.lines[voice]
        if (
            not tone
            or not goal
            or [n for n in own if last.belongs(n)][-1].spelling != tone.spelling
        ):
            return
        reached = {note.spelling for note in (*own[own.index(tone) + 1 :], *chord.lines[voice])}
        if not reached & {each.spelling for each in wanted}:
            right = next((each for each in wanted if chord.belongs(Note(0, *each[::-1]))), None)
            grade: Grade = "plain" if sure and right else "unsure"
            yield Fault(rule, at, chord.onset, (voice,), (goal,), (tone,), grade, goal=right)

    if len(last.stack.members) > 3 and last.stack.quality not in AUGMENTED_SIXTHS:
        seventh = last.stack.members[3]
        stays = any(note and note.midi % 12 == 7 * seventh % 12 for note in chord.tones)
        to_i6 = last.stack.quality == "dominant seventh" and (last.inversion, chord.inversion) == (
            2,
            1,
        )
        for voice in () if stays else last.singing(seventh):
            tone = last.tones[voice]
            assert tone
            passing = tone != last.moments[0].notes[voice] and is_step(tone, chord.tones[voice])
            if not passing and not (to_i6 and is_step(tone, chord.tones[voice])):
                below = [
                    Pitch(seventh + LEADING_NOTE, tone.midi - 1),
                    Pitch(seventh - 2, tone.midi - 2),
                ]
                yield from unresolved("unresolved-seventh", voice, below, sure)

    leading = leading_note(last, chord)
    if leading and chord.stack and last.stack.quality in DOMINANTS:
        tonic = leading[0] - LEADING_NOTE
        to_tonic = chord.stack.root - tonic in (0, 3, -4) and tonic in chord.stack.members
        for voice in {0, parts.bass}.intersection(last.singing(leading[0])) if to_tonic else ():
            tone, line = last.tones[voice], parts.line(voice, at - 2, at + 1)
            assert tone
            place = [each.midi for each in line].index(tone.midi)
            down = [0 < old.midi - new.midi <= STEP for old, new in pairwise(line)]
            # The scale comes from the tonic, or goes on within the chord.
            falls = any(down[at : at + 2] == [True] * 2 for at in (max(place - 1, 0), place))
            # In a chain of dominants it slides down to the next one's seventh.
            slides = any(note.spelling == tone.spelling - SHARP for note in chord.lines[voice])
            if not falls and not slides:
                own = sure and leading[1] and tonic == last.key.tonic
                yield from unresolved(
                    "unresolved-leading-note", voice, [Pitch(tonic, tone.midi + 1)], own
                )


def ninth(parts: Parts, at: int) -> Iterator[Fault]:
    """That of V9 falls as its seventh does. Some hear it as an ornament, so it is never sure."""
    last, chord = parts.before(at), parts.chords[at]
    if not last or not last.stack or last.stack.quality != "dominant seventh" or not chord.stack:
        return
    root = last.stack.root
    for voice, line in enumerate(last.lines[:-1] if chord.stack.root == root - 1 else ()):
        goal = chord.moments[0].notes[voice]
        lasts = all(each.notes[voice] and each.notes[voice] in line[:1] for each in last.moments)
        is_ninth = lasts and line[0].spelling - root in NINTHS
        if is_ninth and goal and not 0 <= line[0].midi - goal.midi <= STEP:
            motion = Fault("unresolved-seventh", at, chord.onset, (voice,), (goal,), (line[0],))
            yield motion._replace(grade="unsure", case="ninth")


def melody(parts: Parts, at: int) -> Iterator[Fault]:
    chord, last = parts.chords[at], parts.before(at)
    moments = [*(last.moments[-1:] if last else ()), *chord.moments]
    for old, new in pairwise(moments):
        for voice, (source, goal) in enumerate(zip(old.notes, new.notes, strict=True)):
            if not source or not goal or abs(goal.midi - source.midi) <= STEP:
                continue
            steps, fifths = abs(staff_steps(source, goal)), interval(source, goal)
            fault = Fault("melodic-interval", at, new.onset, (voice,), (goal,), (source,))
            if steps > 7 or abs(goal.midi - source.midi) > OCTAVE:
                yield fault._replace(case="wide")
            elif fifths <= _DIMINISHED:
                line = parts.line(voice, at - 1, at + 4)
                then = line[line.index(goal) + 1 :][:1] if goal in line else []
                if not any((each.midi > goal.midi) != (goal.midi > source.midi) for each in then):
                    yield fault._replace(case="onward", grade="plain" if steps == 6 else "unsure")
            elif steps == 6 or (steps, fifths) in _AUGMENTED:
                yield fault


def false_relation(parts: Parts, at: int) -> Iterator[Fault]:
    last, chord = parts.before(at), parts.chords[at]
    if not last:
        return
    if last.stack and chord.stack and chord.stack.root - last.stack.root == -_DIMINISHED_FIFTH:
        return  # From the Neapolitan to the dominant it is the rule.
    altered = [
        (one, other, old, new)
        for one, old in enumerate(last.tones)
        for other, new in enumerate(chord.tones)
        if old and new and abs(old.spelling - new.spelling) == SHARP
    ]
    in_one_voice = {
        old.spelling
        for one, _, old, new in altered
        if any(n.spelling == new.spelling for n in chord.lines[one])
    }
    for one, other, old, new in [each for each in altered if each[2].spelling not in in_one_voice][
        :1
    ]:
        yield Fault("false-relation", at, chord.onset, (one, other), (new,), (old,))
