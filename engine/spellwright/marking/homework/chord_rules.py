"""The rules on a chord: its spacing, its doubling, and its place in the progression."""

from collections.abc import Iterator
from itertools import pairwise

from spellwright.harmony.naming.cadences import cadence_between
from spellwright.harmony.naming.functions import DOMINANTS
from spellwright.harmony.naming.numerals import AUGMENTED_SIXTHS
from spellwright.marking.homework.part_writing import (
    OCTAVE,
    SHARP,
    Fault,
    Grade,
    Parts,
    same_harmony,
    staff_steps,
)
from spellwright.marking.homework.voicings import Voicing, is_step, leading_note
from spellwright.model.findings import Pitch
from spellwright.model.harmony import Chord
from spellwright.music.lines import STEP
from spellwright.music.voices import VOICES
from spellwright.theory.chords import MEMBERS
from spellwright.theory.scales import in_scale

_SHORTEST_PHRASE = 4
"""In chords. Fewer are a drill, which needs no cadence."""


def positions(parts: Parts, at: int) -> Iterator[Fault]:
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
            up = staff_steps(above, lower) > 0
            if up or staff_steps(below, upper) < 0:
                overlap = parts.fault("overlap", at, pair)
                yield overlap._replace(sources=(above, below), case="up" if up else "down")


def members(parts: Parts, at: int) -> Iterator[Fault]:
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
    if not sung & {third, third + SHARP, third - SHARP}:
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


def six_four(parts: Parts, at: int) -> Iterator[Fault]:
    chord, last, following = parts.chords[at], parts.before(at), parts.after(at)
    if not chord.stack or chord.stack.quality not in ("major", "minor") or chord.inversion != 2:
        return
    bass = chord.tones[-1]
    source = last.moments[-1].notes[-1] if last else None
    goal = following.moments[0].notes[-1] if following else None
    assert bass
    if len(chord.lines[parts.bass]) > 1 or any(
        each and same_harmony(each, chord) for each in (last, following)
    ):
        return  # It is arpeggiated.
    # A decorated fourth may make a chord of its own before the dominant comes.
    held = following and following.lines[parts.bass] == [bass]
    later = [following, parts.after(at + 1) if held else None]
    cadential = any(each and each.stack and each.stack.root == bass.spelling for each in later)
    cadential = cadential or bass.spelling + MEMBERS["major"][1] in chord.moments[-1].spellings
    neighbouring = source and goal and source.spelling == bass.spelling == goal.spelling
    passing = is_step(source, bass) and is_step(bass, goal)
    if not (cadential or neighbouring or passing):
        yield parts.fault("six-four", at, [parts.bass], chord.sure and len(parts.names) > 2)
    elif len(parts.names) == len(VOICES) and len(chord.singing(bass.spelling)) < 2:
        yield parts.fault("six-four", at, range(len(VOICES)), chord.sure)._replace(case="doubling")
    elif following and not neighbouring:
        yield from _unresolved_fourth(parts, at, following)


def _unresolved_fourth(parts: Parts, at: int, following: Voicing) -> Iterator[Fault]:
    """Of a cadential six-four. It falls to the dominant's third, unless it is held."""
    chord, dominant = parts.chords[at], following.stack
    if not chord.stack or not dominant or dominant.root != chord.stack.root + 1:
        return
    if dominant.quality not in DOMINANTS:
        return  # As from V64 to ii.
    for voice in chord.singing(chord.stack.root)[:1]:
        later = {note.spelling for note in following.lines[voice]} - {chord.stack.root}
        # With the sixth it may rise to V7, as 6/4 to 7/5.
        goals = dominant.members[1:3] if len(dominant.members) > 3 else dominant.members[1:2]
        if later and later.isdisjoint(goals):
            sure = chord.sure and following.sure and len(parts.names) > 2
            yield parts.fault("six-four", at, [voice], sure)._replace(case="fourth")


def progression(parts: Parts, at: int) -> Iterator[Fault]:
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
            raised = Pitch(fault.notes[0].spelling + SHARP, fault.notes[0].midi + 1)
            yield fault._replace(case="unraised", goal=raised)
    elif dominant and own and chord.degree in (-1, 2) and chord.inversion == 0:
        yield fault
    elif chord.closes and not any(
        each.closes for each in parts.chords[:at][1 - _SHORTEST_PHRASE :]
    ):
        earlier = (each for each in reversed(parts.chords[:at]) if not same_harmony(each, chord))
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
