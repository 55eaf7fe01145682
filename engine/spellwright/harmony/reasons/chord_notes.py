"""The reason for a note of a chord: of the one that was found, or of one that the page spells."""

from collections.abc import Collection, Sequence

from spellwright.base.sentences import Sentence, joined, paragraph, say
from spellwright.harmony.naming.functions import DOMINANTS, LEADING_CHORDS, is_diatonic
from spellwright.harmony.naming.numerals import (
    AUGMENTED_SIXTHS,
    LOWERED_SIXTH,
    NEAPOLITAN,
    uninverted,
)
from spellwright.harmony.reasons.subject import (
    AUGMENTED_SIXTH,
    DOWN,
    MINOR_SEVENTH,
    UP,
    Reason,
    Subject,
    because,
    is_odd,
    is_plainer,
)
from spellwright.model.harmony import Chord
from spellwright.model.notes import SLACK
from spellwright.theory.chords import Quality, Stack, chords_in
from spellwright.theory.keys import Key
from spellwright.theory.names import quality_name
from spellwright.theory.pitch import ENHARMONIC
from spellwright.theory.scales import (
    BLUE_SEVENTH,
    BLUE_THIRD,
    LEADING_NOTE,
    MELODIC_SIXTH,
    in_scale,
    letters_up,
)

_NAMED_DEGREES = range(-6, 11)
"""From the lowered fifth to the raised sixth. Nobody speaks of a lowered first degree."""
_SYMMETRIC: tuple[Quality, ...] = ("diminished seventh", "augmented")
_AMBIGUOUS = (*_SYMMETRIC, *AUGMENTED_SIXTHS)
"""Chords that composers spell by their lines as often as by their roots."""
_DOMINANT_SOUNDS: tuple[Quality, ...] = ("dominant seventh", "diminished seventh")
_BY_CHANCE: tuple[Quality, ...] = ("half-diminished seventh", "major", "minor")
"""Within the scale these arise where lines pass, so there they must sound alone."""
_MOST_FOREIGN = 2
"""Names beside a chord's own, such as a pedal and a ninth. With more, it is a scale."""


def chord_reason(note: Subject) -> Reason:
    chord = note.chord
    on_page = note.score.written_in(chord)
    member = sounding_member(note.spelling, chord)
    if member != note.spelling:
        return _otherwise_spelled(note, member, on_page)
    if member not in chord.members:
        said = _say_member(note, _is_implied(chord, on_page))
        return because("chord", member, said, note.say_step(DOWN), say_no_member(note))
    remote = not (chord.tonicized or chord.overruled) and _is_remote(note)
    if remote and (stack := _stack(note, on_page, [chord.quality])):
        what = paragraph([_say_stack(note, stack), note.say_motion()])
        why = _against_twin(note, on_page) if stack.root == chord.root else None
    else:
        in_chord = _in_augmented_sixth if chord.quality in AUGMENTED_SIXTHS else _in_thirds
        what = paragraph(in_chord(note, on_page))
        why = _other_side(note) or _other_member(note, on_page) or _against_twin(note, on_page)
    return because("chord", note.spelling, what, why)


def sounding_member(spelling: int, chord: Chord) -> int:
    """The chord's own name for one of its notes."""
    return next(each for each in chord.members + chord.added if (each - spelling) % 12 == 0)


def say_no_member(note: Subject) -> Sentence | None:
    return note.say("twin-outside", "{twin} is no note of that chord.") if note.has_rival else None


def stack_reason(note: Subject, strict: bool = False) -> Reason | None:
    """For a note outside the harmony that makes a chord with the notes at its onset or its beat.

    If `strict`, it must be a dominant or diminished seventh at its onset, with no other note.
    """
    qualities = _DOMINANT_SOUNDS if strict else (*_DOMINANT_SOUNDS, *_BY_CHANCE)
    for span in (None,) if strict else (None, _beat_of(note)):
        heard = note.score.written_with(note.row, span)
        if stack := _stack(note, heard, qualities):
            must_be_alone = strict or (stack.quality in _BY_CHANCE and not note.altered)
            if len(heard) - len(stack.members) <= (0 if must_be_alone else _MOST_FOREIGN):
                return because("chord", note.spelling, _say_stack(note, stack), note.say_step())
    return None


def says_little(note: Subject) -> bool:
    """Whether a chromatic note's chord is a poorer reason than a stepwise line would be.

    That is a chord which leads nowhere and is not borrowed, or one that is hardly on the page.
    """
    chord, score = note.chord, note.score
    home = chord.tonicized or note.key
    leads = note.spelling - home.tonic == LEADING_NOTE and note.semitones_to(note.goal) == 1
    resolves = chord.tonicized and chord.quality in DOMINANTS and note.is_followed_by(home.tonic)
    if leads or resolves or note.in_scale or chord.overruled or note.is_repeated():
        return False
    alone = score.written_with(note.row) == {note.spelling}
    return alone or _is_implied(chord, score.written_in(chord)) or _is_remote(note)


def member_name(spelling: int, chord: Chord, implied: bool = False) -> Sentence:
    """Such as "the third of V". A note is the same member in any inversion."""
    above = spelling - chord.root
    if chord.quality in AUGMENTED_SIXTHS:
        numeral = chord.numeral
        if above == 0:
            return say("lowered-sixth-of", "the lowered sixth of {numeral}", numeral=numeral)
        if above == AUGMENTED_SIXTH:
            return say("augmented-sixth-of", "the augmented sixth of {numeral}", numeral=numeral)
        return say("note-of", "a note of {numeral}", numeral=numeral)
    tones = [each - chord.root for each in chord.sounding]
    facts = {"member": member_term(above, tones), "numeral": uninverted(chord.numeral)}
    if implied:
        return say("member-of-implied", "{member} of an implied {numeral}", **facts)
    if chord.numeral.startswith("N"):
        return say("member-of-neapolitan", "{member} of the Neapolitan chord", **facts)
    return say("member-of", "{member} of {numeral}", **facts)


def member_term(fifths: int, chord: Collection[int]) -> Sentence:
    """Both are in fifths above the root. A sixth is the thirteenth of a chord that has a seventh.

    >>> member_term(3, [0, 4, 1]), member_term(3, [0, 4, 1, -2])
    ('the sixth', 'the thirteenth')
    """
    steps = {letters_up(each) for each in chord}
    has_third, has_seventh = 2 in steps, 6 in steps
    added = {
        -5: say("flat-ninth", "the flat ninth"),
        2: say("ninth", "the ninth"),
        9: say("sharp-ninth", "the sharp ninth"),
        -1: say("eleventh", "the eleventh"),
        6: say("sharp-eleventh", "the sharp eleventh"),
        -4: say("flat-thirteenth", "the flat thirteenth"),
        3: say("thirteenth", "the thirteenth"),
    }
    if not has_third:
        added[-1] = say("fourth", "the fourth")
    if not has_seventh:
        added[3] = added[-4] = added[10] = say("sixth", "the sixth")
    return added.get(fifths) or _member(fifths)


def _member(fifths: int) -> Sentence:
    return (
        say("root", "the root"), say("third", "the third"),
        say("fifth", "the fifth"), say("seventh", "the seventh"),
    )[letters_up(fifths) // 2]  # fmt: skip


def _is_implied(chord: Chord, on_page: set[int]) -> bool:
    """Whether the page lacks its root, or has nothing but that."""
    heard = {each % 12 for each in on_page} & {each % 12 for each in chord.members}
    return chord.root % 12 not in heard or len(heard) < 2


def _is_remote(note: Subject) -> bool:
    chord, key = note.chord, note.key
    if chord.quality in AUGMENTED_SIXTHS or chord.numeral.startswith("N"):
        return False
    if chord.tonicized:
        return chord.quality in LEADING_CHORDS and not note.is_followed_by(chord.tonicized.tonic)
    keys = (key, Key(key.tonic, "major"), Key(key.tonic, "minor"))
    roots = (chord.root, chord.root - ENHARMONIC, chord.root + ENHARMONIC)
    return not any(is_diatonic(root, chord.quality, each) for root in roots for each in keys)


def _stack(note: Subject, on_page: set[int], qualities: Sequence[Quality]) -> Stack | None:
    """The first chord on the page that has this note. Of two, the one in which it lies lower."""
    stacks = [each for each in chords_in(on_page, qualities) if note.spelling in each.members]
    stacks.sort(key=lambda each: (qualities.index(each.quality), each.members.index(note.spelling)))
    return stacks[0] if stacks else None


def _say_stack(note: Subject, stack: Stack) -> Sentence:
    members = [note.name(each) for each in stack.members]
    facts = note.plus(member=_member(note.spelling - stack.root), members=members)
    facts = facts.plus(quality=quality_name(stack.quality), notes=joined("–", members))
    return facts.say("in-stack", "{note} is {member} of the {quality} {notes}.")


def _beat_of(note: Subject) -> tuple[float, float]:
    """Where the beat starts and ends in which it is struck."""
    notes = note.score.notes
    onset, measure = float(notes.onset[note.row]), notes.measure[note.row]
    beat = float(notes.measures.beat_length[measure])
    start = onset - (onset + SLACK - float(notes.measures.onset[measure])) % beat + SLACK
    return start, start + beat


def _in_augmented_sixth(note: Subject, on_page: set[int]) -> list[Sentence | None]:
    chord, above = note.chord, note.spelling - note.chord.root
    facts = note.plus(root=note.name(chord.root), quality=quality_name(chord.quality))
    step, key = None, note.key
    if above in (0, AUGMENTED_SIXTH):
        step = note.say_step(UP if above else DOWN)
        key = Key(chord.root - LOWERED_SIXTH, (chord.tonicized or key).mode)
    if above == AUGMENTED_SIXTH and chord.inversion == 0 and chord.root in on_page:
        return [facts.say("augmented-sixth", "{note} is the augmented sixth above {root}."), step]
    facts = facts.plus(degree=note.degree(key))
    return [
        facts.say("in-augmented-sixth", "{note} is {degree} and a note of the {quality}."),
        step,
    ]


def _in_thirds(note: Subject, on_page: set[int]) -> list[Sentence | None]:
    """A dominant function, if the note has one. Else its place in the key."""
    chord, spelling, implied = note.chord, note.spelling, _is_implied(note.chord, on_page)
    home = chord.tonicized or note.key
    dominant = chord.root - home.tonic == 1 and chord.quality in (*DOMINANTS, "augmented")
    leading = chord.root - home.tonic == LEADING_NOTE and chord.quality in LEADING_CHORDS
    # An applied chord that steps elsewhere has no leading note to speak of.
    astray = chord.tonicized and note.semitones_to(note.goal) in (-2, -1, 2)
    reaches = not astray or note.is_followed_by(home.tonic)
    facts = note.plus(member=member_name(spelling, chord, implied), key=note.key_name(home))

    if (dominant or leading) and spelling - home.tonic == LEADING_NOTE and reaches:
        said = facts.say("is-leading-note", "{note} is the leading note of {key} and {member}.")
        return [said, note.say_step(UP)]
    if dominant and spelling - chord.root == MINOR_SEVENTH and not implied:
        said = facts.say("dominant-seventh", "{note} is the seventh of the dominant of {key}.")
        return [said, note.say_step(DOWN)]
    if chord.tonicized and reaches and not note.in_scale:
        if dominant:
            said = facts.say("in-dominant", "{note} is {member}, the dominant of {key}.")
        else:
            said = facts.say(
                "in-leading-chord", "{note} is {member}, the leading-note chord of {key}."
            )
        return [said, note.say_motion()]
    if _is_picardy_third(note):
        return [note.say("picardy", "{note} is a Picardy third: it closes {key} on a major chord.")]
    if chord.numeral == "Cad64":
        return [note.say("in-six-four", "{note} is {degree}, in the cadential six-four.")]
    return _in_key(note, implied)


def _say_member(note: Subject, implied: bool) -> Sentence:
    member = member_name(note.spelling, note.chord, implied)
    return note.say("member-in-key", "{note} is {member} in {key}.", member=member)


def _in_key(note: Subject, implied: bool) -> list[Sentence | None]:
    chord, key, degree = note.chord, note.key, note.spelling - note.key.tonic
    facts = note.plus(member=member_name(note.spelling, chord, implied))
    plain = _say_member(note, implied)
    named = degree in _NAMED_DEGREES and not _other_side(note)
    said = facts.say("degree-and-member", "{note} is {degree} and {member}.") if named else plain
    if key.scale == "blues" and key.mode == "major" and degree in (BLUE_THIRD, BLUE_SEVENTH):
        return [plain, note.say("blue-note", "It is a blue note.")]
    if note.in_scale:
        return [said, note.say_step(DOWN) if note.spelling in chord.members[3:] else None]
    if key.mode == "minor" and not key.church_mode and degree == MELODIC_SIXTH:
        return [said, note.say_step(UP)]
    if degree == MINOR_SEVENTH and note.is_followed_by(key.tonic - 1):
        root = note.name(key.tonic - 1)
        return [
            said,
            facts.say("points-on", "It points to the {root} chord that follows.", root=root),
        ]
    if chord.root - key.tonic == NEAPOLITAN or chord.tonicized:
        return [said, note.say_motion()]
    parallel = Key(key.tonic, "minor" if key.mode == "major" else "major")
    if is_diatonic(chord.root, chord.quality, parallel):
        lender = note.key_name(parallel)
        return [said, facts.say("borrowed-chord", "The chord is borrowed from {key}.", key=lender)]
    if implied or in_scale(chord.root, key):
        return [said, note.say_motion()]
    facts = facts.plus(root=note.name(chord.root))
    foreign = facts.say("foreign", "{note} is {member}, a chord on {root} from outside {key}.")
    return [foreign, note.say_motion()]


def _is_picardy_third(note: Subject) -> bool:
    chord, key, harmony = note.chord, note.key, note.score.harmony
    if key.mode != "minor" or chord.numeral != "I" or note.spelling != chord.members[1]:
        return False
    span = next(span for span in harmony.phrases if span.end > chord.onset or span.end == chord.end)
    before = [each for each in harmony.chords if span.onset <= each.onset < chord.onset]
    tonics = [each.quality for each in before if each.root == key.tonic and not each.tonicized]
    closes = any(cadence.onset == chord.onset for cadence in harmony.cadences)
    return closes and tonics[-1:] != ["major"]


def _other_side(note: Subject) -> Sentence | None:
    """For a chord that is written on the other enharmonic side than its key."""
    chord = note.chord
    from_key = (chord.tonicized.tonic if chord.tonicized else chord.root) - chord.key.tonic
    if chord.quality in (*LEADING_CHORDS, *AUGMENTED_SIXTHS) or abs(from_key) <= 6:
        return None
    meant = note.name(chord.root + (ENHARMONIC if from_key < 0 else -ENHARMONIC))
    return note.say(
        "respelled-chord", "The whole chord is respelled, with {root} for the {meant} of {key}.",
        root=note.name(chord.root), meant=meant,
    )  # fmt: skip


def _other_member(note: Subject, on_page: set[int]) -> Sentence | None:
    """For a diminished seventh that the page stacks on another root."""
    if note.chord.quality != "diminished seventh" or note.has_rival:
        return None
    for member in (each for each in note.chord.members if each not in on_page):
        for twin in on_page & {member - ENHARMONIC, member + ENHARMONIC}:
            facts = note.plus(meant=note.name(member), written=note.name(twin))
            return facts.say("respelled-member", "The chord’s {meant} is written {written} here.")
    return None


def _against_twin(note: Subject, on_page: set[int]) -> Sentence | None:
    chord, twin = note.chord, note.twin
    seventh = chord.quality == "dominant seventh" and note.spelling == chord.members[3]
    ambiguous = seventh and twin - chord.root == AUGMENTED_SIXTH and abs(twin - 2) <= 8
    if not (note.contested or ambiguous):
        return None
    if twin in on_page and not note.has_rival:
        return note.say("also-twin", "The same chord also has it as {twin}.", twin=note.name(twin))
    if chord.root in on_page and ambiguous:
        return note.say(
            "twin-as-sixth",
            "{root} to {twin} would be an augmented sixth, which opens outwards to {goal}.",
            root=note.name(chord.root), twin=note.name(twin),
            goal=note.name(chord.root + LEADING_NOTE),
        )  # fmt: skip
    as_seventh = twin - chord.root == MINOR_SEVENTH and chord.quality != "French sixth"
    if chord.root in on_page and as_seventh:
        return note.say(
            "twin-as-seventh", "{twin} would make a dominant seventh, which leads to {goal}.",
            goal=note.name(chord.root - 1),
        )  # fmt: skip
    for other in chord.members:
        if other != note.spelling and other in on_page and is_odd(twin - other):
            return _say_interval(note, note.spelling, twin, other)
    return say_no_member(note)


def _say_interval(note: Subject, member: int, spelling: int, other: int) -> Sentence:
    """Between two members as the chord stacks them, with `spelling` in the place of `member`."""
    stack = note.chord.members + note.chord.added
    below = stack.index(other) < stack.index(member)
    return note.say_interval(other, spelling) if below else note.say_interval(spelling, other)


def _otherwise_spelled(note: Subject, member: int, on_page: set[int]) -> Reason:
    """The page has the sound of a chord note under another name."""
    chord = note.chord
    place = member_name(member, chord, _is_implied(chord, on_page))
    facts = note.plus(member=place, twin=note.in_part(member))
    stack = _stack(note, on_page, [chord.quality]) if chord.quality in _SYMMETRIC else None
    leans = abs(note.semitones_to(note.goal)) == 1 and note.is_second(note.goal)
    if stack and leans and not note.motion.belongs(note.goal):
        leans = False  # The step is only an ornament.
    colours = chord.quality in _AMBIGUOUS or member in chord.members[3:]
    if leans and (colours or note.in_scale):
        if note.is_below(note.goal):
            why = facts.say("line-rises", "{note} follows the line, which rises to {goal}.")
        else:
            why = facts.say("line-falls", "{note} follows the line, which falls to {goal}.")
    elif stack:
        why = _say_stack(note, stack)
    elif is_plainer(note.spelling, member):
        why = note.say_plainer()
    elif colours and note.in_scale:
        why = note.say_degree()
    else:
        said = facts.say("sounds-as", "{note} sounds as {member}, which the chord spells {twin}.")
        others = [each for each in chord.members if each != member and each in on_page][:1]
        odd = [each for each in others if is_odd(each - note.spelling)]
        interval = _say_interval(note, member, note.spelling, odd[0]) if odd else None
        return because("chord", member, said, interval)
    otherwise = facts.say("twin-as-member", "{twin} would be {member}.")
    return because("chord", None, note.say_both(member), why, otherwise)
