"""The reason for a key: how it is reached, what is new in it, and the cadence that confirms it."""

from collections.abc import Sequence
from typing import get_args

import numpy as np

from spellwright.base.words import measure_words, with_article
from spellwright.harmony.naming.functions import DOMINANTS, is_diatonic
from spellwright.harmony.reasons.passage import Passage
from spellwright.model.harmony import CadenceKind, Chord, KeySpan
from spellwright.model.notes import SLACK
from spellwright.theory.keys import ChurchMode, Key, number_of
from spellwright.theory.names import Naming, key_name, name_under
from spellwright.theory.scales import LEADING_NOTE, in_scale

_MARKS: dict[ChurchMode, tuple[int, int]] = {
    "dorian": (3, -4),
    "phrygian": (-5, 2),
    "lydian": (6, -1),
    "mixolydian": (-2, 5),
}
"""The degree that tells a mode from the major or minor key on its tonic, and that key's own."""


def key_reason(
    passage: Passage,
    measure: int,
    key: Key,
    measure_numbers: Sequence[str],
    naming: Naming = "english",
) -> str:
    """Why a measure is in `key`. If the harmony has another key there, that one's reason."""
    if passage.keyless:
        return f"The music keeps to no key, so {key_name(key, naming)} is only a label."
    measures, harmony = passage.notes.measures, passage.harmony
    start = float(measures.onset[measure])
    end = start + float(measures.length[measure])

    def share(span: KeySpan) -> float:
        return min(span.end, end) - max(span.onset, start)

    here = [span for span in harmony.phrases if share(span) > SLACK] or harmony.phrases
    span = max(here, key=lambda span: (number_of(span.key) == number_of(key), share(span)))
    words = _KeyWords(passage, span, measure_numbers, naming)
    reason = f"{words.arrival()}. {words.confirmation(measure)}."
    if number_of(span.key) == number_of(key):
        return reason
    own, other = key_name(span.key, naming), key_name(key, naming)
    if number_of(max(harmony.sections, key=share).key) == number_of(key):
        return f"The section is in {other}, and this phrase of it in {own}. {reason}"
    return f"The chords here point to {own} rather than {other}. {reason}"


class _KeyWords:
    """The sentences about one stretch of one key."""

    def __init__(
        self, passage: Passage, span: KeySpan, measure_numbers: Sequence[str], naming: Naming
    ) -> None:
        self.passage, self.span, self.numbers, self.naming = passage, span, measure_numbers, naming
        harmony = passage.harmony
        self.key, self.name = span.key, key_name(span.key, naming)
        self.chords = [c for c in harmony.chords if span.onset <= c.onset < span.end]
        self.chords = self.chords or list(harmony.chords[-1:])
        self.rows = passage.during(span.onset, span.end)
        self.rows = self.rows[passage.notes.onset[self.rows] > span.onset - SLACK]
        self.earlier = [each.key for each in harmony.phrases[: harmony.phrases.index(span)]]

    def arrival(self) -> str:
        first = self.chords[0]
        if not self.earlier:
            tonic = first.root == self.key.tonic and is_diatonic(
                first.root, first.quality, self.key
            )
            opening = "the tonic chord" if tonic else first.numeral
            return f"The music opens on {opening} of {self.name}{self._mark(None)}"
        left = self.earlier[-1]
        old, where = key_name(left, self.naming), f"In {self._place(first.measure)},"
        if number_of(left) == number_of(self.key):
            return f"{where} {old} is written anew as {self.name}"
        if first.pivot:
            how = f"{first.pivot.numeral} of {old} becomes {first.numeral} of {self.name}"
        else:
            verb = "returns" if self.key in self.earlier else "turns"
            how = f"the music {verb} from {old} to {self.name}"
        return f"{where} {how}{self._mark(left)}"

    def confirmation(self, measure: int) -> str:
        own = [
            cadence
            for cadence in self.passage.harmony.cadences
            if self.span.onset <= cadence.onset < self.span.end and cadence.key == self.key
        ]
        if own:
            kinds = get_args(CadenceKind)
            best = min(own, key=lambda c: (kinds.index(c.kind), abs(c.measure - measure)))
            kind = with_article(best.kind.replace("phrygian", "Phrygian half"))
            verb = "confirms" if "authentic" in kind else "points to"
            where = f"in {self._place(best.measure)}"
            return f"{kind[0].upper()}{kind[1:]} cadence {where} {verb} the key"
        last = self.passage.harmony.chords[-1]
        if last in self.chords and last.numeral in ("I", "i"):
            return f"It closes on its tonic in {self._place(last.measure)}"
        if tonic := self._resolution():
            where = f"in {self._place(tonic.measure)}"
            return f"Its dominant resolves to its tonic {where}, though no phrase closes in it"
        if not self.earlier:
            return "No cadence confirms the key"
        return "No cadence confirms it, so it may also be heard as a passing turn"

    def _resolution(self) -> Chord | None:
        for chord, then in zip(self.chords, self.chords[1:], strict=False):
            dominant = chord.root - self.key.tonic == 1 and chord.quality in DOMINANTS
            if dominant and then.root == self.key.tonic and then.quality == self.key.mode:
                return None if then.numeral == "Cad64" else then
        return None

    def _first(self, spelling: int) -> str | None:
        """Where the key first has a note."""
        found = np.flatnonzero(self.passage.spellings[self.rows] == spelling)
        if not len(found):
            return None
        measure = int(self.passage.notes.measure[self.rows[found[0]]])
        here = bool(self.earlier) and measure == self.chords[0].measure
        return self._note(spelling) + f" in {self._place(measure)}" * (not here)

    def _place(self, measure: int) -> str:
        return measure_words(self.numbers, measure)

    def _note(self, spelling: int) -> str:
        """A natural is named as one if this key, or the one that is left, alters its letter."""
        keys = (Key(self.key.tonic, self.key.mode), self.key, *self.earlier[-1:])
        return name_under(spelling, [key.signature for key in keys], self.naming)

    def _mark(self, left: Key | None) -> str:
        """The note that tells this key from the one that is left, or from its relative."""
        key, leading = self.key, self.key.tonic + LEADING_NOTE
        if key.church_mode:
            own, plain = (key.tonic + degree for degree in _MARKS[key.church_mode])
            if not (note := self._first(own)):
                return ""
            usual = key_name(Key(key.tonic, key.mode), self.naming)
            return f", and has {note} where {usual} would have {self._note(plain)}"
        new = key.mode == "minor" if left is None else not in_scale(leading, left)
        if new and (note := self._first(leading)):
            return f", and {note} is {'its' if left is None else 'the new'} leading note"
        if left is None:
            return ""
        scale = range(key.signature - 1, key.signature + 6)
        third = key.tonic + (4 if key.mode == "major" else -3)
        candidates = sorted(scale, key=lambda each: -abs(each - left.signature - 2))
        for spelling in [third] if key.tonic == left.tonic else candidates:
            olds = [each for each in (spelling + 7, spelling - 7) if in_scale(each, left)]
            if olds and spelling != left.tonic + LEADING_NOTE and (note := self._first(spelling)):
                return f", and {note} replaces {self._note(olds[0])}"
        return ""
