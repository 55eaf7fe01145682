"""How often music that is played to a click gets the warning about its barlines.

    python -m benchmarks.downbeats.click DATA

Passages by the composers whom training holds out are played evenly, with a player's small errors:
once with the barlines, and once starting one or more beats late.
"""

import argparse
from pathlib import Path

import numpy as np
from numpy.random import Generator

from spellwright import MidiOptions
from spellwright.base.sentences import Sentence
from spellwright.transcription.music import QUARTER, MidiNote, MidiPiece, Precision, Sound, Stream
from spellwright.transcription.timing.beats.network import METRES, UNKNOWN
from spellwright.transcription.timing.metre import beat_length, beats_in
from spellwright.transcription.timing.regularity import find_grid
from training.beats.pianist import keep_time
from training.beats.pieces import CountedNotes, read_split
from training.data.corpora import Corpora

_PASSAGES, _NOTES, _FEWEST_MEASURES = 100, 600, 12
_ERROR_SECONDS = 0.012


def is_regular(passage: CountedNotes) -> bool:
    """Whether it has one metre, only full measures, and enough of them to be warned about."""
    if passage.metre[0] == UNKNOWN or (passage.metre != passage.metre[0]).any():
        return False
    barlines = (passage.onset - passage.onset[0] + passage.place[0] - passage.place).round(2)
    count = beats_in(METRES[passage.metre[0]])
    return not (barlines % count).any() and barlines[-1] >= _FEWEST_MEASURES * count


def is_warned(passage: CountedNotes, beats_late: int, random: Generator) -> bool:
    metre, period = METRES[passage.metre[0]], float(np.median(keep_time(passage, random)[1]))
    beats = passage.onset - passage.onset[0] + passage.place[0] + beats_late
    starts = (beats + random.normal(0, _ERROR_SECONDS / period, len(beats))).clip(0)
    ends = starts + passage.length * random.uniform(0.7, 1, len(beats))
    beat = beat_length(metre)
    stream = Stream(0, 0, Precision(exact=True, error=QUARTER // 200), 0, Sound.PITCHED)
    stream.notes = [
        MidiNote(round(starts[at] * beat), round(ends[at] * beat), int(passage.pitch[at]))
        for at in np.argsort(starts)
    ]
    warnings: list[Sentence] = []
    piece = MidiPiece([stream], {0: metre}, {0: 60 / period * beat / QUARTER})
    find_grid(piece, MidiOptions(), warnings)
    return any(warning.parts[0].kind == "harmony-off-barline" for warning in warnings)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    repertoire, random = read_split(Corpora(parser.parse_args().data))[1], np.random.default_rng(1)
    warned: list[list[bool]] = []
    while len(warned) < _PASSAGES:
        if is_regular(passage := repertoire.draw(_NOTES, random)):
            late = int(random.integers(1, beats_in(METRES[passage.metre[0]])))
            warned.append([is_warned(passage, beats, random) for beats in (0, late)])
    right, wrong = np.sum(warned, axis=0)
    print(f"Warned, of {_PASSAGES}: {wrong} that are off the barline, and {right} that are not.")


if __name__ == "__main__":
    main()
