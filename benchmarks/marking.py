"""Marking against a model answer: are planted mistakes found, and what does a class cost?

python -m benchmarks.marking DATA found [SET [EVERY_NTH]]
python -m benchmarks.marking DATA class [COUNT...]
"""

import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import psutil

import spellwright
from benchmarks.students import write_bass, write_student

_MISTAKES = 6
_CHORALE = "chorales-dev/017/score.mxl"
_SAMPLE_SECONDS = 0.1


def found(data: Path, folder: Path, name: str = "chorales-dev", nth: str = "1") -> None:
    """A mistake counts as found if its kind, staff and onset are all right."""
    tally, slowest = Counter[str](), (0.0, 0)
    paths = sorted(p for p in (data / name).rglob("*") if p.suffix in (".mxl", ".musicxml"))
    for path in paths[:: int(nth)]:
        model, student = spellwright.load(path), folder / "student.musicxml"
        planted = set(write_student(model, student, _MISTAKES, random.Random(path.parent.name)))
        score, start = spellwright.load(student), time.process_time()
        mistakes = spellwright.proofread(score, reference=model).mistakes
        slowest = max(slowest, (time.process_time() - start, len(model.notes)))
        reported = {(each.measure, each.onset, each.staff, each.kind) for each in mistakes}
        if reported != planted:
            print(path, "missed", planted - reported, "false", sorted(reported - planted)[:4])
        tally.update(pieces=1, planted=len(planted), found=len(planted & reported))
        tally.update(false=len(mistakes) - len(planted & reported))
    print(dict(tally), "slowest: {:.2f} s for {} notes".format(*slowest))


def whole_class(data: Path, folder: Path, *counts: str) -> None:
    """The command line, from its start to its last PDF. Memory is that of all its processes."""
    model = spellwright.load(data / _CHORALE)
    write_bass(model, sheet := folder / "sheet.musicxml")
    runs = {
        "model answer": ["--reference", str(model.path)],
        "part-writing": ["--task", "part-writing", "--given", str(sheet)],
        "spelling": [],
    }
    for count in map(int, counts or ("30", "300")):
        (students := folder / str(count)).mkdir()
        for at in range(count):
            write_student(model, students / f"{at}.musicxml", _MISTAKES, random.Random(at))
        for title, flags in runs.items():
            command = [sys.executable, "-m", "spellwright_gui", "check", str(students), *flags]
            command += ["--out-dir", str(folder / "out"), "--format", "pdf"]
            print(f"{count} of {len(model.notes)} notes, {title}: {_cost(command)}")


def _cost(command: list[str]) -> str:
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL)
    seconds: dict[int, float] = {}
    while process.poll() is None:
        with suppress(psutil.Error):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(each.memory_info().rss for each in family))
            seconds |= {each.pid: sum(each.cpu_times()[:2]) for each in family}
        time.sleep(_SAMPLE_SECONDS)
    assert process.returncode == 0
    elapsed = time.perf_counter() - start
    return f"{elapsed:.1f} s, {sum(seconds.values()):.1f} s of CPU, {peak / 1e6:.0f} MB"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        run = found if sys.argv[2] == "found" else whole_class
        run(Path(sys.argv[1]), Path(scratch), *sys.argv[3:])
