"""Exports about 300 real scores as `spell --numerals --annotate` does, and reports each failure.

    python -m benchmarks.pdfs DATA [SET...] [--keep FOLDER]

Each set gives a seeded sample, mostly from its smaller files so that the run takes minutes.
"""

import argparse
import random
import sys
import time
import traceback
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from pypdf import PdfReader

import spellwright
from benchmarks.paper_tables import print_heading, print_row
from spellwright.reading.loading import SUFFIXES
from spellwright_gui import export_pdf

SMALLER, LARGER = 12, 2
"""From the two halves of each set, by the size of the file."""
_OUTCOMES = ("exported", "refused on reading", "failed")


def sample(folder: Path, seed: int) -> list[Path]:
    found = (
        p for p in folder.rglob("*") if p.suffix.lower() in SUFFIXES and "schema" not in p.parts
    )
    files = sorted(found, key=lambda path: (path.stat().st_size, path))
    chance, half = random.Random(seed), len(files) // 2
    halves = (files[:half], SMALLER), (files[half:], LARGER)
    return [path for each, count in halves for path in chance.sample(each, min(count, len(each)))]


def export(path: Path, pdf: Path) -> tuple[str, int]:
    """The outcome, and the number of pages."""
    score = None
    try:
        score = spellwright.load(path)
        export_pdf(score, spellwright.analyse(score), pdf, annotate=True, numerals=True)
    except Exception as error:
        refused = score is None and isinstance(error, spellwright.SpellwrightError)
        print(f"{path}: {error if refused else traceback.format_exc(-3)}", file=sys.stderr)
        return "refused on reading" if refused else "failed", 0
    pages = PdfReader(pdf).pages
    if "engraver crashed" in pages[-1].extract_text():
        print(f"{path}: some lines have only their notes", file=sys.stderr)
        return "failed", len(pages)
    return "exported", len(pages)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("sets", nargs="*")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--keep", type=Path, help="a folder for the PDFs, to look at them")
    arguments = parser.parse_args()
    total, columns = Counter[str](), (*_OUTCOMES, "pages", "seconds")
    print_heading("set", *columns)
    with TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for name in arguments.sets or sorted(each.name for each in arguments.data.iterdir()):
            counts, start = Counter[str](), time.perf_counter()
            for at, path in enumerate(sample(arguments.data / name, arguments.seed)):
                outcome, pages = export(path, folder / f"{name}-{at}.pdf")
                counts.update({outcome: 1, "pages": pages})
            if counts:
                counts["seconds"] = round(time.perf_counter() - start)
                print_row(f"`{name}`", *(str(counts[each]) for each in columns))
                total += counts
    print_row("all", *(str(total[each]) for each in columns))
    return 1 if total["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
