"""What the key network sees of each measure: profiles over the 12 pitch classes."""

import numpy as np

from spellwright.model.notes import Ints
from spellwright.music.slices import REACH, Heard, Texture
from spellwright.networks.arrays import Float32s, one_hot, shares
from spellwright.networks.chain import window_sums

PROFILES = 22
SIGNATURE = PROFILES - 1
"""The profile that marks the written signature. It is empty when there is none."""


def measure_profiles(texture: Texture, signatures: Ints | None) -> Float32s:
    """Measures by profiles by pitch classes."""
    measures = texture.measures
    quarters = measures.onset[:, None] + measures.length[:, None] * np.linspace(0, 1, 5)
    bass_line = one_hot(7 * texture.lowest % 12, 0, 11)
    top_line = one_hot(7 * texture.highest % 12, 0, 11)
    harmony = Heard(texture, texture.sounding.astype(np.float32)).between(quarters)
    bass = Heard(texture, bass_line).between(quarters)
    top = Heard(texture, top_line).between(quarters[:, ::4])[:, 0]
    struck = texture.per_measure()
    heard = shares(harmony.sum(axis=1) + 0.01 * struck)

    every_note = np.arange(len(texture))
    semitone_away = texture.after[:, [REACH - 1, REACH + 1]].astype(np.int64)
    falls, rises = (texture.distance(every_note, semitone_away) <= 2).T
    deepest = np.full(len(measures), texture.midi.max())
    np.minimum.at(deepest, texture.measure, texture.midi)
    is_deepest = texture.midi == deepest[texture.measure]

    whole = [
        heard,
        shares(bass.sum(axis=1)),
        shares(top),
        shares(struck),
        shares(texture.per_measure(rises.astype(np.float64))),
        shares(texture.per_measure(falls.astype(np.float64))),
        shares(texture.per_measure(is_deepest.astype(np.float64))),
        shares(window_sums(heard, -8, 8)),
        shares(window_sums(heard, -40, 40)),
    ]
    first, last = texture.measure[0], texture.measure[-1]
    of_piece = [heard, heard[first : first + 4], heard[max(0, last - 2) : last + 1]]
    profiles = np.zeros((len(measures), PROFILES, 12), np.float32)
    profiles[:, 0:4] = shares(harmony)
    profiles[:, 4:8] = shares(bass)
    profiles[:, 8:17] = np.stack(whole, axis=1)
    profiles[:, 17:20] = shares([part.sum(axis=0) for part in of_piece])
    profiles[:, 20] = heard > 0.002
    if signatures is not None:
        profiles[:, SIGNATURE] = one_hot(signatures % 12, 0, 11)
    return np.sqrt(profiles, out=profiles)
