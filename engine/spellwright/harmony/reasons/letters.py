"""The rule that a note which leans on another takes the next letter."""

from spellwright.harmony.reasons.passage import Reason
from spellwright.harmony.reasons.wording import Subject, is_odd, is_plainer
from spellwright.theory.scales import in_scale


def by_letter(note: Subject, centre: int, words: str) -> Reason:
    """`words` say what the note is to `centre`."""
    letter = f"the letter {'below' if note.semitones_to(centre) > 0 else 'above'}"
    if note.is_second(centre):
        said = f"{note} is {words}, so it takes {letter}."
        if in_scale(note.spelling, note.key):  # Then the key is the reason.
            said = f"{note} is {note.degree()}, and {words}."
        if note.named_rival:
            said += step_from_twin(note, centre)
        return Reason(said, "line", note.spelling)
    usual = next(
        (s for s in (note.spelling - 12, note.spelling + 12) if note.is_second(centre, s)), None
    )
    if usual is None:
        return Reason(f"{note} is {words}.", "line", None)
    other = f"{note.in_part(usual)} would take {letter}"
    why = defence(note, usual)
    if why:
        return Reason(f"{note} is {words}. {note.both(usual)}: {why}, and {other}.", "line", None)
    return Reason(f"{note} is {words}. {other}, as such a note usually does.", "line", usual)


def defence(note: Subject, usual: int) -> str:
    """What speaks for the page against the line's own spelling."""
    own = note.name(note.spelling)
    if in_scale(note.spelling, note.key):
        return f"{own} belongs to {note.key_name()}"
    return f"{own} is easier to read" if is_plainer(note.spelling, usual) else ""


def step_from_twin(note: Subject, other: int) -> str:
    """A further sentence, or nothing."""
    pair = (note.twin, note.spelled(other))
    if abs(pair[0] - pair[1]) == 7:
        return f" {note.name(pair[0])} would share its letter with {note.name(pair[1])}."
    if not is_odd(pair[0] - pair[1]):
        return f" {note.in_part(note.twin)} would break the run of letters." * note.named_rival
    return f" {note.interval(*(pair if note.semitones_to(other) > 0 else pair[::-1]))}."
