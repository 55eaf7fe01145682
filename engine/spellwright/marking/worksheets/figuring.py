"""Figures for a bass, as few as name its chords."""

from collections.abc import Collection, Sequence

from spellwright.model.typed import Figure
from spellwright.music.figured_bass import FiguredChord
from spellwright.musicxml.patching.accidentals import NAMES
from spellwright.theory import pitch
from spellwright.theory.scales import in_signature, letters_up

_SHORT = {
    (5, 3): (), (6, 3): (6,), (7, 5, 3): (7,),
    (6, 5, 3): (6, 5), (6, 4, 3): (4, 3), (6, 4, 2): (4, 2),
    (3,): (), (5,): (), (6,): (6,), (7, 3): (7,), (9, 5, 3): (9,), (9, 3): (9,), (5, 4): (4,),
}  # fmt: skip
PLAIN_TRIAD = (Figure(5), Figure(3))


def figures_over(bass: int, members: Collection[int], signature: int) -> tuple[Figure, ...]:
    """
    >>> [each[:2] for each in figures_over(4, (4, 8, 5, 2), 0)]  # E G♯ B D
    [(7, None), (None, 1)]
    """
    notes = {letters_up(each - bass) + 1: each for each in members}
    notes.pop(1, None)
    if 2 in notes and 3 in notes:
        notes[9] = notes.pop(2)
    full = tuple(sorted(notes, reverse=True))
    figures = []
    for number in full:
        if not in_signature(notes[number], signature):
            figures.append(Figure(None if number == 3 else number, pitch.accidental(notes[number])))
        elif number in _SHORT.get(full, full):
            figures.append(Figure(number))
    return tuple(figures)


def with_sign(figure: Figure, chord: FiguredChord) -> Figure:
    """An accidental for a raising stroke, since MuseScore 3 drops all but the slash.

    >>> chord = FiguredChord(0, 1, 2, (0, 1), (), {6: (5,)})  # B over D, with B♭ in the signature
    >>> with_sign(Figure(6, stroke="back-slash"), chord)[:3]
    (6, 0, '')
    """
    if figure.stroke in ("", "slash"):
        return figure
    raised = chord.spellings_of(figure)[0]
    # A sharp also stands for a double sharp, and the stroke may be a mere reminder.
    return figure._replace(accidental=min(pitch.accidental(raised), 1), stroke="")


def as_xml(figures: Sequence[Figure]) -> str:
    text = ""
    for each in figures:
        sign = "" if each.accidental is None else NAMES[each.accidental]
        parts = {
            "prefix": "" if each.after else sign,
            "figure-number": each.number,
            "suffix": sign if each.after else each.stroke,
        }
        inside = "".join(f"<{tag}>{value}</{tag}>" for tag, value in parts.items() if value)
        line = each.line and f'<extend type="{each.line}"/>'
        text += f"<figure>{inside}{line}</figure>"
    return text
