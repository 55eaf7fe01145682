"""Hands exercises to Spellwright, and holds what it says against the judge."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from random import Random

import spellwright
from benchmarks.part_writing import judge
from benchmarks.part_writing.exercises import FAULTY_OPENINGS, decorate, planted, voiced
from benchmarks.part_writing.judge import Exercise, Fault
from benchmarks.part_writing.layouts import LAYOUTS, line, musicxml, onsets
from spellwright.model.findings import Change, Finding, Proofreading

VOICES = ("soprano", "alto", "tenor", "bass")
IN_FEWER_PARTS = ("parallel-fifths", "parallel-octaves", "melodic-interval")
"""The rules that are also planted in two and three parts."""


@dataclass
class Case:
    name: str
    works: list[Exercise]
    layout: str
    given: str
    """The voice on the sheet, if there is one."""
    faults: set[Fault]

    def __str__(self) -> str:
        rows = [f"{self.name}: layout {self.layout}, given {self.given or 'nothing'}"]
        rows += map(str, sorted(self.faults))
        for work in self.works:
            figures = (f"{c.figure}@{t:g}" for c, t in zip(work.chords, onsets(work), strict=False))
            rows.append(f"{work.chords[0].key} {work.metre}: {' '.join(figures)}")
            for v in range(len(work.voicings[0])):
                joins = {True: " ", False: ","}
                rows.append(
                    "".join(
                        f"{joins[h.onset in onsets(work)]}{'~' * h.tied}{h.note}"
                        for h in line(work, v)
                    )
                )
        return "\n".join(rows)


class Marked:
    """A case, written to a folder and marked."""

    def __init__(self, case: Case, folder: Path) -> None:
        def load(name: str, shown: str) -> spellwright.Score:
            path = folder / f"{name}.musicxml"
            path.write_text(musicxml(case.works, case.layout, shown), encoding="utf-8")
            return spellwright.load(path)

        self.case, self.score = case, load(case.name, "0123")
        sheet = load(f"{case.name}-given", case.given) if case.given else None
        self.result: Proofreading = spellwright.proofread(
            self.score, task="part-writing", given=sheet
        )

    def _chord_at(self, onset: float) -> int:
        return bisect_right(onsets(self.case.works[0]), onset) - 1

    def named(self) -> list[Finding]:
        """The findings that give the planted rule at its chord. A mistake must be called one."""
        if not self.case.faults:
            return []
        rule, at, _ = min(self.case.faults)
        return [
            each
            for each in (self.result.mistakes if rule in judge.MISTAKES else self.result.doubts)
            if (each.rule, self._chord_at(each.onset)) == (rule.split()[0], at)
        ]

    def others(self) -> list[Finding]:
        """The mistakes that the judge does not find."""
        named = self.named()[: len(self.case.faults)]
        return [each for each in self.result.mistakes if each not in named]

    def has_right_voices(self, finding: Finding) -> bool:
        if len(self.case.works[0].voicings[0]) < len(VOICES):
            return True
        return any(
            not each.voices or finding.voices == tuple(VOICES[v] for v in each.voices)
            for each in self.case.faults
        )

    def _singers(self, change: Change) -> Iterator[tuple[int, int]]:
        """The chord and voice of a notehead. A unison has two."""
        notes, work = self.score.notes, self.case.works[0]
        at = self._chord_at(notes.onset[change.row])
        for v, each in enumerate(work.voicings[at]):
            if each.midi == notes.midi[change.row]:
                yield at, v

    def after_mend(self, finding: Finding) -> set[Fault]:
        """What the judge finds with the mend made, but for other voices' planted faults."""
        work, outcomes = self.case.works[0], []
        for places in product(*map(self._singers, finding.mend)):
            voicings = [list(each) for each in work.voicings]
            for (at, v), change in zip(places, finding.mend, strict=True):
                name = str(change.pitch)
                voicings[at][v] = judge.note(name[0] + name[1:].replace("b", "-"))
                while (at := at + 1, v) in work.ties and (at, 0, v) not in work.ornaments:
                    voicings[at][v] = voicings[at - 1][v]
            left = judge.faults(replace(work, voicings=[tuple(each) for each in voicings]))
            outcomes.append(left if left >= self.case.faults else left - self.case.faults)
        return min(outcomes, key=len, default={Fault("spoiled ornament", 0)})


def _case(name: str, works: list[Exercise], faults: set[Fault], rng: Random) -> Case:
    if rng.random() < 0.4:
        for work in works:
            decorate(work, rng)
    parts = len(works[0].voicings[0])
    layouts = list(LAYOUTS[parts].values())
    for rule, at, _ in faults:
        # One stem cannot show a crossing, nor which of two noteheads stands for two voices.
        if rule == "crossing":
            layouts = layouts[:2]
        if any(len(set(notes[:3])) < 3 for notes in works[0].voicings[max(at - 1, 0) : at + 1]):
            layouts = [each for each in layouts if "012" not in each]
    # A given voice is not the student's, nor are the chords that it asks for.
    outer = [str(v) for v in (0, parts - 1) if all(each.voices != (v,) for each in faults)]
    if any(each.rule in FAULTY_OPENINGS for each in faults):
        outer = []
    return Case(name, works, rng.choice(layouts), rng.choice(["", "", *outer]), faults)


def faultless_case(seed: int, number: int) -> Case:
    rng = Random(f"{seed} {number}")
    parts, count = rng.choice([4] * 8 + [3, 2]), rng.choice([1] * 8 + [2, 3])
    works = [voiced(rng, parts) for _ in range(count)]
    case = _case(f"faultless-{number}", works, set(), rng)
    for work in works[:-1]:
        work.empty_measure = rng.random() < 0.4
    return case


def planted_case(seed: int, number: int, rule: str) -> Case:
    rng = Random(f"{seed} {number} {rule}")
    parts = rng.choice([4] * 6 + [3, 2]) if rule in IN_FEWER_PARTS else 4
    work, faults = planted(rng, parts, rule)
    return _case(f"{rule.replace(' ', '-')}-{number}", [work], faults, rng)
