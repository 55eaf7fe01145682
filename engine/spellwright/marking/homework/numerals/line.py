"""The numerals of one exercise, each read in its key and held to the notes over it."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from spellwright.harmony.naming.added_figures import NATURAL
from spellwright.harmony.naming.functions import Setting, Sound, numeral_of
from spellwright.harmony.naming.numerals import SpelledChord, written
from spellwright.marking.homework.assignment import Task
from spellwright.marking.homework.numerals.entries import Entry, Name, meanings, style_of
from spellwright.marking.homework.numerals.fitting import FULL_CHORD, Fit, members_of, sounds
from spellwright.marking.homework.numerals.keys import PageKeys, keys_meant
from spellwright.marking.homework.numerals.texture import (
    NewChord,
    Texture,
    same_chord,
    same_triad,
)
from spellwright.model.harmony import Chord, Harmony, KeySpan
from spellwright.model.notes import SLACK
from spellwright.music.figured_bass import FiguredChord
from spellwright.theory.keys import Key
from spellwright.theory.scales import letters_up


class Reading(NamedTuple):
    """A numeral in the meaning that fits the notes, or else in the nearest."""

    entry: Entry
    name: Name
    key: Key
    chord: SpelledChord
    added: tuple[int, ...]
    fits: bool

    @property
    def onset(self) -> float:
        return self.entry.onset

    @property
    def is_main(self) -> bool:
        """False for a pivot's name in the key that is left."""
        return self.name is self.entry.names[-1]


class Line:
    """The student's numerals and the given ones, with all that says what is right.

    That is the model answer of an analysis, then the figures, the notes and our own analysis.
    """

    def __init__(
        self,
        texture: Texture,
        entries: Sequence[Entry],
        model: Sequence[Entry],
        harmony: Harmony,
        figured: Sequence[FiguredChord],
        task: Task,
    ) -> None:
        self.texture, self.page, self.task = texture, texture.page, task
        start, end = texture.start - SLACK, texture.end - SLACK
        entries, model = ([e for e in each if start < e.onset < end] for each in (entries, model))
        self.heard = [chord for chord in harmony.chords if start < chord.onset < end]
        self.figured = [chord for chord in figured if start < chord.onset < end]
        self.model_texts = {entry.onset: entry.names[-1].text for entry in model if entry.names}
        spans = [each for each in harmony.phrases if each.end > texture.start and each.onset < end]
        self.page_keys = PageKeys(texture, spans)
        home = self.page_keys.openings[0]
        teachers = [*model, *(entry for entry in entries if entry.given)]
        self.style = style_of(entries, teachers, home.mode)
        self.changes = texture.changes(self.heard, home)
        self.model: list[Reading] = []
        if task == "numerals" and self.model_texts:
            self._follow([entry._replace(given=True) for entry in model], spans)
        self._read(entries)

    def _follow(self, model: Sequence[Entry], spans: Sequence[KeySpan]) -> None:
        """The model answer says where the harmony changes, and its keys are keys of the page."""
        self._read(model)
        self.model = [each for each in self.readings if each.is_main and not each.name.is_dash]
        self.changes = []
        for each in self.model:
            if not self.changes or each.chord != self.changes[-1].chord:
                self.changes.append(NewChord(each.onset, each.chord))
        keys = [KeySpan(each.onset, self.end_of(each.onset), each.key) for each in self.model]
        self.page_keys = PageKeys(self.texture, spans, keys)

    def _read(self, entries: Sequence[Entry]) -> None:
        self.entries = list(self._spread(entries))
        self._onsets = [e.onset for e in self.entries if any(not n.is_dash for n in e.names)]
        self._changes = [change.onset for change in self.changes]
        self._fitting: dict[tuple[float, SpelledChord, tuple[int, ...], Key], bool] = {}
        self.keys = keys_meant(
            self.entries,
            self.page_keys,
            lambda entry, key: any(self._reading(entry, name, key).fits for name in entry.names),
        )
        self.readings, broken = [], False
        for at, entry in enumerate(self.entries):
            key = self.keys[at]
            before = next((each for each in reversed(self.keys[:at]) if each != key), None)
            after = next((each for each in self.keys[at:] if each != key), None)
            for name in entry.names:
                keys = [key]
                if len(entry.names) > 1 and name is not entry.names[-1]:
                    keys = [name.key] if name.key else [before or key, key, after or key]
                elif len(entry.names) > 1 and not name.key:
                    keys = [key, before or key, after or key]
                tried = [self._reading(entry, name, each) for each in keys]
                reading = next((each for each in tried if each.fits), tried[0])
                # A dash under another chord, or a numeral under a rest, names nothing.
                silent = not self.page.during(entry.onset, self.end_of(entry.onset))
                broken = name.is_dash and (broken or not reading.fits)
                if not broken and (reading.fits or entry.given or not silent):
                    self.readings.append(reading)

    def _spread(self, entries: Sequence[Entry]) -> Iterator[Entry]:
        """Lyrics hang on notes, so "I64 V" under one bass note names two chords in turn."""
        taken = {entry.onset for entry in entries}
        for entry in entries:
            first, *rest = entry.names or [None]
            later = []
            if rest and not any(name and name.key for name in rest):
                end = self.page.bass_end(entry.onset, self.texture.end)
                end = min([end, *(onset for onset in taken if onset > entry.onset)])
                moments = self.page.moments(entry.onset, end)[1:]
                later = [each.onset for each in self.changes if each.onset in moments] or moments
            if not first or not rest or len(later) < len(rest):
                yield entry
                continue
            yield entry._replace(names=(first,))
            for onset, name in zip(later, filter(None, rest), strict=False):
                yield Entry(onset, name.text, None, (name,), given=entry.given)

    def end_of(self, time: float) -> float:
        """When the next numeral comes."""
        at = bisect_right(self._onsets, time + SLACK)
        return self._onsets[at] if at < len(self._onsets) else self.texture.end

    def _chord_end(self, time: float) -> float:
        """When the next numeral or the next change comes."""
        at = bisect_right(self._changes, time + SLACK)
        return min([self.end_of(time), *self._changes[at : at + 1]])

    def key_at(self, time: float) -> Key:
        """The student's, where they have named one."""
        at = bisect_right([entry.onset for entry in self.entries], time + SLACK)
        if at and (at < len(self.entries) or not self.model):
            return self.keys[at - 1]
        return self.keys[0] if self.keys and not at else self.page_keys.at(time)

    def _reading(self, entry: Entry, name: Name, key: Key) -> Reading:
        found = []
        for meaning in meanings(name, key.mode, self.style):
            chord = meaning.numeral.chord(key)
            if meaning.before_dominant and not self._leads_to_dominant(entry.onset, chord):
                continue
            fits = self._fits(entry, chord, meaning.added, key)
            fits = fits and all(self._has(entry.onset, chord, key, *each) for each in name.altered)
            found.append(Reading(entry, name, key, chord, meaning.added, fits))
            if fits:
                return found[-1]
        if len(found) > 1:
            return min(found, key=lambda each: len(self.fit(each).strays))
        return found[0]

    def _has(self, time: float, chord: SpelledChord, key: Key, number: int, sign: int) -> bool:
        """Whether a note such as the ♭9 sounds. Some count the sign from the key, as in figures."""
        if len(self.page.at(time)) < FULL_CHORD:
            return True
        usual = chord.root + NATURAL[number]
        in_key = key.signature - 1 + (usual - key.signature + 1) % 7
        heard = sounds(self.page.spellings(self.page.during(time, self.end_of(time))))
        return bool(heard & sounds([usual + 7 * sign, in_key + 7 * sign]))

    def _leads_to_dominant(self, time: float, six_four: SpelledChord) -> bool:
        """Whether the third over its bass follows, or else nothing at all."""
        end = self.end_of(self.end_of(time))
        notes = sounds(self.page.spellings(self.page.during(time, end)))
        return len(self.page.at(time)) < FULL_CHORD or bool(notes & sounds([six_four.bass + 4]))

    def _fits(self, entry: Entry, chord: SpelledChord, added: tuple[int, ...], key: Key) -> bool:
        asked = (entry.onset, chord, added, key)
        if asked not in self._fitting:
            self._fitting[asked] = self._judge(entry, chord, added, key)
        return self._fitting[asked]

    def _judge(self, entry: Entry, chord: SpelledChord, added: tuple[int, ...], key: Key) -> bool:
        page, end = self.page, self.end_of(entry.onset)
        time = next((t for t in page.moments(entry.onset, end) if page.at(t)), entry.onset)
        model = self._model_at(time)
        if model and same_chord(model.chord, chord) and set(added) <= set(model.added):
            return True
        figured, alone = self.figured_chord(time), len(page.at(time)) == 1
        if figured and not entry.given and not added and same_chord(figured, chord):
            return True  # A note that is not in the chord is then a slip against the figures.
        # Where no chord is written out, only the figures or the one line can tell.
        unwritten = alone and (self.task == "part-writing" or self.texture.is_one_line)
        if unwritten and (figured or self._suits_line(chord, time)):
            return not figured
        if self.texture.fits(chord, key, time, end, added, self._changes):
            return True
        heard = self._heard_at(time) if self.task == "numerals" and not model else None
        if not heard or not same_chord(heard, chord) or added or self.is_plain(time):
            return False
        return not page.fit(chord, time, self._chord_end(time), end).altered

    def _suits_line(self, chord: SpelledChord, time: float) -> bool:
        """A tune may have any member of the chord, and a bass only its own."""
        page, end = self.page, self._chord_end(time)
        fit = page.fit(chord, time, end, end)
        return (
            not fit.strays
            and fit.outside < 1
            and (fit.has_bass or page.at(time)[0] not in page.bass_line)
        )

    def fit(self, reading: Reading) -> Fit:
        """Over the numeral's own chord. A given one lasts as long as the given note over it."""
        page, time = self.page, reading.onset
        end, limit = self._chord_end(time), self.end_of(time)
        if reading.entry.given:
            given = [page.end[row] for row in page.at(time) if row in page.given]
            end = min(max([end, *sorted(given)[:1]]), limit)
        if self.texture.in_blocks:
            limit = self.texture.limit(time, limit)
        steps = {(figure - 1) % 7 for figure in reading.added}
        notes = page.spellings(page.during(time, end))
        added = [each for each in notes if letters_up(each - reading.chord.bass) in steps]
        return page.fit(reading.chord, time, end, limit, added)

    def _model_at(self, time: float) -> Reading | None:
        at = bisect_right(self.model, time + SLACK, key=lambda each: each.onset)
        return self.model[at - 1] if at else None

    def _analysed_at(self, time: float) -> Chord | None:
        at = bisect_right(self.heard, time + SLACK, key=lambda each: each.onset)
        return self.heard[at - 1] if at else None

    def _heard_at(self, time: float) -> SpelledChord | None:
        chord = self._analysed_at(time)
        return SpelledChord(chord.root, chord.quality, chord.bass) if chord else None

    def figured_chord(self, time: float) -> SpelledChord | None:
        """What the figures ask for, if that is a whole triad or seventh chord."""
        at = bisect_right(self.figured, time + SLACK, key=lambda each: each.onset)
        if not at or abs((asked := self.figured[at - 1]).onset - time) > SLACK:
            return None
        stack = None if asked.may_pass and not self.page.is_on_beat(time) else asked.stack
        return stack and SpelledChord(*stack, asked.bass)

    def is_plain(self, time: float) -> bool:
        """Whether more than our own analysis says what the chord is."""
        in_blocks = self.texture.in_blocks and self.page.plain_chord(time)
        return bool(in_blocks or self._model_at(time) or self.figured_chord(time))

    def is_sure_slip(self, reading: Reading) -> bool:
        time, model = reading.onset, self._model_at(reading.onset)
        if (model and abs(model.onset - time) < SLACK) or self.figured_chord(time):
            return True
        return self.texture.excludes(reading.chord, time, self._chord_end(time))

    def hides_applied_chord(self, reading: Reading) -> bool:
        """Whether it is I7 for V7/IV, which some teachers allow. In a blues, all do."""
        name, chord, model = reading.name, reading.chord, self._model_at(reading.onset)
        if name.head != "I" or name.target or name.continues or name.incomplete:
            return False
        if chord.quality != "dominant seventh" or "b" in name.figures:
            return False
        ours = self._analysed_at(reading.onset)
        if (model and model.name.head == "I") or (ours and ours.key.scale == "blues"):
            return False
        later = (each.chord for each in self.readings if each.onset > reading.onset)
        goal = next(later, None)
        return bool(goal and goal.root == chord.root - 1 and goal.quality != "dominant seventh")

    def is_sure_change(self, last: NewChord | None, time: float, end: float) -> bool:
        """Whether more than our own analysis says that the last numeral no longer serves."""
        if self.model or not last or not last.chord:
            return True
        if self.texture.in_blocks:
            return self.task == "part-writing" or self.is_plain(time)
        heard = self._heard_at(time)
        return bool(heard and not same_triad(heard, last.chord)) and self.texture.excludes(
            last.chord, time, end, with_bass=False
        )

    def right_chord(self, time: float) -> SpelledChord | None:
        if model := self._model_at(time):
            return model.chord
        if not self.texture.in_blocks:
            return self.figured_chord(time) or self._heard_at(time)
        notes = self.texture.chord_at(time, self.key_at(time)) if self.page.at(time) else None
        heard = self._heard_at(time) if self.task == "numerals" else None
        figured = self.figured_chord(time)
        return (figured or notes) if self.task == "part-writing" else notes or figured or heard

    def right(self, time: float, key: Key | None = None) -> tuple[SpelledChord | None, str]:
        """The chord and its numeral, in the student's key. Either may be unknown."""
        chord, key, model = self.right_chord(time), key or self.key_at(time), self._model_at(time)
        if chord is None:
            return None, self.model_texts.get(time, "") if len(self.page.at(time)) <= 1 else ""
        if model and model.key == key and not model.name.continues:
            return chord, model.name.text
        ours = self._analysed_at(time)
        if ours and ours.added and ours.key == key and self._heard_at(time) == chord:
            return chord, ours.numeral

        def sound(chord: SpelledChord) -> Sound:
            return Sound(
                (chord.root - key.tonic) % 12, chord.quality, (chord.bass - key.tonic) % 12
            )

        at = bisect_right(self._changes, time + SLACK)
        goal = self.right_chord(self._changes[at]) if at < len(self._changes) else None
        cadential = bool(goal and goal.root == goal.bass == chord.bass == chord.root + 1)
        degrees = frozenset(each - key.tonic for each in members_of(chord))
        setting = Setting(goal and sound(goal), cadential, written=degrees)
        return chord, written(numeral_of(sound(chord), Key(0, key.mode), setting), key.mode)
