"""Engraves many real files from end to end, and reports each one that is not wholly drawn.

python -m benchmarks.drawing DATA [SET...]
"""

import argparse
import random
import shutil
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from pypdf import PdfReader

import spellwright
from benchmarks import corpora
from benchmarks.midi.speed import timed
from spellwright.reading.loading import SUFFIXES
from spellwright_gui import export_pdf
from spellwright_gui.engraving import pages
from spellwright_gui.engraving.engraver import Engraver
from spellwright_gui.engraving.sheet import Sheet
from spellwright_gui.engraving.typesetter import Typesetter

SAMPLES = {"musicxml": None, "midi": None, "lieder": 40, "quartets": 4}
_ROUNDS = 5


def files(data: Path, name: str) -> list[Path]:
    if size := SAMPLES[name]:
        return sorted(random.Random(0).sample(corpora.paths(data, name), size))
    found = (data / name).rglob("*")
    return sorted(p for p in found if p.suffix.lower() in SUFFIXES and "schema" not in p.parts)


def faults(engraver: Engraver, score: spellwright.Score) -> list[str]:
    analysis = spellwright.analyse(score, spellwright.Settings(algorithm="ps13b"))
    sheet = Sheet(score, analysis.spellings, analysis.signatures)
    typesetter = Typesetter(engraver, score, pages.line_width(score, pages.A4))
    try:
        systems = list(typesetter.all_systems(sheet))
    except spellwright.SpellwrightError as error:
        return [str(error)]
    found = []
    measures = [measure for system in systems for measure in system.measures]
    if measures != list(typesetter.measures):
        found.append("measures are lost or repeated")
    if lost := printed_rows(score) - {row for system in systems for row in system.ink().heads}:
        first = score.measure_numbers[score.notes.measure[min(lost)]]
        found.append(f"{len(lost)} noteheads are not drawn, from measure {first}")
    if typesetter.warning:
        found.append(typesetter.warning)
    return found


def printed_rows(score: spellwright.Score) -> set[int]:
    return {
        head.row
        for part in score.tree.parts
        for measure in part.measures
        for head in measure.heads
        if head.row is not None
        and not head.hidden
        and measure.element[head.child].findtext("notehead") != "none"
    }


def pdf_size(data: Path) -> float:
    score = spellwright.load(data / corpora.WALDSTEIN)
    with TemporaryDirectory() as folder:
        path = Path(folder) / "annotated.pdf"
        export_pdf(score, spellwright.analyse(score), path, annotate=True)
        return path.stat().st_size / len(PdfReader(path).pages)


def pdf_speed(data: Path, musescore: str) -> str:
    """Whole processes, in turn, so that both programs meet the same load."""
    with TemporaryDirectory() as folder:
        arguments = [str(data / corpora.WALDSTEIN), "-o", str(Path(folder) / "plain.pdf")]
        commands = [sys.executable, "-m", "spellwright_gui", "spell"], [musescore]
        rounds = [[timed([*each, *arguments]) for each in commands] for _ in range(1 + _ROUNDS)]
    lines = []
    for clock in rounds[0][0]:
        # The first round only fills the caches.
        ours, theirs = (median(times[at][clock] for times in rounds[1:]) / 1000 for at in (0, 1))
        lines.append(f"{ours:.2f} {clock}, MuseScore 3 {theirs:.2f}: ratio {ours / theirs:.2f}")
    return "; ".join(lines)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("sets", nargs="*", default=list(SAMPLES))
    arguments = parser.parse_args()
    failures = 0
    with Engraver() as engraver:
        for name in arguments.sets:
            whole = faulty = refused = notes = 0
            started = time.perf_counter()
            for path in files(arguments.data, name):
                try:
                    score = spellwright.load(path)
                except spellwright.SpellwrightError:
                    refused += 1
                    continue
                notes += len(score.notes)
                if found := faults(engraver, score):
                    print(f"  {path.relative_to(arguments.data)}: {'; '.join(found)}", flush=True)
                    faulty += 1
                else:
                    whole += 1
            print(
                f"{name}: {whole} wholly drawn, {faulty} not, {refused} refused on reading; "
                f"{notes:,} notes in {time.perf_counter() - started:.0f} s",
                flush=True,
            )
            failures += faulty
    print(f"Annotated PDF of the Waldstein: {pdf_size(arguments.data) / 1000:.0f} kB a page")
    if musescore := shutil.which("mscore3"):
        print(f"The Waldstein to PDF: {pdf_speed(arguments.data, musescore)}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
