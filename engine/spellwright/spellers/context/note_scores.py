"""The note network: scores for a note's usual spelling and its two enharmonic neighbours."""

import numpy as np

from spellwright.model.analysis import Progress
from spellwright.model.notes import Ints
from spellwright.networks.arrays import Float32s, Weights, dense, rectified
from spellwright.spellers.context.frames import SpelledKeys
from spellwright.spellers.context.note_evidence import Surroundings, note_evidence
from spellwright.spellers.context.survey import Survey

_CHUNK = 512


def network(evidence: Float32s, weights: Weights) -> Float32s:
    """Training calls this on tensors."""
    hidden = rectified(rectified(evidence, weights, "first"), weights, "second")
    return dense(hidden, weights, "out")


class NoteScorer:
    """Scores notes a chunk at a time, and scores a chunk again only if its frames have changed."""

    def __init__(self, survey: Survey, weights: Weights) -> None:
        self._survey, self._texture, self._weights = survey, survey.texture, weights
        self._surroundings = Surroundings(survey.heard, survey.key_scores)
        self._scored: dict[int, tuple[object, Float32s]] = {}

    def scores(self, frames: SpelledKeys, progress: Progress) -> Float32s:
        chunks = []
        for start in range(0, len(self._texture), _CHUNK):
            progress(start / len(self._texture))
            chunks.append(
                self._chunk(np.arange(start, min(start + _CHUNK, len(self._texture))), frames)
            )
        return np.concatenate(chunks)

    def _chunk(self, notes: Ints, frames: SpelledKeys) -> Float32s:
        measure = self._texture.measure
        near = slice(max(0, measure[notes[0]] - 2), measure[notes[-1]] + 3)
        parts = (frames.fifths, frames.minor, frames.written)
        stamp = (
            frames.home,
            frames.symbol_shifts.tobytes(),
            [part[near].tobytes() for part in parts if part is not None],
        )
        scored = self._scored.get(int(notes[0]))
        if scored is None or scored[0] != stamp:
            evidence = note_evidence(self._survey, self._surroundings, frames, notes)
            scored = stamp, network(evidence, self._weights)
            self._scored[int(notes[0])] = scored
        return scored[1]
