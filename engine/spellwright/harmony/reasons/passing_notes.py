"""The reason for a note that its line passes through."""

from spellwright.harmony.reasons.letters import by_letter, defence, step_from_twin
from spellwright.harmony.reasons.passage import Reason
from spellwright.harmony.reasons.wording import MINOR_SECOND, Subject
from spellwright.theory.keys import Key
from spellwright.theory.scales import in_scale

_HARMONIC_CHROMATIC = range(-5, 7)
"""Fifths above the tonic: the spellings that suit a key whichever way a line goes."""
_RAISED_SIXTH, _LOWERED_FIFTH = 10, -6
"""The two chromatic steps that the melodic chromatic scale does not spell by direction."""
_FROM_THE_MINOR, _MELODIC_SIXTH = (-3, -4), 3


def passing_reason(note: Subject) -> Reason:
    if note.is_chromatic_passing() and not in_scale(note.spelling, note.key):
        return _chromatic_passing(note)
    spelling, key, span = note.spelling, note.key, note.span()
    between = note.is_second(note.source) and note.is_second(note.goal)
    degree, own = spelling - key.tonic, in_scale(spelling, key)
    usual = own or (key.mode == "minor" and degree == _MELODIC_SIXTH)
    if note.is_chromatic_passing():
        said = f"{note} belongs to {note.key_name()}, and passes by semitones {span}."
    elif key.mode == "major" and degree in _FROM_THE_MINOR and not own:
        minor = note.key_name(Key(key.tonic, "minor"))
        said = f"{note} is borrowed from {minor}, and passes {span}."
    elif between and not usual:
        said = f"{note} passes {span}, so it takes the letter between."
    elif note.is_second(note.goal) and abs(note.semitones_to(note.goal)) == 1 and not usual:
        return by_letter(note, note.goal, f"a passing note {span}")
    else:
        said = f"{note} is {note.degree()}, and passes {span}."
    if between and note.contested:
        worse = max(note.source, note.goal, key=lambda row: abs(note.spelled(row) - note.twin))
        said += step_from_twin(note, worse)
    return Reason(said, "line", spelling if between or own else None)


def _chromatic_passing(note: Subject) -> Reason:
    rising, spelling = note.semitones_to(note.goal) > 0, note.spelling
    degree = spelling - note.key.tonic
    said = f"{note} is a chromatic passing note {note.span()}."
    by_line = note.spelled(note.goal) + (MINOR_SECOND if rising else -MINOR_SECOND)
    line = f"the {'rising' if rising else 'falling'} line"
    if spelling == by_line:
        twin = spelling + (-12 if rising else 12)
        if degree in (_RAISED_SIXTH, _LOWERED_FIFTH) or in_scale(twin, note.key):
            own, other = note.name(spelling), note.in_part(twin)
            both = f"{own} follows {line}, and {other} would be closer to {note.key_name()}"
            return Reason(f"{said} {note.both(twin)}: {both}.", "line", None)
        letter = "below" if rising else "above"
        rule = f"It leads to {note.name(note.spelled(note.goal))}, so it takes the letter {letter}"
        return Reason(f"{said} {rule}.", "line", spelling)
    other = f"{note.in_part(by_line)} would follow {line}"
    why = defence(note, by_line)
    middle = note.key.signature + 2
    if degree in _HARMONIC_CHROMATIC and abs(by_line - middle) >= abs(spelling - middle):
        why = f"{note.name(spelling)} is closer to {note.key_name()}"
    if why:
        return Reason(f"{said} {note.both(by_line)}: {why}, and {other}.", "line", None)
    return Reason(f"{said} {other}.", "line", by_line)
