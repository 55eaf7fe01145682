"""Where a sheet asks for a key, a numeral, a cadence or a role. The clearest places go first."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import pairwise
from random import Random
from typing import TypeVar

import numpy as np

from spellwright.base.sentences import Sentence, joined, paragraph, say
from spellwright.harmony.naming.functions import is_diatonic
from spellwright.harmony.reasons import AnalysedScore, key_reason, note_reason
from spellwright.marking.worksheets.tasks import Question
from spellwright.model.harmony import Chord, Role
from spellwright.model.notes import SLACK
from spellwright.theory.names import Naming, cadence_name, key_name, note_name, quality_name

Thing = TypeVar("Thing")

_AT_HOME = ("I", "i", "I6", "i6")
_CADENCE_LEAD = 0.7
"""Out of 1. A key is surest at its cadence, but the versions have to differ."""


def key_questions(
    analysed: AnalysedScore,
    rows: range,
    numbers: Sequence[str],
    count: int,
    rng: Random,
    naming: Naming,
) -> list[Question]:
    """At cadences and on tonic chords, one in a measure at most. Each key has its turn."""
    closes = {cadence.onset for cadence in analysed.harmony.cadences if cadence.kind != "deceptive"}
    chords = [
        (chord, rows_struck[-1])
        for chord, rows_struck in _chords_in(analysed, rows, rng)
        if chord.onset in closes or (chord.numeral in _AT_HOME and not chord.pivot)
    ]
    # A key that no cadence confirms may be heard as a passing turn.
    confirmed = {each.key for each in analysed.harmony.cadences} | {analysed.harmony.phrases[0].key}
    chords = [each for each in chords if each[0].key in confirmed] or chords
    chords.sort(key=lambda each: each[0].onset in closes)
    by_measure = list({chord.measure: (chord, row) for chord, row in chords}.values())
    by_measure.sort(key=lambda each: rng.random() - _CADENCE_LEAD * (each[0].onset in closes))
    return sorted(
        Question(
            row - rows.start,
            key_name(chord.key, naming),
            key_reason(analysed, chord.measure, chord.key, numbers, naming),
        )
        for chord, row in in_turns(by_measure, [chord.key for chord, _ in by_measure])[:count]
    )


def numeral_questions(
    analysed: AnalysedScore, rows: range, count: int, rng: Random, naming: Naming
) -> list[Question]:
    """The key is given, so another hearing of it costs no marks. Each numeral has its turn."""
    implied = say("implied", "It is only implied, so another answer may be right too.")
    chords = _chords_in(analysed, rows, rng)
    unclear = [_unclear(analysed, *each) for each in chords]
    turns = _turns(zip(unclear, (chord.numeral for chord, _ in chords), strict=True))
    return sorted(
        Question(
            struck[0] - rows.start,
            chord.numeral,
            paragraph(
                [_chord_in_words(chord, naming), implied if _is_implied(analysed, chord) else None]
            ),
            given=key_name(chord.key, naming),
        )
        for chord, struck in (chords[at] for at in np.lexsort((turns, unclear))[:count])
    )


def cadence_questions(
    analysed: AnalysedScore, rows: range, count: int, rng: Random, naming: Naming
) -> list[Question]:
    """Each at the bass of its last chord."""
    closes = {each.onset: each for each in analysed.harmony.cadences}
    before = {chord.onset: last for last, chord in pairwise(analysed.harmony.chords)}
    found = []
    for chord, struck in _chords_in(analysed, rows, rng):
        # The chord that leads to it must be on the sheet too.
        if (close := closes.get(chord.onset)) and chord.onset > analysed.notes.onset[rows.start]:
            reason = say(
                "cadence-chords",
                "{first} to {last} in {key}: {cadence}.",
                first=before.get(chord.onset, chord).numeral,
                last=chord.numeral,
                key=key_name(close.key, naming),
                cadence=cadence_name(close.kind),
            )
            found.append(Question(struck[0] - rows.start, cadence_label(close.kind), reason))
    return sorted(in_turns(found, [each.answer for each in found])[:count])


def role_questions(
    analysed: AnalysedScore, rows: range, count: int, rng: Random, naming: Naming
) -> list[Question]:
    """Each kind has its turn. A blank belongs to a whole stem, so no note of a chord is asked."""
    notes, roles = analysed.notes, analysed.harmony.roles
    stems = Counter((notes.voice[row], notes.onset[row]) for row in rows if not notes.grace[row])
    first, last = notes.onset[rows.start], notes.onset[rows.stop - 1]
    by_moment = {
        notes.onset[row]: row
        for row in rng.sample(rows, len(rows))
        if roles[row] not in (Role.CHORD_TONE, Role.OTHER)
        and not (notes.grace[row] or analysed.keyless)
        and stems[notes.voice[row], notes.onset[row]] == 1
        and first < notes.onset[row] < last  # It is known by the notes on either side.
    }
    found = list({notes.struck_row[row]: row for row in by_moment.values()}.values())
    return sorted(
        Question(row - rows.start, role_answer(roles[row]), note_reason(analysed, row, naming).text)
        for row in in_turns(found, [roles[row] for row in found])[:count]
    )


def cadence_label(kind: str) -> Sentence:
    """Like a role's answer it is one word, since a space ends a lyric as it is typed."""
    return {
        "perfect authentic": say("cadence-label", "PAC"),
        "imperfect authentic": say("cadence-label", "IAC"),
        "half": say("cadence-label", "HC"),
        "phrygian": say("cadence-label", "PHC"),
        "deceptive": say("cadence-label", "DC"),
        "plagal": say("cadence-label", "PC"),
    }[kind]


def role_answer(role: Role) -> Sentence:
    return {
        Role.PASSING: say("role-answer", "passing"),
        Role.NEIGHBOUR: say("role-answer", "neighbour"),
        Role.SUSPENSION: say("role-answer", "suspension"),
        Role.APPOGGIATURA: say("role-answer", "appoggiatura"),
        Role.ANTICIPATION: say("role-answer", "anticipation"),
        Role.PEDAL: say("role-answer", "pedal"),
        Role.ESCAPE: say("role-answer", "escape"),
    }[role]


def in_turns(things: Sequence[Thing], answers: Sequence[Hashable]) -> list[Thing]:
    """No answer comes again before all have come.

    >>> in_turns([1, 2, 3], ["major", "major", "minor"])
    [1, 3, 2]
    """
    return [things[at] for at in np.argsort(_turns(answers), kind="stable")]


def _turns(answers: Iterable[Hashable]) -> list[int]:
    """How often each has come before."""
    seen: Counter[Hashable] = Counter()
    turns = []
    for answer in answers:
        turns.append(seen[answer])
        seen[answer] += 1
    return turns


def _chords_in(analysed: AnalysedScore, rows: range, rng: Random) -> list[tuple[Chord, list[int]]]:
    """In random order, each with the rows that are struck at its start, from the bass up."""
    notes, found = analysed.notes, []
    for chord in analysed.harmony.chords:
        start, stop = np.searchsorted(notes.onset, [chord.onset - SLACK, chord.onset + SLACK])
        if struck := [row for row in range(start, stop) if row in rows and not notes.grace[row]]:
            struck.sort(key=lambda row: (notes.midi[row], -notes.staff[row]))
            found.append((chord, struck))
    return rng.sample(found, len(found))


def _unclear(analysed: AnalysedScore, chord: Chord, struck: list[int]) -> int:
    """0 for a chord that the teacher has named, or that stands whole and alone over its bass."""
    if chord.overruled:
        return 0
    at_once = analysed.during(chord.onset, chord.onset + 2 * SLACK)
    lowest = at_once[np.argmin(analysed.notes.midi[at_once])]
    heard = set(analysed.spellings[at_once].tolist())
    foreign = any(analysed.harmony.roles[row] is not Role.CHORD_TONE for row in at_once)
    return (
        2 * int(analysed.spellings[lowest] != chord.bass)
        + 2 * (not set(chord.members) <= analysed.written_in(chord))
        + (heard != set(chord.members) or foreign)
        + (chord.inversion == 2 and len(chord.members) == 3)  # Textbooks name it variously.
        + (not chord.tonicized and not is_diatonic(chord.root, chord.quality, chord.key))
    )


def _is_implied(analysed: AnalysedScore, chord: Chord) -> bool:
    """A single line may be harmonised in several ways, unless it spells out the chord."""
    at_once = analysed.during(chord.onset, chord.onset + 2 * SLACK)
    alone = len(set(analysed.spellings[at_once].tolist())) == 1
    return alone and not chord.overruled and not set(chord.members) <= analysed.written_in(chord)


def _chord_in_words(chord: Chord, naming: Naming) -> Sentence:
    members = joined("–", (note_name(each, naming) for each in chord.members))
    named = {"members": members, "quality": quality_name(chord.quality)}
    if chord.quality.endswith("sixth"):
        return say("sixth-chord", "{members}: the {quality}.", **named)
    named["position"] = (
        say("position", "root position"), say("position", "first inversion"),
        say("position", "second inversion"), say("position", "third inversion"),
    )[chord.inversion]  # fmt: skip
    if chord.tonicized:
        named["key"] = key_name(chord.tonicized, naming)
        return say("applied-chord", "{members}: {quality}, {position}, leading to {key}.", **named)
    return say("chord", "{members}: {quality}, {position}.", **named)
