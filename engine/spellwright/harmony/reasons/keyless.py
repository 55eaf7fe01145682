"""Music in no key. It still gets the nearest keys and chords, but no reason may rest on them."""

from spellwright.harmony.reasons.other_notes import consonance
from spellwright.harmony.reasons.passage import Reason
from spellwright.harmony.reasons.stacks import stack_reason
from spellwright.harmony.reasons.wording import Subject

_NO_RULE = "The music keeps to no key, so no rule of harmony settles this note."


def keyless_reason(note: Subject) -> Reason:
    """It adds what speaks for the name in the notes close by."""
    near = stack_reason(note, strict=True) or consonance(note)
    words = near.text.split(". ")[0].removesuffix(".") if near else ""
    if not words and note.move():
        words = f"{note} {note.move()}, the next letter"
    return Reason(f"{_NO_RULE} {words}." if words else _NO_RULE, "none", None)
