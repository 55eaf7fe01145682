"""What a teacher would say of a note or a key. It describes the page, whoever spelled it."""

from spellwright.base.sentences import say
from spellwright.harmony.reasons.chord_notes import chord_reason, says_little, stack_reason
from spellwright.harmony.reasons.keys import key_reason
from spellwright.harmony.reasons.line_notes import consonance, line_reason, passing_reason
from spellwright.harmony.reasons.subject import AnalysedScore, Reason, Subject, because
from spellwright.harmony.reasons.symbol_notes import symbol_reason
from spellwright.model.harmony import Role
from spellwright.theory.names import Naming

__all__ = ["AnalysedScore", "Reason", "key_reason", "note_reason"]


def note_reason(
    score: AnalysedScore,
    row: int,
    naming: Naming = "auto",
    *,
    to_concert: int = 0,
    rival: int | None = None,
) -> Reason:
    """What a note does, and why it has its name.

    `to_concert` is in fifths from the part's written pitch. `rival` is another name for the note,
    against which the reason should argue.

    >>> from spellwright import analyse
    >>> tune = score_of("E5 D#5 E5:2 | D5:4 | C5:4", "C3,G3:4 | G2,B3:4 | C3,E4:4")
    >>> score = AnalysedScore(tune.notes, tune.spellings, analyse(tune).harmony)
    >>> reason = note_reason(score, 3)
    >>> print(reason.text)
    D♯ is a lower neighbour of E. It therefore takes the letter below E.
    >>> reason.ground, reason.role.kind, reason.role.facts["centre"].facts["spelling"]
    ('line', 'lower-neighbour', 4)
    """
    note, role = Subject(score, row, naming, to_concert, rival), score.harmony.roles[row]
    if row in score.harmony.overruled_roles:
        return _given_reason(note, role)
    if score.keyless and not note.chord.overruled:
        return _keyless_reason(note)
    if by_symbol := symbol_reason(note, role):
        return by_symbol
    if role is not Role.CHORD_TONE:
        return line_reason(note, role)
    reason = chord_reason(note)
    if reason.is_open and note.is_chromatic_passing() and note.is_second(note.goal):
        return passing_reason(note)  # A whole chromatic line outweighs the chord's spelling.
    if (note.is_passing() or note.returns()) and says_little(note):
        by_line = line_reason(note, Role.PASSING if note.is_passing() else Role.NEIGHBOUR)
        # Against a rival, the chord may settle what the line leaves open.
        if by_line.favours == note.spelling or (by_line.is_open and rival is None):
            return by_line
    return reason


def _given_reason(note: Subject, role: Role) -> Reason:
    """The user's word is not argued for: the line that was heard may not bear it out."""
    said = {
        Role.CHORD_TONE: note.say("given-chord-tone", "{note} is marked as a chord tone."),
        Role.PASSING: note.say("given-passing", "{note} is marked as a passing note."),
        Role.NEIGHBOUR: note.say("given-neighbour", "{note} is marked as a neighbour note."),
        Role.SUSPENSION: note.say("given-suspension", "{note} is marked as a suspension."),
        Role.APPOGGIATURA: note.say("given-appoggiatura", "{note} is marked as an appoggiatura."),
        Role.ANTICIPATION: note.say("given-anticipation", "{note} is marked as an anticipation."),
        Role.PEDAL: note.say("given-pedal", "{note} is marked as a pedal."),
        Role.ESCAPE: note.say("given-escape", "{note} is marked as an escape note."),
        Role.OTHER: note.say("given-other", "{note} is marked as a non-chord tone."),
    }[role]
    return because("chord" if role is Role.CHORD_TONE else "line", None, said, note.say_motion())


def _keyless_reason(note: Subject) -> Reason:
    """Such music still gets the nearest keys and chords, but only the notes close by may speak."""
    near = stack_reason(note, strict=True) or consonance(note)
    hint = near.role if near else None
    if not near and note.is_second(note.goal):
        hint = note.say("next-letter", "{note} steps on to {goal}, the next letter.")
    said = say("no-key", "The music keeps to no key, so no rule of harmony settles this note.")
    return because("none", None, said, hint)
