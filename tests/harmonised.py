"""Tiny scores with a progression given by hand, so that naming is tested apart from finding.

A progression is written "C: C G7/B:2 | a: E". A key ends in a colon, in lower case for minor. A
chord is its root, its kind, its bass after a slash, and its length in quarter notes.
"""

import re

import numpy as np

from spellwright import Corrections, Key
from spellwright.harmony.analysing import describe
from spellwright.harmony.progression import Progression
from spellwright.networks.harmony_network import CLOSES
from spellwright.theory.keys import number_of
from tests import scores

_KINDS = ("", "m", "o", "+", "7", "M7", "m7", "ø7", "o7", "It", "Fr", "Ger")
_CHORD = re.compile(r"([A-G][#b]?)([^/:]*)(?:/([A-G][#b]?))?(?::([\d.]+))?")


def progression(notes, text, church_mode=None, phrase_ends=()):
    """`phrase_ends` are the onsets of chords at which the network is to have heard one."""
    rows, time, key = [], 0.0, 0
    for word in text.replace("|", " ").split():
        if word.endswith(":"):
            tonic = scores.spelling(word[0].upper() + word[1:-1])
            key = number_of(Key(tonic, "major" if word[0].isupper() else "minor"))
            continue
        root, kind, bass, length = _CHORD.fullmatch(word).groups()
        classes = [scores.spelling(name) % 12 for name in (root, bass or root)]
        rows.append((time, time := time + float(length or 1), _KINDS.index(kind), *classes, key))
    onset, end, *numbers = np.array(rows).T
    quality, root, bass, keys = np.array(numbers, dtype=np.int64)
    return Progression(
        onset=onset,
        end=end,
        root=root,
        quality=quality,
        bass=bass,
        key=keys,
        key_chances=np.eye(24)[keys],
        closes=np.isin(onset, phrase_ends)[:, None] * np.ones(len(CLOSES)),
        sections=np.full(len(notes.measures), keys[0]),
        home=int(keys[0]),
        church_mode=church_mode,
    )


def harmonised(folder, chords, *parts, corrections=None, church_mode=None, **options):
    """The score and its harmony."""
    score = scores.score(folder, *parts, **options)
    found = progression(score.notes, chords, church_mode)
    return score, describe(score.notes, found, score.spellings, corrections or Corrections())
