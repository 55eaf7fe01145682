"""Notes, keys and signatures as musicians read them."""

from collections.abc import Iterable
from typing import Literal

from spellwright.theory import pitch
from spellwright.theory.keys import Key, alters, playable

Naming = Literal["english", "german", "solfege"]

_SYLLABLES = {"C": "Do", "D": "Re", "E": "Mi", "F": "Fa", "G": "Sol", "A": "La", "B": "Si"}
_GERMAN_EXCEPTIONS = {"Hes": "B", "Ees": "Es", "Aes": "As", "Eeses": "Eses", "Aeses": "Ases"}


def note_name(spelling: int, naming: Naming = "english") -> str:
    """F♯, Fis or Fa♯. Doubles are two signs, since few text fonts have 𝄪 and 𝄫."""
    letter, alter = pitch.letter(spelling), pitch.accidental(spelling)
    if naming == "german":
        name = letter.replace("B", "H") + ("is" * alter if alter > 0 else "es" * -alter)
        return _GERMAN_EXCEPTIONS.get(name, name)
    signs = "♯" * alter if alter > 0 else "♭" * -alter
    return (_SYLLABLES[letter] if naming == "solfege" else letter) + signs


def name_under(spelling: int, signatures: Iterable[int], naming: Naming) -> str:
    """With a ♮ if one of the signatures alters its letter. German names need none."""
    cancels = pitch.accidental(spelling) == 0 and any(
        alters(playable(signature))[pitch.letter(spelling)] for signature in signatures
    )
    return note_name(spelling, naming) + "♮" * (cancels and naming != "german")


def key_name(key: Key, naming: Naming = "english") -> str:
    """F♯ minor, fis-Moll or Fa♯ minor."""
    tonic = note_name(key.tonic, naming)
    if key.church_mode and naming == "german":
        german = key.church_mode.removesuffix("ian") + "isch"
        return f"{tonic.lower() if key.mode == 'minor' else tonic}-{german.capitalize()}"
    if key.church_mode:
        return f"{tonic} {key.church_mode.capitalize()}"
    if naming == "german":
        return f"{tonic}-Dur" if key.mode == "major" else f"{tonic.lower()}-Moll"
    return f"{tonic} {key.mode}"


def short_key_name(key: Key, naming: Naming) -> str:
    """The tonic, in lower case for minor, with the first letters of a church mode."""
    tonic = note_name(key.tonic, naming)
    tonic = tonic.lower() if key.mode == "minor" else tonic
    return f"{tonic} {key.church_mode[:3].capitalize()}" if key.church_mode else tonic


def signature_name(signature: int) -> str:
    if signature == 0:
        return "no sharps or flats"
    sign = "sharp" if signature > 0 else "flat"
    return f"{abs(signature)} {sign}{'s' if abs(signature) > 1 else ''}"
