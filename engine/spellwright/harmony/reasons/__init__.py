"""What a teacher would say of a note or a key. It describes the page, whoever spelled it."""

from spellwright.harmony.reasons.chord_notes import chord_reason, says_little
from spellwright.harmony.reasons.keyless import keyless_reason
from spellwright.harmony.reasons.keys import key_reason
from spellwright.harmony.reasons.line_notes import line_reason
from spellwright.harmony.reasons.passage import Passage, Reason
from spellwright.harmony.reasons.passing_notes import passing_reason
from spellwright.harmony.reasons.wording import Subject
from spellwright.model.harmony import Role
from spellwright.theory.names import Naming

__all__ = ["Passage", "Reason", "key_reason", "note_reason"]


def note_reason(
    passage: Passage,
    row: int,
    naming: Naming = "english",
    *,
    to_concert: int = 0,
    rival: int | None = None,
) -> Reason:
    """One or two sentences on what a note does, and why it has its name.

    `to_concert` is in fifths from the part's written pitch. `rival` is another name for the note,
    against which the reason should argue.
    """
    note, role = Subject(passage, row, naming, to_concert, rival), passage.harmony.roles[row]
    if passage.keyless and not note.chord.overruled:
        return keyless_reason(note)
    if role is not Role.CHORD_TONE:
        return line_reason(note, role)
    reason = chord_reason(note)
    if reason.is_open and note.is_chromatic_passing() and note.move():
        return passing_reason(note)  # A whole chromatic line outweighs the chord's spelling.
    if (note.is_passing() or note.returns()) and says_little(note):
        by_line = line_reason(note, Role.PASSING if note.is_passing() else Role.NEIGHBOUR)
        # Against a rival, the chord may settle what the line leaves open.
        if by_line.favours == note.spelling or (by_line.is_open and rival is None):
            return by_line
    return reason
