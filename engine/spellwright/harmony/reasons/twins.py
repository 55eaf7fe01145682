"""What a chord says of a note's other name."""

from spellwright.harmony.naming.functions import LEADING_CHORDS
from spellwright.harmony.naming.numerals import AUGMENTED_SIXTHS
from spellwright.harmony.reasons.members import is_implied, member_name
from spellwright.harmony.reasons.passage import Reason
from spellwright.harmony.reasons.stacks import member_of, stack_of
from spellwright.harmony.reasons.wording import (
    AUGMENTED_SIXTH,
    MINOR_SEVENTH,
    Subject,
    is_odd,
    is_plainer,
)
from spellwright.theory.chords import Quality
from spellwright.theory.scales import LEADING_NOTE, in_scale

_AMBIGUOUS: tuple[Quality, ...] = ("diminished seventh", "augmented", *AUGMENTED_SIXTHS)
"""Chords that composers spell by their lines as often as by their roots."""


def other_side(note: Subject) -> str:
    """For a chord that is written on the other enharmonic side than its key."""
    chord = note.chord
    from_key = (chord.tonicized.tonic if chord.tonicized else chord.root) - chord.key.tonic
    if chord.quality in (*LEADING_CHORDS, *AUGMENTED_SIXTHS) or abs(from_key) <= 6:
        return ""
    strict = chord.root + (12 if from_key < 0 else -12)
    written, meant = note.name(chord.root), note.name(strict)
    return f"The whole chord is respelled, with {written} for the {meant} of {note.key_name()}"


def other_member(note: Subject, on_page: set[int]) -> str:
    """For a diminished seventh that the page stacks on another root."""
    if note.chord.quality != "diminished seventh" or note.named_rival:
        return ""
    for member in note.chord.members:
        for twin in on_page & {member - 12, member + 12} if member not in on_page else ():
            return f"The chord’s {note.name(member)} is written {note.name(twin)} here"
    return ""


def _partner(note: Subject, member: int, on_page: set[int]) -> tuple[int, bool] | None:
    """The member on the page against which a spelling is heard, and whether it is the lower."""
    members = note.chord.members
    other = next((each for each in members if each != member and each in on_page), None)
    return None if other is None else (other, members.index(other) < members.index(member))


def against_twin(note: Subject, on_page: set[int]) -> str:
    chord, twin = note.chord, note.twin
    seventh = chord.quality == "dominant seventh" and note.spelling == chord.members[3]
    ambiguous = seventh and twin - chord.root == AUGMENTED_SIXTH and abs(twin - 2) <= 8
    if not (note.contested or ambiguous):
        return ""
    if twin in on_page and not note.named_rival:
        return f"The same chord also has it as {note.name(twin)}"
    if chord.root in on_page and ambiguous:
        goal = note.name(chord.root + LEADING_NOTE)
        return f"{note.interval(chord.root, twin)}, which opens outwards to {goal}"
    if chord.root in on_page and twin - chord.root == MINOR_SEVENTH:
        seventh_chord = f"{note.in_part(twin)} would make a dominant seventh"
        if chord.quality != "French sixth":
            return f"{seventh_chord}, which leads to {note.name(chord.root - 1)}"
    members = [each for each in chord.members if each != note.spelling and each in on_page]
    odd = [each for each in members if is_odd(twin - each)]
    if not odd:
        return f"{note.in_part(twin)} is no note of that chord" * note.named_rival
    below = chord.members.index(odd[0]) < chord.members.index(note.spelling)
    return note.interval(odd[0], twin) if below else note.interval(twin, odd[0])


def otherwise_spelled(note: Subject, member: int, on_page: set[int]) -> Reason:
    """The page has the sound of a chord note under another name."""
    chord, other = note.chord, note.name(member)
    role = member_name(member, chord, is_implied(chord, on_page))
    own = note.name(note.spelling)
    by_line = abs(note.semitones_to(note.goal)) == 1 and note.move()
    stack = stack_of(note.spelling, on_page, {chord.quality} & {*_AMBIGUOUS[:2]})
    if stack and by_line and not note.passage.motion.belongs(note.goal):
        by_line = ""  # The step is only an ornament.
    colours = chord.quality in _AMBIGUOUS or chord.members.index(member) == 3
    if by_line and (colours or in_scale(note.spelling, note.key)):
        why = f"{own} follows the line, which {note.move()}"
    elif stack:
        why = f"{own} is {member_of(note, stack)}"
    elif is_plainer(note.spelling, member):
        why = f"{own} is easier to read"
    elif colours and in_scale(note.spelling, note.key):
        why = f"{own} is {note.degree()}"
    else:
        said = f"{note} sounds as {role}, which the chord spells {note.in_part(member)}."
        partner = _partner(note, member, on_page)
        if partner and is_odd(partner[0] - note.spelling):
            pair = (partner[0], note.spelling) if partner[1] else (note.spelling, partner[0])
            said += f" {note.interval(*pair, verb='is')}."
        return Reason(said, "chord", member)
    return Reason(f"{note.both(member)}. {why}; {other} would be {role}.", "chord", None)
