"""Where the harmony changes, and so a numeral is due, and whether a chord is the one that sounds.

In block chords the notes say so themselves. In other textures, such as a piano's, the changes are
those of the analysis, and a few stray notes are allowed.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from spellwright.harmony.naming.functions import is_diatonic
from spellwright.harmony.naming.numerals import SpelledChord
from spellwright.marking.homework.numerals.fitting import FULL_CHORD, Fit, Page, members_of, sounds
from spellwright.model.harmony import Chord
from spellwright.model.notes import SLACK
from spellwright.theory.chords import MEMBERS, chords_in
from spellwright.theory.keys import Key
from spellwright.theory.scales import in_scale, letters_up

_MOSTLY = 0.8
"""The share of the beats that have a full chord, in music of block chords."""
_MOST_ONSETS = 2.5
"""For each beat, in the same."""
_MOST_ASTRAY, _MOST_OUTSIDE = 0.1, 0.35
"""Shares of the notes' length, up to which a chord fits in a free texture."""
_PLAINLY_ASTRAY, _PLAINLY_OUTSIDE = 0.22, 0.55
"""And those beyond which it surely does not."""


class NewChord(NamedTuple):
    """A harmony that needs its numeral."""

    onset: float
    chord: SpelledChord | None
    """None where the notes spell none."""


def same_triad(one: SpelledChord, other: SpelledChord) -> bool:
    """Whether they differ at most in their figures."""
    return sounds(members_of(one)[:3]) == sounds(members_of(other)[:3])


def same_chord(one: SpelledChord, other: SpelledChord) -> bool:
    apart = one.root - other.root
    return one.quality == other.quality and apart % 12 == 0 and one.bass - other.bass == apart


class Texture:
    """That of one exercise."""

    def __init__(self, page: Page, start: float, end: float, in_blocks: bool) -> None:
        """`in_blocks` is for an exercise that is known to be so, however little is filled in."""
        self.page, self.start, self.end = page, start, end
        self.times = [time for time in page.moments(start, end) if page.at(time)]
        self.in_blocks = in_blocks or self._is_in_blocks()
        self.is_one_line = all(len(page.at(time)) == 1 for time in self.times)

    def _is_in_blocks(self) -> bool:
        page = self.page
        beats = [time for time in self.times if page.is_on_beat(time)]
        sizes = [len(page.at(time)) for time in beats]
        usual = max(set(sizes), key=sizes.count, default=0)
        # The chords of an accompaniment differ in size from the bass notes between them.
        full = sum(size >= max(FULL_CHORD, usual - 1) for size in sizes)
        return full >= _MOSTLY * len(beats) and len(self.times) <= _MOST_ONSETS * len(beats)

    def changes(self, heard: Sequence[Chord], key: Key) -> list[NewChord]:
        return list(self._of_blocks(key) if self.in_blocks else self._of_analysis(heard))

    def _of_analysis(self, heard: Sequence[Chord]) -> Iterator[NewChord]:
        last = None
        for each in heard:
            chord = SpelledChord(each.root, each.quality, each.bass)
            long = each.end - each.onset > self.page.beat(each.onset) - SLACK
            new = not last or (long and not same_triad(last, chord))
            if new and self.page.during(each.onset, each.end):
                last = chord
                yield NewChord(each.onset, chord)

    def _of_blocks(self, key: Key) -> Iterator[NewChord]:
        page, last = self.page, None
        for time in self.times:
            rows = page.at(time)
            struck = [page.is_struck(row, time) for row in rows]
            on_beat = page.is_on_beat(time)
            if not any(struck) or not (on_beat or (all(struck) and len(rows) >= FULL_CHORD)):
                continue
            chord = self.chord_at(time, key)
            if last and len(rows) > 1:
                foreign = self._foreign(last, time)
                same_bass = page.belongs(rows[0], sounds([last.bass]))
                if same_bass and (not foreign or (chord and same_triad(chord, last))):
                    continue
                ornaments = all(map(page.passes, foreign))
                if ornaments and not (on_beat and (struck[0] or len(foreign) > 1)):
                    continue
            last = chord
            yield NewChord(time, chord)

    def _foreign(self, chord: SpelledChord, time: float) -> list[int]:
        allowed = sounds(members_of(chord))
        return [row for row in self.page.at(time) if not self.page.belongs(row, allowed)]

    def limit(self, start: float, end: float) -> float:
        """By when a dissonance resolves: within the beat, or while the bass stays."""
        later = (t for t in self.page.moments(start, end)[1:] if self.page.is_on_beat(t))
        return max(next(later, end), self.page.bass_end(start, end))

    def chord_at(self, time: float, key: Key) -> SpelledChord | None:
        """What the notes spell, once suspensions and accented passing notes have resolved."""
        page = self.page
        if plain := page.plain_chord(time):
            return plain
        limit = self.limit(time, self.end)
        notes, found = page.spellings(page.during(time, limit)), []
        for root, quality in chords_in(notes, fifth=False):
            for bass in notes.intersection(root + each for each in MEMBERS[quality]):
                chord = SpelledChord(root, quality, bass)
                if self.fits(chord, key, time, limit):
                    fit = page.fit(chord, time, limit, limit)
                    rank = (len(self._foreign(chord, time)), len(fit.lacking), fit.outside)
                    found.append((rank, bass != page.spelling[page.at(time)[0]], chord))
        return min(found)[-1] if found else None

    def fits(
        self,
        chord: SpelledChord,
        key: Key,
        start: float,
        end: float,
        added: Sequence[int] = (),
        changes: Sequence[float] = (),
    ) -> bool:
        """Whether the chord sounds from `start`. It need not last to the `end`, since the next
        chord may have been left unnamed at one of the `changes`. `added` are figures.
        """
        page = self.page
        limit = self.limit(start, end) if self.in_blocks else end
        notes = page.spellings(page.during(start, limit))
        over = [{n for n in notes if letters_up(n - chord.bass) == (f - 1) % 7} for f in added]
        if not all(over):
            return False
        extra = set().union(*over)
        if self.in_blocks:
            ends = page.moments(start, limit)[1:]
        else:
            ends = [each for each in changes if start + page.beat(start) - SLACK < each < end][:2]
        for stop in [*ends, limit]:
            fit = page.fit(chord, start, stop, limit, extra)
            if self.in_blocks:
                clean = not fit.strays
            else:
                clean = fit.astray <= _MOST_ASTRAY and fit.outside <= _MOST_OUTSIDE
            whole = stop == limit or stop in changes
            if clean and fit.has_bass and _is_complete(chord, key, fit, whole):
                return page.is_spelled_as(chord, page.during(start, stop))
        return False

    def excludes(
        self, chord: SpelledChord, start: float, end: float, with_bass: bool = True
    ) -> bool:
        """Whether the notes alone tell against a chord that does not fit them."""
        page = self.page
        if self.in_blocks and len(page.at(start)) >= FULL_CHORD:
            return True
        fit = page.fit(chord, start, end, end)
        full = len(page.spellings(page.during(start, end))) >= FULL_CHORD
        essential = full and any(each in fit.lacking for each in members_of(chord)[::3])
        foreign = fit.astray > _PLAINLY_ASTRAY or fit.outside > _PLAINLY_OUTSIDE
        return foreign or essential or fit.altered or (with_bass and not fit.has_bass)

    def goes_on(
        self, last: NewChord, change: NewChord, end: float, following: NewChord | None
    ) -> bool:
        """Whether a numeral still serves at a later change: a passing chord, or its own again."""
        page, chord, time = self.page, last.chord, change.onset
        rows = page.at(time)
        if not chord:
            return False
        if not self.in_blocks:
            fit = page.fit(chord, time, end, end)
            return fit.astray <= _MOST_ASTRAY and fit.outside <= _MOST_OUTSIDE
        if len(rows) <= 1:
            return not rows
        foreign, same_bass = self._foreign(chord, time), page.belongs(rows[0], sounds([chord.bass]))
        if same_bass and (not foreign or (change.chord and same_triad(change.chord, chord))):
            return True
        if not all(map(page.passes, foreign)):
            return False
        if not page.is_on_beat(time):
            return True
        weak = page.place(time) > page.place(last.onset)
        returns = bool(following and following.chord and same_triad(following.chord, chord))
        inverted = not change.chord or change.chord.bass != change.chord.root
        if same_bass:
            return (weak and len(foreign) == 1) or (inverted and returns)
        return bool(foreign) and page.passes(rows[0]) and inverted and (weak or returns)


def _is_complete(chord: SpelledChord, key: Key, fit: Fit, whole: bool) -> bool:
    """A perfect fifth may go. If it never comes, so may a third or a fifth that the key implies."""
    root, *_ = members = members_of(chord)
    implied = members[1:3] if whole and not fit.altered else []
    usual = is_diatonic(root, chord.quality, key) or chord.quality == "dominant seventh"
    return all(
        each == root + 1 or (each in implied and (usual or in_scale(each, key)))
        for each in fit.lacking
    )
