"""The reason for a note outside its chord: by its line, or else by what sounds with it."""

from copy import copy

from spellwright.base.sentences import Sentence
from spellwright.harmony.naming.functions import DOMINANTS
from spellwright.harmony.naming.numerals import AUGMENTED_SIXTHS, uninverted
from spellwright.harmony.reasons.chord_notes import member_name, sounding_member, stack_reason
from spellwright.harmony.reasons.subject import (
    DOWN,
    MINOR_SECOND,
    MINOR_SEVENTH,
    Reason,
    Subject,
    because,
    is_odd,
    is_plainer,
)
from spellwright.model.harmony import Role
from spellwright.model.notes import SLACK
from spellwright.music.lines import NO_NOTE, STEP
from spellwright.theory.keys import Key
from spellwright.theory.names import degree_name, interval_name
from spellwright.theory.pitch import ENHARMONIC
from spellwright.theory.scales import MELODIC_SIXTH, in_scale

_LONGEST_DELAY = 2.0
"""In quarter notes: how long a broken figure may put off a resolution."""
_HARMONIC_CHROMATIC = range(-5, 7)
"""Fifths above the tonic: the spellings that suit a key whichever way a line goes."""
_RAISED_SIXTH, _LOWERED_FIFTH = 10, -6
"""The two chromatic steps that the melodic chromatic scale does not spell by direction."""
_FROM_THE_MINOR = (-3, -4)
_NINTHS = (-5, 2)
_CONSONANCES = (4, -3, 1)
"""In fifths: the thirds and the fifth, which settle two notes' letters against each other."""


def line_reason(note: Subject, role: Role) -> Reason:
    leans = role in (Role.NEIGHBOUR, Role.APPOGGIATURA)
    if leans and (broken := _in_broken_line(note)):
        return passing_reason(broken)
    if role is Role.PASSING and _opens_an_ornament(note):
        return by_letter(note, note.goal, note.say("grace", "{note} is a grace note to {goal}."))
    if role is Role.PASSING:
        by_letters = note.is_second(note.source) or note.is_second(note.goal)
        better = _applied_seventh(note) or (None if by_letters else stack_reason(note))
        return better or passing_reason(note)
    if leans and not note.returns():
        # The next note alone is weak evidence, against a chord that the page spells out.
        same_letter = abs(note.spelled(note.goal) - note.spelling) == 7
        better = _applied_seventh(note) or stack_reason(note, strict=True)
        if better := better or (consonance(note) if same_letter else None):
            return better
    if role is Role.NEIGHBOUR:
        return _neighbour(note)
    if role is Role.APPOGGIATURA:
        said = note.say("appoggiatura", "{note} is an appoggiatura to {goal}.")
        return by_letter(note, note.goal, said)
    if role is Role.ESCAPE:
        said = note.say(
            "escape", "{note} is an escape note, a step from {source} before the line leaps back.",
            source=note.at(note.source),
        )  # fmt: skip
        return by_letter(note, note.source, said)
    if role is Role.SUSPENSION and (note.is_second(note.goal) or not stack_reason(note)):
        return _suspension(note)
    if role is Role.PEDAL:
        said = note.say("pedal", "{note} is a pedal: it stays while the chords change.")
        return because("line", note.spelling if note.in_scale else None, said, _its_degree(note))
    if role is Role.ANTICIPATION:
        return _anticipation(note)
    reason = _added(note) or stack_reason(note)
    if note.altered:
        reason = reason or _alternating(note) or _delayed(note)
    return reason or _unexplained(note)


def by_letter(note: Subject, centre: int, role: Sentence) -> Reason:
    """A note that leans on another, its `centre`, takes the next letter."""
    facts, below = note.plus(centre=note.at(centre)), note.is_below(centre)
    if note.is_second(centre):
        if note.in_scale:
            why = _its_degree(note)
        elif below:
            why = facts.say("letter-below", "It therefore takes the letter below {centre}.")
        else:
            why = facts.say("letter-above", "It therefore takes the letter above {centre}.")
        against = _step_from_twin(note, centre) if note.has_rival else None
        return because("line", note.spelling, role, why, against)
    twins = (note.spelling - ENHARMONIC, note.spelling + ENHARMONIC)
    usual = next((twin for twin in twins if note.is_second(centre, twin)), None)
    if usual is None:
        return because("line", None, role)
    facts = facts.plus(twin=note.in_part(usual))
    if below:
        rule = facts.say("twin-below", "{twin} would take the letter below {centre}, as is usual.")
    else:
        rule = facts.say("twin-above", "{twin} would take the letter above {centre}, as is usual.")
    if defence := _defence(note, usual):
        return because("line", None, role, note.say_both(usual), defence, rule)
    return because("line", usual, role, rule)


def _its_degree(note: Subject) -> Sentence:
    return note.say("its-degree", "It is {degree}.")


def _defence(note: Subject, usual: int) -> Sentence | None:
    """What speaks for the page against the line's own spelling."""
    if note.in_scale:
        return note.say("belongs", "{note} belongs to {key}.")
    return note.say_plainer() if is_plainer(note.spelling, usual) else None


def _step_from_twin(note: Subject, row: int) -> Sentence | None:
    twin, other = note.twin, note.spelled(row)
    if abs(twin - other) == 7:
        facts = note.plus(twin=note.name(twin), other=note.name(other))
        return facts.say("shares-letter", "{twin} would share its letter with {other}.")
    if is_odd(twin - other):
        return note.say_interval(*((twin, other) if note.is_below(row) else (other, twin)))
    if note.has_rival:
        return note.say("breaks-letters", "{twin} would break the run of letters.")
    return None


def passing_reason(note: Subject) -> Reason:
    if note.is_chromatic_passing() and not note.in_scale:
        return _chromatic_passing(note)
    key, degree = note.key, note.spelling - note.key.tonic
    between = note.is_second(note.source) and note.is_second(note.goal)
    usual = note.in_scale or (key.mode == "minor" and degree == MELODIC_SIXTH)
    facts = note.plus(source=note.at(note.source))
    if note.is_below(note.goal):
        role = facts.say("passes-up", "{note} passes from {source} up to {goal}.")
    else:
        role = facts.say("passes-down", "{note} passes from {source} down to {goal}.")
    if note.is_chromatic_passing():
        role, why = note.say_degree(), note.say_semitones()
    elif key.mode == "major" and degree in _FROM_THE_MINOR and not note.in_scale:
        minor = note.key_name(Key(key.tonic, "minor"))
        why = facts.say("borrowed-note", "It is borrowed from {key}.", key=minor)
    elif between and not usual:
        why = facts.say("letter-between", "It therefore takes the letter between the two.")
    elif note.is_second(note.goal) and abs(note.semitones_to(note.goal)) == 1 and not usual:
        return by_letter(note, note.goal, role)
    else:
        why = _its_degree(note)
    worse = max(note.source, note.goal, key=lambda row: abs(note.spelled(row) - note.twin))
    against = _step_from_twin(note, worse) if between and note.contested else None
    return because("line", note.spelling if between or note.in_scale else None, role, why, against)


def _chromatic_passing(note: Subject) -> Reason:
    """The melodic chromatic scale spells it by the way of its line, and the harmonic by its key."""
    rising, spelling = note.is_below(note.goal), note.spelling
    degree, middle = spelling - note.key.tonic, note.key.signature + 2
    by_line = note.spelled(note.goal) + (MINOR_SECOND if rising else -MINOR_SECOND)
    twin = spelling + (-ENHARMONIC if rising else ENHARMONIC) if spelling == by_line else by_line
    facts = note.plus(source=note.at(note.source), twin=note.in_part(twin))
    if rising:
        role = facts.say(
            "chromatic-up", "{note} is a chromatic passing note from {source} up to {goal}."
        )
        own = facts.say("follows-rising", "{note} follows the rising line.")
        other = facts.say("twin-rising", "{twin} would follow the rising line.")
    else:
        role = facts.say(
            "chromatic-down", "{note} is a chromatic passing note from {source} down to {goal}."
        )
        own = facts.say("follows-falling", "{note} follows the falling line.")
        other = facts.say("twin-falling", "{twin} would follow the falling line.")
    if spelling == by_line:
        if degree in (_RAISED_SIXTH, _LOWERED_FIFTH) or in_scale(twin, note.key):
            closer = facts.say("twin-closer", "{twin} would be closer to {key}.")
            return because("line", None, role, note.say_both(twin), own, closer)
        if rising:
            rule = facts.say("leads-below", "It leads to {goal}, so it takes the letter below.")
        else:
            rule = facts.say("leads-above", "It leads to {goal}, so it takes the letter above.")
        return because("line", spelling, role, rule)
    defence = _defence(note, twin)
    if degree in _HARMONIC_CHROMATIC and abs(twin - middle) >= abs(spelling - middle):
        defence = facts.say("closer", "{note} is closer to {key}.")
    if defence:
        return because("line", None, role, note.say_both(twin), defence, other)
    return because("line", twin, role, other)


def _in_broken_line(note: Subject) -> Subject | None:
    """The note with its real source, if a figure leaps away from a chromatic line and back."""
    earlier = note.before_source()
    if earlier == NO_NOTE or note.motion.is_step(note.row, note.source):
        return None
    broken = copy(note)
    broken.source = note.motion.source(earlier)
    return broken if broken.is_chromatic_passing() else None


def _opens_an_ornament(note: Subject) -> bool:
    """Then it belongs to the note that follows, and not to a line from the last."""
    grace = note.score.notes.grace
    return bool(grace[note.row] > grace[note.source]) and abs(note.semitones_to(note.goal)) == 1


def _suspension(note: Subject) -> Reason:
    if note.is_below(note.goal):
        role = note.say("retardation", "{note} is a retardation, which rises to {goal}.")
    else:
        role = note.say("suspension", "{note} is a suspension, which falls to {goal}.")
    notes, before = note.score.notes, note.motion.lines.before[note.row]
    if notes.onset[notes.struck_row[note.row]] < note.chord.onset - SLACK:
        how = note.say("held", "It is held from an earlier chord.")
    elif before != NO_NOTE and abs(note.spelled(before) - note.spelling) == ENHARMONIC:
        how = note.say(
            "repeated-as-twin", "It is repeated from an earlier chord, where it is written {twin}.",
            twin=note.at(before),
        )  # fmt: skip
    else:
        how = note.say("repeated", "It is repeated from an earlier chord.")
    return because("line", note.spelling if note.in_scale else None, role, how)


def _anticipation(note: Subject) -> Reason:
    harmony = note.score.harmony
    then = harmony.chords[harmony.chord_of[note.row] + 1]
    member = sounding_member(note.spelling, then)
    facts = note.plus(member=member_name(member, then), twin=note.in_part(member))
    role = facts.say("anticipation", "{note} is an anticipation: it sounds {member} early.")
    degree = _its_degree(note) if note.in_scale else None
    respelled = facts.say("next-chord-spells", "The next chord spells it {twin}.")
    return because("line", member, role, degree, None if member == note.spelling else respelled)


def _neighbour(note: Subject) -> Reason:
    centre = note.motion.encircled(note.row)
    double = centre != NO_NOTE and not note.returns()
    centre = centre if double else note.goal
    facts = note.plus(centre=note.at(centre))
    if double:
        lower = facts.say("lower-of-two", "{note} is the lower of two neighbours around {centre}.")
        upper = facts.say("upper-of-two", "{note} is the upper of two neighbours around {centre}.")
    elif note.returns():
        lower = facts.say("lower-neighbour", "{note} is a lower neighbour of {centre}.")
        upper = facts.say("upper-neighbour", "{note} is an upper neighbour of {centre}.")
    else:
        lower = facts.say(
            "lower-incomplete", "{note} is an incomplete lower neighbour of {centre}."
        )
        upper = facts.say(
            "upper-incomplete", "{note} is an incomplete upper neighbour of {centre}."
        )
    return by_letter(note, centre, lower if note.is_below(centre) else upper)


def _comes_by_minor_second(note: Subject) -> bool:
    return abs(note.semitones_to(note.source)) == 1 and note.is_second(note.source)


def _alternating(note: Subject) -> Reason | None:
    """The last note of a shake by a semitone, after which the line leaps."""
    if not _comes_by_minor_second(note) or note.before_source() == NO_NOTE:
        return None
    facts = note.plus(centre=note.at(note.source))
    lower = facts.say("lower-after", "{note} is a lower neighbour of the {centre} before it.")
    upper = facts.say("upper-after", "{note} is an upper neighbour of the {centre} before it.")
    return by_letter(note, note.source, lower if note.is_below(note.source) else upper)


def _delayed(note: Subject) -> Reason | None:
    """In a broken figure a line goes on by a semitone after notes of other lines."""
    notes, end = note.score.notes, note.motion.lines.release[note.row]
    rows = note.score.during(end, end + _LONGEST_DELAY)
    rows = rows[(notes.staff[rows] == notes.staff[note.row]) & (notes.onset[rows] > end - SLACK)]
    goal = next((row for row in rows.tolist() if abs(note.semitones_to(row)) == 1), NO_NOTE)
    if not note.is_second(goal) or not note.motion.belongs(goal):
        return None
    facts = note.plus(centre=note.at(goal))
    lower = facts.say(
        "lower-delayed", "{note} is a lower neighbour of the {centre} that soon follows."
    )
    upper = facts.say(
        "upper-delayed", "{note} is an upper neighbour of the {centre} that soon follows."
    )
    return by_letter(note, goal, lower if note.is_below(goal) else upper)


def _added(note: Subject) -> Reason | None:
    """A ninth over a dominant, or a seventh over a triad."""
    chord, score, above = note.chord, note.score, note.spelling - note.chord.root
    on_dominant = chord.root - (chord.tonicized or chord.key).tonic == 1
    dominant = chord.quality == "dominant seventh" or (chord.quality in DOMINANTS and on_dominant)
    seventh = above == MINOR_SEVENTH and len(chord.members) == 3
    if not (seventh or (dominant and above in _NINTHS)) or chord.quality in AUGMENTED_SIXTHS:
        return None
    rows = score.during(chord.onset, chord.end)
    below = rows[score.notes.midi[rows] < score.notes.midi[note.row] - STEP]
    if chord.root not in score.spellings[below]:
        return None
    facts = note.plus(root=note.name(chord.root), numeral=uninverted(chord.numeral))
    interval = interval_name(above, octaves=1)
    said = facts.say(
        "added", "{note} adds {interval} above {root} to {numeral}.", interval=interval
    )
    return because("chord", note.spelling, said)


def _applied_seventh(note: Subject) -> Reason | None:
    """A seventh that makes a major triad the dominant of the next chord."""
    chord, falls = note.chord, note.say_step(DOWN)
    if chord.quality != "major" or note.spelling - chord.root != MINOR_SEVENTH or not falls:
        return None
    if chord.root not in note.score.written_in(chord) or not note.is_followed_by(chord.root - 1):
        return None
    facts = note.plus(numeral=uninverted(chord.numeral), root=note.name(chord.root - 1))
    said = facts.say("makes-dominant", "{note} makes {numeral} a dominant seventh of {root}.")
    return because("chord", note.spelling, said, falls)


def consonance(note: Subject) -> Reason | None:
    """A third or fifth with a note that sounds with it, where its twin would make none."""
    others = note.score.written_with(note.row)
    if any(abs(note.twin - other) in map(abs, _CONSONANCES) for other in others):
        return None
    for fifths in _CONSONANCES:
        if (lower := note.spelling - fifths) in others and is_odd(note.twin - lower):
            facts = note.plus(interval=interval_name(fifths), other=note.name(lower))
            said = facts.say(
                "consonance", "{note} is {interval} from the {other} that sounds with it."
            )
            return because("interval", note.spelling, said, note.say_interval(lower, note.twin))
    return None


def _unexplained(note: Subject) -> Reason:
    if note.contested and (heard := consonance(note)):
        return heard
    if note.in_scale:
        said = note.say("outside-chord", "{note} lies outside the chord, and is {degree}.")
        return because("scale", note.spelling, said)
    if _comes_by_minor_second(note):
        facts = note.plus(source=note.at(note.source))
        said = facts.say("semitone-from", "{note} is a semitone from the {source} before it.")
        return by_letter(note, note.source, said)._replace(ground="interval")
    said = note.say("no-rule", "No rule of chord or line settles this note.")
    other = note.say(
        "twin-degree", "{twin} would be {degree}.", degree=degree_name(note.twin, note.key)
    )
    return because("none", None, said, note.say_degree(), other if note.contested else None)
