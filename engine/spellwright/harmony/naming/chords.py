"""Each chord of a progression with its numeral, its spelling and its pivot."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spellwright.base.errors import SpellwrightError
from spellwright.harmony.naming.added_notes import added_by, with_added_notes
from spellwright.harmony.naming.functions import DOMINANTS, Setting, Sound, is_diatonic, numeral_of
from spellwright.harmony.naming.numerals import AUGMENTED_SIXTHS, Numeral, parsed, written
from spellwright.harmony.symbols import symbols_of
from spellwright.model.harmony import Chord, Pivot
from spellwright.model.notes import SLACK, Floats, Ints, NoteTable, stretch_at
from spellwright.theory.chords import MEMBERS, Quality, fifths_classes
from spellwright.theory.keys import Key, number_of, shifted
from spellwright.theory.pitch import ENHARMONIC

_TONIC_WITH_SIXTH = Numeral(3, "minor seventh", 1)


class Heard(NamedTuple):
    """A chord before it is named. The root and the bass are fifths classes."""

    onset: float
    end: float
    key: Key
    root: int
    quality: Quality
    bass: int
    chosen: Numeral | None = None
    """The user's numeral."""

    def sound(self, key: Key) -> Sound:
        return Sound((self.root - key.tonic) % 12, self.quality, (self.bass - key.tonic) % 12)


def overruled(heard: list[Heard], numerals: Mapping[float, str]) -> list[Heard]:
    """A numeral holds from its onset to the end of the chord that was found there."""
    heard = list(heard)
    for onset, text in sorted(numerals.items()):
        at = max(sum(chord.onset < onset + SLACK for chord in heard) - 1, 0)
        chord = heard[at]
        if not chord.onset - SLACK < onset < chord.end - SLACK:
            continue
        try:
            numeral = parsed(text, chord.key.mode)
        except SpellwrightError:
            continue  # Saved by a later release, perhaps.
        root, quality, bass = numeral.chord(chord.key)
        own = chord._replace(root=root % 12, quality=quality, bass=bass % 12, chosen=numeral)
        if onset > chord.onset + SLACK:
            heard[at : at + 1] = [chord._replace(end=onset), own._replace(onset=onset)]
        else:
            heard[at] = own
    return heard


def cut_at_symbols(heard: list[Heard], notes: NoteTable) -> list[Heard]:
    """G7sus4 and G7 are one chord to the network, and two to name."""
    changes = [
        symbol.onset
        for last, symbol in pairwise(notes.symbols)
        if symbol.members and last.members != symbol.members
    ]
    if not changes:
        return heard
    cut = []
    for chord in heard:
        inside = slice(
            *(bisect_left(changes, at) for at in (chord.onset + SLACK, chord.end - SLACK))
        )
        edges = pairwise([chord.onset, *changes[inside], chord.end])
        cut += [chord._replace(onset=onset, end=end) for onset, end in edges]
    return cut


def named(
    notes: NoteTable, spellings: Ints, heard: Sequence[Heard], marked_ends: Sequence[bool]
) -> tuple[Chord, ...]:
    onsets = np.array([chord.onset for chord in heard])
    on_page = _on_page(notes, spellings, onsets)
    measures = notes.measures.at(onsets).tolist()
    numerals = _numerals(notes, heard, onsets, marked_ends, on_page)
    chords: list[Chord] = []
    for at, (chord, numeral) in enumerate(zip(heard, numerals, strict=True)):
        key = chord.key
        root, quality, bass = numeral.chord(key)
        side = _side(root, quality, on_page[at])
        pivot = None
        left = heard[at - 1].key if at else key
        if left is not key and number_of(left) != number_of(key) and not marked_ends[at - 1]:
            pivot = _pivot(chord, left, numeral)
        new = Chord(
            onset=chord.onset,
            end=chord.end,
            measure=measures[at],
            key=key,
            root=root + side,
            quality=quality,
            bass=bass + side,
            numeral=written(numeral, key.mode),
            tonicized=numeral.target and shifted(numeral.target, key.tonic + side),
            pivot=pivot,
            overruled=chord.chosen is not None,
            added=tuple(root + side + each.fifths for each in numeral.added),
        )
        chords.append(new)
    return tuple(chords)


def _numerals(
    notes: NoteTable,
    heard: Sequence[Heard],
    onsets: Floats,
    marked_ends: Sequence[bool],
    on_page: list[set[int]],
) -> list[Numeral]:
    following, table = _following(heard), symbols_of(notes)
    symbols = [table.chords[at] if at >= 0 else None for at in table.at(onsets).tolist()]
    cadential = [_is_cadential(*pair) for pair in pairwise([*heard, *heard[-1:]])]
    numerals = []
    for at, (chord, symbol) in enumerate(zip(heard, symbols, strict=True)):
        # A triad that ends a phrase does not lead on, but a dissonance must.
        rests = marked_ends[at] and chord.quality in ("major", "minor")
        then = None if rests else following[at]
        key = chord.key
        setting = Setting(
            following=None if then is None else heard[then].sound(key),
            before_dominant=cadential[at],
            following_is_cadential=then is not None and cadential[then],
            written=frozenset([spelling - key.tonic for spelling in on_page[at]]),
            has_symbol=symbol is not None,
        )
        numeral = chord.chosen or numeral_of(chord.sound(key), _on_c(key), setting)
        if symbol and not chord.chosen and not numeral.name:
            same_root = (numeral.chord(key).root - symbol.root) % 12 == 0
            numeral = replace(numeral, added=added_by(symbol, chord.quality) * same_root)
        elif not chord.chosen and following[at] is None and numeral == _TONIC_WITH_SIXTH:
            numeral = parsed("Iadd6", key.mode)  # No piece closes on vi65.
        numerals.append(numeral)
    free = np.array([not (c.chosen or symbol) for c, symbol in zip(heard, symbols, strict=True)])
    return with_added_notes(notes, onsets, [chord.key for chord in heard], numerals, free)


def _on_page(notes: NoteTable, spellings: Ints, onsets: Floats) -> list[set[int]]:
    """The spellings that sound during each chord."""
    first = stretch_at(onsets, notes.onset)
    last = np.searchsorted(onsets, notes.onset + notes.duration - SLACK) - 1
    found: list[set[int]] = [set() for _ in onsets]
    for at, spelling in zip(first.tolist(), spellings.tolist(), strict=True):
        found[at].add(spelling)
    for row in np.flatnonzero(last > first).tolist():
        for held in found[first[row] + 1 : last[row] + 1]:
            held.add(int(spellings[row]))
    return found


def _following(heard: Sequence[Heard]) -> list[int | None]:
    """For each chord, the next that is more than another position of it."""
    classes = [fifths_classes(chord.root, chord.quality) for chord in heard]
    following: list[int | None] = [None] * len(heard)
    for at in reversed(range(len(heard) - 1)):
        own, other = classes[at], classes[at + 1]
        same = own == other or (
            heard[at].root == heard[at + 1].root and (own < other or other < own)
        )
        following[at] = following[at + 1] if same else at + 1
    return following


def _is_cadential(chord: Heard, then: Heard) -> bool:
    """Whether it is a six-four whose bass stays, as the root of a dominant."""
    six_four = chord.quality in ("major", "minor") and (chord.bass - chord.root) % 12 == 1
    stays = (then.bass - chord.bass) % 12 in (0, 10)  # The bass may pass on to the seventh.
    return six_four and stays and then.quality in DOMINANTS and then.root == chord.bass


@cache
def _on_c(key: Key) -> Key:
    return shifted(key, -key.tonic)


def _side(root: int, quality: Quality, on_page: set[int]) -> int:
    """A whole chord may be written on its other side, to be easier to read."""
    if root in on_page:
        return 0

    def count(side: int) -> int:
        return sum(root + side + fifths in on_page for fifths in MEMBERS[quality])

    other = max((-ENHARMONIC, ENHARMONIC), key=count)
    return other if count(0) == 0 and count(other) > 1 else 0


def _pivot(chord: Heard, left: Key, new: Numeral) -> Pivot | None:
    """The chord as the old key would hear it, if that key has a ready name for it."""
    if new.name == "Cad":
        return None
    # The page spells it for the new key, which says nothing of its place in the old one.
    old = numeral_of(chord.sound(left), _on_c(left), Setting())
    root, quality, _ = old.chord(left)
    parallel = Key(left.tonic, "minor")
    common = is_diatonic(root, quality, left) or is_diatonic(root, quality, parallel)
    reheard = quality != new.quality and (old.target is None or quality not in AUGMENTED_SIXTHS)
    if common or reheard or old.name == "N":
        return Pivot(left, written(old, left.mode))
    return None
