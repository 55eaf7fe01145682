"""A sonority as a class reads it: its numeral in the key, and its name as a chord."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from spellwright.harmony.naming.functions import DOMINANTS, Setting, Sound, numeral_of
from spellwright.harmony.naming.numerals import written
from spellwright.live.chords import Sonority, classes_of
from spellwright.theory.chords import MEMBERS, QUALITIES, Quality, Stack, fifths_classes
from spellwright.theory.keys import Key, shifted
from spellwright.theory.names import Naming, note_name

_SIGNS: dict[Quality, str] = {
    "major": "",
    "minor": "m",
    "diminished": "dim",
    "augmented": "aug",
    "dominant seventh": "7",
    "major seventh": "maj7",
    "minor seventh": "m7",
    "half-diminished seventh": "m7♭5",
    "diminished seventh": "dim7",
    "Italian sixth": "7",
    "French sixth": "7♭5",
    "German sixth": "7",
}
"""As on a lead sheet, which knows an augmented sixth by its sound."""
_FIFTH = 1


class Label(NamedTuple):
    numeral: str = ""
    symbol: str = ""
    stack: Stack | None = None


def labels(sonorities: Sequence[Sonority], keys: Sequence[Key], naming: Naming) -> Iterator[Label]:
    for at, (sonority, key) in enumerate(zip(sonorities, keys, strict=True)):
        sound, *later = (_sound(each, key) for each in sonorities[at:])
        if not sound:
            yield Label()
            continue
        then, after, *_ = (*(each for each in later if each and each != sound), None, None)
        setting = Setting(
            following=then,
            before_dominant=_is_cadential(sound, then),
            following_is_cadential=_is_cadential(then, after),
            written=frozenset(note.spelling - key.tonic for note in sonority.notes),
        )
        numeral = numeral_of(sound, shifted(key, -key.tonic), setting)
        root, quality, bass = numeral.chord(key)
        symbol = note_name(root, naming) + _SIGNS[quality]
        symbol += f"/{note_name(bass, naming)}" if bass != root else ""
        yield Label(written(numeral, key.mode), symbol, Stack(root, quality))


def _is_cadential(sound: Sound | None, then: Sound | None) -> bool:
    return bool(
        sound and then and sound[::2] == (0, 1) and then.root == 1 and then.quality in DOMINANTS
    )


def _sound(sonority: Sonority, key: Key) -> Sound | None:
    classes, bass = classes_of(sonority.notes), 7 * sonority.notes[0].midi % 12
    for quality in QUALITIES:
        for root in classes:
            members = fifths_classes(root, quality)
            whole = classes == members
            if whole or (
                _FIFTH in MEMBERS[quality]
                and len(sonority.notes) > 2
                and classes == members - {(root + _FIFTH) % 12}
                and (len(classes) > 2 or bass == root)
            ):
                return Sound((root - key.tonic) % 12, quality, (bass - key.tonic) % 12)
    return None
