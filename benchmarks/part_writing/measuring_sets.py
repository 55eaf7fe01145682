"""Counts what the checker says of Bach, Fux and a textbook. Nothing may be fitted to these."""

import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

import spellwright
from benchmarks import corpora
from spellwright.model.findings import Proofreading

TITLED = {
    "PP8": "parallel-octaves", "PP5": "parallel-fifths", "CP8": "contrary-perfects",
    "CP5": "contrary-perfects", "UU5": "unequal-fifths", "SP8": "hidden-perfects",
    "S8": "hidden-perfects",
}  # fmt: skip


def _mark(paths: Iterable[Path]) -> dict[Path, Proofreading]:
    results = {}
    for path in paths:
        try:
            results[path] = spellwright.proofread(spellwright.load(path), task="part-writing")
        except spellwright.SpellwrightError as error:
            print(f"  {path.name} is refused: {error}")
    return results


def _count(title: str, results: list[Proofreading]) -> None:
    mistakes = Counter(each.rule or each.kind for result in results for each in result.mistakes)
    doubts = Counter(each.rule or each.kind for result in results for each in result.doubts)
    clean = sum(not result.mistakes for result in results)
    print(f"\n{title}: {len(results)} files, {clean} without a mistake")
    print(f"  {'':26}mistakes  doubts")
    for rule in sorted(mistakes | doubts):
        print(f"  {rule:26}{mistakes[rule]:8}{doubts[rule]:8}")


def report(data: Path) -> None:
    chorales = _mark(corpora.paths(data, "chorales-dev"))
    _count("chorales-dev", list(chorales.values()))
    for path, result in chorales.items():
        for each in result.mistakes:
            if each.rule.startswith("parallel"):
                print(f"  {path.parent.name}, onset {each.onset:g}: {each.reason}")

    print("\nThe titled errors of textbook-examples")
    others = []
    for path, result in _mark(sorted((data / "textbook-examples").glob("*.abc"))).items():
        title = re.search(rf"^T:.*\(({'|'.join(TITLED)})\)", path.read_text("utf-8"), re.M)
        if title:
            found = {each.rule for each in result.mistakes + result.doubts}
            print(f"  {'found ' if TITLED[title[1]] in found else 'MISSED'} {title[1]} {path.stem}")
        else:
            others.append(result)
    _count("The other textbook-examples", others)
    _count("fux", list(_mark(sorted((data / "fux" / "1x1").glob("*.mxl"))).values()))
