"""Engraves real files, reads the pages as a musician would, and compares with the scores' pitches.

python -m benchmarks.page_pitches DATA [SET...]
"""

import argparse
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import cast

import spellwright
from benchmarks.sight_reading import Read, line_ids, read_system
from spellwright.exports.outcome import outcome
from spellwright.musicxml.score import Score
from spellwright.reading.loading import SUFFIXES
from spellwright_gui.engraving import pages, svg
from spellwright_gui.engraving.engraver import Engraver
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.system import Job, System
from spellwright_gui.engraving.toolkit import Toolkit
from spellwright_gui.engraving.typesetter import Typesetter

EVERY_NTH = {
    "musicxml": 1,
    "chorales-dev": 5,
    "jazz-dev": 10,
    "lieder": 40,
    "asap-dev": 8,
    "asap-paper": 16,
    "quartets": 56,
    "midi": 5,
    "folk-tunes": 2,
    "engraved-piano": 7,
    "polish-piano": 200,
}


class PageReader(Toolkit):
    """Stands in for the engraver's child process, and keeps what each system was drawn from."""

    def __init__(self) -> None:
        super().__init__()
        self._drawn: dict[System, tuple[str, dict[str, Mapping[str, str]]]] = {}

    def start(self, count: int) -> None:
        """It works in this process."""

    def engrave(self, job: Job, _: object) -> list[System]:
        systems = []
        self.break_lines(job)
        for text in self.svgs(job):
            systems.append(svg.read_system(text, job))
            lines = {name: self._verovio.getElementAttr(name) for name in line_ids(text)}
            self._drawn[systems[-1]] = (text, lines)
        return systems

    def misread(self, sheet: Sheet, measures: range | None = None) -> tuple[int, list[int]]:
        """How many noteheads were read, and the rows of those that give another pitch."""
        score = sheet.score
        width = pages.line_width(score, pages.A4)
        staff_of = {f"n{row}": staff for row, staff in enumerate(score.notes.staff.tolist())}
        read: dict[str, Read] = {}
        for system in Typesetter(cast(Engraver, self), score, width, measures).all_systems(sheet):
            text, lines = self._drawn[system]
            read_system(text, lines.__getitem__, staff_of, read)
        self._drawn.clear()
        pitches = {
            head.row: int(score.notes.midi[head.row]) - head.transposition.semitones
            for part in score.tree.parts
            for measure in part.measures
            for head in measure.heads
            if head.row is not None and f"n{head.row}" in read and not head.microtonal
        }
        return len(pitches), sorted(r for r, midi in pitches.items() if read[f"n{r}"].midi != midi)


def sheets(score: Score) -> dict[str, Sheet]:
    """PS13b is quick, and respells far more than Context does."""
    settings = spellwright.Settings(algorithm="ps13b", signatures="estimate")
    shown = outcome(score, spellwright.analyse(score, settings))
    respelled = Sheet(score, shown.spellings, shown.signatures, modes=shown.modes)
    return {"respelled": respelled} | (
        {} if score.spellings is None else {"as written": Sheet(score)}
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("sets", nargs="*", default=list(EVERY_NTH))
    arguments = parser.parse_args()
    reader, failures = PageReader(), 0
    for name in arguments.sets:
        found = sorted(p for p in (arguments.data / name).rglob("*") if p.suffix in SUFFIXES)
        files = heads = wrong = 0
        for path in [path for path in found if "schema" not in path.parts][:: EVERY_NTH[name]]:
            try:
                score = spellwright.load(path)
            except spellwright.SpellwrightError:
                continue
            files += 1
            for title, sheet in sheets(score).items():
                count, rows = reader.misread(sheet)
                heads, wrong = heads + count, wrong + len(rows)
                if rows:
                    where = dict.fromkeys(
                        score.measure_numbers[m] for m in score.notes.measure[rows]
                    )
                    place = f"{path.relative_to(arguments.data)}, {title}"
                    print(f"  {place}: {len(rows)} in measures {' '.join(where)}", flush=True)
        print(f"{name}: {wrong} of {heads:,} noteheads misread, in {files} files", flush=True)
        failures += wrong
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
