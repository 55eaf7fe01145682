"""Finds the chords of a score and its keys on both levels. docs/harmony.md has the method."""

from collections.abc import Sequence

import numpy as np

from spellwright.harmony import measure_keys
from spellwright.harmony.chord_finding import find_chords
from spellwright.harmony.chord_network import FrameScores
from spellwright.harmony.chords import Chords, cut_at
from spellwright.harmony.hearing import Hearing, hear
from spellwright.harmony.key_rules import TONIC, TONIC_CHORD, borne_out
from spellwright.harmony.phrase_keys import phrase_keys, pinned_times
from spellwright.harmony.progression import Progression
from spellwright.model.analysis import unwatched
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Floats, Ints, NoteTable, stretch_at
from spellwright.networks import weights
from spellwright.networks.arrays import Float32s, one_hot
from spellwright.theory.keys import number_of

_SECTION_PULL, _OPENING_PULL, _CLOSING_PULL = 0.3, 2.0, 1.0
"""In log odds: what a section's key gains in it, and the home key at either end of the piece."""
_OPENING = 8
"""In chords, and at most a third of them."""
_HOME_PULL, _MODE_PULL = 0.7, 2.5
"""In log odds, for every frame: what a pinned key of the piece gains, and a church mode."""


def find_progression(
    notes: NoteTable, signatures: Sequence[int] | None, corrections: Corrections
) -> Progression:
    """The networks run once for a score, so that finding it again after a correction is quick."""
    key_weights = weights.load("context/keys")
    hearing = hear(notes, None if signatures is None else tuple(signatures), key_weights)
    if known := hearing.last_progression(corrections):
        return known
    chances = measure_keys.local_chances(hearing.key_scores, corrections, key_weights, unwatched)
    return progression_of(hearing, hearing.frame_scores(), chances, corrections)


def progression_of(
    hearing: Hearing, frames: FrameScores, measure_chances: Floats, pins: Corrections
) -> Progression:
    """`measure_chances` are those of `measure_keys.local_chances`."""
    grid = hearing.grid
    chords = find_chords(grid, frames, hearing.heard, hearing.symbols)
    chords = cut_at(chords, pinned_times(pins, hearing.texture.measures), grid.edges[-1])
    named = pins.key or hearing.church_key
    if named:
        home = number_of(named)
    else:
        home = measure_keys.home_key(hearing.heard, measure_chances, hearing.key_weights)
    sections = measure_chances[:, measure_keys.ESTABLISHED].argmax(axis=1)
    scores = frames.keys
    if named and named.church_mode:
        # The networks know major and minor alone, and take a mode for any key of its signature.
        alike = np.arange(24) % 12 == named.signature % 12 if pins.key else np.ones(24, np.bool_)
        free = ~np.isin(np.arange(len(sections)), list(pins.local_keys))
        sections[alike[sections] & free] = home
        scores = scores.copy()
        scores[:, home] = np.maximum(scores[:, home], scores[:, alike].max(axis=1)) + _MODE_PULL
    elif named:
        scores = scores + np.float32(_HOME_PULL) * (np.arange(24) == home)
    scores = scores + _pulls(hearing, chords, sections, home)
    keys = phrase_keys(grid, scores, chords, hearing.fermatas, pins)
    if not named and home not in keys.key:
        heard_home = _home_of_phrases(keys.key, home)
        sections[sections == home], home = heard_home, heard_home
    by_frame = keys.key[stretch_at(chords.onset, grid.edges[:-1])]
    sections = borne_out(sections, grid.measure, by_frame, pins)
    progression = Progression(
        onset=chords.onset,
        end=np.append(chords.onset[1:], grid.edges[-1]),
        root=chords.chord % 12,
        quality=chords.chord // 12,
        bass=chords.bass,
        key=keys.key,
        key_chances=keys.chances,
        sections=sections,
        home=home,
        church_mode=named.church_mode if named else None,
    )
    hearing.keep(progression, pins)
    return progression


def _home_of_phrases(keys: Ints, home: int) -> int:
    """For a key that no phrase has: its parallel, as under a Picardy third, or else the last."""
    return int(np.append(keys[TONIC[keys] == TONIC[home]], keys[-1])[0])


def _pulls(hearing: Hearing, chords: Chords, sections: Ints, home: int) -> Float32s:
    """(frames, 24). A piece that opens or ends on its tonic does so in its key."""
    measure, heard = hearing.grid.measure, hearing.heard
    opening = hearing.grid.edges[:-1] < chords.onset[min(_OPENING, len(chords.onset) // 3)]
    opens = opening & (chords.chord[0] == TONIC_CHORD[home])
    # By its bass alone, so that a Picardy third counts too.
    closes = (measure >= heard.measure[-1] - 1) & (7 * heard.lowest[-1] % 12 == TONIC[home])
    pulls = _SECTION_PULL * one_hot(sections, 0, 23)[measure]
    pulls[:, home] += _OPENING_PULL * opens + _CLOSING_PULL * closes
    return pulls
