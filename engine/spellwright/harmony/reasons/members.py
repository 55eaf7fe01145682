"""A note's place in the chord that was found."""

from spellwright.harmony.naming.numerals import AUGMENTED_SIXTHS, uninverted
from spellwright.harmony.reasons.wording import AUGMENTED_SIXTH, member_word
from spellwright.model.harmony import Chord


def member_name(spelling: int, chord: Chord, implied: bool = False) -> str:
    """Such as "the third of V". A note is the same member in any inversion."""
    if chord.quality in AUGMENTED_SIXTHS:
        named = {0: "the lowered sixth", AUGMENTED_SIXTH: "the augmented sixth"}
        return f"{named.get(spelling - chord.root, 'a note')} of {chord.numeral}"
    place = member_word(spelling - chord.root)
    return f"the {place} of {'an implied ' * implied}{uninverted(chord.numeral)}"


def is_implied(chord: Chord, on_page: set[int]) -> bool:
    """Whether the page lacks its root, or has nothing but that."""
    heard = {each % 12 for each in on_page} & {each % 12 for each in chord.members}
    return chord.root % 12 not in heard or len(heard) < 2
