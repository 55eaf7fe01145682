"""What the note network sees of each note. Nothing in it depends on the octave."""

import numpy as np

from spellwright.harmony.measure_keys import ROTATIONS
from spellwright.model.notes import Floats, Ints
from spellwright.music.slices import NEVER, REACH, Heard, Texture
from spellwright.networks.arrays import Float32s, columns, one_hot, shares, stacked, steps
from spellwright.spellers.context.chords import place_in_beats
from spellwright.spellers.context.frames import (
    FLATTEST_KEY,
    SHARPEST_KEY,
    SpelledKeys,
    usual_spelling,
)
from spellwright.spellers.context.survey import Survey

_BEAT_EDGES = np.array([-3, -1, 0, 1, 2, 4])
"""Harmonies are heard between these beats, counted from the note's own."""


class Surroundings:
    """The evidence that no pin can change: harmony, voice leading and metre."""

    def __init__(self, texture: Texture, key_scores: Float32s) -> None:
        self._texture = texture
        self._heard = Heard(texture, texture.sounding.astype(np.float32))
        profile = np.sqrt(shares(texture.per_measure()))
        self._of_measure = np.concatenate(
            [profile[:, None], np.exp(key_scores / 2).reshape(len(profile), -1, 12)], axis=1
        )

    def of(self, notes: Ints) -> Float32s:
        """Notes by features."""
        texture = self._texture
        measure = texture.measure[notes]
        beat = texture.beat_length[measure]
        place = place_in_beats(texture, notes)
        _, first, slice_of = np.unique(texture.slice[notes], return_index=True, return_inverse=True)
        profiles = self._profiles(notes[first], place[first])
        # Each profile starts from the note's own pitch class.
        turned = profiles[slice_of[:, None], ROTATIONS[texture.fifths_class[notes]]]

        onset, midi = texture.onset[notes], texture.midi[notes]
        after, before = texture.after[notes].astype(np.int64), texture.before[notes]
        steps_only = slice(REACH - 2, REACH + 3)
        following, preceding = after[:, steps_only], before[:, steps_only]
        wait = (texture.onset[following] - texture.end[notes, None]) / beat[:, None]
        since = (onset[:, None] - texture.end[preceding]) / beat[:, None]
        length = (texture.end[notes] - onset) / beat
        here = texture.slice[notes]
        features = {
            "profiles": turned.reshape(len(notes), -1),
            "slices to each next neighbour": _nearness(texture.distance(notes, after) - 1),
            "slices from each last neighbour": _nearness(
                texture.distance(notes, before.astype(np.int64)) - 1
            ),
            "gap before the next step": np.where(following < 0, 0, _nearness(4 * np.abs(wait))),
            "gap after the last step": np.where(preceding < 0, 0, _nearness(4 * np.abs(since))),
            "length": np.log2(length + 1 / 16).clip(max=3) / 3,
            "length of the slice": np.log2(texture.span[here] / beat + 1 / 16).clip(max=3) / 3,
            "grace": texture.grace[notes],
            "on the downbeat": np.abs(place) < 1e-3,
            "on a beat": np.abs(place - place.round()) < 1e-3,
            "on a half beat": np.abs(2 * place - (2 * place).round()) < 1e-3,
            "place in the beat": place % 1,
            "place in the measure": (onset - texture.measures.onset[measure])
            / (texture.measures.length[measure] + 1e-3),
            "bass": midi == texture.lowest[here],
            "top": midi == texture.highest[here],
            "near the bass": _nearness((midi - texture.lowest[here]) / 6),
        }
        return columns(features)

    def _profiles(self, notes: Ints, place: Floats) -> Float32s:
        """Notes by pitch classes by profiles."""
        texture = self._texture
        here, last = texture.slice[notes], len(texture.time) - 1
        beat = texture.beat_length[texture.measure[notes], None]
        edges = texture.onset[notes, None] + beat * (_BEAT_EDGES - (place[:, None] + 1e-6) % 1)
        previous, following = np.maximum(here - 1, 0), np.minimum(here + 1, last)
        since = np.where(
            here[:, None] > 0, previous[:, None] - texture.last_struck[previous], NEVER
        )
        until = texture.next_struck[following] - following[:, None]
        at_end = here[:, None] == last
        profiles = {
            "sounding": texture.sounding[here],
            "struck": texture.struck[here],
            "sounding before": texture.sounding[previous] & (here[:, None] > 0),
            "sounding after": texture.sounding[following] & ~at_end,
            "bass": one_hot(7 * texture.lowest[here] % 12, 0, 11),
            "next bass": one_hot(7 * texture.lowest[following] % 12, 0, 11),
            "lately struck": _nearness(since / 2),
            "soon struck": _nearness(np.where(at_end, NEVER, until) / 2),
        }
        parts = [
            stacked(profiles, axis=1),
            np.sqrt(shares(self._heard.between(edges))),
            self._of_measure[texture.measure[notes]],
        ]
        return np.ascontiguousarray(np.concatenate(parts, axis=1).transpose(0, 2, 1))


def usual_spellings(texture: Texture, frames: SpelledKeys, notes: Ints) -> Ints:
    measure = texture.measure[notes]
    return usual_spelling(
        texture.fifths_class[notes], frames.fifths[measure], frames.minor[measure]
    )


def note_evidence(
    survey: Survey, surroundings: Surroundings, frames: SpelledKeys, notes: Ints
) -> Float32s:
    """Notes by features. The surroundings are those with the chord symbols played."""
    return columns(
        {
            "surroundings": surroundings.of(survey.heard_note[notes]),
            "keys": _key_evidence(survey.texture, frames, notes),
            "chord symbol": _symbol_evidence(survey, frames, notes),
        }
    )


def _symbol_evidence(survey: Survey, frames: SpelledKeys, notes: Ints) -> Float32s:
    """Lead sheets have habits of their own, such as B for C♭, so the spelling is given again."""
    symbols, usual = survey.symbols, usual_spellings(survey.texture, frames, notes)
    symbol = symbols.at(survey.texture.onset[notes])
    root = symbols.root[symbol] + np.append(frames.symbol_shifts, 0)[symbol]
    features = {
        "has a symbol": symbol >= 0,
        "from its root": steps((usual - root - 1) // 2, -5, 5),
        "spelling": steps(usual - 2, -10, 10),
    }
    return columns(features) * (symbol >= 0)[:, None]


def _key_evidence(texture: Texture, frames: SpelledKeys, notes: Ints) -> Float32s:
    """Where each note's usual spelling lies among the keys and signatures round it."""
    # Notes of one pitch class in one measure share all of it.
    cells = texture.measure[notes] * 12 + texture.fifths_class[notes]
    _, first, cell_of = np.unique(cells, return_index=True, return_inverse=True)
    measure, fifths_class = texture.measure[notes[first]], texture.fifths_class[notes[first]]
    fifths, minor = frames.fifths[measure], frames.minor[measure]
    usual = usual_spelling(fifths_class, fifths, minor)
    near = (measure[:, None] + [-2, -1, 1, 2]).clip(0, len(frames.fifths) - 1)
    usual_near = usual_spelling(fifths_class[:, None], frames.fifths[near], frames.minor[near])
    known = frames.written is not None
    signature = fifths if frames.written is None else frames.written[measure]
    features = {
        "degree": one_hot(usual - fifths + 11 * minor, -3, 20),
        "spelling": steps(usual - 2, -13, 13),
        "key": steps(fifths, FLATTEST_KEY, SHARPEST_KEY),
        "usual spelling nearby": steps(np.sign(usual_near - usual[:, None]), -1, 1),
        "keys nearby": steps((frames.fifths[near[:, 1:3]] - fifths[:, None] + 1) // 3, -4, 4),
        "from the home key": steps(usual - 2 - frames.home.signature, -11, 11),
        "from the signature": steps(usual - 2 - signature, -11, 11) * known,
        "has a signature": np.full(len(first), known),
    }
    return columns(features)[cell_of]


def _nearness(distance: Floats | Ints) -> Float32s:
    """1 at no distance, falling towards 0."""
    return np.asarray(1 / (1 + distance.astype(np.float32)), np.float32)
