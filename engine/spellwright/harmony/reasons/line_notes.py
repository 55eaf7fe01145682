"""The reason for a note outside its chord."""

from copy import copy

from spellwright.base.words import with_article
from spellwright.harmony.reasons.letters import by_letter
from spellwright.harmony.reasons.members import member_name
from spellwright.harmony.reasons.other_notes import added, applied_seventh, consonance, unexplained
from spellwright.harmony.reasons.passage import Reason
from spellwright.harmony.reasons.passing_notes import passing_reason
from spellwright.harmony.reasons.stacks import stack_reason
from spellwright.harmony.reasons.wording import Subject
from spellwright.model.harmony import Role
from spellwright.model.notes import SLACK
from spellwright.music.lines import NO_NOTE
from spellwright.theory.scales import in_scale

_LONGEST_DELAY = 2.0
"""In quarter notes: how long a broken figure may put off a resolution."""


def line_reason(note: Subject, role: Role) -> Reason:
    if role in (Role.NEIGHBOUR, Role.APPOGGIATURA) and (broken := _in_broken_line(note)):
        return passing_reason(broken)
    if role is Role.PASSING and _opens_an_ornament(note):
        return by_letter(note, note.goal, f"a grace note to {note.at(note.goal)}")
    if role is Role.PASSING:
        by_letters = note.is_second(note.source) or note.is_second(note.goal)
        better = applied_seventh(note) or (None if by_letters else stack_reason(note))
        return better or passing_reason(note)
    if role in (Role.NEIGHBOUR, Role.APPOGGIATURA) and not note.returns():
        # The next note alone is weak evidence, against a chord that the page spells out.
        same_letter = abs(note.spelled(note.goal) - note.spelling) == 7
        better = applied_seventh(note) or stack_reason(note, strict=True)
        if better := better or (consonance(note) if same_letter else None):
            return better
    if role is Role.NEIGHBOUR:
        return _neighbour(note)
    if role is Role.APPOGGIATURA:
        return by_letter(note, note.goal, f"an appoggiatura to {note.at(note.goal)}")
    if role is Role.ESCAPE:
        words = f"an escape note, a step from {note.at(note.source)} before the line leaps back"
        return by_letter(note, note.source, words)
    if role is Role.SUSPENSION and (note.is_second(note.goal) or not stack_reason(note)):
        return _suspension(note)
    if role is Role.PEDAL:
        words = f"a pedal on {note.degree()}: it stays while the chords change"
        return Reason(f"{note} is {words}.", "line", _if_in_scale(note))
    if role is Role.ANTICIPATION:
        then = note.passage.harmony.chords[note.passage.harmony.chord_of[note.row] + 1]
        member = next(each for each in then.members if (each - note.spelling) % 12 == 0)
        spelled = "" if member == note.spelling else f", {note.in_part(member)},"
        words = f"an anticipation: it sounds {member_name(member, then)}{spelled} early"
        degree = f"{note.degree()}, and " * in_scale(note.spelling, note.key)
        return Reason(f"{note} is {degree}{words}.", "line", member)
    reason = added(note) or stack_reason(note)
    if note.altered:
        reason = reason or _alternating(note) or _delayed(note)
    return reason or unexplained(note)


def _suspension(note: Subject) -> Reason:
    way = "rises" if note.semitones_to(note.goal) > 0 else "falls"
    kind = "retardation" if way == "rises" else "suspension"
    notes = note.passage.notes
    held = notes.onset[notes.struck_row[note.row]] < note.chord.onset - SLACK
    kept = f"it is {'held' if held else 'repeated'} from an earlier chord"
    words = f"a {kind}: {kept}, and {way} to {note.at(note.goal)}"
    before = note.passage.motion.lines.before[note.row]
    if not held and before != NO_NOTE and abs(note.spelled(before) - note.spelling) == 12:
        words += f". Just before, it is written {note.at(before)}"
    return Reason(f"{note} is {words}.", "line", _if_in_scale(note))


def _in_broken_line(note: Subject) -> Subject | None:
    """The note with its real source, if a figure leaps away from a chromatic line and back."""
    motion, earlier = note.passage.motion, note.before_source()
    if earlier == NO_NOTE or motion.is_step(note.row, note.source):
        return None
    broken = copy(note)
    broken.source = motion.source(earlier)
    return broken if broken.is_chromatic_passing() else None


def _opens_an_ornament(note: Subject) -> bool:
    """Then it belongs to the note that follows, and not to a line from the last."""
    grace = note.passage.notes.grace
    return bool(grace[note.row] > grace[note.source]) and abs(note.semitones_to(note.goal)) == 1


def _if_in_scale(note: Subject) -> int | None:
    return note.spelling if in_scale(note.spelling, note.key) else None


def _neighbour(note: Subject) -> Reason:
    centre = note.passage.motion.encircled(note.row)
    returns = note.returns()
    double = centre != NO_NOTE and not returns
    centre = centre if double else note.goal
    side = _side(note, centre)
    if double:
        words = f"the {side} of two neighbours around {note.at(centre)}"
    else:
        kind = with_article(side if returns else f"incomplete {side}")
        words = f"{kind} neighbour of {note.at(centre)}"
    return by_letter(note, centre, words)


def _side(note: Subject, centre: int) -> str:
    return "lower" if note.semitones_to(centre) > 0 else "upper"


def _alternating(note: Subject) -> Reason | None:
    """The last note of a shake by a semitone, after which the line leaps."""
    source = note.source
    if abs(note.semitones_to(source)) != 1 or not note.is_second(source):
        return None
    if note.before_source() == NO_NOTE:
        return None
    kind = with_article(_side(note, source))
    return by_letter(note, source, f"{kind} neighbour of the {note.at(source)} before it")


def _delayed(note: Subject) -> Reason | None:
    """In a broken figure a line goes on by a semitone after notes of other lines."""
    passage, notes = note.passage, note.passage.notes
    end = passage.motion.lines.release[note.row]
    rows = passage.during(end, end + _LONGEST_DELAY)
    rows = rows[(notes.staff[rows] == notes.staff[note.row]) & (notes.onset[rows] > end - SLACK)]
    near = (row for row in rows.tolist() if abs(note.semitones_to(row)) == 1)
    goal = next(near, NO_NOTE)
    if not note.is_second(goal) or not passage.motion.belongs(goal):
        return None
    kind = with_article(_side(note, goal))
    return by_letter(note, goal, f"{kind} neighbour of the {note.at(goal)} that soon follows")
