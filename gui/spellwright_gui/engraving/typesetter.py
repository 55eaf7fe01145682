"""Engraves a score a few systems at a time, so that no step takes long.

Each excerpt starts and ends a little beyond the measures that are wanted. The systems in these
margins are thrown away; they are there so that slurs, ties and signs cross the seams.
"""

from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import cached_property, partial
from typing import Literal

import numpy as np

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import paragraph, say
from spellwright.musicxml.patching import spans
from spellwright.musicxml.patching.drawing import FILLER, SPACER, drawing
from spellwright.musicxml.patching.drawn_text import LINE
from spellwright.musicxml.score import Score
from spellwright_gui.engraving.engraver import Broken, Engraver, EngraverCrashed
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.system import SPACE, Job, System

SECONDS = 20.0
"""For one excerpt, which usually takes a hundredth of that."""
NOTES_AT_A_TIME = 800
_NOTES_FOR_AN_EMPTY_STAFF = 2
_MOST_CHILDREN = 2
"""Choosing the lines is half of the work, and must be done in order."""
_LONG_SCORE = 3
"""In jobs. With fewer, a second child takes longer to start than it saves."""
_LEAST_NOTE_WIDTH = 2.3 * SPACE
_WIDEST_LINE = 1_000_000.0


class Typesetter:
    """Sets the `measures` of one score in lines of a given `width`."""

    def __init__(
        self,
        engraver: Engraver,
        score: Score,
        width: float,
        measures: range | None = None,
        label_room: bool = True,
    ) -> None:
        self._engraver, self._score, self._width = engraver, score, width
        self._label_room = label_room
        self.measures = range(len(score.measure_numbers)) if measures is None else measures
        self.warning = ""
        """Says so if some measures could be drawn only in part."""
        barlines = np.arange(len(score.measure_numbers) + 1)
        self._work = np.searchsorted(score.notes.measure, barlines)
        self._work += barlines * len(score.staves) * _NOTES_FOR_AN_EMPTY_STAFF

    def all_systems(self, sheet: Sheet) -> Iterator[System]:
        """In a long score, one child chooses the next lines while another still draws the last."""
        start, stop = self.measures.start, self.measures.stop
        children = _MOST_CHILDREN if self.batch(start, _LONG_SCORE).stop < stop else 1
        self._engraver.start(children)
        jobs: dict[int, Future[list[System]]] = {}
        threads = ThreadPoolExecutor(children, "engraving")
        try:
            while start < stop:
                self._begin(sheet, threads, jobs, start)
                yield from (systems := jobs[start].result())
                start = systems[-1].measures.stop
        finally:
            threads.shutdown(wait=False, cancel_futures=True)

    def systems_from(self, sheet: Sheet, start: int, broken: Broken = None) -> list[System]:
        """At least one system, the first beginning with measure `start`."""
        size = 0.5 if start == self.measures.start else 1  # The reader is waiting for the first.
        while not (systems := self._flow(sheet, wanted := self.batch(start, size), broken)):
            if wanted.stop == self.measures.stop:
                raise self._failure(wanted, "unread")
            size *= 2
        return self._balanced(sheet, systems)

    def again(self, sheet: Sheet, lines: Sequence[range]) -> list[System]:
        """Neighbouring systems with just these measures in each."""
        systems = self._in_lines(sheet, lines, self._width)
        return [self._uncrowded(sheet, system) for system in systems]

    def batch(self, start: int, size: float = 1) -> range:
        """The measures from `start` that make one job, or one of `size` times the usual."""
        stop = int(np.searchsorted(self._work, self._work[start] + size * NOTES_AT_A_TIME))
        return range(start, min(stop, self.measures.stop))

    def _begin(
        self,
        sheet: Sheet,
        threads: ThreadPoolExecutor,
        jobs: dict[int, Future[list[System]]],
        at: int,
    ) -> None:
        """Not a closure: one that named itself would hold the score until garbage is collected."""
        if at < self.measures.stop and at not in jobs:
            begin_next = partial(self._begin, sheet, threads, jobs)
            with suppress(RuntimeError):  # The caller wants no more.
                jobs[at] = threads.submit(self.systems_from, sheet, at, begin_next)

    def _balanced(self, sheet: Sheet, systems: list[System]) -> list[System]:
        """A stub of a last line shares the measures of the line before it."""
        if len(systems) < 2 or systems[-1].staves.right > self._width / 2:
            return systems
        *others, full, stub = systems
        half = (full.staves.right + stub.staves.right) / 2
        at = min(range(1, len(full.edges)), key=lambda at: abs(full.edges[at] - half))
        lines = [full.measures[:at], range(full.measures.start + at, stub.measures.stop)]
        return [*others, *self.again(sheet, lines)]

    @cached_property
    def _reaches(self) -> list[range]:
        return spans.reaches(self._score)

    def _with_margins(self, wanted: range) -> range:
        return range(
            max(self._reaches[wanted.start].start, self.measures.start),
            min(self._reaches[wanted.stop].stop, self.measures.stop),
        )

    def _flow(self, sheet: Sheet, wanted: range, broken: Broken) -> list[System]:
        """Lets Verovio break the lines. There are none if `wanted` does not fill the first."""
        excerpt = self._with_margins(wanted)
        systems = self._engrave(sheet, excerpt, wanted, None, self._width, broken)
        if not systems or systems[0].measures.start == wanted.start:
            return [self._uncrowded(sheet, system) for system in systems]
        # While it chooses the breaks, Verovio ignores one given at a repeat sign or an ending.
        systems = self._engrave(sheet, range(wanted.start, excerpt.stop), wanted, None, self._width)
        return systems and self.again(sheet, [system.measures for system in systems])

    def _in_lines(self, sheet: Sheet, lines: Sequence[range], width: float) -> list[System]:
        wanted = range(lines[0].start, lines[-1].stop)
        breaks = [*(line.start for line in lines), wanted.stop]
        systems = self._engrave(sheet, self._with_margins(wanted), wanted, breaks, width)
        if [system.measures for system in systems] != list(lines):
            raise self._failure(wanted, "unread")
        return systems

    def _uncrowded(self, sheet: Sheet, system: System) -> System:
        """A cadenza too long for one line gets a longer one, which the page then shrinks."""
        notes, line = self._score.notes, system.measures
        rows = sheet.rows(line)
        columns = len(np.unique(notes.onset[rows])) + np.count_nonzero(notes.grace[rows])
        width = min(float(columns) * _LEAST_NOTE_WIDTH, _WIDEST_LINE)
        if len(line) > 1 or width <= self._width:
            return system
        return self._in_lines(sheet, [line], width)[0]

    def _engrave(
        self,
        sheet: Sheet,
        excerpt: range,
        wanted: range,
        breaks: list[int] | None,
        width: float,
        broken: Broken = None,
    ) -> list[System]:
        # The first crash may have been chance. A second is nearly always due to a decoration.
        for bare in (False, False, True):
            drawn = drawing(
                self._score,
                sheet.spellings,
                sheet.signatures,
                excerpt,
                modes=sheet.modes,
                breaks=breaks or [wanted.start],
                label_room=self._label_room,
                bare=bare,
                missing=sheet.missing,
            )
            job = Job(
                xml=drawn.xml,
                measure_names={index: self._score.measure_numbers[index] for index in excerpt},
                staff_signatures=drawn.staff_signatures,
                octave_lines=[line[:] for line in drawn.octave_lines],
                half_ties=[tie[:] for tie in drawn.half_ties],
                clefs=[clef[:] for clef in drawn.clefs],
                heights=drawn.heights,
                gaps=drawn.gaps,
                figure_line=LINE,
                unseen=(SPACER, FILLER),
                wanted=wanted,
                keep_breaks=breaks is not None,
                width=width,
                seconds=SECONDS,
            )
            try:
                systems = self._engraver.engrave(job, broken)
            except EngraverCrashed:
                continue
            except TimeoutError as error:
                raise self._failure(wanted, "slow") from error
            if bare and not self.warning:
                self.warning = say(
                    "engraved-bare",
                    "The engraver crashed near measure {measure}, "
                    "so some lines are drawn without their words, slurs and beams.",
                    measure=self._score.measure_numbers[wanted.start],
                )
            return systems
        raise self._failure(wanted, "crashed")

    def _failure(
        self, wanted: range, why: Literal["unread", "slow", "crashed"]
    ) -> SpellwrightError:
        measure = self._score.measure_numbers[wanted.start]
        stop = say("not-drawn", "The score cannot be drawn from measure {at} on.", at=measure)
        reason = {
            "unread": say("engraver-refused", "The engraver could not read it."),
            "slow": say("engraver-slow", "The engraver took too long over it."),
            "crashed": say("engraver-crashed", "The engraver crashed on it."),
        }[why]
        remedy = say("export-instead", "It can still be exported as MusicXML.")
        return SpellwrightError(paragraph([stop, reason, remedy]))
