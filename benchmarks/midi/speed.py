"""The time from MIDI to spelled MusicXML over `asap-paper`, beside MuseScore 3's (`mscore3`).

python -m benchmarks.midi.speed DATA [--every N]

Each file gets a new process of each program, in turn, so that both meet the same load.
"""

import argparse
import os
import resource
import shutil
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from tqdm import tqdm

from benchmarks import corpora

_SPELLWRIGHT = [sys.executable, "-m", "spellwright_gui"]
_CLOCKS = ("seconds", "CPU seconds")


def timed(command: list[str]) -> Counter[str]:
    """Milliseconds on each clock."""

    def cpu() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed package has its bytecode.
    before = time.perf_counter(), cpu()
    subprocess.run(command, env=environment, capture_output=True, check=True)
    spent = (time.perf_counter() - before[0], cpu() - before[1])
    return Counter({clock: round(1000 * each) for clock, each in zip(_CLOCKS, spent, strict=True)})


def measure(files: list[Path], musescore: str, output: str) -> dict[str, Counter[str]]:
    def commands(file: Path) -> dict[str, list[str]]:
        return {
            "MuseScore": [musescore, "-o", output, str(file)],
            "Spellwright": [*_SPELLWRIGHT, "spell", str(file), "-o", output],
            "Python that only imports NumPy and lxml": [
                *(sys.executable, "-c"),
                "import os; os.environ['OPENBLAS_NUM_THREADS'] = '1'; import numpy, lxml.etree",
            ],
        }

    totals = {name: Counter[str]() for name in commands(files[0])}
    for command in commands(files[0]).values():
        timed(command)  # Fills the caches of bytecode, fonts and the disk.
    for file in tqdm(files, unit="piece", leave=False):
        for name, command in commands(file).items():
            totals[name] += timed(command)
    return totals


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--every", type=int, default=1, help="take only every Nth piece")
    arguments = parser.parse_args()
    if not (musescore := shutil.which("mscore3")):
        raise SystemExit("MuseScore 3 is not installed as mscore3.")
    scores = corpora.paths(arguments.data, "asap-paper")[:: arguments.every]
    files = [score.with_name("midi_score.mid") for score in scores]
    with TemporaryDirectory() as folder:
        totals = measure(files, musescore, str(Path(folder) / "out.musicxml"))
    print(f"| {len(files)} pieces | seconds | ratio | CPU seconds | ratio |\n{'| --- ' * 5}|")
    for name, total in totals.items():
        cells = [
            f"{total[c] / 1000:.1f} | {total[c] / totals['MuseScore'][c]:.2f}" for c in _CLOCKS
        ]
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
