"""Find where the eighths are swung, and move them to the straight places where they are written."""

from bisect import bisect_left
from collections import defaultdict
from typing import NamedTuple

from spellwright.transcription.music import EIGHTH, QUARTER, MidiNote, Precision, median
from spellwright.transcription.timing.metre import MeasureMap, plain
from spellwright.transcription.timing.rhythm import Quantiser

# Places in a beat, as shares of it.
_ON_BEAT = 0.15
"""A note this near a beat belongs to it."""
_EARLIEST, _LATEST = 0.44, 0.82
"""A beat's only inner note is its off-beat, straight or swung, if it lies between these."""
_GRACE = 0.115
"""A note this little ahead of the off-beat is its grace note."""
_LEAST_SWING = 0.02
"""Less is not heard, and a player must also exceed the scatter of the off-beats."""
_DOTTED = 0.75
_NEAR = 0.06
"""Off-beats this close to the usual one are swung alike."""

_LEAST_BEATS = 3
"""Fewer swung beats make no habit, even in a piece that has nothing else."""
_TRIPLET_WEIGHT = 2
"""Long-short pairs among more than half as many full triplets are triplets themselves."""
_CHANGE_COST = 12
"""In beats of evidence. A few odd measures do not change the feel."""
_SWUNG_SHARE = 0.2
"""Of all divided beats. With less, the long-short pairs are a figure in straight music."""
_SIMPLER_BY = 1.0
"""A busy beat is swung only if that saves this much of its grid's cost."""


class Swing(NamedTuple):
    """Which measures are swung, and how much."""

    ratio: float
    """The share of the beat that its first eighth takes."""
    swung: list[bool]
    """For each measure."""

    def marks(self) -> dict[int, str]:
        """The words over the score, by the index of their measure."""
        pairs = enumerate(zip([False, *self.swung], self.swung, strict=False))
        return {at: "Swing" if now else "Straight" for at, (was, now) in pairs if now != was}


def find_swing(
    staves: list[tuple[list[MidiNote], Precision]], measures: MeasureMap, asked: bool
) -> Swing | None:
    """`asked` says that the user hears swing, even in dotted rhythms or among triplets."""
    beats = [
        (beat, places, precision)
        for notes, precision in staves
        for beat, places in _divided_beats(notes, measures)
    ]
    lone = [(beat, at[0], p) for beat, at, p in beats if len(at) == 1 and _is_off_beat(at[0])]
    ratio = _ratio([(place, precision) for _, place, precision in lone], asked)
    if ratio is None:
        return None
    if asked:
        return Swing(ratio, [_can_swing(measure.metre) for measure in measures])
    votes = [0] * len(measures)
    for beat, places, _ in beats:
        votes[measures.index_at(beat)] += _vote(places, ratio)
    swung = _sections(votes)
    count = sum(swung[measures.index_at(beat)] and abs(at - ratio) < _NEAR for beat, at, _ in lone)
    if count < max(_LEAST_BEATS, _SWUNG_SHARE * len(beats)):
        return None
    return Swing(ratio, [on and _can_swing(m.metre) for on, m in zip(swung, measures, strict=True)])


def straighten(
    notes: list[MidiNote], swing: Swing, measures: MeasureMap, quantiser: Quantiser
) -> None:
    """Move a staff's swung eighths. Its triplets and even sixteenths stay where they are."""
    by_beat = _by_beat(notes, measures)
    off_beats = {
        beat: _off_beat(onsets, by_beat.get(beat + QUARTER, []), swing.ratio, quantiser)
        for beat, onsets in by_beat.items()
    }

    def moved(time: int) -> int:
        index = measures.index_at(time)
        if not swing.swung[index]:
            return time
        beat = time - (time - measures[index].end) % QUARTER
        middle = off_beats.get(beat, round(swing.ratio * QUARTER))
        return max(0, beat + _warped(time - beat, middle))  # A pickup may start in mid-beat.

    for note in notes:
        note.start, note.end = moved(note.start), moved(note.end)


def _can_swing(metre: tuple[int, int]) -> bool:
    return metre[1] <= 4


def _by_beat(notes: list[MidiNote], measures: MeasureMap) -> dict[int, list[int]]:
    """The onsets of each beat, in order and counted from its start.

    Beats are counted back from the next barline, which suits a pickup too.
    """
    onsets: dict[int, list[int]] = defaultdict(list)
    times = sorted({note.start for note in notes})
    first = 0
    while first < len(times):
        measure = measures.at(times[first])
        stop = max(bisect_left(times, measure.end, first), first + 1)
        for time in times[first:stop] if _can_swing(measure.metre) else ():
            within = (time - measure.end) % QUARTER
            onsets[time - within].append(within)
        first = stop
    return onsets


def _divided_beats(notes: list[MidiNote], measures: MeasureMap) -> list[tuple[int, list[float]]]:
    """Each with its inner places, less the lag that the staff has on the beats as well."""
    by_beat = _by_beat(notes, measures)
    offsets = [(at + EIGHTH) % QUARTER - EIGHTH for onsets in by_beat.values() for at in onsets]
    lag = median([at / QUARTER for at in offsets if abs(at) < _ON_BEAT * QUARTER] or [0])
    inner = ((beat, _inner(onsets)) for beat, onsets in by_beat.items())
    return [(max(0, beat), [place - lag for place in places]) for beat, places in inner if places]


def _inner(onsets: list[int]) -> list[float]:
    places = [place for at in onsets if _ON_BEAT < (place := at / QUARTER) < 1 - _ON_BEAT]
    return places[1:] if len(places) == 2 and places[1] - places[0] < _GRACE else places


def _is_off_beat(place: float) -> bool:
    return _EARLIEST < place < _LATEST


def _ratio(off_beats: list[tuple[float, Precision]], asked: bool) -> float | None:
    """The usual place of the late off-beats, unless they are straight or dotted but for chance."""
    late = [
        place
        for place, precision in off_beats
        if place > 0.5 + _LEAST_SWING
        and (asked or not precision.exact or abs(place - _DOTTED) > _LEAST_SWING / 2)
    ]
    if not late:
        return 2 / 3 if asked else None
    # The late half of a player's straight eighths is no swing, so take in their neighbours.
    middle = median(late)
    played = [place for place, precision in off_beats if not precision.exact]
    near = [place for place in played if abs(place - middle) < 2 * _NEAR]
    if asked or len(near) < len(late) / 2:
        return middle
    ratio = median(near)
    scatter = median(abs(place - ratio) for place in near)
    straight = ratio - 0.5 <= max(_LEAST_SWING, 2 * scatter)
    return None if straight or abs(ratio - _DOTTED) <= max(scatter, _LEAST_SWING / 2) else ratio


def _vote(places: list[float], ratio: float) -> int:
    """What one beat of one staff says for swing, or against it."""
    if len(places) == 1 and _is_off_beat(place := places[0]):
        return 1 if abs(place - ratio) < min(abs(place - 0.5), abs(place - _DOTTED)) else -1
    return -_TRIPLET_WEIGHT if abs(places[0] - 1 / 3) < _NEAR else 0


def _sections(votes: list[int]) -> list[bool]:
    """The swung measures that agree best with the votes.

    With two states the Viterbi algorithm needs only their difference, and so no `networks.chain`.
    """
    leads, lead = [], 0
    for vote in votes:
        # By how much the best path that ends in swing beats the best that does not.
        lead = max(-_CHANGE_COST, min(_CHANGE_COST, lead)) + vote
        leads.append(lead)
    swung, state = [], lead > 0
    for lead in reversed(leads):
        state = lead > 0 if abs(lead) > _CHANGE_COST else state
        swung.append(state)
    return swung[::-1]


def _off_beat(onsets: list[int], following: list[int], ratio: float, quantiser: Quantiser) -> int:
    """The time in a beat that is written as its middle."""
    places = _inner(onsets)
    if not places:
        return round(ratio * QUARTER)
    place = min(places, key=lambda place: abs(place - ratio))
    swung = round(place * QUARTER)
    reach = _NEAR if quantiser.precision.exact else 2 * _NEAR
    if not _is_off_beat(place) or abs(place - ratio) > reach:
        return EIGHTH
    if len(places) == 1:
        # The middle note of a quarter-note triplet is followed by one at a third of a beat.
        in_triplet = bool(following) and abs(following[0] / QUARTER - 1 / 3) < _NEAR
        return EIGHTH if in_triplet else swung
    as_played, as_swung = (
        quantiser.fit(plain(QUARTER), tuple([_warped(at, middle) for at in onsets]), False).cost
        for middle in (EIGHTH, swung)
    )
    return swung if as_swung + _SIMPLER_BY < as_played else EIGHTH


def _warped(time: int, middle: int) -> int:
    if time > (1 - _ON_BEAT) * QUARTER:
        return time  # Stretching would make an early note earlier still.
    if time <= middle:
        return time * EIGHTH // middle
    return EIGHTH + (time - middle) * EIGHTH // (QUARTER - middle)
