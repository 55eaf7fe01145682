"""From the rules that are broken to the student's slips: each once, and with its mend."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from itertools import combinations

from spellwright.marking.homework import chord_rules, motion_rules
from spellwright.marking.homework.assignment import OF_ONE_CHORD, Rules
from spellwright.marking.homework.part_writing import Fault, Parts
from spellwright.marking.homework.voicings import Note, Voicing, with_notes
from spellwright.theory.pitch import pitch_class

RULES: tuple[Callable[[Parts, int], Iterator[Fault]], ...] = (
    chord_rules.positions,
    motion_rules.melody,
    chord_rules.members,
    motion_rules.perfect_intervals,
    motion_rules.masked_parallels,
    motion_rules.resolutions,
    motion_rules.ninth,
    motion_rules.false_relation,
    chord_rules.six_four,
    chord_rules.progression,
)
_FOLLOWS_FROM = {
    "doubled-leading-note": {"parallel-octaves", "unresolved-leading-note", "missing-third"},
    "doubled-seventh": {"parallel-octaves", "unresolved-seventh", "missing-third"},
    "range": {"spacing", "melodic-interval"},
    "spacing": {"melodic-interval"},
    "parallel-octaves": {"doubled-leading-note", "doubled-seventh"},
    "unresolved-leading-note": {"melodic-interval"},
    "unresolved-seventh": {"melodic-interval", "missing-third"},
    "melodic-interval": {"melodic-interval"},
    "parallel-fifths": {"parallel-fifths"},
}
"""By a slip: the faults that it brings with it, where they share a note."""
_FIRST = (
    "range",
    "parallel-octaves",
    "doubled-leading-note",
    "doubled-seventh",
    "spacing",
    "unresolved-leading-note",
    "unresolved-seventh",
)
"""Within one chord, causes come before what follows from them."""
_MISPLACED = ("range", "spacing", "melodic-interval")
_FARTHEST_MOVE = 12
"""In semitones."""
_MOST_PAIRS = 60
"""Of changes to two notes, the smallest are tried. A larger one would be a new answer."""


def faults_at(parts: Parts, at: int) -> Iterator[Fault]:
    for rule in RULES:
        yield from (
            each for each in rule(parts, at) if parts.rules.rules[each.rule].weight != "off"
        )


def is_mistake(fault: Fault, rules: Rules) -> bool:
    grave = fault.grade == "plain" or (fault.grade == "mild" and not rules.lenient)
    return grave and rules.rules[fault.rule].weight == "mistake"


def slips_in(parts: Parts, given: Collection[int], wrong: Collection[int]) -> list[Fault]:
    """Not those that the `given` rows make alone, nor those of a chord with a `wrong` note."""
    slips: list[Fault] = []
    spoiled = [
        any(note and note.row in wrong for each in chord.moments for note in each.notes)
        for chord in parts.chords
    ]
    for at in range(len(parts.chords)):
        for fault in sorted(faults_at(parts, at), key=lambda each: _order(each, parts.rules)):
            rows = _rows(fault)
            by_chord = fault.rule in ("six-four", "progression") or fault.rule.startswith(
                ("doubled", "missing", "unresolved")
            )
            in_wrong_chord = spoiled[at] or (fault.rule not in OF_ONE_CHORD and spoiled[at - 1])
            # A given note is one voice's, so a unison with it is the student's.
            theirs = rows <= {*given} and len({*fault.notes}) == len(fault.notes)
            if theirs or rows & {*wrong} or (by_chord and in_wrong_chord):
                continue
            recent = (index for index, each in enumerate(slips) if each.at >= at - 1)
            cause = next(
                (each for each in recent if _follows(fault, slips[each], parts.rules)), None
            )
            if cause is None:
                slips.append(fault)
            elif is_mistake(fault, parts.rules) and fault.rule != "parallel-fifths":
                slips[cause] = slips[cause]._replace(
                    consequences=(*slips[cause].consequences, fault)
                )
    # A note that is out of place crosses and overlaps too, on its way there and back.
    misplaced = {
        note.row
        for each in slips
        if each.rule in _MISPLACED and is_mistake(each, parts.rules)
        for note in each.notes
    }
    return [
        each
        for each in slips
        if each.rule not in ("crossing", "overlap") or not _rows(each) & misplaced
    ]


def _order(fault: Fault, rules: Rules) -> tuple[bool, int, int]:
    return not is_mistake(fault, rules), (*_FIRST, fault.rule).index(fault.rule), -max(fault.voices)


def _rows(fault: Fault) -> set[int]:
    return {note.row for note in (*fault.notes, *fault.sources)}


def _follows(fault: Fault, slip: Fault, rules: Rules) -> bool:
    if fault.rule not in _FOLLOWS_FROM.get(slip.rule, ()):
        return False
    if is_mistake(fault, rules) and not is_mistake(slip, rules):
        return False
    if fault.rule == "parallel-fifths":  # With a voice that is doubled in octaves.
        return fault.at == slip.at and bool(_rows(fault) & _rows(slip))
    if fault.rule == "parallel-octaves":
        return set(fault.sources) <= set(slip.notes)
    blamed = {note.row for note in slip.notes}
    return bool(blamed & _rows(fault)) and (fault.at == slip.at or fault.rule not in OF_ONE_CHORD)


def mend_of(fault: Fault, parts: Parts, fixed: Collection[int]) -> tuple[Note, ...]:
    """The smallest change of one or two notes that removes a fault and makes no other.

    The chords and their bass notes stay what they are, and so do the `fixed` rows.
    """
    if fault.goal and not fault.sources:
        return ()  # It lacks an accidental, which is no other note of its chord.
    changed = range(fault.at - bool(fault.sources), fault.at + 1)
    checked = range(max(changed.start - 1, 0), min(changed.stop + 1, len(parts.chords)))
    checked_first = sorted(checked, key=lambda at: abs(at - fault.at - 0.1))
    found = (each for at in checked for each in faults_at(parts, at))
    others = {_identity(each) for each in found if not _follows(each, fault, parts.rules)}
    others.discard(_identity(fault))
    moves = sorted(move for at in changed if at >= 0 for move in _moves(parts, at, fixed))
    at_fault = [each for each in moves if each[1].row in _rows(fault)]
    pairs = [
        (one[0] + other[0], (one[1], other[1]))
        for one, other in combinations(moves, 2)
        if one[1].row != other[1].row and (one in at_fault or other in at_fault)
    ]
    rule = next(each for each in RULES if _identity(fault) in map(_identity, each(parts, fault.at)))
    singles = [(note,) for _, note in at_fault]
    for notes in (*singles, *(pair for _, pair in sorted(pairs)[:_MOST_PAIRS])):
        changes = {note.row: note for note in notes}
        chords = list(parts.chords)
        for at in range(max(changed.start, 0), changed.stop):
            chords[at] = with_notes(chords[at], changes)
        if not all(_is_complete(chords[at], parts.chords[at]) for at in changed if at >= 0):
            continue
        mended = replace(parts, chords=chords)
        if _identity(fault) in map(_identity, rule(mended, fault.at)):
            continue  # Most changes fail here, before all the rules are tried.
        if all(_identity(each) in others for at in checked_first for each in faults_at(mended, at)):
            return notes
    return ()


def _identity(fault: Fault) -> tuple[str, int, tuple[int, ...], str]:
    return fault.rule, fault.at, fault.voices, fault.grade


def _moves(parts: Parts, at: int, fixed: Collection[int]) -> Iterator[tuple[int, Note]]:
    """Each with its size. A note that is shared, tied or decorated stays."""
    chord = parts.chords[at]
    beside = [each for each in parts.chords[max(at - 1, 0) : at + 2] if each is not chord]
    for voice, note in enumerate(chord.tones):
        if not note or not chord.stack or note.row in fixed or chord.tones.count(note) > 1:
            continue
        approach = parts.chords[at - 1].lines[voice] if at else []
        tied = any(note in each.lines[voice] for each in beside)
        if chord.lines[voice] != [note] or tied or len(approach) > 1:
            continue
        low, high = parts.rules.ranges[parts.names[voice]]
        for spelling in [note.spelling] if voice == parts.bass else chord.stack.members:
            for midi in range(low + (pitch_class(spelling) - low) % 12, high + 1, 12):
                if 0 < abs(midi - note.midi) <= _FARTHEST_MOVE:
                    yield abs(midi - note.midi), Note(note.row, midi, spelling)


def _is_complete(mended: Voicing, written: Voicing) -> bool:
    """Whether it keeps every member that it had, but for the fifth of a root position."""
    kept = {note.spelling for note in mended.tones if note}
    if written.stack and written.inversion == 0:
        kept.add(written.stack.root + 1)
    return all(note.spelling in kept for note in written.tones if note)
