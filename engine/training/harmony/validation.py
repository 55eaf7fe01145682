"""Holds the harmony network against labelled pieces, and makes its chances of a key honest."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spellwright.harmony.analysing import describe
from spellwright.harmony.chord_finding import CHORD_MEMBERS
from spellwright.harmony.heard_score import HeardScore
from spellwright.harmony.naming.cadences import CLOSE_OF
from spellwright.harmony.progression import Progression, progression_of
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Bools, Floats
from spellwright.networks.arrays import Weights
from spellwright.networks.harmony_network import AUTHENTIC, HALF
from spellwright.spellers.context.confidence import of_phrases
from spellwright.spellers.context.spelled_keys import usual_spelling
from training.data.analysed import HUMAN, UNKNOWN, Analysed, keys_by_measure
from training.data.cadences import Cadenced
from training.fitting import descend, log
from training.harmony.examples import CLOSE_OF_LABEL

_CALIBRATED_ON = ("songs", "textbook", "classical", "chorales")
_COUNTED = (AUTHENTIC, HALF)
_NO_BLEND: Weights = {"phrase_blend": np.array([1, 0, 0], np.float32)}


class Run(NamedTuple):
    """A piece, with what was found in it."""

    piece: Analysed
    found: Progression

    def right_keys(self) -> Bools:
        measures = self.piece.notes.measures
        labelled = keys_by_measure(self.piece.labels, measures)
        return np.asarray(of_phrases(self.found, measures, _NO_BLEND).best == labelled)

    def right_numerals(self) -> Bools:
        """At each eighth note that has a labelled chord."""
        times = np.arange(self.found.onset[0], self.found.end[-1], 0.5)
        key, chord, bass = self.piece.at(times).T
        at = np.searchsorted(self.found.onset, times + 1e-4) - 1
        members = CHORD_MEMBERS[12 * self.found.quality + self.found.root][at]
        right = (members == CHORD_MEMBERS[chord]).all(axis=1) & (self.found.bass[at] == bass)
        return np.asarray((right & (self.found.key[at] == key))[chord != UNKNOWN])


def is_for_validation(piece: Analysed) -> bool:
    """Held out, and with an analysis that keeps count of the score's measures."""
    labelled = piece.held_out and piece.source != "tunes" and bool(piece.labels)
    return labelled and (piece.source not in HUMAN or piece.in_step().mean() > 0.75)


def run(piece: Analysed, weights: Weights) -> Run:
    heard = HeardScore(piece.notes, tuple(piece.signatures), weights)
    return Run(piece, progression_of(heard, Corrections()))


def report(runs: Sequence[Run]) -> None:
    for source in dict.fromkeys(each.piece.source for each in runs):
        own = [each for each in runs if each.piece.source == source]
        keys = np.concatenate([each.right_keys() for each in own])
        numerals = np.concatenate([each.right_numerals() for each in own])
        share = numerals.sum() / max(1, len(numerals))
        log(f"{source}, {len(own)} pieces: keys {keys.mean():.1%}, numerals {share:.1%}")


def cadence_counts(piece: Cadenced, weights: Weights) -> tuple[int, int, int]:
    """Authentic and half cadences, by measure: those labelled, those found, and those in both."""
    notes = piece.notes
    found = progression_of(HeardScore(notes, tuple(piece.signatures), weights), Corrections())
    plain = usual_spelling(7 * notes.midi % 12, piece.signatures[notes.measure], 0 * notes.midi)
    named = {
        (each.measure, CLOSE_OF[each.kind])
        for each in describe(notes, found, plain, Corrections()).cadences
        if piece.read[each.measure] and CLOSE_OF[each.kind] in _COUNTED
    }
    labelled = {
        (int(notes.measures.at(np.array([onset]))[0]), CLOSE_OF_LABEL[kind])
        for onset, kind in piece.cadences
        if CLOSE_OF_LABEL[kind] in _COUNTED
    }
    return len(labelled), len(named), len(labelled & named)


def report_cadences(pieces: Sequence[Cadenced], weights: Weights) -> None:
    labelled, named, both = np.sum(
        [(0, 0, 0), *(cadence_counts(p, weights) for p in pieces)], axis=0
    )
    score = 2 * both / max(1, labelled + named)
    log(f"held-out cadences: {both} of {labelled} found, {named} named, F {score:.1%}")


def calibration(runs: Sequence[Run]) -> Weights:
    """Against people's analyses, and Bach's chorales, of which training has no human ones."""
    own = [each for each in runs if each.piece.source in _CALIBRATED_ON]
    right = [each.right_keys() for each in own]

    def surprise(blend: Floats) -> float:
        total = 0.0
        for each, hits in zip(own, right, strict=True):
            weights = {"phrase_blend": blend.astype(np.float32)}
            keys = of_phrases(each.found, each.piece.notes.measures, weights)
            sure = keys.chances[np.arange(len(hits)), keys.best]
            # A piece counts by the root of its length, as in training.
            total -= np.log(np.where(hits, sure, 1 - sure) + 1e-6).sum() / np.sqrt(len(hits))
        return total

    return {"phrase_blend": descend(surprise, [0.5, 0.3, 0.1], [0.1, 0.2, 0.1]).astype(np.float32)}
