"""The chords of an exercise as its page spells them, with each voice's chord tone.

The harmony network hears what was probably meant, and so hears through a missing third. A mark must
rest on what was written, so here the spelled notes decide, and `harmony` only lends its keys.
"""

from bisect import bisect_right
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from math import inf
from typing import NamedTuple

from spellwright.harmony.naming.functions import DOMINANTS, LEADING_CHORDS
from spellwright.harmony.naming.numerals import AUGMENTED_SIXTHS
from spellwright.marking.homework.assignment import NamedChord
from spellwright.model.harmony import KeySpan
from spellwright.model.notes import SLACK, Ints, NoteTable
from spellwright.music.lines import STEP
from spellwright.music.metre import BEAT, DOWNBEAT, places_in_measure
from spellwright.music.voices import NO_NOTE, Voices
from spellwright.theory.chords import MEMBERS, QUALITIES, Stack, chords_in
from spellwright.theory.keys import Key, key_of
from spellwright.theory.scales import LEADING_NOTE, in_scale

_SUSPENDED, _LATE, _ACCENTED, _UNEXPLAINED = 0.3, 0.2, 1.0, 3.0
"""What a reading pays for a note outside its chord: held over, after the beat, on it, or else."""
_FIRM_ROOT = 0.2
"""What it gains by its root in the bass, if that is doubled or is the dominant."""
_NO_FIFTH, _SEVENTH, _UNUSUAL, _MOVING_SEVENTH = 0.5, 0.3, 0.6, 1.2
"""And what it pays for its chord. A seventh chord that moves on at once is rather decoration."""
_SHORT = 8
"""In measures. So short an exercise is in its own key for as long as it keeps to the scale."""
_NEAR = 3
"""In chords."""
_TRITONE = 6
NINTHS = (2, -5)
"""The major and the minor, in fifths."""
_THIRDLESS = [each for each in QUALITIES if each not in (*AUGMENTED_SIXTHS, "augmented")]


class Note(NamedTuple):
    """A struck note, which stays the same for as long as it is held."""

    row: int
    midi: int
    spelling: int


Notes = tuple[Note | None, ...]
"""One for each voice, from the top down. None for a rest."""


class Moment(NamedTuple):
    """What sounds from one onset to the next."""

    onset: float
    notes: Notes
    place: int
    """In the measure, as in `music.metre`."""
    prepared: tuple[bool, ...] = ()
    """By voice: whether it had this pitch just before."""

    @property
    def spellings(self) -> set[int]:
        return {note.spelling for note in self.notes if note}


@dataclass(frozen=True)
class Voicing:
    """One chord in one position, with the suspensions and passing notes that go with it."""

    moments: tuple[Moment, ...]
    stack: Stack | None
    """None if the notes make no chord."""
    sure: bool
    key: Key
    sure_of_key: bool
    signature: int
    closes: bool
    """Whether a fermata, a rest in all voices or the end follows."""

    @property
    def onset(self) -> float:
        return self.moments[0].onset

    @cached_property
    def tones(self) -> Notes:
        """Each voice's first note that belongs to the chord."""
        return _tones(self.moments, self.stack) if self.stack else self.moments[0].notes

    @cached_property
    def lines(self) -> list[list[Note]]:
        """Each voice's notes."""
        return [_line(self.moments, voice) for voice in range(len(self.moments[0].notes))]

    def belongs(self, note: Note) -> bool:
        return self.stack is None or note.spelling in self.stack.members

    def singing(self, spelling: int) -> list[int]:
        """The voices whose chord tone it is."""
        return [at for at, note in enumerate(self.tones) if note and note.spelling == spelling]

    @property
    def inversion(self) -> int | None:
        bass = self.tones[-1]
        return self.stack.members.index(bass.spelling) if self.stack and bass else None

    @property
    def degree(self) -> int | None:
        """Of its root, in fifths above the tonic."""
        return self.stack and self.stack.root - self.key.tonic


def voicings_of(
    notes: NoteTable,
    signatures: Sequence[int] | None,
    spellings: Ints,
    voices: Voices,
    phrases: Sequence[KeySpan],
    named: Sequence[NamedChord] = (),
    figured: Collection[float] = (),
) -> list[Voicing]:
    """`figured` are the onsets of figures, which start a chord as a numeral does.

    >>> from spellwright import analyse
    >>> from spellwright.music.voices import voices_of
    >>> score = score_of("C5:3 B4 | C5:4", "E4:2 D4:2 | E4:4", "C3:2 G2:2 | C3:4")
    >>> voices, phrases = voices_of(score.notes)[0], analyse(score).harmony.phrases
    >>> found = voicings_of(score.notes, None, score.spellings, voices, phrases)
    >>> [(each.onset, each.stack.root) for each in found]  # The suspension is part of V.
    [(0.0, 0), (2.0, 1), (4.0, 0)]
    """
    times = voices.times.tolist()
    midi, first, spelled = notes.midi.tolist(), notes.struck_row.tolist(), spellings.tolist()
    moments = [
        Moment(
            time,
            tuple(Note(first[r], midi[r], spelled[r]) if r != NO_NOTE else None for r in rows),
            place,
        )
        for time, rows, place in zip(
            times, voices.rows.tolist(), places_in_measure(notes, voices.times), strict=True
        )
    ]
    for at, (old, new) in enumerate(pairwise(moments), 1):
        pairs = zip(old.notes, new.notes, strict=True)
        moments[at] = new._replace(
            prepared=tuple(bool(a and b and a.midi == b.midi) for a, b in pairs)
        )
    named = [each for each in named if times[0] - SLACK < each.onset < times[-1] + SLACK]
    names = {round(each.onset, 4): each for each in named}
    spans = _spans(moments, {*names, *(round(each, 4) for each in figured)})

    signature = (signatures or (0,) * len(notes.measures))[voices.measures.start]
    homes, short = _home_keys(spans, signature), len(voices.measures) <= _SHORT
    heard = [each.onset for each in phrases]
    found: list[Voicing] = []
    for at, (span, home) in enumerate(zip(spans, homes, strict=True)):
        start, following = span[0].onset, spans[at + 1][0].onset if at + 1 < len(spans) else inf
        typed = [each.key for each in named if each.onset < start + SLACK]
        key = phrases[max(bisect_right(heard, start + SLACK) - 1, 0)].key
        near = (each[0].spellings for each in spans[max(at - 1, 0) : at + 2])
        if typed:
            key = typed[-1]
        elif home and short and all(in_scale(each, home) for each in set().union(*near)):
            key = home
        name = names.get(round(start, 4))
        stack, sure = (Stack(name.root, name.quality), True) if name else _read(span, key)
        ends = max(notes.release[each.row] for each in span[-1].notes if each)
        closes = ends < following - SLACK
        closes = closes or any(start - SLACK < each < following - SLACK for each in notes.fermatas)
        sure_of_key = bool(typed) or (key == home and not _leans(spans, at, key))
        found.append(Voicing(tuple(span), stack, sure, key, sure_of_key, signature, closes))
    return found


def _leans(spans: list[list[Moment]], at: int, key: Key) -> bool:
    """Whether the music may as well be in the dominant here.

    So it may between two raised fourth degrees, and where it arrives there by a full cadence.
    """
    raised = [key.tonic + _TRITONE in each[0].spellings for each in spans]
    if any(raised[max(at - _NEAR, 0) : at]) and any(raised[at + 1 : at + 1 + _NEAR]):
        return True
    if at < 2 or not raised[at - 1]:
        return False
    basses = [each[0].notes[-1] for each in spans[at - 2 : at]]
    return all(bass and bass.spelling == key.tonic + 2 for bass in basses)


def with_notes(voicing: Voicing, changes: dict[int, Note]) -> Voicing:
    """The same chord with other notes, by row."""
    moments = (
        each._replace(notes=tuple(note and changes.get(note.row, note) for note in each.notes))
        for each in voicing.moments
    )
    return replace(voicing, moments=tuple(moments))


def leading_note(chord: Voicing, following: Voicing | None) -> tuple[int, bool] | None:
    """That of V, vii° or an applied chord, and whether it surely is one."""
    if not chord.stack:
        return None
    root, quality = chord.stack
    goal = following.stack.root if following and following.stack and not chord.closes else None
    if quality in DOMINANTS:
        note = root + MEMBERS[quality][1]
    elif quality in LEADING_CHORDS:
        note = root
    else:
        return None
    leads = goal == note - LEADING_NOTE
    raised = note > min(chord.key.signature, chord.signature) + LEADING_NOTE
    if note - chord.key.tonic == LEADING_NOTE and (raised or not chord.key.church_mode):
        if quality in LEADING_CHORDS:  # It may as well be the supertonic of the relative minor.
            return note, chord.sure and (leads or raised or goal == chord.key.tonic + 1)
        return note, chord.sure and (chord.sure_of_key or raised or (leads and quality != "major"))
    raised = note > chord.key.signature + LEADING_NOTE
    if leads and (raised or quality == "dominant seventh"):
        return note, chord.sure
    return (note, False) if raised and quality != "major" else None


def is_step(one: Note | None, other: Note | None) -> bool:
    return bool(one and other and 0 < abs(one.midi - other.midi) <= STEP)


def _line(moments: Sequence[Moment], voice: int) -> list[Note]:
    return list(dict.fromkeys(note for each in moments if (note := each.notes[voice])))


def _tones(moments: Sequence[Moment], stack: Stack) -> Notes:
    lines = zip(*(each.notes for each in moments), strict=True)
    members = stack.members
    return tuple(next((n for n in line if n and n.spelling in members), None) for line in lines)


def is_chord(spellings: set[int]) -> bool:
    return any(spellings.issubset(each.members) for each in chords_in(spellings, fifth=False))


def _spans(moments: list[Moment], named: set[float]) -> list[list[Moment]]:
    spans = [moments[:1]]
    for at, moment in enumerate(moments[1:], 1):
        if _goes_with(spans[-1], moment, moments[at + 1 : at + 4], round(moment.onset, 4) in named):
            spans[-1].append(moment)
        else:
            spans.append([moment])
    return spans


def _goes_with(span: list[Moment], moment: Moment, later: list[Moment], named: bool) -> bool:
    """Whether a moment only resolves or decorates the chord before it."""
    before = span[-1]
    pairs = list(zip(before.notes, moment.notes, strict=True))
    moving = [at for at, (old, new) in enumerate(pairs) if old and new and old.midi != new.midi]
    held = any(old and old == new for old, new in pairs)
    by_step = all(is_step(*pairs[at]) for at in moving)
    few = len(moving) <= max(len(pairs) // 2, 1)
    whole = is_chord(moment.spellings)
    if moment.place == DOWNBEAT or len(pairs) == 1:
        return not named and moment.notes == before.notes
    if few and by_step and moving and all(is_dissonant(each.spellings) for each in span):
        return whole or held
    suspended = [at for at in moving if _is_suspension(span[0], at, moment.notes[at])]
    if few and moving and suspended == moving and held and not named and len(span) == 1:
        return True
    if moment.place < min(span[0].place, BEAT + 1) or (named and whole):
        return False
    on_beat = moment.place <= BEAT
    if on_beat and len(pairs) - 1 in moving and _dominant_ninth(moment):
        return False
    if on_beat and later and _resolves_to_a_chord(moment, later[0]):
        return False
    if on_beat and not whole and not (by_step and held) and any(_without_third(moment.spellings)):
        return False
    if not whole:
        return (held and (few or not on_beat)) or (few and by_step and not named and bool(moving))
    # On a beat, a voice that strikes its note again shows that a new chord is meant.
    restruck = any(old != new for at, (old, new) in enumerate(pairs) if at not in moving)
    if not held or not few or (on_beat and restruck):
        return False

    dominants = chords_in(moment.spellings, ["dominant seventh"], fifth=False)
    stressed = moment.place < BEAT or len(span) > 1
    sevenths = {each.members[-1] for each in dominants if stressed}

    def goes_on_by_step(voice: int) -> bool:
        own = moment.notes[voice]
        goal = next((each.notes[voice] for each in later if each.notes[voice] != own), None)
        if own and goal and goal.midi > own.midi and own.spelling in sevenths:
            return False  # So placed it is heard as a seventh, which must not rise.
        return is_step(own, goal) or bool(own and goal and own.midi == goal.midi)

    return moment.place > BEAT or (by_step and all(map(goes_on_by_step, moving)))


def _resolves_to_a_chord(moment: Moment, following: Moment) -> bool:
    """Whether it holds a suspension, and what that resolves to makes a chord over the same bass."""
    pairs = list(enumerate(zip(moment.notes, following.notes, strict=True)))
    moving = [_is_suspension(moment, at, new) for at, (old, new) in pairs if old != new]
    chord = is_chord(following.spellings) or any(_without_third(following.spellings))
    return any(moving) and moment.notes[-1] == following.notes[-1] and chord


def _is_suspension(moment: Moment, voice: int, goal: Note | None) -> bool:
    """Whether it is held over as others move, and falls by step."""
    note, prepared = moment.notes[voice], moment.prepared
    falls = bool(note and goal and 0 < note.midi - goal.midi <= STEP)
    return falls and bool(prepared) and prepared[voice] and not all(prepared)


def is_dissonant(spellings: set[int]) -> bool:
    """Whether it is neither a chord, nor an open fifth or octave."""
    return max(spellings, default=0) - min(spellings, default=0) > 1 and not is_chord(spellings)


def _read(span: list[Moment], key: Key) -> tuple[Stack | None, bool]:
    """The chord that leaves the least to explain, and whether no other comes near it."""
    every = set().union(*(each.spellings for each in span))
    readings = sorted((_cost(span, each, key), each) for each in chords_in(every, fifth=False))
    if readings and readings[0][0] < _UNEXPLAINED:
        cost, stack = readings[0]
        tones = [note.spelling for note in _tones(span, stack) if note]
        complete = set(tones) == set(stack.members) or (len(tones) > 2 and tones[-1] == stack.root)
        rivals = [each for other, each in readings[1:] if other < cost + _ACCENTED]
        return stack, complete and all(
            each.root == stack.root or {*each.members} < {*stack.members} for each in rivals
        )
    struck, bass = span[0].spellings, span[0].notes[-1]
    ninth = _dominant_ninth(span[0])
    # A major ninth outside the key is rather a forgotten flat.
    if ninth and (ninth.root + NINTHS[1] in struck or in_scale(ninth.root + NINTHS[0], key)):
        return ninth, True

    def misfit(stack: Stack) -> tuple[int, ...]:
        foreign = sum(not in_scale(each, key) for each in stack.members)
        minor_dominant = stack == (key.tonic + 1, "minor")
        return len(stack.members), foreign, not bass or bass.spelling != stack.root, minor_dominant

    stacks = [*_without_third(struck)] or _without_third(span[-1].spellings)
    hollow = min(stacks, key=misfit, default=None)
    return hollow, len(struck) > 1 and hollow is not None


def _dominant_ninth(moment: Moment) -> Stack | None:
    """Its seventh chord, if it is in root position and has no fifth, as in four parts."""
    if not (bass := moment.notes[-1]):
        return None
    stack = Stack(bass.spelling, "dominant seventh")
    root, third, _, seventh = stack.members
    forms = ({root, third, seventh, root + each} for each in NINTHS)
    return stack if moment.spellings in forms else None


def _without_third(spellings: set[int]) -> Iterator[Stack]:
    for stack in (Stack(root, quality) for root in spellings for quality in _THIRDLESS):
        root, _, *others = stack.members
        if {root, *others} - {root + 1} <= spellings <= {root, *others}:
            yield stack


def _cost(span: list[Moment], stack: Stack, key: Key) -> float:
    tones, members = _tones(span, stack), stack.members
    sung = {note.spelling for note in tones if note}
    if stack not in chords_in(sung, [stack.quality], fifth=False):
        return 2 * _UNEXPLAINED
    cost = _NO_FIFTH * (len(sung) < len(members)) + _SEVENTH * (len(members) > 3)
    six_four = len(members) == 3 and tones[-1] and tones[-1].spelling == members[2]
    cost += _UNUSUAL * bool(six_four or stack.quality in ("augmented", "major seventh"))
    roots = [voice for voice, tone in enumerate(tones) if tone and tone.spelling == stack.root]
    firm = len(roots) > 1 or stack == (key.tonic + 1, "major")
    cost -= _FIRM_ROOT * (firm and roots[-1] == len(tones) - 1)
    for voice, tone in enumerate(tones):
        line = _line(span, voice)
        if tone and members[3:] and tone.spelling in (stack.root, members[3]) and tone != line[-1]:
            cost += _MOVING_SEVENTH
        for note, goal in pairwise([*line, None]):
            if note and note.spelling not in members:
                accented = _ACCENTED if is_step(note, goal) else _UNEXPLAINED
                accented = _SUSPENDED if _is_suspension(span[0], voice, goal) else accented
                cost += accented if note == span[0].notes[voice] else _LATE
    return cost


def _home_keys(spans: list[list[Moment]], signature: int) -> list[Key | None]:
    """By chord: the signature's major or minor key, if the exercise starts or ends on its tonic."""
    major, minor = key_of(signature, "major"), key_of(signature, "minor")
    keys, bass = (major, minor), spans[-1][-1].notes[-1]
    closing = next((key for key in keys if bass and bass.spelling == key.tonic), None)
    # The first chord may be an upbeat, or inverted.
    openings = (
        key
        for first, *_ in spans[:2]
        for key in keys
        if {key.tonic} <= first.spellings <= {*Stack(key.tonic, key.mode).members}
    )
    opening = next(openings, None)
    if closing != minor or opening == minor:
        return [closing or opening] * len(spans)
    raised = (minor.tonic + LEADING_NOTE in each[0].spellings for each in spans)
    # A deceptive cadence ends on the relative minor too, and a modulation goes there late.
    turn = next((at - _NEAR for at, has_it in enumerate(raised) if has_it), len(spans))
    before = opening or (major if turn == len(spans) else minor)
    return [before if at < turn else minor for at in range(len(spans))]
