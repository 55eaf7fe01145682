"""The harmony as it sounds, before any of it is spelled. docs/harmony.md has the method.

A fifths class is a spelling modulo 12.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spellwright.harmony.chord_finding import Chords, cut_at, find_chords
from spellwright.harmony.heard_score import HeardScore, hear
from spellwright.harmony.keys import (
    HOME_PULL,
    TONIC,
    TONIC_CHORD,
    home_key,
    local_chances,
    phrase_keys,
    pinned_times,
    sections_with_phrases,
)
from spellwright.model.analysis import unwatched
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Floats, Ints, NoteTable, stretch_at
from spellwright.networks.arrays import Float32s, one_hot
from spellwright.networks.key_network import PASSING, SECTION
from spellwright.theory.keys import ChurchMode, number_of


@dataclass(frozen=True, eq=False, kw_only=True)
class Progression:
    """Chords that cover the score without a gap. The arrays have one entry for each chord."""

    onset: Floats
    end: Floats
    root: Ints
    """A fifths class. Any member of an augmented triad or a diminished seventh may stand here."""
    quality: Ints
    """An index into `theory.chords.QUALITIES`."""
    bass: Ints
    """A fifths class, and always one of the chord's members."""
    key: Ints
    """The sounding key at the level of the phrase."""
    key_chances: Floats
    """(chords, 24)."""
    sections: Ints
    """By measure: the sounding key at the level of the section."""
    home: int
    """The sounding key of the piece."""
    church_mode: ChurchMode | None = None
    """If given, the home key is in this mode wherever it holds."""


_SECTION_PULL, _OPENING_PULL, _CLOSING_PULL = 0.3, 2.0, 1.0
"""In log odds: what a section's key gains in it, and the home key at either end of the piece."""
_OPENING = 8
"""In chords, and at most a third of them."""
_MODE_PULL = 2.5
"""In log odds, for every frame: what a church mode gains."""
_SURE, _SETTLED = 0.9, 8
"""A key of the piece stands if it is this likely as the passing key of so many measures."""


def find_progression(
    notes: NoteTable, signatures: Sequence[int] | None, corrections: Corrections
) -> Progression:
    """The networks run once for a score, so that finding it again after a correction is quick.

    >>> notes = table_of("E4,G4 F4,A4 D4,G4 E4,G4", "C3,C4 F3,C4 G3,B3 C3,C4")
    >>> find_progression(notes, None, Corrections()).root.tolist()  # C, F, G and C.
    [0, 11, 1, 0]
    """
    heard = hear(notes, None if signatures is None else tuple(signatures))
    return heard.under(corrections, progression_of)


def measure_chances(heard: HeardScore, pins: Corrections) -> Floats:
    return local_chances(heard.key_scores, pins, heard.key_weights, unwatched)


def home_of(heard: HeardScore, pins: Corrections) -> int:
    """The sounding key of the piece. The chords are only heard if the measures leave it open."""
    home, settled = _home_of_measures(heard, pins)
    return home if settled else heard.under(pins, progression_of).home


def _home_of_measures(heard: HeardScore, pins: Corrections) -> tuple[int, bool]:
    if named := pins.key or heard.church_key:
        return number_of(named), True
    chances = heard.under(pins, measure_chances)
    home = home_key(heard.accompanied, chances, heard.key_weights)
    return home, bool(np.count_nonzero(chances[:, PASSING, home] > _SURE) >= _SETTLED)


def progression_of(heard: HeardScore, pins: Corrections) -> Progression:
    frames = heard.frames
    chords = find_chords(frames, heard.frame_scores, heard.accompanied, heard.symbols)
    chords = cut_at(chords, pinned_times(pins, heard.slices.measures), frames.edges[-1])
    named, (home, settled) = pins.key or heard.church_key, _home_of_measures(heard, pins)
    sections = heard.under(pins, measure_chances)[:, SECTION].argmax(axis=1)
    scores = heard.frame_scores.keys
    if named and named.church_mode:
        # The networks know major and minor alone, and take a mode for any key of its signature.
        alike = np.arange(24) % 12 == named.signature % 12 if pins.key else np.ones(24, np.bool_)
        free = ~np.isin(np.arange(len(sections)), list(pins.local_keys))
        sections[alike[sections] & free] = home
        scores = scores.copy()
        scores[:, home] = np.maximum(scores[:, home], scores[:, alike].max(axis=1)) + _MODE_PULL
    elif named:
        scores = scores + np.float32(HOME_PULL) * (np.arange(24) == home)
    scores = scores + _pulls(heard, chords, sections, home)
    keys = phrase_keys(frames, scores, chords, heard.fermatas, pins)
    if not settled and home not in keys.key:
        heard_home = _home_of_phrases(keys.key, home)
        sections[sections == home], home = heard_home, heard_home
    by_frame = keys.key[stretch_at(chords.onset, frames.edges[:-1])]
    sections = sections_with_phrases(sections, frames.measure, by_frame, pins)
    return Progression(
        onset=chords.onset,
        end=np.append(chords.onset[1:], frames.edges[-1]),
        root=chords.chord % 12,
        quality=chords.chord // 12,
        bass=chords.bass,
        key=keys.key,
        key_chances=keys.chances,
        sections=sections,
        home=home,
        church_mode=named.church_mode if named else None,
    )


def _home_of_phrases(keys: Ints, home: int) -> int:
    """For a key that no phrase has: its parallel, as under a Picardy third, or else the last."""
    return int(np.append(keys[TONIC[keys] == TONIC[home]], keys[-1])[0])


def _pulls(heard: HeardScore, chords: Chords, sections: Ints, home: int) -> Float32s:
    """(frames, 24). A piece that opens or ends on its tonic does so in its key."""
    measure, slices = heard.frames.measure, heard.accompanied
    opening = heard.frames.edges[:-1] < chords.onset[min(_OPENING, len(chords.onset) // 3)]
    opens = opening & (chords.chord[0] == TONIC_CHORD[home])
    # By its bass alone, so that a Picardy third counts too.
    closes = (measure >= slices.measure[-1] - 1) & (7 * slices.lowest[-1] % 12 == TONIC[home])
    pulls = _SECTION_PULL * one_hot(sections, 0, 23)[measure]
    pulls[:, home] += _OPENING_PULL * opens + _CLOSING_PULL * closes
    return pulls
