"""The reason for a note that belongs to its chord."""

from spellwright.base.words import with_article
from spellwright.harmony.naming.functions import DOMINANTS, LEADING_CHORDS, is_diatonic
from spellwright.harmony.naming.numerals import (
    AUGMENTED_SIXTHS,
    LOWERED_SIXTH,
    NEAPOLITAN,
    uninverted,
)
from spellwright.harmony.reasons.passage import Reason
from spellwright.harmony.reasons.stacks import member_of, stack_of
from spellwright.harmony.reasons.wording import (
    DOWN,
    UP,
    Subject,
    is_odd,
    is_plainer,
    member_word,
    then,
)
from spellwright.model.harmony import Chord
from spellwright.theory.chords import Quality
from spellwright.theory.keys import Key
from spellwright.theory.scales import LEADING_NOTE, in_scale

_AUGMENTED_SIXTH, _MINOR_SEVENTH = 10, -2
_NAMED_DEGREES = range(-6, 11)
"""From the lowered fifth to the raised sixth. Nobody speaks of a lowered first degree."""
_AMBIGUOUS: tuple[Quality, ...] = ("diminished seventh", "augmented", *AUGMENTED_SIXTHS)
"""Chords that composers spell by their lines as often as by their roots."""


def member_name(spelling: int, chord: Chord, implied: bool = False) -> str:
    """Such as "the third of V". A note is the same member in any inversion."""
    if chord.quality in AUGMENTED_SIXTHS:
        named = {0: "the lowered sixth", _AUGMENTED_SIXTH: "the augmented sixth"}
        return f"{named.get(spelling - chord.root, 'a note')} of {chord.numeral}"
    place = member_word(spelling - chord.root)
    return f"the {place} of {'an implied ' * implied}{uninverted(chord.numeral)}"


def _is_implied(chord: Chord, on_page: set[int]) -> bool:
    """Whether the page lacks its root, or has nothing but that."""
    heard = {each % 12 for each in on_page} & {each % 12 for each in chord.members}
    return chord.root % 12 not in heard or len(heard) < 2


def says_little(note: Subject) -> bool:
    """Whether a chromatic note's chord is a poorer reason than a stepwise line would be.

    That is a chord which leads nowhere and is not borrowed, or one that is hardly on the page.
    """
    chord, key, passage = note.chord, note.key, note.passage
    home = chord.tonicized or key
    leads = note.spelling - home.tonic == LEADING_NOTE and note.semitones_to(note.goal) == 1
    if leads or in_scale(note.spelling, key) or chord.overruled:
        return False
    alone = passage.written_with(note.row) == {note.spelling}
    return alone or _is_implied(chord, passage.written_in(chord)) or _is_remote(note)


def _is_remote(note: Subject) -> bool:
    chord, key = note.chord, note.key
    if chord.quality in AUGMENTED_SIXTHS or chord.numeral.startswith("N"):
        return False
    if chord.tonicized:
        return chord.quality in LEADING_CHORDS and not note.follows(chord.tonicized.tonic)
    keys = (key, Key(key.tonic, "major"), Key(key.tonic, "minor"))
    return not any(is_diatonic(chord.root, chord.quality, each) for each in keys)


def chord_reason(note: Subject) -> Reason:
    chord = note.chord
    on_page = note.passage.written_in(chord)
    member = next(each for each in chord.members if (each - note.spelling) % 12 == 0)
    if member != note.spelling:
        return _otherwise_spelled(note, member, on_page)
    remote = _is_remote(note) and not (chord.tonicized or chord.overruled)
    if remote and (stack := stack_of(note.spelling, on_page, [chord.quality])):
        first = f"{note} is {member_of(note, stack)}{then(note.motion())}"
        same_root = stack.root == chord.root
        second = _against_twin(note, on_page) if same_root else ""
        return Reason(f"{first}. {second}." if second else f"{first}.", "chord", note.spelling)
    if chord.quality in AUGMENTED_SIXTHS:
        first = _in_augmented_sixth(note, on_page)
    else:
        first = _in_stacked_chord(note, on_page)
    second = _other_side(note) or _other_member(note, on_page) or _against_twin(note, on_page)
    return Reason(f"{first}. {second}." if second else f"{first}.", "chord", note.spelling)


def _in_augmented_sixth(note: Subject, on_page: set[int]) -> str:
    chord, above = note.chord, note.spelling - note.chord.root
    kind = f"the {chord.quality}"
    if above == _AUGMENTED_SIXTH and chord.inversion == 0 and chord.root in on_page:
        what = f"the augmented sixth above {note.name(chord.root)}"
        return f"{note} is {what}{then(note.move(UP))}"
    key = Key(chord.root - LOWERED_SIXTH, (chord.tonicized or chord.key).mode)
    if above in (0, _AUGMENTED_SIXTH):
        degree = "raised fourth" if above else "lowered sixth" if key.mode == "major" else "sixth"
        what = f"the {degree} degree of {note.key_name(key)} in {kind}"
        return f"{note} is {what}{then(note.move(UP if above else DOWN))}"
    return f"{note} is {note.degree()} and a note of {kind}"


def _in_stacked_chord(note: Subject, on_page: set[int]) -> str:
    chord, key, spelling = note.chord, note.key, note.spelling
    implied = _is_implied(chord, on_page)
    member = member_name(spelling, chord, implied)
    home, move = chord.tonicized or key, note.motion()
    from_home = chord.root - home.tonic
    dominant = from_home == 1 and chord.quality in (*DOMINANTS, "augmented")
    leading = from_home == LEADING_NOTE and chord.quality in LEADING_CHORDS
    rises, falls = note.move(UP), note.move(DOWN)

    # An applied chord that steps elsewhere has no leading note to speak of.
    astray = note.semitones_to(note.goal) in (-2, -1, 2)
    reaches = not (chord.tonicized and astray) or note.follows(home.tonic)

    if (dominant or leading) and spelling - home.tonic == LEADING_NOTE and reaches:
        return f"{note} is the leading note of {note.key_name(home)} and {member}{then(rises)}"
    if dominant and spelling - chord.root == _MINOR_SEVENTH and not implied:
        what = f"the seventh of the dominant of {note.key_name(home)}"
        return f"{note} is {what}{then(falls)}"
    if chord.tonicized and reaches and not in_scale(spelling, key):
        what = "dominant" if dominant else "leading-note chord"
        return f"{note} is {member}, the {what} of {note.key_name(home)}{then(move)}"
    if _is_picardy_third(note):
        return f"{note} is a Picardy third: it closes {note.key_name()} on a major chord"
    if chord.numeral.startswith("N") and not implied:
        member = member.replace(chord.numeral, "the Neapolitan chord")
    if chord.numeral == "Cad64":
        return f"{note} is {note.degree()}, in the cadential six-four"
    said = f"{note} is {note.degree()} and {member}"
    if _other_side(note) or spelling - key.tonic not in _NAMED_DEGREES:
        said = f"{note} is {member} in {note.key_name()}"
    if in_scale(spelling, key):
        return said + then(falls if chord.members.index(spelling) == 3 else "")
    if key.mode == "minor" and not key.church_mode and spelling - key.tonic == 3:
        return said + then(rises)  # The melodic minor has it.
    parallel = Key(key.tonic, "minor" if key.mode == "major" else "major")
    if spelling - key.tonic == _MINOR_SEVENTH and note.follows(key.tonic - 1):
        return f"{said}, and points to the {note.name(key.tonic - 1)} chord that follows"
    if chord.root - key.tonic == NEAPOLITAN or chord.tonicized:
        return said + then(move)
    if is_diatonic(chord.root, chord.quality, parallel):
        return f"{said}, a chord borrowed from {note.key_name(parallel)}"
    if not implied and not in_scale(chord.root, key):
        kind = f"{with_article(chord.quality)} chord on {note.name(chord.root)}"
        return f"{note} is {member}, {kind} from outside {note.key_name()}{then(move)}"
    return said + then(move)


def _is_picardy_third(note: Subject) -> bool:
    chord, key, harmony = note.chord, note.key, note.passage.harmony
    if key.mode != "minor" or chord.numeral != "I" or note.spelling != chord.members[1]:
        return False
    span = next(span for span in harmony.phrases if span.end > chord.onset or span.end == chord.end)
    before = [each for each in harmony.chords if span.onset <= each.onset < chord.onset]
    tonics = [each.quality for each in before if each.root == key.tonic and not each.tonicized]
    closes = any(cadence.onset == chord.onset for cadence in harmony.cadences)
    return closes and tonics[-1:] != ["major"]


def _other_side(note: Subject) -> str:
    """For a chord that is written on the other enharmonic side than its key."""
    chord = note.chord
    from_key = (chord.tonicized.tonic if chord.tonicized else chord.root) - chord.key.tonic
    if chord.quality in (*LEADING_CHORDS, *AUGMENTED_SIXTHS) or abs(from_key) <= 6:
        return ""
    strict = chord.root + (12 if from_key < 0 else -12)
    written, meant = note.name(chord.root), note.name(strict)
    return f"The whole chord is written on {written}, where {note.key_name()} would have {meant}"


def _other_member(note: Subject, on_page: set[int]) -> str:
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


def _against_twin(note: Subject, on_page: set[int]) -> str:
    chord, twin = note.chord, note.twin
    seventh = chord.quality == "dominant seventh" and note.spelling == chord.members[3]
    ambiguous = seventh and twin - chord.root == _AUGMENTED_SIXTH and abs(twin - 2) <= 8
    if not (note.contested or ambiguous):
        return ""
    if chord.root in on_page and ambiguous:
        goal = note.name(chord.root + LEADING_NOTE)
        return f"{note.interval(chord.root, twin)}, which opens outwards to {goal}"
    if chord.root in on_page and twin - chord.root == _MINOR_SEVENTH:
        seventh_chord = f"{note.in_part(twin)} would make a dominant seventh"
        if chord.quality != "French sixth":
            return f"{seventh_chord}, which leads to {note.name(chord.root - 1)}"
    members = [each for each in chord.members if each != note.spelling and each in on_page]
    odd = [each for each in members if is_odd(twin - each)]
    if not odd:
        return f"{note.in_part(twin)} is no note of that chord" * note.named_rival
    below = chord.members.index(odd[0]) < chord.members.index(note.spelling)
    return note.interval(odd[0], twin) if below else note.interval(twin, odd[0])


def _otherwise_spelled(note: Subject, member: int, on_page: set[int]) -> Reason:
    """The page has the sound of a chord note under another name."""
    chord, other = note.chord, note.name(member)
    role = member_name(member, chord, _is_implied(chord, on_page))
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
