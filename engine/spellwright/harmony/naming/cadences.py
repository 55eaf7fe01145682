"""Where phrases end, and the cadences that close them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spellwright.harmony.naming.functions import DOMINANTS, LEADING_CHORDS
from spellwright.model.harmony import Cadence, CadenceKind, Chord
from spellwright.model.notes import SLACK, Bools, Floats, Ints, NoteTable, stretch_at
from spellwright.music.lines import lines_of
from spellwright.music.metre import STRONG_BEAT, places_in_measure
from spellwright.networks.harmony_network import AUTHENTIC, CLOSES, HALF, OTHER_CLOSE
from spellwright.theory import pitch
from spellwright.theory.chords import MEMBERS, Quality
from spellwright.theory.keys import Key
from spellwright.theory.scales import LEADING_NOTE

_MEASURES_A_FERMATA = 5
"""With a fermata this often, as in a chorale, the fermatas alone mark the phrases."""
_LONG = 2
"""A halt lasts this many beats, and this many times as long as the usual time between onsets."""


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


def marked_ends(notes: NoteTable, onsets: Floats) -> list[bool]:
    """For each chord's onset: whether a fermata, a double bar, a repeat sign or the end follows."""
    measures, found = notes.measures, np.zeros(len(onsets), np.bool_)
    struck = notes.onset[notes.struck]
    barlines = measures.onset[[m for m in (*measures.double_bars, *measures.repeats) if m > 0]]
    last_before = np.searchsorted(np.sort(struck), np.append(barlines, np.inf) - SLACK) - 1
    found[stretch_at(onsets, np.sort(struck)[last_before[last_before >= 0]])] = True
    if notes.fermatas:
        # The chord under a fermata is the one on which all voices have arrived.
        held = np.isin(notes.onset, notes.fermatas) & ~notes.grace
        release = np.zeros(len(notes.fermatas))
        which = np.searchsorted(notes.fermatas, notes.onset[held])
        np.maximum.at(release, which, (notes.onset + notes.duration)[held])
        found[stretch_at(onsets, release[release > 0] - 10 * SLACK)] = True
    return list(found.tolist())


_SHORTEST_PHRASE = 2
"""In measures, from one cadence to the next, unless the score marks both."""
_FIRST_PHRASE = 1.5
"""No unmarked cadence comes sooner than this many measures into a piece."""
_STANDING = 1
"""In measures. A bass that leaves the dominant for no longer still stands on it."""
_HEARD = np.where(np.array(CLOSES) == HALF, 0.25, 0.35)
"""By close: the chance from which it is named, if the chords bear it out. The network is less sure
of half cadences."""
CLOSE_OF: dict[CadenceKind, int] = {
    "perfect authentic": AUTHENTIC,
    "imperfect authentic": AUTHENTIC,
    "half": HALF,
    "phrygian": HALF,
    "deceptive": OTHER_CLOSE,
    "plagal": OTHER_CLOSE,
}
_RAISED: dict[Quality, Quality] = {"minor": "major", "minor seventh": "dominant seventh"}
_TRIADS = ("major", "minor")
_SUBDOMINANT, _SUBMEDIANTS, _PHRYGIAN_BASS = 11, (3, 8), 8
"""Fifths above the tonic, modulo 12."""


def cadences_of(
    notes: NoteTable, chords: Sequence[Chord], marked: Sequence[bool], closes: Floats, tune: Ints
) -> tuple[Cadence, ...]:
    """The network says where phrases end, and the chords as they are named say how.

    `marked` and `closes` are by chord, as from `marked_ends` and in `Progression`.
    """
    arrivals = [at for at in range(1, len(chords)) if not _goes_on(chords[at - 1], chords[at])]
    halts = _halts(notes, chords)
    closes = np.maximum(closes / _HEARD, halts[:, None])  # From 1 up, a close is heard.
    heard = np.maximum.reduceat(closes, arrivals) * (not marked_by_fermatas(notes))
    first_close = _FIRST_PHRASE * notes.measures.full_length[0]
    found: list[tuple[tuple[bool, float], Cadence]] = []
    half, stopped = None, False  # Of the last cadence: its chord, if it is a half cadence.
    for at, beyond, chances in zip(
        arrivals, [*arrivals[1:], len(chords)], heard.tolist(), strict=False
    ):
        certain, before, last = any(marked[at:beyond]), chords[at - 1], chords[at]
        if not certain and (max(chances[1:]) < 1 or last.onset < first_close):
            continue
        if last.inversion == 2 and at + 1 < beyond:
            last = chords[at + 1]  # The bass comes late.
        top = _top(notes, tune, last)
        # A phrase that ends on the pivot to the next key closes in its own, and V7/V–V may
        # close in the dominant.
        keys = (before.key if last.pivot else None, last.key, before.tonicized)
        ways = [
            way for key in keys if key and (way := cadence_between(before, last, key, top, certain))
        ]
        if not ways:
            continue
        kind, key = max(ways, key=lambda way: chances[CLOSE_OF[way[0]]])
        chance, is_half = chances[CLOSE_OF[kind]], CLOSE_OF[kind] == HALF
        if not certain and chance < 1:
            continue
        stops = certain or halts[at]
        # Between two full stops lies a phrase, however little it leaves the dominant.
        if is_half and half and not (stops and stopped) and _one_dominant(notes, chords, half, at):
            continue
        half, stopped = at if is_half else None, stops
        found.append(((certain, chance), Cadence(last.onset, last.measure, kind, key)))
    return _spaced(found)


def _one_dominant(notes: NoteTable, chords: Sequence[Chord], first: int, last: int) -> bool:
    """Whether the music only stands on the dominant, from one of these chords to the other."""
    root, measure = chords[first].root, notes.measures.full_length[chords[first].measure]
    away = sum(each.end - each.onset for each in chords[first:last] if (each.bass - root) % 12)
    return (chords[last].root - root) % 12 == 0 and bool(away < _STANDING * measure + SLACK)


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
    closes = np.zeros((len(chords), len(CLOSES)))
    found = []
    for cadence in cadences_of(notes, raised, marked_ends(notes, onsets), closes, tune):
        last = int(onsets.searchsorted(cadence.onset))
        dominant = last - (cadence.kind not in ("half", "phrygian"))
        # After its own leading note it is rather the tonic of another key.
        own_key = dominant == last and chords[last].root + LEADING_NOTE in chords[last - 1].members
        if dominant in lacking and cadence.key == chords[dominant].key and not own_key:
            found.append(dominant)
    return found


def _halts(notes: NoteTable, chords: Sequence[Chord]) -> Bools:
    """Whether all voices stop on each chord, as phrases end in an exercise.

    The network has learned its half cadences from keyboard music, and misses these.
    """
    onsets, struck = (
        np.array([chord.onset for chord in chords]),
        np.unique(notes.onset[notes.struck]),
    )
    lasts = np.append(struck, np.inf)[struck.searchsorted(onsets + SLACK)] - onsets
    beat = notes.measures.beat_length[[chord.measure for chord in chords]]
    usual = np.median(np.diff(struck)) if len(struck) > 1 else 0
    strong = np.array(places_in_measure(notes, onsets)) <= STRONG_BEAT
    return np.asarray(strong & (lasts > _LONG * np.maximum(beat, usual) - SLACK))


def _goes_on(before: Chord, chord: Chord) -> bool:
    """Whether it is the same harmony, in another position or with its seventh."""
    same_third = MEMBERS[before.quality][1] == MEMBERS[chord.quality][1]
    return (before.root - chord.root) % 12 == 0 and same_third and chord.numeral != "Cad64"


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
    elif degree == 1 and last.inversion == 0 and last.quality in DOMINANTS:
        falls = (before.bass - key.tonic) % 12 == _PHRYGIAN_BASS and key.mode == "minor"
        return "phrygian" if falls and came_from == _SUBDOMINANT else "half", key
    submediant = (last.bass - key.tonic) % 12 in _SUBMEDIANTS and last.inversion < 2
    if from_dominant and before.inversion == 0 and last.quality in _TRIADS and submediant:
        return "deceptive", key
    return None


def _spaced(found: list[tuple[tuple[bool, float], Cadence]]) -> tuple[Cadence, ...]:
    """Of cadences too close together the likeliest stays, and of equals the later."""
    kept: list[Cadence] = []
    taken: set[int] = set()
    for (marked, _), cadence in sorted(found, reverse=True, key=lambda f: (f[0], f[1].onset)):
        if marked or cadence.measure not in taken:
            kept.append(cadence)
            reach = _SHORTEST_PHRASE - 1
            taken.update(range(cadence.measure - reach, cadence.measure + reach + 1))
    return tuple(sorted(kept, key=lambda cadence: cadence.onset))
