"""What every speller returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spellwright.base.errors import SpellwrightError
from spellwright.base.sentences import say
from spellwright.model.corrections import Corrections
from spellwright.model.harmony import Harmony
from spellwright.model.notes import Floats, Ints
from spellwright.model.reasons import Reasons
from spellwright.model.settings import Settings
from spellwright.theory.keys import Key

CLOSE_CALL = 0.7
"""A spelling with less confidence is said to be one."""
BY_ROW = ("spellings", "confidence", "runners_up", "before_rewrite")
"""The fields of an `Analysis` that have an entry for each note."""
Progress = Callable[[float], None]
"""Is told the share of the work done. To cancel the work, raise an exception from it."""


def unwatched(_share: float) -> None:
    """Progress for a caller who does not follow it."""


def stage(progress: Progress, start: float, end: float) -> Progress:
    """Progress for a piece of the work that runs from `start` to `end` of the whole."""
    return lambda share: progress(start + share * (end - start))


class MeasureKeys(NamedTuple):
    """The key that labels each measure."""

    keys: tuple[Key, ...]
    fit: Floats
    """Measures by the 24 sounding keys (`number_of`), from 0 for no fit to 1 for the best."""
    confidence: Floats | None = None
    runners_up: tuple[Key, ...] | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Analysis:
    """Spellings by row of the note table, and keys by measure, all at concert pitch."""

    settings: Settings
    spellings: Ints
    key: Key
    signatures: tuple[int, ...]
    """The file's if they were kept, else the estimate, from -7 to 7."""
    corrections: Corrections = field(default_factory=Corrections)

    confidence: Floats | None = None
    """The chance that each spelling is right, from a speller that can tell."""
    runners_up: Ints | None = None

    find_keys: Callable[[], MeasureKeys] = field(repr=False)
    """Is called when the keys of the measures are first asked for."""
    reasons: Reasons = field(repr=False)
    before_rewrite: Ints | None = field(default=None, repr=False)
    """The spellings before the paper's passing-note rules."""
    staff_keys: Mapping[int, Key] | None = field(default=None, repr=False)
    """Each staff's own global key, where the staves were spelled apart."""
    harmonic_analyser: Callable[[Ints, Corrections], Harmony] | None = field(
        default=None, repr=False
    )
    """Set by `analyse`, for the engine's own use."""

    @cached_property
    def measure_keys(self) -> MeasureKeys:
        return self.find_keys()

    @property
    def local_keys(self) -> tuple[Key, ...]:
        return self.measure_keys.keys

    @property
    def key_fit(self) -> Floats:
        return self.measure_keys.fit

    @property
    def key_confidence(self) -> Floats | None:
        return self.measure_keys.confidence

    @property
    def key_runners_up(self) -> tuple[Key, ...] | None:
        return self.measure_keys.runners_up

    @cached_property
    def harmony(self) -> Harmony:
        """Chords, numerals, cadences and roles. They are worked out when first asked for.

        It has its own keys, which are the same under every algorithm.
        """
        assert self.harmonic_analyser, "a speller's result must pass through `analyse`"
        return self.harmonic_analyser(self.spellings, self.corrections)

    def harmony_of(self, spellings: Ints) -> Harmony:
        """The same harmony, named after other spellings of the notes, such as the file's own."""
        spellings = np.asarray(spellings)
        if spellings.shape != self.spellings.shape or np.any((spellings - self.spellings) % 12):
            raise SpellwrightError(
                say("other-notes", "Those are not spellings of this score's notes.")
            )
        if np.array_equal(spellings, self.spellings):
            return self.harmony
        assert self.harmonic_analyser, "a speller's result must pass through `analyse`"
        return self.harmonic_analyser(spellings, self.corrections)
