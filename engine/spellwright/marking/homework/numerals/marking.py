"""Marking a student's numerals against the notes, and the notes against given numerals.

Any numeral that names what sounds is right, in whichever key the student hears it. The points
belong to the changes of harmony, so no numeral that is added or left out alters their number.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby, pairwise
from typing import NamedTuple

from spellwright.base.sentences import Sentence, listed, paragraph, say
from spellwright.harmony.naming.functions import is_diatonic
from spellwright.marking.homework.assignment import NUMERAL_POINTS, NamedChord, Task
from spellwright.marking.homework.given import onset_in
from spellwright.marking.homework.numerals.entries import Entry, Name, read_entries
from spellwright.marking.homework.numerals.figures import figured_chords
from spellwright.marking.homework.numerals.fitting import FULL_CHORD, Page, members_of
from spellwright.marking.homework.numerals.labels import Bs, bs_in
from spellwright.marking.homework.numerals.line import Line, Reading
from spellwright.marking.homework.numerals.reasons import NumeralWords, quoted
from spellwright.marking.homework.numerals.texture import NewChord, Texture, same_triad
from spellwright.model.findings import Finding, Item
from spellwright.model.harmony import Harmony
from spellwright.model.notes import SLACK, Ints
from spellwright.music.exercises import exercises_of
from spellwright.musicxml.own_task import task_of
from spellwright.musicxml.score import Score
from spellwright.theory import pitch
from spellwright.theory.keys import Key
from spellwright.theory.names import Naming, short_key_name
from spellwright.theory.scales import LEADING_NOTE

_HALF = NUMERAL_POINTS / 2
_FEWEST_IN_KEY = 4
"""Fewer numerals than these under a label are a passing tonicization, which needs no proof."""
_MOST_QUOTED = 5


class MarkedNumerals(NamedTuple):
    mistakes: tuple[Finding, ...] = ()
    doubts: tuple[Finding, ...] = ()
    items: tuple[tuple[Item, float], ...] = ()
    """One for each numeral that is asked of the student."""
    named: tuple[NamedChord, ...] = ()
    """The given numerals, and the student's that are right. Each is sure only at its onset."""
    warnings: tuple[str, ...] = ()


def mark_numerals(
    score: Score,
    spellings: Ints,
    given: Score | None,
    reference: Score | None,
    task: Task,
    naming: Naming,
    harmony: Harmony,
) -> MarkedNumerals:
    """`spellings` are by row, at concert pitch."""
    bs = [bs_in(each, naming) if each else Bs({}) for each in (score, given, reference)]
    typed, sheet, model = map(partial(_entries, score), (score, given, reference), bs)
    if task != "numerals" and not (typed or sheet or model):
        return MarkedNumerals()
    entries, changed = _beside_given(typed, sheet)
    fixed = {entry.onset for entry in entries if entry.given and entry.names}
    own = [entry for entry in entries if not entry.given]
    asked = task == "numerals" or any(e.names and e.onset not in fixed for e in [*own, *model])

    page = Page(score, spellings, given)
    figured = figured_chords(score, given or score)
    # Our own sheet has blanks under some chords only. A teacher's may mean others by its lines.
    ours = given is not None and task == task_of(given) == "numerals" and not model
    blanks = [each.onset for each in sheet if each.unread and not each.names] if ours else []
    marker = _Marker(page, naming, task, blanks)
    for measures in exercises_of(score.notes):
        start, end = score.notes.measures.barlines[[measures.start, measures.stop]].tolist()
        has_figures = any(start <= each.onset < end for each in figured)
        texture = Texture(page, start, end, task == "part-writing" or has_figures)
        if texture.times:
            marker.mark(Line(texture, entries, model, harmony, figured, task), asked, changed)
    guesses = dict.fromkeys(guess for each in bs for guess in each.guesses)
    warnings = [*guesses, *_warnings(own, marker.capitals)]
    if gone := [e.text for e in sheet if e.names and e.onset not in {t.onset for t in typed}]:
        texts = listed([quoted(each) for each in gone], _MOST_QUOTED)
        warnings.append(
            say("given-numerals-gone", "Given numerals have been removed: {texts}.", texts=texts)
        )
    mistakes, doubts = (
        tuple(sorted(each, key=lambda finding: finding.onset))
        for each in (marker.mistakes, marker.doubts)
    )
    items = tuple((item, NUMERAL_POINTS) for item in marker.items)
    return MarkedNumerals(mistakes, doubts, items, tuple(marker.named), tuple(warnings))


def _entries(score: Score, source: Score | None, bs: Bs) -> list[Entry]:
    """In the score's time."""
    if source is None:
        return []
    typed = [
        each._replace(onset=round(onset_in(score, source, each.measure, each.onset), 8))
        for each in source.numerals
        if each.measure < len(score.notes.measures)
    ]
    return read_entries(typed, bs.by_measure)


def _beside_given(
    typed: Sequence[Entry], sheet: Sequence[Entry]
) -> tuple[list[Entry], dict[float, str]]:
    """One line of both, and what the student has typed in place of given numerals."""
    merged, changed = {entry.onset: entry for entry in typed}, {}
    for entry in sheet:
        own = merged.get(entry.onset)
        if entry.names:
            merged[entry.onset] = entry._replace(given=True)
            if own and not all(any(_is_kept(a, b) for b in own.names) for a in entry.names):
                changed[entry.onset] = own.text
        elif own:  # A label, or a blank to fill in.
            unread = tuple(text for text in own.unread if text not in entry.unread)
            merged[entry.onset] = own._replace(label=entry.label or own.label, unread=unread)
        elif entry.label:
            merged[entry.onset] = entry._replace(unread=(), given=True)
    return sorted(merged.values(), key=lambda entry: entry.onset), changed


def _is_kept(given: Name, own: Name) -> bool:
    def parts(name: Name) -> tuple[str, ...]:
        return name.sign, name.figures.replace("/", ""), name.target

    return given.head == own.head and (own.incomplete or parts(given) == parts(own))


def _warnings(own: Sequence[Entry], capitals: bool) -> Iterator[Sentence]:
    if any(name.incomplete for entry in own for name in entry.names):
        yield say(
            "numerals-judged-in-part",
            "Sevenths, ° and /V were not marked, since this file may have lost them. "
            "Hand in the .mscz file to have them marked.",
        )
    if capitals:
        yield say(
            "capital-numerals",
            "All the numerals are in capitals, so each is taken to have its quality from the key.",
        )
    if beside := [quoted(text) for entry in own if entry.names for text in entry.unread]:
        texts = listed(list(dict.fromkeys(beside)), _MOST_QUOTED)
        yield say(
            "beside-numerals", "Text beside the numerals was not marked: {texts}.", texts=texts
        )


class _Marker:
    """Gathers the findings, one exercise after another."""

    line: Line

    def __init__(self, page: Page, naming: Naming, task: Task, blanks: Sequence[float]) -> None:
        self.page, self.naming, self.task, self.blanks = page, naming, task, blanks
        self.mistakes: list[Finding] = []
        self.doubts: list[Finding] = []
        self.items: list[Item] = []
        self.named: list[NamedChord] = []
        self.capitals = False

    def mark(self, line: Line, asked: bool, changed: dict[float, str]) -> None:
        self.line = line
        self.capitals |= line.style.capitals and not all(each.given for each in line.entries)
        self.due = self._find_empty() if self.blanks else self._find_missing() if asked else []
        self.items += [Item("numeral", onset) for onset in self.due]
        self._check_labels()
        slip = None
        for reading in line.readings:
            if not reading.entry.given:
                slip = self._check_numeral(reading, slip)
                continue
            self._trust(reading)
            if self.task == "part-writing":
                self._check_notes(reading)
            if (text := changed.get(reading.onset)) is not None:
                reason = self._words(reading.onset, text).changed(reading.name.text)
                self._report(reading.onset, reason, text, reading.name.text, cost=0)
        named = {reading.onset for reading in line.readings}
        for entry in line.entries:
            reported = any(each.onset == entry.onset for each in self.mistakes)
            if entry.unread and entry.onset not in named and not entry.given and not reported:
                reason = self._words(entry.onset, entry.text).unread()
                self._report(entry.onset, reason, entry.text, sure=False)

    def _words(self, time: float, text: str = "", key: Key | None = None) -> NumeralWords:
        return NumeralWords(self.page, time, self.naming, text, key or self.line.key_at(time))

    def _costs(self, time: float, cost: float) -> tuple[tuple[Item, float], ...]:
        """A numeral between two changes counts for the earlier."""
        at = max(bisect_right(self.due, time + SLACK) - 1, 0)
        return ((Item("numeral", self.due[at]), cost),) if self.due and cost else ()

    def _finding(self, time: float, reason: Sentence, written: str, right: str) -> Finding:
        """On the bass note over a numeral, or the nearest."""
        times = self.line.texture.times
        rows = self.page.at(time) or self.page.at(min(times, key=lambda each: abs(each - time)))
        found = self.page.finding("numeral", rows[0], time, reason)
        return replace(found, written_numeral=written, right_numeral=right)

    def _report(
        self,
        time: float,
        reason: Sentence,
        written: str,
        right: str = "",
        cost: float = NUMERAL_POINTS,
        sure: bool = True,
    ) -> None:
        found = replace(self._finding(time, reason, written, right), costs=self._costs(time, cost))
        (self.mistakes if sure else self.doubts).append(found)

    def _charge_too(self, index: int, time: float, cost: float) -> None:
        """A slip's consequence loses its point without being reported again."""
        slip = self.mistakes[index]
        if (
            costs := tuple(dict([*slip.costs, (Item("numeral", time), cost)]).items())
        ) != slip.costs:
            self.mistakes[index] = replace(slip, costs=costs)

    def _trust(self, reading: Reading) -> None:
        self.named.append(NamedChord(reading.onset, reading.key, *reading.chord))

    def _unread(self) -> dict[float, str]:
        return {e.onset: e.text for e in self.line.entries if e.unread and not e.given}

    def _missing(self, time: float, unread: str, sure: bool) -> Finding:
        words, (chord, right) = self._words(time, unread), self.line.right(time)
        said = words.unread() if unread else words.unnamed(sure)
        reason = paragraph([said, chord and words.right(chord, right, self.line.is_plain(time))])
        return replace(
            self._finding(time, reason, unread, right),
            kind="numeral" if unread else "missing",
            costs=((Item("numeral", time), NUMERAL_POINTS),),
        )

    def _find_empty(self) -> list[float]:
        """Reports the blanks that have no numeral, and returns all of this exercise."""
        texture, unread = self.line.texture, self._unread()
        due = [time for time in self.blanks if texture.start - SLACK < time < texture.end - SLACK]
        named = {reading.onset for reading in self.line.readings}
        self.mistakes += [self._missing(t, unread.get(t, ""), True) for t in due if t not in named]
        return due

    def _find_missing(self) -> list[float]:
        """Reports the changes that have no numeral, and returns all those that earn a point."""
        line, due = self.line, list[float]()
        last: NewChord | None = None  # That of the last numeral, typed or missing.
        gap, is_given = None, False
        unread = self._unread()
        for change, following in pairwise([*line.changes, None]):
            assert change
            time, end = change.onset, following.onset if following else line.texture.end
            start = time if due or last else line.texture.start
            if here := [each for each in line.readings if start - SLACK < each.onset < end - SLACK]:
                due += [] if here[0].entry.given else [time]
                chord = here[-1].chord if here[-1].fits else line.right_chord(here[-1].onset)
                last, gap, is_given = NewChord(here[-1].onset, chord), None, here[-1].entry.given
                continue
            if last and time not in unread and line.texture.goes_on(last, change, end, following):
                due += [] if is_given else [time]
                if gap is not None:
                    self._charge_too(gap, time, NUMERAL_POINTS)
                continue
            sure = gap is not None or is_given or line.is_sure_change(last, time, end)
            found = self._missing(time, unread.get(time, ""), sure)
            due.append(time)
            if sure or time in unread:
                last, gap, is_given = change, len(self.mistakes), False
                self.mistakes.append(found)
            else:
                self.doubts.append(found)
        return due

    def _check_labels(self) -> None:
        line = self.line
        pairs = list(zip(line.entries, line.keys, strict=True))
        runs = [list(run) for _, run in groupby(pairs, lambda pair: pair[1])]
        for at, run in enumerate(runs):
            (first, key), end = run[0], runs[at + 1][0][0].onset if run is not runs[-1] else None
            for entry, _ in run:
                if entry.label and entry.label != key:
                    reason = self._words(entry.onset, key=key).other_key(entry.label)
                    self._report_label(entry, key, reason, sure=True)
            if at and not first.label and not first.given:
                reason = self._words(first.onset, key=key).unlabelled()
                self._report_label(first, key, reason, sure=False)
            long = len(runs) == 1 or len(run) >= _FEWEST_IN_KEY
            labelled = first.label == key and not first.given
            home = line.page_keys.home
            if labelled and len(runs) == 1 and home and home.tonic != key.tonic:
                reason = self._words(first.onset, key=home).denied_key(key)
                self._report_label(first, home, reason, sure=True)
            elif (
                labelled and long and line.page_keys.deny(key, first.onset, end or line.texture.end)
            ):
                right = line.page_keys.at(first.onset)
                reason = self._words(first.onset, key=right).denied_key(key)
                # Whoever writes V/V has heard the other key, and has chosen to stay.
                applied = any(name.target for entry, _ in run for name in entry.names)
                self._report_label(first, right, reason, sure=len(runs) == 1 and not applied)

    def _report_label(self, entry: Entry, key: Key, reason: Sentence, sure: bool) -> None:
        """Many write a minor key's letter as a capital, so the mode alone is only a doubt."""
        sure = sure and entry.label is not None and entry.label.tonic != key.tonic
        right = f"{short_key_name(key, self.naming)}: {self.line.right(entry.onset, key)[1]}"
        self._report(entry.onset, reason, entry.text, right.strip(), sure=sure)

    def _check_numeral(self, reading: Reading, slip: int | None) -> int | None:
        """`slip` is the mistake of the numeral before, if its degree was wrong. Returns the new."""
        line, time, chord = self.line, reading.onset, reading.chord
        if reading.fits:
            if reading.is_main:
                self._trust(reading)
            if line.hides_applied_chord(reading):
                applied = line.right(time, reading.key)[1]
                reason = self._words(time, key=reading.key).right(chord, applied, sure=False)
                self._report(time, reason, reading.entry.text, applied, _HALF, sure=False)
            return None
        if reading.name.continues and slip is not None:
            if time in self.due:
                self._charge_too(slip, time, NUMERAL_POINTS)
            return slip
        if self.task == "part-writing" and reading.is_main and self._has_wrong_note(reading):
            self._trust(reading)
            self._check_notes(reading)
            return None
        right, text = line.right(time, reading.key)
        words = self._words(time, reading.name.text, reading.key)
        sure = line.is_sure_slip(reading)
        cadential = right and right.bass == chord.root == reading.key.tonic + 1 == right.root + 1
        near = bool(right and (same_triad(right, chord) or cadential))
        said = [words.only_figures() if near and sure else None, self._fault(reading, words)]
        said.append(right and words.right(right, text, sure))
        # One name of a pivot's two is half of its answer.
        cost = _HALF if near or len(reading.entry.names) > 1 else NUMERAL_POINTS
        self._report(time, paragraph(said), reading.entry.text, text, cost, sure)
        return len(self.mistakes) - 1 if sure and not near else None

    def _fault(self, reading: Reading, words: NumeralWords) -> Sentence:
        """What the page shows against a numeral."""
        chord, fit = reading.chord, self.line.fit(reading)
        lacking = [each for each in fit.lacking if each != chord.root + 1]
        if fit.strays:
            return words.wrong_note(chord, fit.strays[:1], None)
        if not fit.has_bass and (rows := self.page.at(reading.onset)):
            return words.wrong_bass(chord, rows[0])
        if lacking and len(self.page.at(reading.onset)) > 1:
            return words.lacking(chord, lacking[0])
        return words.unsounded() if reading.added else words.other_chord(chord)

    def _has_wrong_note(self, reading: Reading) -> bool:
        """Whether the student's numeral is what was meant, and one note of their own the slip."""
        page, key, fit = self.page, reading.key, self.line.fit(reading)
        wrong = page.spellings(fit.strays)
        if len(wrong) != 1 or page.given.intersection(fit.strays):
            return False
        rows = page.at(reading.onset)
        if self.line.figured_chord(reading.onset) or len(rows) < FULL_CHORD:
            return False
        if not fit.has_bass and rows[0] not in fit.strays:
            return False
        written = self.line.texture.chord_at(reading.onset, key)
        if written is None:
            return True
        leading = key.tonic + LEADING_NOTE
        unraised = leading in fit.lacking and pitch.letter(min(wrong)) == pitch.letter(leading)
        return unraised or (not is_diatonic(*written[:2], key) and not fit.lacking)

    def _check_notes(self, reading: Reading) -> None:
        """Holds the student's notes to a numeral that stands."""
        page, chord, time = self.page, reading.chord, reading.onset
        rows = page.at(time)
        if page.given.issuperset(rows):
            return
        fit, words = self.line.fit(reading), self._words(time, reading.name.text, reading.key)
        members = members_of(chord)
        strays = [row for row in fit.strays if row not in page.given]
        if reading.fits:
            strays = [row for row in strays if page.onset[row] > time + SLACK]
        # The third has a rule of its own.
        needed = [each for each in fit.lacking if each not in (members[1], chord.root + 1)]
        if strays:
            row = strays[-1]
            right = page.meant(
                row, members, [chord.bass] if row == rows[0] else needed or fit.lacking
            )
            reason = words.wrong_note(chord, strays, right)
            found = page.finding("numeral", row, max(time, page.onset[row]), reason, right)
        elif reading.fits:
            return
        elif not fit.has_bass and rows[0] not in page.given:
            right = page.meant(rows[0], [], [chord.bass])
            found = page.finding("numeral", rows[0], time, words.wrong_bass(chord, rows[0]), right)
        elif len(rows) >= FULL_CHORD and (needed or (reading.added and not fit.lacking)):
            reason = words.lacking(chord, needed[0]) if needed else words.unsounded()
            found = page.finding("numeral", rows[0], time, reason)
        else:
            return
        if all(each.row != found.row or each.written_numeral for each in self.mistakes):
            self.mistakes.append(found)
