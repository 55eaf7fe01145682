"""The barlines of free performances, unaided and with a simulated user.

    python -m benchmarks.downbeats FOLDER

FOLDER holds MIDI files, each beside its file of beats. Downbeats are read off the score that
`load` makes, and count where a note is struck on them.
"""

import argparse
import time
from pathlib import Path

import numpy as np

from benchmarks.downbeats.counting import f_measure, near, read_truth, written_downbeats
from benchmarks.downbeats.user import advise
from spellwright import MidiOptions, load
from spellwright.base.sentences import Sentence
from spellwright.model.notes import Floats
from spellwright.reading.midi.events import read_piece
from spellwright.transcription.timing.beat_times import read_beats
from spellwright.transcription.timing.beats.finding import Advice, BeatFinder
from spellwright.transcription.timing.beats.network import UNKNOWN, heard_as, load_weights
from spellwright.transcription.timing.metre import beats_in
from spellwright.transcription.timing.performance import as_playing
from spellwright.transcription.timing.regularity import gather_chords


def measure(path: Path) -> dict[str, float]:
    piece = read_piece(path.read_bytes(), None, [])
    gather_chords(piece, piece.notes)
    playing, _ = as_playing(piece)
    onsets, finder = playing.onsets, BeatFinder(playing, load_weights())
    own = path.with_name(f"{path.stem}_annotations.txt")
    truth = read_truth(read_beats(own if own.exists() else next(path.parent.glob("*.txt"))), onsets)

    def find(advice: Advice) -> Floats:
        seconds = np.array([beat.seconds for beat in finder.find(advice).beats if beat.downbeat])
        return seconds[near(seconds, onsets)]

    started = time.process_time()
    unaided = load(path)
    seconds = time.process_time() - started
    advice, steps = advise(find, onsets, truth)
    options = MidiOptions(
        metre=truth.metres[0],
        metre_changes=tuple((onsets[at], metre) for at, metre in advice.metres.items() if at),
        downbeats=tuple(onsets[list(advice.downbeats)]),
        beat_scale=advice.beat_scale,
    )
    parts = [part for w in unaided.warnings if isinstance(w, Sentence) for part in w.parts]
    table = unaided.notes.measures
    written = list(zip(table.beats.tolist(), table.beat_type.tolist(), strict=True))
    usual, true = (max(each, key=each.count) for each in (written, truth.metres))
    return {
        "unaided": 100 * f_measure(written_downbeats(unaided), truth.seconds),
        "said": next((p.facts["percent"] for p in parts if p.kind == "barlines-right"), np.nan),
        "right count": 100 * (beats_in(usual) == beats_in(true)),
        "right metre": 100 * (usual == true),
        # 2/2 sounds like 2/4, and 3/8 like 3/4.
        "sounds alike": 100 * (usual == true or heard_as(usual) == heard_as(true) != UNKNOWN),
        "with user": 100 * f_measure(written_downbeats(load(path, options)), truth.seconds),
        "measures": truth.measures,
        "steps": steps,
        "CPU s": seconds,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    rows = []
    for path in sorted(folder.rglob("*.mid")):
        rows.append(measure(path))
        if len(rows) == 1:
            print(*(f"{name:>12}" for name in rows[0]))
        print(*(f"{value:12.1f}" for value in rows[-1].values()), path.relative_to(folder))
    if not rows:
        raise SystemExit(f"No MIDI files are in {folder}.")
    table = np.array([list(row.values()) for row in rows])
    print(*(f"{value:12.1f}" for value in np.nanmean(table, axis=0)), f"mean of {len(rows)}")
    real, said = table[~np.isnan(table[:, 1]), :2].T
    print(
        f"The warning's figure is off by {np.abs(said - real).mean():.1f} points on average, "
        f"and correlates at {np.corrcoef(said, real)[0, 1]:.2f}."
    )


if __name__ == "__main__":
    main()
