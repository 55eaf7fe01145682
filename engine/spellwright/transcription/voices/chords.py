"""Gather a staff's notes into chords.

Notes sound longer or shorter than they are written, through legato, held fingers or the pedal.
"""

from bisect import bisect_left, bisect_right
from operator import attrgetter

from spellwright.theory.pitch import MIDDLE_C
from spellwright.transcription.music import (
    EIGHTH,
    QUARTER,
    MidiNote,
    Precision,
    StemChord,
    by_onset,
)
from spellwright.transcription.timing.metre import MeasureMap, beat_edges
from spellwright.transcription.voices.instruments import PIANOS

_SAMPLE, _VARIED_SHARE = 200, 0.3
"""Lengths were played by hand if so many notes have more than this share of different ones."""
_PLAYED_LENGTHS = Precision(exact=False, error=QUARTER // 20)
_MOST_CHORDS = 6
"""At one onset: more than there are voices, so that the closest can be merged."""
_LINGER = 2 * QUARTER // 5
"""How long a finger may stay down after the line has moved on."""
_EXACT_LEGATO_OF_NEXT, _EXACT_LEGATO_OF_OWN, _LONGEST_EXACT_LEGATO = 0.4, 0.3, QUARTER / 5
"""An overlap is legato up to these shares of the two notes. A sixteenth would be meant."""
_PLAYED_LEGATO_OF_NEXT, _PLAYED_LEGATO_OF_OWN = 0.8, 0.4
"""Players overlap their notes far more than sequencers do."""
_LONGEST_HABIT, _SLURRED_SHARE, _FEWEST_SLURS = QUARTER // 3, 0.4, 2
"""An overlap up to this length is legato if more than this share and number of onsets have one."""
_LEGATO_OF_FEWER = 0.45
"""Where only a part of a chord moves on, the rest is likelier to be held on purpose."""

_SLOWEST_STEP = QUARTER + EIGHTH // 2
"""Notes that enter further apart are voices, and no broken chord."""
_TOGETHER = EIGHTH * 3 // 4
"""Notes that end this close to one another were let go together."""
_HABIT_SHARE = 0.2
"""Where this share of the onsets is in broken chords, two held notes are one as well."""
_SUSTAINED, _SUSTAINED_OVER_RUN, _RUN = 1.6 * QUARTER, 0.85 * QUARTER, 3
"""A played note is meant to be held if it is this long, or less over a run of some notes."""
_WRITTEN_SHARE = 0.75
"""With less of its sound written down, a part needs a word for the rest."""
_LAYERS = 4
"""This many notes that enter one by one and end together are a broken chord."""
_NINTH = 14
_END = attrgetter("end")
_PLUCKED = {*range(24, 32), 46}
_NEAR, _LAST_SIXTEENTH, _PAST_BEAT = QUARTER // 8, 0.375 * QUARTER, 0.85 * QUARTER
"""A played note is on a beat, is the last before it, or only lingers past it, within these."""


def precision_of_ends(notes: list[MidiNote], onsets: Precision) -> Precision:
    """A sequencer that quantises a recording moves the onsets, and leaves the lengths as played."""
    sample = notes[:: max(1, len(notes) // _SAMPLE)]
    lengths = {(note.end - note.start) // onsets.error for note in sample}
    varied = len(lengths) > _VARIED_SHARE * max(len(sample), _SAMPLE / 2)
    return _PLAYED_LENGTHS if onsets.exact and varied else onsets


def make_chords(
    notes: list[MidiNote], precision: Precision, *, top_staff: bool, in_band: bool
) -> list[list[StemChord]]:
    """The chords that start at each onset. Notes of different lengths make different chords.

    >>> notes = [MidiNote(0, QUARTER, 60), MidiNote(0, QUARTER, 64), MidiNote(0, 2 * QUARTER, 67)]
    >>> (chords,) = make_chords(notes, Precision(True, 1), top_staff=True, in_band=False)
    >>> [chord.pitches for chord in chords]
    [(67,), (60, 64)]
    """
    groups = by_onset(notes)
    starts = [together[0].start for together in groups]
    overlap = _habitual_overlap(groups, starts, precision.error) if precision.exact else 0
    for index, together in enumerate(groups):
        following = starts[index + 1] if index + 1 < len(starts) else starts[index] + QUARTER
        _lengthen_silent(together, following, precision)
        for note in together:
            if overlap and _trim_habit(note, starts, overlap, precision.error):
                continue
            if note.end > following and index + 1 < len(groups):
                _trim_legato(note, starts, precision, len(together), len(groups[index + 1]))
    _damp_broken_chords(groups, starts, top_staff)
    if in_band or not precision.exact:
        _release_lingering(groups, starts)
    return [_split_by_length(together, starts, precision) for together in groups]


def _lengthen_silent(together: list[MidiNote], following: int, precision: Precision) -> None:
    """Give a length to a note that has none, as when two voices meet on one key."""
    silent = precision.error if precision.exact else 0
    start = together[0].start
    longest = None
    for note in together:
        if note.end - start <= silent:
            longest = max(note.end for note in together) if longest is None else longest
            note.end = min(following, longest if longest - start > silent else start + QUARTER)


def _trim_legato(
    note: MidiNote, starts: list[int], precision: Precision, struck: int, next_struck: int
) -> None:
    """End a note at the last onset that it overlaps, if it barely does.

    `struck` counts the notes of its onset, and `next_struck` those of the next.
    """
    index = bisect_left(starts, note.end) - 1
    onset = starts[index]
    step = starts[index + 1] - onset if index + 1 < len(starts) else QUARTER
    own = onset - note.start
    if precision.exact:
        slight = min(
            _EXACT_LEGATO_OF_NEXT * step, _EXACT_LEGATO_OF_OWN * own, _LONGEST_EXACT_LEGATO
        )
    else:
        share = _LEGATO_OF_FEWER if next_struck < struck else _PLAYED_LEGATO_OF_NEXT
        slight = min(share * step, max(EIGHTH, _PLAYED_LEGATO_OF_OWN * own))
    if onset > note.start and note.end - onset <= max(slight, precision.error):
        note.end = onset
    if struck == 1 and not precision.exact:
        _end_at_onset(note, starts, _LINGER)  # Fingers linger over the next note or two of a line.


def _end_at_onset(note: MidiNote, starts: list[int], overlap: int) -> bool:
    """End a note at the first onset that it overlaps by no more than this, if there is one."""
    index = bisect_left(starts, max(note.start + 1, note.end - overlap))
    if found := index < len(starts) and starts[index] <= note.end:
        note.end = starts[index]
    return found


def _trim_habit(note: MidiNote, starts: list[int], overlap: int, error: int) -> bool:
    if _end_at_onset(note, starts, overlap + error):
        return True
    # The last note before a rest may have been lengthened with the others.
    meant = note.end - note.start - overlap
    if lengthened := meant > error and (meant + error) % (QUARTER // 12) <= 2 * error:
        note.end -= overlap
    return lengthened


def _habitual_overlap(groups: list[list[MidiNote]], starts: list[int], error: int) -> int:
    """How far the notes reach into the next ones, if most do so a little. Otherwise 0.

    A sampler slurs only notes that overlap, so a sequencer lengthens them all, the quick ones too.
    """
    overlaps = [
        overlap
        for together, following in zip(groups, starts[1:], strict=False)
        if error < (overlap := together[-1].end - following) <= _LONGEST_HABIT
        # A note that ends just as another starts is a voice of its own.
        and bisect_left(starts, together[-1].end - error)
        == bisect_right(starts, together[-1].end + error)
    ]
    return max(overlaps) if len(overlaps) > max(_FEWEST_SLURS, _SLURRED_SHARE * len(groups)) else 0


def _split_by_length(
    together: list[MidiNote], starts: list[int], precision: Precision
) -> list[StemChord]:
    """From the top down. A unison needs a second chord, to be drawn with two stems."""
    if len(together) == 1:
        note = together[0]
        return [StemChord(note.start, note.end, (note.pitch,), note.graces)]
    sets: list[list[MidiNote]] = []
    for note in reversed(together):
        for notes in sets:
            if notes[-1].pitch != note.pitch and _same_length(notes[0], note, starts, precision):
                notes.append(note)
                break
        else:
            if len(sets) < _MOST_CHORDS:
                sets.append([note])
            else:
                sets[-1].append(note)
    return [
        StemChord(
            notes[0].start,
            max(note.end for note in notes),
            tuple([note.pitch for note in reversed(notes)]),
            tuple([grace for note in notes for grace in note.graces]),
            len(notes) > 1 and any(note.rolled for note in notes),
        )
        for notes in sets
    ]


def _same_length(one: MidiNote, other: MidiNote, starts: list[int], precision: Precision) -> bool:
    short, long = sorted((one.end, other.end))
    if long - short <= precision.error:
        return True
    if bisect_left(starts, short) != bisect_left(starts, long):
        return False  # Something moves while only one of them is held.
    return (
        not precision.exact or long - one.start <= EIGHTH or long - short < (long - one.start) / 4
    )


def _damp_broken_chords(groups: list[list[MidiNote]], starts: list[int], top_staff: bool) -> None:
    """Write a broken chord whose notes ring on as one line.

    `groups` are a staff's notes by onset. On the top staff a tune may be held above the line.
    """
    passages = _ringing_passages(groups, starts)
    if sum(map(len, passages)) > _HABIT_SHARE * len(groups):
        passages += [range(at, at + 1) for at in range(len(groups) - 1) if _is_pair(groups, at)]
    for passage in passages:
        for index in passage:
            together, following = groups[index], starts[index + 1]
            for note in together:
                if note.end > following and not (top_staff and _is_tune(note, groups, index)):
                    note.end = following


def _ringing_passages(groups: list[list[MidiNote]], starts: list[int]) -> list[range]:
    """From each onset at which notes start to pile up, until the first of them are let go."""
    shortest = [min(map(_END, together)) for together in groups]
    passages = []
    index = 0
    while index + 3 < len(starts):
        first, second = shortest[index : index + 2]
        piles = first > starts[index + 2] and second > starts[index + 3]
        if piles and max(starts[at + 1] - starts[at] for at in (index, index + 1)) <= _SLOWEST_STEP:
            stop = min(bisect_left(starts, max(first, second)), len(starts) - 1)
            # A line that moves on over two held voices is counterpoint.
            rings = shortest[index + 2] > starts[index + 3]
            if rings or _is_struck_again(groups, index + 2):
                passages.append(range(index, stop))
                index = stop - 1
        index += 1
    return passages


def _is_struck_again(groups: list[list[MidiNote]], index: int) -> bool:
    return groups[index][0].pitch == groups[index + 1][0].pitch


def _is_pair(groups: list[list[MidiNote]], index: int) -> bool:
    """Whether the notes of an onset are held only to end with those of the next or the last."""
    one, other = groups[index][0], groups[index + 1][0]
    held = all(note.end > other.start for note in groups[index])
    ends = [together[0].end for together in groups[index + 1 : index + 3]]
    quick = other.start - one.start <= _SLOWEST_STEP
    return (
        held
        and quick
        and other.end >= ends[-1] - _TOGETHER
        and abs(one.end - other.end) < _TOGETHER
    )


def _is_tune(note: MidiNote, groups: list[list[MidiNote]], index: int) -> bool:
    """Whether it tops a chord, or starts a passage, and all that follows lies below it."""
    together = groups[index]
    if note is not together[-1] or len(together) <= len(groups[index + 1]):
        return False
    return all(later[-1].pitch < note.pitch for later in _during(note, groups, index))


def _during(note: MidiNote, groups: list[list[MidiNote]], index: int) -> list[list[MidiNote]]:
    stop = bisect_left(groups, note.end, index + 1, key=lambda together: together[0].start)
    return groups[index + 1 : stop]


def _release_lingering(groups: list[list[MidiNote]], starts: list[int]) -> None:
    """End a played note at the next onset, unless it is plainly a voice of its own."""
    for index, together in enumerate(groups[:-1]):
        following = starts[index + 1]
        if any(note.end <= following for note in together):
            continue  # One of them moves on, so there are two lines.
        for note in together:
            later = _during(note, groups, index)
            needed = _SUSTAINED_OVER_RUN if len(later) >= _RUN else _SUSTAINED
            above = all(others[-1].pitch < note.pitch for others in later)
            below = all(others[0].pitch > note.pitch for others in later)
            if note.end - note.start < needed or not (above or below):
                note.end = following


def follow_pedal(
    notes: list[MidiNote], pedals: list[tuple[int, int]], measures: MeasureMap
) -> None:
    """With the pedal in use, when a key is let go says little about the note's value."""
    downs = [down for down, _ in pedals]
    starts = sorted({note.start for note in notes})
    for note in notes:
        measure = measures.at(note.start + _NEAR)
        edges = [measure.start + edge for edge in beat_edges(measure.span)]
        beat = min(bisect_right(edges, note.start + _NEAR), len(edges) - 1)
        if edges[beat] - note.start < _LAST_SIXTEENTH and note.end - edges[beat] < _PAST_BEAT:
            note.end = min(note.end, edges[beat])  # No tie for the last note of a run.
        pedal = bisect_right(downs, note.end) - 1
        if pedal >= 0 and note.end < pedals[pedal][1]:
            # It makes no rest, so far as one value can fill the gap.
            limit = measure.end if note.start - edges[beat - 1] < _NEAR else edges[beat]
            following = bisect_right(starts, note.start)
            note.end = max(
                note.end, min(pedals[pedal][1], limit, *starts[following : following + 1])
            )


def ringing_words(program: int, held: int, written: int, pedalled: bool) -> str:
    """What tells the player to let notes ring. `held` and `written` sum the lengths of all."""
    if program in PIANOS and (pedalled or written < _WRITTEN_SHARE * held):
        return "con Ped."
    return "let ring" * (program in _PLUCKED and written < _WRITTEN_SHARE * held)


def left_ringing(notes: list[MidiNote]) -> set[MidiNote]:
    """The notes of a whole keyboard that last until the harmony changes, as if by the pedal."""
    chords: list[list[MidiNote]] = []
    for note in sorted(notes, key=_END):
        if not chords or note.end - chords[-1][0].end > _TOGETHER:
            chords.append([])
        chords[-1].append(note)
    ringing = {
        note
        for chord in chords
        if len({note.start for note in chord}) >= _LAYERS and _is_beyond_two_hands(chord)
        for note in chord
    }
    later: dict[int, MidiNote] = {}
    for note in sorted(notes, key=lambda note: -note.start):
        # A key that is struck again within the chord was ringing too.
        again = later.get(note.pitch)
        if again and again in ringing and again.start - note.end < _TOGETHER:
            ringing.add(note)
        later[note.pitch] = note
    return ringing


def _is_beyond_two_hands(chord: list[MidiNote]) -> bool:
    """Whether it needs a third hand, or a left hand that spans more than a ninth."""
    pitches = sorted(note.pitch for note in chord)
    return any(pitches[0] + _NINTH < pitch < pitches[-1] - _NINTH for pitch in pitches) or any(
        note.pitch - pitches[0] > _NINTH for note in chord if note.pitch <= MIDDLE_C
    )
