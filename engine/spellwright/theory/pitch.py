"""A spelling is its place on the line of fifths: F = -1, C = 0, G = 1, F♯ = 6.

Enharmonic spellings lie 12 places apart, and a sharp adds 7.
"""

LETTERS = "FCGDAEB"
SCALE = "CDEFGAB"
ENHARMONIC = 12
MIDDLE_C = 60
"""As a MIDI number."""

# G𝄫 to A𝄪: the paper leaves out F𝄫, C𝄫, E𝄪 and B𝄪.
FLATTEST, SHARPEST = -13, 17


def from_letter(step: str, alter: int = 0) -> int:
    return LETTERS.index(step) - 1 + 7 * alter


def letter(spelling: int) -> str:
    return LETTERS[(spelling + 1) % 7]


def accidental(spelling: int) -> int:
    """Sharps, or flats as a negative number."""
    return (spelling + 1) // 7


def pitch_class(spelling: int) -> int:
    return 7 * spelling % 12


def is_black(midi: int) -> bool:
    return midi % 12 in (1, 3, 6, 8, 10)


def octave(spelling: int, midi: int) -> int:
    """The written octave, which follows the letter: MIDI 60 is C4 but B♯3."""
    return (midi - accidental(spelling)) // 12 - 1


def midi_number(spelling: int, written_octave: int) -> int:
    alter = accidental(spelling)
    return 12 * (written_octave + 1) + pitch_class(spelling - 7 * alter) + alter


def natural_step(step: str, written_octave: int) -> int:
    """Lines and spaces above C0."""
    return 7 * written_octave + SCALE.index(step)


def staff_step(spelling: int, midi: int) -> int:
    return natural_step(letter(spelling), octave(spelling, midi))


def candidates(midi: int) -> tuple[int, ...]:
    """The usable spellings of a pitch, from the flattest to the sharpest."""
    flattest = FLATTEST + (7 * midi - FLATTEST) % ENHARMONIC
    return tuple(range(flattest, SHARPEST + 1, ENHARMONIC))


def plainest_first(midi: int) -> tuple[int, ...]:
    """The usable spellings of a pitch by their distance from D, the middle of the naturals."""
    return tuple(sorted(candidates(midi), key=lambda spelling: abs(spelling - 2)))


def ascii_name(spelling: int, midi: int | None = None) -> str:
    """`F#` or `Bb`; with a MIDI number, `F#4`."""
    alter = accidental(spelling)
    name = letter(spelling) + ("#" * alter if alter > 0 else "b" * -alter)
    return name if midi is None else f"{name}{octave(spelling, midi)}"
