"""A patched copy of a score's tree. All that the patch does not concern is copied as it stands."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import repeat

from lxml import etree

from spellwright.model.notes import Ints
from spellwright.musicxml import concert
from spellwright.musicxml.elements import Element
from spellwright.musicxml.patching import chord_symbols
from spellwright.musicxml.patching.excerpts import carry_in
from spellwright.musicxml.patching.respelling import Name, name_in, respell
from spellwright.musicxml.patching.signatures import (
    NewSignature,
    for_staves,
    keeps_open_keys,
    write_signatures,
)
from spellwright.musicxml.score import Score
from spellwright.musicxml.tree import TICKS, Head, Part, PlacedSymbol


@dataclass(frozen=True, eq=False)
class Edition:
    """The copy, which its receiver may go on to change."""

    root: Element
    notes: dict[int, Element] = field(default_factory=dict)
    """Each <note> by its row."""
    measures: dict[int, list[Element]] = field(default_factory=dict)
    """Each part's <measure>, from the top, by its index in the whole score."""
    heads: dict[Head, Element] = field(default_factory=dict)
    """Each <note> with a pitch, whether it is analysed or not."""
    unreadable: list[Element] = field(default_factory=list)
    """Each <note> whose pitch is impossible."""
    numerals: list[Element] = field(default_factory=list)
    """Each <harmony>, <lyric> and <direction> that holds one of the score's own numerals."""


def rewrite(
    score: Score,
    spellings: Ints | None = None,
    signatures: Sequence[int] | None = None,
    measures: range | None = None,
    *,
    modes: Sequence[str] | None = None,
    complete: bool = False,
) -> Edition:
    """The score, or an excerpt, with these spellings and signatures, both at concert pitch.

    None keeps the file's. `modes` marks the signatures as estimated, and gives each measure's
    <mode>: empty if it is not known, and "none" for no signature on any staff. `complete` adds the
    accidentals that the file leaves for its reader to work out, which an engraver needs.
    """
    new = None
    if signatures is not None and (modes or tuple(signatures) != score.signatures):
        new = list(map(NewSignature, signatures, modes or repeat("")))
    keep_open = keeps_open_keys(score.tree.parts)
    complete = complete or score.spellings is None
    source = score.tree.root
    edition = Edition(_shell(source))
    parts = iter(score.tree.parts)
    for child in source:
        if child.tag == "part":
            patch = _Patch(score, next(parts), spellings, new, keep_open, complete, edition)
            patch.copy(measures)
        else:
            edition.root.append(deepcopy(child))
    return edition


def _shell(element: Element) -> Element:
    shell = etree.Element(element.tag, dict(element.items()), element.nsmap)  # type: ignore[arg-type]
    shell.text, shell.tail = element.text, element.tail
    return shell


@dataclass(frozen=True)
class _Patch:
    """Copies one part, with the changes."""

    score: Score
    part: Part
    spellings: Ints | None
    concert: Sequence[NewSignature] | None
    """By measure. None keeps the file's."""
    keep_open: bool
    complete: bool
    edition: Edition
    _signatures: dict[int, tuple[NewSignature, ...]] = field(default_factory=dict)

    def copy(self, wanted: range | None) -> None:
        """Copies measure by measure, since one large copy would hold up other threads."""
        part, copy = self.part, _shell(self.part.element)
        self.edition.root.append(copy)  # While it is empty: a move visits all that is inside.
        if wanted is None:
            indices = iter(range(len(part.measures)))
            for child in part.element:
                is_measure = child.tag == "measure"
                copy.append(self._measure(next(indices), 0) if is_measure else deepcopy(child))
            return
        copy.extend([self._measure(i, wanted.start) for i in wanted if i < len(part.measures)])
        if wanted.start and len(copy):
            carry_in(copy[0], part, wanted.start, self._new_signatures(wanted.start))

    def _measure(self, index: int, first: int) -> Element:
        source = self.part.measures[index]
        copy = deepcopy(source.element)
        children = list(copy)
        notes = [children[head.child] for head in source.heads]
        for child, lyric in source.numerals:
            self.edition.numerals.append(
                children[child] if lyric is None else children[child][lyric]
            )
        signatures = self._new_signatures(index)
        if signatures is not None:
            previous = self._new_signatures(index - 1) if index else None
            if source.changes or previous != signatures:
                write_signatures(copy, source, signatures, previous)
        respell(
            source,
            notes,
            self._renamed(source.heads),
            signatures,
            complete=self.complete,
            opens_excerpt=index == first,
        )
        for harmony in source.harmonies:
            if shift := self._symbol_shift(harmony, index):
                chord_symbols.move(children[harmony.child], shift)
        self.edition.heads.update(zip(source.heads, notes, strict=True))
        for head, note in zip(source.heads, notes, strict=True):
            if head.row is not None:
                self.edition.notes[head.row] = note
        self.edition.unreadable.extend(children[child] for child in source.unreadable)
        self.edition.measures.setdefault(index, []).append(copy)
        return copy

    def _new_signatures(self, index: int) -> tuple[NewSignature, ...] | None:
        """By staff, or None if the part keeps the file's."""
        if self.concert is None or not self.part.pitched:
            return None
        if index not in self._signatures:
            concert, new = self.concert[index], self._signatures.get(index - 1)
            if not (new and concert == self.concert[index - 1] and self.part.goes_on(index)):
                new = for_staves(self.part, index, concert, self.keep_open)
            self._signatures[index] = new
        return self._signatures[index]

    def _renamed(self, heads: list[Head]) -> dict[Head, Name]:
        """The new names of those heads that have one, and of the heads that are tied to them."""
        renamed: dict[Head, Name] = {}
        if self.spellings is None:
            return renamed
        shifts: dict[object, int] = {}
        for head in (*heads, *[head.tied_from for head in heads if head.tied_from]):
            if head.row is None or head.microtonal:
                continue
            if (place := (head.measure, head.staff, head.transposition)) not in shifts:
                shifts[place] = self._to_concert(head, head.measure)
            own = (head.letter, head.alter, head.octave)
            if (name := name_in(self.spellings.item(head.row) - shifts[place], own)) != own:
                renamed[head] = name
        return renamed

    def _to_concert(self, item: Head | PlacedSymbol, index: int) -> int:
        """Under the signatures that are written."""
        new = self._new_signatures(index)
        if new is None or self.concert is None:
            return self._to_concert_in_file(item, index)
        own = new[min(item.staff, len(new)) - 1].fifths
        return concert.fifths_to_concert(item, own, self.concert[index].fifths)

    def _to_concert_in_file(self, item: Head | PlacedSymbol, index: int) -> int:
        signature = self.score.signatures[index] if self.score.signatures else 0
        own = self.part.measures[index].fifths(item.staff)
        return concert.fifths_to_concert(item, own, signature)

    def _symbol_shift(self, harmony: PlacedSymbol, index: int) -> int:
        """A transposing part may change side although the score does not, or the reverse."""
        if self.spellings is None or not harmony.symbol.members:
            return 0
        was = self._to_concert_in_file(harmony, index)
        onset = float(self.score.notes.measures.onset[index]) + harmony.tick / TICKS
        symbol = concert.concert_symbol(harmony, onset, was)
        shift = chord_symbols.side_change(self.score, self.spellings, index, symbol)
        return shift + was - self._to_concert(harmony, index)
