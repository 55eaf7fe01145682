"""Where phrases end, and the cadences that close them."""

from collections.abc import Sequence
from dataclasses import replace
from enum import IntEnum

import numpy as np

from spellwright.harmony.naming.functions import DOMINANTS, LEADING_CHORDS
from spellwright.model.harmony import Cadence, CadenceKind, Chord
from spellwright.model.notes import SLACK, Floats, Ints, NoteTable, stretch_at
from spellwright.music.lines import lines_of
from spellwright.music.metre import BEAT, DOWNBEAT, STRONG_BEAT, places_in_measure
from spellwright.theory import pitch
from spellwright.theory.chords import MEMBERS, Quality
from spellwright.theory.keys import Key
from spellwright.theory.scales import LEADING_NOTE

_MEASURES_A_FERMATA = 5
"""With a fermata this often, as in a chorale, the fermatas alone mark the phrases."""
_LONG = 2
"""A long note with its rest lasts this many beats, and this many times the tune's usual note."""


class Pause(IntEnum):
    """How plainly a phrase ends on a chord."""

    NONE = 0
    LIKELY = 1
    """The tune has a long note or a rest."""
    CERTAIN = 2
    """A fermata, a double bar, a repeat sign or the end."""


def marked_by_fermatas(notes: NoteTable) -> bool:
    count = len(notes.fermatas)
    return count > 1 and count * _MEASURES_A_FERMATA >= len(notes.measures)


def tune_of(notes: NoteTable) -> Ints:
    """The rows of the top line: at each onset of the first staff, its highest note."""
    rows = np.flatnonzero((notes.staff == notes.staff.min()) & ~notes.grace)
    if not len(rows):
        return rows
    rows = rows[np.append(np.diff(notes.onset[rows]) != 0, True)]
    midi, release = notes.midi.tolist(), lines_of(notes).release
    tune: list[int] = []
    for row, onset in zip(rows.tolist(), notes.onset[rows].tolist(), strict=True):
        covered = tune and release[tune[-1]] > onset + SLACK and midi[tune[-1]] >= midi[row]
        if not covered:
            tune.append(row)
    return np.array(tune, dtype=np.int64)


def pauses(notes: NoteTable, onsets: Floats, tune: Ints) -> list[Pause]:
    """For each chord, given their onsets."""
    measures = notes.measures
    found = np.zeros(len(onsets), dtype=np.int64)

    def mark(times: Floats, pause: Pause) -> None:
        found[stretch_at(onsets, times)] = pause

    if len(tune) > 1 and not marked_by_fermatas(notes):
        lines, start = lines_of(notes), notes.onset[tune]
        until_next = np.diff(start)
        silence = start[1:] - np.array(lines.release)[tune[:-1]]
        beat = measures.beat_length[notes.measure[tune[:-1]]]
        measure = measures.full_length[notes.measure[tune[:-1]]]
        place = np.array(lines.place)[tune[:-1]]
        long = until_next > np.minimum(_LONG * beat, 0.75 * measure) - SLACK
        long &= until_next > _LONG * np.median(until_next) - SLACK
        # A long note straight after a rest begins a phrase.
        long[1:] &= (silence[:-1] < beat[1:] - SLACK) | (silence[1:] > SLACK)
        breath = (silence > beat / 2 - SLACK) & (until_next > 1.5 * beat - SLACK)
        ends = (long & (place <= STRONG_BEAT)) | (breath & (place <= BEAT)) | (silence > beat)
        mark(start[:-1][ends], Pause.LIKELY)

    struck = notes.onset[notes.struck]
    barlines = measures.onset[[m for m in (*measures.double_bars, *measures.repeats) if m > 0]]
    last_before = np.searchsorted(np.sort(struck), np.append(barlines, np.inf) - SLACK) - 1
    mark(np.sort(struck)[last_before[last_before >= 0]], Pause.CERTAIN)
    if notes.fermatas:
        # The chord under a fermata is the one on which all voices have arrived.
        held = np.isin(notes.onset, notes.fermatas) & ~notes.grace
        release = np.zeros(len(notes.fermatas))
        which = np.searchsorted(notes.fermatas, notes.onset[held])
        np.maximum.at(release, which, (notes.onset + notes.duration)[held])
        mark(release[release > 0] - 10 * SLACK, Pause.CERTAIN)
    return [Pause(each) for each in found.tolist()]


_SHORTEST_PHRASE = 2
"""In measures, from one cadence to the next, unless the score marks both."""
_FIRST_PHRASE = 1.5
"""No unmarked cadence comes sooner than this many measures into a piece."""
_RAISED: dict[Quality, Quality] = {"minor": "major", "minor seventh": "dominant seventh"}
_TRIADS = ("major", "minor")
_SUBDOMINANT, _SUBMEDIANTS, _PHRYGIAN_BASS = 11, (3, 8), 8
"""Fifths above the tonic, modulo 12."""


def cadences_of(
    notes: NoteTable, chords: Sequence[Chord], pauses: Sequence[Pause], tune: Ints
) -> tuple[Cadence, ...]:
    onsets = np.array([chord.onset for chord in chords])
    places, only_marked = places_in_measure(notes, onsets), marked_by_fermatas(notes)
    arrivals = [at for at in range(1, len(chords)) if not _goes_on(chords[at - 1], chords[at])]
    first_close = _FIRST_PHRASE * notes.measures.full_length[0]
    found: list[tuple[tuple[bool, bool, Pause], Cadence]] = []
    for at, beyond in zip(arrivals, [*arrivals[1:], len(chords)], strict=False):
        pause, last = max(pauses[at:beyond]), chords[at]
        after_six_four = chords[at - 1].numeral == "Cad64"
        prepared = not only_marked and places[at] == DOWNBEAT and _is_prepared(chords, at)
        if pause is Pause.NONE and (not prepared or _follows_a_rest(notes, last)):
            continue
        if pause is Pause.LIKELY and places[at] > STRONG_BEAT and not after_six_four:
            continue
        if pause is not Pause.CERTAIN and last.onset < first_close:
            continue
        before, top, certain = chords[at - 1], _top(notes, tune, last), pause is Pause.CERTAIN
        # A phrase that ends on the pivot to the next key closes in its own.
        keys = (before.key, last.key) if last.pivot else (last.key,)
        close = next(
            filter(None, (cadence_between(before, last, key, top, certain) for key in keys)), None
        )
        if close and close[0] == "imperfect authentic" and not certain and found:
            half = found[-1][1]
            rested = half.kind == "half" and last.measure - half.measure >= _SHORTEST_PHRASE
            if rested and half.onset == chords[arrivals[arrivals.index(at) - 1]].onset:
                continue  # The next phrase begins on the tonic.
        if close and (pause or close[0] == "perfect authentic"):
            rank = (pause is Pause.CERTAIN, close[0] == "perfect authentic", pause)
            found.append((rank, Cadence(last.onset, last.measure, *close)))
    return _spaced(found)


def minor_dominants(notes: NoteTable, chords: Sequence[Chord]) -> list[int]:
    """The chords that would be the dominant of a cadence, if only their third were major.

    Each is in root position in a minor key, where a phrase is marked to end or all voices rest.
    """
    lacking = {
        at: replace(chord, quality=_RAISED[chord.quality])
        for at, chord in enumerate(chords)
        if chord.quality in _RAISED
        and chord.key == Key(chord.root - 1, "minor")
        and chord.inversion == 0
    }
    if not lacking:
        return []
    raised = [lacking.get(at, chord) for at, chord in enumerate(chords)]
    onsets, tune = np.array([chord.onset for chord in chords]), tune_of(notes)
    ends, found = pauses(notes, onsets, tune), []
    for cadence in cadences_of(notes, raised, ends, tune):
        last = int(onsets.searchsorted(cadence.onset))
        dominant = last - (cadence.kind not in ("half", "phrygian"))
        # After its own leading note it is rather the tonic of another key.
        own_key = dominant == last and chords[last].root + LEADING_NOTE in chords[last - 1].members
        struck = notes.onset[notes.onset > cadence.onset + SLACK][:1]
        held = cadence.onset + _LONG * notes.measures.beat_length[cadence.measure] - SLACK
        if (
            dominant in lacking
            and (ends[last] is Pause.CERTAIN or (struck > held).all())
            and cadence.key == chords[dominant].key
            and not own_key
        ):
            found.append(dominant)
    return found


def _goes_on(before: Chord, chord: Chord) -> bool:
    """Whether it is the same harmony, in another position or with its seventh."""
    same_third = MEMBERS[before.quality][1] == MEMBERS[chord.quality][1]
    return (before.root - chord.root) % 12 == 0 and same_third and chord.numeral != "Cad64"


def _is_prepared(chords: Sequence[Chord], at: int) -> bool:
    """Whether a cadential six-four or ii6 leads to the chord before. That needs no pause."""
    start = at - 1
    while start > 0 and _goes_on(chords[start - 1], chords[start]):
        start -= 1
    leads = ("Cad64", "ii6", "ii65", "ii°6", "iiø65", "N6")
    return start > 0 and chords[start - 1].numeral in leads and chords[start].inversion == 0


def _follows_a_rest(notes: NoteTable, chord: Chord) -> bool:
    """Whether all voices breathe before it. If the music then runs on, it opens a phrase."""
    ends = (notes.onset + notes.duration)[notes.onset < chord.onset - SLACK]
    breath = notes.measures.beat_length[chord.measure] / 2
    return bool(ends.max(initial=0) < chord.onset - breath + SLACK)


def _top(notes: NoteTable, tune: Ints, chord: Chord) -> int | None:
    """The pitch class on which the tune comes to rest in a chord."""
    classes = {pitch.pitch_class(member) for member in chord.members}
    first, last = np.searchsorted(notes.onset[tune], [chord.onset + SLACK, chord.end - SLACK])
    rows = tune[max(first - 1, 0) : last]
    rows = rows[(notes.onset + notes.duration)[rows] > chord.onset + SLACK] if len(rows) else rows
    if not len(rows):
        rows = np.flatnonzero(np.abs(notes.onset - chord.onset) < SLACK)[::-1]
    return next((each for each in (notes.midi[rows] % 12).tolist() if each in classes), None)


def cadence_between(
    before: Chord, last: Chord, key: Key, top: int | None, certain: bool
) -> tuple[CadenceKind, Key] | None:
    """Inverted and plagal closes count only where the phrase certainly ends."""
    if before.tonicized and (last.root - before.tonicized.tonic) % 12 == 0 and certain:
        dominant = (last.root - key.tonic) % 12 == 1 and last.quality in DOMINANTS
        key = key if dominant else before.tonicized
    degree, came_from = (last.root - key.tonic) % 12, (before.root - key.tonic) % 12
    from_dominant = came_from == 1 and before.quality in DOMINANTS
    rooted = before.inversion == last.inversion == 0
    if degree == 0 and last.quality in _TRIADS and last.inversion < 2:
        if from_dominant and rooted:
            on_tonic = top == pitch.pitch_class(key.tonic)
            return "perfect authentic" if on_tonic else "imperfect authentic", key
        if certain and (from_dominant or (came_from == 5 and before.quality in LEADING_CHORDS)):
            return "imperfect authentic", key
        if certain and came_from == _SUBDOMINANT and last.inversion == 0:
            return "plagal", key
    elif degree == 1 and last.inversion == 0 and last.quality in DOMINANTS[: 1 + certain]:
        falls = (before.bass - key.tonic) % 12 == _PHRYGIAN_BASS and key.mode == "minor"
        return "phrygian" if falls and came_from == _SUBDOMINANT else "half", key
    submediant = (last.bass - key.tonic) % 12 in _SUBMEDIANTS and last.inversion < 2
    if from_dominant and before.inversion == 0 and last.quality in _TRIADS and submediant:
        return "deceptive", key
    return None


def _spaced(found: list[tuple[tuple[bool, bool, Pause], Cadence]]) -> tuple[Cadence, ...]:
    """Of cadences too close together the plainest stays, and of equals the later."""
    kept: list[Cadence] = []
    taken: set[int] = set()
    for (marked, _, _), cadence in sorted(found, reverse=True, key=lambda f: (f[0], f[1].onset)):
        if marked or cadence.measure not in taken:
            kept.append(cadence)
            reach = _SHORTEST_PHRASE - 1
            taken.update(range(cadence.measure - reach, cadence.measure + reach + 1))
    return tuple(sorted(kept, key=lambda cadence: cadence.onset))
