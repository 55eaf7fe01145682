"""The key in which each numeral is meant, also where its label is missing or wrong."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from math import inf

from spellwright.marking.homework.numerals.entries import Entry
from spellwright.marking.homework.numerals.texture import Texture
from spellwright.model.harmony import KeySpan
from spellwright.theory import pitch
from spellwright.theory.keys import Key, key_of, major_or_minor
from spellwright.theory.scales import LEADING_NOTE, in_scale

_OTHER_KEY, _AT_PIVOT, _OTHER_MODE, _LESS_LIKELY = 1.5, 0.5, 0.75, 0.25
"""In wrong numerals: a key that no label names must save two, or one if there is a hint."""
_NEAR = 4.0
"""In quarter notes: how long before or after the analysis a student may hear a key."""


class PageKeys:
    """The keys that the notes of an exercise allow."""

    def __init__(
        self, texture: Texture, spans: Sequence[KeySpan], model: Sequence[KeySpan] = ()
    ) -> None:
        """`spans` are those of our analysis. A model answer's come before them."""
        self.texture, page = texture, texture.page
        self.spans = [each._replace(key=major_or_minor(each.key)) for each in spans]
        self.model = model
        signature = page.signature(texture.times[0])
        first, last = (page.spelling[page.at(texture.times[at])[0]] for at in (0, -1))
        own = [key_of(signature, "major"), key_of(signature, "minor")]
        heard = self.near(texture.start, texture.start)
        sure = [key for key in own if key.tonic == first == last]
        likely = [key for key in own if key.tonic in (first, last)]
        self.openings = (
            list(dict.fromkeys([*(s.key for s in model[:1]), *sure, *heard, *likely])) or own
        )
        """The likeliest first."""
        ends = {each.key for each in [*(model or self.spans)[:1], *(model or self.spans)[-1:]]}
        self.home = next((k for k in sure if ends == {k} and (model or self._has_v_i(k))), None)
        """The key, if the signature, the first and last bass notes and the analysis all agree.

        That is also so from vi to vi, or from V to V without a signature, so it takes a V–I too.
        """

    def _has_v_i(self, key: Key) -> bool:
        page = self.texture.page
        chords = ([page.spelling[row] for row in page.at(time)] for time in self.texture.times)
        return any(
            (old[0], new[0]) == (key.tonic + 1, key.tonic) and key.tonic + LEADING_NOTE in old
            for old, new in pairwise(chords)
        )

    def near(self, start: float, end: float) -> list[Key]:
        return [
            each.key
            for each in [*self.model, *self.spans]
            if each.onset - _NEAR <= end and start < each.end + _NEAR
        ]

    def at(self, time: float) -> Key:
        """Until the analysis hears a modulation, it is the opening key."""
        begun = [each.key for each in self.model or self.spans if each.onset <= time]
        return begun[-1] if len(begun) > 1 else self.openings[0]

    def deny(self, key: Key, start: float, end: float) -> bool:
        """Whether nothing speaks for a key: it is not heard, and its scale is not the notes'."""
        if key in self.openings or key in self.near(start, end):
            return False
        page = self.texture.page
        notes = page.spellings(page.during(start, end))
        own = {pitch.letter(each) for each in notes if in_scale(each, key)}
        return key.tonic + LEADING_NOTE not in notes or own != set(map(pitch.letter, notes))


def keys_meant(
    entries: Sequence[Entry], keys: PageKeys, fits: Callable[[Entry, Key], bool]
) -> list[Key]:
    """The labels are believed, unless a key of the page makes more sense of the numerals."""
    paths: dict[Key | None, tuple[float, list[Key]]] = {None: (0, [])}
    for entry in entries:
        least, best = min(paths.values(), key=lambda path: path[0])
        heard = [*keys.near(entry.onset, entry.onset), *keys.openings]
        if entry.label:
            # A label may be a slip of the pen for any key, but a given one is right.
            tonic = entry.label.tonic
            entering = {
                k: _OTHER_MODE if k.tonic == tonic else _OTHER_KEY for k in heard if not entry.given
            }
            entering, paths = {**entering, entry.label: 0}, {}
        elif not best:
            entering = {**dict.fromkeys(heard, _LESS_LIKELY), keys.openings[0]: 0}
        else:
            entering = dict.fromkeys(heard, _AT_PIVOT if len(entry.names) > 1 else _OTHER_KEY)
        for key, cost in entering.items():
            if least + cost < paths.get(key, (inf,))[0]:
                paths[key] = (least + cost, best)
        paths = {
            key: (cost + (bool(entry.names) and not fits(entry, key)), [*path, key])
            for key, (cost, path) in paths.items()
            if key
        }
    return min(paths.values(), key=lambda path: path[0])[1]
