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
    framing_key,
    home_key,
    keys_of_bare_chord,
    local_chances,
    phrase_keys,
    pinned_times,
    sections_with_phrases,
)
from spellwright.model.analysis import unwatched
from spellwright.model.corrections import Corrections
from spellwright.model.notes import Bools, Floats, Ints, NoteTable, stretch_at
from spellwright.music.exercises import LONGEST_EXERCISE
from spellwright.music.metre import Frames
from spellwright.networks.arrays import Float32s, softmax
from spellwright.networks.harmony_network import PASSING, SECTION
from spellwright.theory.keys import ChurchMode, number_of
from spellwright.theory.scales import scale_of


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
    closes: Floats
    """(chords, closes): the highest chance, within each, that a phrase ends in that way."""
    sections: Ints
    """By measure: the sounding key at the level of the section."""
    home: int
    """The sounding key of the piece."""
    church_mode: ChurchMode | None = None
    """If given, the home key is in this mode wherever it holds."""


_OPENING_PULL, _CLOSING_PULL = 2.0, 1.0
"""In log odds: what the home key gains at either end of the piece."""
_OPENING = 8
"""In chords, and at most a third of them."""
_MODE_PULL = 2.5
"""In log odds, for every frame: what a church mode gains."""
_STATED_PULL, _STATED_HOME = 2.5, 4.0
"""The same for a minor key that the signature states: at its start, and as the key of the piece."""
_SETTING_OUT = 2
"""In measures."""
_CERTAIN = 100.0
"""In log odds: more than any network can make up."""
_SURE, _SETTLED = 0.9, 8
"""A key of the piece stands if it is this likely as the passing key of so many measures."""


def find_progression(
    notes: NoteTable, signatures: Sequence[int] | None, corrections: Corrections
) -> Progression:
    """The network runs once for a score, so that finding it again after a correction is quick.

    >>> notes = table_of("E4,G4 F4,A4 D4,G4 E4,G4", "C3,C4 F3,C4 G3,B3 C3,C4")
    >>> find_progression(notes, None, Corrections()).root.tolist()  # C, F, G and C.
    [0, 11, 1, 0]
    """
    heard = hear(notes, None if signatures is None else tuple(signatures))
    return heard.under(corrections, progression_of)


def measure_chances(heard: HeardScore, pins: Corrections) -> Floats:
    scores = heard.key_scores + _bare_pulls(heard, pins)
    scores[:, SECTION] += _stated_pulls(heard)
    return local_chances(scores, heard.passages.pinned(pins), heard.key_weights, unwatched)


def home_of(heard: HeardScore, pins: Corrections) -> int:
    """The sounding key of the piece. The chords are only heard if the measures leave it open."""
    home, settled = heard.under(pins, _home_of_measures)
    return home if settled else heard.under(pins, progression_of).home


def _home_of_measures(heard: HeardScore, pins: Corrections) -> tuple[int, bool]:
    if named := pins.key or heard.church_key or heard.passages.home:
        return number_of(named), True
    chances = heard.under(pins, measure_chances)
    slices = heard.accompanied
    stated = _STATED_HOME * heard.stated_minor[slices.measure[0]]
    home = home_key(slices, chances, heard.key_weights, stated + _bare_pulls(heard, pins))
    if _is_exercise(heard) and _last_bass(heard) != TONIC[home]:
        return home, False
    return home, bool(np.count_nonzero(chances[:, PASSING, home] > _SURE) >= _SETTLED)


def _stated_pulls(heard: HeardScore) -> Float32s:
    """(measures, 24). A stated minor says where the music sets out, not that it stays there."""
    stated = heard.stated_minor.copy()
    stated[: heard.slices.measure[0]] = 0
    stated[_SETTING_OUT:] *= 1 - stated[:-_SETTING_OUT]
    return _STATED_PULL * stated


def _bare_pulls(heard: HeardScore, pins: Corrections) -> Float32s:
    """By key. One chord alone gives the network nothing to go by, so its signature decides.

    An empty signature says nothing, since drills have one whatever their chords.
    """
    if heard.written is None or not heard.written[0] or np.ptp(heard.written) or pins.key:
        return np.zeros(24, np.float32)
    return np.float32(_CERTAIN) * keys_of_bare_chord(heard.counts.sum(axis=0) > 0, heard.written[0])


def _last_bass(heard: HeardScore) -> int:
    return int(7 * heard.accompanied.lowest[-1] % 12)


def _is_exercise(heard: HeardScore) -> bool:
    return bool(np.ptp(heard.slices.measure) < LONGEST_EXERCISE)


def progression_of(heard: HeardScore, pins: Corrections) -> Progression:
    frames, named = heard.frames, pins.key or heard.church_key
    mode = scale_of(named) if named and named.church_mode else ()
    chords = find_chords(
        frames, heard.frame_scores, heard.accompanied, heard.symbols, heard.figured, mode
    )
    chords = cut_at(chords, pinned_times(pins, heard.slices.measures), frames.edges[-1])
    home, settled = heard.under(pins, _home_of_measures)
    sections = heard.under(pins, measure_chances)[:, SECTION].argmax(axis=1)
    scores = (
        heard.frame_scores.keys + _stated_pulls(heard)[frames.measure] + _bare_pulls(heard, pins)
    )
    free = ~np.isin(np.arange(len(sections)), list(pins.local_keys))
    signature = None if heard.written is None else int(heard.written[0])
    tonal = not (named or heard.passages.keys)
    framing = (
        framing_key(chords, _last_bass(heard), signature) if tonal and _is_exercise(heard) else None
    )
    if framing is not None and (not settled or framing == home):
        sections[(sections == home) & free], home = framing, framing
        scores[_opening_and_close(frames, chords), home] += _CERTAIN
    if named and named.church_mode:
        # The network knows major and minor alone, and takes a mode for any key of its signature.
        alike = np.arange(24) % 12 == named.signature % 12 if pins.key else np.ones(24, np.bool_)
        sections[alike[sections] & free] = home
        scores = scores.copy()
        scores[:, home] = np.maximum(scores[:, home], scores[:, alike].max(axis=1)) + _MODE_PULL
    elif named:
        scores = scores + np.float32(HOME_PULL) * (np.arange(24) == home)
    closes = np.maximum.reduceat(softmax(heard.frame_scores.closes), frames.at(chords.onset))
    scores = scores + _pulls(heard, chords, home)
    keys = phrase_keys(frames, scores, chords, heard.fermatas, heard.passages.pinned(pins))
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
        closes=closes,
        sections=sections,
        home=home,
        church_mode=named.church_mode if named else None,
    )


def _opening_and_close(frames: Frames, chords: Chords) -> Bools:
    """By frame: whether it is under the first chord or the last two."""
    harmony = np.cumsum(np.diff(chords.chord, prepend=chords.chord[0]) != 0)
    ends = (harmony == 0) | (harmony >= harmony[-1] - 1)
    return np.asarray(ends[stretch_at(chords.onset, frames.edges[:-1])])


def _home_of_phrases(keys: Ints, home: int) -> int:
    """For a key that no phrase has: its parallel, as under a Picardy third, or else the last."""
    return int(np.append(keys[TONIC[keys] == TONIC[home]], keys[-1])[0])


def _pulls(heard: HeardScore, chords: Chords, home: int) -> Float32s:
    """(frames, 24). A piece that opens or ends on its tonic does so in its key."""
    measure, slices = heard.frames.measure, heard.accompanied
    opening = heard.frames.edges[:-1] < chords.onset[min(_OPENING, len(chords.onset) // 3)]
    opens = opening & (chords.chord[0] == TONIC_CHORD[home])
    # By its bass alone, so that a Picardy third counts too.
    ends = (measure >= slices.measure[-1] - 1) & (_last_bass(heard) == TONIC[home])
    pulls = np.zeros((len(measure), 24), np.float32)
    pulls[:, home] += _OPENING_PULL * opens + _CLOSING_PULL * ends
    return pulls
