"""Faultless exercises and planted faults, or with --data the measuring sets.

python -m benchmarks.part_writing [--faultless N] [--planted N] [--seed N] [--failures FOLDER]
python -m benchmarks.part_writing --data FOLDER
"""

import argparse
import shutil
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.part_writing import judge, measuring_sets
from benchmarks.part_writing.cases import Marked, faultless_case, planted_case

COLUMNS = ("cases", "named", "voices right", "other mistake", "with mend", "mend sound")


def keep(marked: Marked, why: str, folder: Path | None) -> None:
    """Copies a failing case to the folder, with the notes and the findings as text."""
    if folder and marked.score.path:
        (folder := folder / why).mkdir(parents=True, exist_ok=True)
        name, result = marked.case.name, marked.result
        for pattern in (f"{name}.*", f"{name}-given.*"):
            for path in marked.score.path.parent.glob(pattern):
                shutil.copy(path, folder)
        said = [
            f"{weight} {each.rule or each.kind}@{each.onset:g}: {each.reason}"
            for weight, findings in (("mistake", result.mistakes), ("doubt", result.doubts))
            for each in findings
        ]
        said += [f"mended: {marked.after_mend(f)}" for f in marked.named() if f.mend]
        text = "\n".join([str(marked.case), f"{result.percent}%", *said, *result.warnings, "\n"])
        (folder / f"{name}.txt").write_text(text, encoding="utf-8")


def report_faultless(options: argparse.Namespace, scratch: Path) -> None:
    full, doubted, doubts = 0, 0, Counter[str]()
    for number in range(options.faultless):
        marked = Marked(faultless_case(options.seed, number), scratch)
        full += marked.result.percent == 100
        doubted += bool(marked.result.doubts)
        doubts.update(each.rule or each.kind for each in marked.result.doubts)
        if marked.result.percent < 100:
            keep(marked, "marked-down", options.failures)
        elif marked.result.doubts:
            keep(marked, "doubted", options.failures)
    print(f"{full} of {options.faultless} faultless files get 100%.")
    print(f"{doubted} draw a doubt: {dict(doubts.most_common())}")


def report_planted(options: argparse.Namespace, scratch: Path, rules: tuple[str, ...]) -> None:
    total = Counter[str]()
    print(f"\n{'':24}", *(f"{name:>13}" for name in COLUMNS))
    for rule in rules:
        counts = Counter[str]()
        for number in range(options.planted):
            marked = Marked(planted_case(options.seed, number, rule), scratch)
            named, others = marked.named(), bool(marked.others())
            voices = bool(named) and marked.has_right_voices(named[0])
            mend = bool(named and named[0].mend)
            sound = mend and all(f.rule == "arguable" for f in marked.after_mend(named[0]))
            row = (True, bool(named), voices, others, mend, sound)
            counts.update(name for name, holds in zip(COLUMNS, row, strict=True) if holds)
            failures = {"missed": not named, "others": others, "voices": not voices}
            for why in [why for why, holds in {**failures, "mend": mend > sound}.items() if holds]:
                keep(marked, why, options.failures)
                break
        total += counts
        print(f"{rule:24}", *(f"{counts[name]:13}" for name in COLUMNS), flush=True)
    print(f"{'all':24}", *(f"{total[name]:13}" for name in COLUMNS))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--faultless", type=int, default=150, help="how many files")
    parser.add_argument("--planted", type=int, default=12, help="how many for each rule")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--failures", type=Path, help="a folder for the cases that fail")
    parser.add_argument("--data", type=Path, help="the folder of the measuring sets")
    options = parser.parse_args()
    if options.data:
        measuring_sets.report(options.data)
        return
    with TemporaryDirectory() as scratch:
        report_faultless(options, Path(scratch))
        if options.planted:
            report_planted(options, Path(scratch), judge.MISTAKES)
            report_planted(options, Path(scratch), judge.DOUBTS)


if __name__ == "__main__":
    main()
