"""Numbers, lengths, pitches and text as MuseScore stores them."""

import re
from functools import lru_cache
from typing import NamedTuple

from spellwright.base.sentences import Sentence, say
from spellwright.musicxml.elements import Element
from spellwright.musicxml.tree import OCTAVES
from spellwright.reading.draft.music import LONGEST, Time, scaled
from spellwright.theory import pitch

QUARTER = 2**9 * 3**2 * 5 * 7
"""All but rare tuplets are whole numbers of this."""
_NAMES = "1024th 512th 256th 128th 64th 32nd 16th eighth quarter half whole breve long"
LENGTHS = {name: QUARTER * 2**size // 256 for size, name in enumerate(_NAMES.split())}
_TPC_OF_C = 14
_MOST_ALTER = 3
_SYMBOLS = {
    **{"NoteWhole": "\U0001d15d", "NoteHalfUp": "\U0001d15e", "NoteQuarterUp": "♩"},
    **{"Note8thUp": "♪", "Note16thUp": "\U0001d161", "AugmentationDot": ".", "space": " "},
    **{"Flat": "♭", "Natural": "♮", "Sharp": "♯", "DoubleFlat": "𝄫", "DoubleSharp": "𝄪"},
    **{"Piano": "p", "Mezzo": "m", "Forte": "f", "Rinforzando": "r", "Sforzando": "s", "Z": "z"},
    **{"Niente": "n", "segno": "𝄋", "coda": "𝄌", "keyboardPedalPed": "Ped."},
    **dict.fromkeys(("lyricsElision", "lyricsElisionNarrow", "lyricsElisionWide"), "‿"),
}
_FAMILY = re.compile(r"^(met|unicode|accidental|dynamic)")
_GLYPHS = str.maketrans(
    "\ueca2\ueca3\ueca5\ueca7\ueca9\uecb7\ue1d2\ue1d3\ue1d5\ue1d7\ue1d9\ue1e7"
    "\ue260\ue261\ue262\ue520\ue521\ue522\ue523\ue524\ue525\ue550\ue551\ue552",
    "\U0001d15d\U0001d15e♩♪\U0001d161." * 2 + "♭♮♯pmfrsz‿‿‿",
)
"""The same symbols, typed as characters of a music font."""


class Transposition(NamedTuple):
    """From written to sounding pitch."""

    steps: int = 0
    semitones: int = 0

    @property
    def fifths(self) -> int:
        return 7 * self.semitones - 12 * self.steps


@lru_cache(maxsize=1 << 10)
def whole(text: str | None, default: int = 0) -> int:
    return int(text) if text and re.fullmatch(r"\s*[-+]?[0-9]{1,9}\s*", text) else default


@lru_cache(maxsize=1 << 10)
def length_of(text: str | None) -> Time | None:
    """Of a fraction of a whole note, such as -3/8."""
    found = re.fullmatch(r"\s*(-?[0-9]{1,9})/([1-9][0-9]{0,8})\s*", text or "")
    length = scaled(4 * QUARTER, int(found[1]), int(found[2])) if found else None
    return length if length is not None and -LONGEST <= length / QUARTER <= LONGEST else None


def spelling_of(tpc: str | None) -> int | None:
    """A tonal pitch class is a place on the line of fifths too, from another origin."""
    spelling = whole(tpc, 1000) - _TPC_OF_C
    return spelling if abs(pitch.accidental(spelling)) <= _MOST_ALTER else None


@lru_cache(maxsize=1 << 12)
def written_pitch(
    sounding: str | None, tpc: str | None, written_tpc: str | None, transposition: Transposition
) -> tuple[str, int, int, bool] | None:
    """The letter, alter and octave, and whether they had to be guessed. None if impossible."""
    midi = whole(sounding, -1000) - transposition.semitones
    concert = spelling_of(tpc)
    given = [
        spelling_of(written_tpc) if any(transposition) else None,
        None if concert is None else concert - transposition.fifths,
    ]
    fitting = [s for s in given if s is not None and pitch.pitch_class(s) == midi % 12]
    usable = [s for s in fitting if abs(pitch.accidental(s)) <= _MOST_ALTER]
    spelling = usable[0] if usable else pitch.plainest_first(midi)[0]
    octave = pitch.octave(spelling, midi)
    if octave not in OCTAVES:
        return None
    return pitch.letter(spelling), pitch.accidental(spelling), octave, not fitting


def properties(element: Element) -> dict[str, str]:
    """The texts of its children, by tag."""
    return {child.tag: child.text or "" for child in element}


def text_of(element: Element | None, left_out: set[Sentence]) -> str:
    """Styled text as plain text, in which musical symbols are characters."""
    if element is None:
        return ""
    text = element.text or ""
    for child in element:
        if child.tag == "sym":
            symbol = _SYMBOLS.get(_FAMILY.sub("", child.text or ""))
            if symbol is None:
                left_out.add(term_for("Symbol"))
            text += symbol or ""
        elif child.tag == "br":
            text += "\n"
        elif child.tag in ("text", "b", "i", "u", "s", "sub", "sup", "font"):
            text += text_of(child, left_out)
        text += child.tail or ""
    return text if text.isascii() else text.translate(_GLYPHS)


def term_for(tag: str) -> Sentence:
    """What an element that is left out is called."""
    match tag:
        case "Symbol" | "FSymbol":
            return say("loose-symbols", "symbols from the palette")
        case "Image":
            return say("pictures", "pictures")
        case "Glissando":
            return say("glissandos", "glissandos")
        case "Bend" | "GuitarBend" | "ChordLine":
            return say("bends", "bends, falls and slides")
        case "FretDiagram":
            return say("fretboards", "fretboard diagrams")
        case "LaissezVib":
            return say("open-ties", "open ties")
    return say("tag", "some <{tag}>", tag=tag[:30])
