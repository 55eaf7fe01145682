"""The rules of part-writing. Each looks at one chord, and at how the voices reach it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Literal, NamedTuple

from spellwright.harmony.naming.cadences import cadence_between
from spellwright.harmony.naming.functions import DOMINANTS
from spellwright.harmony.naming.numerals import AUGMENTED_SIXTHS
from spellwright.marking.homework.assignment import Rules
from spellwright.marking.homework.voicings import Note, Voicing, is_step, leading_note
from spellwright.model.findings import Pitch
from spellwright.model.harmony import Chord
from spellwright.music.lines import STEP
from spellwright.music.metre import BEAT
from spellwright.music.voices import VOICES, VoiceName
from spellwright.theory.chords import MEMBERS
from spellwright.theory.pitch import staff_step
from spellwright.theory.scales import LEADING_NOTE, in_scale

Grade = Literal["plain", "mild", "unsure"]
"""A mild case is a doubt under lenient rules. An unsure one always is."""
OCTAVE = 12
_UNISON, _FIFTH, _DIMINISHED_FIFTH, _SHARP = 0, 1, -6, 7
_AUGMENTED = {(1, 9), (3, 6)}
"""The second and the fourth, by their steps of the staff and their fifths."""
_DIMINISHED = -6
"""In fifths, as are all intervals here that are not in semitones. This and beyond."""
_SHORTEST_PHRASE = 4
"""In chords. Fewer are a drill, which needs no cadence."""


class Fault(NamedTuple):
    """A rule that is broken, before it is weighed and worded."""

    rule: str
    at: int
    """The index of its chord: of a connection, the later."""
    onset: float
    voices: tuple[int, ...]
    notes: tuple[Note, ...]
    """One for each of those voices."""
    sources: tuple[Note, ...] = ()
    """Where they come from, for a fault of motion."""
    grade: Grade = "plain"
    case: str = ""
    """Which of the rule's sentences fits."""
    goal: Pitch | None = None
    """Where the voice should have gone."""
    consequences: tuple["Fault", ...] = ()
    """The mistakes that the same slip brings with it."""


@dataclass(frozen=True)
class Parts:
    """One exercise, and the rules that it is held to."""

    names: tuple[VoiceName, ...]
    chords: Sequence[Voicing]
    rules: Rules

    @property
    def bass(self) -> int:
        return len(self.names) - 1

    def before(self, at: int) -> Voicing | None:
        """In the same phrase, as is `after`."""
        return self.chords[at - 1] if at and not self.chords[at - 1].closes else None

    def after(self, at: int) -> Voicing | None:
        return None if self.chords[at].closes or at + 1 == len(self.chords) else self.chords[at + 1]

    def line(self, voice: int, start: int, stop: int) -> list[Note]:
        """Through some chords, with a repeated pitch once."""
        notes = [note for chord in self.chords[max(start, 0) : stop] for note in chord.lines[voice]]
        return [
            new
            for old, new in pairwise([None, *notes])
            if new and (not old or old.midi != new.midi)
        ]

    def fault(self, rule: str, at: int, voices: Sequence[int], sure: bool = True) -> Fault:
        """One of the chord tones."""
        chord = self.chords[at]
        notes = tuple(note for voice in voices if (note := chord.tones[voice]))
        return Fault(
            rule, at, chord.onset, tuple(voices), notes, grade="plain" if sure else "unsure"
        )


def faults_at(parts: Parts, at: int) -> Iterator[Fault]:
    for rule in RULES:
        yield from (
            each for each in rule(parts, at) if parts.rules.rules[each.rule].weight != "off"
        )


def interval(one: Note, other: Note) -> int:
    """In fifths, from the lower note to the upper.

    >>> interval(Note(0, 67, 1), Note(1, 48, 0))  # G4 over C3 is a fifth.
    1
    """
    return (one.spelling - other.spelling) * (1 if one.midi >= other.midi else -1)


def _steps(source: Note, goal: Note) -> int:
    return staff_step(goal.spelling, goal.midi) - staff_step(source.spelling, source.midi)


def _perfect_intervals(parts: Parts, at: int) -> Iterator[Fault]:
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


def _masked_parallels(parts: Parts, at: int) -> Iterator[Fault]:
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
    elif outer and similar and abs(c.midi - a.midi) > STEP and not _same_harmony(left, chord):
        yield motion._replace(rule="hidden-perfects")


def _same_harmony(one: Voicing, other: Voicing) -> bool:
    """With or without its seventh."""
    return bool(one.stack and other.stack and one.stack.members[:2] == other.stack.members[:2])


def _members(parts: Parts, at: int) -> Iterator[Fault]:
    """What is doubled, and what is left out. Two parts can only hint at their chords."""
    chord, count = parts.chords[at], len(parts.names)
    if not chord.stack:
        return
    root, third, fifth, *seventh = chord.stack.members

    def doubled(rule: str, spelling: int, sure: bool) -> Iterator[Fault]:
        voices = [voice for voice in chord.singing(spelling) if not _passes(parts, at, voice)]
        # In keyboard style, the page does not say which of two noteheads is the doubled one.
        guessed = voices == [1, 2] and count == len(VOICES) and chord.tones[1] == chord.tones[2]
        if len(voices) > 1:
            yield parts.fault(rule, at, voices, sure and count > 2 and not guessed)

    if leading := leading_note(chord, parts.after(at)):
        yield from doubled("doubled-leading-note", *leading)
    if chord.stack.quality in AUGMENTED_SIXTHS or count < 3:
        return
    if seventh:
        yield from doubled("doubled-seventh", seventh[0], chord.sure)
    sung = set().union(*(each.spellings for each in chord.moments))
    last = parts.before(at)
    # A voice that skips within a held chord leaves its note in the ear.
    if last and last.stack == chord.stack and len({*last.tones} & {*chord.tones}) >= count - 1:
        sung |= last.moments[0].spellings
    voices = [voice for voice, note in enumerate(chord.tones) if note]
    if len(voices) < count or (count == 3 and (chord.closes or not at) and sung <= {root, fifth}):
        return  # Three parts may open and close on a bare octave or fifth.
    if not sung & {third, third + _SHARP, third - _SHARP}:
        yield parts.fault("missing-third", at, voices)
    elif fifth not in sung and chord.inversion and count == len(VOICES):
        yield parts.fault("missing-third", at, voices, sure=False)._replace(case="fifth")


def _passes(parts: Parts, at: int, voice: int) -> bool:
    """Whether its chord tone is only a step in a scale, which goes on while the chord lasts."""
    chord = parts.chords[at]
    tone, line = chord.tones[voice], parts.line(voice, at - 1, at + 2)
    if len(chord.lines[voice]) < 2 or tone not in line[1:-1]:
        return False
    source, own, goal = line[line.index(tone) - 1 :][:3]
    one_way = (source.midi < own.midi) == (own.midi < goal.midi)
    return one_way and is_step(source, own) and is_step(own, goal)


def _resolutions(parts: Parts, at: int) -> Iterator[Fault]:
    last, chord = parts.before(at), parts.chords[at]
    if not last or not last.stack or _same_harmony(last, chord):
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
            slides = any(note.spelling == tone.spelling - _SHARP for note in chord.lines[voice])
            if not falls and not slides:
                own = sure and leading[1] and tonic == last.key.tonic
                yield from unresolved(
                    "unresolved-leading-note", voice, [Pitch(tonic, tone.midi + 1)], own
                )


def _melody(parts: Parts, at: int) -> Iterator[Fault]:
    chord, last = parts.chords[at], parts.before(at)
    moments = [*(last.moments[-1:] if last else ()), *chord.moments]
    for old, new in pairwise(moments):
        for voice, (source, goal) in enumerate(zip(old.notes, new.notes, strict=True)):
            if not source or not goal or abs(goal.midi - source.midi) <= STEP:
                continue
            steps, fifths = abs(_steps(source, goal)), interval(source, goal)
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


def _positions(parts: Parts, at: int) -> Iterator[Fault]:
    """Ranges, spacing and crossing. A fault that is only held or repeated is not new."""
    chord, last = parts.chords[at], parts.chords[at - 1] if at else None
    kept = [
        bool(last and new and (old := last.tones[v]) and old.midi == new.midi)
        for v, new in enumerate(chord.tones)
    ]
    for voice, name in enumerate(parts.names):
        low, high = parts.rules.ranges[name]
        earlier = {note.midi for note in last.lines[voice]} if last else set()
        notes = [note for note in chord.lines[voice] if note.midi not in earlier]
        note = max(notes, key=lambda note: max(low - note.midi, note.midi - high), default=None)
        if note and (beyond := max(low - note.midi, note.midi - high)) > 0:
            grade: Grade = "plain" if beyond > STEP else "mild"
            # With fewer than four parts, the voices' names are only guessed from their ranges.
            grade = grade if len(parts.names) == len(VOICES) else "unsure"
            onset = next(each.onset for each in chord.moments if each.notes[voice] == note)
            case = "low" if note.midi < low else "high"
            yield Fault("range", at, onset, (voice,), (note,), grade=grade, case=case)
    for voice, (upper, lower) in enumerate(pairwise(chord.tones)):
        pair = (voice, voice + 1)
        if not upper or not lower or (kept[voice] and kept[voice + 1]):
            continue
        adjacent = parts.names[voice : voice + 2] in (VOICES[:2], VOICES[1:3])
        if adjacent and upper.midi - lower.midi > OCTAVE and voice + 1 < parts.bass:
            yield parts.fault("spacing", at, pair)
        above, below = last.moments[-1].notes[voice : voice + 2] if last else (None, None)
        crossed = bool(above and below and above.midi < below.midi)
        if upper.midi < lower.midi and not crossed:
            yield parts.fault("crossing", at, pair)
        elif above and below and not crossed and parts.before(at):
            up = _steps(above, lower) > 0
            if up or _steps(below, upper) < 0:
                overlap = parts.fault("overlap", at, pair)
                yield overlap._replace(sources=(above, below), case="up" if up else "down")


def _false_relation(parts: Parts, at: int) -> Iterator[Fault]:
    last, chord = parts.before(at), parts.chords[at]
    if not last:
        return
    if last.stack and chord.stack and chord.stack.root - last.stack.root == -_DIMINISHED_FIFTH:
        return  # From the Neapolitan to the dominant it is the rule.
    altered = [
        (one, other, old, new)
        for one, old in enumerate(last.tones)
        for other, new in enumerate(chord.tones)
        if old and new and abs(old.spelling - new.spelling) == _SHARP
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


def _six_four(parts: Parts, at: int) -> Iterator[Fault]:
    chord, last, following = parts.chords[at], parts.before(at), parts.after(at)
    if not chord.stack or chord.stack.quality not in ("major", "minor") or chord.inversion != 2:
        return
    bass = chord.tones[-1]
    source = last.moments[-1].notes[-1] if last else None
    goal = following.moments[0].notes[-1] if following else None
    assert bass
    if len(chord.lines[parts.bass]) > 1 or any(
        each and _same_harmony(each, chord) for each in (last, following)
    ):
        return  # It is arpeggiated.
    cadential = following and following.stack and following.stack.root == bass.spelling
    cadential = cadential or bass.spelling + MEMBERS["major"][1] in chord.moments[-1].spellings
    neighbouring = source and goal and source.spelling == bass.spelling == goal.spelling
    passing = is_step(source, bass) and is_step(bass, goal)
    if not (cadential or neighbouring or passing):
        yield parts.fault("six-four", at, [parts.bass], chord.sure and len(parts.names) > 2)
    elif len(parts.names) == len(VOICES) and len(chord.singing(bass.spelling)) < 2:
        yield parts.fault("six-four", at, range(len(VOICES)), chord.sure)._replace(case="doubling")


def _progression(parts: Parts, at: int) -> Iterator[Fault]:
    last, chord = parts.before(at), parts.chords[at]
    if not last or not last.stack or not chord.stack or len(parts.names) < 3:
        return
    sure = last.sure and chord.sure and chord.sure_of_key
    fault = parts.fault("progression", at, [parts.bass], sure)
    dominant = last.degree == 1 and last.stack.quality in DOMINANTS and last.key == chord.key
    own = all(in_scale(each, chord.key) for each in chord.stack.members)
    natural = last.degree == 1 and last.stack.quality == "minor" and chord.degree in (0, -4)
    if natural and chord.key.mode == "minor" and chord.sure_of_key and last.inversion == 0:
        for voice in last.singing(last.stack.members[1])[:1]:
            fault = parts.fault("progression", at - 1, [voice], sure=False)
            raised = Pitch(fault.notes[0].spelling + _SHARP, fault.notes[0].midi + 1)
            yield fault._replace(case="unraised", goal=raised)
    elif dominant and own and chord.degree in (-1, 2) and chord.inversion == 0:
        yield fault
    elif chord.closes and not any(
        each.closes for each in parts.chords[:at][1 - _SHORTEST_PHRASE :]
    ):
        earlier = (each for each in reversed(parts.chords[:at]) if not _same_harmony(each, chord))
        before, close = _as_chord(next(earlier, last)), _as_chord(chord)
        keys = {last.key, chord.key}
        if at + 1 < _SHORTEST_PHRASE or not before or not close or close.root == before.root - 1:
            return
        if len(last.moments) > 1 and last.moments[-1].spellings != last.moments[0].spellings:
            return  # The dominant may be among its passing notes.
        if not any(cadence_between(before, close, key, None, certain=True) for key in keys):
            yield fault._replace(case="cadence")


def _as_chord(chord: Voicing) -> Chord | None:
    if not chord.stack or not (bass := chord.tones[-1]):
        return None
    root, quality = chord.stack
    return Chord(
        onset=chord.onset,
        end=chord.onset,
        measure=0,
        key=chord.key,
        root=root,
        quality=quality,
        bass=bass.spelling,
        numeral="",
    )


RULES: tuple[Callable[[Parts, int], Iterator[Fault]], ...] = (
    _positions,
    _melody,
    _members,
    _perfect_intervals,
    _masked_parallels,
    _resolutions,
    _false_relation,
    _six_four,
    _progression,
)
