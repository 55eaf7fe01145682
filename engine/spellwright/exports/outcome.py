"""What gets written: the corrections, and for all other notes the estimate or the file's own."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from math import inf
from typing import Literal, NamedTuple, get_args

import numpy as np

from spellwright.base.errors import check_choice
from spellwright.base.sentences import say
from spellwright.marking.accuracy import best_shift, same_signature
from spellwright.marking.comparison import Comparison, check_belonging, compare, estimated
from spellwright.model.analysis import Analysis
from spellwright.model.harmony import Chord, Harmony
from spellwright.model.notes import SLACK, Ints, NoteTable
from spellwright.musicxml.patching.signatures import OPEN
from spellwright.musicxml.score import Score
from spellwright.theory.keys import Key, shifted
from spellwright.theory.names import Naming

Undecided = Literal["estimate", "file"]
_FOLLOWING_QUARTERS = 4
_MIDDLE = 2  # Of a signature's seven places, above its major tonic.


class Spelled(NamedTuple):
    """All that plain MusicXML needs. The keys take longer to find."""

    spellings: Ints
    signatures: tuple[int, ...]
    modes: tuple[str, ...] | None = None
    shift: int | None = None
    """None where the estimate is written."""


@dataclass(frozen=True, eq=False)
class Outcome:
    """The spellings, signatures and keys that are shown or written."""

    spellings: Ints
    signatures: tuple[int, ...]
    key: Key
    local_keys: tuple[Key, ...]
    shift: int = 0
    """What brings the estimate to the enharmonic side that is written.

    Corrections never shift. They mean what the user saw, whichever side an estimate takes later.
    """
    modes: tuple[str, ...] | None = None
    """Each measure's <mode>, or None where the signatures are the file's own."""


def outcome(score: Score, analysis: Analysis, undecided: Undecided = "estimate") -> Outcome:
    return _with_keys(_spelled(score, analysis, undecided), analysis)


def _spelled(score: Score, analysis: Analysis, undecided: Undecided) -> Spelled:
    """MIDI has no spelling of its own, so it takes the estimate either way."""
    check_choice(say("undecided", "spelling of undecided notes"), undecided, get_args(Undecided))
    check_belonging(score, analysis)
    if undecided == "estimate" or score.spellings is None or score.signatures is None:
        kept = score.signatures is not None and analysis.settings.signatures == "keep"
        corrected = analysis.corrections.spellings
        spellings = _with_enharmonic_ties(score, analysis.spellings, analysis.signatures, corrected)
        return Spelled(spellings, analysis.signatures, None if kept else signature_modes(analysis))
    rows = estimated(score, analysis)
    spellings = np.where(rows[score.notes.struck_row], score.spellings, analysis.spellings)
    shift = best_shift(analysis.spellings[rows], score.spellings[rows])
    return Spelled(spellings, score.signatures, shift=shift)


def _with_keys(written: Spelled, analysis: Analysis) -> Outcome:
    spellings, signatures, modes, shift = written
    key, local_keys, pins = analysis.key, analysis.local_keys, analysis.corrections
    if shift is not None:
        key = pins.key or shifted(key, shift)
        local_keys = tuple(
            pins.local_keys.get(measure) or shifted(local, shift)
            for measure, local in enumerate(local_keys)
        )
    return Outcome(spellings, signatures, key, local_keys, shift or 0, modes)


def signature_modes(analysis: Analysis) -> tuple[str, ...]:
    """By measure. It is empty under a signature that belongs to none of its passage's keys."""
    if analysis.settings.signatures == "none":
        return (OPEN.mode,) * len(analysis.signatures)
    main, (first, *others) = analysis.key, analysis.signatures
    if set(others) <= {first} and same_signature(main.signature, first):  # Local keys are slow.
        return (main.church_mode or main.mode,) * len(analysis.signatures)
    modes: list[str] = []
    for signature, run in groupby(analysis.signatures):
        local = analysis.local_keys[len(modes) : len(modes) + len(list(run))]
        keys = [main] if main in local else []
        keys += [key for key, _ in Counter(local).most_common()]
        key = next((key for key in keys if same_signature(key.signature, signature)), None)
        modes += [key.church_mode or key.mode if key else ""] * len(local)
    return tuple(modes)


def _with_enharmonic_ties(
    score: Score, spellings: Ints, signatures: Sequence[int], corrected: Collection[int]
) -> Ints:
    """A chain has one spelling, unless the file changes it to the side that the music takes there.

    F♯ may be tied to G♭ at a change of key. A corrected chain is spelled as the user said.
    """
    notes, own = score.notes, score.spellings
    if own is None:
        return spellings
    kept = spellings.copy()
    struck = notes.struck
    renamed = np.flatnonzero(own != own[notes.struck_row]).tolist()
    for first, name in dict.fromkeys((int(notes.struck_row[row]), own[row]) for row in renamed):
        if first in corrected:
            continue
        rows = np.flatnonzero((notes.struck_row == first) & (own == name))
        start, measure = notes.onset[rows[0]], notes.measure[rows[0]]
        end = start + max(notes.duration[rows].sum(), _FOLLOWING_QUARTERS)
        following = spellings[struck & (notes.onset >= start) & (notes.onset <= end)]
        middles = [following.mean()] if len(following) else []
        if not middles or signatures[measure] != signatures[notes.measure[first]]:
            middles.append(signatures[measure] + _MIDDLE)
        if any(abs(name - middle) < abs(spellings[first] - middle) for middle in middles):
            kept[rows] = name
    return kept


@dataclass(frozen=True)
class ExportContents:
    """A score with its analysis, and the choices of what to write. The rest is found on demand."""

    score: Score
    analysis: Analysis
    measures: range
    undecided: Undecided = "estimate"
    given_comparison: Comparison | None = None
    annotate: bool = False
    naming: Naming = "auto"
    numerals: bool = False

    @cached_property
    def spelled(self) -> Spelled:
        return _spelled(self.score, self.analysis, self.undecided)

    @cached_property
    def outcome(self) -> Outcome:
        return _with_keys(self.spelled, self.analysis)

    @cached_property
    def comparison(self) -> Comparison | None:
        return self.given_comparison or compare(self.score, self.analysis)

    @cached_property
    def harmony(self) -> Harmony:
        """Named after the spellings that are written."""
        return self.analysis.harmony_of(self.spelled.spellings)

    @cached_property
    def chords(self) -> list[Chord]:
        """The harmony's, as they are written under the music: none stands under silence."""
        notes, chords = self.score.notes, self.harmony.chords
        heard = []
        for chord, onset in zip(chords, heard_onsets(notes, chords), strict=True):
            if onset == chord.onset:
                heard.append(chord)
            elif onset is not None:
                measure = int(notes.measures.at(np.array([onset]))[0])
                heard.append(replace(chord, onset=onset, measure=measure))
        return heard


def heard_onsets(notes: NoteTable, chords: Sequence[Chord]) -> list[float | None]:
    """Each chord's onset if a note sounds then, or else that of its first note, if it has one."""
    onsets = [*notes.onset.tolist(), inf]
    ends = [-inf, *np.maximum.accumulate(notes.onset + notes.duration).tolist()]
    heard: list[float | None] = []
    for chord in chords:
        later = bisect_right(onsets, chord.onset + SLACK)
        if ends[later] > chord.onset + SLACK:
            heard.append(chord.onset)
        else:
            heard.append(onsets[later] if onsets[later] < chord.end - SLACK else None)
    return heard
