"""Share the notes of one keyboard track between two hands.

At each onset the lower notes go to the left hand and the rest to the right. A beam search finds
the divisions at which the hands stretch, leap and stray from their own side the least.
"""

from typing import NamedTuple

from spellwright.theory.pitch import MIDDLE_C
from spellwright.transcription.music import QUARTER, MidiNote, by_onset
from spellwright.transcription.voices.chords import left_ringing

REACH = 12
"""Any hand spans an octave."""
_FULL_HAND, _EASY_CHORD = 6, 3
"""Notes at once. The thumb can take two."""
OVERLAP = QUARTER // 6
"""Notes that overlap or part by less than this are legato."""
_PATHS_KEPT = 6
"""The width of the search, which its time grows with."""

# Costs, for each semitone unless they say otherwise. What a hand cannot do costs the most.
_SPAN_COST, _BEYOND_REACH_COST = 0.1, 2.0
_THICK_CHORD_COST = 0.5
"""For each note beyond an easy chord."""
_HOLDING_COST, _HELD_STRETCH_COST, _LETTING_GO_COST = 1.3, 0.8, 6.0
"""For playing while notes are held, and for reaching from them, until the pedal would take them."""
_LONG_HOLD = 1.4
"""Holding costs for each quarter that is left of it, up to this many."""
_SAME_KEY_COST, _RECENT_KEYS = 0.5, 4
"""For taking a key that is among the last few of the other hand."""
_MOVE_COST, _LEAP_COST, _EASY_LEAP = 0.1, 0.25, 7
"""A fifth lies under the fingers, and a wider leap moves the arm."""
_WRONG_SIDE_COST = 0.04
"""Slight, since both hands often play on one side of middle C."""
_CRAMPED_COST, _LEAST_DISTANCE = 0.3, 5
"""Hands that are less than a fourth apart are in each other's way."""
_HANDOVER_COST, _HANDOVER_RELIEF = 1.6, 0.15
"""For passing a legato line to the other hand, less the relief for each semitone of its step."""
_BROKEN_RUN_COST = 1.2
"""For leaving a hand out at the next note of its even run."""
_FOUR_PART_SHARE, _THIRD_PART_COST, _FOUR_PART_REACH = 0.55, 3.0, 19
"""Where this share of the onsets sounds four notes, as in a hymn, each staff has two of them."""
_HOME = 10
"""How far from middle C each hand starts."""
_MEMORY = 0.5
"""The weight of a hand's last place in its new one, so that one far note does not move it."""


class _Hand(NamedTuple):
    place: float
    """The pitch around which it has lately played."""
    time: int
    held: tuple[MidiNote, ...]
    recent: tuple[int, ...] = ()
    step: int = 0
    """The time between its last two onsets."""


class _Division(NamedTuple):
    cost: float
    left: _Hand
    right: _Hand
    cut: int
    before: "_Division | None"


def split_hands(notes: list[MidiNote]) -> list[list[MidiNote]]:
    """The right hand's notes, and the left's.

    >>> hands = split_hands([MidiNote(0, QUARTER, pitch) for pitch in (43, 55, 62, 65, 71)])
    >>> [[note.pitch for note in hand] for hand in hands]
    [[62, 65, 71], [43, 55]]
    """
    groups = by_onset(notes)
    ringing, four_parts = left_ringing(notes), _is_in_four_parts(groups)
    long_ago = groups[0][0].start - 8 * QUARTER
    paths = [
        _Division(
            0, _Hand(MIDDLE_C - _HOME, long_ago, ()), _Hand(MIDDLE_C + _HOME, long_ago, ()), 0, None
        )
    ]
    for group in groups:
        best: dict[tuple[int, int], _Division] = {}
        for path in paths:
            for cut in _cuts(len(group)):
                left_cost, left = _play(path.left, group[:cut], -1, ringing, four_parts)
                right_cost, right = _play(path.right, group[cut:], 1, ringing, four_parts)
                cramped = _CRAMPED_COST * max(0.0, _LEAST_DISTANCE - (right.place - left.place))
                cost = path.cost + left_cost + right_cost + cramped
                cost += _handover(path, group, cut)
                cost += _SAME_KEY_COST * _swapped_keys(path, group, cut)
                if cut in (0, len(group)):
                    cost += _broken_run(path.right if cut else path.left, group[0].start)
                key = round(left.place), round(right.place)
                if key not in best or cost < best[key].cost:
                    best[key] = _Division(cost, left, right, cut, path)
        paths = sorted(best.values(), key=lambda path: path.cost)[:_PATHS_KEPT]
    hands: list[list[MidiNote]] = [[], []]
    last = paths[0]
    for group in reversed(groups):
        hands[0] += group[last.cut :]
        hands[1] += group[: last.cut]
        last = last.before or last
    return hands


def _is_in_four_parts(groups: list[list[MidiNote]]) -> bool:
    sounding: list[MidiNote] = []
    counts = []
    for group in groups:
        sounding = [
            note for note in sounding[-_FULL_HAND:] if note.end - group[0].start > 2 * OVERLAP
        ] + group
        counts.append(len(sounding))
    in_chords = sum(len(group) > 2 for group in groups) > len(groups) / 2
    return in_chords and counts.count(4) > _FOUR_PART_SHARE * len(groups)


def _swapped_keys(path: _Division, group: list[MidiNote], cut: int) -> int:
    return sum(
        [
            note.pitch in (path.right if at < cut else path.left).recent
            for at, note in enumerate(group)
        ]
    )


def _broken_run(idle: _Hand, time: int) -> float:
    due = (
        0 < idle.step <= QUARTER / 2 + OVERLAP and abs(time - idle.time - idle.step) < idle.step / 3
    )
    return _BROKEN_RUN_COST * due


def _handover(path: _Division, group: list[MidiNote], cut: int) -> float:
    """The cost of passing a legato line to the other hand: the closer the notes, the more."""
    taker, giver = (path.left, path.right) if cut else (path.right, path.left)
    if len(group) > 1 or not giver.held or giver.time <= taker.time:
        return 0.0
    last, note = giver.held[-1], group[0]
    if abs(last.end - note.start) > OVERLAP:
        return 0.0
    return max(0.0, _HANDOVER_COST - _HANDOVER_RELIEF * abs(last.pitch - note.pitch))


def _cuts(count: int) -> range:
    """No hand takes more than six notes, unless the chord has more than twelve."""
    most = max(_FULL_HAND, (count + 1) // 2)
    return range(max(0, count - most), min(count, most) + 1)


def _play(
    hand: _Hand, notes: list[MidiNote], side: int, ringing: set[MidiNote], four_parts: bool
) -> tuple[float, _Hand]:
    """The cost of giving notes to the left (`side` -1) or right hand (1), and its new state."""
    if not notes:
        return 0.0, hand
    start, low, high = notes[0].start, notes[0].pitch, notes[-1].pitch
    centre = (low + high) / 2
    held = [note for note in hand.held if note.end - start > OVERLAP]
    reach = _FOUR_PART_REACH if four_parts and side < 0 else REACH
    cost = _BEYOND_REACH_COST * max(0, high - low - reach) + _SPAN_COST * (high - low)
    if four_parts:
        cost += _THIRD_PART_COST * max(0, len(held) + len(notes) - 2)
    cost += _THICK_CHORD_COST * max(0, len(notes) - _EASY_CHORD)
    # A hand that breaks a chord has left its earlier notes to the pedal.
    if held and not (ringing.issuperset(held) and len({n.start for n in held}) == len(held)):
        stretch = max(high, *(note.pitch for note in held)) - min(low, *(n.pitch for n in held))
        remaining = max([note.end for note in held]) - start
        cost += _HOLDING_COST * min(remaining / QUARTER, _LONG_HOLD) + min(
            _LETTING_GO_COST, _HELD_STRETCH_COST * max(0, stretch - reach)
        )
    # A leap is easier with time to make it.
    haste = 1 / (1 + (start - hand.time) / (2 * QUARTER))
    leap = abs(centre - hand.place)
    cost += haste * (_MOVE_COST * leap + _LEAP_COST * max(0.0, leap - _EASY_LEAP))
    cost += _WRONG_SIDE_COST * max(0.0, side * (MIDDLE_C - centre))
    place = centre + _MEMORY * haste * (hand.place - centre)
    return cost, _Hand(
        place,
        start,
        (*held, *notes)[-5:],
        (*hand.recent, *[note.pitch for note in notes])[-_RECENT_KEYS:],
        start - hand.time,
    )
