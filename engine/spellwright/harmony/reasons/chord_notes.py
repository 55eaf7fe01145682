"""The reason for a note that belongs to its chord."""

from spellwright.base.words import with_article
from spellwright.harmony.naming.functions import DOMINANTS, LEADING_CHORDS, is_diatonic
from spellwright.harmony.naming.numerals import AUGMENTED_SIXTHS, LOWERED_SIXTH, NEAPOLITAN
from spellwright.harmony.reasons.members import is_implied, member_name
from spellwright.harmony.reasons.passage import Reason
from spellwright.harmony.reasons.stacks import member_of, stack_of
from spellwright.harmony.reasons.twins import (
    against_twin,
    other_member,
    other_side,
    otherwise_spelled,
)
from spellwright.harmony.reasons.wording import (
    AUGMENTED_SIXTH,
    DOWN,
    MINOR_SEVENTH,
    UP,
    Subject,
    then,
)
from spellwright.theory.keys import Key
from spellwright.theory.pitch import ENHARMONIC
from spellwright.theory.scales import LEADING_NOTE, in_scale

_NAMED_DEGREES = range(-6, 11)
"""From the lowered fifth to the raised sixth. Nobody speaks of a lowered first degree."""


def says_little(note: Subject) -> bool:
    """Whether a chromatic note's chord is a poorer reason than a stepwise line would be.

    That is a chord which leads nowhere and is not borrowed, or one that is hardly on the page.
    """
    chord, key, passage = note.chord, note.key, note.passage
    home = chord.tonicized or key
    leads = note.spelling - home.tonic == LEADING_NOTE and note.semitones_to(note.goal) == 1
    resolves = chord.tonicized and chord.quality in DOMINANTS and note.follows(home.tonic)
    if leads or resolves or in_scale(note.spelling, key) or chord.overruled or note.is_repeated():
        return False
    alone = passage.written_with(note.row) == {note.spelling}
    return alone or is_implied(chord, passage.written_in(chord)) or _is_remote(note)


def _is_remote(note: Subject) -> bool:
    chord, key = note.chord, note.key
    if chord.quality in AUGMENTED_SIXTHS or chord.numeral.startswith("N"):
        return False
    if chord.tonicized:
        return chord.quality in LEADING_CHORDS and not note.follows(chord.tonicized.tonic)
    keys = (key, Key(key.tonic, "major"), Key(key.tonic, "minor"))
    roots = (chord.root, chord.root - ENHARMONIC, chord.root + ENHARMONIC)
    return not any(is_diatonic(root, chord.quality, each) for root in roots for each in keys)


def chord_reason(note: Subject) -> Reason:
    chord = note.chord
    on_page = note.passage.written_in(chord)
    member = next(each for each in chord.members if (each - note.spelling) % 12 == 0)
    if member != note.spelling:
        return otherwise_spelled(note, member, on_page)
    remote = not (chord.tonicized or chord.overruled) and _is_remote(note)
    if remote and (stack := stack_of(note.spelling, on_page, [chord.quality])):
        first = f"{note} is {member_of(note, stack)}{then(note.motion())}"
        second = against_twin(note, on_page) if stack.root == chord.root else ""
    else:
        in_chord = _in_augmented_sixth if chord.quality in AUGMENTED_SIXTHS else _in_stacked_chord
        first = in_chord(note, on_page)
        second = other_side(note) or other_member(note, on_page) or against_twin(note, on_page)
    return Reason(f"{first}. {second}." if second else f"{first}.", "chord", note.spelling)


def _in_augmented_sixth(note: Subject, on_page: set[int]) -> str:
    chord, above = note.chord, note.spelling - note.chord.root
    kind = f"the {chord.quality}"
    if above == AUGMENTED_SIXTH and chord.inversion == 0 and chord.root in on_page:
        what = f"the augmented sixth above {note.name(chord.root)}"
        return f"{note} is {what}{then(note.move(UP))}"
    key = Key(chord.root - LOWERED_SIXTH, (chord.tonicized or chord.key).mode)
    if above in (0, AUGMENTED_SIXTH):
        degree = "raised fourth" if above else "lowered sixth" if key.mode == "major" else "sixth"
        what = f"the {degree} degree of {note.key_name(key)} in {kind}"
        return f"{note} is {what}{then(note.move(UP if above else DOWN))}"
    return f"{note} is {note.degree()} and a note of {kind}"


def _in_stacked_chord(note: Subject, on_page: set[int]) -> str:
    chord, key, spelling = note.chord, note.key, note.spelling
    implied = is_implied(chord, on_page)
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
    if dominant and spelling - chord.root == MINOR_SEVENTH and not implied:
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
    if other_side(note) or spelling - key.tonic not in _NAMED_DEGREES:
        said = f"{note} is {member} in {note.key_name()}"
    if in_scale(spelling, key):
        return said + then(falls if chord.members.index(spelling) == 3 else "")
    if key.mode == "minor" and not key.church_mode and spelling - key.tonic == 3:
        return said + then(rises)  # The melodic minor has it.
    parallel = Key(key.tonic, "minor" if key.mode == "major" else "major")
    if spelling - key.tonic == MINOR_SEVENTH and note.follows(key.tonic - 1):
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
