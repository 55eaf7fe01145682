"""Between written and concert pitch."""

from collections import Counter
from collections.abc import Sequence

from spellwright.model.notes import ChordSymbol
from spellwright.musicxml.tree import Head, Part, PlacedSymbol
from spellwright.theory import keys, pitch


def concert_signatures(parts: Sequence[Part], count: int) -> tuple[int, ...]:
    """The signature of most staves in each measure.

    Transposing parts count only where there are no others, since horns and trumpets often go
    without a signature. Nor do open keys count.
    """
    signatures: list[int] = []
    pitched = [part for part in parts if part.pitched]
    for index in range(count):
        if signatures and all(part.goes_on(index) for part in pitched):
            signatures.append(signatures[-1])
            continue
        at_pitch: Counter[int] = Counter()
        transposed: Counter[int] = Counter()
        for part in pitched:
            for measure in part.measures[index : index + 1]:
                for staff in range(1, part.staves + 1):
                    if measure.is_open(staff):
                        continue
                    if fifths := measure.transposition(staff).fifths:
                        transposed[keys.playable(measure.fifths(staff) + fifths)] += 1
                    else:
                        at_pitch[measure.fifths(staff)] += 1
        votes = (at_pitch or transposed).most_common(1)
        ended = signatures and all(index >= len(part.measures) for part in pitched)
        signatures.append(votes[0][0] if votes else signatures[-1] if ended else 0)
    return tuple(signatures)


def fifths_to_concert(
    head: Head | PlacedSymbol, written_signature: int, concert_signature: int
) -> int:
    """What takes a written spelling to concert pitch.

    A part may stand on the other enharmonic side of the score: under F♯ major a clarinet in B♭
    reads A♭ major, not G♯ major. Then its notes cross over with its signature.
    """
    fifths = head.transposition.fifths
    gap = concert_signature - written_signature - fifths
    return fifths + (gap if gap % pitch.ENHARMONIC == 0 else 0)


def concert_symbol(harmony: PlacedSymbol, onset: float, fifths: int) -> ChordSymbol:
    root, bass, members = harmony.symbol
    shift = fifths if members else 0
    return ChordSymbol(onset, root + shift, bass + shift, tuple(m + shift for m in members))
