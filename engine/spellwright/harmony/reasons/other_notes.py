"""The reason for a note that neither its chord nor its line accounts for."""

from spellwright.harmony.naming.functions import DOMINANTS
from spellwright.harmony.naming.numerals import AUGMENTED_SIXTHS, uninverted
from spellwright.harmony.reasons.letters import by_letter
from spellwright.harmony.reasons.passage import Reason
from spellwright.harmony.reasons.wording import DOWN, MINOR_SEVENTH, Subject, is_odd
from spellwright.model.harmony import Chord
from spellwright.theory.names import interval_name
from spellwright.theory.scales import in_scale

_NINTHS = (-5, 2)
_CONSONANCES = (4, -3, 1)
"""In fifths: the thirds and the fifth, which settle two notes' letters against each other."""


def added(note: Subject) -> Reason | None:
    """A ninth over a dominant, or a seventh over a triad."""
    chord, above = note.chord, note.spelling - note.chord.root
    ninth = above in _NINTHS and chord.quality in DOMINANTS and _is_dominant(chord)
    seventh = above == MINOR_SEVENTH and len(chord.members) == 3
    if not (ninth or seventh) or chord.quality in AUGMENTED_SIXTHS:
        return None
    passage = note.passage
    rows = passage.during(chord.onset, chord.end)
    below = rows[passage.notes.midi[rows] < passage.notes.midi[note.row] - 2]
    if chord.root not in passage.spellings[below]:
        return None
    size = interval_name(above, octaves=1)
    words = f"adds {size} above {note.name(chord.root)} to {uninverted(chord.numeral)}"
    return Reason(f"{note} {words}.", "chord", note.spelling)


def _is_dominant(chord: Chord) -> bool:
    return (
        chord.quality == "dominant seventh"
        or chord.root - (chord.tonicized or chord.key).tonic == 1
    )


def applied_seventh(note: Subject) -> Reason | None:
    """A seventh that makes a major triad the dominant of the next chord."""
    chord, falls = note.chord, note.move(DOWN)
    if chord.quality != "major" or note.spelling - chord.root != MINOR_SEVENTH or not falls:
        return None
    if chord.root not in note.passage.written_in(chord) or not note.follows(chord.root - 1):
        return None
    what = f"makes {uninverted(chord.numeral)} a dominant seventh of {note.name(chord.root - 1)}"
    return Reason(f"{note} {what}, and {falls}.", "chord", note.spelling)


def consonance(note: Subject) -> Reason | None:
    """A third or fifth with a note that sounds with it, where its twin would make none."""
    others = note.passage.written_with(note.row)
    if any(abs(note.twin - other) in (1, 3, 4) for other in others):
        return None
    for fifths in _CONSONANCES:
        if (lower := note.spelling - fifths) in others and is_odd(note.twin - lower):
            size, name = interval_name(fifths), note.name(lower)
            said = f"{note} is {size} from the {name} that sounds with it."
            return Reason(f"{said} {note.interval(lower, note.twin)}.", "interval", note.spelling)
    return None


def unexplained(note: Subject) -> Reason:
    if note.contested and (heard := consonance(note)):
        return heard
    if in_scale(note.spelling, note.key):
        said = f"{note} is outside the chord, and is spelled as {note.degree()}."
        return Reason(said, "scale", note.spelling)
    if abs(note.semitones_to(note.source)) == 1 and note.is_second(note.source):
        words = f"a semitone from the {note.at(note.source)} before it"
        return by_letter(note, note.source, words)._replace(ground="interval")
    said = f"No rule of chord or line settles this note. {note} is {note.degree()}"
    if note.contested:
        said += (
            f", and {note.in_part(note.twin)} would be {note.degree(note.twin).split(' of ')[0]}"
        )
    return Reason(f"{said}.", "none", None)
