"""The course of the harmony: its changes of key and its cadences."""

from typing import NamedTuple

from spellwright.base.sentences import Sentence, say
from spellwright.model.harmony import CadenceKind, Harmony
from spellwright.theory.keys import Key


class Landmark(NamedTuple):
    """A chord that starts a key or closes a phrase."""

    chord: int
    """Its index in the harmony."""
    key: Key
    cadence: str
    """Empty at the start of a key."""


def landmarks(harmony: Harmony) -> list[Landmark]:
    cadences = {cadence.onset: cadence for cadence in harmony.cadences}
    found: list[Landmark] = []
    for at, chord in enumerate(harmony.chords):
        if at == 0 or chord.key != harmony.chords[at - 1].key:
            found.append(Landmark(at, chord.key, ""))
        if cadence := cadences.get(chord.onset):
            found.append(Landmark(at, cadence.key, _heading(cadence.kind)))
    return found


def _heading(kind: CadenceKind) -> Sentence:
    return {
        "perfect authentic": say("cadence-heading", "Perfect authentic cadence"),
        "imperfect authentic": say("cadence-heading", "Imperfect authentic cadence"),
        "half": say("cadence-heading", "Half cadence"),
        "phrygian": say("cadence-heading", "Phrygian half cadence"),
        "deceptive": say("cadence-heading", "Deceptive cadence"),
        "plagal": say("cadence-heading", "Plagal cadence"),
    }[kind]
